//! Looking up what makes a value, in a function whose values are each assigned once.

use cranelift_entity::SecondaryMap;

use super::{BlockId, Cond, Function, Inst, Op, Value};

pub struct Definitions<'f>(SecondaryMap<Value, (BlockId, Option<&'f Inst>)>);

impl<'f> Definitions<'f> {
    pub fn new(function: &'f Function) -> Self {
        let mut places = SecondaryMap::with_default((BlockId::ENTRY, None));
        places.resize(function.values.len());
        for (id, block) in &function.blocks {
            block.params.iter().for_each(|&param| places[param] = (id, None));
            for inst in &block.insts {
                inst.result.into_iter().for_each(|result| places[result] = (id, Some(inst)));
            }
        }
        Self(places)
    }

    pub fn block(&self, value: Value) -> BlockId {
        self.0[value].0
    }

    /// `None` for a block's parameter.
    pub fn inst(&self, value: Value) -> Option<&'f Inst> {
        self.0[value].1
    }

    pub fn op(&self, value: Value) -> Option<&'f Op> {
        self.inst(value).map(|inst| &inst.op)
    }

    pub fn double(&self, value: Value) -> Option<f64> {
        if let Op::Double(bits) = self.op(value)? { Some(f64::from_bits(*bits)) } else { None }
    }

    pub fn word(&self, value: Value) -> Option<i64> {
        if let Op::Word(word) = self.op(value)? { Some(*word) } else { None }
    }

    /// The condition and the operands, if a comparison of words makes it.
    pub fn comparison(&self, value: Value) -> Option<(Cond, Value, Value)> {
        let inst = self.inst(value)?;
        if let Op::Compare(cond) = inst.op { Some((cond, inst.args[0], inst.args[1])) } else { None }
    }

    /// Whether `end` is computed, in a few steps, from a value that is `sought`.
    pub fn comes_from(&self, end: Value, sought: impl Fn(Value) -> bool) -> bool {
        const DEEPEST_SEARCH: usize = 5;
        let operands = |&value: &Value| self.inst(value).into_iter().flat_map(|inst| inst.args.iter().copied().take(3));
        let levels = std::iter::successors(Some(vec![end]), |level| Some(level.iter().flat_map(operands).collect()));
        levels.take(DEEPEST_SEARCH).flatten().any(sought)
    }
}
