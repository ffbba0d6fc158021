//! The operations, and what each may do besides giving its result.

use std::rc::Rc;

use smol_str::SmolStr;

use super::{Descriptor, Effects, FuncId, Proof, Region, Routine};

/// A check that protects a load gives its operand back, and the load uses that result: see `ir::safety`.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Op {
    Word(i64),
    /// The bits of a double.
    Double(u64),
    /// A text too long to fit in a word.
    Text(SmolStr),
    /// The address of a descriptor, for a routine.
    Describe(Rc<Descriptor>),
    Copy,
    /// A copy that stays where it is, because only there is its operand known to be safe to use. With
    /// a guard, it may rise as far as that.
    Pin,
    /// A pin on a generator's variable, which holds no object until its assignment has run.
    Assigned,
    /// Marks where something has been proved. Its result serves only as a guard.
    Anchor(Proof),

    /// Wraps round.
    Int(IntOp),
    /// `Add`, `Sub` or `Mul`; faults on overflow.
    Checked(IntOp),
    /// `left, right, wanted`: as `Checked` if `wanted` is not zero, otherwise as `Int`.
    Speculated(IntOp),
    /// Gives 1 if `Checked` would fault, otherwise 0.
    Overflows(IntOp),
    /// The divisor is known to be neither 0 nor -1.
    Divide(Division),
    CheckedDivide(Division),
    /// Gives 0 or 1.
    Compare(Cond),
    /// `value, mask`: gives 1 if whether any of those bits is set is as asked, otherwise 0.
    TestBits {
        set: bool,
    },
    /// Gives 1 if the operand is `least` plus the number of a bit that is set, otherwise 0.
    IsAmong {
        least: i32,
        bits: u64,
    },
    /// `condition, then, otherwise`.
    Select,

    Float(FloatOp),
    FloatUnary(FloatUnary),
    FloatCompare(Cond),
    /// C's `fmod`, by a divisor that is not zero.
    FloatRemainder,
    IntToFloat,
    /// Truncates and saturates.
    FloatToInt,
    /// The same bits in the other kind of register.
    Bitcast,

    /// Faults if the operand is null.
    Present,
    /// Faults unless the operand fits in 32 bits. It may be known not to be too low.
    Narrow {
        may_be_too_low: bool,
    },
    /// `index, length`; faults unless the index is in range. One that `wraps` may count from the end.
    Index {
        wraps: bool,
    },
    /// `condition`, then what the message quotes; faults if the condition is zero.
    Require(Failure),
    /// Faults if the program has been told to stop.
    Poll,
    /// Faults if the stack is nearly full, or the program has been told to stop.
    Enter,

    /// No operand for a global; `object`; or `data, index` for an element.
    Load(Region),
    /// The operands of a load, then the value.
    Store(Region),
    /// As a load or a store of a list's double, with the one after it.
    LoadPair,
    StorePair,
    Pair,
    /// The first or the second double of a pair.
    Half(u8),
    /// A heap object whose words are the operands.
    New,

    TextLength,
    /// The address of a text's characters if it is on the heap with a byte each, otherwise 0.
    TextBytes,
    /// `text, bytes, index`.
    TextAt,
    TextFromChar(Zero),
    TextJoin,
    /// `text, code`: joins on the text of one character.
    TextPush(Zero),
    TextEqual,
    /// `text, left, right`: the address after the characters of a long text that was just joined from
    /// those two, or 0 if it is wide, or may be no longer than one of them.
    TextCursor,
    /// `text, cursor`: the first address at which a word no longer fits in its buffer, or 0 if the cursor is.
    TextRoomEnd,
    /// `cursor, characters`: stores a word of them.
    TextPut,
    /// `text, cursor`: gives the text, which now reaches to the cursor unless that is 0.
    TextSeal,

    /// With what the callee may write, which is everything until the optimiser knows better.
    Call(FuncId, Effects),
    Runtime(Routine),
}

