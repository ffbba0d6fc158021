//! The operations on texts that are too small to be worth a call. `ir::layout` has the two forms.

use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::{self as clif, InstBuilder, types};

use super::{TRUSTED, Translator, UNALIGNED, WORD};
use crate::ir::layout::{BUFFER_CAPACITY, BUFFER_USED, SHORT_TEXT, TEXT_DATA, TEXT_LENGTH, TEXT_WIDE, TEXT_WORDS};
use crate::ir::{Inst, Routine, Zero, layout};
use crate::jit::target::Tier;

impl Translator<'_, '_> {
    pub(super) fn is_short(&mut self, text: clif::Value) -> clif::Value {
        self.ins().band_imm_u(text, 1)
    }

    fn short_length(&mut self, text: clif::Value) -> clif::Value {
        let shifted = self.ins().ushr_imm_u(text, 1);
        self.ins().band_imm_u(shifted, SHORT_TEXT as i64)
    }

    /// Code 0 is left to the runtime, since it can be the empty character.
    fn is_latin1(&mut self, code: clif::Value) -> clif::Value {
        let before = self.ins().iadd_imm_s(code, -1);
        self.ins().icmp_imm_u(IntCC::UnsignedLessThan, before, 0xFF)
    }

    pub(super) fn text_length(&mut self, inst: &Inst) -> clif::Value {
        let [text] = self.values(inst);
        let is_short = self.is_short(text);
        self.either(is_short, false, |this| this.short_length(text), |this| this.word_of(text, TEXT_LENGTH))
    }

    pub(super) fn text_bytes(&mut self, inst: &Inst) -> clif::Value {
        let [text] = self.values(inst);
        let (is_short, none) = (self.is_short(text), self.word(0));
        let on_the_heap = |this: &mut Self| {
            let [is_wide, data] = [TEXT_WIDE, TEXT_DATA].map(|word| this.word_of(text, word));
            this.ins().select(is_wide, none, data)
        };
        self.either(is_short, false, |_| none, on_the_heap)
    }

    pub(super) fn text_at(&mut self, inst: &Inst) -> clif::Value {
        let [text, bytes, index] = self.values(inst);
        let short = |this: &mut Self| {
            // In 32 bits, so that Cranelift doesn't share it with the hot code that indexes a list.
            let index = this.ins().ireduce(types::I32, index);
            let byte = this.ins().iadd_imm_u(index, 1);
            let bits = this.ins().ishl_imm_u(byte, 3);
            let shifted = this.ins().ushr(text, bits);
            this.ins().band_imm_u(shifted, 0xFF)
        };
        if self.constant(inst.args[0]).is_some_and(|word| word & 1 == 1) {
            return short(self);
        }
        let narrow = |this: &mut Self| {
            let address = this.ins().iadd(bytes, index);
            this.ins().uload8(WORD, TRUSTED, address, 0)
        };
        let wide = |this: &mut Self| {
            let (data, offset) = (this.word_of(text, TEXT_DATA), this.ins().ishl_imm_u(index, 2));
            let address = this.ins().iadd(data, offset);
            this.ins().uload32(TRUSTED, address, 0)
        };
        self.either(bytes, true, narrow, |this| {
            let is_short = this.is_short(text);
            this.either(is_short, true, short, wide)
        })
    }

    pub(super) fn text_from_char(&mut self, zero: Zero, inst: &Inst) -> clif::Value {
        let routine = if zero == Zero::Nul { Routine::TextFromCode } else { Routine::TextFromChar };
        let [code] = self.values(inst);
        let is_latin1 = self.is_latin1(code);
        let short = |this: &mut Self| {
            let shifted = this.ins().ishl_imm_u(code, 8);
            this.ins().bor_imm_u(shifted, layout::pack_text([0]))
        };
        self.either(is_latin1, true, short, |this| this.routine(routine, inst))
    }

