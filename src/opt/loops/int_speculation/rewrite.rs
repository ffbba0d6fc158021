//! Writes the loop in integers, with its tests, beside the copy that they fall back to.
//!
//! Every double is still assigned, from its twin, so the copy finds them all. Those that only the copy
//! needs are converted on the way there.

use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::plan::{DivisionResult, Recipe, Term, TwinPlan};
use crate::ir::{Block, BlockId, Cond, Division, Emitter, FloatOp, Function, Inst, IntOp, Op, Repr};
use crate::ir::{Proof, Rounding, Value};
use crate::opt::analysis::LARGEST_EXACT;
use crate::opt::loops::copies::with_fallback;
use crate::opt::loops::float_to_int::{integer_limit, start_with_twins};

/// Numbers enter the loop, and each round, within this. That leaves room for a little arithmetic, whose
/// tests range analysis then drops.
const SMALL: i64 = 1 << 48;
/// Two natural numbers under this have a product that fits in an unsigned word.
const HALF_WORD: i64 = 1 << 32;
/// Adding this rounds a small double to a whole number, which then is the low bits of the sum.
const ROUNDER: f64 = (3_i64 << 51) as f64;

struct SpeculativeRewriter<'r> {
    /// Its side exit is the last piece of the block's copy.
    code: Emitter<'r>,
    plan: &'r TwinPlan<'r>,
    twins: FxHashMap<Value, Value>,
    limits: IndexMap<(Cond, Value), Value, FxBuildHasher>,
    /// How many of that piece's operations a failed test now skips.
    skipped: usize,
}

pub fn apply(function: &mut Function, plan: &TwinPlan) {
    let (found, blocks) = (plan.found, &plan.analysis.function.blocks);
    let twins = plan.recipes.keys().map(|&double| (double, function.values.push(Repr::Word))).collect();
    let tests = found.blocks.iter().flat_map(|&id| blocks[id].insts.iter().map(move |inst| (inst, id)));
    let limits = tests.filter_map(|(inst, id)| plan.test_of_limit(inst, id));
    let limits = limits.map(|(_, limit)| (limit, function.values.push(Repr::Word))).collect();

    let (code, copies) = with_fallback(function, found, true);
    let mut rewriter = SpeculativeRewriter { code, plan, twins, limits, skipped: 0 };
    rewriter.preheader();
    let wandering = plan.wandering();
    for &id in &found.blocks {
        (rewriter.code.block, rewriter.code.side_exit, rewriter.skipped) = (id, Some(copies[&id]), 0);
        rewriter.block(id, |param| wandering.contains(&param));
    }
}

