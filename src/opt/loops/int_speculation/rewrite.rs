//! Writes the loop in integers, with its tests, beside the copy that they fall back to.
//!
//! Every double is still assigned, from its twin, so the copy finds them all. Those that only the copy
//! needs are converted on the way there.

use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::plan::{Part, Plan, Recipe, Term};
use crate::ir::{Block, BlockId, Cond, Division, Edge, Exit, FloatOp, Function, Inst, IntOp, Op, Repr};
use crate::ir::{Rounding, Value};
use crate::opt::analysis::LARGEST_EXACT;
use crate::opt::loops::float_to_int::integer_limit;
use crate::source::Span;

/// Numbers enter the loop, and each round, within this. That leaves room for a little arithmetic, whose
/// tests range analysis then drops.
const SMALL: i64 = 1 << 48;
/// Two natural numbers under this have a product that fits in an unsigned word.
const HALF_WORD: i64 = 1 << 32;
/// Adding this rounds a small double to a whole number, which then is the low bits of the sum.
const ROUNDER: f64 = (3_i64 << 51) as f64;

struct Rewriter<'r> {
    function: &'r mut Function,
    plan: &'r Plan<'r>,
    twins: FxHashMap<Value, Value>,
    limits: IndexMap<(Cond, Value), Value, FxBuildHasher>,
    block: BlockId,
    span: Span,
    /// The last piece of the block's copy, and how many of its operations a failed test now skips.
    fallback: (BlockId, usize),
}

pub fn apply(function: &mut Function, plan: &Plan) {
    let (found, blocks) = (plan.found, &plan.function.blocks);
    let copies = function.copy_blocks(&found.blocks);
    copies.values().for_each(|&copy| function.blocks[copy].cold = true);
    let twins = plan.recipes.keys().map(|&double| (double, function.values.push(Repr::Word))).collect();
    let tests = found.blocks.iter().flat_map(|&id| blocks[id].insts.iter().map(move |inst| (inst, id)));
    let limits = tests.filter_map(|(inst, id)| plan.test_of_limit(inst, id));
    let limits = limits.map(|(_, limit)| (limit, function.values.push(Repr::Word))).collect();

    let Exit::Jump(way_in) = &blocks[found.preheader].exit else { unreachable!("a preheader jumps") };
    let exit = Exit::Jump(Edge { to: copies[&found.header], ..way_in.clone() });
    let fallback = (function.blocks.push(Block { exit, cold: true, ..Block::default() }), 0);
    let mut rewriter =
        Rewriter { function, plan, twins, limits, block: found.preheader, span: Span::default(), fallback };
    rewriter.preheader();
    let wandering = plan.wandering();
    for &id in &found.blocks {
        (rewriter.block, rewriter.fallback) = (id, (copies[&id], 0));
        rewriter.block(id, |param| wandering.contains(&param));
    }
}

