//! Dead code elimination. Removes the operations and block parameters that nothing needs, and objects that are only
//! written.
//!
//! Whatever can fault or has an effect stays. The one exception is running out of memory, which a
//! program can't rely on: an object that nothing reads is not made.

use cranelift_entity::EntitySet;

use crate::ir::cfg::reverse_postorder;
use crate::ir::{BlockId, Definitions, Function, Inst, Op, Value};

pub fn run(function: &mut Function) {
    let (order, definitions) = (reverse_postorder(function), Definitions::new(function));
    let is_new = |value: &Value| definitions.op(*value) == Some(&Op::New);
    let written_object = |inst: &Inst| match (&inst.op, &inst.args[..]) {
        (Op::Store(_), [object, _]) => Some(*object).filter(is_new),
        _ => None,
    };

    // What a parameter is given, and what is stored in a new object, is needed only if that is.
    let mut sources = function.arguments(&order);
    let (mut pending, mut objects) = (function.params().to_vec(), EntitySet::new());
    for block in order.iter().map(|&id| &function.blocks[id]) {
        for inst in block.insts.iter().filter(|inst| !inst.op.is_removable()) {
            crate::cancel::poll();
            match written_object(inst) {
                Some(object) => {
                    objects.insert(object);
                    sources[object].push(inst.args[1]);
                }
                None => pending.extend(inst.uses()),
            }
        }
        pending.extend(block.exit.operand());
    }
    let mut needed = EntitySet::with_capacity(function.values.len());
    while let Some(value) = pending.pop() {
        if needed.insert(value) {
            crate::cancel::poll();
            pending.extend(sources.get(value).into_iter().flatten());
            pending.extend(definitions.inst(value).into_iter().flat_map(Inst::uses));
        }
    }

    for &id in &order {
        let block = &mut function.blocks[id];
        block.insts.retain(|inst| match (&inst.op, inst.result) {
            (Op::Store(_), _) if let [object, _] = inst.args[..] => {
                !objects.contains(object) || needed.contains(object)
            }
            (op, Some(result)) => needed.contains(result) || !op.is_removable(),
            (_, None) => true,
        });
    }
    remove_parameters(function, &order, |param| !needed.contains(param));
}

/// Takes the chosen parameters from the blocks, and their arguments from the edges.
pub fn remove_parameters(function: &mut Function, blocks: &[BlockId], goes: impl Fn(Value) -> bool) {
    for &id in blocks {
        let mut exit = std::mem::take(&mut function.blocks[id].exit);
        for edge in exit.edges_mut() {
            let mut params = function.blocks[edge.to].params.iter();
            edge.args.retain(|_| params.next().is_some_and(|&param| !goes(param)));
        }
        function.blocks[id].exit = exit;
    }
    blocks.iter().for_each(|&id| function.blocks[id].params.retain(|&param| !goes(param)));
}
