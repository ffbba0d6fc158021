//! Which of a loop's doubles get an integer twin, and how each twin is worked out.

use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashSet};

use crate::ir::{BlockId, Cond, FloatOp, FloatUnary, Inst, IntOp, Op, PerValue, Value};
use crate::opt::analysis::{Loop, LoopAnalysis};
use crate::opt::loops::float_to_int::exact_integer;

/// A larger factor is likely a random number generator's, whose products are rounded.
const LARGEST_FACTOR: i64 = 1 << 22;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Term {
    Constant(i64),
    /// The twin of this double.
    Twin(Value),
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum DivisionResult {
    Remainder,
    ExactQuotient,
    FlooredQuotient,
}

#[derive(Clone, Copy)]
pub enum Recipe {
    /// A block's parameter.
    Merged,
    /// The double was made from this integer.
    Integer(Value),
    Converted,
    Arithmetic(IntOp, [Term; 2]),
    Divided(DivisionResult, [Term; 2]),
}

pub struct TwinPlan<'f> {
    pub analysis: &'f LoopAnalysis<'f>,
    pub found: &'f Loop,
    pub recipes: IndexMap<Value, Recipe, FxBuildHasher>,
    /// What each parameter in the loop is given.
    sources: PerValue<Value>,
}

impl<'f> TwinPlan<'f> {
    /// `None` unless the loop gains from it outside its inner loops, which are better left to speculate afresh.
    pub fn new(analysis: &'f LoopAnalysis, found: &'f Loop) -> Option<Self> {
        let function = analysis.function;
        let sources = function.arguments(&[&found.blocks[..], &[found.preheader]].concat());
        let mut plan = Self { analysis, found, recipes: IndexMap::default(), sources };
        let mut gains = false;
        for &id in &found.blocks {
            for inst in &function.blocks[id].insts {
                if let Some(wanted) = plan.wanted_whole(inst).filter(|&wanted| plan.adopt(wanted)) {
                    let is_computed = !matches!(plan.recipes[&wanted], Recipe::Converted | Recipe::Integer(_));
                    gains |= is_computed && analysis.loops.innermost(id) == Some(found.index);
                }
            }
        }
        gains.then_some(plan)
    }

    pub fn is_made_inside(&self, value: Value) -> bool {
        !self.analysis.is_outside(self.found, value)
    }

    fn double(&self, value: Value) -> Option<f64> {
        self.analysis.definitions.double(value)
    }

    pub fn term(&self, value: Value) -> Term {
        self.double(value).and_then(exact_integer).map_or(Term::Twin(value), Term::Constant)
    }

    pub fn has_term(&self, value: Value) -> bool {
        self.recipes.contains_key(&value) || self.term(value) != Term::Twin(value)
    }

    /// A remainder, or a double that is tested for having no fraction.
    fn wanted_whole(&self, inst: &Inst) -> Option<Value> {
        let operand_of = |value, op| self.analysis.inst(value).filter(|inst| inst.op == op).map(|inst| inst.args[0]);
        match inst.op {
            Op::FloatRemainder => inst.result,
            Op::FloatCompare(Cond::Equal) => operand_of(operand_of(inst.args[0], Op::IntToFloat)?, Op::FloatToInt)
                .filter(|&tested| tested == inst.args[1] && self.double(tested).is_none()),
            _ => None,
        }
    }

    /// Gives a double a twin, with all that it is worked out from, unless one of them is unlikely to be whole.
    fn adopt(&mut self, wanted: Value) -> bool {
        let (before, mut pending) = (self.recipes.len(), vec![Term::Twin(wanted)]);
        while let Some(term) = pending.pop() {
            let Term::Twin(value) = term else { continue };
            let Some(recipe) = self.recipe(value) else {
                self.recipes.truncate(before);
                return false;
            };
            match (self.recipes.insert(value, recipe), recipe) {
                (None, Recipe::Merged) => pending.extend(self.sources[value].iter().map(|&arg| self.term(arg))),
                (None, Recipe::Arithmetic(_, terms) | Recipe::Divided(_, terms)) => pending.extend(terms),
                _ => {}
            }
        }
        true
    }

