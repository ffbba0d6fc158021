//! Unroll and jam. Where an outer loop's rounds each run an inner loop that only reads, as in a
//! matrix product, several rounds share one run of the inner loop. They then share its loads, and
//! their sums no longer wait for one another. Each sum still adds the same terms in the same order.
//!
//! Nothing is written until the shared loop is over. So if a check would fail, or a round would read
//! a list that an earlier one writes, the work is dropped and the original loop takes over.

use rustc_hash::{FxHashMap, FxHashSet};

use super::loops::{Loop, Loops};
use super::version::Counter;
use crate::ir::cfg::Cfg;
use crate::ir::{
    Block, BlockId, Cond, Definitions, Edge, Effects, Exit, FloatOp, Function, Inst, IntOp, Op, Region, Repr, Value,
};

const LANES: usize = 4;
const LARGEST_INNER: usize = 30;
const LARGEST_OUTER: usize = 200;

/// A part of the way through a round, on which every branch has one usual direction.
enum Step {
    Do(Inst),
    /// The condition, and its usual truth.
    Expect(Value, bool),
}

struct Nest {
    header: BlockId,
    preheader: BlockId,
    counter: Value,
    limit: Value,
    /// From the outer test to the inner loop, the inner loop's test, and its body.
    before: Vec<Step>,
    test: Vec<Step>,
    body: Vec<Step>,
    /// The inner loop's parameters, with what they start from and go round with.
    carried: Vec<[Value; 3]>,
    goes_on: (Value, bool),
    way_out: Edge,
    after: Vec<BlockId>,
    /// The elements that `after` stores to, by their kind and their list's data.
    stores: Vec<(Region, Value)>,
    /// The values that differ from one outer round to the next.
    varying: FxHashSet<Value>,
}

pub fn run(function: &mut Function) -> bool {
    let (cfg, loops) = Loops::canonical(function);
    let definitions = Definitions::new(function);

    let inner_loops = loops
        .all
        .iter()
        .filter(|inner| inner.is_innermost && inner.can_grow(function) && inner.size(function) <= LARGEST_INNER);
    let nests: Vec<Nest> =
        inner_loops.filter_map(|inner| Nest::find(function, &definitions, &cfg, &loops, inner)).collect();
    nests.iter().for_each(|nest| nest.jam(function));
    !nests.is_empty()
}

/// Adds the steps of the usual way along an edge to `to`, and gives the edge that arrives.
fn trace<'f>(function: &'f Function, mut edge: &'f Edge, to: BlockId, steps: &mut Vec<Step>) -> Option<&'f Edge> {
    for _ in 0..LARGEST_OUTER {
        let block = &function.blocks[edge.to];
        let received = block.params.iter().zip(&edge.args);
        steps.extend(received.map(|(&param, &arg)| Step::Do(Inst::new(param, Op::Copy, &[arg], Default::default()))));
        steps.extend(block.insts.iter().cloned().map(Step::Do));
        edge = match &block.exit {
            Exit::Jump(edge) => edge,
            Exit::Branch(condition, edges) => {
                let rare = edges.iter().position(|edge| function.blocks[edge.to].cold)?;
                steps.push(Step::Expect(*condition, rare == 1));
                &edges[1 - rare]
            }
            _ => return None,
        };
        if edge.to == to {
            return Some(edge);
        }
    }
    None
}

fn insts(steps: &[Step]) -> impl Iterator<Item = &Inst> {
    steps.iter().filter_map(|step| if let Step::Do(inst) = step { Some(inst) } else { None })
}

