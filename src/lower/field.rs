//! The fields of objects. A field that an object lacks reads as `UNSET`.

use std::rc::Rc;

use super::{Lowering, describe};
use crate::ir::layout::{Keys, UNSET};
use crate::ir::{Edge, Exit, Op, Region, Repr, Routine, Value};
use crate::source::Span;
use crate::typed::{Field, FieldHome, INT};

impl Lowering<'_> {
    pub fn read_field(&mut self, object: Value, field: &Field, repr: Repr, span: Span) -> Value {
        match field.home() {
            FieldHome::Word(word) => self.code.emit(Op::Load(Region::Field(word)), &[object], repr, span),
            FieldHome::Late { word, key } => {
                let dict = self.code.emit(Op::Load(Region::Field(word)), &[object], Repr::Word, span);
                self.late_value(dict, key, span)
            }
        }
    }

    pub fn write_field(&mut self, object: Value, field: &Field, value: Value, span: Span) {
        match field.home() {
            FieldHome::Word(word) => self.code.perform(Op::Store(Region::Field(word)), &[object, value], span),
            FieldHome::Late { word, key } => {
                let dict = self.late_fields(object, Region::Field(word), span);
                let search = self.late_search(dict, key, span);
                self.store_entry(Keys::Words, search, value, span);
            }
        }
    }

    fn late_value(&mut self, dict: Value, key: i64, span: Span) -> Value {
        let [look, found, missing, end] = [(); 4].map(|()| self.code.block());
        self.branch_on_equal(dict, UNSET, missing, look, look);
        let search = self.late_search(dict, key, span);
        let position = self.code.emit(Op::Load(Region::DictPosition(Keys::Words)), &search, Repr::Word, span);
        self.branch_on_equal(position, -1, missing, found, found);

        let position = self.code.emit(Op::Pin, &[position], Repr::Word, span);
        let entries = self.code.emit(Op::Load(Region::DictEntries), &[search[0]], Repr::Word, span);
        let value = self.code.emit(Op::Load(Region::DictWord), &[entries, position], Repr::Word, span);
        self.code.exit(Exit::Jump(Edge { to: end, args: [value][..].into() }), missing);
        let unset = self.code.word(UNSET);
        self.code.exit(Exit::Jump(Edge { to: end, args: [unset][..].into() }), end);
        self.code.parameter(end, Repr::Word)
    }

    /// An object's dict of late fields, which is made if it has none yet.
    fn late_fields(&mut self, object: Value, spare: Region, span: Span) -> Value {
        let (make, end) = (self.code.cold_block(), self.code.block());
        let held = self.code.emit(Op::Load(spare), &[object], Repr::Word, span);
        self.branch_on_equal(held, UNSET, make, end, make);
        let dict = self.code.emit(Op::Runtime(Routine::NewDict), &[], Repr::Word, span);
        self.code.perform(Op::Store(spare), &[object, dict], span);
        self.code.jump(end, end);
        self.code.emit(Op::Load(spare), &[object], Repr::Word, span)
    }

    /// The operands that find a key in a word that is, from here on, known to be a dict.
    fn late_search(&mut self, dict: Value, key: i64, span: Span) -> [Value; 3] {
        let keys = Rc::new(describe(&INT.into(), self.body.owner.notation));
        let dict = self.code.emit(Op::Pin, &[dict], Repr::Word, span);
        [dict, self.code.word(key), self.code.emit(Op::Describe(keys), &[], Repr::Word, span)]
    }
}
