//! The entry points through which generated code calls the runtime, made from the routines' declarations. Each takes
//! the runtime's address and words, and gives a word. One that fails leaves its fault in the runtime and sets the
//! flag that callers test.

use std::panic::{AssertUnwindSafe, catch_unwind};

use super::fault::{Cause, Fallible, Fault, MachineFrame};
use super::routines::exception::{self, ExceptionObject};
use super::routines::{format, input, number, numeral, output, search, text};
use super::state::Runtime;
use super::value::{Dict, List, Text, Typed, compare, dict, list, print};
use crate::ir::layout::Element;
use crate::ir::{Descriptor, Failure, Routine, Site, SiteData, declare_routines};

/// An operand's word as the Rust value that its kind stands for.
#[rustfmt::skip]
macro_rules! decode {
    (Int $word:ident) => { $word };
    (Bound $word:ident) => { $word };
    (Word $word:ident) => { $word };
    (Bool $word:ident) => { $word != 0 };
    (Float $word:ident) => { f64::from_bits($word as u64) };
    (Text $word:ident) => { Text::from_word($word) };
    (NullableText $word:ident) => { Text::from_nullable($word) };
    (List $word:ident $element:ident) => { List::from_word($word, decode!(Element $element)) };
    (Texts $word:ident) => { List::from_word($word, Element::Reference) };
    (Dict $word:ident) => { Dict::from_word($word) };
    (Exception $word:ident $shape:ident) => { ExceptionObject::new(decode!(Value $word $shape)) };
    (Value $word:ident $shape:ident) => { Typed::new($word, decode!(Shape $shape)) };
    (First $word:ident $pair:ident) => { Typed::of_pair($word, 0, decode!(Shape $pair)) };
    (Second $word:ident $pair:ident) => { Typed::of_pair($word, 1, decode!(Shape $pair)) };
    (Shape $word:ident) => { &*($word as *const Descriptor) };
    (Element $word:ident) => { [Element::Byte, Element::Int, Element::Float, Element::Reference][$word as usize] };
    (Site $word:ident) => { &*($word as *const SiteData) };
}

/// The function that makes a word of the Rust value that a kind stands for.
#[rustfmt::skip]
macro_rules! encode {
    (Nothing) => { |()| 0 };
    (Int) => { |word: i64| word };
    (Scalar) => { encode!(Int) };
    (Word) => { encode!(Int) };
    (Bool) => { |truth: bool| i64::from(truth) };
    (Float) => { |number: f64| number.to_bits() as i64 };
    (Text) => { Text::word };
    (List) => { List::word };
    (Texts) => { List::word };
    (Dict) => { Dict::word };
}

/// A routine gets only as much of the runtime as its declared behaviour needs.
#[rustfmt::skip]
macro_rules! call {
    (pure $function:path, $runtime:ident, $($operand:expr),*) => { Ok($function($($operand),*)) };
    (faults $function:path, $runtime:ident, $($operand:expr),*) => { $function(&*$runtime, $($operand),*) };
    (writes $function:path, $runtime:ident, $($operand:expr),*) => { $function($runtime, $($operand),*) };
}

macro_rules! entry_points {
    ($(
        $(#[$doc:meta])*
        $name:ident($($operand:ident: $kind:ident $([$description:ident])?),*) -> $result:ident,
        $behaviour:ident $(($effects:ident))?, $function:path;
    )*) => {
        pub fn address(routine: Routine) -> usize {
            match routine {$(
                Routine::$name => {
                    #[allow(unused_unsafe)]
                    unsafe extern "C" fn entry(runtime: &mut Runtime, $($operand: i64),*) -> i64 {
                        // SAFETY: the checker gives each operand its declared kind, and a container only its own
                        // type of element or key.
                        guarded(runtime, |_runtime| unsafe {
                            call!($behaviour $function, _runtime, $(decode!($kind $operand $($description)?)),*)
                                .map(encode!($result))
                        })
                    }
                    entry as *const () as usize
                }
            )*}
        }
    };
}

declare_routines!(entry_points);

/// A panic must not unwind into generated code, so it becomes a fault.
#[inline(always)]
fn guarded(runtime: &mut Runtime, routine: impl FnOnce(&mut Runtime) -> Fallible<i64>) -> i64 {
    runtime.heap.start_routine();
    let fault = match catch_unwind(AssertUnwindSafe(|| routine(runtime))) {
        Ok(Ok(word)) => return word,
        Ok(Err(fault)) => fault,
        Err(_) => Cause::Panic.into(),
    };
    runtime.fail(fault);
    0
}

/// Takes a number of words, for when a size's run of free cells is used up.
pub fn allocate_address() -> usize {
    extern "C" fn allocate(runtime: &mut Runtime, words: i64) -> i64 {
        guarded(runtime, |runtime| runtime.allocate_words(words))
    }
    allocate as *const () as usize
}

/// What a cold block passes to the runtime: its site, and which check it is.
pub struct FaultPoint {
    frame: MachineFrame,
    failure: Failure,
}

impl FaultPoint {
    pub fn new(site: Site, failure: Failure) -> Self {
        Self { frame: MachineFrame::new(site), failure }
    }
}

/// Takes a [`FaultPoint`] and the two words that the failure quotes.
pub fn fail_address() -> usize {
    extern "C" fn fail(runtime: &mut Runtime, point: &FaultPoint, first: i64, second: i64) -> i64 {
        if !matches!(point.failure, Failure::Propagated) {
            raise(runtime, point, first, second);
        }
        if let Some(fault) = &mut runtime.fault {
            fault.trace().push(&point.frame);
        }
        0
    }
    /// Apart, so that passing a fault on stays cheap.
    #[inline(never)]
    fn raise(runtime: &mut Runtime, point: &FaultPoint, first: i64, second: i64) {
        runtime.fail(match point.failure {
            Failure::Stopped => runtime.interrupter.poll().err().unwrap_or_else(|| Cause::FullStack.into()),
            failure => Fault::of_check(failure, Site::clone(&point.frame.site), first, second),
        });
    }
    fail as *const () as usize
}
