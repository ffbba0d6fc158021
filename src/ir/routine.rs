//! The runtime's routines, as the compiler sees them. Each takes words and gives one.

use super::Effects;

/// `element` is a [`super::layout::Element`], and `shape` the address of a [`super::Descriptor`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Routine {
    // Numbers
    IntPower,
    FloatPower,
    FloatRemainder,
    FloatModulo,
    FloatFloorDivide,
    Sin,
    Cos,
    Tan,
    Atan2,
    Exp,
    Log,
    Log10,
    RoundHalfAway,
    RoundPlacesAway,
    RoundPlacesEven,
    RandomBetween,
    RandomFraction,
    RandomSeed,
    Clock,

    // Text
    TextJoin,
    TextPush,
    TextFromChar,
    TextEqual,
    TextCompare,
    /// `text, start, stop, step`, each bound null where it is left out.
    TextSlice,
    Substring,
    /// `text, part, from`.
    TextFind,
    TextCount,
    StartsWith,
    EndsWith,
    Upper,
    Lower,
    /// `text, characters`, or null for whitespace.
    Strip,
    /// `text, separator, most`, the separator null for whitespace.
    Split,
    /// `separator, list`.
    JoinList,
    /// `text, old, new, most`.
    Replace,
    IsDigit,
    IsAlpha,
    TextRepeat,
    /// `text, width, fill`; a negative width pads on the right.
    Pad,
    /// `text, before, after`: adds a space on each flagged side that has a letter or a digit.
    SpaceWord,

    // Between values and text
    /// `value, shape`.
    ToText,
    /// `value, shape`.
    ToLiteral,
    /// `text, shape`.
    FromText,
    /// `value, shape, conversion`, such as `%5.2f`.
    FormatLikeC,
    /// `value, shape, specification`, such as `>5.2f`.
    FormatLikePython,
    Fixed,
    /// `left, right, shape`, where the shape is that of the two as a tuple.
    Equal,
    /// As `Equal`, but gives -1, 0 or 1.
    Compare,

    // Lists
    /// `length, fill, element`.
    NewList,
    /// `list, element`: makes room for one more.
    Grow,
    /// `list, index, value, element`.
    Insert,
    /// `list, index, element`, the index in range.
    Remove,
    /// `list, start, stop, step, element`.
    ListSlice,
    /// `list, start, stop, replacement, element`.
    Splice,
    /// `list, times, element`.
    ListRepeat,

    // Dicts: `shape` describes the keys
    NewDict,
    /// `dict, key, shape`; gives the position of the value among the entries' words, or -1.
    DictFind,
    /// As `DictFind`, but a missing key is a fault. It is called only for one.
    DictLocate,
    /// `dict, key, value, shape` before lowering, which stores the value itself. Afterwards it is called
    /// only for a missing key, as `DictFind` is, and adds that.
    DictStore,
    /// `dict, position`.
    DictRemove,
    /// `dict, wants values, element`; gives a list.
    DictColumn,

    // Input and output: `flags` are those of `layout::item`
    /// `value, flags`.
    WriteInt,
    /// `text, flags`.
    WriteText,
    /// `value, shape, flags`.
    WriteValue,
    /// `shape`.
    Read,
    /// `shape, values still to come`.
    ReadListed,

    // Exceptions
    /// `exception, shape`.
    Raise,
    /// Takes the fault in flight, and gives it as an exception.
    Catch,
    /// `exception, shape`: sends a caught exception on with its chain of calls.
    Rethrow,
}

impl Routine {
    /// Whether its result depends on its operands alone, and it cannot fault.
    pub fn is_pure(self) -> bool {
        use Routine::*;
        matches!(
            self,
            FloatRemainder
                | FloatModulo
                | FloatFloorDivide
                | Sin
                | Cos
                | Tan
                | Atan2
                | RoundHalfAway
                | TextEqual
                | TextCompare
                | StartsWith
                | EndsWith
        )
    }

    pub fn can_fault(self) -> bool {
        !self.is_pure()
    }

    pub fn writes(self) -> Effects {
        use Routine::*;
        match self {
            Grow => Effects::LIST_SHAPES,
            Insert | Remove | Splice => Effects::LISTS,
            DictStore | DictRemove => Effects::DICTS,
            DictLocate | IntPower | FloatPower | Exp | Log | Log10 | IsDigit | IsAlpha => Effects::NONE,
            _ if self.is_pure() => Effects::NONE,
            _ => Effects::WORLD,
        }
    }
}
