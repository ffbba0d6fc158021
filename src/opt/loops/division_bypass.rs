//! Gives a loop that divides one number by many others a copy for when that number is small, as it
//! mostly is in a search for divisors. Range analysis can then bound the divisors too, which drops
//! their checks and lets the copy divide in the fastest way. The two copies do the same.

use crate::ir::{Block, Cond, Definitions, Edge, Exit, Function, Inst, Op, Repr, SINGLE_LIMIT};
use crate::opt::analysis::{InductionVariable, Loops};

const LARGEST_LOOP: usize = 60;
const MOST_LOOPS: usize = 8;

pub fn run(function: &mut Function) -> bool {
    let divides =
        |inst: &&Inst| matches!(inst.op, Op::Divide(division) | Op::CheckedDivide(division) if division.remainder);
    if !function.insts().any(|inst| divides(&inst)) {
        return false;
    }
    let (cfg, loops) = Loops::canonical(function);
    let definitions = Definitions::new(function);
    let candidates = loops.all.iter().enumerate().filter_map(|(index, found)| {
        let is_fixed = |value| !loops.contains(index, definitions.block(value));
        let is_suitable = found.is_innermost && found.can_grow(function) && found.size(function) <= LARGEST_LOOP;
        let mut divisions = found.blocks.iter().flat_map(|&id| &function.blocks[id].insts).filter(divides);
        let division = divisions.find(|inst| is_suitable && is_fixed(inst.args[0]) && !is_fixed(inst.args[1]))?;
        let counter = InductionVariable::find(function, &definitions, &cfg, &loops, division.args[1]);
        let limit = counter.filter(|counter| counter.rises() && is_fixed(counter.limit)).map(|counter| counter.limit);
        Some((found, [Some(division.args[0]), limit], division.span))
    });
    let chosen: Vec<_> = candidates.take(MOST_LOOPS).collect();
    for &(found, numbers, span) in &chosen {
        let copy = function.copy_blocks(&found.blocks)[&found.header];
        let Exit::Jump(way_in) = function.blocks[found.preheader].exit.clone() else {
            unreachable!("a preheader jumps")
        };
        let large =
            function.blocks.push(Block { exit: Exit::Jump(Edge { to: copy, ..way_in.clone() }), ..Block::default() });
        let end = numbers.into_iter().flatten().fold(found.preheader, |block, number| {
            let limit = function.append(block, Op::Word(SINGLE_LIMIT - 1), &[], Repr::Word, span);
            let is_small = function.append(block, Op::Compare(Cond::Below), &[number, limit], Repr::Word, span);
            function.proceed_if(block, is_small, true, large)
        });
        function.blocks[end].exit = Exit::Jump(way_in);
    }
    !chosen.is_empty()
}
