//! Checks, and the cold code that reports a failed one.
//!
//! A check branches to a stub that only names it. The stubs share one call of the runtime for each
//! handler, and leave the words that a message quotes on the stack, so that no check asks the hot
//! code to have a value in a particular register.

use std::rc::Rc;

use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::{self as clif, InstBuilder, StackSlotData, StackSlotKind, types};

use super::{CallTarget, Operand, TRUSTED, Translator, WORD};
use crate::ir::layout::NULL;
use crate::ir::{BlockId, Failure, Inst, Op, Routine};
use crate::runtime::Failing;
use crate::runtime::abi::FaultPoint;
use crate::source::Span;

impl Translator<'_, '_> {
    pub(super) fn fault_if(&mut self, has_failed: clif::Value, failure: Failure, inst: &Inst, quoted: &[clif::Value]) {
        let (stub, next) = (self.new_block(true), self.next_block());
        self.ins().brif(has_failed, stub, &[], next, &[]);
        self.fill_stub(stub, failure, inst, quoted);
        self.builder.switch_to_block(next);
    }

    pub(super) fn fault_unless(&mut self, holds: clif::Value, failure: Failure, inst: &Inst, quoted: &[clif::Value]) {
        let (stub, next) = (self.new_block(true), self.next_block());
        self.ins().brif(holds, next, &[], stub, &[]);
        self.fill_stub(stub, failure, inst, quoted);
        self.builder.switch_to_block(next);
    }

    pub(super) fn fill_stub(&mut self, stub: clif::Block, failure: Failure, inst: &Inst, quoted: &[clif::Value]) {
        self.builder.switch_to_block(stub);
        for (&word, offset) in quoted.iter().zip([0, 8]) {
            let space = StackSlotData::new(StackSlotKind::ExplicitSlot, 16, 3);
            let slot = *self.quoted.get_or_insert_with(|| self.builder.create_sized_stack_slot(space));
            self.ins().stack_store(WORD, word, slot, offset);
        }
        let point = Rc::new(FaultPoint::new(inst.site.clone().expect("what can fault has a site"), failure));
        let address = self.environment.retain(&point);
        let address = self.word(address);
        let handler = self.function.blocks[self.current].catch;
        let reporter = *self.reporters.entry(handler).or_insert_with(|| self.builder.create_block());
        self.ins().jump(reporter, &[address.into()]);
    }

    pub(super) fn finish_faults(&mut self) {
        for (handler, reporter) in std::mem::take(&mut self.reporters) {
            let point = self.builder.append_block_param(reporter, WORD);
            self.builder.set_cold_block(reporter);
            self.builder.switch_to_block(reporter);
            self.mark(Span::default(), None);
            let [first, second] = match self.quoted {
                Some(slot) => [0, 8].map(|offset| self.ins().stack_load(WORD, WORD, slot, offset)),
                None => [point; 2],
            };
            self.call_runtime(CallTarget::FaultReport, &[point, first, second], Span::default());
            self.unwind_to(handler);
        }
    }

    fn unwind_to(&mut self, handler: Option<BlockId>) {
        let Some(handler) = handler.map(|id| self.block(id)) else { return self.leave_with_fault() };
        self.ins().jump(handler, &[]);
    }

    /// Sends on what no handler can catch, without calling the runtime: Ctrl-C may have a million handlers to pass. The
    /// site that was recorded last already names the calls that this handler was inlined at.
    pub(super) fn pass_on_uncatchable(&mut self) {
        let flag = self.word(self.environment.retained.failing as i64);
        let failing = self.ins().load(types::I8, TRUSTED, flag, 0);
        let is_catchable = self.ins().icmp_imm_s(IntCC::NotEqual, failing, Failing::Uncatchable as i64);
        let (onward, next) = (self.new_block(true), self.next_block());
        self.ins().brif(is_catchable, next, &[], onward, &[]);
        self.builder.switch_to_block(onward);
        self.unwind_to(self.function.blocks[self.current].catch);
        self.builder.switch_to_block(next);
    }

