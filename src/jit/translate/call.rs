//! Calls of compiled functions and of the runtime, and returns.

use std::rc::Rc;
use std::sync::LazyLock;

use cranelift_codegen::cursor::{Cursor, FuncCursor};
use cranelift_codegen::ir::{self as clif, AbiParam, ExtFuncData, ExternalName, InstBuilder, Signature, types};
use cranelift_codegen::{Context, isa::CallConv};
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
fn thunk_signature() -> Signature {
    Signature { params: vec![AbiParam::new(WORD); 4], returns: Vec::new(), call_conv: CallConv::PreserveAll }
}

/// A way into the runtime that keeps every register. Around an ordinary call, however rare, the register allocator
/// spills what is live, and the hot loop that the call lies in pays for it. It refers to nothing by address, so a
/// module can hold a copy.
pub static THUNK: LazyLock<Vec<u8>> = LazyLock::new(|| {
    let mut function = clif::Function::with_name_signature(Default::default(), thunk_signature());
    let (native_signature, block) = (function.import_signature(native_signature(3)), function.dfg.make_block());
    let [entry, mailbox, first, second] = [(); 4].map(|()| function.dfg.append_block_param(block, WORD));
    let mut cursor = FuncCursor::new(&mut function);
    cursor.insert_block(block);
    let runtime = cursor.ins().load(WORD, TRUSTED, mailbox, Mailbox::RUNTIME);
    let call = cursor.ins().call_indirect(native_signature, entry, &[runtime, first, second]);
    let result = cursor.func.dfg.first_result(call);
    cursor.ins().store(TRUSTED, result, mailbox, Mailbox::RESULT);
    cursor.ins().return_(&[]);
    Tier::Speed.compile(&mut Context::for_function(function)).code_buffer().to_vec()
});

impl Translator<'_, '_> {
    fn import(&mut self, signature: Signature) -> clif::SigRef {
        *self.signatures.entry(signature).or_insert_with_key(|new| self.builder.import_signature(new.clone()))
    }

    fn call_within_module(&mut self, index: u32, signature: clif::SigRef, args: &[clif::Value]) -> clif::Inst {
        let name = self.builder.func.declare_imported_user_function(clif::UserExternalName::new(0, index));
        let data = ExtFuncData { name: ExternalName::user(name), signature, colocated: true, patchable: false };
        let callee = self.builder.import_function(data);
        self.ins().call(callee, args)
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
                let address = self.address_of(CallTarget::Function(callee));
                self.ins().call_indirect(signature, address, &args)
            }
        };
        let &[result, status] = self.builder.inst_results(call) else { unreachable!("it has two results") };
        self.fault_if(status, Failure::Propagated, inst, &[]);
        result
    }

    fn address_of(&mut self, target: CallTarget) -> clif::Value {
        let address = match target {
            CallTarget::Function(id) => self.environment.address_of(id),
            CallTarget::Routine(routine) => abi::address(routine),
            CallTarget::Allocator => abi::allocate_address(),
            CallTarget::FaultReport => abi::fail_address(),
        };
        self.word(address as i64)
    }

    /// Calls the runtime, with its address before `operands`.
    pub(super) fn call_runtime(&mut self, target: CallTarget, operands: &[clif::Value], span: Span) -> clif::Value {
        self.mark(span, Some(target));
        let address = self.address_of(target);
        let mailbox = self.word(Rc::as_ptr(&self.environment.retained.mailbox) as i64);
        if target.is_slow_path() && self.tier == Tier::Speed {
            let (index, signature) = (self.environment.thunk_index(), self.import(thunk_signature()));
            self.call_within_module(index, signature, &[address, mailbox, operands[0], operands[operands.len() - 1]]);
            return self.ins().load(WORD, TRUSTED, mailbox, Mailbox::RESULT);
        }
        let mut args: SmallVec<[_; 8]> = operands.into();
        args.insert(0, self.ins().load(WORD, TRUSTED, mailbox, Mailbox::RUNTIME));
        let signature = self.import(native_signature(args.len()));
        let call = self.ins().call_indirect(signature, address, &args);
        self.builder.inst_results(call)[0]
    }

    /// Passes on the fault, if any, that the last call of the runtime left behind.
    pub(super) fn pass_on_fault(&mut self, inst: &Inst) {
        let flag = self.word(self.environment.retained.failing as i64);
        let failing = self.ins().load(types::I8, TRUSTED, flag, 0);
        self.fault_if(failing, Failure::Propagated, inst, &[]);
    }

    pub(super) fn routine(&mut self, routine: Routine, inst: &Inst) -> clif::Value {
        if routine == Routine::Catch {
            self.pass_on_uncatchable();
        }
        let mut operands: SmallVec<[_; 8]> = inst.args.iter().map(|&arg| self.bits(arg)).collect();
        if let Some(site) = inst.site.as_ref().filter(|_| routine.takes_site()) {
            let site = self.environment.retain(site);
            operands.push(self.word(site));
        }
        let result = self.call_runtime(CallTarget::Routine(routine), &operands, inst.span);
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
            self.ins().return_(&[result]);
        } else {
            let status = self.ins().iconst(STATUS, i64::from(has_failed));
            self.ins().return_(&[result, status]);
        }
    }

    pub(super) fn leave_with_fault(&mut self) {
        let nothing = if self.function.result == Repr::Float { self.ins().f64const(0.0) } else { self.word(0) };
        self.leave(nothing, true);
    }
}
