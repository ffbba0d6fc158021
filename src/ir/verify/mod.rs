//! The verifier, which debug builds run after lowering and after every pass.
//!
//! It tests the shape of the blocks and edges, each operation's operands and result, that every use has
//! a definition, and that nothing unsafe has lost its dependence on what makes it safe.

mod operands;
#[cfg(test)]
mod tests;

use std::cell::LazyCell;

use rustc_hash::FxHashSet;

use super::cfg::Cfg;
use super::layout::{NULL, UNSET};
use super::{BlockId, Edge, Exit, Function, Op, Premise, Region, Repr, Value};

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
        dominance(function, &cfg, form)?;
    }
    dependence(function, &cfg)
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

/// Every way to a use passes a definition.
fn dominance(function: &Function, cfg: &Cfg, form: Form) -> Verified {
    let (homes, mut exposed) = function.assignments(&cfg.order);
    if let Some((value, _)) = homes.iter().find(|(_, homes)| form == Form::Single && homes.len() > 1) {
        return Err(format!("{value} is assigned more than once"));
    }
    // Each pair is a value, and a block that it is known to be assigned on the way into.
    let mut settled = FxHashSet::default();
    while let Some((used, user)) = exposed.pop() {
        let homes = &homes[used];
        if homes.iter().any(|&home| home != user && cfg.dominates(home, user)) || !settled.insert((used, user)) {
            continue;
        }
        ensure(user != BlockId::ENTRY, || format!("{used} can be used before it is assigned"))?;
        exposed.extend(cfg.predecessors[user].iter().filter(|from| !homes.contains(from)).map(|&from| (used, from)));
    }
    Ok(())
}

/// Each operation that could crash depends on what makes it safe, as `ir::safety` describes.
fn dependence(function: &Function, cfg: &Cfg) -> Verified {
    let from = |is_source: fn(&Op) -> bool| function.flow_from(|op| op.is_some_and(is_source), |_| false);
    // What comes from another piece of a huge function was verified before that was cut up.
    let is_spilt = |op: &Op| matches!(op, Op::Load(Region::Spill(_)));
    let from_other_than = |vouches: fn(&Op) -> bool| {
        function.flow_from(|op| !op.is_some_and(|op| vouches(op) || is_spilt(op)), |_| false)
    };
    let unassigned = LazyCell::new(|| from(Op::may_give_placeholder));
    let null = LazyCell::new(|| from(|op| matches!(op, Op::Word(NULL | UNSET))));
    let unchecked = LazyCell::new(|| from_other_than(|op| matches!(op, Op::Index { .. } | Op::Pin)));
    let variable = LazyCell::new(|| from_other_than(|op| matches!(op, Op::Word(..-1 | 1..))));
    let unanchored = LazyCell::new(|| from_other_than(|op| matches!(op, Op::Anchor(_))));
    for inst in cfg.order.iter().flat_map(|&id| &function.blocks[id].insts) {
        let is_anchor = |guard: Value| !unanchored.contains(guard);
        ensure(inst.guard.is_none_or(is_anchor), || format!("the guard of `{inst}` is no anchor"))?;
        for premise in inst.premises() {
            let holds = match premise {
                Premise::Object(object) => !unassigned.contains(object) && !null.contains(object),
                Premise::ObjectOrNull(object) => !unassigned.contains(object),
                Premise::Index(index) => inst.guard.is_some() || !unchecked.contains(index),
                Premise::Divisor(divisor) => inst.guard.is_some() || !variable.contains(divisor),
            };
            ensure(holds, || format!("nothing vouches for the {premise:?} of `{inst}`"))?;
        }
    }
    Ok(())
}
