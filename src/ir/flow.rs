//! Following values, from where they are assigned to wherever they may be copied.

use cranelift_entity::{EntitySet, SecondaryMap};
use smallvec::SmallVec;

use super::layout::Element;
use super::{BlockId, Function, Op, Region, Value};

/// A few things for each value.
pub type PerValue<T> = SecondaryMap<Value, SmallVec<[T; 2]>>;

impl Function {
    /// What these blocks give to each parameter.
    pub fn arguments(&self, blocks: &[BlockId]) -> PerValue<Value> {
        let mut given = PerValue::new();
        blocks.iter().flat_map(|&id| self.bindings(&self.blocks[id])).for_each(|(param, arg)| given[param].push(arg));
        given
    }

    /// Which of these blocks assign each value, and the uses that no assignment in their own block comes before.
    pub fn assignments(&self, blocks: &[BlockId]) -> (PerValue<BlockId>, Vec<(Value, BlockId)>) {
        let (mut homes, mut exposed) = (PerValue::with_capacity(self.values.len()), Vec::new());
        for &id in blocks {
            let block = &self.blocks[id];
            block.params.iter().for_each(|&param| homes[param].push(id));
            for inst in &block.insts {
                exposed.extend(inst.uses().filter(|&used| homes[used].last() != Some(&id)).map(|used| (used, id)));
                inst.result.into_iter().for_each(|result| homes[result].push(id));
            }
            exposed.extend(block.exit.uses().filter(|&used| homes[used].last() != Some(&id)).map(|used| (used, id)));
        }
        (homes, exposed)
    }

    /// The block that assigns each value, where only one does.
    pub fn homes(&self) -> SecondaryMap<Value, BlockId> {
        let mut homes = SecondaryMap::with_default(BlockId::ENTRY);
        self.blocks.iter().for_each(|(id, block)| block.definitions().for_each(|value| homes[value] = id));
        homes
    }

    /// The values that may come from a source: through blocks' parameters, copies, selects, and the operations
    /// that `passes_on` names. The function's own parameters are put to `is_source` as `None`.
    pub fn flow_from(
        &self,
        is_source: impl Fn(Option<&Op>) -> bool,
        passes_on: impl Fn(&Op) -> bool,
    ) -> EntitySet<Value> {
        let mut pending = if is_source(None) { self.params().to_vec() } else { Vec::new() };
        let mut flows_to = PerValue::<Value>::new();
        for block in self.blocks.values() {
            for inst in &block.insts {
                if matches!(inst.op, Op::Copy | Op::Select) || passes_on(&inst.op) {
                    let operands = &inst.args[usize::from(inst.op == Op::Select)..];
                    operands.iter().for_each(|&arg| flows_to[arg].extend(inst.result));
                } else if is_source(Some(&inst.op)) {
                    pending.extend(inst.result);
                }
            }
            self.bindings(block).for_each(|(param, arg)| flows_to[arg].push(param));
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

/// The values that may be addresses of objects, and so need the collector to be told where they are stored.
///
/// The IR has no types, so this is every word that is not seen to come from arithmetic. A text literal
/// counts too: its code keeps it alive, but an object may hold it after that code has been dropped.
pub fn possible_addresses(function: &Function) -> EntitySet<Value> {
    let passes_on = |op: &Op| matches!(op, Op::Pin | Op::Assigned | Op::Present | Op::Bitcast);
    function.flow_from(|op| !op.is_some_and(gives_number), passes_on)
}

/// An operation that is missing here only costs a needless mark.
fn gives_number(op: &Op) -> bool {
    match op {
        Op::Load(Region::Element(element)) => *element != Element::Reference,
        Op::Load(region) => matches!(region, Region::ListLength | Region::DictLength | Region::DictPosition(_)),
        Op::Word(_) | Op::Int(_) | Op::Checked(_) | Op::Speculated(_) | Op::Divide(_) | Op::CheckedDivide(_) => true,
        Op::Double(_) | Op::Float(_) | Op::FloatUnary(_) | Op::FloatRemainder | Op::Half(_) => true,
        Op::IntToFloat | Op::FloatToInt | Op::Narrow { .. } | Op::Index { .. } | Op::TextLength | Op::TextAt => true,
        Op::Runtime(routine) => !routine.result().may_be_address(),
        _ => op.gives_flag(),
    }
}
