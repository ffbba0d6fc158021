//! Loop-invariant code motion. Moves what a loop computes the same way each round to just before the loop.
//!
//! Only operations that can't fault and have no effect move, so running one needlessly is harmless.
//! That includes a load of memory which the loop does not write: it depends on the check, the pin or the
//! anchor that makes it safe, so it can't rise above that.

use crate::ir::Function;
use crate::opt::analysis::Loops;

pub fn run(function: &mut Function) -> bool {
    let (_, loops) = Loops::canonical(function);
    let (mut homes, mut changed) = (function.homes(), false);
    // Inner loops first, so that what leaves one can then leave the next.
    for (index, found) in loops.all.iter().enumerate().rev() {
        if !found.can_hold_registers(function) {
            continue;
        }
        let (writes, mut moved) = (found.writes(function), Vec::new());
        for &id in &found.blocks {
            let block = &mut function.blocks[id];
            if block.cold {
                continue;
            }
            moved.extend(block.insts.extract_if(.., |inst| {
                let moves = writes.leave_invariant(inst) && inst.uses().all(|used| !loops.contains(index, homes[used]));
                inst.result.filter(|_| moves).into_iter().for_each(|result| homes[result] = found.preheader);
                moves
            }));
        }
        changed |= !moved.is_empty();
        function.blocks[found.preheader].insts.extend(moved);
    }
    changed
}
