//! The doors from generated code into the runtime. Each takes the runtime's address and words, and
//! gives a word. One that fails leaves its fault in the runtime and sets the flag that callers test.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::rc::Rc;

use super::dict::{self, Dict};
use super::fault::{Fault, Outcome};
use super::io::{input, output};
use super::list::{self, List};
use super::text::{self, Text, build, search};
use super::typed::Raw;
use super::{Runtime, compare, exception, format, number, print};
use crate::diagnostic::Code;
use crate::ir::layout::Element;
use crate::ir::{Descriptor, Failure, Routine, SiteData};

trait Operand {
    /// # Safety
    /// `word` must be a live value of this type.
    unsafe fn from_operand(word: i64) -> Self;
}

trait Answer {
    fn into_word(self) -> i64;
}

macro_rules! operands {
    ($word:ident: $($type:ty => $value:expr,)*) => {$(
        impl Operand for $type {
            #[allow(unused_unsafe)]
            unsafe fn from_operand($word: i64) -> Self {
                // SAFETY: the caller's promise.
                unsafe { $value }
            }
        }
    )*};
}

operands! {
    word:
    i64 => word,
    bool => word != 0,
    f64 => f64::from_bits(word as u64),
    Element => Element::from_word(word),
    Raw => Raw(word),
    Text => Text::from_word(word),
    Option<Text> => Text::from_nullable(word),
    List => List::from_word(word),
    Dict => Dict::from_word(word),
    &Descriptor => &*(word as *const Descriptor),
    &SiteData => &*(word as *const SiteData),
}

macro_rules! answers {
    ($($type:ty => $word:expr,)*) => {$(
        impl Answer for $type {
            fn into_word(self) -> i64 {
                $word(self)
            }
        }
    )*};
}

answers! {
    () => |()| 0,
    i64 => std::convert::identity,
    bool => i64::from,
    f64 => |number: f64| number.to_bits() as i64,
    Text => Text::word,
    List => List::word,
    Dict => Dict::word,
}

/// A panic must not unwind into generated code, so it becomes a fault.
#[inline(always)]
fn guarded<T: Answer>(runtime: &mut Runtime, routine: impl FnOnce(&mut Runtime) -> Outcome<T>) -> i64 {
    let fault = match catch_unwind(AssertUnwindSafe(|| routine(runtime))) {
        Ok(Ok(answer)) => return answer.into_word(),
        Ok(Err(fault)) => fault,
        Err(_) => Fault::new(Code::InternalError, "this is a bug in sct, not in the program"),
    };
    runtime.fail(fault);
    0
}

macro_rules! door {
    ($routine:expr, $($operand:ident)*) => {{
        unsafe extern "C" fn door(runtime: &mut Runtime, $($operand: i64),*) -> i64 {
            // SAFETY: the checker has given each operand the type that the routine takes.
            guarded(runtime, |runtime| $routine(runtime, $(unsafe { Operand::from_operand($operand) }),*))
        }
        door as *const () as usize
    }};
}

/// A routine that needs no runtime and cannot fail.
macro_rules! plain {
    ($function:expr, $($operand:ident)*) => {
        door!(|_, $($operand),*| Outcome::Ok($function($($operand),*)), $($operand)*)
    };
}

