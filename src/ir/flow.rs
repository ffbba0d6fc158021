//! Following values to wherever they may be copied.

use cranelift_entity::{EntitySet, SecondaryMap};
use smallvec::SmallVec;

use super::{Function, Op, Value};

impl Function {
    /// The values that may come from a source: through blocks' parameters, copies, selects, and the operations
    /// that `passes_on` names. The function's own parameters are put to `is_source` as `None`.
    pub fn flow_from(
        &self,
        is_source: impl Fn(Option<&Op>) -> bool,
        passes_on: impl Fn(&Op) -> bool,
    ) -> EntitySet<Value> {
        let mut pending = if is_source(None) { self.params().to_vec() } else { Vec::new() };
        let mut flows_to: SecondaryMap<Value, SmallVec<[Value; 2]>> = SecondaryMap::new();
        for block in self.blocks.values() {
            for inst in &block.insts {
                if matches!(inst.op, Op::Copy | Op::Select) || passes_on(&inst.op) {
                    let operands = &inst.args[usize::from(inst.op == Op::Select)..];
                    operands.iter().for_each(|&arg| flows_to[arg].extend(inst.result));
                } else if is_source(Some(&inst.op)) {
                    pending.extend(inst.result);
                }
            }
            for edge in block.exit.edges() {
                edge.args.iter().zip(&self.blocks[edge.to].params).for_each(|(&arg, &param)| flows_to[arg].push(param));
            }
        }
        let mut reached = EntitySet::new();
        while let Some(value) = pending.pop() {
            if reached.insert(value) {
                pending.extend(&flows_to[value]);
            }
        }
        reached
    }
}
