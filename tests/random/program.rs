//! A random program, as a tree that can be printed in two languages and interpreted.

use std::cell::Cell;
use std::rc::Rc;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Dialect {
    Simplicty,
    /// Adds classes, closures, generators, dicts, exceptions, growing lists and negative indexes.
    Spyc,
}

#[derive(Clone)]
pub struct Program {
    pub dialect: Dialect,
    /// At the prompt, each is one input.
    pub statements: Block,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Type {
    Int,
    Double,
    Bool,
    Text,
    List(&'static Type),
    Dict(&'static Type, &'static Type),
    /// Of the class `ROOT`, or of any that descends from it.
    Object,
    /// From an integer to this.
    Function(&'static Type),
    Generator(&'static Type),
}

pub const ROOT: &str = "Node";

/// No two declarations share one, except `self`, overrides and redefinitions.
pub type Name = Rc<str>;

#[derive(Clone)]
pub struct Variable {
    pub name: Name,
    pub ty: Type,
}

#[derive(Clone)]
pub struct Signature {
    pub name: Name,
    pub parameters: Vec<Variable>,
    pub result: Type,
    pub yields: bool,
}

#[derive(Clone)]
pub struct Function {
    pub signature: Signature,
    /// The outer variables that it assigns to, each after `global` or `nonlocal`.
    pub assigns: Vec<(&'static str, Name)>,
    pub body: Block,
}

#[derive(Clone)]
pub struct Class {
    pub name: Name,
    pub parent: Option<Name>,
    /// The constructor takes a value for each.
    pub fields: Vec<Variable>,
    /// How many of the first fields are the parent's.
    pub inherited: usize,
    /// Fields of the class itself, which an object shares until it is given its own.
    pub shared: Vec<(Variable, Expr)>,
    pub methods: Vec<Rc<Function>>,
}

pub type Block = Vec<Statement>;

#[derive(Clone)]
pub struct Statement {
    pub kind: Kind,
    /// Where it was last printed.
    pub line: Cell<usize>,
}

/// A place is a name, an element or a field.
#[derive(Clone)]
pub enum Kind {
    Declare(Variable, Expr),
    Assign(Expr, Expr),
    /// A compound assignment to a place.
    Update(Expr, Op, Expr),
    Evaluate(Expr),
    Show(Expr),
    If(Expr, Block, Block),
    While(Expr, Block),
    Count(Count, Block),
    ForEach(Name, Expr, Block),
    Try {
        body: Block,
        class: &'static str,
        handler: Block,
        cleanup: Block,
    },
    Raise(&'static str),
    Break,
    Continue,
    Return(Expr),
    Yield(Expr),
    Function(Rc<Function>),
    Class(Rc<Class>),
}

/// sPyC works out the limit and the step once, and always stops before the limit.
#[derive(Clone)]
pub struct Count {
    pub counter: Name,
    pub start: Expr,
    pub comparison: &'static str,
    pub limit: Expr,
    pub step: Expr,
}

#[derive(Clone)]
pub enum Expr {
    Int(i64),
    Double(f64),
    Bool(bool),
    Text(Rc<str>),
    Null,
    /// A variable, a function or a class.
    Name(Name),
    /// Its body is one `return`.
    Lambda(Rc<Function>),
    Apply(Op, Vec<Expr>),
}

#[derive(Clone)]
pub enum Op {
    /// An operator, or `min` or `max`. `/` gives an integer.
    Int(&'static str),
    Double(&'static str),
    Compare(&'static str),
    And,
    Or,
    Not,
    /// A condition, then the value if it holds and the value if not.
    Choose,
    IsNull,
    IsInstance(Name),
    ToDouble,
    ToText,
    /// Two lists, or a text and a text or an integer.
    Join,
    Length,
    /// Of a list or a dict.
    Element,
    Character,
    Slice,
    /// The item, then the collection.
    In,
    /// A dict, a key and a default.
    Get,
    /// A dict and a key.
    Remove,
    Append,
    Pop,
    Sum,
    /// The list of what a loop would be given.
    Collect,
    /// Only a loop is given this view of a list.
    Reversed,
    /// Likewise, of a dict.
    Values,
    List,
    /// Keys and values in turn.
    Dict,
    New(Name),
    Field(Name),
    /// The function, then its arguments.
    Call,
    Method(Name),
    /// Calls a method as the parent class has it.
    Super {
        parent: Name,
        method: Name,
    },
}

impl Op {
    pub fn of(self, operands: impl Into<Vec<Expr>>) -> Expr {
        Expr::Apply(self, operands.into())
    }
}

impl Variable {
    pub fn read(&self) -> Expr {
        Expr::Name(self.name.clone())
    }
}

impl Class {
    pub fn all_fields(&self) -> impl Iterator<Item = &Variable> {
        self.fields.iter().chain(self.shared.iter().map(|(field, _)| field))
    }
}

impl Kind {
    pub fn when(condition: Expr, block: Block) -> Self {
        Self::If(condition, block, Vec::new())
    }

    pub fn is_declaration(&self) -> bool {
        matches!(self, Self::Declare(..) | Self::Function(_) | Self::Class(_))
    }
}

impl From<Kind> for Statement {
    fn from(kind: Kind) -> Self {
        Self { kind, line: Cell::new(0) }
    }
}
