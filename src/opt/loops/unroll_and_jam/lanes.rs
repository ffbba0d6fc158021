//! Writes the part that several rounds share, once for each lane. What is the same in all of them is
//! merged afterwards. Where it pays, neighbouring lanes do their arithmetic on doubles as a pair.

use rustc_hash::{FxHashMap, FxHashSet};

use super::nest::{Nest, TraceStep, insts};
use crate::ir::{Args, Block, BlockId, Cond, Edge, Emitter, Exit, FloatOp, Inst, IntOp, Op, Proof, Region};
use crate::ir::{Repr, Rounding, SINGLE_LIMIT, Value};

const LANES: usize = 4;

/// Each lane's own version of the original values.
pub type LaneValues = [FxHashMap<Value, Value>; LANES];

struct Lanes<'n> {
    nest: &'n Nest,
    /// Its side exit gives up, and leads to the original loop.
    code: Emitter<'n>,
    names: LaneValues,
    /// The values that are one greater in each lane than in the one before.
    consecutive: FxHashSet<Value>,
    in_pairs: bool,
}

/// Gives the block that is reached when the inner loop is over.
pub fn write<'n>(code: Emitter<'n>, nest: &'n Nest) -> (BlockId, LaneValues) {
    let (names, consecutive) = (Default::default(), consecutive_values(nest));
    let mut lanes = Lanes { nest, code, names, consecutive, in_pairs: false };
    lanes.in_pairs = lanes.gains_from_pairs();
    (lanes.shared_part(), lanes.names)
}

fn consecutive_values(nest: &Nest) -> FxHashSet<Value> {
    let mut values = FxHashSet::from_iter([nest.counter.value]);
    for inst in nest.shared_part() {
        let follows = |own, other| values.contains(&inst.args[own]) && !nest.varying.contains(&inst.args[other]);
        let is_consecutive = match inst.op {
            Op::Int(IntOp::Add) | Op::Checked(IntOp::Add) => follows(0, 1) || follows(1, 0),
            Op::Int(IntOp::Sub) | Op::Checked(IntOp::Sub) | Op::Index { .. } => follows(0, 1),
            Op::Copy | Op::Pin => values.contains(&inst.args[0]),
            _ => false,
        };
        values.extend(inst.result.filter(|_| is_consecutive));
    }
    values
}

