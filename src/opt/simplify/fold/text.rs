//! The rules for texts.

use super::{Folded, Folder};
use crate::ir::layout::{self, EMPTY_TEXT};
use crate::ir::{Cond, Inst, Op, Value, Zero};

impl Folder<'_> {
    fn short_text(&self, value: Value) -> Option<i64> {
        self.word(value).filter(|word| word & 1 == 1)
    }

    /// The code of the character that a text is known to consist of, and what it means if it may be 0.
    fn character(&mut self, text: Value) -> Option<(Value, Option<Zero>)> {
        if let (&Op::TextFromChar(zero), &[code]) = self.definition(text)? {
            return Some((code, Some(zero)));
        }
        let word = self.short_text(text)?;
        let code = (word >> 8) as u8;
        (code != 0 && word == layout::pack_text([code])).then(|| (self.make_word(code.into()), None))
    }

    pub(super) fn on_texts(&mut self, inst: &mut Inst) -> Option<Folded> {
        match (&inst.op, &inst.args[..]) {
            (Op::TextLength, &[text]) => match self.definition(text)? {
                (Op::Text(long), _) => self.gives(long.chars().count() as i64),
                (Op::TextFromChar(Zero::Nul), _) => self.gives(1),
                (Op::TextFromChar(Zero::Empty), &[code]) => {
                    let empty = self.make_word(0);
                    self.becomes(inst, Op::Compare(Cond::NotEqual), &[code, empty])
                }
                _ => self.gives((self.short_text(text)? & 0xFF) >> 1),
            },
            (Op::TextBytes, &[text]) if self.short_text(text).is_some() => self.gives(0),
            (Op::TextJoin, &[empty, other] | &[other, empty]) if self.word(empty) == Some(EMPTY_TEXT) => {
                Some(Folded::Value(other))
            }
            (Op::TextJoin, &[text, last]) => {
                let (code, zero) = self.character(last)?;
                self.becomes(inst, Op::TextPush(zero.unwrap_or(Zero::Nul)), &[text, code])
            }
            (Op::TextEqual, &[left, right]) => match (self.character(left), self.character(right)) {
                (Some((left, one)), Some((right, other))) if one.zip(other).is_none_or(|(one, other)| one == other) => {
                    self.becomes(inst, Op::Compare(Cond::Equal), &[left, right])
                }
                _ => {
                    self.short_text(left).or(self.short_text(right))?;
                    self.becomes(inst, Op::Compare(Cond::Equal), &[left, right])
                }
            },
            _ => None,
        }
    }
}
