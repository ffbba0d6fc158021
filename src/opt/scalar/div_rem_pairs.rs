//! Pairs a division with its remainder. Where a block wants both the quotient and the remainder by a variable, it
//! divides once.
//!
//! The remainder is the dividend less the quotient times the divisor, in every rounding. The first of
//! the two operations must be able to stand for the quotient, so a remainder that comes first may have
//! no check: the least integer over -1 faults only as a quotient.

use rustc_hash::FxHashSet;

use crate::ir::{Definitions, Division, Function, Inst, IntOp, Op, Repr};

pub fn run(function: &mut Function) -> bool {
    if !function.insts().any(|inst| inst.op.is_remainder()) {
        return false;
    }
    let (definitions, mut chosen) = (Definitions::new(function), Vec::new());
    for (id, block) in &function.blocks {
        let key = |inst: &Inst| (inst.op.clone(), inst.args.clone());
        let divisions = || {
            block.insts.iter().enumerate().filter(|(_, inst)| matches!(inst.op, Op::Divide(_) | Op::CheckedDivide(_)))
        };
        let (all, mut earlier): (FxHashSet<_>, _) =
            (divisions().map(|(_, inst)| key(inst)).collect(), FxHashSet::default());
        for (position, inst) in divisions() {
            let (quotient, known) = match inst.op {
                Op::Divide(division) => (Op::Divide(Division { remainder: false, ..division }), &all),
                Op::CheckedDivide(division) => (Op::CheckedDivide(Division { remainder: false, ..division }), &earlier),
                _ => continue,
            };
            let is_shared = inst.op.is_remainder() && known.contains(&(quotient.clone(), inst.args.clone()));
            if is_shared && definitions.word(function, inst.args[1]).is_none() {
                chosen.push((id, position, quotient));
            }
            earlier.insert(key(inst));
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
