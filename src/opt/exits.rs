//! Gives a block of its own, numbered last, to each way out of a loop and each branch that passes a
//! constant. What has to be moved there is then neither jumped over nor done on the other way too.
//! It only adds jumps.

use super::loops::Loops;
use crate::ir::cfg::Cfg;
use crate::ir::{Block, Definitions, Edge, Exit, Function, Value};

pub fn run(function: &mut Function) {
    if function.blocks.len() == 1 {
        return;
    }
    let cfg = Cfg::new(function);
    let (loops, definitions) = (Loops::find(&cfg), Definitions::new(function));
    for &id in &cfg.order {
        let Exit::Branch(condition, mut edges) = function.blocks[id].exit.clone() else { continue };
        // Nothing of the loop comes after the branch that ends a round.
        let ends_round = edges.iter().any(|edge| cfg.dominates(edge.to, id));
        for edge in &mut edges {
            let leaves_loop = !ends_round && loops.innermost(id).is_some_and(|index| !loops.contains(index, edge.to));
            let is_constant = |&arg: &Value| definitions.inst(function, arg).is_some_and(|inst| inst.op.is_constant());
            if !leaves_loop && !edge.args.iter().any(is_constant) {
                continue;
            }
            let cold = function.blocks[id].cold || function.blocks[edge.to].cold;
            *edge = Edge::to(function.blocks.push(Block { exit: Exit::Jump(edge.clone()), cold, ..Block::default() }));
        }
        function.blocks[id].exit = Exit::Branch(condition, edges);
    }
}
