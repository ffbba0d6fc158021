//! What keeps an operation below the fact that makes it safe.
//!
//! A load, a look inside a text and an unchecked division crash on a bad operand. Each therefore depends
//! on a value that exists only where its operand is known to be good, in one of two ways:
//!
//! - The operand is the result of the check, or of a [`Op::Pin`] that stands where the fact is known.
//! - The check has been optimised away, and the operation's [`Inst::guard`] names an [`Op::Anchor`] that
//!   stands where its proof holds.
//!
//! Checks, anchors and unguarded pins never move. So a pass may move a load as far as its [`Inst::uses`]
//! allow, and needs no other rule. `verify` tests that no such dependence is missing.

use super::{Inst, Op, Region, RoutineKind, Value};

/// What the proof at an anchor rests on.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Proof {
    /// The tests on the way to it, so it holds for any round of a loop that passes the same tests.
    Tests,
    /// All that has run before, so it holds for a round of a loop only once the earlier ones are over.
    History,
}

/// What an operation takes on trust.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Premise {
    /// It is a text, or the address of an object of the expected kind.
    Object(Value),
    ObjectOrNull(Value),
    /// It is in range.
    Index(Value),
    /// It is neither 0 nor -1.
    Divisor(Value),
}

impl Inst {
    pub fn premises(&self) -> impl Iterator<Item = Premise> + '_ {
        let object = |(at, &operand): (usize, &Value)| match self.op {
            Op::Load(Region::Element(_) | Region::DictWord) => None,
            Op::Load(_) | Op::TextLength | Op::TextBytes | Op::TextAt if at == 0 => Some(Premise::Object(operand)),
            Op::TextEqual => Some(Premise::ObjectOrNull(operand)),
            // The other routines never move.
            Op::Runtime(routine) if routine.is_pure() => match routine.params()[at] {
                RoutineKind::NullableText => Some(Premise::ObjectOrNull(operand)),
                kind => kind.may_be_address().then_some(Premise::Object(operand)),
            },
            _ => None,
        };
        let index = self.indexed_at().filter(|_| self.result.is_some()).map(|at| Premise::Index(self.args[at]));
        let divisor = matches!(self.op, Op::Divide(_)).then(|| Premise::Divisor(self.args[1]));
        self.args.iter().enumerate().filter_map(object).chain(index).chain(divisor)
    }

    /// Which operand is an index, if it reads or writes an element or a character.
    pub fn indexed_at(&self) -> Option<usize> {
        match self.op {
            Op::Load(Region::Element(_) | Region::DictWord) => Some(1),
            Op::Store(Region::Element(_) | Region::DictWord) => Some(1),
            Op::LoadPair | Op::StorePair => Some(1),
            Op::TextAt => Some(2),
            _ => None,
        }
    }
}

impl Op {
    /// Whether it may give the zero that stands in a variable until its first assignment.
    pub fn may_give_placeholder(&self) -> bool {
        matches!(self, Op::Word(0) | Op::Load(Region::Frame { .. }))
    }
}
