//! If-combining. Makes one branch of two that test data, as in `!taken[i] && !taken[j]`. A processor can foresee
//! neither, and is wrong less often about the two together.
//!
//! The second test has no effects, so it may run when the first has already decided.

use super::if_convert::is_speculable;
use crate::ir::cfg::Cfg;
use crate::ir::{BlockId, Cond, Definitions, Exit, Function, IntOp, Op, Region};
use crate::opt::analysis::Loops;

const LARGEST_TEST: usize = 6;
const LONGEST_CHAIN: usize = 8;

pub fn run(function: &mut Function) -> bool {
    let cfg = Cfg::new(function);
    let mut tests = tests_of_data(function, &cfg);
    let mut changed = false;
    for &first in &cfg.order {
        for _ in 1..LONGEST_CHAIN {
            let Some((second, truths)) = follower(function, &cfg, &tests, first) else { break };
            merge(function, first, second, truths);
            (tests[second.as_u32() as usize], changed) = (false, true);
        }
    }
    changed
}

/// By block: whether it branches on an element or a character, and stays in its loop either way.
fn tests_of_data(function: &Function, cfg: &Cfg) -> Vec<bool> {
    let (loops, definitions) = (Loops::find(cfg), Definitions::new(function));
    let is_data = |value| matches!(definitions.op(value), Some(Op::Load(Region::Element(_)) | Op::TextAt));
    let is_test = |id: BlockId| match &function.blocks[id].exit {
        Exit::Branch(condition, edges) => {
            edges.iter().all(|edge| loops.innermost(edge.to) == loops.innermost(id) && !function.blocks[edge.to].cold)
                && definitions.comes_from(*condition, is_data)
        }
        _ => false,
    };
    function.blocks.keys().map(is_test).collect()
}

/// A test that only `first` leads to, and the truth of each one's condition on the way out that they share.
fn follower(function: &Function, cfg: &Cfg, tests: &[bool], first: BlockId) -> Option<(BlockId, [bool; 2])> {
    let is_test = |id: BlockId| tests[id.as_u32() as usize];
    let edges = is_test(first).then(|| function.blocks[first].exit.edges())?;
    (0..2).find_map(|shared| {
        let (id, second) = (edges[1 - shared].to, &function.blocks[edges[1 - shared].to]);
        let also = second.exit.edges().iter().position(|edge| *edge == edges[shared])?;
        let is_suitable = is_test(id)
            && cfg.predecessors[id].len() == 1
            && second.params.is_empty()
            && second.insts.len() <= LARGEST_TEST
            && second.insts.iter().all(is_speculable);
        is_suitable.then_some((id, [shared == 0, also == 0]))
    })
}

fn merge(function: &mut Function, first: BlockId, second: BlockId, truths: [bool; 2]) {
    let taken = std::mem::take(&mut function.blocks[second]);
    let Exit::Branch(other, mut edges) = taken.exit else { unreachable!("a test branches") };
    let own = function.blocks[first].exit.operand().expect("a test branches");
    function.blocks[first].insts.extend(taken.insts);
    let span = function.blocks[first].insts.last().map(|inst| inst.span).unwrap_or_default();
    let mut code = function.at(first, span);
    let leaves = [(own, truths[0]), (other, truths[1])].map(|(condition, truth)| {
        code.with_word(Op::Compare(if truth { Cond::NotEqual } else { Cond::Equal }), condition, 0)
    });
    let either = code.emit(Op::Int(IntOp::Or), &leaves);
    edges.rotate_left(usize::from(!truths[1]));
    code.end(Exit::Branch(either, edges));
}
