//! Output statements, in each language's manner.

use crate::ast::{self, BinaryOp, ExprKind as Written, Scalar};
use crate::check::expr::build;
use crate::check::naming::counted;
use crate::check::unit::Checker;
use crate::diagnostic::{Code, Diagnostic};
use crate::format_spec::{LARGEST, Piece, Spec, c_pieces};
use crate::ir::layout::item;
use crate::ir::{Op, Routine, Zero};
use crate::lang::Output;
use crate::source::Span;
use crate::typed::*;

/// Whether the last term is a literal that ends in whitespace.
fn ends_in_space(written: &ast::Expr) -> bool {
    match &written.kind {
        Written::Text(text) => text.ends_with(char::is_whitespace),
        Written::Binary(_, rest) => {
            rest.last().is_some_and(|last| last.op == BinaryOp::Add && ends_in_space(&last.operand))
        }
        _ => false,
    }
}

impl Checker<'_> {
    pub fn write_statement(&mut self, written: &[ast::Expr], span: Span, out: &mut Vec<Stmt>) {
        let manner = self.rules.output;
        let evaluate = |written: &ast::Expr| {
            let value = match &written.kind {
                Written::Binary(first, rest) if manner == Output::Sentence => self.chain(first, rest, true),
                _ => self.value(written, None),
            };
            if matches!(value.ty.kind, Kind::Function(_)) && !self.is_at_prompt() {
                let message = format!("`{}` is a function, so this shows no result of it", self.quote(value.span));
                let diagnostic = Diagnostic::warning(Code::NotAValue, value.span, message);
                self.report(diagnostic.hint(format!("to call it, write `{}()`", self.quote(value.span))));
            }
            self.keep(out, value)
        };
        let mut values: Vec<Expr> = written.iter().map(evaluate).collect();
        let mut flags = match manner {
            Output::Exact => 0,
            Output::SpacedOrFormatted => item::SPACED,
            Output::SpacedLine => item::SPACED | item::ENDS_LINE,
            Output::Sentence if written.last().is_some_and(ends_in_space) => 0,
            Output::Sentence => item::ENDS_LINE,
        };
        if let (Output::SpacedOrFormatted, [ast::Expr { kind: Written::Text(format), span: at }, _, ..]) =
            (manner, written)
        {
            let pieces = c_pieces(format, values.len() - 1);
            if pieces.iter().any(Piece::is_conversion) {
                (values, flags) = (self.formatted(&pieces, values.split_off(1), *at), 0);
            }
        }
        self.write_items(values, flags, span, out);
    }

    /// `flags` apply to each item, except that only the last one ends the line.
    pub fn write_items(&mut self, mut values: Vec<Expr>, flags: i64, span: Span, out: &mut Vec<Stmt>) {
        if self.rules.output == Output::Sentence {
            values = values.into_iter().flat_map(|value| [build::text(" ", span), value]).skip(1).collect();
        }
        if values.is_empty() {
            values.push(build::text("", span));
        }
        let last = values.len() - 1;
        for (position, value) in values.into_iter().enumerate() {
            let first = if position == 0 { item::FIRST } else { 0 };
            let own = if position == last { flags | item::LAST } else { flags & !item::ENDS_LINE };
            out.push(self.write_item(value, own | first));
        }
    }

    pub fn write_item(&mut self, value: Expr, flags: i64) -> Stmt {
        let span = value.span;
        let (routine, mut operands) = match value.ty.kind {
            _ if value.ty.is_whole() && !value.ty.nullable => (Routine::WriteInt, vec![value]),
            TEXT | CHAR if !value.ty.nullable => (Routine::WriteText, vec![self.as_text(value, false)]),
            _ if self.prints_itself(&value.ty) => (Routine::WriteText, vec![self.as_text(value, false)]),
            _ => {
                let descriptor = self.describe(&value.ty, span);
                (Routine::WriteValue, vec![value, descriptor])
            }
        };
        operands.push(build::int(flags, span));
        Stmt::Eval(build::call(routine, operands, Kind::Void, span))
    }

    fn formatted(&mut self, pieces: &[Piece], values: Vec<Expr>, format: Span) -> Vec<Expr> {
        let wanted = pieces.iter().filter(|piece| piece.is_conversion()).count();
        if wanted != values.len() {
            let message =
                format!("this format has places for {}, but it is given {}", counted(wanted, "value"), values.len());
            return vec![self.error(Code::WrongFormat, format, message)];
        }
        let mut values = values.into_iter();
        let piece = |piece: &Piece| match piece {
            Piece::Text(text) => build::text(text, format),
            Piece::Conversion(spec, text) => self.converted(values.next().expect("they were counted"), spec, text),
        };
        pieces.iter().map(piece).collect()
    }

    fn converted(&mut self, value: Expr, spec: &Spec, conversion: &str) -> Expr {
        let (span, ty) = (value.span, value.ty.clone());
        if spec.is_too_large() {
            return self.error(Code::WrongFormat, span, format!("a width or precision can be at most {LARGEST}"));
        }
        let is_whole = ty.is_whole() || ty.is_unknown() || self.counts_as_number(&ty);
        let value = match spec.kind {
            Some('s') => self.as_text(value, false),
            Some('c') if ty.is_whole() => {
                let code = self.present(value);
                self.character_from_code(code)
            }
            Some('c') if ty.kind == CHAR || ty.is_unknown() => self.scalar(value, Scalar::Char, conversion),
            Some('d' | 'u' | 'o' | 'x' | 'X') if is_whole => self.scalar(value, Scalar::Int, conversion),
            Some('f' | 'e' | 'E' | 'g' | 'G') if is_whole || ty.is_number() => {
                self.scalar(value, Scalar::Float, conversion)
            }
            _ => {
                let suitable = match ty.kind {
                    FLOAT => "%f",
                    INT => "%d",
                    _ => "%s",
                };
                let diagnostic =
                    Diagnostic::error(Code::WrongFormat, span, format!("`{conversion}` can't show {}", self.a(&ty)));
                return self.fail(diagnostic.hint(format!("use `{suitable}` for it")));
            }
        };
        if spec.width == 0
            && spec.precision.is_none()
            && spec.sign.is_none()
            && matches!(spec.kind, Some('d' | 's' | 'c'))
        {
            return if spec.kind == Some('c') {
                build::apply(Op::TextFromChar(Zero::Nul), [value], TEXT)
            } else {
                value
            };
        }
        let descriptor = self.describe(&value.ty, span);
        build::call(Routine::FormatLikeC, vec![value, descriptor, build::text(conversion, span)], TEXT, span)
    }
}
