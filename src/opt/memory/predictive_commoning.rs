//! Predictive commoning. Where a round starts by loading the element that the round before ended by storing, as in
//! `sum[i] = sum[i - 1] + x`, the value is carried over in a register instead.
//!
//! The loop is one block, and nothing writes such elements between that store and that load. The
//! first round's load moves to just before the loop. No check lies between there and its anchor, so it
//! is as safe there.

use crate::ir::{Definitions, Function, Inst, IntOp, Op, Proof, Region, Value};
use crate::opt::analysis::{Loop, Loops};

struct Recurrence {
    /// Positions in the block.
    load: usize,
    store: usize,
    /// The first round loads at this value plus this much.
    start: (Value, i64),
}

pub fn run(function: &mut Function) -> bool {
    let (_, loops) = Loops::canonical(function);
    let definitions = Definitions::new(function);
    let recurrences: Vec<_> =
        loops.all.iter().filter_map(|found| Some((found, find(function, &definitions, found)?))).collect();
    for &(found, Recurrence { load, store, start: (counter, offset) }) in &recurrences {
        let [loading, storing] = [load, store].map(|position| function.blocks[found.header].insts[position].clone());
        let (before, span, loaded) = (found.preheader, loading.span, loading.result.expect("a load has a result"));
        let mut code = function.at(before, span);
        let index = code.with_word(Op::Int(IntOp::Add), counter, offset);
        let register =
            code.anchored(Proof::History, code.function.values[loaded], loading.op, &[loading.args[0], index]);
        let carried = function.transfer(register, storing.args[2], span);
        let insts = &mut function.blocks[found.header].insts;
        insts[load].rewrite(Op::Copy, &[register]);
        insts.push(carried);
    }
    !recurrences.is_empty()
}

fn find(function: &Function, definitions: &Definitions, found: &Loop) -> Option<Recurrence> {
    let block = Some(&function.blocks[found.header]).filter(|_| found.blocks.len() == 1)?;
    let split = |value: Value| match definitions.inst(value) {
        Some(Inst { op: Op::Int(IntOp::Add), args, .. }) => {
            definitions.word(args[1]).map_or((value, 0), |offset| (args[0], offset))
        }
        _ => (value, 0),
    };
    let (way_in, way_back) = (found.way_in(function), block.exit.edges().iter().find(|edge| edge.to == found.header)?);
    block.insts.iter().enumerate().find_map(|(load, loading)| {
        let Op::Load(region @ Region::Element(_)) = loading.op else { return None };
        let last_check = block.insts[..load].iter().rposition(|inst| inst.op.can_fault());
        if last_check.is_some_and(|check| block.insts[check..load].iter().any(|inst| inst.result == loading.guard)) {
            return None;
        }
        let writes = |inst: &Inst| inst.op.writes().overlaps(region.effect());
        let store = block.insts.iter().rposition(writes).filter(|_| !block.insts[..load].iter().any(writes))?;
        let (storing, data, (counter, offset)) = (&block.insts[store], loading.args[0], split(loading.args[1]));
        let position = block.params.iter().position(|&param| param == counter)?;
        let (advanced, step) = split(way_back.args[position]);
        let is_next_place = storing.op == Op::Store(region)
            && storing.args[0] == data
            && definitions.block(data) != found.header
            && advanced == counter
            && split(storing.args[1]) == (counter, offset.wrapping_add(step));
        is_next_place.then_some(Recurrence { load, store, start: (way_in.args[position], offset) })
    })
}
