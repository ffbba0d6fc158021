//! Lists, and the indexes and slices that texts share with them.

use super::compare::TypedValue;
use super::{Lowering, element_of};
use crate::ir::layout::{Element, LIST_DATA, NULL, NULL_BYTE};
use crate::ir::{Args, Cond, Failure, Op, Region, Repr, Routine, Value, Zero};
use crate::source::Span;
use crate::typed::{Array, Expr, Kind, TEXT, Type};

/// A list of up to so many words is made as objects are, without a call.
const LONGEST_IN_LINE: usize = 8;

/// A list or a text, with the expression that gave it.
type Indexed<'e> = (Value, &'e Expr);

impl<'p> Lowering<'p> {
    /// Calls a routine whose last operand says how a list of this type stores its elements.
    pub fn on_list(&mut self, routine: Routine, operands: &[Value], list: &Type) -> Value {
        let element = self.word(element_of(list) as i64);
        self.routine(routine, &operands.iter().copied().chain([element]).collect::<Args>())
    }

    pub fn length(&mut self, (value, ty): TypedValue) -> Value {
        match &ty.kind {
            Kind::List(_) => self.load_word(Region::ListLength, value),
            Kind::Dict(..) => self.load_word(Region::DictLength, value),
            Kind::Tuple(parts) => self.word(parts.len() as i64),
            _ => self.op(Op::TextLength, &[value]),
        }
    }

    pub fn new_list(&mut self, elements: &'p [Expr], ty: &Type) -> Value {
        let element = element_of(ty);
        if elements.is_empty() || elements.len() <= LONGEST_IN_LINE && element != Element::Byte {
            let words = self.exprs(elements);
            let length = self.code.word(words.len() as i64);
            let mut header = [length; 3];
            if !words.is_empty() {
                header[LIST_DATA as usize] = self.allocate(&words);
            }
            return self.allocate(&header);
        }
        let operands = [elements.len() as i64, 0].map(|word| self.code.word(word));
        let list = self.on_list(Routine::NewList, &operands, ty);
        let data = self.load_word(Region::ListData, list);
        for (index, value) in (0..).zip(elements) {
            let operands = [data, self.code.word(index), self.expr(value)];
            self.store(Region::Element(element), &operands);
        }
        list
    }

    pub fn new_array(&mut self, Array { size, items, filler }: &'p Array, ty: &Type) -> Value {
        let is_flat = ty.parts()[0].scalar().is_some();
        let operands = [self.expr(size), if is_flat { self.expr(filler) } else { self.word(0) }];
        let (length, list) = (operands[0], self.on_list(Routine::NewList, &operands, ty));
        let array = Expr::new(crate::typed::ExprKind::Supplied, ty.clone(), size.span);
        for (index, (at, item)) in (0..).zip(items) {
            let (index, value) = (self.word(index), self.expr(item));
            self.store_element((list, &array), (index, *at), value);
        }
        if !is_flat {
            let (first, counter) = (self.word(items.len() as i64), self.code.value(Repr::Word));
            self.code.assign(counter, first);
            self.repeat(&mut |this, done| {
                let index = this.code.snapshot(counter);
                let is_inside = this.compare(Cond::Less, index, length);
                this.jump_unless(is_inside, done);
                let row = this.expr(filler);
                this.store_element((list, &array), (index, size.span), row);
                let next = this.plus(index, 1);
                this.code.assign(counter, next);
            });
        }
        list
    }

    pub fn index(&mut self, operands: &'p [Expr; 2], expr: &Expr) -> Value {
        let [base, index] = operands.each_ref().map(|operand| self.expr(operand));
        if let Kind::Dict(..) = operands[0].ty.kind {
            let position = self.find_key(Routine::DictLocate, (base, &operands[0].ty), (index, &operands[1].ty));
            return self.entry_word(base, position, expr.ty.repr());
        }
        self.element((base, &operands[0]), (index, operands[1].span), &expr.ty)
    }

    /// `ty` is the element's.
    pub fn element(&mut self, (base, written): Indexed, index: (Value, Span), ty: &Type) -> Value {
        if written.ty.kind == TEXT {
            let index = self.checked_index((base, written), index.0);
            let code = self.code_at(base, index);
            return if ty.kind == TEXT { self.op(Op::TextFromChar(Zero::Nul), &[code]) } else { code };
        }
        let (element, address) = (element_of(&written.ty), self.locate((base, written), index));
        let value = self.load(Region::Element(element), &address, ty.repr());
        if element != Element::Byte || !ty.nullable {
            return value;
        }
        let (is_null, null) = (self.compare_word(Cond::Equal, value, NULL_BYTE.into()), self.word(NULL));
        self.op(Op::Select, &[is_null, null, value])
    }

