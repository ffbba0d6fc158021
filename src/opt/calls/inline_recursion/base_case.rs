//! A recursion's base cases, which its callers can settle without a call.
//!
//! A stand-in is the function's opening tests, the base cases that they lead to, and otherwise a call
//! that adds nothing to a fault's chain. The tests have no effects, so they may run twice.

use std::rc::Rc;

use crate::ir::cfg::Cfg;
use crate::ir::{Block, BlockId, Edge, Exit, FuncId, Function, Inst, Op, SiteData};
use crate::opt::calls::inline::replace_calls;
use crate::opt::scalar::value_range::{self, Pins};
use crate::opt::simplify::{repeat, simplify};

const LARGEST_BLOCK: usize = 8;
const MOST_TESTS: usize = 3;
const LARGEST_TO_WIDEN: usize = 100;

pub fn calls_itself(own: FuncId, inst: &Inst) -> bool {
    matches!(inst.op, Op::Call(callee, _) if callee == own)
}

pub fn stand_in(function: &Function, call: &Inst) -> Option<Function> {
    let mut opening = Vec::new();
    if !leads_to_base_case(function, &Cfg::new(function), BlockId::ENTRY, MOST_TESTS, &mut opening) {
        return None;
    }
    let mut stand_in = Function::new(function.id, Rc::clone(&function.owner), function.result);
    (stand_in.values, stand_in.blocks) = (function.values.clone(), function.blocks.clone());
    let (result, site) = (stand_in.values.push(function.result), Rc::new(SiteData::unnamed(&function.owner)));
    let call = Inst { result: Some(result), args: function.params().into(), site: Some(site), ..call.clone() };
    let calling = stand_in.blocks.push(Block { insts: vec![call], exit: Exit::Return(result), ..Block::default() });
    for &id in &opening {
        let onward = stand_in.blocks[id].exit.edges_mut().iter_mut().filter(|edge| !opening.contains(&edge.to));
        onward.for_each(|edge| *edge = Edge::to(calling));
    }
    simplify(&mut stand_in);
    Some(stand_in)
}

/// Whether so many tests can get from a block to a base case. The blocks on such ways join `opening`.
fn leads_to_base_case(function: &Function, cfg: &Cfg, id: BlockId, tests: usize, opening: &mut Vec<BlockId>) -> bool {
    let block = &function.blocks[id];
    let mut work = block.insts.iter().map(|inst| &inst.op).filter(|op| !op.is_constant());
    let is_loop = cfg.predecessors[id].iter().any(|&from| cfg.position(from) >= cfg.position(id));
    if is_loop || work.clone().count() > LARGEST_BLOCK {
        return false;
    }
    let leads = match &block.exit {
        Exit::Return(_) => id != BlockId::ENTRY && !work.any(|op| matches!(op, Op::Call(..))),
        Exit::Branch(..) | Exit::Jump(_) if tests > 0 => {
            let mut follow = |edge: &Edge| leads_to_base_case(function, cfg, edge.to, tests - 1, opening);
            work.all(|op| op.is_pure() || op.is_check() || matches!(op, Op::Load(_) | Op::Enter))
                && block.exit.edges().iter().fold(false, |any, edge| any | follow(edge))
        }
        _ => false,
    };
    opening.extend(leads.then_some(id));
    leads
}

/// Where one call's reaching a base case shows that the others do, as in `f(n - 1) + f(n - 2)`, gives
/// that way a copy of the rest of the body, which then needs no tests or calls.
pub fn widened(original: &Function, stand_in: &Function) -> Option<Function> {
    let own = original.id;
    let recurs = |block: &Block| block.insts.iter().any(|inst| calls_itself(own, inst));
    let calls = |function: &Function| function.callees().filter(|&callee| callee == own).count();
    let is_simple = !original.has_loops() && !original.tries_in(original.blocks.keys());
    if !is_simple || calls(original) < 2 || original.size() > LARGEST_TO_WIDEN {
        return None;
    }
    let mut tested = original.clone();
    let mut first = Cfg::new(original).order.into_iter().find(|&id| recurs(&original.blocks[id]));
    replace_calls(&mut tested, |callee, at| first.take_if(|first| callee == own && *first == at).map(|_| stand_in));

    let cfg = Cfg::new(&tested);
    let (calling, block) = tested.blocks.iter().rfind(|(_, block)| recurs(block))?;
    let after = block.exit.edges().first()?.to;
    let rest: Vec<BlockId> = cfg.order.iter().copied().filter(|&id| cfg.dominates(after, id)).collect();
    cfg.predecessors[after].iter().filter(|&&from| from != calling).find_map(|&base_case| {
        let mut function = tested.clone();
        let copies = function.copy_blocks(&rest);
        function.redirect(base_case, after, copies[&after]);
        let is_copy = |at| copies.values().any(|&copy| copy == at);
        replace_calls(&mut function, |callee, at| (callee == own && is_copy(at)).then_some(stand_in));
        simplify(&mut function);
        repeat!(&mut function, 2, value_range(Pins::Avoided));
        (calls(&function) == calls(original)).then_some(function)
    })
}
