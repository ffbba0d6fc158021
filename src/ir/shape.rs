//! Types as the runtime needs them to print, read, compare and hash values, which carry no tags.

use smol_str::SmolStr;

use super::layout::{Element, NULL};
use crate::notation::Notation;

/// A position in [`Descriptor::shapes`], so that a record can hold its own kind.
pub type ShapeId = usize;

#[derive(Debug, PartialEq, Eq, Hash)]
pub struct Descriptor {
    /// The first describes the whole value.
    pub shapes: Vec<Shape>,
    pub notation: &'static Notation,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Shape {
    /// Nothing but null.
    Null,
    Bool,
    Int {
        nullable: bool,
        narrow: bool,
    },
    Float,
    Char,
    Text,
    List(ShapeId, Element),
    Dict(ShapeId, ShapeId),
    Tuple(Vec<ShapeId>),
    Record {
        name: SmolStr,
        fields: Vec<ShapeId>,
    },
    Enumeration {
        name: SmolStr,
        members: Vec<SmolStr>,
    },
    /// The tag and name of each class that it can be.
    Object(Vec<(u32, SmolStr)>),
    /// Something with nothing to show but what it is, such as a function.
    Opaque(&'static str),
}

impl Descriptor {
    pub fn root(&self) -> &Shape {
        &self.shapes[0]
    }
}

impl Shape {
    pub fn is_null(&self, word: i64) -> bool {
        word == NULL && !matches!(self, Shape::Int { nullable: false, .. })
    }
}
