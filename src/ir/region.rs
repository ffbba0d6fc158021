//! Memory, divided so that a store to one region never changes a load from another.

use std::ops::BitOr;

use super::layout::{self, Element, Keys};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Region {
    /// A word in the table of globals.
    Global(u32),
    ListLength,
    ListData,
    ListCapacity,
    Element(Element),
    DictLength,
    DictEntries,
    DictUsed,
    /// A word among a dict's entries.
    DictWord,
    /// Loaded at `dict, key, descriptor`: which of those words is the key's value, or -1.
    DictPosition(Keys),
    /// A word of an object, or of a captured variable's cell.
    Field(u32),
    /// A word of a generator of the given instance.
    Frame {
        instance: u32,
        word: u32,
    },
    /// A word of the area through which the pieces of a huge function pass values.
    Spill(u32),
    /// A word that never changes once its object is made.
    Fixed(u32),
}

/// A set of regions. Several regions share a bit, which only costs precision.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Effects(u64);

impl Region {
    pub const DOUBLES: Region = Region::Element(Element::Float);
    /// A captured variable is the only word of its cell. An object has its tag there.
    pub const CELL: Region = Region::Field(0);

    /// Where it lies in its object, in words.
    pub fn word(self) -> u32 {
        match self {
            Region::Global(_) | Region::Element(_) | Region::DictWord | Region::DictPosition(_) => 0,
            Region::ListLength => layout::LIST_LENGTH,
            Region::ListData => layout::LIST_DATA,
            Region::ListCapacity => layout::LIST_CAPACITY,
            Region::DictLength => layout::DICT_LENGTH,
            Region::DictEntries => layout::DICT_ENTRIES,
            Region::DictUsed => layout::DICT_USED,
            Region::Field(word) | Region::Frame { word, .. } | Region::Spill(word) | Region::Fixed(word) => word,
        }
    }

    /// Whether it lies in the heap and can hold the address of an object.
    pub fn can_link(self) -> bool {
        use Region::*;
        matches!(self, ListData | Element(layout::Element::Reference) | DictWord | Field(_) | Frame { .. } | Spill(_))
    }

    pub fn effect(self) -> Effects {
        match self {
            Region::Fixed(_) => Effects::NONE,
            Region::ListLength | Region::ListData | Region::ListCapacity => Effects::LIST_SHAPES,
            Region::DictLength | Region::DictEntries | Region::DictUsed => Effects::DICT_SHAPES,
            Region::DictPosition(_) => Effects::DICT_SHAPES,
            Region::DictWord => Effects::DICT_VALUES,
            Region::Element(element) => Effects(1 << (3 + element as u32)),
            Region::Field(word) => Effects(1 << (8 + word % 8)),
            Region::Frame { instance, word } => Effects(1 << (16 + (instance % 19 * 7 + word) % 19)),
            Region::Spill(word) => Effects(1 << (16 + word % 19)),
            Region::Global(word) => Effects(1 << (35 + word % 29)),
        }
    }
}

impl Effects {
    pub const NONE: Effects = Effects(0);
    /// Input, output, chance, and the identity of new objects.
    pub const WORLD: Effects = Effects(1);
    pub const LIST_SHAPES: Effects = Effects(1 << 1);
    const DICT_SHAPES: Effects = Effects(1 << 2);
    const DICT_VALUES: Effects = Effects(1 << 7);
    pub const DICTS: Effects = Effects(1 << 2 | 1 << 7);
    /// Every list's length, data and elements.
    pub const LISTS: Effects = Effects(1 << 1 | 0b1111 << 3);
    pub const ALL: Effects = Effects(u64::MAX);

    pub fn overlaps(self, other: Effects) -> bool {
        self.0 & other.0 != 0
    }

    pub fn bits(self) -> impl Iterator<Item = usize> {
        std::iter::successors(Some(self.0), |rest| Some(rest & rest.wrapping_sub(1)))
            .take_while(|&rest| rest != 0)
            .map(|rest| rest.trailing_zeros() as usize)
    }
}

impl BitOr for Effects {
    type Output = Effects;

    fn bitor(self, other: Effects) -> Effects {
        Effects(self.0 | other.0)
    }
}