impl Lanes<'_> {
    fn name(&self, lane: usize, value: Value) -> Value {
        self.names[lane].get(&value).copied().unwrap_or(value)
    }

    fn is_varying_double(&self, value: Value) -> bool {
        self.code.function.values[value] == Repr::Float && self.nest.varying.contains(&value)
    }

    fn loads_neighbours(&self, inst: &Inst) -> bool {
        inst.op == Op::Load(Region::DOUBLES)
            && !self.nest.varying.contains(&inst.args[0])
            && self.consecutive.contains(&inst.args[1])
    }

    /// Putting two doubles together costs about what a pair saves, unless it saves a division.
    fn gains_from_pairs(&self) -> bool {
        let doubles = || insts(&self.nest.body).filter(|inst| inst.result.is_some_and(|v| self.is_varying_double(v)));
        doubles().any(|inst| inst.op == Op::Float(FloatOp::Div))
            || doubles().all(|inst| matches!(inst.op, Op::Float(_) | Op::Copy) || self.loads_neighbours(inst))
    }

    fn is_paired(&self, value: Value) -> bool {
        self.in_pairs && self.is_varying_double(value)
    }

    /// A value in this lane and the next.
    fn pair(&mut self, lane: usize, value: Value) -> Value {
        let doubles = [lane, lane + 1].map(|lane| self.name(lane, value));
        self.code.emit_as(Repr::Pair, Op::Pair, &doubles)
    }

    fn name_halves(&mut self, lane: usize, value: Value, pair: Value) {
        for half in 0..2 {
            let own = self.code.emit_as(Repr::Float, Op::Half(half), &[pair]);
            self.names[lane + usize::from(half)].insert(value, own);
        }
    }

    /// The lanes that have a parameter of their own for something that the inner loop carries.
    fn carriers(&self, param: Value) -> impl Iterator<Item = usize> + use<> {
        let count = if self.nest.varying.contains(&param) { LANES } else { 1 };
        (0..count).step_by(if self.is_paired(param) { 2 } else { 1 })
    }

    fn shared_part(&mut self) -> BlockId {
        let nest = self.nest;
        (0..LANES).for_each(|lane| self.name_consecutive(lane, nest.counter.value, nest.counter.value));
        let last = self.name(LANES - 1, nest.counter.value);
        self.code.require(Cond::Less, nest.counter.value, last);
        self.code.require(Cond::Less, last, nest.counter.limit);
        self.steps(&nest.before);

        let [header, end] = [(); 2].map(|()| self.code.function.blocks.push(Block::default()));
        self.jump(header, 1);
        self.code.block = header;
        for &[param, ..] in &nest.carried {
            for lane in self.carriers(param) {
                let repr = if self.is_paired(param) { Repr::Pair } else { self.code.function.values[param] };
                let own = self.code.function.values.push(repr);
                self.code.function.blocks[header].params.push(own);
                match repr {
                    Repr::Pair => self.name_halves(lane, param, own),
                    _ => self.names[lane..].iter_mut().for_each(|names| _ = names.insert(param, own)),
                }
            }
        }
        self.steps(&nest.test);
        let names = self.names.clone();
        self.code.branch(self.name(0, nest.goes_on.0), nest.goes_on.1, end);
        self.steps(&nest.body);
        self.jump(header, 2);
        self.names = names;
        end
    }

    /// To the inner header, with each parameter's first value (1) or its next (2).
    fn jump(&mut self, header: BlockId, which: usize) {
        let mut args = Args::new();
        for carried in &self.nest.carried {
            for lane in self.carriers(carried[0]) {
                let value = carried[which];
                args.push(if self.is_paired(carried[0]) { self.pair(lane, value) } else { self.name(lane, value) });
            }
        }
        self.code.end(Exit::Jump(Edge { to: header, args }));
    }

    /// The last lane goes first, since its index being in range often shows that the others' are.
    fn steps(&mut self, steps: &[TraceStep]) {
        for step in steps {
            for lane in (0..LANES).rev() {
                match step {
                    TraceStep::Expect(condition, truth) => self.code.expect(self.name(lane, *condition), *truth),
                    TraceStep::Do(poll) if poll.op == Op::Poll && lane > 0 => {}
                    TraceStep::Do(inst)
                        if let Some(result) = inst.result.filter(|&result| self.is_paired(result))
                            && (matches!(inst.op, Op::Float(_)) || self.loads_neighbours(inst)) =>
                    {
                        if lane % 2 == 0 {
                            let pair = self.in_a_pair(lane, inst);
                            self.name_halves(lane, result, pair);
                        }
                    }
                    // From the first lane's, so that the lanes share all but a constant.
                    TraceStep::Do(inst @ Inst { op: Op::Int(_), result: Some(result), .. })
                        if self.consecutive.contains(result) =>
                    {
                        let first = self.code.emit(inst.op.clone(), &[0, 1].map(|side| self.name(0, inst.args[side])));
                        self.name_consecutive(lane, *result, first);
                    }
                    TraceStep::Do(inst) => self.inst(lane, inst.clone()),
                }
            }
        }
    }

    fn name_consecutive(&mut self, lane: usize, value: Value, first: Value) {
        let own = self.code.with_word(Op::Int(IntOp::Add), first, lane as i64);
        self.names[lane].insert(value, own);
    }

    fn in_a_pair(&mut self, lane: usize, inst: &Inst) -> Value {
        let (op, operands) = match inst.op {
            Op::Load(region) => {
                let operands = [0, 1].map(|side| self.name(lane, inst.args[side]));
                self.require_unwritten(region, operands[0]);
                (Op::LoadPair, operands)
            }
            _ => (inst.op.clone(), [0, 1].map(|side| self.pair(lane, inst.args[side]))),
        };
        // A pair of loads is safe below the tests of both its lanes, which have come by now.
        let mut code = self.code.function.at(self.code.block, inst.span);
        match op {
            Op::LoadPair => code.anchored(Proof::History, Repr::Pair, op, &operands),
            _ => code.emit_as(Repr::Pair, op, &operands),
        }
    }

    fn require_unwritten(&mut self, region: Region, data: Value) {
        let written = self.nest.stores.iter().filter(|(other, _)| *other == region);
        written.for_each(|&(_, other)| self.code.require(Cond::NotEqual, data, other));
    }

    /// Tests all that an unchecked division with this rounding takes on trust.
    fn require_divisible(&mut self, rounding: Rounding, dividend: Value, divisor: Value) {
        let [zero, minus_one] = [0, -1].map(|word| self.code.word(word));
        self.code.require(Cond::NotEqual, divisor, zero);
        let limit = match rounding {
            Rounding::TowardZero | Rounding::Down => return self.code.require(Cond::NotEqual, divisor, minus_one),
            Rounding::Unsigned => i64::MAX,
            Rounding::Unsigned32 => 1 << 32,
            Rounding::Unsigned24 => SINGLE_LIMIT,
        };
        let limit = self.code.word(limit);
        [dividend, divisor].into_iter().for_each(|operand| self.code.require(Cond::Below, operand, limit));
    }

    fn inst(&mut self, lane: usize, mut inst: Inst) {
        inst.map_uses(|used| self.name(lane, used));
        let args = inst.args.clone();
        match inst.op {
            Op::Require(_) => return self.code.expect(args[0], true),
            Op::Checked(op) => {
                let overflows = self.code.emit(Op::Overflows(op), &args);
                self.code.expect(overflows, false);
                inst.rewrite(Op::Int(op), &args);
            }
            Op::Index { .. } => {
                self.code.require(Cond::Below, args[0], args[1]);
                inst.rewrite(Op::Pin, &args[..1]);
            }
            Op::Divide(division) => {
                self.require_divisible(division.rounding, args[0], args[1]);
                inst.guard = Some(self.code.anchor(Proof::Tests));
            }
            Op::Load(region) if !args.is_empty() => self.require_unwritten(region, args[0]),
            _ => {}
        }
        if let Some(result) = &mut inst.result {
            let own = self.code.function.value_like(*result);
            self.names[lane].insert(std::mem::replace(result, own), own);
        }
        self.code.push(inst);
    }
}
