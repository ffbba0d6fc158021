//! Replaces calls by copies of their callees: small ones anywhere, and larger ones where a loop pays.
//!
//! Each copied site remembers the call that it was inlined at, so a fault's chain of calls is the
//! same. The copy runs under the call's handler, and needs no stack check of its own.

use crate::ir::cfg::Cfg;
use crate::ir::{Block, BlockId, Edge, Exit, FuncId, Function, Inst, Op, Value};
use crate::opt::analysis::Loops;

/// About what the call itself takes.
const TINY: usize = 6;
const SMALL: usize = 40;
/// Inlining the only call of a function adds no code.
const SMALL_IF_ONLY_CALL: usize = 80;
const LARGEST_IN_LOOP: usize = 400;
/// How much one function may grow.
const BUDGET: usize = 2000;
/// Every site lists the calls that it was inlined at, so those lists are kept short.
const DEEPEST: usize = 16;

/// A function that may be inlined, with what the cost model asks about it.
pub struct Inlinable<'c> {
    pub callee: &'c Function,
    pub size: usize,
    pub has_nested_loops: bool,
    pub is_called_once: bool,
}

pub fn run<'c>(function: &mut Function, candidates: &dyn Fn(FuncId) -> Option<Inlinable<'c>>) -> bool {
    if function.callees().all(|id| candidates(id).is_none()) {
        return false;
    }
    let loops = Loops::find(&Cfg::new(function));
    let (caller, mut budget) = (function.id, BUDGET);
    // A generator's consumer calls it in a loop, and a recursion is a loop too.
    let repeats = caller.part != 0 || function.callees().any(|callee| callee == caller);
    replace_calls(function, |id, block| {
        let Inlinable { callee, size, has_nested_loops, is_called_once } = candidates(id)?;
        // A call is nothing beside a nest of loops, of which each copy is slow to compile.
        let is_hot =
            (repeats || loops.innermost(block).is_some()) && (!has_nested_loops || id.part != 0 || is_called_once);
        let is_free = size <= TINY || size <= SMALL_IF_ONLY_CALL && is_called_once && !callee.has_loops();
        let is_worth_it =
            size <= budget && if is_hot { size <= LARGEST_IN_LOOP } else { size <= SMALL && !callee.has_loops() };
        if !is_free && !is_worth_it || callee.callees().any(|inner| inner == id) || depth(callee) >= DEEPEST {
            return None;
        }
        budget -= if is_free { 0 } else { size };
        Some(callee)
    })
}

fn depth(function: &Function) -> usize {
    function.insts().filter_map(|inst| inst.site.as_ref()).map(|site| site.frames().count()).max().unwrap_or(0)
}

/// Inlines whatever `choose` gives for each call, which it is told the callee and the block of.
pub fn replace_calls<'c>(
    function: &mut Function,
    mut choose: impl FnMut(FuncId, BlockId) -> Option<&'c Function>,
) -> bool {
    let mut changed = false;
    for original in function.blocks.keys() {
        let block = &mut function.blocks[original];
        let (insts, exit, mut current) = (std::mem::take(&mut block.insts), std::mem::take(&mut block.exit), original);
        for inst in insts {
            crate::cancel::poll();
            let callee = if let Op::Call(id, _) = inst.op { choose(id, original) } else { None };
            match callee {
                Some(callee) => (current, changed) = (splice(function, current, &inst, callee), true),
                None => function.blocks[current].insts.push(inst),
            }
        }
        function.blocks[current].exit = exit;
    }
    changed
}

/// Adds a copy of `callee` to the end of `from`, and gives the block that comes after it.
fn splice(function: &mut Function, from: BlockId, call: &Inst, callee: &Function) -> BlockId {
    let (site, result) = (call.site.as_ref().expect("a call has a site"), call.result.expect("a call has a result"));
    let first_value = function.values.len() as u32;
    callee.values.values().for_each(|&repr| _ = function.values.push(repr));
    let copy = |original: &Block| {
        let mut block = original.clone();
        block.insts.retain(|inst| inst.op != Op::Enter);
        block.map_values(|inner| Value::from_u32(first_value + inner.as_u32()));
        for inst in &mut block.insts {
            inst.site = inst.site.take().map(|inner| inner.inside(site));
            inst.span = if callee.owner.built_in { call.span } else { inst.span };
        }
        block
    };

    if let Exit::Return(_) = callee.blocks[BlockId::ENTRY].exit {
        let Block { params, insts, exit, .. } = copy(&callee.blocks[BlockId::ENTRY]);
        let assign = |to, from| Inst::new(to, Op::Copy, &[from], call.span);
        let passed = params.iter().zip(&call.args).map(|(&param, &arg)| assign(param, arg));
        let returned = exit.operand().map(|returned| assign(result, returned));
        function.blocks[from].insts.extend(passed.chain(insts).chain(returned));
        return from;
    }

    let Block { catch, cold, .. } = function.blocks[from];
    let after = function.blocks.push(Block { params: vec![result], catch, cold, ..Block::default() });
    let block_of = |inner: BlockId| BlockId::from_u32(after.as_u32() + 1 + inner.as_u32());
    function.blocks[from].exit = Exit::Jump(Edge::with(block_of(BlockId::ENTRY), &call.args));
    for mut block in callee.blocks.values().map(copy) {
        block.map_targets(block_of);
        if let Exit::Return(returned) = block.exit {
            block.exit = Exit::Jump(Edge::with(after, &[returned]));
        }
        function.blocks.push(Block { catch: block.catch.or(catch), cold: cold || block.cold, ..block });
    }
    after
}
