//! How values lie in memory: the contract between generated code and the runtime.
//!
//! Every value is one 64-bit word. Positions inside objects are counted in words.

/// Null, in every type: no address, no character, and a signalling NaN that arithmetic never makes.
/// One pattern means that a place can come to hold null without its contents being converted.
/// As an integer it is an ordinary number, so storing that number where null can be is a fault.
pub const NULL: i64 = 0x7FF4_5C7A_B0DE_0002;

/// What a field holds until its object is given it. It is to such fields what [`NULL`] is to places that can be null.
pub const UNSET: i64 = NULL + 2;

/// Null in a list of truth values, which take a byte each.
pub const NULL_BYTE: u8 = 2;

/// What a list's elements are.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Element {
    Byte,
    Int,
    Float,
    /// Words that the collector must look at.
    Reference,
}

impl Element {
    pub fn size(self) -> usize {
        if self == Element::Byte { 1 } else { 8 }
    }
}

pub const LIST_LENGTH: u32 = 0;
pub const LIST_DATA: u32 = 1;
pub const LIST_CAPACITY: u32 = 2;

/// A store of an address also sets the byte for its place in the collector's table of cards.
pub const CARD_BITS: u32 = 9;
pub const CARD_COUNT: usize = 1 << 20;

pub const DICT_LENGTH: u32 = 0;
pub const DICT_ENTRIES: u32 = 1;
/// A table of 32-bit slots: an entry's position plus one under the same bits of its hash, or 0.
pub const DICT_TABLE: u32 = 2;
/// One less than the number of slots, and how far to shift a hash for the first one to try.
pub const DICT_MASK: u32 = 3;
pub const DICT_SHIFT: u32 = 4;
/// How many entries there are, the removed ones too.
pub const DICT_USED: u32 = 5;

/// The hash is odd, or 0 once the entry is removed.
pub const ENTRY_HASH: u32 = 0;
pub const ENTRY_KEY: u32 = 1;
pub const ENTRY_VALUE: u32 = 2;
pub const ENTRY_WORDS: usize = 3;

/// Which of a dict's keys are equal only if their words are, and are hashed by [`hash_word`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Keys {
    Words,
    /// The short ones.
    Texts,
    Other,
}

pub const HASH_FACTOR: u64 = 0x9E37_79B9_7F4A_7C15;

/// The high bits are the best.
pub fn hash_word(word: u64) -> u64 {
    (word ^ word >> 32).wrapping_mul(HASH_FACTOR) | 1
}

/// Objects, function values and generators start with a tag that says which code serves them.
pub const TAG: u32 = 0;

pub const EXCEPTION_MESSAGE: u32 = 1;
/// The runtime's ticket for the chain of calls that a caught exception came through.
pub const EXCEPTION_TICKET: u32 = 2;

pub const GENERATOR_STATE: u32 = 1;
pub const GENERATOR_YIELDED: u32 = 2;
pub const GENERATOR_VARIABLES: u32 = 3;

/// A text of up to this many Latin-1 characters is always held in the word itself: the low byte is
/// `length << 1 | 1`, and the characters follow it.
pub const SHORT_TEXT: usize = 7;
pub const EMPTY_TEXT: i64 = 1;

/// Any other text is the address of these three words.
pub const TEXT_LENGTH: u32 = 0;
pub const TEXT_DATA: u32 = 1;
/// 1 if the characters take four bytes each, 0 if one.
pub const TEXT_WIDE: u32 = 2;
pub const TEXT_WORDS: usize = 3;
/// Just before the characters: how many of them some text covers, and how many there is room for.
pub const BUFFER_USED: i32 = -2;
pub const BUFFER_CAPACITY: i32 = -1;

/// The word that holds these Latin-1 characters, of which there are at most [`SHORT_TEXT`].
#[inline]
pub fn pack_text(latin1: impl IntoIterator<Item = u8>) -> i64 {
    let add = |(word, length): (i64, i64), byte| (word | i64::from(byte) << (8 * length + 8), length + 1);
    let (characters, length) = latin1.into_iter().fold((0, 0), add);
    characters | length << 1 | 1
}

/// The text of one space.
pub const SPACE: i64 = (b' ' as i64) << 8 | 1 << 1 | 1;

/// The word that holds a text, if it is short enough.
pub fn short_text(text: &str) -> Option<i64> {
    let latin1: Option<Vec<u8>> = text.chars().take(SHORT_TEXT + 1).map(|c| u8::try_from(c).ok()).collect();
    latin1.filter(|bytes| bytes.len() <= SHORT_TEXT).map(pack_text)
}

/// The built-in exception classes. Each one's tag is its number.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Exception {
    Base,
    Value,
    Index,
    Key,
    ZeroDivision,
    Overflow,
    Assertion,
    Type,
    EndOfInput,
    Attribute,
    StopIteration,
    Runtime,
    Recursion,
    NotImplemented,
}

impl Exception {
    pub const NAMED: [(Exception, &str); 14] = [
        (Exception::Base, "Exception"),
        (Exception::Value, "ValueError"),
        (Exception::Index, "IndexError"),
        (Exception::Key, "KeyError"),
        (Exception::ZeroDivision, "ZeroDivisionError"),
        (Exception::Overflow, "OverflowError"),
        (Exception::Assertion, "AssertionError"),
        (Exception::Type, "TypeError"),
        (Exception::EndOfInput, "EOFError"),
        (Exception::Attribute, "AttributeError"),
        (Exception::StopIteration, "StopIteration"),
        (Exception::Runtime, "RuntimeError"),
        (Exception::Recursion, "RecursionError"),
        (Exception::NotImplemented, "NotImplementedError"),
    ];

    /// The class that it extends, which comes before it.
    pub fn base(self) -> Option<Exception> {
        match self {
            Exception::Base => None,
            Exception::Recursion | Exception::NotImplemented => Some(Exception::Runtime),
            _ => Some(Exception::Base),
        }
    }
}

/// Flags for the routines that write one item of an output statement.
pub mod item {
    /// Nothing of this statement has been written yet.
    pub const FIRST: i64 = 1;
    /// Item spacing applies in front of it.
    pub const SPACED: i64 = 2;
    pub const LAST: i64 = 4;
    /// A line end follows it.
    pub const ENDS_LINE: i64 = 8;
}

/// The first position, the number of positions and the step of a slice, by Python's rules.
/// A bound that is left out is null, and the step is not zero.
pub fn slice_positions(length: usize, start: i64, stop: i64, step: i64) -> (i64, usize, i64) {
    let (length, step) = (length as i64, if step == NULL { 1 } else { step });
    let (lowest, highest) = if step > 0 { (0, length) } else { (-1, length - 1) };
    let bound = |given: i64, otherwise: i64| match given {
        NULL => otherwise,
        ..0 => (given + length).max(lowest),
        _ => given.min(highest),
    };
    let (first, distance) = if step > 0 {
        (bound(start, lowest), bound(stop, highest) - bound(start, lowest))
    } else {
        (bound(start, highest), bound(start, highest) - bound(stop, lowest))
    };
    (first, (distance.max(0) as u64).div_ceil(step.unsigned_abs()) as usize, step)
}
