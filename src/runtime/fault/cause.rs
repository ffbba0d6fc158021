//! Every way in which a program can fail. A row has the facts that the failing code gives, and their code and wording.

use std::{fmt, io};

use smol_str::SmolStr;

use crate::diagnostic::Code;
use crate::format_spec::LARGEST;
use crate::ir::layout::{NULL, UNSET};
use crate::ir::{Site, SiteData};
use crate::notation::Notation;
use crate::runtime::decimal::decimal_text;
use crate::runtime::heap::Shortage;

/// A row is `Name { fact: Type, … } => code, message, hint: text, when: condition;`. Only the code and the message
/// are needed. Nothing is worded until someone asks, so a fault that is caught never pays for its hint.
macro_rules! causes {
    ($(
        $name:ident $({ $($fact:ident: $type:ty),* })? => $code:expr, $message:expr
        $(, hint: $hint:expr $(, when: $when:expr)?)?;
    )*) => {
        #[derive(Debug)]
        pub enum Cause {
            $($name $({ $($fact: $type),* })?,)*
        }

        #[allow(unused_variables)]
        impl Cause {
            pub fn code(&self) -> Code {
                use Code::*;
                match self {
                    $(Self::$name $({ $($fact),* })? => $code,)*
                }
            }

            pub fn message(&self) -> String {
                match self {
                    $(Self::$name $({ $($fact),* })? => String::from($message),)*
                }
            }

            pub fn hint(&self) -> Option<String> {
                match self {
                    $(Self::$name $({ $($fact),* })? => None$(.or((true $(&& $when)?).then(|| $hint.into())))?,)*
                }
            }
        }
    };
}

