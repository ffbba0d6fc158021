//! Looking up what makes a value, in a function whose values are each assigned once.

use cranelift_entity::SecondaryMap;

use super::{BlockId, Function, Inst, Op, Value};

const PARAMETER: u32 = u32::MAX;

/// A snapshot of positions, which holds until operations are added, removed or moved.
pub struct Definitions(SecondaryMap<Value, (BlockId, u32)>);

impl Definitions {
    pub fn new(function: &Function) -> Self {
        let mut positions = SecondaryMap::with_default((BlockId::ENTRY, PARAMETER));
        positions.resize(function.values.len());
        for (id, block) in &function.blocks {
            block.params.iter().for_each(|&param| positions[param] = (id, PARAMETER));
            for (index, inst) in (0..).zip(&block.insts) {
                inst.result.into_iter().for_each(|result| positions[result] = (id, index));
            }
        }
        Self(positions)
    }

    pub fn block(&self, value: Value) -> BlockId {
        self.0[value].0
    }

    /// `None` for a block's parameter.
    pub fn inst<'f>(&self, function: &'f Function, value: Value) -> Option<&'f Inst> {
        let (block, index) = self.0[value];
        function.blocks[block].insts.get(index as usize)
    }

    pub fn op<'f>(&self, function: &'f Function, value: Value) -> Option<&'f Op> {
        self.inst(function, value).map(|inst| &inst.op)
    }

    pub fn double(&self, function: &Function, value: Value) -> Option<f64> {
        if let Op::Double(bits) = self.op(function, value)? { Some(f64::from_bits(*bits)) } else { None }
    }

    pub fn word(&self, function: &Function, value: Value) -> Option<i64> {
        if let Op::Word(word) = self.op(function, value)? { Some(*word) } else { None }
    }
}
