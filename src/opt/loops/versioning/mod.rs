//! Loop versioning. A test before a loop works out the least and greatest value of each counter, and
//! of the arithmetic done on them. If no check could fail between those bounds, a copy of the loop
//! without the checks runs. Otherwise the original does, and faults exactly where it would have.
//!
//! The test has no effects and can't fault. Outer loops come first, so it runs as seldom as it can.
//! `bounds` finds the checks that it can stand in for, and `guard` writes it.

mod bounds;
mod guard;

use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::copies::{grow_outermost, with_fallback};
use crate::ir::{Exit, Function, Inst, Op, Proof, Repr, Value};
use crate::opt::analysis::{Loop, LoopAnalysis};
use bounds::BoundsAnalysis;
use guard::PreheaderTest;

const LARGEST_LOOP: usize = 600;
/// How much one function may grow at each level of nesting.
const BUDGET: usize = 3000;

pub fn run(function: &mut Function) -> bool {
    grow_outermost(function, LARGEST_LOOP, BUDGET, version)
}

fn version(function: &mut Function, analysis: &LoopAnalysis, found: &Loop) -> bool {
    let mut bounded = BoundsAnalysis::new(analysis, found);
    let checks = bounded.removable_checks();
    if checks.is_empty() {
        return false;
    }
    let way_in = found.way_in(function);
    let mut guard = PreheaderTest::new(with_fallback(function, found, true).0, &bounded);
    let unchecked: Vec<_> = checks.iter().map(|&(block, position)| guard.cover(block, position)).collect();
    let end = guard.finish(&found.blocks);
    function.blocks[end].exit = Exit::Jump(way_in);
    let pins = unchecked.iter().flatten().filter(|inst| inst.op == Op::Pin);
    let indexes = pins.filter_map(|pin| Some((pin.result?, pin.args[0]))).collect();
    for (&(block, position), replacement) in checks.iter().zip(unchecked).rev() {
        function.blocks[block].insts.splice(position..=position, replacement);
    }
    anchor_accesses(function, &bounded, found, &indexes);
    true
}

/// Lets the loop use each index as it was before its check, which `indexes` gives for the check's result.
/// A load is then safe wherever the counters that its index depends on have passed their tests.
fn anchor_accesses(function: &mut Function, bounded: &BoundsAnalysis, found: &Loop, indexes: &FxHashMap<Value, Value>) {
    let mut anchors = IndexMap::<_, _, FxBuildHasher>::default();
    for &block in &found.blocks {
        for inst in &mut function.blocks[block].insts {
            let Some(at) = inst.indexed_at() else { continue };
            let checked = inst.args[at];
            if let (Some(&index), Some(tested)) = (indexes.get(&checked), bounded.tested_from(checked)) {
                inst.args[at] = index;
                let anchor = || *anchors.entry(tested).or_insert_with(|| function.values.push(Repr::Word));
                inst.guard = inst.result.is_some().then(anchor);
            }
        }
    }
    for (block, anchor) in anchors {
        function.blocks[block].insts.insert(0, Inst::new(anchor, Op::Anchor(Proof::Tests), &[], Default::default()));
    }
}
