//! Straightens control flow: skips empty blocks, drops the parameters that always get one value and
//! the handlers that nothing can reach, joins blocks that always run together, and numbers the rest
//! in order. The same operations run in the same order afterwards, under the same handlers.

use cranelift_entity::{EntitySet, PrimaryMap, SecondaryMap};

use super::dce::remove_parameters;
use crate::ir::cfg::reverse_postorder;
use crate::ir::{Block, BlockId, Exit, Function, Value};

/// Tells whether a loop turned out to carry a value that never changes, which may enable more.
pub fn run(function: &mut Function) -> bool {
    if function.blocks.len() == 1 {
        return false;
    }
    shorten_exits(function);
    let order = reverse_postorder(function);
    let found_constant = drop_trivial_parameters(function, &order);
    join_blocks(function, &order);
    renumber(function);
    found_constant
}

fn can_fault(block: &Block) -> bool {
    block.insts.iter().any(|inst| inst.site.is_some())
}

fn shorten_exits(function: &mut Function) {
    let order = reverse_postorder(function);
    let mut handlers = EntitySet::new();
    for &id in &order {
        let block = &mut function.blocks[id];
        block.catch = block.catch.filter(|_| can_fault(block));
        block.catch.map(|handler| handlers.insert(handler));
    }
    // Backwards, so that each empty block already leads to the end of its chain.
    for &id in order.iter().rev() {
        let mut exit = std::mem::take(&mut function.blocks[id].exit);
        if let Exit::Try([body, handler]) = &exit
            && !handlers.contains(handler.to)
        {
            exit = Exit::Jump(body.clone());
        }
        let skippable = if matches!(exit, Exit::Try(_)) { &mut [] } else { exit.edges_mut() };
        for edge in skippable {
            // A cold block keeps the work of passing its arguments out of the hot code.
            if let Block { params, insts, exit: Exit::Jump(onward), cold, .. } = &function.blocks[edge.to]
                && (!cold || onward.args.is_empty())
                && params.is_empty()
                && insts.is_empty()
            {
                *edge = onward.clone();
            }
        }
        function.blocks[id].exit = match exit {
            Exit::Branch(_, [yes, no]) if yes == no => Exit::Jump(yes),
            exit => exit,
        };
    }
}

fn drop_trivial_parameters(function: &mut Function, order: &[BlockId]) -> bool {
    let sources = function.arguments(order);
    let mut replaced: SecondaryMap<Value, Option<Value>> = SecondaryMap::new();
    let resolve = |replaced: &SecondaryMap<_, _>, value| std::iter::successors(Some(value), |&v| replaced[v]).last();
    let (mut changed, mut any) = (true, false);
    while std::mem::take(&mut changed) {
        for &param in order[1..].iter().flat_map(|&id| &function.blocks[id].params) {
            let mut others = sources[param].iter().map(|&arg| resolve(&replaced, arg)).filter(|&v| v != Some(param));
            let first = others.next().flatten();
            if replaced[param].is_none() && first.is_some() && others.all(|other| other == first) {
                (replaced[param], changed) = (first, true);
                any |= sources[param].len() > 1;
            }
        }
    }
    if replaced.values().any(Option::is_some) {
        remove_parameters(function, order, |param| replaced[param].is_some());
        order.iter().for_each(|&id| function.blocks[id].map_uses(|value| resolve(&replaced, value).unwrap_or(value)));
    }
    any
}

fn join_blocks(function: &mut Function, order: &[BlockId]) {
    let mut entrances = SecondaryMap::<BlockId, u32>::with_capacity(function.blocks.len());
    order.iter().flat_map(|&id| function.blocks[id].exit.edges()).for_each(|edge| entrances[edge.to] += 1);
    for &id in order {
        let mut block = std::mem::take(&mut function.blocks[id]);
        let mut faults = can_fault(&block);
        while let Exit::Jump(edge) = &block.exit
            && entrances[edge.to] == 1
        {
            let next = &mut function.blocks[edge.to];
            if can_fault(next) {
                if faults && block.catch != next.catch {
                    break;
                }
                (faults, block.catch) = (true, next.catch);
            }
            block.insts.append(&mut next.insts);
            block.exit = std::mem::take(&mut next.exit);
        }
        block.cold |= matches!(block.exit, Exit::Unreachable) && id != BlockId::ENTRY;
        function.blocks[id] = block;
    }
}

fn renumber(function: &mut Function) {
    let order = reverse_postorder(function);
    let mut numbers = SecondaryMap::with_default(BlockId::ENTRY);
    (0..).zip(&order).for_each(|(number, &old)| numbers[old] = BlockId::from_u32(number));
    let mut blocks = PrimaryMap::with_capacity(order.len());
    for old in order {
        let mut block = std::mem::take(&mut function.blocks[old]);
        block.map_targets(|to| numbers[to]);
        blocks.push(block);
    }
    function.blocks = blocks;
}
