//! Where variables are kept: registers, globals, a generator's words, and the cells of captured ones.

use std::rc::Rc;

use super::{Lowering, parameters_of};
use crate::ir::layout::{Element, TAG};
use crate::ir::{BlockId, Failure, Op, Region, Repr, Value};
use crate::typed::{INT, Type, Variable};

/// What holds a variable, or its cell if it is captured.
#[derive(Clone, Copy)]
pub enum Storage {
    Register(Value),
    Global(u32),
    /// A word of the generator in the value.
    Frame(Value, Region),
}

/// State that a statement keeps while its body runs, which may yield.
#[derive(Clone, Copy)]
pub struct Hidden {
    storage: Storage,
    is_object: bool,
}

fn declared_flag(variable: &Variable) -> Storage {
    Storage::Global(variable.global.as_ref().expect("only a global can be used before it is declared").word + 1)
}

impl<'p> Lowering<'p> {
    /// What each captured variable and each local starts as: a cell, an argument, or nothing.
    pub fn starting_values(&mut self) -> Vec<(&'p Rc<Variable>, Option<Value>)> {
        let body = self.body;
        let received: Vec<Value> = parameters_of(body).map(|repr| self.code.parameter(BlockId::ENTRY, repr)).collect();
        let (closure, arguments) = received.split_at(received.len() - body.parameters.len());
        let mut values = Vec::with_capacity(body.captures.len() + body.locals.len());
        for (word, variable) in (TAG + 1..).zip(&body.captures) {
            values.push((variable, Some(self.load(Region::Fixed(word), closure, Repr::Word))));
        }
        for (position, variable) in body.locals.iter().enumerate() {
            let mut value = arguments.get(position).copied();
            if variable.captured.get() {
                let content = value.unwrap_or_else(|| self.code.word(0));
                value = Some(self.allocate(&[content]));
            }
            values.push((variable, value));
        }
        values
    }

    pub fn receive_parameters(&mut self) {
        for (variable, value) in self.starting_values() {
            self.variables.extend(value.map(|value| (Rc::as_ptr(variable), Storage::Register(value))));
        }
    }

    fn storage(&mut self, variable: &Rc<Variable>) -> Storage {
        if let Some(global) = &variable.global {
            return Storage::Global(global.word);
        }
        let register = || Storage::Register(self.code.value(variable.type_var.peek().repr()));
        *self.variables.entry(Rc::as_ptr(variable)).or_insert_with(register)
    }

    fn read(&mut self, storage: Storage, repr: Repr) -> Value {
        match storage {
            Storage::Register(register) => {
                let value = self.code.snapshot(register);
                self.code.cast(value, repr)
            }
            Storage::Global(word) => self.load(Region::Global(word), &[], repr),
            Storage::Frame(frame, region) => self.load(region, &[frame], repr),
        }
    }

    fn write(&mut self, storage: Storage, value: Value) {
        match storage {
            Storage::Register(register) => self.code.assign(register, value),
            Storage::Global(word) => self.store(Region::Global(word), &[value]),
            Storage::Frame(frame, region) => self.store(region, &[frame, value]),
        }
    }

    pub fn cell_of(&mut self, variable: &Rc<Variable>) -> Value {
        let storage = self.storage(variable);
        self.read_hidden(Hidden { storage, is_object: true })
    }

    pub fn read_variable(&mut self, variable: &Rc<Variable>, repr: Repr) -> Value {
        let storage = self.storage(variable);
        let (value, depends_on_state) = if variable.captured.get() {
            let cell = self.cell_of(variable);
            (self.load(Region::CELL, &[cell], repr), variable.in_generator.get())
        } else {
            (self.read(storage, repr), matches!(storage, Storage::Frame(..)))
        };
        // Until a generator is resumed in the right state, its variable may hold no object yet. That goes for a
        // closure's view of it too, since the closure may be inlined there.
        let is_object = || repr == Repr::Word && variable.type_var.peek().as_element() == Element::Reference;
        if depends_on_state && is_object() { self.op(Op::Assigned, &[value]) } else { value }
    }

    pub fn write_variable(&mut self, variable: &Rc<Variable>, value: Value) {
        if variable.captured.get() {
            let cell = self.cell_of(variable);
            return self.store(Region::CELL, &[cell, value]);
        }
        let storage = self.storage(variable);
        self.write(storage, value);
    }

    /// Whether a global's declaration has run.
    pub fn is_declared(&mut self, variable: &Variable) -> Value {
        self.read(declared_flag(variable), Repr::Word)
    }

    pub fn require_declared(&mut self, variable: &Variable) {
        let is_declared = self.is_declared(variable);
        self.require(is_declared, Failure::NotReady, &[]);
    }

    pub fn set_declared(&mut self, variable: &Variable, is_declared: bool) {
        let flag = self.word(is_declared.into());
        self.write(declared_flag(variable), flag);
    }

    /// A word for a value of a type. In a generator, `hidden_words` must have counted it.
    pub fn hidden(&mut self, ty: &Type) -> Hidden {
        let storage = self.next_frame_word().unwrap_or_else(|| Storage::Register(self.code.value(Repr::Word)));
        Hidden { storage, is_object: ty.as_element() == Element::Reference }
    }

    pub fn hide(&mut self, value: Value, ty: &Type) -> Hidden {
        let hidden = self.hidden(ty);
        self.write_hidden(hidden, value);
        hidden
    }

    pub fn counter(&mut self, first: Value) -> Hidden {
        self.hide(first, &INT.into())
    }

    pub fn read_hidden(&mut self, Hidden { storage, is_object }: Hidden) -> Value {
        let value = self.read(storage, Repr::Word);
        if is_object && matches!(storage, Storage::Frame(..)) { self.op(Op::Assigned, &[value]) } else { value }
    }

    pub fn write_hidden(&mut self, hidden: Hidden, value: Value) {
        self.write(hidden.storage, value);
    }

    pub fn count(&mut self, counter: Hidden, step: i64) {
        let now = self.read_hidden(counter);
        let next = self.plus(now, step);
        self.write_hidden(counter, next);
    }
}
