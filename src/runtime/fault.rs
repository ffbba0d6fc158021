//! Why a program stopped, and the words for it.

use std::ops::{Deref, DerefMut};

use super::heap::OutOfMemory;
use super::number::decimal_text;
use super::trace::Trace;
use crate::diagnostic::{Code, Diagnostic, Severity};
use crate::ir::layout::{Exception, NULL, UNSET};
use crate::ir::{Failure, SiteData};

pub type Outcome<T> = Result<T, Fault>;

/// Boxed, so that a routine's result stays in registers.
#[derive(Debug)]
pub struct Fault(Box<Details>);

#[derive(Debug)]
pub struct Details {
    pub code: Code,
    pub message: String,
    hint: Option<String>,
    /// What a program that catches it sees, where that differs from the message.
    pub(super) caught_message: Option<String>,
    /// The object that the program raised.
    pub(super) exception: Option<i64>,
    pub(super) trace: Trace,
    /// The reader of the output has gone, which ends the program without a word.
    pub quiet: bool,
}

impl Deref for Fault {
    type Target = Details;

    fn deref(&self) -> &Details {
        &self.0
    }
}

impl DerefMut for Fault {
    fn deref_mut(&mut self) -> &mut Details {
        &mut self.0
    }
}

impl From<OutOfMemory> for Fault {
    fn from(_: OutOfMemory) -> Self {
        Fault::new(Code::OutOfMemory, "the program ran out of memory")
    }
}

impl Fault {
    #[cold]
    pub(super) fn new(code: Code, message: impl Into<String>) -> Self {
        let (message, trace) = (message.into(), Trace::default());
        Self(Box::new(Details {
            code,
            message,
            hint: None,
            caught_message: None,
            exception: None,
            trace,
            quiet: false,
        }))
    }

    pub(super) fn hint(mut self, hint: impl Into<String>) -> Self {
        self.hint = Some(hint.into());
        self
    }

    pub(super) fn caught_as(mut self, message: impl Into<String>) -> Self {
        self.caught_message = Some(message.into());
        self
    }

    pub(super) fn bad_value(message: impl Into<String>) -> Self {
        Self::new(Code::BadValue, message)
    }

    pub(super) fn overflow() -> Self {
        Self::new(Code::Overflow, "the result is too large for a 64-bit integer")
    }

    pub(super) fn division_by_zero() -> Self {
        Self::new(Code::DivisionByZero, "division by zero")
    }

    pub(super) fn interrupted() -> Self {
        Self::new(Code::Interrupted, "the program was interrupted")
    }

    pub(super) fn endless_recursion() -> Self {
        Self::new(Code::EndlessRecursion, "the calls go too deep")
            .hint("a recursion needs a case that ends it, and every call must get closer to that case")
    }

