//! The one tree that all five front ends build. It records what was written, not what it means.
//!
//! Long flat things (sums, `else if` chains, blocks) are vectors, so the tree is never deeper than
//! the source's nesting, which the front ends limit.

mod expr;
mod outline;
pub mod shape;
mod stmt;
mod walk;

pub use expr::*;
pub use outline::{Node, outline};
pub use stmt::*;
pub use walk::Part;

use smol_str::SmolStr;

use crate::source::Span;

/// An identifier.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Name {
    /// As it was typed, for diagnostics.
    pub text: SmolStr,
    /// What it is looked up by: `Año` and `AÑO` in Plain, or `integerAge` and `intAge` in sPyC, have one key.
    pub key: SmolStr,
    pub span: Span,
}

/// The types that need no further words.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Scalar {
    Bool,
    Int,
    Int32,
    Float,
    Char,
    Text,
}

/// A type as it was written.
#[derive(Clone, Debug)]
pub struct Type {
    pub kind: TypeKind,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub enum TypeKind {
    /// A function's lack of a result.
    Void,
    Scalar(Scalar),
    /// Without an element type, it is inferred.
    List(Option<Box<Type>>),
    /// A record or an enumeration, or a misspelt or foreign type that the checker will name.
    Named(Name),
}
