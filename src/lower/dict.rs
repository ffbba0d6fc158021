//! Dicts. Finding a key is a load, so that `d[k] = d[k] + 1` comes to look for it once.

use super::Lowering;
use super::compare::TypedValue;
use crate::ir::layout::Keys;
use crate::ir::{Cond, Edge, Exit, Op, Region, Repr, Routine, Value};
use crate::typed::{BOOL, CHAR, Expr, FLOAT, INT, Kind, TEXT, Type};

fn key_type(dict: &Type) -> Type {
    dict.parts().swap_remove(0)
}

impl<'p> Lowering<'p> {
    pub fn new_dict(&mut self, entries: &'p [[Expr; 2]], ty: &Type) -> Value {
        let dict = self.routine(Routine::NewDict, &[]);
        for entry in entries {
            let [key, value] = entry.each_ref().map(|part| self.expr(part));
            self.store_entry((dict, ty), key, value);
        }
        dict
    }

    pub fn store_entry(&mut self, (dict, ty): TypedValue, key: Value, value: Value) {
        self.store_under(dict, (key, &key_type(ty)), value);
    }

    /// The key's type is that of all the dict's keys.
    pub fn store_under(&mut self, dict: Value, key: TypedValue, value: Value) {
        let position = self.position(Routine::DictStore, dict, key);
        let entries = self.load_word(Region::DictEntries, dict);
        self.store(Region::DictWord, &[entries, position, value]);
    }

    pub fn remove_key(&mut self, dict: TypedValue, key: TypedValue) {
        let position = self.find_key(Routine::DictLocate, dict, key);
        self.routine(Routine::DictRemove, &[dict.0, position]);
    }

    /// The word at a position that has been found to be among the entries.
    pub fn entry_word(&mut self, dict: Value, position: Value, repr: Repr) -> Value {
        let (entries, position) = (self.load_word(Region::DictEntries, dict), self.op(Op::Pin, &[position]));
        self.load(Region::DictWord, &[entries, position], repr)
    }

    /// Where a key's value lies. For a missing key, `DictFind` gives -1 and `DictLocate` faults.
    pub fn find_key(&mut self, routine: Routine, (dict, ty): TypedValue, key: TypedValue) -> Value {
        let keys = key_type(ty);
        let nearest = match (&key.1.kind, &keys.kind) {
            (&INT, &FLOAT) => self.op(Op::IntToFloat, &[key.0]),
            (&FLOAT, &INT) => self.op(Op::FloatToInt, &[key.0]),
            _ => return self.position(routine, dict, (key.0, &keys)),
        };
        // A number of the other kind is a key only if it converts exactly.
        let own = keys.clone().never_null();
        let found = |this: &mut Self| {
            let nearest = this.stored_as((nearest, &own), &keys);
            this.position(routine, dict, (nearest, &keys))
        };
        let missing = |this: &mut Self| match routine {
            // An empty dict words the fault.
            Routine::DictLocate => {
                let empty = this.routine(Routine::NewDict, &[]);
                this.position(routine, empty, key)
            }
            _ => this.word(-1),
        };
        let is_exact = self.equal([key, (nearest, &own)]);
        self.choose(is_exact, Repr::Word, [&found, &missing])
    }

    /// `routine` serves a key that is missing.
    pub fn position(&mut self, routine: Routine, dict: Value, (key, ty): TypedValue) -> Value {
        let keys = match ty.kind {
            INT | BOOL | CHAR | Kind::Object(_) | Kind::Member(_) => Keys::Words,
            TEXT => Keys::Texts,
            _ => Keys::Other,
        };
        let search = [dict, self.code.cast(key, Repr::Word), self.descriptor(ty)];
        let position = self.load(Region::DictPosition(keys), &search, Repr::Word);
        if routine == Routine::DictFind {
            return position;
        }
        let is_found = self.compare_word(Cond::GreaterEqual, position, 0);
        let (missing, end) = (self.code.cold_block(), self.code.block());
        let onward = |position| Edge { to: end, args: [position][..].into() };
        self.code.exit(Exit::Branch(is_found, [onward(position), Edge::to(missing)]), missing);
        let added = self.routine(routine, &search);
        self.code.exit(if routine == Routine::DictLocate { Exit::Unreachable } else { Exit::Jump(onward(added)) }, end);
        self.code.parameter(end, Repr::Word)
    }

    /// `get`, or `pop` if it `removes`. Without a default, a missing key is a fault.
    pub fn take_value(
        &mut self,
        dict: (Value, &Expr),
        key: TypedValue,
        default: Option<Value>,
        removes: bool,
        ty: &Type,
    ) -> Value {
        let routine = if default.is_some() { Routine::DictFind } else { Routine::DictLocate };
        let (position, held) = (self.find_key(routine, (dict.0, &dict.1.ty), key), &dict.1.ty.parts()[1]);
        let found = |this: &mut Self| {
            let value = this.entry_word(dict.0, position, held.repr());
            if removes {
                this.routine(Routine::DictRemove, &[dict.0, position]);
            }
            this.at(dict.1.span, |this| this.stored_as((value, held), ty))
        };
        let Some(default) = default else { return found(self) };
        let is_found = self.compare_word(Cond::GreaterEqual, position, 0);
        self.choose(is_found, ty.repr(), [&found, &|_| default])
    }
}
