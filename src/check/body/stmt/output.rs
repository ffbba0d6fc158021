//! Output statements, in each language's manner.

use crate::ast::{self, BinaryOp, ExprKind as Written, Scalar};
use crate::builtin::Home;
use crate::check::body::Checker;
use crate::check::problem::{Demand, StatementProblem, Suspicion};
use crate::format_spec::{Piece, Spec, c_pieces};
use crate::lang::Output;
use crate::source::Span;
use crate::typed::*;

/// Whether the last term is a literal that ends in whitespace.
fn ends_in_space(written: &ast::Expr) -> bool {
    match &written.kind {
        Written::Text(text) => text.ends_with(char::is_whitespace),
        Written::Binary(_, rest) if let [.., last] = &rest[..] => {
            last.op == BinaryOp::Add && ends_in_space(&last.operand)
        }
        _ => false,
    }
}

impl Checker<'_> {
    pub fn output<'a>(&mut self, written: impl IntoIterator<Item = &'a ast::Expr>, span: Span) -> Expr {
        let (written, manner) = (Vec::from_iter(written), self.rules.output);
        let mut operands = Operands::default();
        let evaluate = |written: &&ast::Expr| {
            let value = match &written.kind {
                Written::Binary(first, rest) if manner == Output::Sentence => self.chain(first, rest, true),
                _ => self.value(written, None),
            };
            if matches!(value.ty.kind, Kind::Function(_)) && !self.view.is_at_prompt {
                self.report(value.span, Suspicion::FunctionShown);
            }
            operands.share(value)
        };
        let mut items: Vec<Expr> = written.iter().map(evaluate).collect();
        let (mut spacing, ends_line) = match manner {
            Output::Exact => (Spacing::None, false),
            Output::SpacedOrFormatted => (Spacing::WhereNeeded, false),
            Output::SpacedLine => (Spacing::WhereNeeded, true),
            Output::Sentence => (Spacing::Always, !written.last().copied().is_some_and(ends_in_space)),
        };
        if manner == Output::SpacedOrFormatted
            && let [ast::Expr { kind: Written::Text(format), span: at }, _, ..] = written[..]
        {
            let pieces = c_pieces(format, items.len() - 1);
            if pieces.iter().any(Piece::is_conversion) {
                (items, spacing) = (self.formatted(&pieces, items.split_off(1), *at), Spacing::None);
            }
        }
        self.writing(Writing { items, operands, spacing, ends_line }, span)
    }

    pub fn writing(&mut self, mut writing: Writing, span: Span) -> Expr {
        writing.items = writing.items.into_iter().map(|item| self.printable(item)).collect();
        Expr::new(ExprKind::Output(Box::new(writing)), Type::null(), span)
    }

    fn formatted(&mut self, pieces: &[Piece], values: Vec<Expr>, format: Span) -> Vec<Expr> {
        let places = pieces.iter().filter(|piece| piece.is_conversion()).count();
        if places != values.len() {
            return vec![self.fail(format, StatementProblem::FormatCount { places, given: values.len() })];
        }
        let mut values = values.into_iter();
        let piece = |piece: &Piece| match piece {
            Piece::Text(text) => Expr::text(&**text, format),
            Piece::Conversion(spec, text) => self.by_conversion(values.next().expect("they were counted"), spec, text),
        };
        pieces.iter().map(piece).collect()
    }

    fn by_conversion(&mut self, value: Expr, spec: &Spec, conversion: &str) -> Expr {
        let (span, ty, demand) = (value.span, value.ty.clone(), Demand::Conversion(conversion.into()));
        if spec.is_too_large() {
            return self.fail(span, StatementProblem::FormatTooWide);
        }
        let is_whole = ty.is_integer() || ty.is_unknown() || self.rules.counts_as_number(&ty);
        let is_numeric = is_whole || ty.is_number();
        let value = match spec.kind {
            Some('s') => self.as_text(value, Conversion::Print),
            Some('c') if ty.is_integer() => self.present(value).converted(Conversion::Narrow, CHAR),
            Some('c') if ty.kind == CHAR || ty.is_unknown() => self.scalar(value, Scalar::Char, demand),
            Some('d' | 'u' | 'o' | 'x' | 'X') if is_whole => self.scalar(value, Scalar::Int, demand),
            Some('f' | 'e' | 'E' | 'g' | 'G') if is_numeric => self.scalar(value, Scalar::Float, demand),
            _ => {
                let found = self.read_deeply(&ty);
                return self.fail(span, StatementProblem::WrongConversion { conversion: conversion.into(), found });
            }
        };
        match spec.kind.filter(|_| spec.width == 0 && spec.precision.is_none() && spec.sign.is_none()) {
            Some('c') => value.converted(Conversion::Letter, TEXT),
            Some('d' | 's') => value,
            _ => Expr::builtin(Home::Internal, "printf", vec![value, Expr::text(conversion, span)], TEXT, span),
        }
    }
}
