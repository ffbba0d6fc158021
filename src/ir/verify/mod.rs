//! The verifier, which debug builds run after lowering and after every pass.
//!
//! It tests the shape of the blocks and edges, each operation's operands and result, that every use has
//! a definition, and that nothing unsafe has lost its dependence on what makes it safe.

mod dependence;
mod dominance;
mod operands;
#[cfg(test)]
mod tests;

use super::cfg::Cfg;
use super::{BlockId, Edge, Exit, Function, Repr};

/// How far a function is from single assignment.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Form {
    /// Fresh from lowering: a variable's register may be read where no run reads it unassigned.
    Variables,
    /// A value may be assigned several times, but every way to a use passes an assignment.
    Registers,
    /// A value is assigned once, in a place that dominates its uses.
    Single,
}

type Verified = Result<(), String>;

/// Panics, in a debug build, if the function is malformed. `stage` names what has just changed it.
#[track_caller]
pub fn verify(function: &Function, form: Form, stage: &str) {
    if cfg!(debug_assertions)
        && let Err(problem) = examine(function, form)
    {
        panic!("after {stage}: {problem}\n{function}");
    }
}

fn examine(function: &Function, form: Form) -> Verified {
    let cfg = Cfg::new(function);
    ensure(cfg.predecessors[BlockId::ENTRY].is_empty(), || "an edge leads to the entry".into())?;
    for &id in &cfg.order {
        block(function, &cfg, id).map_err(|problem| format!("in {id}, {problem}"))?;
    }
    if form != Form::Variables {
        dominance::examine(function, &cfg, form)?;
    }
    dependence::examine(function, &cfg)
}

fn ensure(holds: bool, problem: impl FnOnce() -> String) -> Verified {
    if holds { Ok(()) } else { Err(problem()) }
}

fn block(function: &Function, cfg: &Cfg, id: BlockId) -> Verified {
    let block = &function.blocks[id];
    for inst in &block.insts {
        operands::examine(function, inst).map_err(|problem| format!("`{inst}` {problem}"))?;
    }
    if let Some(handler) = block.catch.filter(|_| block.insts.iter().any(|inst| inst.site.is_some())) {
        let is_entered_by_its_try = matches!(cfg.predecessors[handler][..], [from]
            if cfg.dominates(from, id)
                && matches!(&function.blocks[from].exit, Exit::Try([_, landing]) if *landing == Edge::to(handler)));
        ensure(is_entered_by_its_try, || format!("faults go to {handler}, which no `try` above names"))?;
    }
    let wanted = if matches!(block.exit, Exit::Return(_)) { function.result } else { Repr::Word };
    let fits = block.exit.operand().is_none_or(|operand| function.values[operand] == wanted);
    ensure(fits, || format!("the exit's operand is no {wanted:?}"))?;
    block.exit.edges().iter().try_for_each(|edge| {
        let [given, taken] = [&edge.args[..], &function.blocks[edge.to].params]
            .map(|values| values.iter().map(|&value| function.values[value]));
        ensure(given.eq(taken), || format!("the arguments of {edge} don't match its parameters"))
    })
}
