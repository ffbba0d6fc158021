//! Indexes and slices.

use super::{Sequence, build, full_bounds};
use crate::ast::{self, Scalar};
use crate::check::naming::counted;
use crate::check::unit::Checker;
use crate::diagnostic::Code;
use crate::ir::layout::NULL;
use crate::ir::{Op, Routine, Zero};
use crate::source::Span;
use crate::typed::*;

impl Checker<'_> {
    pub(super) fn index(&mut self, base: &ast::Expr, index: &ast::Expr, span: Span) -> Expr {
        let base = match self.written_range(base) {
            Some(Sequence::Range(bounds)) => {
                let index = self.value(index, None);
                let index = self.scalar(index, Scalar::Int, "an index");
                return self.call_library("op__index", full_bounds(bounds).into_iter().chain([index]).collect(), span);
            }
            Some(mistake) => self.walkable(mistake, span),
            None => self.operand(base),
        };
        base.ty.note(Evidence::Text);
        let index = self.value(index, None);
        Expr { span, ..self.item(base, index, span) }
    }

    pub fn item(&mut self, base: Expr, index: Expr, span: Span) -> Expr {
        let mut statements = Vec::new();
        let item = match base.ty.kind.clone() {
            Kind::Unknown => {
                index.ty.note(Evidence::NeedsInteger);
                build::never(vec![base, index], span)
            }
            Kind::List(element) => build::get(self.element(base, index), self.read(&element), span),
            TEXT => {
                let text = self.keep(&mut statements, base);
                let index = self.scalar(index, Scalar::Int, "an index");
                let check = Op::Index { wraps: self.rules.python_sequences };
                let index = build::op(check, vec![index, build::length(text.clone())], INT, span);
                self.character_at(text, index)
            }
            Kind::Dict(..) => {
                let dict = self.keep(&mut statements, base);
                let position = self.dict_position(Routine::DictLocate, dict.clone(), index, span);
                self.dict_value(&dict, position)
            }
            Kind::Tuple(types) => match build::constant(&index).filter(|_| index.ty.is_whole()) {
                Some(at) if (-(types.len() as i64)..types.len() as i64).contains(&at) => {
                    self.tuple_parts(&mut statements, base).swap_remove(at.rem_euclid(types.len() as i64) as usize)
                }
                Some(at) if types.windows(2).any(|pair| pair[0].kind != pair[1].kind) => self.error(
                    Code::WrongOperands,
                    span,
                    format!("this tuple has {}, so it has no index {at}", counted(types.len(), "part")),
                ),
                _ => {
                    let list = self.tuple_as_list(base);
                    self.item(list, index, span)
                }
            },
            _ => self.not_indexable(&base, span),
        };
        build::then(statements, item)
    }

    pub fn not_indexable(&mut self, base: &Expr, span: Span) -> Expr {
        if matches!(base.ty.kind, Kind::Function(_)) {
            let function = self.quote(base.span);
            let message = format!("`{function}` is a function, so its arguments go in parentheses: `{function}(…)`");
            return self.error(Code::WrongOperands, span, message);
        }
        let message = format!("`{}` is {}, which has no elements to index", self.quote(base.span), self.a(&base.ty));
        self.error(Code::WrongOperands, span, message)
    }

    pub fn element(&mut self, list: Expr, index: Expr) -> Place {
        let index = self.scalar(index, Scalar::Int, "an index");
        Place::Element { list: Box::new(list), index: Box::new(index), wraps: self.rules.python_sequences }
    }

    /// `text` must have been kept, and `index` checked.
    pub fn character_at(&mut self, text: Expr, index: Expr) -> Expr {
        let code = self.code_at(text, index);
        if self.rules.has_characters { code } else { build::apply(Op::TextFromChar(Zero::Nul), [code], TEXT) }
    }

    pub fn code_at(&mut self, text: Expr, index: Expr) -> Expr {
        let (bytes, span) = (build::apply(Op::TextBytes, [text.clone()], INT), index.span);
        build::op(Op::TextAt, vec![text, bytes, index], CHAR, span)
    }

    /// The start, stop and step, each null where it is left out.
    pub fn slice_bounds(&mut self, bounds: &[Option<ast::Expr>; 3], span: Span) -> [Expr; 3] {
        bounds.each_ref().map(|bound| match bound {
            Some(bound) => {
                let bound = self.value(bound, None);
                self.keeping_null(bound, |checker, bound| checker.scalar(bound, Scalar::Int, "a slice's bound"))
            }
            None => build::null(span),
        })
    }

    pub(super) fn slice(&mut self, base: &ast::Expr, bounds: &[Option<ast::Expr>; 3], span: Span) -> Expr {
        let base = self.operand(base);
        let bounds = self.slice_bounds(bounds, span);
        match (&base.ty.kind, bounds.each_ref().map(build::constant)) {
            (Kind::Unknown, _) => build::never(vec![base], span),
            (&TEXT, _) => build::call(Routine::TextSlice, [base].into_iter().chain(bounds).collect(), TEXT, span),
            (Kind::List(_), _) => self.list_slice(base, bounds, span),
            (Kind::Tuple(types), [Some(start), Some(stop), Some(step @ (NULL | 1 | -1))]) => {
                let (first, count, step) = crate::ir::layout::slice_positions(types.len(), start, stop, step);
                let mut statements = Vec::new();
                let parts = self.tuple_parts(&mut statements, base);
                let tuple =
                    self.tuple((0..count as i64).map(|at| parts[(first + at * step) as usize].clone()).collect(), span);
                build::then(statements, tuple)
            }
            (Kind::Tuple(_), _) => self.error(
                Code::WrongOperands,
                span,
                "a tuple can be sliced only by plain numbers, since they decide its type",
            ),
            _ => self.not_indexable(&base, span),
        }
    }

    /// A copy of a list, for an operation that would tie its type to that of another. The library's lists are its own.
    pub(super) fn own_copy(&mut self, list: Expr, span: Span) -> Expr {
        if self.origin.built_in { list } else { self.list_slice(list, [(); 3].map(|()| build::null(span)), span) }
    }

    pub fn list_slice(&mut self, list: Expr, bounds: [Expr; 3], span: Span) -> Expr {
        let element = self.read(&list.ty.slots()[0]);
        self.new_list(Routine::ListSlice, [list].into_iter().chain(bounds).collect(), &element, span)
    }
}
