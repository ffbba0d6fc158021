//! Recursive inlining. Inlines a recursive function into itself a few times, and tests its base cases before each call
//! that remains, so that most of its calls are never made.
//!
//! One test at the start, that the arguments are far from overflowing, serves all the levels' steps
//! such as `n - 1`. Other arguments get a copy of the body as it was.

mod base_case;

use super::inline::replace_calls;
use crate::ir::{Block, BlockId, Cond, Definitions, Function, Inst, IntOp, Op, Value};
use crate::opt::scalar::value_range::{self, Pins};
use crate::opt::simplify::repeat;
use base_case::calls_itself;

const LARGEST_RESULT: usize = 450;
const MOST_LEVELS: usize = 4;

pub fn run(function: &mut Function) -> bool {
    let own = function.id;
    let is_recursive = |inst: &&Inst| calls_itself(own, inst);
    if !function.insts().any(|inst| is_recursive(&inst)) {
        return false;
    }
    repeat!(function, 1, value_range(Pins::Avoided));
    let Some(call) = function.insts().find(is_recursive) else { return true };
    let stand_in = base_case::stand_in(function, call);
    if let Some(wider) = stand_in.as_ref().and_then(|stand_in| base_case::widened(function, stand_in)) {
        *function = wider;
    }
    let original = function.clone();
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
    let is_step = |inst: &&Inst| inst.op == Op::Checked(IntOp::Add) && original.params().contains(&inst.args[0]);
    let direction = |inst: &Inst| Some((inst.args[0], definitions.word(inst.args[1])? > 0));
    let mut steps: Vec<(Value, bool)> = original.insts().filter(is_step).filter_map(direction).collect();
    steps.sort_unstable();
    steps.dedup();
    if steps.is_empty() || original.tries_in(original.blocks.keys()) {
        return;
    }
    let fallback = BlockId::from_u32(function.blocks.len() as u32);
    for block in original.blocks.values() {
        let mut copy = Block { cold: true, ..block.clone() };
        copy.map_targets(|to| BlockId::from_u32(fallback.as_u32() + to.as_u32()));
        function.blocks.push(copy);
    }
    function.blocks[fallback].params.clear();
    function.blocks[fallback].insts.retain(|inst| inst.op != Op::Enter);

    let mut body = std::mem::take(&mut function.blocks[BlockId::ENTRY]);
    let insts = body.insts.extract_if(.., |inst| inst.op == Op::Enter).collect();
    function.blocks[BlockId::ENTRY] = Block { params: std::mem::take(&mut body.params), insts, ..Block::default() };
    let mut code = function.testing_at(BlockId::ENTRY, fallback);
    for (param, rises) in steps {
        let (cond, limit) = if rises { (Cond::Less, i32::MAX) } else { (Cond::Greater, i32::MIN) };
        code.require_word(cond, param, limit.into());
    }
    code.function.blocks[code.block] = body;
}
