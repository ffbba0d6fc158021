//! Where values are kept: variables, captured variables' cells and lists.

use std::rc::Rc;

use super::{Lowering, parameters_of};
use crate::ir::layout::{Element, LIST_DATA, NULL, NULL_BYTE, TAG};
use crate::ir::{BlockId, Cond, Edge, Exit, IntOp, Op, Region, Repr, Routine, Value};
use crate::source::Span;
use crate::typed::{Expr, Place, Type, Variable};

/// What holds a variable, or its cell if it is captured.
#[derive(Clone, Copy)]
pub enum Home {
    Register(Value),
    Global(u32),
    /// A word of the generator in the value.
    Frame(Value, Region),
}

/// A list of up to so many words is made as objects are, without a call.
const LONGEST_IN_LINE: usize = 8;

pub fn element_of(list: &Type) -> Element {
    list.slots().first().map_or(Element::Reference, |slot| slot.peek().as_element())
}

impl<'p> Lowering<'p> {
    /// What each captured variable and each local starts as: a cell, an argument, or nothing.
    pub fn starting_values(&mut self) -> Vec<(&'p Rc<Variable>, Option<Value>)> {
        let body = self.body;
        let received: Vec<Value> = parameters_of(body).map(|repr| self.code.parameter(BlockId::ENTRY, repr)).collect();
        let (closure, arguments) = received.split_at(received.len() - body.parameters.len());
        let mut values = Vec::with_capacity(body.captures.len() + body.locals.len());
        for (word, variable) in (TAG + 1..).zip(&body.captures) {
            values
                .push((variable, Some(self.code.emit(Op::Load(Region::Fixed(word)), closure, Repr::Word, body.span))));
        }
        for (position, variable) in body.locals.iter().enumerate() {
            let mut value = arguments.get(position).copied();
            if variable.captured.get() {
                let content = value.unwrap_or_else(|| self.code.word(0));
                value = Some(self.code.emit(Op::New, &[content], Repr::Word, body.span));
            }
            values.push((variable, value));
        }
        values
    }

    pub fn receive_parameters(&mut self) {
        for (variable, value) in self.starting_values() {
            if let Some(value) = value {
                self.homes.insert(Rc::as_ptr(variable), Home::Register(value));
            }
        }
    }

    fn home(&mut self, variable: &Rc<Variable>) -> Home {
        if let Some(global) = &variable.global {
            return Home::Global(global.word);
        }
        let register = || Home::Register(self.code.value(variable.slot.peek().repr()));
        *self.homes.entry(Rc::as_ptr(variable)).or_insert_with(register)
    }

    fn read_home(&mut self, home: Home, repr: Repr, span: Span) -> Value {
        match home {
            Home::Register(register) => {
                let value = self.code.snapshot(register);
                self.code.cast(value, repr)
            }
            Home::Global(word) => self.code.emit(Op::Load(Region::Global(word)), &[], repr, span),
            Home::Frame(frame, region) => self.code.emit(Op::Load(region), &[frame], repr, span),
        }
    }

    fn write_home(&mut self, home: Home, value: Value, span: Span) {
        match home {
            Home::Register(register) => self.code.assign(register, value),
            Home::Global(word) => self.code.perform(Op::Store(Region::Global(word)), &[value], span),
            Home::Frame(frame, region) => self.code.perform(Op::Store(region), &[frame, value], span),
        }
    }

    pub fn cell_of(&mut self, variable: &Rc<Variable>) -> Value {
        let home = self.home(variable);
        let cell = self.read_home(home, Repr::Word, Span::default());
        if matches!(home, Home::Frame(..)) {
            self.code.emit(Op::Assigned, &[cell], Repr::Word, Span::default())
        } else {
            cell
        }
    }

