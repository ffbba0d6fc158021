//! Recognising a nest of two loops whose outer rounds can share the inner loop.

use rustc_hash::FxHashSet;

use crate::ir::{Block, BlockId, Cond, Edge, Effects, Exit, Function, Inst, Op, Proof, Region, Value};
use crate::opt::analysis::{InductionVariable, Loop, LoopAnalysis};

const LARGEST_OUTER: usize = 200;

/// A part of the way through a round, on which every branch has one usual direction.
pub enum TraceStep {
    Do(Inst),
    /// The condition, and its usual truth.
    Expect(Value, bool),
}

pub struct Nest {
    pub outer: Loop,
    pub counter: InductionVariable,
    /// From the outer test to the inner loop, the inner loop's test, and its body.
    pub before: Vec<TraceStep>,
    pub test: Vec<TraceStep>,
    pub body: Vec<TraceStep>,
    /// The inner loop's parameters, with what they start from and go round with.
    pub carried: Vec<[Value; 3]>,
    pub goes_on: (Value, bool),
    pub way_out: Edge,
    pub after: Vec<BlockId>,
    /// The elements that `after` stores to, by their kind and their list's data.
    pub stores: Vec<(Region, Value)>,
    /// The values that differ from one outer round to the next.
    pub varying: FxHashSet<Value>,
}

/// Adds the steps of the usual way along an edge to `to`, and gives the edge that arrives.
fn trace<'f>(function: &'f Function, mut edge: &'f Edge, to: BlockId, steps: &mut Vec<TraceStep>) -> Option<&'f Edge> {
    for _ in 0..LARGEST_OUTER {
        let block = &function.blocks[edge.to];
        let copy = |(&param, &arg)| Inst::new(param, Op::Copy, &[arg], Default::default());
        steps.extend(block.params.iter().zip(&edge.args).map(copy).chain(block.insts.clone()).map(TraceStep::Do));
        edge = match &block.exit {
            Exit::Jump(edge) => edge,
            Exit::Branch(condition, edges) => {
                let rare = edges.iter().position(|edge| function.blocks[edge.to].cold)?;
                steps.push(TraceStep::Expect(*condition, rare == 1));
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

pub fn insts(steps: &[TraceStep]) -> impl Iterator<Item = &Inst> {
    steps.iter().filter_map(|step| if let TraceStep::Do(inst) = step { Some(inst) } else { None })
}

impl Nest {
    pub fn find(analysis: &LoopAnalysis, inner: &Loop) -> Option<Self> {
        let (function, loops, index) = (analysis.function, &analysis.loops, inner.parent?);
        let outer = &loops.all[index];
        (outer.size(function) <= LARGEST_OUTER && outer.can_grow(function) && inner.can_grow(function)).then_some(())?;
        let (header, inner_header) = (&function.blocks[outer.header], &function.blocks[inner.header]);
        let is_outside = |value| analysis.is_outside(outer, value);
        let counter = analysis.counters(outer).next()?;
        let is_plain = counter.cond == Cond::Less && counter.is_plain(outer);
        if !is_plain || analysis.word(counter.step) != Some(1) || !is_outside(counter.limit) {
            return None;
        }

        let steps = |block: &Block| block.insts.iter().cloned().map(TraceStep::Do).collect::<Vec<_>>();
        let (mut before, test, mut body) = (steps(header), steps(inner_header), Vec::new());
        let inward = header.exit.edges().iter().find(|edge| edge.to == counter.inside)?;
        let way_in = trace(function, inward, inner.header, &mut before)?;
        let Exit::Branch(condition, edges) = &inner_header.exit else { return None };
        let leaves =
            edges.iter().position(|edge| !loops.contains(inner.index, edge.to) && loops.contains(index, edge.to))?;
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
            outer: outer.clone(),
            counter,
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
        let others = nest.reach(header.params.iter().copied().filter(|&param| param != counter.value));
        let is_independent = others.len() == header.params.len() - 1 && !nest.expects_any(&others);
        nest.varying = nest.reach([counter.value]);
        (is_independent && nest.can_run_early() && nest.is_worth_it()).then_some(nest)
    }

    pub fn shared_part(&self) -> impl Iterator<Item = &Inst> {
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
        let is_expected = |step: &TraceStep| match step {
            TraceStep::Expect(condition, _) => values.contains(condition),
            TraceStep::Do(inst) => inst.args.iter().any(|arg| values.contains(arg)),
        };
        self.before.iter().chain(&self.body).any(is_expected) || values.contains(&self.goes_on.0)
    }

    /// `None` if the rest of a round may write what the shared part reads, other than a fixed list's elements.
    fn note_stores(&mut self, function: &Function, is_fixed: impl Fn(Value) -> bool) -> Option<()> {
        let loaded = |inst: &Inst| if let Op::Load(region) = inst.op { region.effect() } else { Effects::NONE };
        let read = self.shared_part().map(loaded).fold(Effects::NONE, |all, more| all | more);
        let after = self.after.iter().flat_map(|&block| &function.blocks[block].insts);
        for inst in after.filter(|inst| inst.op.writes().overlaps(read)) {
            let Op::Store(region @ Region::Element(_)) = inst.op else { return None };
            self.stores.push((region, Some(inst.args[0]).filter(|&data| is_fixed(data))?));
        }
        Some(())
    }

    /// Whether the shared part has no effects, and is safe in a round that the loop would never reach.
    fn can_run_early(&self) -> bool {
        let anchors = self.shared_part().filter(|inst| inst.op == Op::Anchor(Proof::History));
        let of_one_round: FxHashSet<Option<Value>> = anchors.map(|anchor| anchor.result).collect();
        self.shared_part().all(|inst| match inst.op {
            // Each lane tests these afresh.
            Op::Divide(_) | Op::Require(_) | Op::Checked(_) | Op::Index { .. } => true,
            Op::Anchor(_) | Op::Poll => true,
            _ if of_one_round.contains(&inst.guard) => false,
            Op::Pin | Op::Assigned => inst.guard.is_some(),
            _ => inst.op.is_pure() || matches!(inst.op, Op::Load(_)),
        })
    }

    fn is_worth_it(&self) -> bool {
        let is_shared = |value: &Value| !self.varying.contains(value);
        let is_shared_load = |inst: &Inst| matches!(inst.op, Op::Load(_)) && inst.args.iter().all(is_shared);
        let sums = self.carried.iter().filter(|[param, ..]| self.varying.contains(param)).count();
        is_shared(&self.goes_on.0) && insts(&self.body).any(is_shared_load) && (1..=2).contains(&sums)
    }
}
