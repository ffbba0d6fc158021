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
    let is_constant = |&arg: &Value| definitions.op(arg).is_some_and(Op::is_constant);
    let (mut rare, mut separate) = (Vec::new(), Vec::new());
    for &id in &cfg.order {
        let Exit::Branch(condition, edges) = &function.blocks[id].exit else { continue };
        let around = loops.innermost(id);
        rare.extend(around.and(arm_for_equal(function, &cfg, definitions.op(*condition), edges)));
        // Nothing of the loop comes after the branch that ends a round.
        let ends_round = edges.iter().any(|edge| cfg.dominates(edge.to, id));
        for (which, edge) in edges.iter().enumerate() {
            let leaves_loop = !ends_round && around.is_some_and(|index| !loops.contains(index, edge.to));
            separate.extend((leaves_loop || edge.args.iter().any(is_constant)).then_some((id, which, edge.to)));
        }
    }
    rare.into_iter().for_each(|arm| function.blocks[arm].cold = true);
    for (from, which, to) in separate {
        function.split_edge(from, which, function.blocks[from].cold || function.blocks[to].cold);
    }
}

/// Two values are more often different than equal. Of two one-block arms, this is the one for equal.
fn arm_for_equal(function: &Function, cfg: &Cfg, test: Option<&Op>, edges: &[Edge; 2]) -> Option<BlockId> {
    let [yes, no] = edges.each_ref().map(|edge| match &function.blocks[edge.to].exit {
        Exit::Jump(onward) if cfg.predecessors[edge.to].len() == 1 => Some(onward.to),
        _ => None,
    });
    match test.filter(|_| yes.is_some() && yes == no)? {
        Op::Compare(Cond::Equal) => Some(edges[0].to),
        Op::Compare(Cond::NotEqual) => Some(edges[1].to),
        _ => None,
    }
}
