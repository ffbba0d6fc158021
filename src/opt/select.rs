//! Turns a branch between two short arms into straight code that does both and picks the results,
//! which a processor can't mispredict.
//!
//! An arm may hold only what is harmless when not wanted: arithmetic, and loads of elements whose
//! index has been checked above the branch. An overflow still faults only if its arm is the chosen
//! one.
//!
//! A loop that keeps a record, as in `if (a[j] < a[best]) best = j`, keeps its branch: that is seldom
//! taken, and a pick would make each round wait for the one before.

use cranelift_entity::EntitySet;

use super::loops::Loops;
use crate::ir::cfg::Cfg;
use crate::ir::{Block, BlockId, Cond, Definitions, Edge, Exit, Function, Inst, IntOp, Op, Region, Repr, Value};
use crate::source::Span;

/// Operations in both arms, and values to pick.
const MOST_WORK: usize = 8;
const DEEPEST_SEARCH: usize = 5;

/// One side of a branch, up to where the two meet.
struct Arm<'f> {
    insts: &'f [Inst],
    edge: &'f Edge,
}

pub fn run(function: &mut Function) -> bool {
    let (cfg, mut changed, mut pinned) = (Cfg::new(function), EntitySet::new(), EntitySet::new());
    // A test of a pinned value may be what is left of a versioned loop, and so what makes its loads safe.
    for inst in cfg.order.iter().flat_map(|&id| &function.blocks[id].insts) {
        let tests_pin = matches!(inst.op, Op::Compare(_)) && inst.args.iter().any(|&arg| pinned.contains(arg));
        inst.result.filter(|_| inst.op == Op::Pin || tests_pin).map(|result| pinned.insert(result));
    }
    let records = record_tests(function, &cfg);
    let mut flags = EntitySet::new();
    for block in function.blocks.values() {
        if let Exit::Branch(condition, _) = block.exit {
            flags.insert(condition);
        }
    }
    for &id in cfg.order.iter().rev() {
        // The graph is out of date around what has been changed, so that waits for the next run.
        let exit = &function.blocks[id].exit;
        let is_current = exit.edges().iter().all(|edge| !changed.contains(edge.to));
        if is_current
            && !records.contains(id)
            && !exit.operand().is_some_and(|condition| pinned.contains(condition))
            && convert(function, &cfg, &flags, id).is_some()
        {
            changed.insert(id);
        }
    }
    !changed.is_empty()
}

/// The blocks whose branch compares something with what a loop carries, and may replace that with
/// something that does not come from it.
fn record_tests(function: &Function, cfg: &Cfg) -> EntitySet<BlockId> {
    let (loops, definitions) = (Loops::find(cfg), Definitions::new(function));
    let is_test = |&id: &BlockId| {
        let (Exit::Branch(condition, edges), Some(index)) = (&function.blocks[id].exit, loops.innermost(id)) else {
            return false;
        };
        let [yes, no] = edges.each_ref().map(|edge| arm(function, cfg, &function.blocks[id], edge).edge);
        let comes_from = |value, source| comes_from(function, &definitions, value, source, DEEPEST_SEARCH);
        yes.args.iter().zip(&no.args).flat_map(|(&yes, &no)| [[yes, no], [no, yes]]).any(|[kept, new]| {
            function.blocks[loops.all[index].header].params.contains(&kept)
                && comes_from(*condition, kept)
                && !comes_from(new, kept)
                && !definitions.inst(function, new).is_some_and(|inst| inst.op.is_constant())
        })
    };
    let mut tests = EntitySet::new();
    cfg.order.iter().copied().filter(is_test).for_each(|id| _ = tests.insert(id));
    tests
}

fn comes_from(function: &Function, definitions: &Definitions, value: Value, source: Value, depth: usize) -> bool {
    let operands = definitions.inst(function, value).filter(|_| depth > 0).map_or(&[][..], |inst| &inst.args);
    value == source || operands.iter().any(|&operand| comes_from(function, definitions, operand, source, depth - 1))
}

fn arm<'f>(function: &'f Function, cfg: &Cfg, from: &Block, edge: &'f Edge) -> Arm<'f> {
    let block = &function.blocks[edge.to];
    let is_private = cfg.predecessors[edge.to].len() == 1 && block.params.is_empty() && !block.cold;
    match &block.exit {
        Exit::Jump(onward) if is_private && block.catch == from.catch => Arm { insts: &block.insts, edge: onward },
        _ => Arm { insts: &[], edge },
    }
}

/// One pick that waits for another is slower than a predicted branch, so an arm may have none.
fn is_harmless(inst: &Inst) -> bool {
    match inst.op {
        Op::Int(op) => !matches!(op, IntOp::Min | IntOp::Max),
        _ => matches!(inst.op, Op::Checked(_) | Op::Compare(_) | Op::TestBits { .. } | Op::Load(Region::Element(_))),
    }
}

/// `flags` are the values that are branched on. Setting one is better left for `thread` to turn into a jump.
fn convert(function: &mut Function, cfg: &Cfg, flags: &EntitySet<Value>, id: BlockId) -> Option<()> {
    let block = &function.blocks[id];
    let Exit::Branch(condition, edges) = &block.exit else { return None };
    let (condition, arms) = (*condition, edges.each_ref().map(|edge| arm(function, cfg, block, edge)));
    let to = arms[0].edge.to;
    let pairs: Vec<[Value; 2]> =
        arms[0].edge.args.iter().zip(&arms[1].edge.args).map(|(&yes, &no)| [yes, no]).collect();
    let picked = pairs.iter().filter(|[yes, no]| yes != no);
    // Cranelift picks between doubles with a branch.
    let is_suitable = to == arms[1].edge.to
        && !block.cold
        && arms.iter().all(|arm| arm.insts.iter().all(is_harmless))
        && picked.clone().flatten().all(|&value| function.values[value] == Repr::Word && !flags.contains(value))
        && picked.count() + arms[0].insts.len() + arms[1].insts.len() <= MOST_WORK;
    let [yes_insts, no_insts] = is_suitable.then(|| arms.map(|arm| arm.insts.to_vec()))?;

    let span = function.blocks[id].insts.last().map_or(Span::default(), |inst| inst.span);
    let zero = function.append(id, Op::Word(0), &[], Repr::Word, span);
    let opposite = function.append(id, Op::Compare(Cond::Equal), &[condition, zero], Repr::Word, span);
    for (insts, wanted) in [(yes_insts, condition), (no_insts, opposite)] {
        for mut inst in insts {
            if let Op::Checked(op) = inst.op {
                inst.op = Op::Speculated(op);
                inst.args.push(wanted);
            }
            function.blocks[id].insts.push(inst);
        }
    }
    let pick =
        |[yes, no]: [Value; 2]| function.append(id, Op::Select, &[condition, yes, no], function.values[yes], span);
    let args = pairs.into_iter().map(pick).collect();
    function.blocks[id].exit = Exit::Jump(Edge { to, args });
    Some(())
}