/// What the code 0 stands for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Zero {
    /// The empty character, whose text is empty.
    Empty,
    /// U+0000, a character like any other.
    Nul,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum IntOp {
    Add,
    Sub,
    Mul,
    And,
    Or,
    Xor,
    /// Keeps the sign.
    ShiftRight,
    Min,
    Max,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Division {
    pub remainder: bool,
    pub rounding: Rounding,
}

/// Every natural number under this is exact as a single-precision float.
pub const SINGLE_LIMIT: i64 = 1 << f32::MANTISSA_DIGITS;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Rounding {
    TowardZero,
    Down,
    /// Neither operand is negative, so the two agree.
    Unsigned,
    /// As `Unsigned`, and both operands fit in 32 bits.
    Unsigned32,
    /// As `Unsigned`, and both operands are under [`SINGLE_LIMIT`].
    Unsigned24,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Cond {
    Equal,
    NotEqual,
    Less,
    LessEqual,
    Greater,
    GreaterEqual,
    /// Less, as unsigned words.
    Below,
    /// The opposite of `Below`.
    NotBelow,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum FloatOp {
    Add,
    Sub,
    Mul,
    Div,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum FloatUnary {
    Negate,
    Abs,
    Sqrt,
    Floor,
    Ceil,
    /// Halves go to the even neighbour.
    Nearest,
}

/// Why generated code stops. The runtime has the wording.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[repr(u8)]
pub enum Failure {
    Overflow,
    Overflow32,
    DivisionByZero,
    Null,
    /// Quotes the index and the length.
    Index,
    /// Quotes the double.
    NotWhole,
    /// Quotes the double.
    DoubleOutOfRange,
    /// Quotes the double.
    NegativeRoot,
    /// Quotes the double.
    InfiniteAngle,
    /// Quotes the code.
    NoSuchCharacter,
    /// Quotes the length.
    NotOneCharacter,
    /// As `NotOneCharacter`, for `ord`, where Python calls it a wrong type.
    NoSingleCode,
    /// Quotes the number.
    NoSuchMember,
    /// Quotes the length and the number of targets.
    Unpacking,
    NothingToPop,
    ZeroStep,
    NotReady,
    NoSuchMethod,
    NoSuchField,
    /// As `NoSuchField`, where an inherited `init` that never ran would have set it.
    SkippedInit,
    /// A `str` method gave null.
    NoText,
    FieldOfOtherType,
    ReservedInField,
    /// Quotes the size of the dict before and after.
    DictChanged,
    WrongClass,
    StaleGenerator,
    ReservedInteger,
    /// A full stack, Ctrl-C or the time limit: the runtime knows which.
    Stopped,
    /// A callee or a routine failed, and this call joins its chain.
    Propagated,
}

impl Cond {
    /// The operands' type decides whether they have signs.
    pub fn holds<T: PartialOrd>(self, left: T, right: T) -> bool {
        match self {
            Cond::Equal => left == right,
            Cond::NotEqual => left != right,
            Cond::Less | Cond::Below => left < right,
            Cond::LessEqual => left <= right,
            Cond::Greater => left > right,
            Cond::GreaterEqual | Cond::NotBelow => left >= right,
        }
    }

    /// For words. The opposite of a comparison of doubles is not one, because of NaN.
    pub fn negated(self) -> Cond {
        match self {
            Cond::Equal => Cond::NotEqual,
            Cond::NotEqual => Cond::Equal,
            Cond::Less => Cond::GreaterEqual,
            Cond::LessEqual => Cond::Greater,
            Cond::Greater => Cond::LessEqual,
            Cond::GreaterEqual => Cond::Less,
            Cond::Below => Cond::NotBelow,
            Cond::NotBelow => Cond::Below,
        }
    }

    /// The signed comparison that says the same of swapped operands.
    pub fn mirrored(self) -> Option<Cond> {
        Some(match self {
            Cond::Equal | Cond::NotEqual => self,
            Cond::Less => Cond::Greater,
            Cond::LessEqual => Cond::GreaterEqual,
            Cond::Greater => Cond::Less,
            Cond::GreaterEqual => Cond::LessEqual,
            Cond::Below | Cond::NotBelow => return None,
        })
    }
}

impl Op {
    pub const NARROW: Op = Op::Narrow { may_be_too_low: true };

    pub fn is_constant(&self) -> bool {
        matches!(self, Op::Word(_) | Op::Double(_) | Op::Text(_) | Op::Describe(_))
    }

    /// Whether it only holds other operations in place.
    pub fn is_marker(&self) -> bool {
        matches!(self, Op::Assigned | Op::Anchor(_))
    }

    pub fn is_remainder(&self) -> bool {
        matches!(self, Op::Divide(division) | Op::CheckedDivide(division) if division.remainder)
    }

    /// Whether its result is 0 or 1.
    pub fn gives_flag(&self) -> bool {
        use Op::*;
        matches!(self, Compare(_) | TestBits { .. } | IsAmong { .. } | FloatCompare(_) | Overflows(_) | TextEqual)
    }

    pub fn can_fault(&self) -> bool {
        match self {
            Op::Runtime(routine) => routine.can_fault(),
            Op::Poll | Op::Enter | Op::Call(..) => true,
            Op::New | Op::TextJoin | Op::TextPush(_) | Op::TextFromChar(_) => true,
            _ => self.is_check(),
        }
    }

    /// Whether it can fault, and its operands alone decide if it does.
    pub fn is_check(&self) -> bool {
        use Op::*;
        matches!(self, Checked(_) | Speculated(_) | CheckedDivide(_))
            || matches!(self, Present | Narrow { .. } | Index { .. } | Require(_))
    }

    /// Whether it may run anywhere that its operands and its guard exist, or not at all.
    pub fn is_pure(&self) -> bool {
        match self {
            Op::Pin | Op::Assigned | Op::Anchor(_) => false,
            Op::Divide(_) | Op::Load(_) | Op::Store(_) | Op::LoadPair | Op::StorePair => false,
            Op::TextCursor | Op::TextRoomEnd | Op::TextPut | Op::TextSeal => false,
            Op::Runtime(routine) => routine.is_pure(),
            _ => !self.can_fault(),
        }
    }

    /// Whether it can go when nothing uses its result.
    pub fn is_removable(&self) -> bool {
        self.is_pure()
            || self.is_marker()
            || matches!(self, Op::Pin | Op::Divide(_) | Op::Load(_) | Op::New | Op::TextFromChar(_))
    }

    pub fn writes(&self) -> Effects {
        match self {
            Op::Store(region) => region.effect(),
            Op::StorePair => Region::DOUBLES.effect(),
            Op::Call(_, effects) => *effects,
            Op::Runtime(routine) => routine.writes(),
            Op::New => Effects::WORLD,
            _ => Effects::NONE,
        }
    }
}
