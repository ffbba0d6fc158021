//! Making lists, tuples, dicts and records.

use std::rc::Rc;

use super::build;
use crate::ast;
use crate::check::convert::Goal;
use crate::check::infer::{LARGEST_TYPE, changes_form};
use crate::check::naming::counted;
use crate::check::unit::Checker;
use crate::diagnostic::{Code, Diagnostic};
use crate::ir::{Cond, Op, Region, Routine};
use crate::source::Span;
use crate::typed::*;

impl Checker<'_> {
    /// The slot for a literal's elements, keys or values, starting from what is expected of it.
    fn literal_slot(&mut self, expected: Option<&Slot>, slot: Slot, span: Span) -> Slot {
        if let Some(expected) = expected.filter(|expected| !expected.peek().is_unknown()) {
            let (wanted, cause) = (expected.peek().never_null(), expected.root().state().cause);
            let is_fixed = expected.root().state().fixed;
            // A disagreement is reported when the whole literal is stored.
            if self.program.mirror_into(&wanted, &slot, if is_fixed { cause } else { span }).is_ok() {
                slot.root().state().fixed |= is_fixed;
            }
        }
        slot
    }

    fn store_all(&mut self, values: Vec<Expr>, slot: &Slot, what: &str) -> Vec<Expr> {
        // Widening it for all of them first spares a second check.
        values
            .iter()
            .filter(|value| value.ty.kind != Kind::Void)
            .for_each(|value| _ = self.program.flow(&value.ty, slot, value.span));
        values.into_iter().map(|value| self.store(value, slot, Goal::Part(what))).collect()
    }

    pub fn element_words(&self) -> String {
        format!("each element of this {}", self.language.words.list)
    }

    pub(super) fn list_literal(&mut self, items: &[ast::Expr], expected: Option<&Type>, span: Span) -> Expr {
        let expected = match expected.map(|ty| &ty.kind) {
            Some(Kind::Object(class)) if class.is_record => return self.record_literal(class, items, span),
            Some(Kind::List(element)) => Some(element),
            // It may be a record, whose parts need not agree.
            Some(Kind::Unknown) if self.language.has_records() && self.may_lack_type() => {
                return build::never(items.iter().map(|item| self.expr(item, expected)).collect(), span);
            }
            _ => None,
        };
        let slot = self.element_slot_at(span, "elements");
        let slot = self.literal_slot(expected, slot, span);
        let hint = expected.map(Slot::peek);
        let values = items.iter().map(|item| self.expr(item, hint.as_ref())).collect();
        self.list_in(values, slot, span)
    }

    pub fn list_in(&mut self, values: Vec<Expr>, slot: Slot, span: Span) -> Expr {
        let values = self.store_all(values, &slot, &self.element_words());
        Expr { kind: ExprKind::List(values), ty: Kind::List(slot).into(), span }
    }

    /// A new list that a routine fills with values of a type. It gets a slot of its own, so that its
    /// later uses don't change the type of what it was copied from.
    pub fn new_list(&mut self, routine: Routine, mut operands: Vec<Expr>, element: &Type, span: Span) -> Expr {
        let slot = self.element_slot_at(span, "new list");
        self.flow(element, &slot, span);
        let (wider, ty) = (self.read(&slot), Type::from(Kind::List(slot.clone())));
        let converts = changes_form(&slot, element, &wider);
        let made =
            if converts { Kind::List(self.program.new_slot(element.clone(), true, span)).into() } else { ty.clone() };
        operands.extend((routine != Routine::Split).then(|| build::element_of(&made, span)));
        let list = build::call(routine, operands, made, span);
        if !converts {
            return list;
        }
        let converted = Expr { kind: ExprKind::List(Vec::new()), ty, span };
        self.call_library("list__extended", vec![converted, list], span)
    }

    pub(super) fn tuple_literal(&mut self, items: &[ast::Expr], expected: Option<&Type>, span: Span) -> Expr {
        let expected = expected.filter(|ty| matches!(ty.kind, Kind::Tuple(_))).map(Type::parts).unwrap_or_default();
        let parts = items.iter().enumerate().map(|(position, item)| self.value(item, expected.get(position))).collect();
        self.tuple(parts, span)
    }

    pub fn tuple(&mut self, parts: Vec<Expr>, span: Span) -> Expr {
        let ty = Type::from(Kind::Tuple(parts.iter().map(|part| part.ty.clone()).collect()));
        if !ty.is_within(usize::MAX, &mut { LARGEST_TYPE }) {
            return self.error(Code::TooLarge, span, format!("a tuple's type can have at most {LARGEST_TYPE} parts"));
        }
        build::op(Op::New, parts, ty, span)
    }

    pub fn tuple_parts(&mut self, statements: &mut Vec<Stmt>, tuple: Expr) -> Vec<Expr> {
        let (types, tuple) = (tuple.ty.parts(), self.keep(statements, tuple));
        types.into_iter().zip(0..).map(|(ty, word)| build::load(Region::Fixed(word), tuple.clone(), ty)).collect()
    }

    /// A tuple's parts as a list, for walking or indexing them, which needs them to have one type.
    pub fn tuple_as_list(&mut self, tuple: Expr) -> Expr {
        let (mut statements, span) = (Vec::new(), tuple.span);
        let parts = self.tuple_parts(&mut statements, tuple);
        let slot = self.element_slot_at(span, "parts");
        if let Some(odd) = parts.iter().find(|part| self.program.flow(&part.ty, &slot, span).is_err()) {
            let message = format!(
                "this tuple holds both {} and {}, so it is no sequence of one type",
                self.a(&slot.peek()),
                self.a(&odd.ty)
            );
            let diagnostic = Diagnostic::error(Code::ConflictingTypes, span, message);
            return self.fail(diagnostic.hint("unpack it into variables, or index it with a plain number"));
        }
        let parts = self.store_all(parts, &slot, "each part of this tuple");
        build::then(statements, Expr { kind: ExprKind::List(parts), ty: Kind::List(slot).into(), span })
    }

    pub fn dict_literal(&mut self, entries: &[(ast::Expr, ast::Expr)], expected: Option<&Type>, span: Span) -> Expr {
        let expected = expected.filter(|ty| matches!(ty.kind, Kind::Dict(..))).map(Type::slots).unwrap_or_default();
        let [keys, values] = [(0, "keys"), (1, "values")].map(|(position, role)| {
            let slot = self.slot_at(span, role);
            self.literal_slot(expected.get(position), slot, span)
        });
        let mut statements = Vec::new();
        let hint = expected.get(1).map(Slot::peek);
        let dict = build::call(Routine::NewDict, Vec::new(), Kind::Dict(keys, values), span);
        let dict = self.keep(&mut statements, dict);
        for (key, value) in entries {
            let (key, value) = (self.value(key, None), self.value(value, hint.as_ref()));
            statements.push(Stmt::Eval(self.dict_store(dict.clone(), key, value, span)));
        }
        build::then(statements, dict)
    }

    /// The key as the dict holds it, and the descriptor of its keys.
    fn dict_key(&mut self, dict: &Type, key: Expr) -> [Expr; 2] {
        let (keys, span) = (&dict.slots()[0], key.span);
        self.read_deeply(&key.ty);
        let key = match key.ty.any(&|part| matches!(part.kind, Kind::List(_) | Kind::Dict(..))) {
            true => {
                self.error(Code::TypeMismatch, span, format!("{} can change, so it can't be a key", self.a(&key.ty)))
            }
            false => self.store(key, keys, Goal::Part("each key of this dict")),
        };
        [key, self.describe(&self.read(keys), span)]
    }

    /// Where a key's value lies, by `DictFind` or `DictLocate`.
    pub fn dict_position(&mut self, routine: Routine, dict: Expr, key: Expr, span: Span) -> Expr {
        let held = self.read(&dict.ty.slots()[0]);
        let key = if held.is_number() { self.numeric(key).unwrap_or_else(|other| other) } else { key };
        if matches!((&held.kind, &key.ty.kind), (&INT, &FLOAT) | (&FLOAT, &INT)) && !key.ty.nullable {
            return self.position_of_other_number(routine, dict, key, span);
        }
        let [key, keys] = self.dict_key(&dict.ty, key);
        build::call(routine, vec![dict, key, keys], INT, span)
    }

    /// Looks for a double among ints, or an int among doubles, which leaves the keys' type as it is.
    fn position_of_other_number(&mut self, routine: Routine, dict: Expr, key: Expr, span: Span) -> Expr {
        let mut statements = Vec::new();
        let [dict, key] = [dict, key].map(|value| self.keep(&mut statements, value));
        let nearest = match key.ty.kind {
            INT => build::to_float(key.clone()),
            _ => build::apply(Op::FloatToInt, [key.clone()], INT),
        };
        let [left, right] = self.numeric_pair(key.clone(), nearest.clone());
        let missing = if routine == Routine::DictLocate {
            // An empty dict words the fault.
            let (empty, keys) =
                (build::call(Routine::NewDict, Vec::new(), dict.ty.clone(), span), self.describe(&key.ty, span));
            build::call(routine, vec![empty, key, keys], INT, span)
        } else {
            build::int(-1, span)
        };
        let found = self.dict_position(routine, dict, nearest, span);
        build::then(statements, build::choose(build::compare(Cond::Equal, left, right), found, missing, INT))
    }

    /// `dict` is evaluated again, so it must have been kept.
    pub fn dict_value(&mut self, dict: &Expr, position: Expr) -> Expr {
        let (mut statements, ty) = (Vec::new(), self.read(&dict.ty.slots()[1]));
        let position = self.keep(&mut statements, position);
        let entries = build::load(Region::DictEntries, dict.clone(), INT);
        let position = build::apply(Op::Pin, [position], INT);
        build::then(statements, build::apply(Op::Load(Region::DictWord), [entries, position], ty))
    }

    pub fn dict_store(&mut self, dict: Expr, key: Expr, value: Expr, span: Span) -> Expr {
        let [key, keys] = self.dict_key(&dict.ty, key);
        let value = self.store(value, &dict.ty.slots()[1], Goal::Part("each value of this dict"));
        build::call(Routine::DictStore, vec![dict, key, value, keys], Kind::Void, span)
    }

    fn record_literal(&mut self, class: &Rc<Class>, items: &[ast::Expr], span: Span) -> Expr {
        let fields = class.fields.borrow().clone();
        if let Some(extra) = items.get(fields.len()) {
            let message = format!(
                "`{}` has {}, but there are {} values",
                class.name.text,
                counted(fields.len(), "field"),
                items.len()
            );
            return self.fail(
                Diagnostic::error(Code::WrongInitialiser, extra.span, message).label(class.name.span, "declared here"),
            );
        }
        let value = |(item, field): (&ast::Expr, &Rc<Variable>)| {
            let value = self.expr(item, Some(&field.slot.peek()));
            self.store(value, &field.slot, Goal::Variable(field))
        };
        let values = items.iter().zip(&fields).map(value).collect();
        self.record(class, values, span)
    }

    /// A record whose remaining fields are zero.
    pub fn record(&mut self, class: &Rc<Class>, given: Vec<Expr>, span: Span) -> Expr {
        self.nested_record(class, given, &mut Vec::new(), &mut 0, span)
    }

    /// A field of a type that is still `open` would never end, so it is null. `made` counts the records.
    fn nested_record(
        &mut self,
        class: &Rc<Class>,
        given: Vec<Expr>,
        open: &mut Vec<Rc<Class>>,
        made: &mut usize,
        span: Span,
    ) -> Expr {
        *made += 1;
        let fields = class.fields.borrow()[given.len()..].to_vec();
        let mut words = vec![build::int(class.tag.into(), span)];
        words.extend(given);
        open.push(Rc::clone(class));
        for field in fields {
            let ty = self.read(&field.slot);
            let zero = match &ty.kind {
                Kind::Object(inner) if open.contains(inner) => build::null(span),
                Kind::Object(_) if *made > LARGEST_TYPE => self.error(
                    Code::TooLarge,
                    span,
                    format!("a new record can have at most {LARGEST_TYPE} records inside it"),
                ),
                Kind::Object(inner) => self.nested_record(inner, Vec::new(), open, made, span),
                _ => self.zero(&ty, span),
            };
            words.push(self.store(zero, &field.slot, Goal::Variable(&field)));
        }
        open.pop();
        build::op(Op::New, words, Kind::Object(Rc::clone(class)), span)
    }
}