    /// The checks that give their operand back.
    pub(super) fn check_operand(&mut self, inst: &Inst) -> Operand {
        let [operand] = self.values(inst);
        match inst.op {
            Op::Index { wraps } => {
                let length = self.value(inst.args[1]);
                let is_inside = self.ins().icmp(IntCC::UnsignedLessThan, operand, length);
                let from_the_end = |this: &mut Self| {
                    let index = this.ins().iadd(operand, length);
                    let is_inside = this.ins().icmp(IntCC::UnsignedLessThan, index, length);
                    this.fault_unless(is_inside, Failure::Index, inst, &[operand, length]);
                    index
                };
                match self.constant(inst.args[0]) {
                    _ if !wraps => self.fault_unless(is_inside, Failure::Index, inst, &[operand, length]),
                    Some(..0) => return Operand::Value(from_the_end(self)),
                    _ => return Operand::Value(self.either(is_inside, true, |_| operand, from_the_end)),
                }
            }
            Op::Narrow { may_be_too_low: false } => {
                let fits = self.ins().icmp_imm_s(IntCC::SignedLessThanOrEqual, operand, i64::from(i32::MAX));
                self.fault_unless(fits, Failure::Overflow32, inst, &[]);
            }
            Op::Narrow { .. } => {
                // Given a narrowing, Cranelift would do the operand's arithmetic a second time, in 32 bits.
                let shifted = self.ins().iadd_imm_s(operand, i64::from(i32::MIN));
                let fits = self.ins().icmp_imm_s(IntCC::UnsignedGreaterThanOrEqual, shifted, -1 << 32);
                self.fault_unless(fits, Failure::Overflow32, inst, &[]);
            }
            _ => {
                let is_null = self.ins().icmp_imm_s(IntCC::Equal, operand, NULL);
                self.fault_if(is_null, Failure::Null, inst, &[]);
            }
        }
        self.operands[inst.args[0]]
    }

    /// Ctrl-C has to pass every frame and handler on the stack. A tiny function's frame may have 16 bytes, and inlining
    /// packs dozens of handlers into one. Padding bounds how many there can be, and so how long the answer takes.
    fn pad_frame(&mut self) {
        const TINY_FUNCTION: usize = 40;
        const TINY_PADDING: usize = 32;
        const PADDING_PER_HANDLER: usize = 128;
        /// Leaves room for a recursion of 100,000 calls.
        const MOST_PADDING: usize = 1024;

        let size = match self.function.insts().filter(|inst| inst.op == Op::Runtime(Routine::Catch)).count() {
            0 if self.function.size() <= TINY_FUNCTION => TINY_PADDING,
            0 => return,
            handlers => MOST_PADDING.min(PADDING_PER_HANDLER * handlers),
        };
        self.builder.create_sized_stack_slot(StackSlotData::new(StackSlotKind::ExplicitSlot, size as u32, 3));
    }

    /// The checks that give nothing. Another thread sets what a poll reads, hence the atomic loads.
    pub(super) fn check_condition(&mut self, inst: &Inst) {
        match inst.op {
            Op::Require(failure) => {
                let holds = self.condition(inst.args[0]);
                let quoted: Vec<_> = inst.args[1..].iter().map(|&word| self.value(word)).collect();
                self.fault_unless(holds, failure, inst, &quoted);
            }
            Op::Enter => {
                self.pad_frame();
                let address = self.word(self.environment.runtime.interrupter.stack_limit_address() as i64);
                let limit = self.ins().atomic_load(WORD, TRUSTED, address);
                let pointer = self.ins().get_stack_pointer(WORD);
                let must_stop = self.ins().icmp(IntCC::UnsignedLessThan, pointer, limit);
                self.fault_if(must_stop, Failure::Stopped, inst, &[]);
            }
            _ => {
                let address = self.word(self.environment.runtime.interrupter.reason_address() as i64);
                let reason = self.ins().atomic_load(types::I8, TRUSTED, address);
                self.fault_if(reason, Failure::Stopped, inst, &[]);
            }
        }
    }
}
