//! A way into the runtime that keeps every register. Around an ordinary call, however rare, the
//! register allocator spills what is live, and the hot loop that the call lies in pays for it.

use std::sync::LazyLock;

use cranelift_codegen::Context;
use cranelift_codegen::cursor::{Cursor, FuncCursor};
use cranelift_codegen::ir::{AbiParam, Function, InstBuilder, MemFlagsData, Signature, types};
use cranelift_codegen::isa::CallConv;

use super::target::Tier;
use super::translate::door_signature;

/// The thunk is given the address of these words: a door, the runtime and two operands. The door's
/// result replaces the first.
pub const WORDS: usize = 4;

pub fn signature() -> Signature {
    Signature { params: vec![AbiParam::new(types::I64)], returns: Vec::new(), call_conv: CallConv::PreserveAll }
}

/// It refers to nothing by address, so a module can hold a copy.
pub static CODE: LazyLock<Vec<u8>> = LazyLock::new(|| {
    let mut function = Function::with_name_signature(Default::default(), signature());
    let (door, block) = (function.import_signature(door_signature(WORDS - 1)), function.dfg.make_block());
    let words = function.dfg.append_block_param(block, types::I64);
    let mut cursor = FuncCursor::new(&mut function);
    cursor.insert_block(block);
    let load = |word: usize| cursor.ins().load(types::I64, MemFlagsData::trusted(), words, 8 * word as i32);
    let loaded: [_; WORDS] = std::array::from_fn(load);
    let call = cursor.ins().call_indirect(door, loaded[0], &loaded[1..]);
    let result = cursor.func.dfg.first_result(call);
    cursor.ins().store(MemFlagsData::trusted(), result, words, 0);
    cursor.ins().return_(&[]);

    let mut context = Context::for_function(function);
    Tier::Speed.compile(&mut context).code_buffer().to_vec()
});
