//! Jump threading. Where a small block only decides on a value that one way in supplies as a
//! constant, that way gets its own copy of the block, in which the decision folds away. This is what
//! makes an inlined test, or an inlined generator, as direct as one written in place.
//!
//! A copy does just what the original does. A loop's header is copied only where it tells the first round
//! from all the others, so that the loop comes to start where the two ways meet.

use crate::ir::cfg::Cfg;
use crate::ir::{Block, Definitions, Exit, Function, Op, Value};

const LARGEST_COPIED: usize = 6;

pub fn run(function: &mut Function) -> bool {
    if function.blocks.len() < 3 {
        return false;
    }
    let (cfg, definitions) = (Cfg::new(function), Definitions::new(function));
    let mut chosen = Vec::new();
    for &id in &cfg.order {
        let (block, sources) = (&function.blocks[id], &cfg.predecessors[id]);
        if sources.len() < 2 || block.insts.len() > LARGEST_COPIED || block.cold {
            continue;
        }
        let is_constant = |value| definitions.word(value).is_some();
        let Some(position) = deciding_parameter(block, is_constant) else { continue };
        let ways = sources.iter().flat_map(|&source| {
            let edges = function.blocks[source].exit.edges().iter().enumerate();
            edges.filter(|(_, edge)| edge.to == id).map(move |(which, edge)| (source, which, edge.args[position]))
        });
        let (entrances, returns): (Vec<_>, Vec<_>) = ways.partition(|way| cfg.position(way.0) < cfg.position(id));
        let is_first_round =
            entrances.len() == 1 && returns.iter().all(|&(.., given)| given == returns[0].2 && is_constant(given));
        if returns.is_empty() || is_first_round {
            let decided = entrances.into_iter().filter(|&(.., given)| is_constant(given));
            chosen.extend(decided.map(|(source, which, _)| (source, which, id)));
        }
    }
    for &(source, which, block) in &chosen {
        let copy = function.blocks.push(function.blocks[block].clone());
        function.blocks[source].exit.edges_mut()[which].to = copy;
    }
    !chosen.is_empty()
}

/// The position of the parameter that the block's branch depends on, if there is nothing else.
fn deciding_parameter(block: &Block, is_constant: impl Fn(Value) -> bool) -> Option<usize> {
    let Exit::Branch(mut decider, _) = block.exit else { return None };
    if let Some(test) = block.insts.iter().find(|inst| inst.result == Some(decider)) {
        let (Op::Compare(_), &[left, right]) = (&test.op, &test.args[..]) else { return None };
        decider = is_constant(right).then_some(left)?;
    }
    block.params.iter().position(|&param| param == decider)
}
