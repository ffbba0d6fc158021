//! Loads, stores and new objects.

use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::{self as clif, InstBuilder};

use super::{CallTarget, TRUSTED, Translator, UNALIGNED, WORD, type_of};
use crate::ir::layout::{CARD_BITS, CARD_COUNT, Element};
use crate::ir::{Inst, Op, Region, Repr, Value, possible_addresses};
use crate::jit::target::Tier;
use crate::runtime::FreeRun;

impl Translator<'_, '_> {
    fn address(&mut self, region: Region, inst: &Inst) -> (clif::Value, i32) {
        let size = match region {
            Region::Global(word) => {
                let address = self.environment.runtime.globals.address(word);
                return (self.word(address as i64), 0);
            }
            Region::Element(element) => element.size(),
            Region::DictWord => 8,
            _ => return (self.value(inst.args[0]), 8 * region.word() as i32),
        };
        let offset_of = |index: i64| i32::try_from(index.checked_mul(size as i64)?).ok();
        if let Some(offset) = self.constant(inst.args[1]).and_then(offset_of) {
            return (self.value(inst.args[0]), offset);
        }
        let [data, index] = self.values(inst);
        let offset = if size == 1 { index } else { self.ins().ishl_imm_u(index, 3) };
        (self.ins().iadd(data, offset), 0)
    }

    pub(super) fn word_of(&mut self, object: clif::Value, word: u32) -> clif::Value {
        self.ins().load(WORD, TRUSTED, object, 8 * word as i32)
    }

    pub(super) fn load(&mut self, region: Region, inst: &Inst) -> clif::Value {
        let (base, offset) = self.address(region, inst);
        if region == Region::Element(Element::Byte) {
            return self.ins().uload8(WORD, TRUSTED, base, offset);
        }
        let repr = self.function.values[inst.result.expect("a load has a result")];
        self.ins().load(type_of(repr), if repr == Repr::Pair { UNALIGNED } else { TRUSTED }, base, offset)
    }

    pub(super) fn store(&mut self, region: Region, inst: &Inst) {
        let (base, offset) = self.address(region, inst);
        let stored = inst.args[inst.args.len() - 1];
        if region.can_link() && self.may_be_address(stored) {
            self.mark_card(base, offset);
        }
        let value = self.value(stored);
        if region == Region::Element(Element::Byte) {
            self.ins().istore8(TRUSTED, value, base, offset);
        } else {
            self.ins().store(if inst.op == Op::StorePair { UNALIGNED } else { TRUSTED }, value, base, offset);
        }
    }

    fn may_be_address(&self, value: Value) -> bool {
        self.function.values[value] == Repr::Word
            && self.addresses.get_or_init(|| possible_addresses(self.function)).contains(value)
    }

    fn mark_card(&mut self, base: clif::Value, offset: i32) {
        let place = self.ins().iadd_imm_s(base, i64::from(offset));
        let card = self.ins().ushr_imm_u(place, i64::from(CARD_BITS));
        let card = self.ins().band_imm_u(card, CARD_COUNT as i64 - 1);
        let (table, written) = (self.word(self.environment.runtime.cards_address() as i64), self.word(1));
        let byte = self.ins().iadd(table, card);
        self.ins().istore8(TRUSTED, written, byte, 0);
    }

    pub(super) fn new_object(&mut self, inst: &Inst) -> clif::Value {
        let object = self.allocate(inst.args.len().max(1), inst);
        for (&word, offset) in inst.args.iter().zip((0..).step_by(8)) {
            let word = self.value(word);
            self.ins().store(TRUSTED, word, object, offset);
        }
        object
    }

    pub(super) fn allocate(&mut self, words: usize, inst: &Inst) -> clif::Value {
        let from_the_runtime = |this: &mut Self| {
            let words = this.word(words as i64);
            let object = this.call_runtime(CallTarget::Allocator, &[words], inst.span);
            this.pass_on_fault(inst);
            object
        };
        let run = self.environment.runtime.run_for(words).map(|(run, size)| (std::ptr::from_ref(run) as i64, size));
        let Some((run, cell_size)) = run.filter(|_| self.tier == Tier::Speed) else { return from_the_runtime(self) };
        let run = self.word(run);
        let [next, end] = [FreeRun::NEXT, FreeRun::END].map(|offset| self.ins().load(WORD, TRUSTED, run, offset));
        let has_room = self.ins().icmp(IntCC::NotEqual, next, end);
        let from_the_run = |this: &mut Self| {
            let after = this.ins().iadd_imm_u(next, cell_size as i64);
            this.ins().store(TRUSTED, after, run, FreeRun::NEXT);
            next
        };
        self.either(has_room, true, from_the_run, from_the_runtime)
    }
}