impl Nest {
    fn find(function: &Function, definitions: &Definitions, cfg: &Cfg, loops: &Loops, inner: &Loop) -> Option<Self> {
        let (index, own) = (inner.parent?, loops.innermost(inner.header)?);
        let outer = Some(&loops.all[index])
            .filter(|outer| outer.size(function) <= LARGEST_OUTER && outer.can_grow(function))?;
        let (header, inner_header) = (&function.blocks[outer.header], &function.blocks[inner.header]);
        let is_outside = |value| !loops.contains(index, definitions.block(value));
        let (counter, found) = header
            .params
            .iter()
            .find_map(|&param| Some((param, Counter::find(function, definitions, cfg, loops, param)?)))?;
        let is_plain =
            found.cond == Cond::Less && found.tested_in == outer.header && !found.subtracts && !found.is_clamped;
        if !is_plain || definitions.word(function, found.step) != Some(1) || !is_outside(found.limit) {
            return None;
        }

        let steps = |block: &Block| block.insts.iter().cloned().map(Step::Do).collect::<Vec<_>>();
        let (mut before, test, mut body) = (steps(header), steps(inner_header), Vec::new());
        let way_in = trace(
            function,
            header.exit.edges().iter().find(|edge| edge.to == found.inside)?,
            inner.header,
            &mut before,
        )?;
        let Exit::Branch(condition, edges) = &inner_header.exit else { return None };
        let leaves = edges.iter().position(|edge| !loops.contains(own, edge.to) && loops.contains(index, edge.to))?;
        let way_back = trace(function, &edges[1 - leaves], inner.header, &mut body)?;
        let carried =
            (0..way_in.args.len()).map(|at| [inner_header.params[at], way_in.args[at], way_back.args[at]]).collect();

        let (mut after, mut visited) = (vec![edges[leaves].to], 0);
        while let Some(&block) = after.get(visited) {
            for edge in function.blocks[block].exit.edges() {
                if edge.to != outer.header && loops.contains(index, edge.to) && !after.contains(&edge.to) {
                    after.push(edge.to);
                }
            }
            visited += 1;
        }
        let mut nest = Nest {
            header: outer.header,
            preheader: outer.preheader,
            counter,
            limit: found.limit,
            before,
            test,
            body,
            carried,
            goes_on: (*condition, leaves == 1),
            way_out: edges[leaves].clone(),
            after,
            stores: Vec::new(),
            varying: FxHashSet::default(),
        };
        nest.note_stores(function, is_outside)?;
        let others = nest.reach(header.params.iter().copied().filter(|&param| param != counter));
        let is_independent = others.len() == header.params.len() - 1 && !nest.expects_any(&others);
        nest.varying = nest.reach([counter]);
        (is_independent && nest.is_worth_it()).then_some(nest)
    }

    fn shared_part(&self) -> impl Iterator<Item = &Inst> {
        insts(&self.before).chain(insts(&self.test)).chain(insts(&self.body))
    }

    /// These values, and those in the shared part that depend on them.
    fn reach(&self, sources: impl IntoIterator<Item = Value>) -> FxHashSet<Value> {
        let (mut reached, mut count) = (FxHashSet::from_iter(sources), 0);
        while std::mem::replace(&mut count, reached.len()) != reached.len() {
            let results = self.shared_part().filter_map(|inst| Some((inst.result?, &inst.args[..])));
            for (value, sources) in results.chain(self.carried.iter().map(|carried| (carried[0], &carried[1..]))) {
                if sources.iter().any(|source| reached.contains(source)) {
                    reached.insert(value);
                }
            }
        }
        reached
    }

    fn expects_any(&self, values: &FxHashSet<Value>) -> bool {
        let is_expected = |step: &Step| match step {
            Step::Expect(condition, _) => values.contains(condition),
            Step::Do(inst) => inst.args.iter().any(|arg| values.contains(arg)),
        };
        self.before.iter().chain(&self.body).any(is_expected) || values.contains(&self.goes_on.0)
    }

    /// `None` if the rest of a round may write what the shared part reads, other than a fixed list's elements.
    fn note_stores(&mut self, function: &Function, is_fixed: impl Fn(Value) -> bool) -> Option<()> {
        let loaded = |inst: &Inst| if let Op::Load(region) = inst.op { region.effect() } else { Effects::NONE };
        let read = self.shared_part().map(loaded).fold(Effects::NONE, |all, more| all | more);
        for inst in self
            .after
            .iter()
            .flat_map(|&block| &function.blocks[block].insts)
            .filter(|inst| inst.op.writes().overlaps(read))
        {
            let Op::Store(region @ Region::Element(_)) = inst.op else { return None };
            self.stores.push((region, Some(inst.args[0]).filter(|&data| is_fixed(data))?));
        }
        Some(())
    }

