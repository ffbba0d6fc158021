//! Block placement. Decides what lies out of a hot path's way. It only adds jumps and hints.
//!
//! Each way out of a loop, and each branch that passes a constant, gets a block of its own, numbered
//! last. What has to be moved there is then neither jumped over nor done on the other way too.

use crate::ir::cfg::Cfg;
use crate::ir::{BlockId, Cond, Definitions, Edge, Exit, Function, Op, Value};
use crate::opt::analysis::Loops;

pub fn run(function: &mut Function) {
    if function.blocks.len() == 1 {
        return;
    }
    let cfg = Cfg::new(function);
    let (loops, definitions) = (Loops::find(&cfg), Definitions::new(function));
    for &id in &cfg.order {
        let Exit::Branch(condition, mut edges) = function.blocks[id].exit.clone() else { continue };
        if let Some(rare) = arm_for_equal(function, &cfg, &definitions, id).filter(|_| loops.innermost(id).is_some()) {
            function.blocks[rare].cold = true;
        }
        // Nothing of the loop comes after the branch that ends a round.
        let ends_round = edges.iter().any(|edge| cfg.dominates(edge.to, id));
        for edge in &mut edges {
            let leaves_loop = !ends_round && loops.innermost(id).is_some_and(|index| !loops.contains(index, edge.to));
            let is_constant = |&arg: &Value| definitions.inst(function, arg).is_some_and(|inst| inst.op.is_constant());
            if !leaves_loop && !edge.args.iter().any(is_constant) {
                continue;
            }
            let cold = function.blocks[id].cold || function.blocks[edge.to].cold;
            *edge = Edge::to(function.trampoline(edge.clone(), cold));
        }
        function.blocks[id].exit = Exit::Branch(condition, edges);
    }
}

/// Two values are more often different than equal. Of two one-block arms, this is the one for equal.
fn arm_for_equal(function: &Function, cfg: &Cfg, definitions: &Definitions, id: BlockId) -> Option<BlockId> {
    let Exit::Branch(condition, edges) = &function.blocks[id].exit else { return None };
    let [yes, no] = edges.each_ref().map(|edge| match &function.blocks[edge.to].exit {
        Exit::Jump(onward) if cfg.predecessors[edge.to].len() == 1 => Some(onward.to),
        _ => None,
    });
    match definitions.inst(function, *condition).filter(|_| yes.is_some() && yes == no)?.op {
        Op::Compare(Cond::Equal) => Some(edges[0].to),
        Op::Compare(Cond::NotEqual) => Some(edges[1].to),
        _ => None,
    }
}