impl SpeculativeRewriter<'_> {
    fn preheader(&mut self) {
        let plan = self.plan;
        let limits = self.limits.keys().map(|&(_, limit)| limit);
        let doubles: Vec<Value> = plan.recipes.keys().copied().chain(limits).collect();
        doubles.into_iter().filter(|&double| !plan.is_made_inside(double)).for_each(|double| self.derive_from(double));
        self.exit(plan.found.preheader);
    }

    fn block(&mut self, id: BlockId, wanders: impl Fn(Value) -> bool) {
        let original = &self.plan.analysis.function.blocks[id];
        start_with_twins(&mut self.code, |param| self.twins.get(&param).copied());
        for &param in &original.params {
            match self.twins.get(&param) {
                Some(&twin) if wanders(param) => self.require_within(twin, SMALL),
                _ => self.derive_from(param),
            }
        }
        original.insts.iter().for_each(|inst| self.inst(inst.clone(), id));
        self.exit(id);
    }

    fn inst(&mut self, mut inst: Inst, home: BlockId) {
        let (plan, result) = (self.plan, inst.result);
        self.code.span = inst.span;
        let whole = match result.and_then(|result| plan.recipes.get(&result)) {
            Some(&Recipe::Arithmetic(op, terms)) => Some(self.arithmetic(op, terms)),
            Some(&Recipe::Divided(part, terms)) => Some(self.divided(part, terms)),
            _ => None,
        };
        let have_terms = inst.args.iter().all(|&arg| plan.has_term(arg));
        match (&inst.op, result.zip(whole)) {
            (_, Some((double, whole))) => {
                self.code.assign(self.twins[&double], Op::Copy, &[whole]);
                inst.rewrite(Op::IntToFloat, &[whole]);
            }
            (Op::FloatToInt, _) if have_terms => inst.rewrite(Op::Copy, &[self.term(plan.term(inst.args[0]))]),
            (&Op::FloatCompare(cond), _) if have_terms => {
                inst.rewrite(Op::Compare(cond), &[0, 1].map(|side| self.term(plan.term(inst.args[side]))));
            }
            _ if let Some((counter, limit)) = plan.test_of_limit(&inst, home) => {
                inst.rewrite(Op::Compare(limit.0), &[self.twins[&counter], self.limits[&limit]]);
            }
            _ => {}
        }
        self.code.push(inst);
        self.skipped += 1;
        result.into_iter().for_each(|result| self.derive_from(result));
    }

    fn exit(&mut self, id: BlockId) {
        let plan = self.plan;
        let mut exit = plan.analysis.function.blocks[id].exit.clone();
        for edge in exit.edges_mut().iter_mut().filter(|edge| plan.analysis.loops.contains(plan.found.index, edge.to)) {
            let given = plan.analysis.function.blocks[edge.to].params.iter().zip(&mut edge.args);
            for (_, arg) in given.filter(|(param, _)| plan.recipes.contains_key(*param)) {
                *arg = self.term(plan.term(*arg));
            }
        }
        self.code.end(exit);
    }

    /// Makes the integers that come from a double which is there already.
    fn derive_from(&mut self, double: Value) {
        let whole = match self.plan.recipes.get(&double) {
            Some(&Recipe::Integer(whole)) => Some(whole),
            Some(Recipe::Converted) => Some(self.converted(double)),
            _ => None,
        };
        let mut made: Vec<_> = whole.map(|whole| (self.twins[&double], whole)).into_iter().collect();
        for (&limit, &register) in self.limits.iter().filter(|((_, limit), _)| *limit == double) {
            made.push((register, integer_limit(&mut self.code, limit)));
        }
        for (register, whole) in made {
            self.require_within(whole, SMALL);
            self.code.assign(register, Op::Copy, &[whole]);
        }
    }

    /// Right only if it turns out small. Comparing bits rules out -0.
    fn converted(&mut self, double: Value) -> Value {
        let rounder = self.code.emit_as(Repr::Float, Op::Double(ROUNDER.to_bits()), &[]);
        let sum = self.code.emit_as(Repr::Float, Op::Float(FloatOp::Add), &[double, rounder]);
        let rounded = self.code.emit_as(Repr::Float, Op::Float(FloatOp::Sub), &[sum, rounder]);
        let [sum, rounded, given] = [sum, rounded, double].map(|double| self.code.emit(Op::Bitcast, &[double]));
        self.require(Cond::Equal, rounded, given);
        self.code.with_word(Op::Int(IntOp::Sub), sum, ROUNDER.to_bits() as i64)
    }

    fn arithmetic(&mut self, op: IntOp, terms: [Term; 2]) -> Value {
        let operands = terms.map(|term| self.term(term));
        let is_slight =
            |term| matches!(term, Term::Constant(factor) if (1..i64::MAX / LARGEST_EXACT).contains(&factor));
        let result = self.code.emit(Op::Int(op), &operands);
        if op != IntOp::Mul || terms.into_iter().any(is_slight) {
            self.require_within(result, LARGEST_EXACT);
        } else {
            // Zero times a negative number is -0.
            operands.into_iter().for_each(|operand| self.require_below(operand, HALF_WORD));
            self.require_below(result, LARGEST_EXACT + 1);
        }
        result
    }

    /// With operands this small, no quotient that is not whole is rounded to a whole number.
    fn divided(&mut self, part: DivisionResult, terms: [Term; 2]) -> Value {
        let [dividend, divisor] = terms.map(|term| self.term(term));
        let [zero, minus_one] = [0, -1].map(|word| self.code.word(word));
        let lesser = self.code.emit(Op::Int(IntOp::Add), &[divisor, minus_one]);
        [dividend, lesser].into_iter().for_each(|operand| self.require_below(operand, LARGEST_EXACT / 2));
        let [quotient, remainder] = [false, true].map(|remainder| {
            let division = Op::Divide(Division { remainder, rounding: Rounding::Unsigned });
            self.code.anchored(Proof::History, Repr::Word, division, &[dividend, divisor])
        });
        if part == DivisionResult::ExactQuotient {
            self.require(Cond::Equal, remainder, zero);
        }
        if part == DivisionResult::Remainder { remainder } else { quotient }
    }

    /// One unsigned comparison, which no pass takes for the test of a counter.
    fn require_within(&mut self, whole: Value, bound: i64) {
        let shifted = self.code.with_word(Op::Int(IntOp::Add), whole, bound);
        self.require_below(shifted, 2 * bound + 1);
    }

    fn require_below(&mut self, whole: Value, bound: i64) {
        let bound = self.code.word(bound);
        self.require(Cond::Below, whole, bound);
    }

    fn require(&mut self, cond: Cond, left: Value, right: Value) {
        let code = &mut self.code;
        let piece = code.side_exit.expect("code with tests has a side exit");
        if self.skipped > 0 || !code.function.blocks[piece].params.is_empty() {
            code.side_exit = Some(code.function.split_block(piece, std::mem::take(&mut self.skipped)));
        }
        let Block { catch, cold, .. } = code.function.blocks[code.block];
        code.require(cond, left, right);
        code.function.blocks[code.block] = Block { catch, cold, ..Block::default() };
    }

    fn term(&mut self, term: Term) -> Value {
        match term {
            Term::Constant(word) => self.code.word(word),
            Term::Twin(double) => self.twins[&double],
        }
    }
}