    fn is_worth_it(&self) -> bool {
        let can_be_dropped = |inst: &Inst| {
            inst.op.is_pure()
                || matches!(
                    inst.op,
                    Op::Load(_)
                        | Op::Pin
                        | Op::Divide(_)
                        | Op::Poll
                        | Op::Require(_)
                        | Op::Checked(_)
                        | Op::Index { .. }
                )
        };
        let is_shared_load =
            |inst: &Inst| matches!(inst.op, Op::Load(_)) && inst.args.iter().all(|arg| !self.varying.contains(arg));
        let sums = self.carried.iter().filter(|[param, ..]| self.varying.contains(param)).count();
        self.shared_part().all(can_be_dropped)
            && !self.varying.contains(&self.goes_on.0)
            && insts(&self.body).any(is_shared_load)
            && (1..=2).contains(&sums)
    }

    fn jam(&self, function: &mut Function) {
        let params = function.blocks[self.header].params.clone();
        let with_params =
            |function: &mut Function| function.blocks.push(Block { params: params.clone(), ..Block::default() });
        let start = with_params(function);
        function.redirect(self.preheader, self.header, start);
        let exit = Exit::Jump(Edge { to: self.header, args: params[..].into() });
        let give_up = function.blocks.push(Block { exit, cold: true, ..Block::default() });
        let mut lanes = Lanes { nest: self, function, current: start, give_up, names: Default::default() };
        let end = lanes.shared_part();
        let names = lanes.names;

        // Each round then finishes in turn, in a copy of the original code, under the original names.
        let mut next = start;
        for (lane, names) in names.iter().enumerate().rev() {
            let (block, copies) =
                (if lane == 0 { end } else { with_params(function) }, function.copy_blocks(&self.after));
            copies.values().for_each(|&copy| function.redirect(copy, self.header, next));
            let assignments =
                names.iter().map(|(&original, &own)| Inst::new(original, Op::Copy, &[own], Default::default()));
            function.blocks[block].insts.extend(assignments);
            function.blocks[block].exit = Exit::Jump(Edge { to: copies[&self.way_out.to], ..self.way_out.clone() });
            next = block;
        }
    }
}

/// Writes the shared part, once for each lane. What is the same in all of them is merged afterwards.
struct Lanes<'n> {
    nest: &'n Nest,
    function: &'n mut Function,
    current: BlockId,
    give_up: BlockId,
    /// Each lane's own version of the original values.
    names: [FxHashMap<Value, Value>; LANES],
}

