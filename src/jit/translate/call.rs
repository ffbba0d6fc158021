//! Calls of compiled functions and of the runtime, and returns.

use std::rc::Rc;

use cranelift_codegen::ir::{self as clif, AbiParam, ExtFuncData, ExternalName, InstBuilder, Signature, types};
use cranelift_codegen::isa::CallConv;
use smallvec::SmallVec;

use super::{CallTarget, TRUSTED, Translator, WORD, type_of};
use crate::ir::{Failure, FuncId, Inst, Repr, Routine};
use crate::jit::Mailbox;
use crate::jit::target::Tier;
use crate::runtime::abi;
use crate::source::Span;

const STATUS: clif::Type = types::I32;

/// Between compiled functions. Unlike Windows's own convention, it returns two values in registers.
pub fn signature(params: impl Iterator<Item = Repr>, result: Repr) -> Signature {
    let returns = vec![AbiParam::new(type_of(result)), AbiParam::new(STATUS)];
    Signature { params: params.map(|repr| AbiParam::new(type_of(repr))).collect(), returns, call_conv: CallConv::Fast }
}

/// Between compiled code and Rust: so many words in, and one out.
pub fn native_signature(words: usize) -> Signature {
    let (word, call_conv) = (AbiParam::new(WORD), Tier::Quick.isa().default_call_conv());
    Signature { params: vec![word; words], returns: vec![word], call_conv }
}

/// The thunk takes an entry point, the [`Mailbox`] and two operands. This convention has no results, hence the mailbox.
pub fn thunk_signature() -> Signature {
    Signature { params: vec![AbiParam::new(WORD); 4], returns: Vec::new(), call_conv: CallConv::PreserveAll }
}

impl Translator<'_, '_> {
    fn import(&mut self, signature: Signature) -> clif::SigRef {
        *self.signatures.entry(signature).or_insert_with_key(|new| self.builder.import_signature(new.clone()))
    }

    fn call_within_module(&mut self, index: u32, signature: clif::SigRef, args: &[clif::Value]) -> clif::Inst {
        let name = self.builder.func.declare_imported_user_function(clif::UserExternalName::new(0, index));
        let data = ExtFuncData { name: ExternalName::user(name), signature, colocated: true, patchable: false };
        let callee = self.builder.import_function(data);
        self.builder.ins().call(callee, args)
    }

    pub(super) fn call(&mut self, callee: FuncId, inst: &Inst) -> clif::Value {
        let reprs = &self.function.values;
        let result = inst.result.map(|result| reprs[result]).expect("a call keeps its result");
        let signature = self.import(signature(inst.args.iter().map(|&arg| reprs[arg]), result));
        let args: SmallVec<[_; 8]> = inst.args.iter().map(|&arg| self.value(arg)).collect();
        self.mark(inst.span, Some(CallTarget::Function(callee)));
        let call = match self.environment.index_of(callee) {
            Some(index) => self.call_within_module(index, signature, &args),
            None => {
                let address = self.environment.address_of(callee);
                let address = self.word(address as i64);
                self.builder.ins().call_indirect(signature, address, &args)
            }
        };
        let &[result, status] = self.builder.inst_results(call) else { unreachable!("it has two results") };
        self.fault_if(status, Failure::Propagated, inst, &[]);
        result
    }

    /// Calls the runtime, with its address before `operands`.
    pub(super) fn call_runtime(
        &mut self,
        address: usize,
        operands: &[clif::Value],
        span: Span,
        target: CallTarget,
    ) -> clif::Value {
        self.mark(span, Some(target));
        let [address, mailbox] =
            [address as i64, Rc::as_ptr(&self.environment.retained.mailbox) as i64].map(|word| self.word(word));
        if target.is_slow_path() && self.tier == Tier::Speed {
            let (index, signature) = (self.environment.thunk_index(), self.import(thunk_signature()));
            self.call_within_module(index, signature, &[address, mailbox, operands[0], operands[operands.len() - 1]]);
            return self.builder.ins().load(WORD, TRUSTED, mailbox, Mailbox::RESULT);
        }
        let mut args: SmallVec<[_; 8]> = operands.into();
        args.insert(0, self.builder.ins().load(WORD, TRUSTED, mailbox, Mailbox::RUNTIME));
        let signature = self.import(native_signature(args.len()));
        let call = self.builder.ins().call_indirect(signature, address, &args);
        self.builder.inst_results(call)[0]
    }

    /// Passes on the fault, if any, that the last call of the runtime left behind.
    pub(super) fn pass_on_fault(&mut self, inst: &Inst) {
        let flag = self.word(self.environment.retained.failing as i64);
        let failing = self.builder.ins().load(types::I8, TRUSTED, flag, 0);
        self.fault_if(failing, Failure::Propagated, inst, &[]);
    }

    pub(super) fn routine(&mut self, routine: Routine, inst: &Inst) -> clif::Value {
        if routine == Routine::Catch {
            self.pass_on_uncatchable();
        }
        let mut operands: SmallVec<[_; 8]> = inst.args.iter().map(|&arg| self.bits(arg)).collect();
        if let Some(site) = inst.site.as_ref().filter(|_| routine.takes_site()) {
            self.environment.retained.sites.push(Rc::clone(site));
            operands.push(self.word(Rc::as_ptr(site) as i64));
        }
        let result = self.call_runtime(abi::address(routine), &operands, inst.span, CallTarget::Routine(routine));
        if routine.can_fault() {
            self.pass_on_fault(inst);
        }
        result
    }

    fn bits(&mut self, operand: crate::ir::Value) -> clif::Value {
        let value = self.value(operand);
        if self.function.values[operand] == Repr::Float { self.cast(value, WORD) } else { value }
    }

    pub(super) fn leave(&mut self, result: clif::Value, has_failed: bool) {
        if self.is_entry {
            self.builder.ins().return_(&[result]);
        } else {
            let status = self.builder.ins().iconst(STATUS, i64::from(has_failed));
            self.builder.ins().return_(&[result, status]);
        }
    }

    pub(super) fn leave_with_fault(&mut self) {
        let nothing = if self.function.result == Repr::Float { self.builder.ins().f64const(0.0) } else { self.word(0) };
        self.leave(nothing, true);
    }
}