    /// A failed check in generated code, with the two words that it quotes.
    pub(super) fn of_check(failure: Failure, site: &SiteData, first: i64, second: i64) -> Self {
        let notation = site.owner.notation;
        let subject = |otherwise: &str| site.subject_text().map_or(otherwise.to_owned(), |text| format!("`{text}`"));
        let double = || decimal_text(f64::from_bits(first as u64), notation);
        let null = notation.null_word;
        match failure {
            Failure::Overflow => Self::overflow(),
            Failure::Overflow32 => Self::new(Code::Overflow, "the result is too large for 32 bits").hint(format!(
                "the range is {} to {}",
                i32::MIN,
                i32::MAX
            )),
            Failure::DivisionByZero => Self::division_by_zero(),
            Failure::Null => {
                Self::new(Code::NullValue, format!("{} is {null}, so it can't be used here", subject("a value")))
            }
            Failure::Index => {
                let fault = Self::index(&subject("it"), first, second);
                match site.subject_text().zip(notation.length_function) {
                    // As after a loop that tests with `<=`, or looks for C's terminator.
                    Some((list, length)) if first == second && second > 0 => fault
                        .hint(format!("its indexes run from 0 to {}, so stop before `{length}({list})`", second - 1)),
                    _ => fault,
                }
            }
            Failure::NotWhole => {
                let fault = Self::bad_value(format!("a whole number is needed here, but this is {}", double()));
                // Where whole decimals print as integers, there are no others.
                if notation.bare_whole_decimals {
                    fault.hint("`/` keeps the fraction, and `floor(…)` drops it")
                } else {
                    fault
                }
            }
            Failure::DoubleOutOfRange => {
                let code = if f64::from_bits(first as u64).is_nan() { Code::BadValue } else { Code::Overflow };
                Self::new(code, format!("{} doesn't fit in a 64-bit integer", double()))
            }
            Failure::NegativeRoot => Self::bad_value(format!("{} is negative, so it has no square root", double())),
            Failure::InfiniteAngle => Self::bad_value(format!("an angle must be finite, but this is {}", double())),
            Failure::NoSingleCode => {
                Self::new(Code::WrongClass, format!("`ord` needs one character, but there are {first}"))
            }
            Failure::NoSuchCharacter => Self::bad_value(format!("no character has the code {first}")),
            Failure::NotOneCharacter => Self::bad_value(format!("one character is needed here, but there are {first}")),
            Failure::NoSuchMember => Self::bad_value(format!("no member has the number {first}"))
                .hint("nothing comes after the last member, so a loop over them all must `break` there"),
            Failure::Unpacking => Self::bad_value(format!("{second} values are needed here, but there are {first}")),
            Failure::NothingToPop => Self::new(
                Code::IndexOutOfRange,
                format!("{} is empty, so there is nothing to pop", subject("the list")),
            ),
            Failure::ZeroStep => Self::bad_value("the step can't be zero"),
            Failure::NotReady => Self::new(
                Code::UsedTooEarly,
                format!("{} is used before its declaration has run", subject("a variable")),
            ),
            Failure::NoSuchMethod => {
                let message = format!("this object's class has no method {}", subject("of that name"));
                Self::new(Code::MissingAttribute, message)
            }
            Failure::NoSuchField => {
                Self::new(Code::MissingAttribute, format!("this object was never given {}", subject("that field")))
            }
            Failure::SkippedInit => Self::of_check(Failure::NoSuchField, site, first, second)
                .hint("a base class's `init` sets it, but the subclass's `init` never calls `super().init(…)`"),
            Failure::NoText => {
                let message = format!("`str` must return a text, but that of {} gave {null}", subject("an object"));
                Self::new(Code::NullValue, message).hint("`return` the text, instead of writing it")
            }
            Failure::FieldOfOtherType => {
                let message = format!("this object's class gives {} another type than its base does", subject("it"));
                Self::new(Code::WrongClass, message).hint("test for that class with `isinstance` first")
            }
            Failure::ReservedInField => Self::new(Code::Overflow, format!("{UNSET} can't be kept in this field"))
                .hint("that one number marks the objects that lack the field"),
            Failure::DictChanged => {
                let change = if first == second { "keys".to_owned() } else { format!("size from {first} to {second}") };
                Self::new(Code::DictChanged, format!("the dict changed {change} during a loop over it"))
                    .hint("to add or remove keys, loop over a copy, which `list(…)` makes")
            }
            Failure::WrongClass => {
                Self::new(Code::WrongClass, format!("{} is no longer of the class that was tested", subject("it")))
            }
            Failure::StaleGenerator => {
                Self::bad_value("this generator was started before something that it uses changed type")
            }
            Failure::ReservedInteger => Self::new(Code::Overflow, format!("{NULL} can't be kept where {null} can be"))
                .hint(format!("that one number stands for {null} there")),
            Failure::Stopped | Failure::Propagated => unreachable!("the runtime holds the reason for {failure:?}"),
        }
    }

    fn index(subject: &str, index: i64, length: i64) -> Self {
        let size = match length {
            0 => "is empty".to_owned(),
            1 => "has 1 element".to_owned(),
            _ => format!("has {length} elements"),
        };
        let side = if index < 0 { "before its start" } else { "past its end" };
        let fault = Self::new(Code::IndexOutOfRange, format!("{subject} {size}, so index {index} is {side}"));
        if length == 0 { fault } else { fault.hint(format!("its indexes run from 0 to {}", length - 1)) }
    }

    /// The class that a program catches it as. Ctrl-C and the limits have none.
    pub(super) fn class(&self) -> Option<Exception> {
        Some(match self.code {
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
        let Details { code, message, hint, trace, .. } = *self.0;
        let mut diagnostic = Diagnostic::new(Severity::Fault, code, None, message);
        diagnostic.hints.extend(hint);
        trace.locate(&mut diagnostic);
        diagnostic
    }
}

/// `256M`, as the command line takes it.
pub(super) fn size_in_words(bytes: u64) -> String {
    let unit =
        [(30, "G"), (20, "M"), (10, "K")].into_iter().find(|(bits, _)| bytes > 0 && bytes.trailing_zeros() >= *bits);
    unit.map_or(format!("{bytes} bytes"), |(bits, letter)| format!("{}{letter}", bytes >> bits))
}
