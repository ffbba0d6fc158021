//! Captures initialising stores. Makes an object with its fields' first values, in place of making it empty and then
//! storing them.
//!
//! The object is made later, at the store, and nothing has used it before that. Only running out of
//! memory could tell, which a program can't rely on.

use rustc_hash::FxHashMap;

use crate::ir::{Function, Inst, Op, Region, Value};

pub fn run(function: &mut Function) {
    for block in function.blocks.values_mut().filter(|block| block.insts.iter().any(|inst| inst.op == Op::New)) {
        let mut insts: Vec<Option<Inst>> = Vec::with_capacity(block.insts.len());
        // The position of each object that is still unused.
        let mut unused: FxHashMap<Value, usize> = FxHashMap::default();
        for mut inst in block.insts.drain(..) {
            if let (&Op::Store(Region::Field(word) | Region::Frame { word, .. }), &[object, value]) =
                (&inst.op, &inst.args[..])
                && object != value
                && let Some(position) = unused.remove(&object)
            {
                inst = insts[position].take().expect("an object is made once");
                inst.args[word as usize] = value;
                unused.remove(&value);
            } else {
                inst.args.iter().for_each(|arg| _ = unused.remove(arg));
            }
            unused.extend(inst.result.filter(|_| inst.op == Op::New).map(|object| (object, insts.len())));
            insts.push(Some(inst));
        }
        block.insts.extend(insts.into_iter().flatten());
    }
}
