//! What running code calls and changes: the heap, the globals, input and output, and faults.
//!
//! A routine may collect garbage only before it allocates, through [`Runtime::prepare`], when all it holds
//! are its operands. It can then keep new objects anywhere until it returns, and fill them in freely.
//! If it stores an address in an operand, it must tell the heap.

#![allow(unsafe_code)]

pub mod abi;
mod compare;
mod dict;
mod exception;
mod fault;
mod format;
mod globals;
mod heap;
mod interrupt;
mod io;
mod list;
mod number;
mod numeral;
mod print;
mod random;
mod text;
mod trace;
mod typed;
mod unicode;
mod widen;
pub mod words;

pub use fault::Fault;
pub use heap::Run;
pub use interrupt::Interrupter;
pub use io::{Console, output_failed};

use std::cell::{Cell, RefCell};
use std::rc::{Rc, Weak};
use std::time::{Duration, Instant};

use crate::diagnostic::Code;
use crate::ir::Descriptor;
use crate::process::{exhausted, rescue_output};
use abi::Failing;
use fault::Outcome;
use globals::Globals;
use heap::{Contents, Heap, Shortage};
use text::Text;
use typed::Typed;

/// Stack kept back for the routines, and for the last frame before a check.
const STACK_RESERVE: usize = 2 << 20;

#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Limits {
    pub time: Option<Duration>,
    pub memory: usize,
    pub output: Option<u64>,
}

/// The texts that one module's code refers to. They are roots for as long as this exists.
pub type Constants = Rc<RefCell<Vec<i64>>>;

pub struct Runtime {
    heap: Heap,
    pub globals: Globals,
    constants: Vec<Weak<RefCell<Vec<i64>>>>,
    pub io: io::Streams,
    pub interrupter: Interrupter,
    time_limit: Option<Duration>,
    /// The fault in flight.
    fault: Option<Fault>,
    /// Whether there is one, where generated code can read it.
    failing: Rc<Cell<Failing>>,
    caught: exception::Caught,
    random: random::Generator,
    started: Instant,
    stack_top: usize,
}

impl Runtime {
    pub fn new(console: Box<dyn Console>, limits: Limits, seed: Option<u64>) -> Self {
        Self {
            heap: Heap::new(limits.memory),
            globals: Globals::default(),
            constants: Vec::new(),
            io: io::Streams::new(console, limits.output),
            interrupter: Interrupter::default(),
            time_limit: limits.time,
            fault: None,
            failing: Rc::default(),
            caught: exception::Caught::default(),
            random: random::Generator::new(seed),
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
        self.failing.set(Failing::No);
        let flushed = self.io.flush();
        self.fault.take().map_or(flushed.map(|()| result), Err)
    }

    pub fn failing_address(&self) -> usize {
        self.failing.as_ptr() as usize
    }

    /// Where generated code can allocate an object of so many words, and the size of the cells there.
    pub fn run_for(&self, words: usize) -> Option<(&Run, usize)> {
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

    pub fn text_constant(&mut self, text: &str, constants: &Constants) -> i64 {
        // The program's own text is no part of what it may allocate.
        let made = self.heap.without_limits(|heap| text::Maker { heap, stop: &Interrupter::default() }.str(text));
        let word = made.unwrap_or_else(|_| exhausted()).word();
        constants.borrow_mut().push(word);
        word
    }

    /// A global's value as a literal, cut short after about `most` bytes.
    ///
    /// # Safety
    /// The global must hold a value of the described type.
    pub unsafe fn literal_of_global(&self, global: u32, descriptor: &Descriptor, most: usize) -> String {
        // SAFETY: the caller's promise, and globals are roots.
        let value = unsafe { Typed::new(self.globals.get(global), descriptor) };
        print::shortened_literal(value, print::Style::Shown, most)
    }

    /// The text that a global holds, cut short after `most` characters.
    ///
    /// # Safety
    /// The global must hold a text, or null.
    pub unsafe fn text_of_global(&self, global: u32, most: usize) -> String {
        // SAFETY: the caller's promise, and globals are roots.
        let text = unsafe { Text::from_nullable(self.globals.get(global)) };
        let Some(units) = text.as_ref().map(|text| text.units()) else { return String::new() };
        units.chars().take(most).chain((units.len() > most).then_some('…')).collect()
    }

    /// The one point at which a routine that will allocate about `size` bytes may collect.
    #[inline]
    fn prepare(&mut self, size: usize) {
        debug_assert!(!self.heap.has_new_objects(), "a routine may collect only before it allocates");
        if self.heap.is_due(size) {
            self.collect(size);
        }
    }

    #[cold]
    fn collect(&mut self, size: usize) {
        let constants: Vec<i64> =
            self.constants.iter().filter_map(Weak::upgrade).flat_map(|c| c.borrow().clone()).collect();
        let in_flight = self.fault.as_ref().and_then(|fault| fault.exception);
        let roots = self.globals.words().chain(constants.iter().copied()).chain(in_flight);
        // SAFETY: only routines get here, below the `run` that set `stack_top`. All they hold is on the stack.
        unsafe { self.heap.collect(roots, self.stack_top, size, &self.interrupter) };
    }

    fn clock(&mut self) -> Outcome<f64> {
        Ok(self.started.elapsed().as_secs_f64())
    }

    /// An object for generated code to fill in.
    fn allocate_words(&mut self, words: i64) -> Outcome<i64> {
        self.prepare(words as usize * 8);
        Ok(self.heap.allocate(words as usize * 8, Contents::Pointers)? as i64)
    }

    fn fail(&mut self, fault: Fault) {
        let fault = match fault.code {
            // A collection that was cut short has made no room.
            Code::OutOfMemory if let Err(stop) = self.interrupter.poll() => stop,
            Code::OutOfMemory => fault.hint(match self.heap.relent() {
                Shortage::Limit => format!("the limit is {}", fault::size_in_words(self.heap.limit as u64)),
                Shortage::System => {
                    "the system has no more to give; `ulimit -a` shows the limits that it sets".to_owned()
                }
            }),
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
