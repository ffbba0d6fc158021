//! Inlines a recursive function into itself a few times, and tests its base case before each call
//! that remains, so that most of its calls are never made.
//!
//! The second step inlines a stand-in: the function's opening test, its base case, and otherwise a
//! call that adds nothing to a fault's chain. The test has no effects, so it may run twice.

use std::rc::Rc;

use super::inline::replace_calls;
use crate::ir::{Block, BlockId, Edge, Exit, Function, Inst, Op, SiteData};

const LARGEST_RESULT: usize = 450;
const MOST_LEVELS: usize = 4;
const LARGEST_BASE_CASE: usize = 8;

pub fn run(function: &mut Function) -> bool {
    let own = function.id;
    let is_recursive = |inst: &&Inst| matches!(inst.op, Op::Call(callee, _) if callee == own);
    let Some(call) = function.insts().find(is_recursive) else { return false };
    let (original, stand_in) = (function.clone(), stand_in(function, call));
    // With loops inside, the copies would compete for registers and save little.
    for _ in 0..if original.has_loops() { 0 } else { MOST_LEVELS } {
        if function.size() + function.insts().filter(is_recursive).count() * original.size() <= LARGEST_RESULT {
            replace_calls(function, |callee, _| (callee == own).then_some(&original));
        }
    }
    replace_calls(function, |callee, _| stand_in.as_ref().filter(|_| callee == own));
    true
}

fn stand_in(function: &Function, call: &Inst) -> Option<Function> {
    let entry = &function.blocks[BlockId::ENTRY];
    let Exit::Branch(condition, edges) = &entry.exit else { return None };
    let is_light = |block: &Block| {
        let mut work = block.insts.iter().filter(|inst| !inst.op.is_constant());
        work.clone().count() <= LARGEST_BASE_CASE && !work.any(|inst| matches!(inst.op, Op::Call(..)))
    };
    let is_base_case = |block: &Block| matches!(block.exit, Exit::Return(_)) && is_light(block);
    let base = edges.iter().position(|edge| is_base_case(&function.blocks[edge.to]))?;
    let can_repeat =
        |inst: &Inst| inst.op.is_pure() || inst.op.is_check() || matches!(inst.op, Op::Load(_) | Op::Enter);
    if !is_light(entry) || !entry.insts.iter().all(can_repeat) {
        return None;
    }

    let mut stand_in = Function::new(function.id, Rc::clone(&function.owner), function.result);
    stand_in.values = function.values.clone();
    let result = stand_in.values.push(function.result);
    let site = SiteData::unnamed(&function.owner);
    let call = Inst { result: Some(result), args: entry.params[..].into(), site: Some(Rc::new(site)), ..call.clone() };
    let mut edges = edges.clone();
    edges[base].to = stand_in.blocks.push(function.blocks[edges[base].to].clone());
    edges[1 - base] =
        Edge::to(stand_in.blocks.push(Block { insts: vec![call], exit: Exit::Return(result), ..Block::default() }));
    stand_in.blocks[BlockId::ENTRY] = Block { exit: Exit::Branch(*condition, edges), ..entry.clone() };
    Some(stand_in)
}

/// A function whose calls have all been inlined is part of no recursion.
pub fn drop_needless_check(function: &mut Function) {
    if function.callees().next().is_none() {
        function.blocks[BlockId::ENTRY].insts.retain(|inst| inst.op != Op::Enter);
    }
}