    pub fn read_variable(&mut self, variable: &Rc<Variable>, repr: Repr, span: Span) -> Value {
        let home = self.home(variable);
        let value = if variable.captured.get() {
            let cell = self.cell_of(variable);
            self.code.emit(Op::Load(Region::CELL), &[cell], repr, span)
        } else {
            self.read_home(home, repr, span)
        };
        let is_object = repr == Repr::Word && variable.slot.peek().as_element() == Element::Reference;
        // Until a generator is resumed in the right state, its variable may hold no object yet. That goes for a
        // closure's view of it too, since the closure may be inlined there.
        let depends_on_state =
            if variable.captured.get() { variable.in_generator.get() } else { matches!(home, Home::Frame(..)) };
        if is_object && depends_on_state { self.code.emit(Op::Assigned, &[value], Repr::Word, span) } else { value }
    }

    pub fn write_variable(&mut self, variable: &Rc<Variable>, value: Value, span: Span) {
        if variable.captured.get() {
            let cell = self.cell_of(variable);
            return self.code.perform(Op::Store(Region::CELL), &[cell, value], span);
        }
        let home = self.home(variable);
        self.write_home(home, value, span);
    }

    fn temporary(&mut self, number: u32, repr: Repr) -> Home {
        Home::Register(*self.temporaries.entry(number).or_insert_with(|| self.code.value(repr)))
    }

    pub fn get(&mut self, place: &'p Place, expr: &Expr) -> Value {
        let (repr, span) = (expr.ty.repr(), expr.span);
        match place {
            Place::Variable(variable) => self.read_variable(variable, repr, span),
            Place::Ready(variable) => self.read_home(ready_flag(variable), repr, span),
            Place::Temporary(number) => {
                let home = self.temporary(*number, repr);
                self.read_home(home, repr, span)
            }
            Place::Element { list, index, wraps } => {
                let (operands, element) = ([self.expr(list), self.expr(index)], element_of(&list.ty));
                let address = self.locate(operands, *wraps, list.span, index.span);
                let value = self.code.emit(Op::Load(Region::Element(element)), &address, repr, span);
                if element == Element::Byte && expr.ty.nullable { self.widen_null(value, span) } else { value }
            }
            Place::Field { object, field } => {
                let object = self.expr(object);
                self.read_field(object, field, repr, span)
            }
        }
    }

    pub fn set(&mut self, place: &'p Place, value: &'p Expr, span: Span) -> Value {
        let operands = match place {
            Place::Element { list, index, .. } => vec![self.expr(list), self.expr(index)],
            Place::Field { object, .. } => vec![self.expr(object)],
            _ => Vec::new(),
        };
        let (repr, value) = (value.ty.repr(), self.expr(value));
        match place {
            Place::Variable(variable) => self.write_variable(variable, value, span),
            Place::Ready(variable) => self.write_home(ready_flag(variable), value, span),
            Place::Temporary(number) => {
                let home = self.temporary(*number, repr);
                self.write_home(home, value, span);
            }
            // The index is checked last, since making the value may have changed the list.
            Place::Element { list, index, wraps } => {
                let [data, index] = self.locate([operands[0], operands[1]], *wraps, list.span, index.span);
                self.code.perform(Op::Store(Region::Element(element_of(&list.ty))), &[data, index, value], span);
            }
            Place::Field { field, .. } => self.write_field(operands[0], field, value, span),
        }
        value
    }

    /// A list's data, and the index once it has been checked.
    fn locate(&mut self, [list, index]: [Value; 2], wraps: bool, list_span: Span, index_span: Span) -> [Value; 2] {
        let source = &self.body.owner.source;
        let is_written_out = [list_span.file, index_span.file] == [source.id; 2] && list_span.end <= index_span.start;
        let mut span = if is_written_out { list_span.to(index_span) } else { list_span };
        span.end += u32::from(is_written_out && source.text.as_bytes().get(span.end as usize) == Some(&b']'));

        let length = self.code.emit(Op::Load(Region::ListLength), &[list], Repr::Word, span);
        let checked = self.code.value(Repr::Word);
        self.code.push(Some(checked), Op::Index { wraps }, &[index, length], span, Some(list_span));
        [self.code.emit(Op::Load(Region::ListData), &[list], Repr::Word, span), checked]
    }

