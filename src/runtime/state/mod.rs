//! Everything that outlives a routine's call: the [`Runtime`].
//!
//! A run notes where the stack starts, arms the limits, and enters generated code. A routine that fails leaves its
//! fault here and raises a flag, which each caller tests. When the code returns, the output is flushed and the fault
//! handed on.

mod globals;
mod interrupt;
mod random;
mod streams;

pub use interrupt::{Interrupter, POLL_EVERY};
pub use random::Wyrand;
pub use streams::Console;

use std::cell::{Cell, RefCell};
use std::rc::{Rc, Weak};
use std::time::{Duration, Instant};

use super::fault::{CaughtFaults, Cause, Fallible, Fault};
use super::heap::{self, Contents, FreeRun, Heap};
use crate::diagnostic::Code;
use crate::process::rescue_output;
use globals::Globals;
use streams::Streams;

/// Stack kept back for the routines, and for the last frame before a check.
const STACK_RESERVE: usize = 2 << 20;

#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Limits {
    pub time: Option<Duration>,
    pub memory: usize,
    pub output: Option<u64>,
}

/// Whether a fault is in flight, as the byte that generated code reads.
#[derive(Clone, Copy, Default)]
#[repr(u8)]
pub enum Failing {
    #[default]
    No = 0,
    Catchable,
    /// Such as Ctrl-C or a limit.
    Uncatchable,
}

/// The texts that one module's code refers to. They are roots for as long as this exists.
pub type Constants = Rc<RefCell<Vec<i64>>>;

pub struct Runtime {
    pub(super) heap: Heap,
    pub globals: Globals,
    constants: Vec<Weak<RefCell<Vec<i64>>>>,
    pub io: Streams,
    pub interrupter: Interrupter,
    time_limit: Option<Duration>,
    /// The fault in flight.
    pub(super) fault: Option<Fault>,
    /// Whether there is one, where generated code can read it.
    failing: Rc<Cell<Failing>>,
    pub(super) caught: CaughtFaults,
    pub(super) random: Wyrand,
    started: Instant,
    /// Zero except during a run.
    stack_top: usize,
}

impl Runtime {
    pub fn new(console: Box<dyn Console>, limits: Limits, seed: Option<u64>) -> Self {
        Self {
            heap: Heap::new(limits.memory),
            globals: Globals::default(),
            constants: Vec::new(),
            io: Streams::new(console, limits.output),
            interrupter: Interrupter::default(),
            time_limit: limits.time,
            fault: None,
            failing: Rc::default(),
            caught: CaughtFaults::default(),
            random: Wyrand::new(seed),
            started: Instant::now(),
            stack_top: 0,
        }
    }

    /// Runs `enter`, which calls generated code with this runtime's address, under the limits.
    pub fn run(&mut self, enter: impl FnOnce(*mut Runtime) -> i64) -> Result<i64, Fault> {
        self.stack_top = heap::stack_pointer();
        let room = stacker::remaining_stack().unwrap_or(0).saturating_sub(STACK_RESERVE);
        self.io.start_run();
        let watch = self.interrupter.arm(self.stack_top - room, self.time_limit);
        // SAFETY: the runtime is borrowed until the second call, and no panic unwinds out of generated code.
        unsafe { rescue_output(self.io.unwritten()) };
        let result = call_below(enter, self);
        // SAFETY: this names no buffer.
        unsafe { rescue_output(std::ptr::null()) };
        drop(watch);
        self.stack_top = 0;
        let flushed = self.io.flush();
        self.take_fault().map_or(flushed.map(|()| result), Err)
    }

    pub(super) fn take_fault(&mut self) -> Option<Fault> {
        self.failing.set(Failing::No);
        self.fault.take()
    }

    pub fn failing_address(&self) -> usize {
        self.failing.as_ptr() as usize
    }

    /// Where generated code can allocate an object of so many words, and the size of the cells there.
    pub fn run_for(&self, words: usize) -> Option<(&FreeRun, usize)> {
        self.heap.run_for(words * 8)
    }

    pub fn cards_address(&self) -> usize {
        self.heap.cards_address()
    }

    pub fn new_constants(&mut self) -> Constants {
        let constants = Constants::default();
        if self.constants.len() == self.constants.capacity() {
            self.constants.retain(|module| module.strong_count() > 0);
        }
        self.constants.push(Rc::downgrade(&constants));
        constants
    }

    /// The one point at which a routine that will allocate about `size` bytes may collect.
    #[inline]
    pub(super) fn prepare(&mut self, size: usize) {
        debug_assert!(!self.heap.has_new_objects, "a routine may collect only before it allocates");
        if self.heap.is_due(size) {
            self.collect(size);
        }
    }

    #[cold]
    fn collect(&mut self, size: usize) {
        let constants: Vec<i64> =
            self.constants.iter().filter_map(Weak::upgrade).flat_map(|c| c.borrow().clone()).collect();
        let in_flight = self.fault.as_ref().and_then(Fault::exception);
        let roots = self.globals.words().chain(constants.iter().copied()).chain(in_flight);
        assert!(self.stack_top != 0, "only a running program collects");
        let stack = heap::Stack { top: self.stack_top, is_stopped: &|| self.interrupter.is_pending() };
        // SAFETY: this is below the `run` that set `stack_top`, and all that a routine holds is on the stack.
        unsafe { self.heap.collect(roots, stack, size) };
    }

    pub(super) fn clock(&mut self) -> Fallible<f64> {
        Ok(self.started.elapsed().as_secs_f64())
    }

    /// An object for generated code to fill in.
    pub(super) fn allocate_words(&mut self, words: i64) -> Fallible<i64> {
        self.prepare(words as usize * 8);
        Ok(self.heap.allocate(words as usize * 8, Contents::Pointers)? as i64)
    }

    pub(super) fn fail(&mut self, fault: Fault) {
        let fault = match fault.cause().code() {
            // A collection that was cut short has made no room.
            Code::OutOfMemory if let Err(stop) = self.interrupter.poll() => stop,
            Code::OutOfMemory => Cause::NoMemory { shortage: Some(self.heap.relent()) }.into(),
            _ => fault,
        };
        self.failing.set(if fault.class().is_some() { Failing::Catchable } else { Failing::Uncatchable });
        self.fault = Some(fault);
    }
}

/// Not inlined, so that everything the program holds lies below `stack_top`.
#[inline(never)]
fn call_below(enter: impl FnOnce(*mut Runtime) -> i64, runtime: *mut Runtime) -> i64 {
    enter(runtime)
}
