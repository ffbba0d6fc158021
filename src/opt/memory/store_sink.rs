//! Store sinking. Where every way into a block ends by storing to the same place, the block does the one store
//! instead. Later code then knows what the place holds, and the ways may become a select. Nothing runs
//! between the old stores and the new one.

use crate::ir::cfg::Cfg;
use crate::ir::{BlockId, Exit, Function, Inst, Op};

pub fn run(function: &mut Function) -> bool {
    let (cfg, mut changed) = (Cfg::new(function), false);
    for &id in &cfg.order {
        let [first, second] = cfg.predecessors[id][..] else { continue };
        let store = common_store(function, [first, second]);
        let Some(mut store) = store.filter(|_| !cfg.dominates(id, second)) else { continue };
        let value = store.args.last_mut().expect("a store has a value");
        *value = function.value_like(*value);
        function.blocks[id].params.push(*value);
        function.blocks[id].insts.insert(0, store);
        for source in [first, second] {
            let block = &mut function.blocks[source];
            let stored = block.insts.pop().and_then(|mut store| store.args.pop());
            block.exit.edges_mut()[0].args.extend(stored);
        }
        changed = true;
    }
    changed
}

fn common_store(function: &Function, sources: [BlockId; 2]) -> Option<Inst> {
    let last =
        |id: BlockId| function.blocks[id].insts.last().filter(|_| matches!(function.blocks[id].exit, Exit::Jump(_)));
    let [first, second] = [last(sources[0])?, last(sources[1])?];
    let [(&value, place), (&other_value, other_place)] = [first.args.split_last()?, second.args.split_last()?];
    let is_same =
        first.op == second.op && place == other_place && function.values[value] == function.values[other_value];
    (is_same && matches!(first.op, Op::Store(_))).then(|| first.clone())
}
