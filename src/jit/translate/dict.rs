//! Finding a key in a dict without a call, where its word alone tells it from other keys.

use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::{self as clif, InstBuilder, types};

use super::{CallTarget, TRUSTED, Translator, WORD};
use crate::ir::layout::{self, DICT_ENTRIES, DICT_MASK, DICT_SHIFT, DICT_TABLE, ENTRY_WORDS, HASH_FACTOR, Keys};
use crate::ir::{Inst, Routine};
use crate::jit::target::Tier;

impl Translator<'_, '_> {
    pub(super) fn dict_position(&mut self, keys: Keys, inst: &Inst) -> clif::Value {
        let operands @ [dict, key, _] = self.values(inst);
        let find = CallTarget::Routine(Routine::DictFind);
        let by_the_runtime = |this: &mut Self| this.call_runtime(find, &operands, inst.span);
        match keys {
            _ if self.tier == Tier::Quick || self.is_cold => by_the_runtime(self),
            Keys::Words => self.probe(dict, key),
            Keys::Texts => {
                let is_short = self.is_short(key);
                self.either(is_short, false, |this| this.probe(dict, key), by_the_runtime)
            }
            Keys::Other => by_the_runtime(self),
        }
    }

    /// As `layout::hash_word`.
    fn hash(&mut self, word: clif::Value) -> clif::Value {
        let high = self.ins().ushr_imm_u(word, 32);
        let folded = self.ins().bxor(word, high);
        let spread = self.ins().imul_imm_s(folded, HASH_FACTOR as i64);
        self.ins().bor_imm_u(spread, 1)
    }

    fn probe(&mut self, dict: clif::Value, key: clif::Value) -> clif::Value {
        let hash = self.hash(key);
        let [table, mask, shift, entries] =
            [DICT_TABLE, DICT_MASK, DICT_SHIFT, DICT_ENTRIES].map(|word| self.word_of(dict, word));
        let [try_slot, try_mark, try_entry, next, end] = [(); 5].map(|()| self.next_block());
        let (first, missing) = (self.ins().ushr(hash, shift), self.word(-1));
        self.ins().jump(try_slot, &[first.into()]);

        self.builder.switch_to_block(try_slot);
        let slot = self.builder.append_block_param(try_slot, WORD);
        let offset = self.ins().ishl_imm_u(slot, 2);
        let address = self.ins().iadd(table, offset);
        let held = self.ins().uload32(TRUSTED, address, 0);
        self.ins().brif(held, try_mark, &[], end, &[missing.into()]);

        self.builder.switch_to_block(try_mark);
        let difference = self.ins().bxor(held, hash);
        let [difference, low_bits] = [difference, mask].map(|word| self.ins().ireduce(types::I32, word));
        let is_other = self.ins().icmp(IntCC::UnsignedGreaterThan, difference, low_bits);
        self.ins().brif(is_other, next, &[], try_entry, &[]);

        // The slot counts entries from 1, so `past` is the word after the entry.
        self.builder.switch_to_block(try_entry);
        let number = self.ins().band(held, mask);
        let past = self.ins().imul_imm_u(number, ENTRY_WORDS as i64);
        let offset = self.ins().ishl_imm_u(past, 3);
        let address = self.ins().iadd(entries, offset);
        let [other_hash, other_key] = [(layout::ENTRY_HASH, hash), (layout::ENTRY_KEY, key)].map(|(word, wanted)| {
            let found = self.ins().load(WORD, TRUSTED, address, 8 * (word as i32 - ENTRY_WORDS as i32));
            self.ins().bxor(found, wanted)
        });
        let is_other = self.ins().bor(other_hash, other_key);
        let position = self.ins().iadd_imm_s(past, i64::from(layout::ENTRY_VALUE) - ENTRY_WORDS as i64);
        self.ins().brif(is_other, next, &[], end, &[position.into()]);

        self.builder.switch_to_block(next);
        let following = self.ins().iadd_imm_u(slot, 1);
        let following = self.ins().band(following, mask);
        self.ins().jump(try_slot, &[following.into()]);

        self.builder.switch_to_block(end);
        self.builder.append_block_param(end, WORD)
    }
}
