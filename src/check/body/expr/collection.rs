//! Making lists, tuples and dicts.

use crate::ast;
use crate::check::body::Checker;
use crate::check::infer::{LARGEST_TYPE, changes_form};
use crate::check::problem::{Goal, Holder, Need, TypeProblem};
use crate::source::Span;
use crate::typed::*;

impl Checker<'_> {
    /// The type variable for a literal's elements, keys or values, starting from what is expected of it.
    fn literal_part(&mut self, expected: Option<&TypeVar>, holder: Holder, span: Span) -> TypeVar {
        let own = self.type_var_at(span, holder);
        if let Some(expected) = expected.filter(|expected| !expected.peek().is_unknown()) {
            let cause = if expected.is_rigid() { expected.cause() } else { span };
            // A disagreement is reported when the whole literal is stored.
            if self.program.solver.mirror(&expected.peek().never_null(), &own, cause).is_ok() && expected.is_rigid() {
                own.root().state().rigid = true;
            }
        }
        own
    }

    pub fn list_literal(&mut self, items: &[ast::Expr], expected: Option<&Type>, span: Span) -> Expr {
        let names = &self.program.namespaces.current;
        let expected = match expected.map(|ty| &ty.kind) {
            Some(Kind::Object(class)) if class.is_record => return self.record_literal(class, items, span),
            Some(Kind::List(element)) => Some(element),
            // The type may be unknown because its name is. It may then be a record, whose parts need not agree.
            Some(Kind::Unknown) if self.language.has_records() && (names.unknown > 0 || !names.excused.is_empty()) => {
                return Expr::never(items.iter().map(|item| self.expr(item, expected)).collect(), span);
            }
            _ => None,
        };
        self.literal_part(expected, Holder::Element, span);
        let hint = expected.map(TypeVar::peek);
        let values = items.iter().map(|item| self.expr(item, hint.as_ref())).collect();
        self.list_of(values, span)
    }

    pub fn list_of(&mut self, values: Vec<Expr>, span: Span) -> Expr {
        self.list_held_by(values, Holder::Element, span)
    }

    fn list_held_by(&mut self, values: Vec<Expr>, holder: Holder, span: Span) -> Expr {
        let element = self.type_var_at(span, holder);
        // Widening it for all of them first spares a second check.
        for value in values.iter().filter(|value| value.ty.kind != Kind::Void) {
            _ = self.program.solver.constrain(&value.ty, &element, value.span);
        }
        let values = values.into_iter().map(|value| self.coerce(value, &element, Goal::Other(holder))).collect();
        Expr::new(ExprKind::List(values), Kind::List(element), span)
    }

    /// An operation that fills a new list with values of a type. The list gets a type variable of its own, so that its
    /// later uses don't change the type of what it was copied from.
    pub fn new_list(&mut self, operation: ExprKind, element: &Type, span: Span) -> Expr {
        let own = self.type_var_at(span, Holder::CopiedElement);
        self.constrain(element, &own, span);
        let ty = Type::from(Kind::List(own.clone()));
        if !changes_form(&own, element, &self.read(&own)) {
            return Expr::new(operation, ty, span);
        }
        let as_stored = Kind::List(self.program.solver.fresh(element.clone(), true, span));
        let converted = self.zero(&ty, span);
        self.call_library("list__extended", vec![converted, Expr::new(operation, as_stored, span)], span)
    }

    pub fn tuple_literal(&mut self, items: &[ast::Expr], expected: Option<&Type>, span: Span) -> Expr {
        let expected = expected.filter(|ty| matches!(ty.kind, Kind::Tuple(_))).map(Type::parts).unwrap_or_default();
        let parts = items.iter().enumerate().map(|(position, item)| self.value(item, expected.get(position))).collect();
        self.tuple(parts, span)
    }

    pub fn tuple(&mut self, parts: Vec<Expr>, span: Span) -> Expr {
        let ty = self.tuple_type(parts.iter().map(|part| part.ty.clone()).collect(), span);
        Expr::new(ExprKind::Tuple(parts), ty, span)
    }

    pub fn tuple_type(&mut self, parts: Vec<Type>, span: Span) -> Type {
        let ty = Type::from(Kind::Tuple(parts.into()));
        let fits = ty.is_within(usize::MAX, &mut { LARGEST_TYPE });
        if fits { ty } else { self.fail(span, TypeProblem::LargeTuple { limit: LARGEST_TYPE }).ty }
    }

    /// A tuple's parts as a list, for walking or indexing them, which needs them to have one type.
    pub fn tuple_as_list(&mut self, tuple: Expr) -> Expr {
        let (span, mut operands) = (tuple.span, Operands::default());
        let (parts, element) = (operands.share(tuple).parts(), self.type_var_at(span, Holder::TuplePart));
        if let Some(odd) = parts.iter().find(|part| self.program.solver.constrain(&part.ty, &element, span).is_err()) {
            let [one, other] = [&element.peek(), &odd.ty].map(|ty| self.read_deeply(ty));
            return self.fail(span, TypeProblem::MixedTuple(one, other));
        }
        operands.before(self.list_held_by(parts, Holder::TuplePart, span))
    }

    pub fn dict_literal(&mut self, entries: &[(ast::Expr, ast::Expr)], expected: Option<&Type>, span: Span) -> Expr {
        let expected = expected.filter(|ty| matches!(ty.kind, Kind::Dict(..))).map(Type::type_vars).unwrap_or_default();
        let keys = self.literal_part(expected.first(), Holder::Key, span);
        let ty = Type::from(Kind::Dict(keys, self.literal_part(expected.get(1), Holder::DictValue, span)));
        let hint = expected.get(1).map(TypeVar::peek);
        let entry = |(key, value): &(ast::Expr, ast::Expr)| {
            let (key, value) = (self.value(key, None), self.value(value, hint.as_ref()));
            self.entry(&ty, key, value)
        };
        Expr::new(ExprKind::Dict(entries.iter().map(entry).collect()), ty, span)
    }

    /// A key and a value as a dict holds them.
    pub fn entry(&mut self, dict: &Type, key: Expr, value: Expr) -> [Expr; 2] {
        [self.key(dict, key), self.coerce(value, &dict.type_vars()[1], Goal::Other(Holder::DictValue))]
    }

    fn key(&mut self, dict: &Type, key: Expr) -> Expr {
        let keys = &dict.type_vars()[0];
        let can_change = self.read_deeply(&key.ty).any(&|part| matches!(part.kind, Kind::List(_) | Kind::Dict(..)));
        let key =
            if can_change { self.unfit(&key, Need::Key) } else { self.coerce(key, keys, Goal::Other(Holder::Key)) };
        self.observe(&self.read(keys));
        key
    }

    /// A key to look for. A decimal among integers, or an integer among decimals, leaves the keys' type as it is.
    pub fn sought_key(&mut self, dict: &Type, key: Expr) -> Expr {
        let held = self.read(&dict.type_vars()[0]);
        let key = if held.is_number() { self.numeric(key) } else { key };
        let is_other_number = matches!((&held.kind, &key.ty.kind), (&INT, &FLOAT) | (&FLOAT, &INT)) && !key.ty.nullable;
        if is_other_number { key } else { self.key(dict, key) }
    }
}
