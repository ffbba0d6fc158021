//! A type's name as a function that converts to it.

use crate::ast::Scalar;
use crate::check::expr::{Arg, build, wrong_count};
use crate::check::type_name;
use crate::check::unit::Checker;
use crate::diagnostic::Code;
use crate::ir::{Cond, Failure, IntOp, Op, Routine, Zero};
use crate::source::Span;
use crate::typed::*;

impl Checker<'_> {
    pub fn conversion_call(&mut self, scalar: Scalar, arguments: Vec<Arg>, span: Span) -> Expr {
        let (wanted, is_python) = (Type::from(scalar), self.has_prefixes());
        let name = type_name(&wanted, self.language);
        let value = match self.positional(&name, arguments).map(<[Expr; 1]>::try_from) {
            Some(Ok([value])) => value,
            Some(Err(values)) if values.is_empty() && is_python && scalar != Scalar::Char => {
                return self.zero(&wanted, span);
            }
            Some(Err(values)) => return self.fail(wrong_count(&name, 1..=1, values.len(), span)),
            None => return build::never(Vec::new(), span),
        };
        match scalar {
            Scalar::Text => return self.as_text(value, false),
            Scalar::Bool if is_python => return self.truth_of(value),
            _ => {}
        }
        let value = match scalar {
            Scalar::Float => self.divide_for(value, &wanted),
            Scalar::Char if is_python => self.adapt_power(value),
            _ => value,
        };
        let value = Expr { span, ..self.present(value) };
        let converted = match (&value.ty.kind, scalar) {
            (&TEXT, Scalar::Char) if is_python => return self.one_character(value),
            (Kind::Unknown, _) => build::retyped(build::never(vec![value], span), wanted),
            (Kind::Scalar(own), _) if *own == scalar => value,
            (&TEXT, Scalar::Int) if is_python => {
                build::call(Routine::ParseInt, vec![value, build::int(10, span)], INT, span)
            }
            (&TEXT, Scalar::Float) if is_python => build::call(Routine::ParseFloat, vec![value], FLOAT, span),
            (&TEXT, _) => build::call(Routine::FromText, vec![value, self.describe(&wanted, span)], wanted, span),
            (&FLOAT, Scalar::Bool) => build::compare(Cond::NotEqual, value, build::float(0.0, span)),
            (&FLOAT, Scalar::Int | Scalar::Int32) => {
                let whole = self.truncated(value);
                self.adapt(whole, &wanted)
            }
            (Kind::Scalar(own), _) if *own != Scalar::Float => self.convert_word(value, scalar),
            (Kind::Member(_), _) => self.convert_word(value, scalar),
            _ => {
                return self.error(
                    Code::TypeMismatch,
                    span,
                    format!("{} can't be converted to {}", self.a(&value.ty), self.a(&wanted)),
                );
            }
        };
        if is_python && scalar == Scalar::Char {
            build::apply(Op::TextFromChar(Zero::Nul), [converted], TEXT)
        } else {
            converted
        }
    }

    /// An integer, a truth value, a character or a member, by its number.
    fn convert_word(&mut self, value: Expr, scalar: Scalar) -> Expr {
        let (span, number) = (value.span, build::retyped(value, INT.into()));
        match scalar {
            Scalar::Bool => build::compare(Cond::NotEqual, number, build::int(0, span)),
            Scalar::Char => self.character_from_code(number),
            Scalar::Float => build::to_float(number),
            _ => self.adapt(number, &scalar.into()),
        }
    }

    pub fn character_from_code(&mut self, code: Expr) -> Expr {
        const SURROGATES: std::ops::Range<i64> = 0xD800..0xE000;
        let (mut statements, span) = (Vec::new(), code.span);
        let code = self.keep(&mut statements, code);
        let offset = build::apply(Op::Int(IntOp::Sub), [code.clone(), build::int(SURROGATES.start, span)], INT);
        let tests = [
            build::compare(Cond::Below, code.clone(), build::int(i64::from(u32::from(char::MAX)) + 1, span)),
            build::compare(Cond::NotBelow, offset, build::int(SURROGATES.end - SURROGATES.start, span)),
        ];
        statements.push(build::require(
            build::apply(Op::Int(IntOp::And), tests, BOOL),
            Failure::NoSuchCharacter,
            vec![code.clone()],
            span,
        ));
        build::then(statements, Expr { ty: CHAR.into(), ..code })
    }

    /// Python's `ord`.
    pub(super) fn code_of(&mut self, value: Expr) -> Expr {
        let (mut statements, span) = (Vec::new(), value.span);
        let text = self.scalar(value, Scalar::Text, "the argument of `ord`");
        let text = self.keep(&mut statements, text);
        let length = self.keep(&mut statements, build::length(text.clone()));
        statements.push(build::require(
            build::compare(Cond::Equal, length.clone(), build::int(1, span)),
            Failure::NoSingleCode,
            vec![length],
            span,
        ));
        let code = self.code_at(text, build::apply(Op::Pin, [build::int(0, span)], INT));
        build::then(statements, Expr { ty: INT.into(), ..code })
    }
}