    /// The index must have been checked.
    pub fn code_at(&mut self, text: Value, index: Value) -> Value {
        let bytes = self.op(Op::TextBytes, &[text]);
        self.op(Op::TextAt, &[text, bytes, index])
    }

    pub fn store_element(&mut self, list: Indexed, index: (Value, Span), value: Value) {
        let [data, index] = self.locate(list, index);
        self.store(Region::Element(element_of(&list.1.ty)), &[data, index, value]);
    }

    /// A list's data, and the index once it has been checked. A fault covers both and the bracket, if they stand so.
    fn locate(&mut self, (list, written): Indexed, (index, index_span): (Value, Span)) -> [Value; 2] {
        let source = &self.body.origin.source;
        let is_written_out =
            [written.span.file, index_span.file] == [source.id; 2] && written.span.end <= index_span.start;
        let mut span = if is_written_out { written.span.to(index_span) } else { written.span };
        span.end += u32::from(is_written_out && source.text.as_bytes().get(span.end as usize) == Some(&b']'));
        self.at(span, |this| {
            let index = this.checked_index((list, written), index);
            [this.load_word(Region::ListData, list), index]
        })
    }

    fn checked_index(&mut self, (base, written): Indexed, index: Value) -> Value {
        let (length, checked) = (self.length((base, &written.ty)), self.code.value(Repr::Word));
        let check = Op::Index { wraps: self.rules.python_sequences };
        self.code.push(Some(checked), check, &[index, length], self.span, Some(written.span));
        checked
    }

    /// One of a slice's, which is null where it is left out.
    pub fn bound(&mut self, bound: &'p Option<Expr>) -> Value {
        match bound {
            Some(bound) => self.expr(bound),
            None => self.word(NULL),
        }
    }

    pub fn slice(&mut self, base: &'p Expr, bounds: &'p [Option<Expr>; 3], ty: &Type) -> Value {
        let (base, [start, stop, step]) = (self.expr(base), bounds.each_ref().map(|bound| self.bound(bound)));
        match ty.kind {
            TEXT => self.routine(Routine::TextSlice, &[base, start, stop, step]),
            _ => self.on_list(Routine::ListSlice, &[base, start, stop, step], ty),
        }
    }

    pub fn append(&mut self, (list, ty): TypedValue, value: Value) {
        let [length, capacity] = [Region::ListLength, Region::ListCapacity].map(|region| self.load_word(region, list));
        let has_room = self.compare(Cond::Less, length, capacity);
        let (grow, store) = (self.code.cold_block(), self.code.block());
        self.branch_on(has_room, store, grow, grow);
        self.on_list(Routine::Grow, &[list], ty);
        self.code.jump(store, store);
        let data = self.load_word(Region::ListData, list);
        self.store(Region::Element(element_of(ty)), &[data, length, value]);
        let longer = self.plus(length, 1);
        self.store(Region::ListLength, &[list, longer]);
    }

    pub fn remove_element(&mut self, list: Indexed, index: Value) {
        let index = self.checked_index(list, index);
        self.on_list(Routine::Remove, &[list.0, index], &list.1.ty);
    }

    /// Takes out the element at an index, or else the last. `ty` is the element's.
    pub fn pop(&mut self, (list, written): Indexed, index: Option<(Value, Span)>, ty: &Type) -> Value {
        let length = self.length((list, &written.ty));
        let has_elements = self.compare_word(Cond::NotEqual, length, 0);
        self.at(written.span, |this| this.require(has_elements, Failure::NothingToPop, &[]));
        let at = index.unwrap_or_else(|| (self.word(-1), self.span));
        let element = self.element((list, written), at, ty);
        if index.is_some() {
            self.remove_element((list, written), at.0);
            return element;
        }
        let last = self.plus(length, -1);
        // What is left behind must not keep an object alive.
        if element_of(&written.ty) == Element::Reference {
            let operands = [self.load_word(Region::ListData, list), last, self.word(0)];
            self.store(Region::Element(Element::Reference), &operands);
        }
        self.store(Region::ListLength, &[list, last]);
        element
    }
}
