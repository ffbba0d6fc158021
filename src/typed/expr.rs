//! Typed expressions. Operands are evaluated from the left.

use std::rc::Rc;

use smol_str::SmolStr;

use super::{BOOL, Callable, Class, FLOAT, Field, INT, InstanceId, Kind, TEXT, Type, Variable};
use crate::ast::{BinaryOp, UnaryOp};
use crate::builtin::{Builtin, Home};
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

impl Expr {
    pub fn new(kind: ExprKind, ty: impl Into<Type>, span: Span) -> Self {
        Self { kind, ty: ty.into(), span }
    }

    pub fn null(span: Span) -> Self {
        Self::new(ExprKind::Literal(Literal::Null), Type::null(), span)
    }

    pub fn bool(value: bool, span: Span) -> Self {
        Self::new(ExprKind::Literal(Literal::Bool(value)), BOOL, span)
    }

    pub fn int(value: i64, span: Span) -> Self {
        Self::new(ExprKind::Literal(Literal::Int(value)), INT, span)
    }

    pub fn float(value: f64, span: Span) -> Self {
        Self::new(ExprKind::Literal(Literal::Float(value)), FLOAT, span)
    }

    pub fn text(value: impl Into<SmolStr>, span: Span) -> Self {
        Self::new(ExprKind::Literal(Literal::Text(value.into())), TEXT, span)
    }

    pub fn never(operands: Vec<Expr>, span: Span) -> Self {
        Self::new(ExprKind::Never(operands), Kind::Unknown, span)
    }

    pub fn binary(op: BinaryOp, operands: [Expr; 2], ty: impl Into<Type>, sign: Span, span: Span) -> Self {
        Self::new(ExprKind::Binary(op, sign, Box::new(operands)), ty, span)
    }

    /// A call of a built-in that the source implies.
    pub fn builtin(home: Home, name: &str, operands: Vec<Expr>, ty: Kind, span: Span) -> Self {
        Self::new(ExprKind::Builtin(home.find(name).expect("the table has it"), operands), ty, span)
    }

    /// Of a shared tuple.
    pub fn parts(&self) -> Vec<Expr> {
        let part = |(ty, position)| Self::new(ExprKind::Part(Box::new(self.clone()), position), ty, self.span);
        self.ty.parts().into_iter().zip(0..).map(part).collect()
    }

    /// What a shared function value holds at a position.
    pub fn held(&self, position: u32, ty: Type) -> Self {
        Self::new(ExprKind::Held(Box::new(self.clone()), position), ty, self.span)
    }

    /// A use of a value that an enclosing node evaluates.
    pub fn shared(value: &Rc<Expr>) -> Self {
        match value.kind {
            ExprKind::Literal(_) => (**value).clone(),
            _ => Self::new(ExprKind::Shared(Rc::clone(value)), value.ty.clone(), value.span),
        }
    }

    pub fn converted(self, conversion: Conversion, ty: impl Into<Type>) -> Self {
        let span = self.span;
        Self::new(ExprKind::Convert(conversion, Box::new(self)), ty, span)
    }

    pub fn requiring(self, requirement: Requirement) -> Self {
        let ty = self.ty.clone();
        self.converted(Conversion::Require(requirement), ty)
    }

    /// The value, where a test has shown that it is safe to look inside.
    pub fn assumed(self) -> Self {
        let ty = self.ty.clone();
        self.converted(Conversion::Assume, ty)
    }

    /// The value as a type that holds it.
    pub fn widened(self, ty: impl Into<Type>) -> Self {
        let ty = ty.into();
        match self.integer() {
            Some(number) if ty.kind == FLOAT => Self::float(number as f64, self.span),
            _ if self.ty.kind == ty.kind || self.literal().is_some() && ty.kind != TEXT => Self { ty, ..self },
            _ => self.converted(Conversion::Widen, ty),
        }
    }

    /// The value as that of a larger piece of source, such as a conversion that changes nothing.
    pub fn enclosed(self, span: Span) -> Self {
        let ty = self.ty.clone();
        Self { span, ..if self.literal().is_some() { self } else { self.converted(Conversion::Widen, ty) } }
    }

