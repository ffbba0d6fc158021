//! A type's name as a function that converts to it.

use crate::ast::Scalar;
use crate::check::body::{Arg, Checker};
use crate::check::problem::{Need, TypeProblem};
use crate::source::Span;
use crate::typed::*;

impl Checker<'_> {
    /// Where a type's name is a keyword, texts convert as if they were typed in. Where it `is_builtin`, the meaning is
    /// Python's.
    pub fn conversion(&mut self, scalar: Scalar, arguments: Vec<Arg>, is_builtin: bool, span: Span) -> Expr {
        let (wanted, name) = (Type::from(scalar), type_name(&scalar.into(), self.language));
        let value = match self.positional(&name, arguments).map(<[Expr; 1]>::try_from) {
            Some(Ok([value])) => value,
            Some(Err(none)) if none.is_empty() && is_builtin && scalar != Scalar::Char => {
                return self.zero(&wanted, span);
            }
            Some(Err(values)) => return self.wrong_count(&name, 1..=1, values.len(), span),
            None => return Expr::invalid(span),
        };
        let value = match scalar {
            Scalar::Text => return self.as_text(value, Conversion::Print).enclosed(span),
            Scalar::Bool if is_builtin => return self.truth_of(value).enclosed(span),
            Scalar::Float => self.fit_quotient(value, &wanted),
            Scalar::Char if is_builtin => self.adapt_decimal(value),
            _ => value,
        };
        let value = self.present(value).enclosed(span);
        let converted = match (&value.ty.kind, scalar) {
            (&TEXT, Scalar::Char) if is_builtin => return self.one_character(value),
            (Kind::Unknown, _) => Expr::never(vec![value], span).widened(wanted),
            _ if value.ty.is(scalar) => value,
            (&TEXT, _) if is_builtin => value.converted(Conversion::ParseLiteral, wanted),
            (&TEXT, _) => value.converted(Conversion::Parse, wanted),
            (Kind::Scalar(_) | Kind::Member(_), Scalar::Bool) => value.converted(Conversion::Truth, BOOL),
            (&FLOAT, Scalar::Int | Scalar::Int32) => self.adapt(value.converted(Conversion::Truncate, INT), &wanted),
            (kind @ (Kind::Scalar(_) | Kind::Member(_)), _) if *kind != FLOAT => match (value.widened(INT), scalar) {
                (code, Scalar::Char) => code.converted(Conversion::Narrow, CHAR),
                (number, Scalar::Float) => number.widened(FLOAT),
                (number, _) => self.adapt(number, &wanted),
            },
            _ => return self.fail(span, TypeProblem::Unfit(Need::Convertible(scalar), self.read_deeply(&value.ty))),
        };
        if is_builtin && scalar == Scalar::Char { converted.converted(Conversion::Letter, TEXT) } else { converted }
    }
}
