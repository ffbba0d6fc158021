//! Typed expressions. Operands are evaluated from the left.

use std::rc::Rc;

use smol_str::SmolStr;

use super::{Callable, Class, Field, InstanceId, Type, Variable};
use crate::ast::{BinaryOp, UnaryOp};
use crate::builtin::Builtin;
use crate::source::Span;

#[derive(Clone)]
pub struct Expr {
    pub kind: ExprKind,
    pub ty: Type,
    pub span: Span,
}

#[derive(Clone)]
pub enum ExprKind {
    Literal(Literal),
    /// A global that `may_be_early` is read only once its declaration is seen to have run.
    Variable {
        variable: Rc<Variable>,
        may_be_early: bool,
    },
    Convert(Conversion, Box<Expr>),
    Unary(UnaryOp, Box<Expr>),
    /// The operands' types pick the operation. The span is that of the operator.
    Binary(BinaryOp, Span, Box<[Expr; 2]>),
    /// The links of `a < b < c`, none of which is evaluated after one that fails.
    Comparisons(Vec<Expr>),
    Conditional(Box<[Expr; 3]>),

    List(Vec<Expr>),
    Array(Box<Array>),
    Tuple(Vec<Expr>),
    Dict(Vec<[Expr; 2]>),
    /// Of a list, a text or a dict.
    Index(Box<[Expr; 2]>),
    /// Of a list or a text.
    Slice(Box<Expr>, Box<[Option<Expr>; 3]>),
    /// Of a tuple.
    Part(Box<Expr>, u32),

    /// A new record or object.
    Object(Box<Object>),
    /// With why, and where, to fault if the object may lack it.
    Field(Box<(Expr, Field)>, Option<(Absence, Span)>),
    /// Whether a field, or a variable that was added to a class, has a value.
    HasValue(Box<Expr>),
    /// Whether the value is an object of one of the classes, or, for `None`, is not null.
    IsInstance(Box<Expr>, Vec<Option<Rc<Class>>>),

