//! Turns a branch between two short arms into straight code that does both and picks the results,
//! which a processor can't mispredict.
//!
//! An arm may hold only what is harmless when not wanted: arithmetic, and loads of elements whose
//! index has been checked above the branch. An overflow still faults only if its arm is the chosen
//! one. If both arms end by storing to one place, the chosen value is stored there.

use cranelift_entity::EntitySet;

use crate::ir::cfg::Cfg;
use crate::ir::{Block, BlockId, Cond, Edge, Exit, Function, Inst, Op, Region, Repr, Value};
use crate::source::Span;

/// Operations in both arms, and values to pick.
const MOST_WORK: usize = 8;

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
    for &id in cfg.order.iter().rev() {
        // The graph is out of date around what has been changed, so that waits for the next run.
        let exit = &function.blocks[id].exit;
        let is_current = exit.edges().iter().all(|edge| !changed.contains(edge.to));
        if is_current
            && !exit.operand().is_some_and(|condition| pinned.contains(condition))
            && convert(function, &cfg, id).is_some()
        {
            changed.insert(id);
        }
    }
    !changed.is_empty()
}

fn arm<'f>(function: &'f Function, cfg: &Cfg, from: &Block, edge: &'f Edge) -> Arm<'f> {
    let block = &function.blocks[edge.to];
    let is_private = cfg.predecessors[edge.to].len() == 1 && block.params.is_empty() && !block.cold;
    match &block.exit {
        Exit::Jump(onward) if is_private && block.catch == from.catch => Arm { insts: &block.insts, edge: onward },
        _ => Arm { insts: &[], edge },
    }
}

fn is_harmless(inst: &Inst) -> bool {
    matches!(
        inst.op,
        Op::Int(_) | Op::Checked(_) | Op::Compare(_) | Op::TestBits { .. } | Op::Select | Op::Load(Region::Element(_))
    )
}

/// Takes off the store that ends both arms, and gives it with the two values.
fn common_store(arms: &mut [Arm; 2]) -> Option<(Inst, [Value; 2])> {
    let [(yes, yes_rest), (no, no_rest)] = [arms[0].insts.split_last()?, arms[1].insts.split_last()?];
    let [(&yes_value, yes_place), (&no_value, no_place)] = [yes.args.split_last()?, no.args.split_last()?];
    (matches!(yes.op, Op::Store(_)) && yes.op == no.op && yes_place == no_place).then(|| {
        (arms[0].insts, arms[1].insts) = (yes_rest, no_rest);
        (yes.clone(), [yes_value, no_value])
    })
}

fn convert(function: &mut Function, cfg: &Cfg, id: BlockId) -> Option<()> {
    let block = &function.blocks[id];
    let Exit::Branch(condition, edges) = &block.exit else { return None };
    let (condition, mut arms) = (*condition, edges.each_ref().map(|edge| arm(function, cfg, block, edge)));
    let (store, to) = (common_store(&mut arms), arms[0].edge.to);
    let passed = arms[0].edge.args.iter().zip(&arms[1].edge.args).map(|(&yes, &no)| [yes, no]);
    let pairs: Vec<[Value; 2]> = passed.chain(store.as_ref().map(|(_, values)| *values)).collect();
    let picked = pairs.iter().filter(|[yes, no]| yes != no);
    // Cranelift picks between doubles with a branch.
    let is_suitable = to == arms[1].edge.to
        && !block.cold
        && arms.iter().all(|arm| arm.insts.iter().all(is_harmless))
        && picked.clone().flatten().all(|&value| function.values[value] == Repr::Word)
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
    let mut pick =
        |[yes, no]: [Value; 2]| function.append(id, Op::Select, &[condition, yes, no], function.values[yes], span);
    let mut args: crate::ir::Args = pairs.into_iter().map(&mut pick).collect();
    if let Some((mut store, _)) = store {
        store.args.pop();
        store.args.extend(args.pop());
        function.blocks[id].insts.push(store);
    }
    function.blocks[id].exit = Exit::Jump(Edge { to, args });
    Some(())
}
