//! Dicts. Finding a key is a load, so that `d[k] = d[k] + 1` comes to look for it once.

use super::Lowering;
use crate::ir::layout::Keys;
use crate::ir::{Cond, Edge, Exit, Op, Region, Repr, Routine, Value};
use crate::source::Span;
use crate::typed::{BOOL, CHAR, Expr, INT, Kind, TEXT, Type};

fn keys_of(dict: &Type) -> Keys {
    match dict.slots().first().map(|keys| keys.peek().kind) {
        Some(INT | BOOL | CHAR | Kind::Object(_) | Kind::Member(_)) => Keys::Words,
        Some(TEXT) => Keys::Texts,
        _ => Keys::Other,
    }
}

impl<'p> Lowering<'p> {
    /// `operands` are the dict, the key and the keys' descriptor. `routine` serves a key that is missing.
    pub fn find_key(&mut self, routine: Routine, operands: &'p [Expr], span: Span) -> Value {
        let search = [0, 1, 2].map(|position| self.expr_as(&operands[position], Repr::Word));
        self.position(routine, keys_of(&operands[0].ty), search, span)
    }

    /// `operands` are the dict, the key, the value and the keys' descriptor.
    pub fn store_under_key(&mut self, operands: &'p [Expr], span: Span) -> Value {
        let [dict, key] = [0, 1].map(|position| self.expr_as(&operands[position], Repr::Word));
        let (value, descriptor) = (self.expr(&operands[2]), self.expr(&operands[3]));
        self.store_entry(keys_of(&operands[0].ty), [dict, key, descriptor], value, span)
    }

    pub fn store_entry(&mut self, keys: Keys, search: [Value; 3], value: Value, span: Span) -> Value {
        let position = self.position(Routine::DictStore, keys, search, span);
        let entries = self.code.emit(Op::Load(Region::DictEntries), &[search[0]], Repr::Word, span);
        self.code.perform(Op::Store(Region::DictWord), &[entries, position, value], span);
        position
    }

    fn position(&mut self, routine: Routine, keys: Keys, search: [Value; 3], span: Span) -> Value {
        let position = self.code.emit(Op::Load(Region::DictPosition(keys)), &search, Repr::Word, span);
        if routine == Routine::DictFind {
            return position;
        }
        let zero = self.code.word(0);
        let is_found = self.code.emit(Op::Compare(Cond::GreaterEqual), &[position, zero], Repr::Word, span);
        let (missing, end) = (self.code.cold_block(), self.code.block());
        let onward = |position| Edge { to: end, args: [position][..].into() };
        self.code.exit(Exit::Branch(is_found, [onward(position), Edge::to(missing)]), missing);
        let added = self.code.emit(Op::Runtime(routine), &search, Repr::Word, span);
        self.code.exit(if routine == Routine::DictLocate { Exit::Unreachable } else { Exit::Jump(onward(added)) }, end);
        self.code.parameter(end, Repr::Word)
    }
}