    /// A function as a value, with what it holds besides its captures: a receiver, or defaults.
    Function(Rc<Callable>, Vec<Expr>),
    /// What a function value holds at a position.
    Held(Box<Expr>, u32),
    Call(InstanceId, Vec<Expr>),
    /// A method's first operand is its receiver.
    Builtin(&'static Builtin, Vec<Expr>),
    /// The case for the tag of a shared object or function value. The last case takes the tags that are left.
    Dispatch(Box<Expr>, Vec<(Vec<u32>, Expr)>),

    /// Evaluates the place's operands and then the value, which it gives.
    Store(Box<(Place, Expr)>),
    Assign(Box<Assignment>),
    Update(Box<Update>),
    Delete(Box<Place>),
    Input(Box<InputRead>),
    Output(Box<Writing>),

    /// Stands for an operand that an enclosing node has evaluated: see [`Operands`].
    Shared(Rc<Expr>),
    Let(Box<Expr>, Operands),
    /// What a shared value is when a statement provides it: a loop's element, or a caught exception.
    Supplied,
    /// A member that this class of object lacks, which is a fault.
    Absent(Absence),
    /// An operation on a value of no type. That can only be null, so this faults. It also stands for an error.
    Never(Vec<Expr>),
}

#[derive(Clone, PartialEq)]
pub enum Literal {
    Null,
    Bool(bool),
    /// Also a member of an enumeration.
    Int(i64),
    Float(f64),
    Char(char),
    Text(SmolStr),
}

/// A change from the operand's type to the node's. Most of them can fault.
#[derive(Clone, Copy, PartialEq)]
pub enum Conversion {
    /// To a type that holds every value of the operand's. Null stays null, and no value at all becomes null.
    Widen,
    /// A number to an integer, a character or a member that is exactly that. Null stays null.
    Narrow,
    /// A decimal to an integer, without its fraction.
    Truncate,
    /// To a condition.
    Truth,
    /// A text to the scalar that it spells, as it would be typed in.
    Parse,
    /// A text to the number that it spells, as Python's literals do.
    ParseLiteral,
    /// To the text that it prints as.
    Print,
    /// To the text of its literal.
    Quote,
    /// A character to a text of length one, even if its code is zero.
    Letter,
    /// A text to itself, with a space on each of these sides where it has a letter or a digit.
    Spaced { before: bool, after: bool },
    /// An exception to its message.
    Message,
    /// To a narrower type, which an enclosing test has shown the value to have.
    Assume,
    /// The value as it is, unless it fails to meet a requirement.
    Require(Requirement),
}

#[derive(Clone, Copy, PartialEq)]
pub enum Requirement {
    NotNull,
    /// What a `str` method returns is not null.
    IsText,
    /// An integer that goes where null can be is not the one that stands for null.
    NotReserved,
    /// An object is of the node's class.
    OfClass,
    /// A text has at most one character, or is null.
    OneCharacter,
    /// A range's step is not zero.
    NonZero,
    /// A list or a text unpacks into so many targets.
    Length(u32),
}

/// Why an object has no member of some name.
#[derive(Clone, Copy)]
pub enum Absence {
    Method,
    Field,
    /// An inherited `init`, which never ran, would have set it.
    SkippedInit,
    /// Its class gives the field another type than its base does.
    FieldOfOtherType,
}

/// Operands that are evaluated once, in order, and that later nodes then use as [`ExprKind::Shared`]: `items` and `i` in
/// `items[i] += 1`, say, or the arguments of a call that has several possible callees.
#[derive(Clone, Default)]
pub struct Operands(pub Vec<Rc<Expr>>);

/// What an assignment changes.
#[derive(Clone)]
pub enum Place {
    Variable {
        variable: Rc<Variable>,
        /// The use, if a global's declaration may not have run yet.
        may_be_early: Option<Span>,
        /// Whether this may be a global's first value.
        is_first: bool,
    },
    /// Of a list or a dict.
    Element(Box<[Expr; 2]>),
    Slice(Box<(Expr, [Option<Expr>; 3])>),
    Field(Box<Expr>, Field),
    /// Of an exception.
    Message(Box<Expr>),
}

/// A value that goes to several places, whole or in parts: `a = b = value`, or `a, b = value`. It gives the value.
#[derive(Clone)]
pub struct Assignment {
    pub stores: Vec<Expr>,
    /// These are evaluated after the value, and before the stores.
    pub parts: Operands,
    pub value: Rc<Expr>,
}

/// `target += operand`, or `target++`.
#[derive(Clone)]
pub struct Update {
    pub store: Expr,
    /// What the target held, if that is the result.
    pub old: Option<Expr>,
    /// The target's own operands, and then what it held if that is the result.
    pub operands: Operands,
}

/// A list of a declared size. The filler is evaluated for each element that the items leave.
#[derive(Clone)]
pub struct Array {
    pub size: Expr,
    pub items: Vec<(Span, Expr)>,
    pub filler: Expr,
}

#[derive(Clone)]
pub struct Object {
    /// An exception's.
    pub message: Option<Expr>,
    /// Its class's fields, but for the late ones. `None` leaves one without a value.
    pub fields: Vec<Option<Expr>>,
}

#[derive(Clone, Default)]
pub struct InputRead {
    pub prompt: Option<Expr>,
    /// Where one line holds several values: how many more it must hold.
    pub to_come: Option<usize>,
    /// Whether it is a text only because no use says otherwise.
    pub is_text_by_default: bool,
}

#[derive(Clone)]
pub struct Writing {
    pub items: Vec<Expr>,
    /// All are evaluated before anything is written.
    pub operands: Operands,
    pub spacing: Spacing,
    pub ends_line: bool,
}

/// What goes between the items of an output statement.
#[derive(Clone, Copy, PartialEq)]
pub enum Spacing {
    None,
    /// A space, unless one side has its own.
    WhereNeeded,
    Always,
}