impl Rewriter<'_> {
    fn preheader(&mut self) {
        let plan = self.plan;
        let limits = self.limits.keys().map(|&(_, limit)| limit);
        let outside: Vec<Value> =
            plan.recipes.keys().copied().chain(limits).filter(|&double| !plan.is_made_inside(double)).collect();
        outside.into_iter().for_each(|double| self.derive_from(double));
        self.exit(plan.found.preheader);
    }

    fn block(&mut self, id: BlockId, wanders: impl Fn(Value) -> bool) {
        let (original, block) = (&self.plan.function.blocks[id], &mut self.function.blocks[id]);
        block.insts.clear();
        for param in &mut block.params {
            if let Some(&twin) = self.twins.get(param) {
                block.insts.push(Inst::new(std::mem::replace(param, twin), Op::IntToFloat, &[twin], self.span));
            }
        }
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
        self.span = inst.span;
        let whole = match result.and_then(|result| plan.recipes.get(&result)) {
            Some(&Recipe::Arithmetic(op, terms)) => Some(self.arithmetic(op, terms)),
            Some(&Recipe::Divided(part, terms)) => Some(self.divided(part, terms)),
            _ => None,
        };
        let have_terms = inst.args.iter().all(|&arg| plan.has_term(arg));
        match (&inst.op, result.zip(whole)) {
            (_, Some((double, whole))) => {
                self.assign(self.twins[&double], whole);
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
        self.function.blocks[self.block].insts.push(inst);
        self.fallback.1 += 1;
        result.into_iter().for_each(|result| self.derive_from(result));
    }

    fn exit(&mut self, id: BlockId) {
        let plan = self.plan;
        let mut exit = plan.function.blocks[id].exit.clone();
        for edge in exit.edges_mut().iter_mut().filter(|edge| plan.is_inside(edge.to)) {
            let given = plan.function.blocks[edge.to].params.iter().zip(&mut edge.args);
            for (_, arg) in given.filter(|(param, _)| plan.recipes.contains_key(*param)) {
                *arg = self.term(plan.term(*arg));
            }
        }
        self.function.blocks[self.block].exit = exit;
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
            made.push((register, integer_limit(self.function, self.block, limit, self.span)));
        }
        for (register, whole) in made {
            self.require_within(whole, SMALL);
            self.assign(register, whole);
        }
    }

    /// Right only if it turns out small. Comparing bits rules out -0.
    fn converted(&mut self, double: Value) -> Value {
        let mut emit = |op, args: &[Value]| self.function.append(self.block, op, args, Repr::Float, self.span);
        let rounder = emit(Op::Double(ROUNDER.to_bits()), &[]);
        let sum = emit(Op::Float(FloatOp::Add), &[double, rounder]);
        let rounded = emit(Op::Float(FloatOp::Sub), &[sum, rounder]);
        let [sum, rounded, given] = [sum, rounded, double].map(|double| self.emit(Op::Bitcast, &[double]));
        self.require(Cond::Equal, rounded, given);
        let high_bits = self.word(ROUNDER.to_bits() as i64);
        self.emit(Op::Int(IntOp::Sub), &[sum, high_bits])
    }

    fn arithmetic(&mut self, op: IntOp, terms: [Term; 2]) -> Value {
        let operands = terms.map(|term| self.term(term));
        let is_slight =
            |term| matches!(term, Term::Constant(factor) if (1..i64::MAX / LARGEST_EXACT).contains(&factor));
        let result = self.emit(Op::Int(op), &operands);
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
    fn divided(&mut self, part: Part, terms: [Term; 2]) -> Value {
        let [dividend, divisor] = terms.map(|term| self.term(term));
        let [zero, minus_one] = [0, -1].map(|word| self.word(word));
        let lesser = self.emit(Op::Int(IntOp::Add), &[divisor, minus_one]);
        [dividend, lesser].into_iter().for_each(|operand| self.require_below(operand, LARGEST_EXACT / 2));
        let [quotient, remainder] = [false, true].map(|remainder| {
            let division = Op::Divide(Division { remainder, rounding: Rounding::Unsigned });
            self.function.append_anchored(self.block, division, &[dividend, divisor], Repr::Word, self.span)
        });
        if part == Part::ExactQuotient {
            self.require(Cond::Equal, remainder, zero);
        }
        if part == Part::Remainder { remainder } else { quotient }
    }

    /// One unsigned comparison, which no pass takes for the test of a counter.
    fn require_within(&mut self, whole: Value, bound: i64) {
        let offset = self.word(bound);
        let shifted = self.emit(Op::Int(IntOp::Add), &[whole, offset]);
        self.require_below(shifted, 2 * bound + 1);
    }

    fn require_below(&mut self, whole: Value, bound: i64) {
        let bound = self.word(bound);
        self.require(Cond::Below, whole, bound);
    }

    fn require(&mut self, cond: Cond, left: Value, right: Value) {
        let (piece, skipped) = self.fallback;
        let copy = &mut self.function.blocks[piece];
        if skipped > 0 || !copy.params.is_empty() {
            let (insts, exit) = (copy.insts.split_off(skipped), std::mem::take(&mut copy.exit));
            let rest = Block { params: Vec::new(), insts, exit, catch: copy.catch, cold: true };
            self.fallback = (self.function.blocks.push(rest), 0);
            self.function.blocks[piece].exit = Exit::Jump(Edge::to(self.fallback.0));
        }
        let holds = self.emit(Op::Compare(cond), &[left, right]);
        let Block { catch, cold, .. } = self.function.blocks[self.block];
        self.block = self.function.proceed_if(self.block, holds, true, self.fallback.0);
        self.function.blocks[self.block] = Block { catch, cold, ..Block::default() };
    }

    fn term(&mut self, term: Term) -> Value {
        match term {
            Term::Constant(word) => self.word(word),
            Term::Twin(double) => self.twins[&double],
        }
    }

    fn assign(&mut self, register: Value, whole: Value) {
        self.function.blocks[self.block].insts.push(Inst::new(register, Op::Copy, &[whole], self.span));
    }

    fn word(&mut self, word: i64) -> Value {
        self.emit(Op::Word(word), &[])
    }

    fn emit(&mut self, op: Op, args: &[Value]) -> Value {
        self.function.append(self.block, op, args, Repr::Word, self.span)
    }
}
