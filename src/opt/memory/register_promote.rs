//! Register promotion. Keeps words of memory in registers: globals, fields, a generator's variables, a list's length.
//!
//! In a loop only the loads go. Every store still reaches memory, so a fault, Ctrl-C or a callee
//! finds it up to date, and the register is loaded again after anything else that may write the
//! word.

use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use crate::ir::{Args, BlockId, Effects, Function, Inst, Op, Region, Value};
use crate::opt::analysis::{Loop, Loops};
use crate::source::Span;

type Location = (Region, Args);
type Registers = IndexMap<Location, Register, FxBuildHasher>;

#[derive(Clone, Copy)]
struct Register {
    value: Value,
    /// That of a load which it replaces, for the loads that fill it.
    guard: Option<Value>,
}

/// Each store to a rarely run block reloads every register that it may affect.
const MOST_IN_A_LOOP: usize = 64;

fn location(inst: &Inst) -> Option<Location> {
    match inst.op {
        Op::Load(region) => Some((region, inst.args.clone())),
        Op::Store(region) => Some((region, inst.args[..inst.args.len() - 1].into())),
        _ => None,
    }
}

fn load(((region, address), &register): (&Location, &Register)) -> Inst {
    Inst { guard: register.guard, ..Inst::new(register.value, Op::Load(*region), address, Span::default()) }
}

pub fn run(function: &mut Function) -> bool {
    let (_, loops) = Loops::canonical(function);
    let (homes, mut changed) = (function.homes(), false);
    for (index, found) in loops.all.iter().enumerate() {
        if found.can_grow(function) && found.can_hold_registers(function) {
            let registers = choose(function, found, |value| !loops.contains(index, homes[value]));
            found.blocks.iter().for_each(|&block| rewrite(function, block, &registers));
            function.blocks[found.preheader].insts.extend(registers.iter().map(load));
            changed |= !registers.is_empty();
        }
    }
    changed
}

/// The fixed places that the loop reads, and usually writes only by their own name.
fn choose(function: &mut Function, found: &Loop, is_fixed: impl Fn(Value) -> bool) -> Registers {
    let (mut loaded, mut calls) = (Registers::default(), Effects::NONE);
    let mut stored: FxHashMap<Region, FxHashSet<Args>> = FxHashMap::default();
    for inst in found.blocks.iter().map(|&id| &function.blocks[id]).filter(|block| !block.cold).flat_map(|b| &b.insts) {
        match (location(inst), inst.result) {
            (Some(place), Some(value)) if inst.uses().all(&is_fixed) => {
                loaded.insert(place, Register { value, guard: inst.guard });
            }
            (Some((region, address)), None) => _ = stored.entry(region).or_default().insert(address),
            _ => calls = calls | inst.op.writes(),
        }
    }
    loaded.retain(|(region, address), _| {
        !calls.overlaps(region.effect()) && stored.get(region).is_none_or(|places| places.iter().all(|p| p == address))
    });
    loaded.truncate(MOST_IN_A_LOOP);
    loaded.values_mut().for_each(|Register { value, .. }| *value = function.value_like(*value));
    loaded
}

fn rewrite(function: &mut Function, block: BlockId, registers: &Registers) {
    let mut insts = Vec::new();
    for inst in std::mem::take(&mut function.blocks[block].insts) {
        let place = location(&inst);
        let register = place.as_ref().and_then(|place| registers.get(place)).map(|register| register.value);
        if let (Some(register), Some(result)) = (register, inst.result) {
            insts.push(function.transfer(result, register, inst.span));
            continue;
        }
        let update = register.map(|register| function.transfer(register, inst.args[inst.args.len() - 1], inst.span));
        let may_change = |(other, _): &(&Location, &Register)| match inst.op {
            Op::Store(region) => region == other.0 && place.as_ref() != Some(other),
            _ => inst.op.writes().overlaps(other.0.effect()),
        };
        let reloads: Vec<Inst> = registers.iter().filter(may_change).map(load).collect();
        insts.extend([inst].into_iter().chain(update).chain(reloads));
    }
    function.blocks[block].insts = insts;
}
