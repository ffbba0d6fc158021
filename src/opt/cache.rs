//! The functions that have been prepared, each after its callees, kept until something they use changes.

use rustc_hash::{FxHashMap, FxHashSet};

use super::analysis::Loops;
use super::calls::inline::Inlinable;
use super::calls::outline;
use super::pipeline;
use super::simplify::{run, simplify, ssa};
use crate::ir::cfg::Cfg;
use crate::ir::{Effects, FuncId, Function, Op, Region};

#[derive(Default)]
pub struct FunctionCache {
    pub optimises: bool,
    entries: FxHashMap<FuncId, PreparedFunction>,
    /// Who has looked at each function's body or effects.
    callers: FxHashMap<FuncId, FxHashSet<FuncId>>,
    /// How many calls of each function the code being prepared has, as it was written.
    calls: FxHashMap<FuncId, u32>,
    /// Nothing is inlined into a top level, so its literal arguments can't do its callees' work for them.
    pub is_timing: bool,
}

pub struct PreparedFunction {
    pub function: Function,
    /// Those that it called before any were inlined.
    pub callees: Vec<FuncId>,
    pub size: usize,
    pub has_nested_loops: bool,
    /// What it, or anything that it calls, may write.
    pub writes: Effects,
}

impl FunctionCache {
    pub fn new(optimises: bool) -> Self {
        Self { optimises, ..Self::default() }
    }

    pub fn clear(&mut self) {
        *self = Self { is_timing: self.is_timing, ..Self::new(self.optimises) };
    }

    pub fn size(&self) -> usize {
        self.entries.len()
    }

    /// `None` while it waits for its callees, which happens in a recursion.
    pub fn get(&self, id: FuncId) -> Option<&PreparedFunction> {
        self.entries.get(&id)
    }

    fn candidate(&self, id: FuncId) -> Option<Inlinable<'_>> {
        let &PreparedFunction { ref function, size, has_nested_loops, .. } = self.get(id)?;
        Some(Inlinable { callee: function, size, has_nested_loops, is_called_once: self.calls.get(&id) == Some(&1) })
    }

    /// Prepares `root` and whatever it can reach.
    pub fn prepare(&mut self, root: FuncId, lower: impl Fn(FuncId) -> Function) {
        enum Task {
            Visit(FuncId),
            Prepare(Box<Function>, Vec<FuncId>),
        }
        self.calls = FxHashMap::default();
        let (mut steps, mut seen) = (vec![Task::Visit(root)], FxHashSet::default());
        while let Some(step) = steps.pop() {
            match step {
                Task::Visit(id) if self.entries.contains_key(&id) || !seen.insert(id) => {}
                Task::Visit(id) => {
                    let function = lower(id);
                    let mut callees: Vec<FuncId> = function.callees().collect();
                    callees.iter().for_each(|&callee| *self.calls.entry(callee).or_default() += 1);
                    callees.sort_unstable();
                    callees.dedup();
                    steps.push(Task::Prepare(Box::new(function), callees.clone()));
                    steps.extend(callees.into_iter().map(Task::Visit));
                }
                Task::Prepare(function, callees) => self.add(*function, callees),
            }
        }
    }

    fn add(&mut self, mut function: Function, mut callees: Vec<FuncId>) {
        let writes = self.note_effects(&mut function);
        if self.optimises {
            let inlines = !self.is_timing || function.owner.name.is_some();
            pipeline::prepare(&mut function, &|id| self.candidate(id).filter(|_| inlines))
        } else {
            ssa::run(&mut function)
        }
        let pieces = run!(&mut function, outline);
        if !pieces.is_empty() {
            ssa::run(&mut function);
        }
        for mut piece in pieces {
            (if self.optimises { simplify } else { ssa::run })(&mut piece);
            callees.push(piece.id);
            // It counts as a caller of the whole, so that the two are dropped together.
            self.insert(piece, vec![function.id], Effects::ALL);
        }
        self.insert(function, callees, writes);
    }

    fn insert(&mut self, function: Function, callees: Vec<FuncId>, writes: Effects) {
        callees.iter().for_each(|&callee| _ = self.callers.entry(callee).or_default().insert(function.id));
        let has_nested_loops =
            function.has_loops() && Loops::find(&Cfg::new(&function)).all.iter().any(|found| !found.is_innermost);
        let size = function.size();
        self.entries.insert(function.id, PreparedFunction { size, has_nested_loops, function, callees, writes });
    }

    /// Tells each call what its callee may write, and gives what the function itself may.
    fn note_effects(&self, function: &mut Function) -> Effects {
        let own = function.id;
        let of_other = |callee| self.get(callee).map_or(Effects::ALL, |entry| entry.writes);
        let writes = function.insts().fold(Effects::NONE, |all, inst| match inst.op {
            Op::Call(callee, _) if callee == own => all,
            Op::Call(callee, _) => all | of_other(callee),
            _ => all | inst.op.writes(),
        });
        for inst in function.blocks.values_mut().flat_map(|block| &mut block.insts) {
            if let Op::Call(callee, effects) = &mut inst.op {
                *effects = if *callee == own { writes } else { of_other(*callee) };
            }
        }
        writes
    }

    /// `root` and the functions that its prepared code still calls, except through those that `skips` names.
    pub fn reachable(&self, root: FuncId, skips: impl Fn(FuncId) -> bool) -> Vec<FuncId> {
        let (mut found, mut seen, mut visited) = (vec![root], FxHashSet::from_iter([root]), 0);
        while let Some(&id) = found.get(visited) {
            found.extend(self.entries[&id].function.callees().filter(|&callee| !skips(callee) && seen.insert(callee)));
            visited += 1;
        }
        found
    }

    /// Takes out a function that nothing will call again.
    pub fn take(&mut self, id: FuncId) -> Function {
        self.remove(id).expect("it has been prepared").function
    }

    /// Makes a prepared function ready for machine code. For a top level, `whole_program` may be every
    /// other function that will ever run, which lets the globals that none of them uses stay in registers.
    pub fn finish(&self, mut function: Function, whole_program: Option<&[FuncId]>) -> Function {
        if self.optimises {
            pipeline::finish(&mut function, whole_program.map(|others| self.globals_of(others)).as_ref());
        }
        function
    }

    fn globals_of(&self, functions: &[FuncId]) -> FxHashSet<u32> {
        let insts = functions.iter().flat_map(|id| self.entries[id].function.insts());
        let word = |op: &Op| match *op {
            Op::Load(Region::Global(word)) | Op::Store(Region::Global(word)) => Some(word),
            _ => None,
        };
        insts.filter_map(|inst| word(&inst.op)).collect()
    }

    fn remove(&mut self, id: FuncId) -> Option<PreparedFunction> {
        let entry = self.entries.remove(&id)?;
        for callee in &entry.callees {
            self.callers.get_mut(callee).map(|callers| callers.remove(&id));
        }
        Some(entry)
    }

    /// Drops these functions and all that depend on them, and gives those that were here.
    pub fn forget(&mut self, mut pending: Vec<FuncId>) -> Vec<FuncId> {
        let mut dropped = Vec::new();
        while let Some(id) = pending.pop() {
            pending.extend(self.callers.remove(&id).unwrap_or_default());
            dropped.extend(self.remove(id).map(|_| id));
        }
        dropped
    }
}
