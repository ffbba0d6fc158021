//! Why a program stopped.
//!
//! The code that fails gives a [`Cause`], which holds facts and no words. On its way out the fault gathers a `trace` of
//! the calls that it passes. It is worded only when a handler asks for its message, or when it ends the program.

mod cause;
mod trace;

pub use cause::{Cause, Parsable};
pub use trace::{MachineFrame, Trace};

use std::borrow::Cow;
use std::collections::VecDeque;
use std::io::{self, ErrorKind};

use super::heap::OutOfMemory;
use super::unicode::shortened;
use crate::diagnostic::{Code, Diagnostic, Severity};
use crate::ir::layout::Exception;
use crate::ir::{Failure, Site};

pub type Fallible<T> = Result<T, Fault>;

/// Boxed, so that a routine's result stays in registers.
#[derive(Debug)]
pub struct Fault(Box<FaultData>);

#[derive(Debug)]
struct FaultData {
    cause: Cause,
    /// The object that the program raised.
    exception: Option<i64>,
    trace: Trace,
}

impl From<Cause> for Fault {
    #[cold]
    fn from(cause: Cause) -> Self {
        Self(Box::new(FaultData { cause, exception: None, trace: Trace::default() }))
    }
}

impl From<OutOfMemory> for Fault {
    fn from(_: OutOfMemory) -> Self {
        Cause::NoMemory { shortage: None }.into()
    }
}

#[inline(always)]
pub fn fail_if<Why: Into<Fault>>(is_wrong: bool, why: impl FnOnce() -> Why) -> Fallible<()> {
    if is_wrong { Err(why().into()) } else { Ok(()) }
}

/// As much of a text as a cause keeps, since the whole may be huge.
pub fn excerpt(text: impl Iterator<Item = char>) -> String {
    shortened(text, 80)
}

pub fn output_failed(error: io::Error) -> Fault {
    Fault::from(match error.kind() {
        ErrorKind::Interrupted => Cause::Interrupt,
        ErrorKind::StorageFull => Cause::DiskFull,
        _ => Cause::OutputError { error },
    })
}

impl Fault {
    /// A failed check in generated code, with the two words that it quotes.
    pub(super) fn of_check(failure: Failure, site: Site, first: i64, second: i64) -> Self {
        let number = f64::from_bits(first as u64);
        Self::from(match failure {
            Failure::Overflow => Cause::IntOverflow,
            Failure::Overflow32 => Cause::Int32Overflow,
            Failure::DivisionByZero => Cause::ZeroDivisor,
            Failure::Null => Cause::Null { site },
            Failure::Index => Cause::Index { index: first, length: second, site },
            Failure::NotWhole => Cause::NotWhole { number, site },
            Failure::DoubleOutOfRange => Cause::NoInteger { number, site },
            Failure::NegativeRoot => Cause::NegativeRoot { number, site },
            Failure::InfiniteAngle => Cause::InfiniteAngle { number, site },
            Failure::NoSingleCode => Cause::NoSingleCode { length: first },
            Failure::NoSuchCharacter => Cause::NoSuchCharacter { code: first, in_format: false },
            Failure::NotOneCharacter => Cause::NotOneCharacter { length: first },
            Failure::NoSuchMember => Cause::NoSuchMember { number: first },
            Failure::Unpacking => Cause::Unpacking { length: first, targets: second },
            Failure::NothingToPop => Cause::NothingToPop { site },
            Failure::ZeroStep => Cause::ZeroStep,
            Failure::NotReady => Cause::NotReady { site },
            Failure::NoSuchMethod => Cause::NoSuchMethod { site },
            Failure::NoSuchField => Cause::NoSuchField { site, skipped_init: false },
            Failure::SkippedInit => Cause::NoSuchField { site, skipped_init: true },
            Failure::NoText => Cause::NoText { site },
            Failure::FieldOfOtherType => Cause::FieldOfOtherType { site },
            Failure::ReservedInField => Cause::ReservedInField,
            Failure::DictChanged => Cause::ChangedInLoop { before: first, after: second },
            Failure::WrongClass => Cause::ClassChanged { site },
            Failure::StaleGenerator => Cause::StaleGenerator,
            Failure::ReservedInteger => Cause::ReservedInteger { site },
            Failure::Stopped | Failure::Propagated => unreachable!("the runtime holds the reason for {failure:?}"),
        })
    }

    pub(super) fn cause(&self) -> &Cause {
        &self.0.cause
    }

    pub(super) fn trace(&mut self) -> &mut Trace {
        &mut self.0.trace
    }

    pub(super) fn exception(&self) -> Option<i64> {
        self.0.exception
    }

    /// # Safety
    /// `exception` must be a live exception object, and the fault must then be put in flight, where it is a root.
    pub(super) unsafe fn carrying(mut self, exception: i64) -> Self {
        self.0.exception = Some(exception);
        self
    }

    /// Whether the reader of the output has gone, which ends the program without a word.
    pub fn is_quiet(&self) -> bool {
        matches!(self.cause(), Cause::OutputError { error } if error.kind() == ErrorKind::BrokenPipe)
    }

    /// What a program that catches it sees.
    pub(super) fn caught_message(&self) -> Cow<'_, str> {
        match self.cause() {
            Cause::NoSuchKey { key } => key.into(),
            cause => cause.message().into(),
        }
    }

    /// What a person sees who typed the input that caused it, and can type another.
    pub(super) fn retry_message(&self) -> String {
        format!("({}; try again)\n", self.cause().message().replace(char::is_control, " "))
    }

    /// The class that a program catches it as. Ctrl-C and the limits have none.
    pub(super) fn class(&self) -> Option<Exception> {
        Some(match self.cause().code() {
            Code::Overflow => Exception::Overflow,
            Code::DivisionByZero => Exception::ZeroDivision,
            Code::IndexOutOfRange => Exception::Index,
            Code::MissingKey => Exception::Key,
            Code::NullValue | Code::WrongClass => Exception::Type,
            Code::MissingAttribute => Exception::Attribute,
            Code::DictChanged => Exception::Runtime,
            Code::BadValue | Code::BadInput => Exception::Value,
            Code::EndOfInput => Exception::EndOfInput,
            Code::EndlessRecursion => Exception::Recursion,
            Code::UsedTooEarly | Code::UncaughtException => Exception::Base,
            _ => return None,
        })
    }

    pub fn into_diagnostic(self) -> Diagnostic {
        let FaultData { cause, trace, .. } = *self.0;
        let mut diagnostic = Diagnostic::new(Severity::Fault, cause.code(), None, cause.message());
        diagnostic.hints.extend(cause.hint());
        trace.locate(&mut diagnostic);
        diagnostic
    }
}

/// The latest faults to be caught, by ticket, so that sending one on keeps its place and cause.
#[derive(Default)]
pub struct CaughtFaults {
    faults: VecDeque<(i64, Fault)>,
    tickets: i64,
}

impl CaughtFaults {
    /// Gives its ticket. These faults are no roots, so it lets go of its exception.
    pub fn remember(&mut self, mut fault: Fault) -> i64 {
        const REMEMBERED: usize = 64;
        (self.tickets, fault.0.exception) = (self.tickets + 1, None);
        self.faults.truncate(REMEMBERED);
        self.faults.push_front((self.tickets, fault));
        self.tickets
    }

    pub fn recall(&mut self, ticket: i64) -> Option<Fault> {
        let position = self.faults.iter().position(|(own, _)| *own == ticket)?;
        self.faults.remove(position).map(|(_, fault)| fault)
    }
}
