//! From a checked program to machine code: lowers what an input can reach, optimises it, and hands the IR to the JIT.

use rustc_hash::FxHashSet;

use crate::check::Program;
use crate::ir::{FuncId, Function};
use crate::jit::{Engine, Executable, Legend, ListingKind};
use crate::lower::{RESUME, entry_of, lower};
use crate::opt::FunctionCache;
use crate::runtime::Runtime;
use crate::typed::InstanceId;

/// A prompt that has used more functions than this starts afresh, so that its memory stays bounded.
const MOST_KEPT: usize = 2000;

/// Keeps the IR and the machine code of the functions that later inputs may inline or call.
pub struct Backend {
    cache: FunctionCache,
    engine: Engine,
}

fn resumption_of(instance: InstanceId) -> FuncId {
    FuncId { part: RESUME, ..entry_of(instance) }
}

impl Backend {
    pub fn new(optimises: bool) -> Self {
        Self { cache: FunctionCache::new(optimises), engine: Engine::new(optimises) }
    }

    /// While this is set, a top level is compiled to be timed: it really makes each of its calls.
    pub fn set_timing(&mut self, is_timing: bool) {
        self.cache.is_timing = is_timing;
    }

    /// Drops the code of these instances, and of everything that calls or has inlined them.
    pub fn forget(&mut self, outdated: &[InstanceId]) {
        if self.cache.size() > MOST_KEPT {
            self.forget_all();
        }
        let parts = outdated.iter().flat_map(|&id| [entry_of(id), resumption_of(id)]);
        self.cache.forget(parts.collect()).into_iter().for_each(|id| self.engine.forget(id));
    }

    pub fn forget_all(&mut self) {
        self.cache.clear();
        self.engine.forget_all();
    }

    /// Compiles a top level, and the functions that it reaches which have no code yet. If it `is_last`, no later
    /// input will use its variables.
    pub fn compile(&mut self, program: &Program, runtime: &mut Runtime, top: InstanceId, is_last: bool) -> Executable {
        if program.body(top).is_idle() {
            return Executable::IDLE;
        }
        let top = entry_of(top);
        self.prepare(program, top);
        let ids = self.cache.reachable(top, |id| self.engine.has_code(id));
        let is_whole_program = is_last && self.engine.is_empty();
        let top_level = self.cache.take(top);
        let top_level = self.cache.finish(top_level, is_whole_program.then_some(&ids[1..]));
        let others = ids[1..].iter().map(|&id| self.cache.finish(prepared(&self.cache, id).clone(), None));
        self.engine.compile(runtime, &ids, &mut std::iter::once(top_level).chain(others))
    }

    /// Lists the user's functions among `roots`. With a whole input, that is its top level and all that it reaches,
    /// inlined or not.
    pub fn list(
        &mut self,
        program: &Program,
        runtime: &mut Runtime,
        roots: &[InstanceId],
        is_whole_input: bool,
        kind: ListingKind,
    ) -> String {
        let generators = roots.iter().filter(|&&root| program.body(root).is_generator);
        let roots: Vec<FuncId> =
            roots.iter().copied().map(entry_of).chain(generators.copied().map(resumption_of)).collect();
        roots.iter().for_each(|&root| self.prepare(program, root));
        let cache = &self.cache;
        let (mut ids, mut seen, mut visited) = (roots.clone(), FxHashSet::from_iter(roots.clone()), 0);
        while let Some(entry) = ids.get(visited).and_then(|&id| cache.get(id)) {
            ids.extend(entry.callees.iter().filter(|&&callee| seen.insert(callee)));
            visited += 1;
        }

        let is_users = |id: &&FuncId| !prepared(cache, **id).owner.built_in;
        let mut shown = if is_whole_input { &ids } else { &roots }.iter().filter(is_users).map(|&id| {
            let others = (is_whole_input && id == ids[0]).then(|| cache.reachable(id, |_| false).split_off(1));
            cache.finish(prepared(cache, id).clone(), others.as_deref())
        });
        let files = ids.iter().filter(is_users).map(|&id| &*prepared(cache, id).owner.source);
        let legend =
            Legend { files: files.map(|file| (file.id, file)).collect(), name: &|id| name(prepared(cache, id)) };
        self.engine.list(runtime, &ids, &mut shown, legend, kind)
    }

    /// Lowers a function and whatever it can reach, and optimises each after its callees.
    fn prepare(&mut self, program: &Program, root: FuncId) {
        self.cache.prepare(root, |id| lower(id, &|instance| program.body(instance)));
    }
}

fn prepared(cache: &FunctionCache, id: FuncId) -> &Function {
    &cache.get(id).expect("it has been prepared").function
}

fn name(function: &Function) -> String {
    let name = function.owner.name.as_deref().unwrap_or("(top level)");
    match function.id.part {
        0 => name.to_owned(),
        RESUME => format!("{name}.resume"),
        part => format!("{name}.piece{}", part / 2),
    }
}