causes! {
    // Numbers
    IntOverflow => Overflow, "the result is too large for a 64-bit integer";
    Int32Overflow => Overflow, "the result is too large for 32 bits",
        hint: format!("the range is {} to {}", i32::MIN, i32::MAX);
    FloatOverflow => Overflow, "the result is too large for a decimal number";
    ZeroDivisor => DivisionByZero, "division by zero";
    NotWhole { number: f64, site: Site } => BadValue,
        format!("a whole number is needed here, but this is {}", decimal(number, site)),
        // Where whole decimals print as integers, there are no others.
        hint: "`/` keeps the fraction, and `floor(…)` drops it", when: site.owner.notation.bare_whole_decimals;
    NoInteger { number: f64, site: Site } => if number.is_nan() { BadValue } else { Overflow },
        format!("{} doesn't fit in a 64-bit integer", decimal(number, site));
    NegativeRoot { number: f64, site: Site } => BadValue,
        format!("{} is negative, so it has no square root", decimal(number, site));
    InfiniteAngle { number: f64, site: Site } => BadValue,
        format!("an angle must be finite, but this is {}", decimal(number, site));
    NegativeExponent { base: i64, exponent: i64 } => BadValue,
        format!("{base} to the negative power {exponent} is no whole number"),
        hint: format!("write the base with a decimal point, as in {base}.0");
    NegativePowerOfZero => BadValue, "zero has no negative power";
    FractionalPower => BadValue, "a negative number has no fractional power";
    NoLogarithm { number: f64 } => BadValue, format!("{number} has no logarithm, since it is not above zero");
    EmptyRange { low: i64, high: i64 } => BadValue, format!("there is no number from {low} up to {high}");
    NoSuchMember { number: i64 } => BadValue, format!("no member has the number {number}"),
        hint: "nothing comes after the last member, so a loop over them all must `break` there";

    // Null, and what has no value yet
    Null { site: Site } => NullValue,
        format!("{} is {}, so it can't be used here", subject(site, "a value"), null(site));
    NullInOrder { notation: &'static Notation } => NullValue, format!("{} can't be put in order", notation.null_word);
    NullInJoin => NullValue, "an item has no value, so it can't be joined";
    ReservedInteger { site: Site } => Overflow, format!("{NULL} can't be kept where {} can be", null(site)),
        hint: format!("that one number stands for {} there", null(site));
    NotReady { site: Site } => UsedTooEarly,
        format!("{} is used before its declaration has run", subject(site, "a variable"));

    // Lists and dicts
    Index { index: i64, length: i64, site: Site } => IndexOutOfRange, outside(&subject(site, "it"), *index, *length),
        hint: indexes(site, *index, *length), when: *length != 0;
    NothingToPop { site: Site } => IndexOutOfRange,
        format!("{} is empty, so there is nothing to pop", subject(site, "the list"));
    NegativeSize { size: i64 } => BadValue, format!("a size can't be negative, but this is {size}");
    Unpacking { length: i64, targets: i64 } => BadValue,
        format!("{targets} values are needed here, but there are {length}");
    ZeroStep => BadValue, "the step can't be zero";
    ZeroSliceStep => BadValue, "a slice's step can't be zero";
    Unordered => WrongClass, "the first parts that differ can't be put in order";
    NoSuchKey { key: String } => MissingKey, format!("the dict has no key {key}");
    ChangedInLoop { before: i64, after: i64 } => DictChanged,
        match before == after {
            true => "the dict changed keys during a loop over it".to_owned(),
            false => format!("the dict changed size from {before} to {after} during a loop over it"),
        },
        hint: "to add or remove keys, loop over a copy, which `list(…)` makes";

    // Texts
    NoSuchCharacter { code: i64, in_format: bool } => if *in_format { Overflow } else { BadValue },
        format!("no character has the code {code}");
    NotOneCharacter { length: i64 } => BadValue, format!("one character is needed here, but there are {length}");
    NoSingleCode { length: i64 } => WrongClass, format!("`ord` needs one character, but there are {length}");
    Substring { length: i64, start: i64, count: i64 } => IndexOutOfRange,
        format!("the text has {length} characters, so {count} can't be taken from position {start}");
    EmptySeparator => BadValue, "the separator can't be empty";
    LongFilling => WrongClass, "the filling must be one character";
    UnfitFormat { format: String, takes_none: bool } => if *takes_none { WrongClass } else { BadValue },
        format!("the format '{format}' doesn't fit this value"),
        hint: "only numbers and texts take a format, so convert it with `str` first", when: *takes_none;
    BadPlaces { places: i64 } => BadValue, format!("the number of places must be from 0 to {LARGEST}, but is {places}");
    BadBase => BadValue, "the base must be from 2 to 36, or 0";
    Unparsable { text: String, wanted: Parsable, is_input: bool } => if *is_input { BadInput } else { BadValue },
        format!("expected {wanted}, but got \"{text}\"");
    LongNumeral { text: String, bits: u32, is_input: bool } => if *is_input { BadInput } else { BadValue },
        format!("\"{text}\" is too large for {bits} bits");

    // Objects
    NoSuchMethod { site: Site } => MissingAttribute,
        format!("this object's class has no method {}", subject(site, "of that name"));
    NoSuchField { site: Site, skipped_init: bool } => MissingAttribute,
        format!("this object was never given {}", subject(site, "that field")),
        hint: "a base class's `init` sets it, but the subclass's `init` never calls `super().init(…)`",
        when: *skipped_init;
    NoText { site: Site } => NullValue,
        format!("`str` must return a text, but that of {} gave {}", subject(site, "an object"), null(site)),
        hint: "`return` the text, instead of writing it";
    FieldOfOtherType { site: Site } => WrongClass,
        format!("this object's class gives {} another type than its base does", subject(site, "it")),
        hint: "test for that class with `isinstance` first";
    ReservedInField => Overflow, format!("{UNSET} can't be kept in this field"),
        hint: "that one number marks the objects that lack the field";
    ClassChanged { site: Site } => WrongClass,
        format!("{} is no longer of the class that was tested", subject(site, "it"));
    StaleGenerator => BadValue, "this generator was started before something that it uses changed type";
    Raised { class: SmolStr, text: String } => UncaughtException,
        [class.as_str(), if text.is_empty() { " was raised, and nothing caught it" } else { ": " }, text].concat();

    // Input and output
    NoMoreInput => EndOfInput, "the program wants to read, but there is no more input";
    InputError { error: io::Error } => EndOfInput, format!("the input can't be read: {error}");
    TooManyValues { line: String } => BadInput, format!("there are too many values in \"{line}\"");
    DiskFull => OutputFailed, "the output can't be written, as the disk is full";
    OutputError { error: io::Error } => OutputFailed, format!("the output can't be written: {error}");

    // Limits
    TooMuchOutput { limit: u64 } => OutputLimit, format!("the program passed its output limit of {}", size(*limit));
    NoMemory { shortage: Option<Shortage> } => OutOfMemory, "the program ran out of memory",
        hint: match shortage {
            Some(Shortage::Limit(limit)) => format!("the limit is {}", size(*limit as u64)),
            _ => "the system has no more to give; `ulimit -a` shows the limits that it sets".to_owned(),
        },
        when: shortage.is_some();
    OutOfTime => TimeLimit, "the program passed its time limit";
    NoTimer => OutOfMemory, "the system has no thread to spare for keeping the time limit";
    Interrupt => Interrupted, "the program was interrupted";
    FullStack => EndlessRecursion, "the calls go too deep",
        hint: "a recursion needs a case that ends it, and every call must get closer to that case";
    Panic => InternalError, "this is a bug in sct, not in the program";
}

/// What a text was to be read as.
#[derive(Debug)]
pub enum Parsable {
    Whole { base: i64 },
    Number,
    Truth(&'static Notation),
    Character,
}

impl fmt::Display for Parsable {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Whole { base: 10 } => write!(f, "a whole number"),
            Self::Whole { base } => write!(f, "a whole number in base {base}"),
            Self::Number => write!(f, "a number"),
            Self::Truth(notation) => write!(f, "{} or {}", notation.true_word, notation.false_word),
            Self::Character => write!(f, "one character"),
        }
    }
}

fn subject(site: &SiteData, otherwise: &str) -> String {
    site.subject_text().map_or(otherwise.to_owned(), |text| format!("`{text}`"))
}

fn null(site: &SiteData) -> &'static str {
    site.owner.notation.null_word
}

fn decimal(number: &f64, site: &SiteData) -> String {
    decimal_text(*number, site.owner.notation)
}

fn outside(subject: &str, index: i64, length: i64) -> String {
    let side = if index < 0 { "before its start" } else { "past its end" };
    match length {
        0 => format!("{subject} is empty, so index {index} is {side}"),
        1 => format!("{subject} has 1 element, so index {index} is {side}"),
        _ => format!("{subject} has {length} elements, so index {index} is {side}"),
    }
}

fn indexes(site: &SiteData, index: i64, length: i64) -> String {
    // As after a loop that tests with `<=`, or looks for C's terminator.
    let just_past = site.subject_text().zip(site.owner.notation.length_function).filter(|_| index == length);
    let advice = just_past.map(|(list, length)| format!(", so stop before `{length}({list})`"));
    format!("its indexes run from 0 to {}{}", length - 1, advice.unwrap_or_default())
}

/// `256M`, as the command line takes it.
fn size(bytes: u64) -> String {
    let unit =
        [(30, "G"), (20, "M"), (10, "K")].into_iter().find(|(bits, _)| bytes > 0 && bytes.trailing_zeros() >= *bits);
    unit.map_or(format!("{bytes} bytes"), |(bits, letter)| format!("{}{letter}", bytes >> bits))
}
