//! Makes a local variable of each global that only a program's top level uses, so that its loads and stores go.
//!
//! No other code sees such a global, and nothing looks at it once the program has ended. A handler would see the
//! register as it was at its `try`, so a function with one is left alone.

use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashSet};

use crate::ir::{BlockId, Function, Inst, Op, Region};
use crate::source::Span;

/// `shared` are the globals that other functions use.
pub fn run(function: &mut Function, shared: &FxHashSet<u32>) -> bool {
    if function.tries_in(function.blocks.keys()) {
        return false;
    }
    let mut registers = IndexMap::<_, _, FxBuildHasher>::default();
    for id in function.blocks.keys() {
        let mut insts = std::mem::take(&mut function.blocks[id].insts);
        for inst in &mut insts {
            let (Op::Load(Region::Global(word)) | Op::Store(Region::Global(word))) = inst.op else { continue };
            if !shared.contains(&word) {
                let value = inst.result.unwrap_or_else(|| inst.args[0]);
                let register = *registers.entry(word).or_insert_with(|| function.value_like(value));
                let (to, from) = if inst.result.is_some() { (value, register) } else { (register, value) };
                *inst = function.transfer(to, from, inst.span);
            }
        }
        function.blocks[id].insts = insts;
    }
    let load = |(&word, &register)| Inst::new(register, Op::Load(Region::Global(word)), &[], Span::default());
    function.blocks[BlockId::ENTRY].insts.splice(0..0, registers.iter().map(load));
    !registers.is_empty()
}
