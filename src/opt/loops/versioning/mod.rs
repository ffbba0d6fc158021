//! Loop versioning. A test before a loop works out the least and greatest value of each counter, and
//! of the arithmetic done on them. If no check could fail between those bounds, a copy of the loop
//! without the checks runs. Otherwise the original does, and faults exactly where it would have.
//!
//! The test has no effects and can't fault. Outer loops come first, so it runs as seldom as it can.

mod bounds;
mod guard;

use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashMap};

use crate::ir::{BlockId, Definitions, Exit, Function, Inst, Op, Proof, Repr, Value};
use crate::opt::analysis::{Loop, Loops};
use bounds::Survey;
use guard::Guard;

const LARGEST_LOOP: usize = 600;
/// How much one function may grow at each level of nesting.
const BUDGET: usize = 3000;

pub fn run(function: &mut Function) -> bool {
    let (cfg, loops) = Loops::canonical(function);
    let (original, definitions) = (function.clone(), Definitions::new(function));
    let (mut budget, mut done) = (BUDGET, vec![false; loops.all.len()]);
    for (index, found) in loops.all.iter().enumerate() {
        // Loops inside a copied one wait for the next run.
        done[index] = found.parent.is_some_and(|parent| done[parent]);
        let size = found.size(&original);
        if done[index] || size > LARGEST_LOOP.min(budget) || !found.can_grow(&original) {
            continue;
        }
        let mut survey = Survey::new(&original, &definitions, &cfg, &loops, index);
        let checks = survey.removable_checks();
        if !checks.is_empty() {
            version(function, &survey, found, &checks);
            (done[index], budget) = (true, budget - size);
        }
    }
    budget < BUDGET
}

fn version(function: &mut Function, survey: &Survey, found: &Loop, checks: &[(BlockId, usize)]) {
    let checked = function.copy_blocks(&found.blocks);
    checked.values().for_each(|&block| function.blocks[block].cold = true);
    let Exit::Jump(way_in) = function.blocks[found.preheader].exit.clone() else { unreachable!("a preheader jumps") };
    let mut fallback = way_in.clone();
    fallback.to = checked[&found.header];

    let mut guard = Guard::new(function, survey, found.preheader, fallback);
    let unchecked: Vec<_> = checks.iter().map(|&(block, position)| guard.cover(block, position)).collect();
    let end = guard.finish(&found.blocks);
    function.blocks[end].exit = Exit::Jump(way_in);
    let pins = unchecked.iter().flatten().filter(|inst| inst.op == Op::Pin);
    let indexes = pins.filter_map(|pin| Some((pin.result?, pin.args[0]))).collect();
    for (&(block, position), replacement) in checks.iter().zip(unchecked).rev() {
        function.blocks[block].insts.splice(position..=position, replacement);
    }
    anchor_accesses(function, survey, found, &indexes);
}

/// Lets the loop use each index as it was before its check, which `indexes` gives for the check's result.
/// A load is then safe wherever the counters that its index depends on have passed their tests.
fn anchor_accesses(function: &mut Function, survey: &Survey, found: &Loop, indexes: &FxHashMap<Value, Value>) {
    let mut anchors = IndexMap::<_, _, FxBuildHasher>::default();
    for &block in &found.blocks {
        for inst in &mut function.blocks[block].insts {
            let Some(at) = inst.indexed_at() else { continue };
            let checked = inst.args[at];
            if let (Some(&index), Some(tested)) = (indexes.get(&checked), survey.tested_from(checked)) {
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