impl Lanes<'_> {
    fn emit(&mut self, op: Op, args: &[Value]) -> Value {
        self.function.append(self.current, op, args, Repr::Word, Default::default())
    }

    fn name(&self, lane: usize, value: Value) -> Value {
        self.names[lane].get(&value).copied().unwrap_or(value)
    }

    fn expect(&mut self, condition: Value, truth: bool) {
        self.current = self.function.proceed_if(self.current, condition, truth, self.give_up);
    }

    fn require(&mut self, cond: Cond, left: Value, right: Value) {
        let holds = self.emit(Op::Compare(cond), &[left, right]);
        self.expect(holds, true);
    }

    /// Gives the block that is reached when the inner loop is over.
    fn shared_part(&mut self) -> BlockId {
        let nest = self.nest;
        for lane in 0..LANES {
            let offset = self.emit(Op::Word(lane as i64), &[]);
            let counter = self.emit(Op::Int(IntOp::Add), &[nest.counter, offset]);
            self.names[lane].insert(nest.counter, counter);
        }
        let last = self.name(LANES - 1, nest.counter);
        self.require(Cond::Less, nest.counter, last);
        self.require(Cond::Less, last, nest.limit);
        self.steps(&nest.before);

        let [header, end] = [(); 2].map(|()| self.function.blocks.push(Block::default()));
        self.jump(header, 1);
        self.current = header;
        for &[param, ..] in &nest.carried {
            for lane in 0..LANES {
                let own = if lane == 0 || nest.varying.contains(&param) {
                    let own = self.function.values.push(self.function.values[param]);
                    self.function.blocks[header].params.push(own);
                    own
                } else {
                    self.name(0, param)
                };
                self.names[lane].insert(param, own);
            }
        }
        self.steps(&nest.test);
        let names = self.names.clone();
        self.current = self.function.proceed_if(self.current, self.name(0, nest.goes_on.0), nest.goes_on.1, end);
        self.steps(&nest.body);
        self.jump(header, 2);
        self.names = names;
        end
    }

    /// To the inner header, with each parameter's first value (1) or its next (2).
    fn jump(&mut self, header: BlockId, which: usize) {
        let lanes = |carried: &[Value; 3]| 0..if self.nest.varying.contains(&carried[0]) { LANES } else { 1 };
        let args = self
            .nest
            .carried
            .iter()
            .flat_map(|carried| lanes(carried).map(|lane| self.name(lane, carried[which])))
            .collect();
        self.function.blocks[self.current].exit = Exit::Jump(Edge { to: header, args });
    }

    /// The last lane goes first, since its index being in range often shows that the others' are.
    fn steps(&mut self, steps: &[Step]) {
        for step in steps {
            for lane in (0..LANES).rev() {
                match step {
                    Step::Expect(condition, truth) => self.expect(self.name(lane, *condition), *truth),
                    Step::Do(poll) if poll.op == Op::Poll && lane > 0 => {}
                    Step::Do(inst)
                        if inst.op == Op::Float(FloatOp::Div)
                            && inst.args.iter().any(|arg| self.nest.varying.contains(arg)) =>
                    {
                        if lane % 2 == 0 {
                            self.divide_in_pairs(lane, inst);
                        }
                    }
                    Step::Do(inst) => self.inst(lane, inst.clone()),
                }
            }
        }
    }

    /// Division is slow, and a processor does two as fast as one.
    fn divide_in_pairs(&mut self, first: usize, inst: &Inst) {
        let operands = [0, 1].map(|side| {
            let doubles = [first, first + 1].map(|lane| self.name(lane, inst.args[side]));
            self.function.append(self.current, Op::Pair, &doubles, Repr::Pair, inst.span)
        });
        let quotients = self.function.append(self.current, inst.op.clone(), &operands, Repr::Pair, inst.span);
        for half in 0..2 {
            let quotient = self.function.append(self.current, Op::Half(half), &[quotients], Repr::Float, inst.span);
            self.names[first + usize::from(half)].extend(inst.result.map(|result| (result, quotient)));
        }
    }

    fn inst(&mut self, lane: usize, mut inst: Inst) {
        inst.args.iter_mut().for_each(|arg| *arg = self.name(lane, *arg));
        let args = inst.args.clone();
        match inst.op {
            Op::Require(_) => return self.expect(args[0], true),
            Op::Checked(op) => {
                let overflows = self.emit(Op::Overflows(op), &args);
                self.expect(overflows, false);
                inst.rewrite(Op::Int(op), &args);
            }
            Op::Index { .. } => {
                self.require(Cond::Below, args[0], args[1]);
                inst.rewrite(Op::Pin, &args[..1]);
            }
            Op::Load(region) => {
                let written = self.nest.stores.iter().filter(|(other, _)| *other == region);
                written.for_each(|&(_, data)| self.require(Cond::NotEqual, args[0], data));
            }
            _ => {}
        }
        if let Some(result) = &mut inst.result {
            let own = self.function.values.push(self.function.values[*result]);
            self.names[lane].insert(std::mem::replace(result, own), own);
        }
        self.function.blocks[self.current].insts.push(inst);
    }
}