    pub(super) fn text_join(&mut self, inst: &Inst) -> clif::Value {
        if self.tier == Tier::Quick || self.is_cold {
            return self.routine(Routine::TextJoin, inst);
        }
        let [left, right] = self.values(inst);
        // A short text's low four bits hold its mark and length. Those of an address are even.
        let [left_low, right_low] = [left, right].map(|text| self.ins().band_imm_u(text, 0xF));
        let sum = self.ins().iadd(left_low, right_low);
        let fits = self.ins().icmp_imm_u(IntCC::UnsignedLessThanOrEqual, sum, 2 * SHORT_TEXT as i64 + 2);
        let both = self.ins().band(left, right);
        let fits = self.ins().uextend(WORD, fits);
        let stays_short = self.ins().band(both, fits);
        let in_the_word = |this: &mut Self| {
            let characters = this.ins().bxor(right, right_low);
            let [left_twice, right_twice] = [left_low, right_low].map(|low| this.ins().iadd_imm_s(low, -1));
            let bits = this.ins().ishl_imm_u(left_twice, 2);
            let moved = this.ins().ishl(characters, bits);
            let longer = this.ins().iadd(left, right_twice);
            this.ins().bor(longer, moved)
        };
        self.either(stays_short, false, in_the_word, |this| this.append(inst))
    }

    /// Adds a short text to a long one in its own buffer, if that can be done with one store.
    fn append(&mut self, inst: &Inst) -> clif::Value {
        let ([left, right], slow) = (self.values(inst), self.next_block());
        let only_right = self.ins().band_not(right, left);
        let only_right_is_short = self.is_short(only_right);
        self.proceed_if(only_right_is_short, slow);
        let (characters, count) = (self.ins().ushr_imm_u(right, 8), self.short_length(right));
        let joined = self.extend(left, [characters, count], slow, inst);
        self.or_routine(joined, slow, Routine::TextJoin, inst)
    }

    pub(super) fn text_push(&mut self, zero: Zero, inst: &Inst) -> clif::Value {
        let routine = if zero == Zero::Nul { Routine::PushCode } else { Routine::PushChar };
        if self.tier == Tier::Quick || self.is_cold {
            return self.routine(routine, inst);
        }
        let ([text, code], slow, one) = (self.values(inst), self.new_block(true), self.word(1));
        let is_latin1 = self.is_latin1(code);
        self.proceed_if(is_latin1, slow);
        let in_the_word = |this: &mut Self| {
            let low = this.ins().band_imm_u(text, 0xF);
            let has_room = this.ins().icmp_imm_u(IntCC::NotEqual, low, 2 * SHORT_TEXT as i64 + 1);
            this.proceed_if(has_room, slow);
            // The low bits are `2 * length + 1`, and the character goes `8 * length + 8` bits up.
            let (bits, character) = (this.ins().ishl_imm_u(low, 2), this.ins().ishl_imm_u(code, 4));
            let (moved, longer) = (this.ins().ishl(character, bits), this.ins().iadd_imm_u(text, 2));
            this.ins().bor(longer, moved)
        };
        let is_short = self.is_short(text);
        let joined = self.either(is_short, false, in_the_word, |this| this.extend(text, [code, one], slow, inst));
        self.or_routine(joined, slow, routine, inst)
    }

    /// A long text with up to a word of Latin-1 characters added. Goes to `slow` if its buffer can't take them.
    fn extend(&mut self, text: clif::Value, more: [clif::Value; 2], slow: clif::Block, inst: &Inst) -> clif::Value {
        let [characters, count] = more;
        let [length, data, is_wide] = [TEXT_LENGTH, TEXT_DATA, TEXT_WIDE].map(|word| self.word_of(text, word));
        let [used, capacity] =
            [BUFFER_USED, BUFFER_CAPACITY].map(|word| self.ins().load(WORD, TRUSTED, data, 8 * word));
        let beyond = self.ins().bxor(used, length);
        let obstacle = self.ins().bor(beyond, is_wide);
        let is_narrow_and_longest = self.ins().icmp_imm_s(IntCC::Equal, obstacle, 0);
        self.proceed_if(is_narrow_and_longest, slow);
        let reach = self.ins().iadd_imm_u(length, 8);
        let has_room = self.ins().icmp(IntCC::UnsignedLessThanOrEqual, reach, capacity);
        self.proceed_if(has_room, slow);

        let joined = self.allocate(TEXT_WORDS, inst);
        let at = self.ins().iadd(data, length);
        self.ins().store(UNALIGNED, characters, at, 0);
        let length = self.ins().iadd(length, count);
        self.ins().store(TRUSTED, length, data, 8 * BUFFER_USED);
        for (word, value) in [(TEXT_LENGTH, length), (TEXT_DATA, data), (TEXT_WIDE, is_wide)] {
            self.ins().store(TRUSTED, value, joined, 8 * word as i32);
        }
        joined
    }

