//! Types, and the slots that hold those still being inferred.

use std::cell::{Cell, RefCell, RefMut};
use std::rc::Rc;

use super::{Callable, Class, Enumeration, InstanceId};
use crate::ast::Scalar;
use crate::ir::Repr;
use crate::ir::layout::Element;
use crate::source::Span;

#[derive(Clone, Default)]
pub struct Type {
    pub kind: Kind,
    pub nullable: bool,
    /// Set while this is the type of an input that its uses have yet to decide.
    pub guess: Option<Rc<Guess>>,
}

#[derive(Clone, Default, PartialEq)]
pub enum Kind {
    /// No value but null has been seen here. It fits everywhere, so it is also the type of a mistake.
    #[default]
    Unknown,
    Void,
    Scalar(Scalar),
    List(Slot),
    Dict(Slot, Slot),
    Tuple(Rc<[Type]>),
    Object(Rc<Class>),
    Member(Rc<Enumeration>),
    /// Every function that it can be, in order of tag. Knowing them makes every call direct.
    Function(Rc<[Rc<Callable>]>),
    /// Every generator that it can be, in order.
    Generator(Rc<[InstanceId]>),
}

pub const BOOL: Kind = Kind::Scalar(Scalar::Bool);
pub const INT: Kind = Kind::Scalar(Scalar::Int);
pub const FLOAT: Kind = Kind::Scalar(Scalar::Float);
pub const CHAR: Kind = Kind::Scalar(Scalar::Char);
pub const TEXT: Kind = Kind::Scalar(Scalar::Text);

/// What an input's uses say about its type, weakest first.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum Evidence {
    #[default]
    None,
    Condition,
    Text,
    Arithmetic,
    MeetsInteger,
    MeetsDecimal,
    /// Only this type will do, as for an index.
    NeedsCharacter,
    NeedsInteger,
}

#[derive(Default)]
pub struct Guess {
    pub evidence: Cell<Evidence>,
    /// No later use counts.
    pub settled: Cell<bool>,
}

/// The type of a variable, field, result or element. It only ever widens, and whoever has read it
/// is checked again when it does. Two slots that must always agree are linked into one.
#[derive(Clone)]
pub struct Slot(Rc<RefCell<SlotState>>);

#[derive(Clone)]
pub struct SlotState {
    pub link: Option<Slot>,
    pub rank: u8,
    pub ty: Type,
    /// The kind was written down, so it can't widen.
    pub fixed: bool,
    /// It belongs to a list, which stores truth values more tightly than null alone.
    pub packed: bool,
    /// The input that made it. After that, values may exist, so their form can't change.
    pub born: u32,
    /// The use that gave it its kind.
    pub cause: Span,
    pub readers: Vec<InstanceId>,
}

impl Slot {
    pub fn new(ty: Type, fixed: bool, born: u32, cause: Span) -> Self {
        let state = SlotState { link: None, rank: 0, ty, fixed, packed: false, born, cause, readers: Vec::new() };
        Self(Rc::new(RefCell::new(state)))
    }

    pub fn root(&self) -> Slot {
        self.0.borrow().link.as_ref().map_or_else(|| self.clone(), Slot::root)
    }

    /// The same number for slots that are equal.
    pub fn identity(&self) -> usize {
        Rc::as_ptr(&self.root().0).addr()
    }

    /// This slot's own state, which only counts if it is a root.
    pub fn state(&self) -> RefMut<'_, SlotState> {
        self.0.borrow_mut()
    }

    /// Its type as it stands. The checker uses `read`, which also subscribes to changes.
    pub fn peek(&self) -> Type {
        self.root().state().ty.clone()
    }
}

impl PartialEq for Slot {
    fn eq(&self, other: &Self) -> bool {
        Rc::ptr_eq(&self.root().0, &other.root().0)
    }
}

impl PartialEq for Type {
    fn eq(&self, other: &Self) -> bool {
        self.kind == other.kind && self.nullable == other.nullable
    }
}

impl From<Kind> for Type {
    fn from(kind: Kind) -> Self {
        Type { kind, nullable: false, guess: None }
    }
}

impl From<Scalar> for Type {
    fn from(scalar: Scalar) -> Self {
        Kind::Scalar(scalar).into()
    }
}

impl Type {
    pub fn null() -> Self {
        Type::default().or_null(true)
    }

    pub fn or_null(self, nullable: bool) -> Self {
        Type { nullable: self.nullable || nullable, ..self }
    }

    pub fn never_null(self) -> Self {
        Type { nullable: false, ..self }
    }

    pub fn scalar(&self) -> Option<Scalar> {
        match self.kind {
            Kind::Scalar(scalar) => Some(scalar),
            _ => None,
        }
    }

    pub fn is(&self, scalar: Scalar) -> bool {
        self.scalar() == Some(scalar)
    }

    pub fn is_unknown(&self) -> bool {
        matches!(self.kind, Kind::Unknown)
    }

    pub fn is_whole(&self) -> bool {
        matches!(self.scalar(), Some(Scalar::Int | Scalar::Int32))
    }

    pub fn is_number(&self) -> bool {
        self.is_whole() || self.is(Scalar::Float)
    }

    pub fn repr(&self) -> Repr {
        if self.is(Scalar::Float) { Repr::Float } else { Repr::Word }
    }

    /// How a list stores values of this type.
    pub fn as_element(&self) -> Element {
        match self.kind {
            Kind::Scalar(Scalar::Bool) => Element::Byte,
            Kind::Scalar(Scalar::Float) => Element::Float,
            Kind::Scalar(Scalar::Int | Scalar::Int32 | Scalar::Char) | Kind::Member(_) => Element::Int,
            _ => Element::Reference,
        }
    }

    /// The slots directly inside it.
    pub fn slots(&self) -> Vec<Slot> {
        match &self.kind {
            Kind::List(element) => vec![element.clone()],
            Kind::Dict(key, value) => vec![key.clone(), value.clone()],
            Kind::Tuple(parts) => parts.iter().flat_map(Type::slots).collect(),
            _ => Vec::new(),
        }
    }

    /// The types directly inside it.
    pub fn parts(&self) -> Vec<Type> {
        match &self.kind {
            Kind::Tuple(parts) => parts.to_vec(),
            _ => self.slots().iter().map(Slot::peek).collect(),
        }
    }

    /// Whether it, or a type inside it, passes the test.
    pub fn any(&self, test: &impl Fn(&Type) -> bool) -> bool {
        test(self) || self.parts().iter().any(|part| part.any(test))
    }

    /// Whether it nests at most `depth` deep and has at most `*parts` parts, which it uses up.
    pub fn is_within(&self, depth: usize, parts: &mut usize) -> bool {
        let Some(left) = parts.checked_sub(1) else { return false };
        *parts = left;
        self.parts().iter().all(|part| depth > 0 && part.is_within(depth - 1, parts))
    }
}
