//! A word together with its type, so that the rest of the runtime can look inside values safely.

use super::dict::Dict;
use super::list::List;
use super::text::Text;
use crate::ir::layout::{NULL, TAG};
use crate::ir::{Descriptor, Shape, ShapeId};
use crate::notation::Notation;

#[derive(Clone, Copy)]
pub struct Typed<'a> {
    word: i64,
    shape: &'a Shape,
    descriptor: &'a Descriptor,
}

pub enum Unpacked<'a> {
    Null,
    Bool(bool),
    Int(i64),
    Float(f64),
    Char(char),
    Text(Text),
    List,
    Dict,
    Tuple,
    Record(&'a str),
    /// The enumeration's name, and the member's.
    Member(&'a str, &'a str),
    /// The name of its class.
    Object(&'a str),
    Opaque(&'static str),
}

/// # Safety
/// `object` must be a live tuple, record or object that has this word.
#[inline]
pub unsafe fn word_at(object: i64, index: u32) -> i64 {
    // SAFETY: the caller's promise.
    unsafe { (object as *const i64).add(index as usize).read() }
}

impl<'a> Typed<'a> {
    /// # Safety
    /// `word` must be a live value of the described type.
    pub unsafe fn new(word: i64, descriptor: &'a Descriptor) -> Self {
        Self { word, shape: descriptor.root(), descriptor }
    }

    /// One of two values that are described together, as a tuple.
    ///
    /// # Safety
    /// `word` must be a live value of the type at that position.
    pub unsafe fn of_pair(word: i64, position: usize, pair: &'a Descriptor) -> Self {
        let Shape::Tuple(shapes) = pair.root() else { unreachable!("the checker describes a pair as a tuple") };
        Self { word, shape: &pair.shapes[shapes[position]], descriptor: pair }
    }

    pub fn word(self) -> i64 {
        self.word
    }

    pub fn notation(self) -> &'static Notation {
        self.descriptor.notation
    }

    fn part(self, word: i64, shape: ShapeId) -> Self {
        Self { word, shape: &self.descriptor.shapes[shape], ..self }
    }

    #[inline]
    pub fn unpack(self) -> Unpacked<'a> {
        match self.shape {
            shape if shape.is_null(self.word) => Unpacked::Null,
            Shape::Null => Unpacked::Null,
            Shape::Bool => Unpacked::Bool(self.word != 0),
            Shape::Int { .. } => Unpacked::Int(self.word),
            Shape::Float => Unpacked::Float(f64::from_bits(self.word as u64)),
            Shape::Char => Unpacked::Char(char::from_u32(self.word as u32).unwrap_or(char::REPLACEMENT_CHARACTER)),
            // SAFETY: the shape says that it is a text.
            Shape::Text => Unpacked::Text(unsafe { Text::from_word(self.word) }),
            Shape::List(..) => Unpacked::List,
            Shape::Dict(..) => Unpacked::Dict,
            Shape::Tuple(_) => Unpacked::Tuple,
            Shape::Record { name, .. } => Unpacked::Record(name),
            Shape::Enumeration { name, members } => Unpacked::Member(name, &members[self.word as usize]),
            Shape::Object(classes) => {
                // SAFETY: the shape says that it is an object.
                let own = unsafe { word_at(self.word, TAG) };
                let class = classes.iter().find(|(tag, _)| i64::from(*tag) == own);
                Unpacked::Object(class.map_or("object", |(_, name)| name))
            }
            Shape::Opaque(what) => Unpacked::Opaque(what),
        }
    }

    /// The next element or field from `*cursor` on. A dict gives keys and values in turn.
    pub fn next_part(self, cursor: &mut usize) -> Option<Self> {
        if self.shape.is_null(self.word) {
            return None;
        }
        // SAFETY: the word is not null, and each arm reads it as what its shape says it is, once the part is known
        // to exist.
        let (shape, word) = unsafe {
            match self.shape {
                Shape::List(shape, element) => (*shape, List::from_word(self.word, *element).get(*cursor)?),
                Shape::Tuple(fields) => (*fields.get(*cursor)?, word_at(self.word, *cursor as u32)),
                Shape::Record { fields, .. } => (*fields.get(*cursor)?, word_at(self.word, TAG + 1 + *cursor as u32)),
                Shape::Dict(key, value) => {
                    let (position, entry) = Dict::from_word(self.word).entry_from(*cursor / 2)?;
                    *cursor = 2 * position + *cursor % 2;
                    if cursor.is_multiple_of(2) { (*key, entry.key) } else { (*value, entry.value) }
                }
                _ => return None,
            }
        };
        *cursor += 1;
        Some(self.part(word, shape))
    }

    pub fn parts(self) -> impl Iterator<Item = Self> {
        let mut cursor = 0;
        std::iter::from_fn(move || self.next_part(&mut cursor))
    }

    /// Whether two lists or tuples are equal, if they hold only what is equal exactly when its bits are.
    #[inline]
    pub fn equal_bits(self, other: Self) -> Option<bool> {
        let is_plain = |(&left, &right): (&ShapeId, &ShapeId)| {
            let shapes = (&self.descriptor.shapes[left], &other.descriptor.shapes[right]);
            matches!(shapes, (Shape::Int { nullable: a, .. }, Shape::Int { nullable: b, .. }) if a == b)
                || matches!(shapes, (Shape::Bool, Shape::Bool) | (Shape::Char, Shape::Char))
        };
        let words = [self.word, other.word];
        match (self.shape, other.shape) {
            _ if words.contains(&NULL) => None,
            (Shape::List(left, own), Shape::List(right, its)) if is_plain((left, right)) => {
                // SAFETY: each is a list of the elements that its shape names.
                let bytes = |word, element| unsafe { List::from_word(word, element).as_slice::<u8>() };
                Some(bytes(self.word, *own) == bytes(other.word, *its))
            }
            (Shape::Tuple(left), Shape::Tuple(right))
                if left.len() == right.len() && left.iter().zip(right).all(is_plain) =>
            {
                // SAFETY: both are tuples, with a word for each part.
                let is_same = |index| unsafe { word_at(self.word, index) == word_at(other.word, index) };
                Some((0..left.len() as u32).all(is_same))
            }
            _ => None,
        }
    }

    /// Another value of this type.
    ///
    /// # Safety
    /// `word` must be one.
    pub unsafe fn with_word(self, word: i64) -> Self {
        Self { word, ..self }
    }

    /// If this is a dict, the value under the key with this hash that `is_wanted`.
    pub fn find_value(self, hash: u64, is_wanted: impl Fn(Self) -> bool) -> Option<Self> {
        let (Unpacked::Dict, &Shape::Dict(keys, values)) = (self.unpack(), self.shape) else { return None };
        // SAFETY: it is a dict.
        let dict = unsafe { Dict::from_word(self.word) };
        let (_, entry) = dict.find(hash, |word| is_wanted(self.part(word, keys)))?;
        Some(self.part(entry.value, values))
    }
}
