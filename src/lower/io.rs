//! Reading and writing.

use super::Lowering;
use crate::ir::layout::{NULL, item};
use crate::ir::{Op, Routine, Value, Zero};
use crate::typed::{CHAR, Expr, InputRead, Spacing, TEXT, Type, Writing};

impl<'p> Lowering<'p> {
    pub fn input(&mut self, reading: &'p InputRead, ty: &Type) -> Value {
        if let Some(prompt) = &reading.prompt {
            self.write_item(prompt, item::FIRST | item::LAST);
        }
        let descriptor = self.descriptor(&ty.clone().never_null());
        match reading.to_come {
            Some(count) => {
                let count = self.word(count as i64);
                self.routine(Routine::ReadListed, &[descriptor, count])
            }
            None => self.routine(Routine::Read, &[descriptor]),
        }
    }

    pub fn output(&mut self, writing: &'p Writing) -> Value {
        self.share_all(&writing.operands);
        let spaced = if writing.spacing == Spacing::WhereNeeded { item::SPACED } else { 0 };
        let last = item::LAST | if writing.ends_line { item::ENDS_LINE } else { 0 };
        if writing.items.is_empty() {
            self.write_literal("", spaced | item::FIRST | last);
        }
        for (position, value) in writing.items.iter().enumerate() {
            if position > 0 && writing.spacing == Spacing::Always {
                self.write_literal(" ", 0);
            }
            let first = if position == 0 { item::FIRST } else { 0 };
            self.write_item(value, spaced | first | if position + 1 == writing.items.len() { last } else { 0 });
        }
        self.word(NULL)
    }

    fn write_literal(&mut self, text: &str, flags: i64) {
        let operands = [self.text(text), self.word(flags)];
        self.routine(Routine::WriteText, &operands);
    }

    fn write_item(&mut self, written: &'p Expr, flags: i64) {
        let (value, ty) = (self.expr(written), &written.ty);
        self.at(written.span, |this| {
            let (routine, mut operands) = match ty.kind {
                _ if ty.is_integer() && !ty.nullable => (Routine::WriteInt, vec![value]),
                TEXT if !ty.nullable => (Routine::WriteText, vec![value]),
                CHAR if !ty.nullable => (Routine::WriteText, vec![this.op(Op::TextFromChar(Zero::Empty), &[value])]),
                _ => (Routine::WriteValue, vec![value, this.descriptor(ty)]),
            };
            operands.push(this.word(flags));
            this.routine(routine, &operands);
        });
    }
}
