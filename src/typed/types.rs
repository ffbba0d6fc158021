//! Types and type variables.

use std::cell::{Cell, RefCell, RefMut};
use std::rc::Rc;

use super::{Callable, Class, Enumeration, InstanceId};
use crate::ast::Scalar;
use crate::builtin::Home;
use crate::lang::Rules;
use crate::source::Span;

#[derive(Clone, Default)]
pub struct Type {
    pub kind: Kind,
    pub nullable: bool,
    /// Set while this is the type of an input that its uses have yet to decide.
    pub pending: Option<Rc<PendingInput>>,
}

#[derive(Clone, Default, PartialEq)]
pub enum Kind {
    /// No value but null has been seen here. It fits everywhere, so it is also the type of a mistake.
    #[default]
    Unknown,
    Void,
    Scalar(Scalar),
    List(TypeVar),
    Dict(TypeVar, TypeVar),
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
pub const INT32: Kind = Kind::Scalar(Scalar::Int32);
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

/// An input that goes into no variable of a known type, so that its uses decide.
#[derive(Default)]
pub struct PendingInput {
    pub evidence: Cell<Evidence>,
    /// No later use counts.
    pub settled: Cell<bool>,
}

/// A type variable: the type of a variable, a field, a result or an element. It is a node of a union-find forest, whose
/// root holds the least type that meets the constraints so far.
#[derive(Clone)]
pub struct TypeVar(Rc<RefCell<TypeVarState>>);

#[derive(Clone)]
pub struct TypeVarState {
    pub parent: Option<TypeVar>,
    pub rank: u8,
    pub ty: Type,
    /// The kind was written down, so it can't widen.
    pub rigid: bool,
    /// It belongs to a list, which stores truth values more tightly than null alone.
    pub packed: bool,
    /// The input that made it. After that, values may exist, so their form can't change.
    pub born: u32,
    /// The use that gave it its kind.
    pub cause: Span,
    /// They are checked again when it changes.
    pub readers: Vec<InstanceId>,
}

impl TypeVar {
    pub fn new(ty: Type, rigid: bool, born: u32, cause: Span) -> Self {
        let state = TypeVarState { parent: None, rank: 0, ty, rigid, packed: false, born, cause, readers: Vec::new() };
        Self(Rc::new(RefCell::new(state)))
    }

    pub fn root(&self) -> TypeVar {
        self.0.borrow().parent.as_ref().map_or_else(|| self.clone(), TypeVar::root)
    }

    /// The same number for type variables that have been unified.
    pub fn identity(&self) -> usize {
        Rc::as_ptr(&self.root().0).addr()
    }

    /// This node's own state, which only counts if it is a root.
    pub fn state(&self) -> RefMut<'_, TypeVarState> {
        self.0.borrow_mut()
    }

    /// Its type as it stands. The checker uses `read`, which also subscribes to changes.
    pub fn peek(&self) -> Type {
        self.root().state().ty.clone()
    }

    pub fn is_rigid(&self) -> bool {
        self.root().state().rigid
    }

    pub fn cause(&self) -> Span {
        self.root().state().cause
    }
}

impl PartialEq for TypeVar {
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
        Type { kind, nullable: false, pending: None }
    }
}

impl From<Scalar> for Type {
    fn from(scalar: Scalar) -> Self {
        Kind::Scalar(scalar).into()
    }
}

impl Rules {
    /// Whether a type that is no number can be used as one.
    pub(crate) fn counts_as_number(&self, ty: &Type) -> bool {
        match ty.kind {
            BOOL => self.numbers_are_truthy,
            CHAR => self.characters_are_numbers,
            Kind::Member(_) => true,
            _ => false,
        }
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

    pub fn is_integer(&self) -> bool {
        matches!(self.scalar(), Some(Scalar::Int | Scalar::Int32))
    }

    pub fn is_number(&self) -> bool {
        self.is_integer() || self.is(Scalar::Float)
    }

    /// Whether two values of it can be equal without being the same one.
    pub fn is_container(&self) -> bool {
        matches!(self.kind, Kind::List(_) | Kind::Dict(..) | Kind::Tuple(_) | Kind::Object(_))
    }

    pub fn class(&self) -> Option<&Rc<Class>> {
        if let Kind::Object(class) = &self.kind { Some(class) } else { None }
    }

    /// Where its built-in methods are, if it has any.
    pub fn methods(&self) -> Option<Home> {
        match self.kind {
            TEXT => Some(Home::Text),
            Kind::List(_) => Some(Home::List),
            Kind::Dict(..) => Some(Home::Dict),
            Kind::Tuple(_) => Some(Home::Tuple),
            _ => None,
        }
    }

    /// The type variables directly inside it.
    pub fn type_vars(&self) -> Vec<TypeVar> {
        match &self.kind {
            Kind::List(element) => vec![element.clone()],
            Kind::Dict(key, value) => vec![key.clone(), value.clone()],
            Kind::Tuple(parts) => parts.iter().flat_map(Type::type_vars).collect(),
            _ => Vec::new(),
        }
    }

    /// The types directly inside it.
    pub fn parts(&self) -> Vec<Type> {
        match &self.kind {
            Kind::Tuple(parts) => parts.to_vec(),
            _ => self.type_vars().iter().map(TypeVar::peek).collect(),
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
