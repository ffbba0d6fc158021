//! Restores single assignment, by Cytron's method: a block gets a parameter for each register whose
//! assignments meet there, and every use is renamed to the assignment that reaches it. Copies and
//! unreachable blocks go too.
//!
//! Sound because each use reads what the register held at that point. A register that nothing has
//! assigned reads as zero, which the checker makes sure no program can see.

use cranelift_entity::{EntitySet, PrimaryMap, SecondaryMap};
use smallvec::SmallVec;

use crate::ir::cfg::Cfg;
use crate::ir::{Block, BlockId, Form, Function, Inst, Op, Repr, Value, verify};
use crate::source::Span;

pub fn run(function: &mut Function) {
    let cfg = Cfg::new(function);
    for (id, block) in &mut function.blocks {
        if !cfg.is_reachable(id) {
            *block = Block::default();
        }
    }
    add_parameters(function, &cfg);
    rename(function, &cfg);
    verify(function, Form::Single, "ssa");
}

/// Adds each register itself as the parameter, and as the argument on every edge.
fn add_parameters(function: &mut Function, cfg: &Cfg) {
    if cfg.order.iter().all(|&block| cfg.predecessors[block].len() < 2) {
        return;
    }
    let (assigned_in, exposed) = function.assignments(&cfg.order);
    // The registers that some use may get from more than one place.
    let mut merging = EntitySet::new();
    for (register, user) in exposed {
        // A block's assignments are listed together.
        let only = assigned_in[register].first().filter(|&first| assigned_in[register].last() == Some(first));
        merging.extend(only.is_none_or(|&only| only == user || !cfg.dominates(only, user)).then_some(register));
    }
    let frontiers = dominance_frontiers(cfg);
    let mut added: SecondaryMap<BlockId, Vec<Value>> = SecondaryMap::new();
    for register in merging.keys().filter(|&register| merging.contains(register)) {
        crate::cancel::poll();
        let mut pending = assigned_in[register].clone();
        while let Some(block) = pending.pop() {
            for &merge in &frontiers[block] {
                if added[merge].last() != Some(&register) {
                    added[merge].push(register);
                    pending.push(merge);
                }
            }
        }
    }
    for (id, block) in &mut function.blocks {
        // They go in front, so that a parameter of the same name, which is the real assignment, wins.
        block.params.splice(0..0, added[id].iter().copied());
        for edge in block.exit.edges_mut() {
            edge.args.insert_from_slice(0, &added[edge.to]);
        }
    }
}

fn dominance_frontiers(cfg: &Cfg) -> SecondaryMap<BlockId, SmallVec<[BlockId; 2]>> {
    let mut frontiers: SecondaryMap<_, SmallVec<_>> = SecondaryMap::new();
    for &merge in cfg.order.iter().filter(|&&block| cfg.predecessors[block].len() > 1) {
        for mut block in cfg.predecessors[merge].iter().copied() {
            while block != cfg.dominator(merge) && frontiers[block].last() != Some(&merge) {
                frontiers[block].push(merge);
                block = cfg.dominator(block);
            }
        }
    }
    frontiers
}

/// Numbers the values afresh, which also drops the numbers that earlier passes left unused.
fn rename(function: &mut Function, cfg: &Cfg) {
    let registers = std::mem::take(&mut function.values);
    let values = &mut function.values;
    let [word, double] = [Repr::Word, Repr::Float].map(|repr| values.push(repr));
    let pair = registers.values().any(|&repr| repr == Repr::Pair).then(|| values.push(Repr::Pair));
    let zero_of = |&repr| if repr == Repr::Word { word } else { pair.filter(|_| repr == Repr::Pair).unwrap_or(double) };
    let mut current: PrimaryMap<Value, Value> = registers.values().map(zero_of).collect();
    let (mut undo, mut marks) = (Vec::new(), Vec::new());
    for (id, depth) in cfg.dominator_walk() {
        let mark = marks.get(depth).copied().unwrap_or(undo.len());
        undo.drain(mark..).rev().for_each(|(register, earlier)| current[register] = earlier);
        marks.truncate(depth);
        marks.push(mark);

        let mut assign = |current: &mut PrimaryMap<_, _>, register: Value, value: Option<Value>| {
            let value = value.unwrap_or_else(|| values.push(registers[register]));
            undo.push((register, std::mem::replace(&mut current[register], value)));
            value
        };
        let block = &mut function.blocks[id];
        block.params.iter_mut().for_each(|param| *param = assign(&mut current, *param, None));
        block.insts.retain_mut(|inst| {
            crate::cancel::poll();
            inst.map_uses(|register| current[register]);
            let copied = (inst.op == Op::Copy).then(|| inst.args[0]);
            inst.result = inst.result.map(|register| assign(&mut current, register, copied));
            copied.is_none()
        });
        block.exit.map_uses(|register| current[register]);
    }
    let scalars =
        [(word, Op::Word(0)), (double, Op::Double(0))].map(|(zero, op)| Inst::new(zero, op, &[], Span::default()));
    let pair = pair.map(|zero| Inst::new(zero, Op::Pair, &[double; 2], Span::default()));
    function.blocks[BlockId::ENTRY].insts.splice(0..0, scalars.into_iter().chain(pair));
}
