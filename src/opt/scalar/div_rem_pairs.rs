//! Pairs a division with its remainder. Where a block wants both the quotient and the remainder by a variable, it
//! divides once.
//!
//! The remainder is the dividend less the quotient times the divisor, in every rounding. The first of
//! the two operations must be able to stand for the quotient, so a remainder that comes first may have
//! no check: the least integer over -1 faults only as a quotient.

use rustc_hash::FxHashMap;

use crate::ir::{Definitions, Function, Inst, IntOp, Op, Repr};

pub fn run(function: &mut Function) -> bool {
    if !function.insts().any(|inst| inst.op.is_remainder()) {
        return false;
    }
    let (definitions, mut chosen) = (Definitions::new(function), Vec::new());
    let is_variable = |value| definitions.word(value).is_none();
    for (id, block) in &function.blocks {
        let is_division = |inst: &Inst| matches!(inst.op, Op::Divide(_) | Op::CheckedDivide(_));
        let divisions = block.insts.iter().enumerate().filter(|(_, inst)| is_division(inst));
        let first: FxHashMap<_, _> = divisions.clone().rev().map(|(at, inst)| ((&inst.op, &inst.args), at)).collect();
        for (position, inst) in divisions.filter(|(_, inst)| inst.op.is_remainder() && is_variable(inst.args[1])) {
            let mut quotient = inst.op.clone();
            if let Op::Divide(division) | Op::CheckedDivide(division) = &mut quotient {
                division.remainder = false;
            }
            if first.get(&(&quotient, &inst.args)).is_some_and(|&at| at < position || !quotient.can_fault()) {
                chosen.push((id, position, quotient));
            }
        }
    }
    let changed = !chosen.is_empty();
    for (id, position, op) in chosen.into_iter().rev() {
        let [quotient, whole] = [(); 2].map(|()| function.values.push(Repr::Word));
        let insts = &mut function.blocks[id].insts;
        let (rest, &[dividend, divisor]) = (insts[position].clone(), &insts[position].args[..]) else {
            unreachable!("a division has two operands")
        };
        let product = Inst::new(whole, Op::Int(IntOp::Mul), &[quotient, divisor], rest.span);
        insts[position].rewrite(Op::Int(IntOp::Sub), &[dividend, whole]);
        insts.splice(position..position, [Inst { result: Some(quotient), op, ..rest }, product]);
    }
    changed
}