pub fn address(routine: Routine) -> usize {
    use Routine::*;
    match routine {
        IntPower => door!(number::int_power, a b),
        FloatPower => door!(number::float_power, a b),
        FloatRemainder => plain!(|a: f64, b: f64| a % b, a b),
        FloatModulo => plain!(number::modulo, a b),
        FloatFloorDivide => plain!(number::floor_divide, a b),
        Sin => plain!(f64::sin, a),
        Cos => plain!(f64::cos, a),
        Tan => plain!(f64::tan, a),
        Atan2 => plain!(f64::atan2, a b),
        Exp => door!(number::exp, a),
        Log => door!(|_, a| number::logarithm(a, f64::ln), a),
        Log10 => door!(|_, a| number::logarithm(a, f64::log10), a),
        RoundHalfAway => plain!(f64::round, a),
        RoundPlacesAway => plain!(number::round_places_away, a b),
        RoundPlacesEven => plain!(number::round_places_even, a b),
        RandomBetween => door!(number::random_between, a b),
        RandomFraction => door!(|runtime: &mut Runtime| Ok(runtime.random.f64()),),
        RandomSeed => door!(number::seed, a),
        Clock => door!(|runtime: &mut Runtime| Ok(runtime.started.elapsed().as_secs_f64()),),

        TextJoin => door!(text::join, a b),
        TextPush => door!(build::push, a b),
        TextFromChar => door!(build::from_char, a),
        TextEqual => door!(search::equal, a b),
        TextCompare => door!(search::compare, a b),
        TextSlice => door!(build::slice, a b c d),
        Substring => door!(build::substring, a b c),
        TextFind => door!(search::find, a b c),
        TextCount => door!(search::count, a b),
        StartsWith => door!(search::starts_with, a b),
        EndsWith => door!(search::ends_with, a b),
        Upper => door!(build::upper, a),
        Lower => door!(build::lower, a),
        Strip => door!(build::strip, a b),
        Split => door!(search::split, a b c),
        JoinList => door!(build::join_list, a b),
        Replace => door!(search::replace, a b c d),
        IsDigit => door!(search::is_digit, a),
        IsAlpha => door!(search::is_alpha, a),
        TextRepeat => door!(build::repeat, a b),
        Pad => door!(build::pad, a b c),
        SpaceWord => door!(build::space_word, a b c),

        ToText => door!(print::to_text, a b),
        ToLiteral => door!(print::to_literal, a b),
        FromText => door!(input::from_text, a b),
        FormatLikeC => door!(format::like_c, a b c),
        FormatLikePython => door!(format::like_python, a b c),
        Fixed => door!(format::fixed, a b),
        Equal => door!(compare::equal_values, a b c),
        Compare => door!(compare::order_values, a b c),

        NewList => door!(list::new, a b c),
        Grow => door!(list::grow, a b),
        Insert => door!(list::insert, a b c d),
        Remove => door!(list::remove, a b c),
        ListSlice => door!(list::slice, a b c d e),
        Splice => door!(list::splice, a b c d e),
        ListRepeat => door!(list::repeat, a b c),

        NewDict => door!(dict::new,),
        DictFind => door!(dict::find, a b c),
        DictLocate => door!(dict::locate, a b c),
        DictStore => door!(dict::add, a b c),
        DictRemove => door!(dict::remove, a b),
        DictColumn => door!(dict::column, a b c),

        WriteInt => door!(output::write_int, a b),
        WriteText => door!(output::write_text, a b),
        WriteValue => door!(output::write_value, a b c),
        Read => door!(input::read, a),
        ReadListed => door!(input::read_listed, a b),

        Raise => door!(exception::raise, a b),
        Catch => door!(exception::catch, a),
        Rethrow => door!(exception::rethrow, a b),
    }
}

/// Takes a number of words, for when a size's run of free cells is used up.
pub fn allocate_address() -> usize {
    door!(Runtime::allocate_words, a)
}

/// What a cold block passes to the runtime: its site, and which check it is.
pub struct FaultPoint {
    pub site: Rc<SiteData>,
    pub failure: Failure,
}

/// Takes a [`FaultPoint`] and the two words that the failure quotes.
pub fn fail_address() -> usize {
    extern "C" fn fail(runtime: &mut Runtime, point: &FaultPoint, first: i64, second: i64) -> i64 {
        match point.failure {
            Failure::Propagated => {}
            Failure::Stopped => runtime.fail(runtime.interrupter.poll().err().unwrap_or_else(Fault::endless_recursion)),
            failure => runtime.fail(Fault::of_check(failure, &point.site, first, second)),
        }
        if let Some(fault) = &mut runtime.fault {
            fault.trace.push(Rc::clone(&point.site));
        }
        0
    }
    fail as *const () as usize
}