    fn recipe(&self, value: Value) -> Option<Recipe> {
        let Some(inst) = self.analysis.inst(value) else {
            return Some(if self.is_made_inside(value) { Recipe::Merged } else { Recipe::Converted });
        };
        let terms = || [0, 1].map(|side| self.term(inst.args[side]));
        let is_likely_factor = |term| !matches!(term, Term::Constant(..0 | LARGEST_FACTOR..));
        Some(match inst.op {
            Op::Double(_) | Op::FloatUnary(FloatUnary::Sqrt) => return None,
            Op::IntToFloat => Recipe::Integer(inst.args[0]),
            _ if !self.is_made_inside(value) => Recipe::Converted,
            _ if let Some(terms) = self.division(value) => Recipe::Divided(DivisionResult::ExactQuotient, terms),
            Op::FloatUnary(FloatUnary::Floor) if let Some(terms) = self.division(inst.args[0]) => {
                Recipe::Divided(DivisionResult::FlooredQuotient, terms)
            }
            Op::FloatRemainder => Recipe::Divided(DivisionResult::Remainder, terms()),
            Op::Float(FloatOp::Add) => Recipe::Arithmetic(IntOp::Add, terms()),
            Op::Float(FloatOp::Sub) => Recipe::Arithmetic(IntOp::Sub, terms()),
            Op::Float(FloatOp::Mul) if !terms().into_iter().all(is_likely_factor) => return None,
            Op::Float(FloatOp::Mul) => Recipe::Arithmetic(IntOp::Mul, terms()),
            _ => Recipe::Converted,
        })
    }

    /// The dividend and the divisor. Dividing by a power of two has become multiplying by its reciprocal.
    fn division(&self, value: Value) -> Option<[Term; 2]> {
        let inst = self.analysis.inst(value)?;
        let divisor = match inst.op {
            Op::Float(FloatOp::Div) => self.term(inst.args[1]),
            Op::Float(FloatOp::Mul) => {
                let factor = self.double(inst.args[1]).filter(|factor| factor.to_bits() << 12 == 0)?;
                Term::Constant(exact_integer(factor.recip()).filter(|&divisor| divisor > 1)?)
            }
            _ => return None,
        };
        Some([self.term(inst.args[0]), divisor])
    }

    /// A comparison of a twin with a double that is fixed in the innermost loop: the twin's double, and
    /// how it compares with which limit.
    pub fn test_of_limit(&self, inst: &Inst, block: BlockId) -> Option<(Value, (Cond, Value))> {
        let (Op::FloatCompare(cond), &[left, right]) = (&inst.op, &inst.args[..]) else { return None };
        let (counter, cond, limit) =
            if self.recipes.contains_key(&left) { (left, *cond, right) } else { (right, cond.mirrored()?, left) };
        let LoopAnalysis { loops, definitions, .. } = self.analysis;
        let is_fixed = !loops.contains(loops.innermost(block)?, definitions.block(limit));
        let is_order = !matches!(cond, Cond::Equal | Cond::NotEqual);
        (is_fixed && is_order && self.recipes.contains_key(&counter) && !self.has_term(limit))
            .then_some((counter, (cond, limit)))
    }

    /// The parameters that a loop changes other than by one step a round, and so has no test to bound.
    pub fn wandering(&self) -> FxHashSet<Value> {
        let steps = |param, next| {
            matches!(self.recipes.get(next), Some(Recipe::Arithmetic(IntOp::Add | IntOp::Sub, terms))
                if terms.contains(&Term::Twin(param)))
        };
        let headers = self.found.blocks.iter().filter(|&&id| self.analysis.loops.headed_by(id).is_some());
        let params = headers.flat_map(|&id| self.analysis.function.blocks[id].params.iter().copied());
        params.filter(|&param| !self.sources[param].iter().any(|next| steps(param, next))).collect()
    }
}