    fn widen_null(&mut self, byte: Value, span: Span) -> Value {
        let (short, null) = (self.code.word(NULL_BYTE.into()), self.code.word(NULL));
        let is_null = self.code.emit(Op::Compare(Cond::Equal), &[byte, short], Repr::Word, span);
        self.code.emit(Op::Select, &[is_null, null, byte], Repr::Word, span)
    }

    pub fn new_list(&mut self, elements: &'p [Expr], expr: &Expr) -> Value {
        let (element, span) = (element_of(&expr.ty), expr.span);
        if elements.is_empty() || elements.len() <= LONGEST_IN_LINE && element != Element::Byte {
            let words: Vec<Value> = elements.iter().map(|value| self.expr(value)).collect();
            let length = self.code.word(words.len() as i64);
            let data = if words.is_empty() { length } else { self.code.emit(Op::New, &words, Repr::Word, span) };
            let mut header = [length; 3];
            header[LIST_DATA as usize] = data;
            return self.code.emit(Op::New, &header, Repr::Word, span);
        }
        let operands = [elements.len() as i64, 0, element as i64].map(|word| self.code.word(word));
        let list = self.code.emit(Op::Runtime(Routine::NewList), &operands, Repr::Word, span);
        let data = self.code.emit(Op::Load(Region::ListData), &[list], Repr::Word, span);
        for (index, value) in (0..).zip(elements) {
            let operands = [data, self.code.word(index), self.expr(value)];
            self.code.perform(Op::Store(Region::Element(element)), &operands, span);
        }
        list
    }

    pub fn append(&mut self, list: &'p Expr, value: &'p Expr, span: Span) -> Value {
        let (element, list, value) = (element_of(&list.ty), self.expr(list), self.expr(value));
        let [length, capacity] = [Region::ListLength, Region::ListCapacity]
            .map(|region| self.code.emit(Op::Load(region), &[list], Repr::Word, span));
        let has_room = self.code.emit(Op::Compare(Cond::Less), &[length, capacity], Repr::Word, span);
        let (grow, store) = (self.code.cold_block(), self.code.block());
        self.code.exit(Exit::Branch(has_room, [Edge::to(store), Edge::to(grow)]), grow);
        let kind = self.code.word(element as i64);
        self.code.perform(Op::Runtime(Routine::Grow), &[list, kind], span);
        self.code.jump(store, store);

        let data = self.code.emit(Op::Load(Region::ListData), &[list], Repr::Word, span);
        self.code.perform(Op::Store(Region::Element(element)), &[data, length, value], span);
        let one = self.code.word(1);
        let longer = self.code.emit(Op::Int(IntOp::Add), &[length, one], Repr::Word, span);
        self.code.perform(Op::Store(Region::ListLength), &[list, longer], span);
        one
    }

    pub fn shorten(&mut self, list: &'p Expr, span: Span) -> Value {
        let (element, list) = (element_of(&list.ty), self.expr(list));
        let (length, step) =
            (self.code.emit(Op::Load(Region::ListLength), &[list], Repr::Word, span), self.code.word(-1));
        let last = self.code.emit(Op::Int(IntOp::Add), &[length, step], Repr::Word, span);
        let nothing = self.code.word(0);
        // What is left behind must not keep an object alive.
        if element == Element::Reference {
            let data = self.code.emit(Op::Load(Region::ListData), &[list], Repr::Word, span);
            self.code.perform(Op::Store(Region::Element(element)), &[data, last, nothing], span);
        }
        self.code.perform(Op::Store(Region::ListLength), &[list, last], span);
        nothing
    }
}

fn ready_flag(variable: &Variable) -> Home {
    Home::Global(variable.global.as_ref().expect("only a global can be used before it is ready").word + 1)
}
