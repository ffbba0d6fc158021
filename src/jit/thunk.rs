//! A way into the runtime that keeps every register. Around an ordinary call, however rare, the
//! register allocator spills what is live, and the hot loop that the call lies in pays for it.

use std::sync::LazyLock;

use cranelift_codegen::Context;
use cranelift_codegen::cursor::{Cursor, FuncCursor};
use cranelift_codegen::ir::{Function, InstBuilder, MemFlagsData, types};

use super::Mailbox;
use super::target::Tier;
use super::translate::{native_signature, thunk_signature};

/// It refers to nothing by address, so a module can hold a copy.
pub static CODE: LazyLock<Vec<u8>> = LazyLock::new(|| {
    let mut function = Function::with_name_signature(Default::default(), thunk_signature());
    let (native_signature, block) = (function.import_signature(native_signature(3)), function.dfg.make_block());
    let [entry, mailbox, first, second] = [(); 4].map(|()| function.dfg.append_block_param(block, types::I64));
    let mut cursor = FuncCursor::new(&mut function);
    cursor.insert_block(block);
    let runtime = cursor.ins().load(types::I64, MemFlagsData::trusted(), mailbox, Mailbox::RUNTIME);
    let call = cursor.ins().call_indirect(native_signature, entry, &[runtime, first, second]);
    let result = cursor.func.dfg.first_result(call);
    cursor.ins().store(MemFlagsData::trusted(), result, mailbox, Mailbox::RESULT);
    cursor.ins().return_(&[]);

    let mut context = Context::for_function(function);
    Tier::Speed.compile(&mut context).code_buffer().to_vec()
});