    /// Gives `text`, or the routine's result where the code has gone to `slow` instead.
    fn or_routine(&mut self, text: clif::Value, slow: clif::Block, routine: Routine, inst: &Inst) -> clif::Value {
        let end = self.next_block();
        self.merge(text, slow, end, |this| this.routine(routine, inst))
    }

    /// Equal texts have the same form, so the words decide unless both are on the heap.
    pub(super) fn text_equal(&mut self, inst: &Inst) -> clif::Value {
        let [left, right] = self.values(inst);
        let both = self.ins().bor(left, right);
        let has_short = self.is_short(both);
        let by_words = |this: &mut Self| {
            let same = this.ins().icmp(IntCC::Equal, left, right);
            this.ins().uextend(WORD, same)
        };
        self.either(has_short, false, by_words, |this| this.routine(Routine::TextEqual, inst))
    }
}

/// Writing into the buffer of a text that nothing else has seen. The pass `append_in_place` says when that is sound.
impl Translator<'_, '_> {
    pub(super) fn text_cursor(&mut self, inst: &Inst) -> clif::Value {
        let ([text, left, right], none) = (self.values(inst), self.word(0));
        let [length, data, is_wide] = [TEXT_LENGTH, TEXT_DATA, TEXT_WIDE].map(|word| self.word_of(text, word));
        let [is_left, is_right] = [left, right].map(|operand| self.ins().icmp(IntCC::Equal, text, operand));
        // Joining on nothing may make a new text, but `left` could then grow into the same room.
        let adds_nothing = self.ins().icmp_imm_s(IntCC::Equal, right, layout::EMPTY_TEXT);
        let is_operand = self.ins().bor(is_left, is_right);
        let is_shared = self.ins().bor(is_operand, adds_nothing);
        let is_shared = self.ins().uextend(WORD, is_shared);
        let (obstacle, cursor) = (self.ins().bor(is_shared, is_wide), self.ins().iadd(data, length));
        self.ins().select(obstacle, none, cursor)
    }

    pub(super) fn text_room_end(&mut self, inst: &Inst) -> clif::Value {
        let [text, cursor] = self.values(inst);
        let data = self.word_of(text, TEXT_DATA);
        let capacity = self.ins().load(WORD, TRUSTED, data, 8 * BUFFER_CAPACITY);
        let end = self.ins().iadd(data, capacity);
        let past_last_word = self.ins().iadd_imm_s(end, -7);
        self.ins().select(cursor, past_last_word, cursor)
    }

    pub(super) fn text_put(&mut self, inst: &Inst) {
        let [cursor, characters] = self.values(inst);
        self.ins().store(UNALIGNED, characters, cursor, 0);
    }

    pub(super) fn text_seal(&mut self, inst: &Inst) -> clif::Value {
        let [text, cursor] = self.values(inst);
        let catch_up = |this: &mut Self| {
            let data = this.word_of(text, TEXT_DATA);
            let length = this.ins().isub(cursor, data);
            this.ins().store(TRUSTED, length, text, 8 * TEXT_LENGTH as i32);
            this.ins().store(TRUSTED, length, data, 8 * BUFFER_USED);
            text
        };
        self.either(cursor, false, catch_up, |_| text)
    }
}
