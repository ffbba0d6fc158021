//! Reading input, as a statement or as a call.

use std::rc::Rc;

use crate::ast::{self, ExprKind as Written, Scalar};
use crate::check::body::Checker;
use crate::check::problem::{Need, StatementProblem, Suspicion, TypeProblem, Unchangeable, WrongArgument};
use crate::check::resolve::Binding;
use crate::source::Span;
use crate::typed::*;

fn reading(scalar: Scalar, reading: InputRead, span: Span) -> Expr {
    Expr::new(ExprKind::Input(Box::new(reading)), scalar, span)
}

impl Checker<'_> {
    pub fn read_statement(&mut self, targets: &[ast::Expr]) -> StmtKind {
        let read = |(position, target): (usize, &ast::Expr)| {
            let span = target.span;
            if matches!(target.kind, Written::Text(_)) {
                return self.fail(span, Unchangeable::Prompt);
            }
            let destination = self.destination(target);
            let value = match destination.expected().unwrap_or_default() {
                Type { kind: Kind::Scalar(scalar), .. } => {
                    let shares_line = self.rules.comma_input && scalar != Scalar::Text;
                    let to_come = shares_line.then(|| targets.len() - position - 1);
                    reading(scalar, InputRead { to_come, ..InputRead::default() }, span)
                }
                Type { kind: Kind::Member(enumeration), .. } => {
                    self.member_numbered(&enumeration, reading(Scalar::Int, InputRead::default(), span))
                }
                ty if ty.is_unknown() => return destination.abandoned(span),
                ty => self.fail(span, TypeProblem::Unfit(Need::Readable, self.read_deeply(&ty))),
            };
            self.put(destination, value, span)
        };
        StmtKind::Read(targets.iter().enumerate().map(read).collect())
    }

    /// `input("prompt")`, or `input("prompt", integer)`.
    pub fn input_call(&mut self, name: &str, written: &[ast::Argument], expected: Option<&Type>, span: Span) -> Expr {
        let (prompts, named) = match written.split_last().map(|(last, rest)| (&last.value.kind, rest)) {
            Some((Written::Type(scalar), rest)) => (rest, Some(*scalar)),
            _ => (written, None),
        };
        let mut prompts = self.arguments(prompts);
        if prompts.len() > 1 {
            return self.fail(span, WrongArgument::Prompts { name: name.into(), given: prompts.len() });
        }
        let prompt = prompts.pop().map(|prompt| prompt.value);
        let known = named.or_else(|| expected?.scalar());
        if let Some(scalar) = known.or(self.rules.input_is_text.then_some(Scalar::Text)) {
            return self.prompted(prompt, scalar, false, span);
        }
        // Until its uses have decided its type, a stand-in collects them.
        let input = self.memo.inputs.entry(self.node(span));
        let input = Rc::clone(input.or_insert_with(|| self.program.solver.pending_input(self.view.id)));
        match input.verdict() {
            Some(scalar) => self.prompted(prompt, scalar, input.evidence.get() == Evidence::None, span),
            None => Expr { ty: Type { pending: Some(input), ..Type::default() }, ..Expr::invalid(span) },
        }
    }

    pub fn prompted(&mut self, prompt: Option<Expr>, scalar: Scalar, is_text_by_default: bool, span: Span) -> Expr {
        let prompt = prompt.map(|prompt| self.printable(prompt));
        reading(scalar, InputRead { prompt, to_come: None, is_text_by_default }, span)
    }

    /// `input(age);` as a statement, where the variable is meant to take what is typed. One that holds a text may be
    /// the prompt, and any other is legal as one.
    pub fn input_into_argument(&mut self, statement: &ast::Expr) -> Option<Expr> {
        let input = self.language.words.input_function?;
        let Written::Call { callee, arguments } = &statement.kind else { return None };
        let (last, prompts) = arguments.split_last()?;
        let (Written::Name(function), Written::Name(name)) = (&callee.kind, &last.value.kind) else { return None };
        if function.key != input || self.names().lookup_key(&function.key).is_some() || prompts.len() > 1 {
            return None;
        }
        match (self.names().lookup_key(&name.key), prompts.first().map(|prompt| prompt.value.span)) {
            (Some(Binding::Variable(variable)), None) if variable.type_var.peek().is_number() => {
                self.report(statement.span, Suspicion::LostInput { target: name.span });
            }
            (None, prompt) | (Some(Binding::Variable(_)), prompt @ Some(_)) => {
                self.scopes.undeclared.insert(name.key.clone());
                let problem = StatementProblem::InputIntoArgument { name: name.text.clone(), prompt };
                return Some(self.fail(statement.span, problem));
            }
            _ => {}
        }
        None
    }
}