    /// Null after a call that gives nothing, and any other value as it is.
    pub fn or_null(self) -> Self {
        if self.ty.kind == Kind::Void { self.widened(Type::null()) } else { self }
    }

    /// A decimal as an integer. The quotient of two integers stays exact.
    pub fn without_fraction(self) -> Self {
        match self.kind {
            ExprKind::Binary(BinaryOp::TrueDivide, sign, pair) if pair[0].ty.is_integer() => {
                Self::binary(BinaryOp::Divide, *pair, INT, sign, self.span)
            }
            _ => self.converted(Conversion::Truncate, INT),
        }
    }

    pub fn not(self) -> Self {
        let span = self.span;
        match self.integer() {
            Some(value) => Self::bool(value == 0, span),
            None => Self::new(ExprKind::Unary(UnaryOp::Not, Box::new(self)), BOOL, span),
        }
    }

    pub fn literal(&self) -> Option<&Literal> {
        if let ExprKind::Literal(literal) = &self.kind { Some(literal) } else { None }
    }

    /// The number that a literal integer, truth value, character or member counts as.
    pub fn integer(&self) -> Option<i64> {
        match *self.literal()? {
            Literal::Bool(value) => Some(value.into()),
            Literal::Int(value) => Some(value),
            Literal::Char(value) => Some(u32::from(value).into()),
            _ => None,
        }
    }

    pub fn is_null(&self) -> bool {
        self.ty.is_unknown() && self.literal() == Some(&Literal::Null)
    }

    /// Whether it divides two integers, and keeps the fraction.
    pub fn is_exact_quotient(&self) -> bool {
        matches!(&self.unshared().kind, ExprKind::Binary(BinaryOp::TrueDivide, _, pair) if pair[0].ty.is_integer())
    }

    /// Whether it is an input, or an assignment of one, that is a text only because no use says otherwise.
    pub fn is_text_by_default(&self) -> bool {
        match &self.kind {
            ExprKind::Input(reading) => reading.is_text_by_default,
            ExprKind::Store(parts) => parts.1.is_text_by_default(),
            _ => false,
        }
    }

    /// The node that gives its value, however that is shared.
    pub fn unshared(&self) -> &Expr {
        match &self.kind {
            ExprKind::Shared(value) => value.unshared(),
            ExprKind::Let(value, _) => value.unshared(),
            _ => self,
        }
    }
}

impl Operands {
    /// Adds an operand, and gives an expression that can stand for it any number of times.
    pub fn share(&mut self, value: Expr) -> Expr {
        if matches!(value.kind, ExprKind::Literal(_) | ExprKind::Shared(_)) {
            return value;
        }
        self.0.push(Rc::new(value));
        Expr::shared(&self.0[self.0.len() - 1])
    }

    /// Evaluates these, and then a value that uses them.
    pub fn before(self, value: Expr) -> Expr {
        if self.0.is_empty() {
            return value;
        }
        let (ty, span) = (value.ty.clone(), value.span);
        Expr::new(ExprKind::Let(Box::new(value), self), ty, span)
    }
}

impl Drop for Operands {
    /// Each may use the one before it, so from the first to the last, a long run would be freed by a deep recursion.
    fn drop(&mut self) {
        while self.0.pop().is_some() {}
    }
}

impl Assignment {
    /// `stores` is given a use of the value, and somewhere to share its parts.
    pub fn new(value: Expr, stores: impl FnOnce(Expr, &mut Operands) -> Vec<Expr>) -> Self {
        let (value, mut parts) = (Rc::new(value), Operands::default());
        Self { stores: stores(Expr::shared(&value), &mut parts), parts, value }
    }
}

impl From<Assignment> for Expr {
    fn from(assignment: Assignment) -> Self {
        let (ty, span) = (assignment.value.ty.clone(), assignment.value.span);
        Self::new(ExprKind::Assign(Box::new(assignment)), ty, span)
    }
}

impl Place {
    pub fn variable(variable: &Rc<Variable>) -> Self {
        Place::Variable { variable: Rc::clone(variable), may_be_early: None, is_first: false }
    }

    pub fn store(self, value: Expr) -> Expr {
        let (ty, span) = (value.ty.clone(), value.span);
        Expr::new(ExprKind::Store(Box::new((self, value))), ty, span)
    }
}
