//! A word together with its type, so that the rest of the runtime can look inside values safely.

use super::dict::Dict;
use super::list::List;
use super::text::Text;
use crate::ir::layout::{Element, NULL, TAG};
use crate::ir::{Descriptor, Shape, ShapeId};
use crate::notation::Notation;

/// An operand whose type is given by the descriptor that comes with it.
#[derive(Clone, Copy)]
pub struct Raw(pub(super) i64);

#[derive(Clone, Copy)]
pub struct Typed<'a> {
    pub word: i64,
    shape: &'a Shape,
    descriptor: &'a Descriptor,
}

pub enum View<'a> {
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
    Object(Object, &'a str),
    Opaque(&'static str),
}

/// The words of a heap object.
#[derive(Clone, Copy)]
pub struct Object(*mut i64);

impl Object {
    /// # Safety
    /// `word` must be a live object, with every word that is then asked for.
    pub unsafe fn from_word(word: i64) -> Self {
        Self(word as *mut i64)
    }

    pub fn word(self) -> i64 {
        self.0 as i64
    }

    pub fn get(self, index: u32) -> i64 {
        // SAFETY: promised by `from_word`.
        unsafe { self.0.add(index as usize).read() }
    }

    pub fn set(self, index: u32, word: i64) {
        // SAFETY: promised by `from_word`.
        unsafe { self.0.add(index as usize).write(word) }
    }
}

impl Raw {
    /// Two operands that come with the descriptor of a tuple of both.
    pub fn pair(left: Raw, right: Raw, descriptor: &Descriptor) -> (Typed<'_>, Typed<'_>) {
        let Shape::Tuple(shapes) = descriptor.root() else { unreachable!("the checker describes a pair as a tuple") };
        let typed = |Raw(word), shape: ShapeId| Typed { word, shape: &descriptor.shapes[shape], descriptor };
        (typed(left, shapes[0]), typed(right, shapes[1]))
    }
    pub fn described_by(self, descriptor: &Descriptor) -> Typed<'_> {
        // SAFETY: a routine's `Raw` operands come from generated code, with their own descriptor.
        unsafe { Typed::new(self.0, descriptor) }
    }
}

impl<'a> Typed<'a> {
    /// # Safety
    /// `word` must be a live value of the described type.
    pub unsafe fn new(word: i64, descriptor: &'a Descriptor) -> Self {
        Self { word, shape: descriptor.root(), descriptor }
    }

    pub fn notation(self) -> &'static Notation {
        self.descriptor.notation
    }

    fn part(self, word: i64, shape: ShapeId) -> Self {
        Self { word, shape: &self.descriptor.shapes[shape], ..self }
    }

    #[inline]
    pub fn view(self) -> View<'a> {
        match self.shape {
            shape if shape.is_null(self.word) => View::Null,
            Shape::Null => View::Null,
            Shape::Bool => View::Bool(self.word != 0),
            Shape::Int { .. } => View::Int(self.word),
            Shape::Float => View::Float(f64::from_bits(self.word as u64)),
            Shape::Char => View::Char(char::from_u32(self.word as u32).unwrap_or(char::REPLACEMENT_CHARACTER)),
            // SAFETY: the shape says that it is a text.
            Shape::Text => View::Text(unsafe { Text::from_word(self.word) }),
            Shape::List(..) => View::List,
            Shape::Dict(..) => View::Dict,
            Shape::Tuple(_) => View::Tuple,
            Shape::Record { name, .. } => View::Record(name),
            Shape::Enumeration { name, members } => View::Member(name, &members[self.word as usize]),
            Shape::Object(classes) => {
                // SAFETY: the shape says that it is an object.
                let object = unsafe { Object::from_word(self.word) };
                let class = classes.iter().find(|(tag, _)| i64::from(*tag) == object.get(TAG));
                View::Object(object, class.map_or("object", |(_, name)| name))
            }
            Shape::Opaque(what) => View::Opaque(what),
        }
    }

    /// The next element or field from `*cursor` on. A dict gives keys and values in turn.
    pub fn next_part(self, cursor: &mut usize) -> Option<Self> {
        if self.shape.is_null(self.word) {
            return None;
        }
        // SAFETY: the word is not null, and each arm reads it as what its shape says it is.
        let (word, shape) = unsafe {
            match self.shape {
                Shape::List(shape, element) => (List::from_word(self.word).get(*cursor, *element)?, *shape),
                Shape::Tuple(fields) => {
                    let shape = *fields.get(*cursor)?;
                    (Object::from_word(self.word).get(*cursor as u32), shape)
                }
                Shape::Record { fields, .. } => {
                    let shape = *fields.get(*cursor)?;
                    (Object::from_word(self.word).get(TAG + 1 + *cursor as u32), shape)
                }
                Shape::Dict(key, value) => {
                    let (position, entry) = Dict::from_word(self.word).entry_from(*cursor / 2)?;
                    *cursor = 2 * position + *cursor % 2;
                    if cursor.is_multiple_of(2) { (entry.key, *key) } else { (entry.value, *value) }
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
            (Shape::List(left, element), Shape::List(right, _)) if is_plain((left, right)) => {
                // SAFETY: both are lists, whose elements have one type and so one size.
                let [left, right] = words.map(|word| unsafe { List::from_word(word).bytes(*element) });
                Some(left == right)
            }
            (Shape::Tuple(left), Shape::Tuple(right))
                if left.len() == right.len() && left.iter().zip(right).all(is_plain) =>
            {
                // SAFETY: both are tuples, with a word for each part.
                let [one, another] = words.map(|word| unsafe { Object::from_word(word) });
                Some((0..left.len() as u32).all(|index| one.get(index) == another.get(index)))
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

    /// The value under `key`, if this is a dict with keys of its type.
    pub fn lookup(self, key: Self) -> Option<Self> {
        let (View::Dict, Shape::Dict(_, value)) = (self.view(), self.shape) else { return None };
        // SAFETY: it is a dict.
        let dict = unsafe { Dict::from_word(self.word) };
        dict.find(key).map(|entry| self.part(dict.entries()[entry].value, *value))
    }
}

impl Element {
    pub(super) fn from_word(word: i64) -> Self {
        [Element::Byte, Element::Int, Element::Float, Element::Reference][word as usize]
    }
}
