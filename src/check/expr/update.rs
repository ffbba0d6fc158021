//! Compound assignments, increments and decrements.

use super::build;
use crate::ast::{self, BinaryOp};
use crate::check::type_name;
use crate::check::unit::Checker;
use crate::diagnostic::{Code, Diagnostic};
use crate::lang::Library;
use crate::source::Span;
use crate::typed::*;

/// Whether an update's result is another scalar than its target can take.
fn changes_scalar(held: &Type, new: &Type) -> bool {
    let widens = new.is_whole() && held.is_number();
    held.scalar().zip(new.scalar()).is_some_and(|(held, new)| held != new) && !widens
}

impl Checker<'_> {
    /// `target += operand`, or `target++` without an operand.
    pub fn update(
        &mut self,
        target: &ast::Expr,
        op: BinaryOp,
        operand: Option<&ast::Expr>,
        gives_old: bool,
        span: Span,
    ) -> Expr {
        let mut statements = Vec::new();
        let destination = self.destination(target, &mut statements);
        let mut old = self.fetch(&destination, target.span);
        if gives_old {
            old = self.keep(&mut statements, old);
        }
        let held = old.ty.clone();
        let sign = match operand {
            Some(operand) => Span { start: target.span.end, end: operand.span.start, ..span },
            None if gives_old => Span { start: target.span.end, ..span },
            None => Span { end: target.span.start, ..span },
        };
        let operand = match operand {
            Some(operand) => self.value(operand, Some(&held).filter(|ty| ty.is_number() && self.has_prefixes())),
            None if held.kind == TEXT => {
                return self.error(Code::WrongOperands, span, format!("{} can't be counted up or down", self.a(&held)));
            }
            None => self.whole_literal(1, span),
        };
        let (result, operand_span) = (gives_old.then(|| old.clone()), operand.span);
        let new = match &held.kind {
            // Python's `+=` and `*=` change the list itself, which other names may share.
            Kind::List(_) if matches!(op, BinaryOp::Add | BinaryOp::Multiply) && self.rules.python_sequences => {
                let change = if op == BinaryOp::Add { "list__extend" } else { "list__repeat" };
                let list = self.present(old);
                let list = self.keep(&mut statements, list);
                statements.push(Stmt::Eval(self.call_library(change, vec![list.clone(), operand], span)));
                list
            }
            _ => self.binary(op, old, operand, sign, span),
        };
        let new = match &held.kind {
            &CHAR if new.ty.is_whole() => self.character_from_code(new),
            Kind::Member(enumeration) if new.ty.is_number() => self.member_numbered(enumeration, new),
            _ if !destination.is_fixed() => new,
            &INT if new.ty.kind == FLOAT && op == BinaryOp::TrueDivide && !self.has_prefixes() => {
                self.whole_quotient(new)
            }
            _ => match self.divide_for(new, &held) {
                new if changes_scalar(&held, &new.ty) => {
                    self.wrong_update(&held, &new.ty, [target.span, sign, operand_span], span)
                }
                new => new,
            },
        };
        let stored = self.put(destination, new, target.span);
        let Some(old) = result else { return build::then(statements, stored) };
        statements.push(Stmt::Eval(stored));
        build::then(statements, old)
    }

    /// `parts` are the target, the sign and the operand.
    fn wrong_update(&mut self, held: &Type, new: &Type, parts: [Span; 3], span: Span) -> Expr {
        let [target, sign, operand] = parts.map(|part| self.quote(part));
        let message = format!("`{target}` is {}, but this would make it {}", self.a(held), self.a(new));
        let mut diagnostic = Diagnostic::error(Code::TypeMismatch, span, message);
        let (own, sign) = (type_name(held, self.language), sign.trim().trim_end_matches('='));
        match new.kind {
            _ if self.rules.library == Library::None || !held.is_number() => {}
            FLOAT => {
                let operand = if operand.contains(' ') { format!("({operand})") } else { operand };
                diagnostic =
                    diagnostic.hint(format!("`{target} = {own}({target} {sign} {operand})` drops the fraction"));
            }
            _ => diagnostic = diagnostic.hint(format!("`{own}({operand})` turns the text into a number")),
        }
        self.fail(diagnostic)
    }
}
