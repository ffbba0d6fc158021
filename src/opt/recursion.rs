//! Inlines a recursive function into itself a few times, and tests its base case before each call
//! that remains, so that most of its calls are never made.
//!
//! The second step inlines a stand-in: the function's opening test, its base case, and otherwise a
//! call that adds nothing to a fault's chain. The test has no effects, so it may run twice.
//!
//! One test at the start, that the arguments are far from overflowing, serves all the levels' steps
//! such as `n - 1`. Other arguments get a copy of the body as it was.

use std::rc::Rc;

use super::inline::replace_calls;
use crate::ir::{Block, BlockId, Cond, Definitions, Edge, Exit, Function, Inst, IntOp, Op, Repr, SiteData, Value};

const LARGEST_RESULT: usize = 450;
const MOST_LEVELS: usize = 4;
const LARGEST_BASE_CASE: usize = 8;

pub fn run(function: &mut Function) -> bool {
    let own = function.id;
    let is_recursive = |inst: &&Inst| matches!(inst.op, Op::Call(callee, _) if callee == own);
    if !function.insts().any(|inst| is_recursive(&inst)) {
        return false;
    }
    super::repeat(function, 1, super::range::before_versioning);
    let Some(call) = function.insts().find(is_recursive) else { return true };
    let (original, stand_in) = (function.clone(), stand_in(function, call));
    // With loops inside, the copies would compete for registers and save little.
    for _ in 0..if original.has_loops() { 0 } else { MOST_LEVELS } {
        if function.size() + function.insts().filter(is_recursive).count() * original.size() <= LARGEST_RESULT {
            replace_calls(function, |callee, _| (callee == own).then_some(&original));
        }
    }
    let has_levels = function.size() > original.size();
    replace_calls(function, |callee, _| stand_in.as_ref().filter(|_| callee == own));
    if has_levels {
        guard_steps(function, &original);
    }
    true
}

/// Sends the arguments that are near an end which `original` steps them towards to a cold copy of it.
fn guard_steps(function: &mut Function, original: &Function) {
    let definitions = Definitions::new(original);
    let steps = original.insts().filter(|inst| inst.op == Op::Checked(IntOp::Add));
    let mut steps: Vec<(Value, bool)> = steps
        .filter(|inst| original.params().contains(&inst.args[0]))
        .filter_map(|inst| Some((inst.args[0], definitions.word(original, inst.args[1])? > 0)))
        .collect();
    steps.sort_unstable();
    steps.dedup();
    if steps.is_empty() || original.tries_in(original.blocks.keys()) {
        return;
    }
    let fallback = BlockId::from_u32(function.blocks.len() as u32);
    for block in original.blocks.values() {
        let mut copy = Block { cold: true, ..block.clone() };
        copy.exit
            .edges_mut()
            .iter_mut()
            .for_each(|edge| edge.to = BlockId::from_u32(fallback.as_u32() + edge.to.as_u32()));
        function.blocks.push(copy);
    }
    function.blocks[fallback].params.clear();
    function.blocks[fallback].insts.retain(|inst| inst.op != Op::Enter);

    let mut body = std::mem::take(&mut function.blocks[BlockId::ENTRY]);
    let (params, insts) =
        (std::mem::take(&mut body.params), body.insts.extract_if(.., |inst| inst.op == Op::Enter).collect());
    function.blocks[BlockId::ENTRY] = Block { params, insts, ..Block::default() };
    let end = steps.into_iter().fold(BlockId::ENTRY, |block, (param, rises)| {
        let (cond, limit) = if rises { (Cond::Less, i32::MAX) } else { (Cond::Greater, i32::MIN) };
        let limit = function.append(block, Op::Word(limit.into()), &[], Repr::Word, Default::default());
        let is_far = function.append(block, Op::Compare(cond), &[param, limit], Repr::Word, Default::default());
        function.proceed_if(block, is_far, true, fallback)
    });
    function.blocks[end] = body;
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
