//! Reading input, as a statement or as a call.

use crate::ast::{self, ExprKind as Written, Scalar};
use crate::check::expr::{build, wrong_count};
use crate::check::namespace::Binding;
use crate::check::unit::Checker;
use crate::diagnostic::{Code, Diagnostic};
use crate::ir::Routine;
use crate::ir::layout::item;
use crate::source::Span;
use crate::typed::*;

impl Checker<'_> {
    pub(super) fn read_statement(&mut self, targets: &[ast::Expr], out: &mut Vec<Stmt>) {
        for (position, target) in targets.iter().enumerate() {
            if matches!(target.kind, Written::Text(_)) {
                let message = format!(
                    "only a variable can be read into: show a prompt with `{}` first",
                    self.language.words.output
                );
                self.error(Code::NotAssignable, target.span, message);
                continue;
            }
            let (destination, span) = (self.destination(target, out), target.span);
            let Some(ty) = destination.expected() else { continue };
            let value = match &ty.kind {
                Kind::Scalar(scalar) if self.rules.comma_input && *scalar != Scalar::Text => {
                    let operands = vec![
                        self.describe(&(*scalar).into(), span),
                        build::int((targets.len() - position - 1) as i64, span),
                    ];
                    build::call(Routine::ReadListed, operands, *scalar, span)
                }
                Kind::Scalar(scalar) => self.reading(*scalar, span),
                Kind::Member(enumeration) => {
                    let number = self.reading(Scalar::Int, span);
                    self.member_numbered(enumeration, number)
                }
                Kind::Unknown => continue,
                _ => self.error(
                    Code::TypeMismatch,
                    span,
                    format!("{} can't be read all at once, so read its parts one by one", self.a(&ty)),
                ),
            };
            out.push(Stmt::Eval(self.put(destination, value, span)));
        }
    }

    fn reading(&mut self, scalar: Scalar, span: Span) -> Expr {
        build::call(Routine::Read, vec![self.describe(&scalar.into(), span)], scalar, span)
    }

    /// `input("prompt")`, or `input("prompt", integer)`.
    pub fn input_call(&mut self, name: &str, arguments: &[ast::Argument], expected: Option<&Type>, span: Span) -> Expr {
        let (prompts, named) = match arguments.split_last().map(|(last, rest)| (&last.value.kind, rest)) {
            Some((Written::Type(scalar), rest)) => (rest, Some(*scalar)),
            _ => (arguments, None),
        };
        let prompts = self.arguments(prompts);
        if prompts.len() > 1 {
            return self
                .fail(wrong_count(name, 0..=1, prompts.len(), span).hint("join the parts of its prompt with `+`"));
        }
        let scalar = named.or_else(|| expected?.scalar()).or(self.has_prefixes().then_some(Scalar::Text));
        match scalar.map_or_else(|| self.guess_at(span), Ok) {
            Ok(scalar) => self.prompted(prompts.into_iter().next().map(|prompt| prompt.value), scalar, span),
            Err(undecided) => undecided,
        }
    }

    /// `input(age);` as a statement, where the variable is meant to take what is typed. One that holds a text may be
    /// the prompt, and any other is legal as one.
    pub(super) fn input_into_argument(&mut self, statement: &ast::Expr) -> Option<Expr> {
        let input = self.language.words.input_function?;
        let Written::Call { callee, arguments } = &statement.kind else { return None };
        let (last, prompts) = arguments.split_last()?;
        let (Written::Name(function), Written::Name(name)) = (&callee.kind, &last.value.kind) else { return None };
        if function.key != input || self.lookup_key(&function.key).is_some() || prompts.len() > 1 {
            return None;
        }
        let prompt = prompts.first().map(|prompt| self.quote(prompt.value.span)).unwrap_or_default();
        let meant = format!("{} = {input}({prompt})", name.text);
        let message = format!("`{input}` gives what is typed as its result: write `{meant}`");
        let held = match self.lookup_key(&name.key) {
            Some(Binding::Variable(variable)) => Some(variable.slot.peek()),
            Some(_) => return None,
            None => None,
        };
        match held.filter(|_| prompts.is_empty()) {
            Some(ty) if ty.is_number() => self.report(Diagnostic::warning(Code::UnusedResult, statement.span, message)),
            Some(_) => {}
            None => {
                self.scopes.undeclared.insert(name.key.clone());
                return Some(self.error(Code::ForeignHabit, statement.span, message));
            }
        }
        None
    }

    pub fn prompted(&mut self, prompt: Option<Expr>, scalar: Scalar, span: Span) -> Expr {
        let shown = prompt.map(|prompt| self.write_item(prompt, item::FIRST | item::LAST));
        build::then(Vec::from_iter(shown), self.reading(scalar, span))
    }
}
