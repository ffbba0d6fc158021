//! If-conversion. Turns a branch between two short arms into straight code that does both and picks the results,
//! which a processor can't mispredict.
//!
//! An arm may hold only what is harmless when not wanted: arithmetic, and loads of elements whose
//! index has been checked above the branch. An overflow still faults only if its arm is the chosen
//! one.
//!
//! A loop that seeks a divisor, or keeps a record as in `if (a[j] < a[best]) best = j`, keeps its
//! branch. That is seldom taken, and a pick would make each round wait for the one before.

use cranelift_entity::EntitySet;

use crate::ir::cfg::Cfg;
use crate::ir::{Block, BlockId, Cond, Definitions, Edge, Exit, Function, Inst, IntOp, Op, Region, Repr, Value};
use crate::opt::analysis::Loops;
use crate::source::Span;

/// Operations in both arms, and values to pick.
const MOST_WORK: usize = 8;

/// One side of a branch, up to where the two meet.
struct BranchSide<'f> {
    insts: &'f [Inst],
    edge: &'f Edge,
}

pub fn run(function: &mut Function) -> bool {
    let (cfg, mut changed) = (Cfg::new(function), EntitySet::new());
    let predictable = predictable_branches(function, &cfg);
    let mut flags = EntitySet::new();
    let branches = function.blocks.values().filter(|block| matches!(block.exit, Exit::Branch(..)));
    flags.extend(branches.filter_map(|block| block.exit.operand()));
    for &id in cfg.order.iter().rev() {
        // The graph is out of date around what has been changed, so that waits for the next run.
        let exit = &function.blocks[id].exit;
        let is_current = exit.edges().iter().all(|edge| !changed.contains(edge.to));
        if is_current && !predictable.contains(id) && convert(function, &cfg, &flags, id).is_some() {
            changed.insert(id);
        }
    }
    !changed.is_empty()
}

/// Whether it may run although the branch above it would have gone the other way.
///
/// It is cheap, and has no effects. The check, the pin or the anchor that makes a load safe is not
/// harmless, and so lies above the branch. One pick that waits for another is slower than a predicted
/// branch, so there are none.
pub fn is_speculable(inst: &Inst) -> bool {
    match inst.op {
        Op::Int(op) => !matches!(op, IntOp::Min | IntOp::Max),
        Op::Load(region) => matches!(region, Region::Element(_) | Region::ListData),
        _ => matches!(inst.op, Op::Compare(_) | Op::TestBits { .. } | Op::IsAmong { .. }),
    }
}

fn predictable_branches(function: &Function, cfg: &Cfg) -> EntitySet<BlockId> {
    let (loops, definitions, mut found) = (Loops::find(cfg), Definitions::new(function), EntitySet::new());
    for &id in &cfg.order {
        let block = &function.blocks[id];
        let (Exit::Branch(condition, edges), Some(index)) = (&block.exit, loops.innermost(id)) else { continue };
        let depends = |value, source| definitions.comes_from(value, |found| found == source);
        let is_constant = |value| definitions.word(value).is_some();
        let keeps_record = |[kept, new]: [Value; 2]| {
            function.blocks[loops.all[index].header].params.contains(&kept)
                && depends(*condition, kept)
                && !depends(new, kept)
                && !is_constant(new)
        };
        let by_variable = |inst: &Inst| inst.op.is_remainder() && !is_constant(inst.args[1]);
        let equality = definitions.comparison(*condition).filter(|test| matches!(test.0, Cond::Equal | Cond::NotEqual));
        let seeks_divisor = equality.and_then(|(_, left, _)| definitions.inst(left)).is_some_and(by_variable);
        let [yes, no] = edges.each_ref().map(|edge| arm(function, cfg, block, edge).edge);
        let mut picks = yes.args.iter().zip(&no.args).flat_map(|(&yes, &no)| [[yes, no], [no, yes]]);
        if seeks_divisor || picks.any(keeps_record) {
            found.insert(id);
        }
    }
    found
}

fn arm<'f>(function: &'f Function, cfg: &Cfg, from: &Block, edge: &'f Edge) -> BranchSide<'f> {
    let block = &function.blocks[edge.to];
    let is_private = cfg.predecessors[edge.to].len() == 1 && block.params.is_empty() && !block.cold;
    match &block.exit {
        Exit::Jump(edge) if is_private && block.catch == from.catch => BranchSide { insts: &block.insts, edge },
        _ => BranchSide { insts: &[], edge },
    }
}

/// `flags` are the values that are branched on. Setting one is better left for `jump_thread` to turn into a jump.
fn convert(function: &mut Function, cfg: &Cfg, flags: &EntitySet<Value>, id: BlockId) -> Option<()> {
    let block = &function.blocks[id];
    let Exit::Branch(condition, edges) = &block.exit else { return None };
    let (condition, arms) = (*condition, edges.each_ref().map(|edge| arm(function, cfg, block, edge)));
    let to = arms[0].edge.to;
    let pairs: Vec<_> = arms[0].edge.args.iter().zip(&arms[1].edge.args).map(|(&yes, &no)| [yes, no]).collect();
    let picked = pairs.iter().filter(|[yes, no]| yes != no);
    // Cranelift picks between doubles with a branch.
    let is_suitable = to == arms[1].edge.to
        && !block.cold
        && arms.iter().all(|arm| arm.insts.iter().all(|inst| matches!(inst.op, Op::Checked(_)) || is_speculable(inst)))
        && picked.clone().flatten().all(|&value| function.values[value] == Repr::Word && !flags.contains(value))
        && picked.count() + arms[0].insts.len() + arms[1].insts.len() <= MOST_WORK;
    let [yes_insts, no_insts] = is_suitable.then(|| arms.map(|arm| arm.insts.to_vec()))?;

    let span = function.blocks[id].insts.last().map_or(Span::default(), |inst| inst.span);
    let mut code = function.at(id, span);
    let opposite = code.with_word(Op::Compare(Cond::Equal), condition, 0);
    for (insts, wanted) in [(yes_insts, condition), (no_insts, opposite)] {
        for mut inst in insts {
            if let Op::Checked(op) = inst.op {
                inst.op = Op::Speculated(op);
                inst.args.push(wanted);
            }
            code.push(inst);
        }
    }
    let pick = |[yes, no]: [Value; 2]| code.emit_as(code.function.values[yes], Op::Select, &[condition, yes, no]);
    let args = pairs.into_iter().map(pick).collect();
    code.end(Exit::Jump(Edge { to, args }));
    Some(())
}
