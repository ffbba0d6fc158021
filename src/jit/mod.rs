//! From optimised IR to machine code, by Cranelift, one module for each input.
//!
//! 1. `translate` turns each function into Cranelift's IR. `target` has the settings for the two tiers.
//! 2. `module` has Cranelift compile them, on all cores if there is much to do, and links them in executable memory.
//!    `listing` writes the same code as text instead.
//! 3. The [`Engine`] keeps each function's address, so that later modules call it directly. A module holds those that
//!    it calls, and is freed when nothing holds it.

#![allow(unsafe_code)]

#[cfg(all(target_os = "linux", target_arch = "x86_64"))]
mod aliased_page;
mod listing;
mod module;
mod target;
mod translate;

pub use listing::{Legend, ListingKind};

use std::cell::Cell;
use std::rc::Rc;

use rustc_hash::FxHashMap;

use crate::ir::{FuncId, Function};
use crate::runtime::{Fault, Runtime};
use module::{Callee, ModuleBuilder};
use target::Tier;
use translate::Environment;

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
    optimises: bool,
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
        Self { optimises, compiled: FxHashMap::default(), mailbox: Rc::default() }
    }

    pub fn has_code(&self, id: FuncId) -> bool {
        self.compiled.contains_key(&id)
    }

    pub fn is_empty(&self) -> bool {
        self.compiled.is_empty()
    }

    pub fn forget(&mut self, id: FuncId) {
        self.compiled.remove(&id);
    }

    pub fn forget_all(&mut self) {
        self.compiled.clear();
    }

    /// `ids` are a top level, then all that it reaches which has no code yet. `functions` gives their IR one at a time,
    /// so that a large program's is never in memory at once.
    pub fn compile(
        &mut self,
        runtime: &mut Runtime,
        ids: &[FuncId],
        functions: &mut dyn Iterator<Item = Function>,
    ) -> Executable {
        let mut module = ModuleBuilder::new(Environment::new(runtime, &self.mailbox, ids, &self.compiled));
        functions.for_each(|function| module.add(&function, self.tier(&function)));
        let code = module.finish();
        self.compiled.extend(ids.iter().enumerate().skip(1).map(|(index, &id)| (id, code.callee(index))));
        Executable { entry: Some(code.callee(0)) }
    }

    fn tier(&self, function: &Function) -> Tier {
        let is_top_level_or_huge = function.owner.name.is_none() || function.id.is_piece();
        if self.optimises && (function.has_loops() || !is_top_level_or_huge) { Tier::Speed } else { Tier::Quick }
    }
}

impl Executable {
    pub const IDLE: Self = Self { entry: None };

    /// Gives the exit status. `runtime` must be the one that this was compiled for.
    pub fn run(&self, runtime: &mut Runtime) -> Result<i64, Fault> {
        let Some(Callee { address, code }) = &self.entry else { return runtime.run(|_| 0) };
        let is_its_own = code.retained.failing == runtime.failing_address();
        assert!(is_its_own, "code runs only on the runtime that it was compiled for");
        // SAFETY: a module's first function is compiled with this signature, and `self` keeps it mapped.
        let entry = unsafe { std::mem::transmute::<*const u8, extern "C" fn() -> i64>(*address) };
        runtime.run(|runtime| {
            code.retained.mailbox.runtime.set(runtime);
            entry()
        })
    }
}
