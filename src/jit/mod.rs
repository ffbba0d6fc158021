//! Machine code: made by Cranelift from the IR, one module for each input, and freed when nothing
//! can call it any more.

#![allow(unsafe_code)]

pub mod containers;
pub mod globals;
mod listing;
mod module;
mod pages;
mod target;
mod thunk;
mod translate;
mod value;

pub use listing::Stage;
pub use value::Value;

use std::cell::Cell;
use std::rc::Rc;

use rustc_hash::FxHashMap;

use crate::check::{Program, Purpose};
use crate::ir::{FuncId, Function};
use crate::lower::{RESUME, entry_of, lower};
use crate::opt::FunctionCache;
use crate::runtime::{Fault, Runtime};
use crate::typed::InstanceId;
use module::{Callee, Code, ModuleBuilder};
use target::Tier;
use translate::Environment;

/// A prompt that has used more functions than this starts afresh, so that its memory stays bounded.
const MOST_KEPT: usize = 2000;

/// Words at a fixed address, for generated code.
#[derive(Default)]
pub(crate) struct Mailbox {
    /// The runtime may move between runs.
    runtime: Cell<*mut Runtime>,
    /// What the last call through the thunk gave.
    result: Cell<i64>,
}

impl Mailbox {
    const RUNTIME: i32 = std::mem::offset_of!(Self, runtime) as i32;
    const RESULT: i32 = std::mem::offset_of!(Self, result) as i32;
}

/// Compiles inputs for one [`Runtime`], and remembers the functions that later inputs may call.
pub struct Engine {
    library: FunctionCache,
    compiled: FxHashMap<FuncId, Callee>,
    mailbox: Rc<Mailbox>,
}

/// A compiled top level.
pub struct Executable {
    /// One that does nothing needs no code.
    entry: Option<Callee>,
}

impl Engine {
    pub fn new(optimises: bool) -> Self {
        Self { library: FunctionCache::new(optimises), compiled: FxHashMap::default(), mailbox: Rc::default() }
    }

    /// While this is set, a top level is compiled to be timed: it really makes each of its calls.
    pub fn set_timing(&mut self, is_timing: bool) {
        self.library.is_timing = is_timing;
    }

    /// Drops the code of these instances, and of everything that calls or has inlined them.
    pub fn forget(&mut self, outdated: &[InstanceId]) {
        if self.library.size() > MOST_KEPT {
            self.forget_all();
        }
        let parts = outdated.iter().flat_map(|&id| [entry_of(id), FuncId { instance: id.0, part: RESUME }]);
        for id in self.library.forget(parts.collect()) {
            self.compiled.remove(&id);
        }
    }

    pub fn forget_all(&mut self) {
        self.library.clear();
        self.compiled.clear();
    }

    pub fn compile(
        &mut self,
        program: &Program,
        runtime: &mut Runtime,
        top: InstanceId,
        purpose: Purpose,
    ) -> Executable {
        if program.body(top).is_idle() {
            return Executable { entry: None };
        }
        let top = entry_of(top);
        self.library.prepare(top, |id| lower(program, id));
        let functions = self.library.reachable(top, |id| self.compiled.contains_key(&id));
        let is_whole_program = purpose == Purpose::Run && self.compiled.is_empty();
        let top_level = self.library.take(top);
        let top_level = self.library.finish(top_level, is_whole_program.then_some(&functions[1..]));

        let mut module = ModuleBuilder::new(Environment::new(runtime, &self.mailbox, &functions, &self.compiled));
        module.add(&top_level, self.tier(&top_level));
        drop(top_level);
        for &id in &functions[1..] {
            let prepared = self.library.get(id).expect("it has been prepared").function.clone();
            let function = self.library.finish(prepared, None);
            module.add(&function, self.tier(&function));
        }
        let code: Rc<Code> = module.finish();
        self.compiled.extend(functions.iter().enumerate().skip(1).map(|(index, &id)| (id, code.callee(index))));
        Executable { entry: Some(code.callee(0)) }
    }

    fn tier(&self, function: &Function) -> Tier {
        let is_top_level_or_huge = function.owner.name.is_none() || function.id.is_piece();
        if self.library.optimises && (function.has_loops() || !is_top_level_or_huge) {
            Tier::Speed
        } else {
            Tier::Quick
        }
    }
}

impl Executable {
    /// Gives the exit status. `runtime` must be the one that this was compiled for.
    pub fn run(&self, runtime: &mut Runtime) -> Result<i64, Fault> {
        let Some(Callee { address, code }) = &self.entry else { return runtime.run(|_| 0) };
        assert!(code.is_for(runtime), "code runs only on the runtime that it was compiled for");
        // SAFETY: a module's first function is compiled with this signature, and `self` keeps it mapped.
        let entry = unsafe { std::mem::transmute::<*const u8, extern "C" fn() -> i64>(*address) };
        runtime.run(|runtime| {
            code.mailbox().runtime.set(runtime);
            entry()
        })
    }
}
