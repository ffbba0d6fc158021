//! Writing into the buffer of a text that nothing else has seen. The pass `append_in_place` says when that is sound.

use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::{self as clif, InstBuilder};

use super::{TRUSTED, Translator, UNALIGNED, WORD};
use crate::ir::Inst;
use crate::ir::layout::{BUFFER_CAPACITY, BUFFER_USED, EMPTY_TEXT, TEXT_DATA, TEXT_LENGTH, TEXT_WIDE};

impl Translator<'_, '_> {
    pub(super) fn text_cursor(&mut self, inst: &Inst) -> clif::Value {
        let ([text, left, right], none) = (self.values(inst), self.word(0));
        let [length, data, is_wide] = [TEXT_LENGTH, TEXT_DATA, TEXT_WIDE].map(|word| self.word_of(text, word));
        let [is_left, is_right] = [left, right].map(|operand| self.builder.ins().icmp(IntCC::Equal, text, operand));
        // Joining on nothing may make a new text, but `left` could then grow into the same room.
        let adds_nothing = self.builder.ins().icmp_imm_s(IntCC::Equal, right, EMPTY_TEXT);
        let is_operand = self.builder.ins().bor(is_left, is_right);
        let is_shared = self.builder.ins().bor(is_operand, adds_nothing);
        let is_shared = self.builder.ins().uextend(WORD, is_shared);
        let (obstacle, cursor) = (self.builder.ins().bor(is_shared, is_wide), self.builder.ins().iadd(data, length));
        self.builder.ins().select(obstacle, none, cursor)
    }

    pub(super) fn text_room_end(&mut self, inst: &Inst) -> clif::Value {
        let [text, cursor] = self.values(inst);
        let data = self.word_of(text, TEXT_DATA);
        let capacity = self.builder.ins().load(WORD, TRUSTED, data, 8 * BUFFER_CAPACITY);
        let end = self.builder.ins().iadd(data, capacity);
        let past_last_word = self.builder.ins().iadd_imm_s(end, -7);
        self.builder.ins().select(cursor, past_last_word, cursor)
    }

    pub(super) fn text_put(&mut self, inst: &Inst) {
        let [cursor, characters] = self.values(inst);
        self.builder.ins().store(UNALIGNED, characters, cursor, 0);
    }

    pub(super) fn text_seal(&mut self, inst: &Inst) -> clif::Value {
        let [text, cursor] = self.values(inst);
        let catch_up = |this: &mut Self| {
            let data = this.word_of(text, TEXT_DATA);
            let length = this.builder.ins().isub(cursor, data);
            this.builder.ins().store(TRUSTED, length, text, 8 * TEXT_LENGTH as i32);
            this.builder.ins().store(TRUSTED, length, data, 8 * BUFFER_USED);
            text
        };
        self.either(cursor, false, catch_up, |_| text)
    }
}
