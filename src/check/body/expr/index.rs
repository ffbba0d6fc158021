//! Indexes and slices.

use crate::ast::{self, Scalar};
use crate::builtin::{RESERVED_INTEGER, slice_positions};
use crate::check::body::Checker;
use crate::check::problem::{Demand, OperationProblem};
use crate::source::Span;
use crate::typed::*;

impl Checker<'_> {
    pub fn index(&mut self, base: &ast::Expr, index: &ast::Expr, span: Span) -> Expr {
        let base = match self.written_range(base) {
            Some(Sequence::Range(bounds)) => {
                let index = self.value(index, None);
                let index = self.scalar(index, Scalar::Int, Demand::Index);
                let operands = full_bounds(bounds).into_iter().chain([index]).collect();
                return self.call_library("scope__index", operands, span);
            }
            Some(mistake) => self.walkable(mistake, span),
            None => self.operand(base),
        };
        base.ty.note(Evidence::Text);
        let index = self.value(index, None);
        Expr { span, ..self.item([base, index], span) }
    }

    /// Of a list or a text, or of a dict's values.
    pub fn element_type(&self, container: &Type) -> Type {
        match &container.kind {
            Kind::List(element) | Kind::Dict(_, element) => self.read(element),
            &TEXT => if self.rules.has_characters { CHAR } else { TEXT }.into(),
            _ => Type::default(),
        }
    }

    /// For code that depends on the form of a container's elements, though it gives none of them.
    pub fn read_elements(&self, container: &Type) {
        self.element_type(container);
    }

    pub fn item(&mut self, [base, index]: [Expr; 2], span: Span) -> Expr {
        let index = match &base.ty.kind {
            Kind::List(_) | &TEXT => self.scalar(index, Scalar::Int, Demand::Index),
            Kind::Dict(..) => self.sought_key(&base.ty, index),
            Kind::Tuple(_) => return self.tuple_item(base, index, span),
            Kind::Unknown => {
                index.ty.note(Evidence::NeedsInteger);
                return Expr::never(vec![base, index], span);
            }
            _ => return self.not_indexable(&base, span),
        };
        let ty = self.element_type(&base.ty);
        Expr::new(ExprKind::Index(Box::new([base, index])), ty, span)
    }

    fn tuple_item(&mut self, tuple: Expr, index: Expr, span: Span) -> Expr {
        let types = tuple.ty.parts();
        match index.integer().filter(|_| index.ty.is_integer()) {
            Some(at) if (-(types.len() as i64)..types.len() as i64).contains(&at) => {
                let at = at.rem_euclid(types.len() as i64) as usize;
                Expr::new(ExprKind::Part(Box::new(tuple), at as u32), types[at].clone(), span)
            }
            Some(index) if types.windows(2).any(|pair| pair[0].kind != pair[1].kind) => {
                self.fail(span, OperationProblem::NoSuchPart { parts: types.len(), index })
            }
            _ => {
                let list = self.tuple_as_list(tuple);
                self.item([list, index], span)
            }
        }
    }

    pub fn not_indexable(&mut self, base: &Expr, span: Span) -> Expr {
        self.fail(span, OperationProblem::NotIndexable(self.read_deeply(&base.ty), base.span))
    }

    pub fn slice_bounds(&mut self, bounds: &[Option<ast::Expr>; 3]) -> [Option<Expr>; 3] {
        bounds.each_ref().map(|bound| {
            let bound = self.value(bound.as_ref()?, None);
            Some(self.scalar_or_null(bound, Scalar::Int, Demand::SliceBound))
        })
    }

    pub fn slice(&mut self, base: &ast::Expr, bounds: &[Option<ast::Expr>; 3], span: Span) -> Expr {
        let (base, bounds) = (self.operand(base), self.slice_bounds(bounds));
        let known = bounds.each_ref().map(|bound| bound.as_ref().map_or(Some(RESERVED_INTEGER), Expr::integer));
        match (&base.ty.kind, known) {
            (Kind::Unknown, _) => Expr::never(vec![base], span),
            (&TEXT, _) => Expr::new(ExprKind::Slice(Box::new(base), Box::new(bounds)), TEXT, span),
            (Kind::List(_), _) => self.list_slice(base, bounds, span),
            (Kind::Tuple(types), [Some(start), Some(stop), Some(step @ (RESERVED_INTEGER | 1 | -1))]) => {
                let (first, count, step) = slice_positions(types.len(), start, stop, step);
                let positions = (0..count as i64).map(|at| (first + at * step) as usize);
                base.shared_in(|tuple| {
                    let parts = tuple.parts();
                    self.tuple(positions.map(|at| parts[at].clone()).collect(), span)
                })
            }
            (Kind::Tuple(_), _) => self.fail(span, OperationProblem::VariableTupleSlice),
            _ => self.not_indexable(&base, span),
        }
    }

    /// A copy of a list, for an operation that would tie its type to that of another. The library's lists are its own.
    pub fn own_copy(&mut self, list: Expr, span: Span) -> Expr {
        if self.view.origin.built_in { list } else { self.list_slice(list, Default::default(), span) }
    }

    fn list_slice(&mut self, list: Expr, bounds: [Option<Expr>; 3], span: Span) -> Expr {
        let element = self.element_type(&list.ty);
        self.new_list(ExprKind::Slice(Box::new(list), Box::new(bounds)), &element, span)
    }
}
