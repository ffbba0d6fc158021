//! Gives each way out of a loop a block of its own, numbered last. Whatever has to be moved on the way
//! out then lies after the loop, instead of being jumped over in every round. It only adds jumps.

use super::loops::Loops;
use crate::ir::cfg::Cfg;
use crate::ir::{Block, Edge, Exit, Function};

pub fn run(function: &mut Function) {
    let cfg = Cfg::new(function);
    let loops = Loops::find(&cfg);
    for &id in &cfg.order {
        let (Some(index), Exit::Branch(condition, mut edges)) = (loops.innermost(id), function.blocks[id].exit.clone())
        else {
            continue;
        };
        for edge in edges.iter_mut().filter(|edge| !loops.contains(index, edge.to)) {
            let cold = function.blocks[id].cold || function.blocks[edge.to].cold;
            *edge = Edge::to(function.blocks.push(Block { exit: Exit::Jump(edge.clone()), cold, ..Block::default() }));
        }
        function.blocks[id].exit = Exit::Branch(condition, edges);
    }
}
