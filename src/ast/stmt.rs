//! Statements and definitions.

use std::sync::Arc;

use super::{BinaryOp, Expr, Name, Type};
use crate::source::Span;

#[derive(Clone, Debug)]
pub struct Stmt {
    pub kind: StmtKind,
    pub span: Span,
}

impl Stmt {
    pub fn is_invalid(&self) -> bool {
        matches!(self.kind, StmtKind::Invalid(_))
    }
}

/// A body, however it was delimited.
#[derive(Clone, Debug)]
pub struct Block {
    pub statements: Vec<Stmt>,
    pub span: Span,
}

impl From<Stmt> for Block {
    fn from(only: Stmt) -> Self {
        Self { span: only.span, statements: vec![only] }
    }
}

#[derive(Clone, Debug)]
pub enum StmtKind {
    /// A statement with a syntax error, already reported. It may have been meant to do anything with its names, so no
    /// later stage draws a conclusion from what it lacks.
    Invalid(Vec<Name>),
    Empty,
    Expr(Expr),
    /// A prompt input's last expression, without a `;`, whose value is shown.
    Show(Expr),
    Declare(Vec<Declaration>),
    Block(Block),
    If {
        branches: Vec<Branch>,
        otherwise: Option<Block>,
    },
    While(Box<Branch>),
    /// The condition sees the body's variables.
    DoWhile(Box<Branch>),
    For(Box<For>),
    Count(Box<Count>),
    ForEach(Box<ForEach>),
    Switch {
        subject: Box<Expr>,
        cases: Vec<Case>,
    },
    Break,
    Continue,
    Return(Option<Expr>),
    Yield(Expr),
    /// Reads input into each variable, element or field.
    Read(Vec<Expr>),
    Function(Arc<Function>),
    /// A function's header alone: its body is empty.
    Prototype(Arc<Function>),
    Record {
        name: Box<Name>,
        fields: Vec<Declaration>,
    },
    Enumeration {
        name: Box<Name>,
        members: Vec<Name>,
    },
    Class(Box<Class>),
    Try(Box<Try>),
    Raise(Option<Expr>),
    Assert {
        condition: Box<Expr>,
        message: Option<Box<Expr>>,
    },
    With {
        manager: Box<Expr>,
        name: Option<Box<Name>>,
        body: Block,
    },
    Delete(Vec<Expr>),
    Global(Vec<Name>),
    Nonlocal(Vec<Name>),
    /// `import module as alias`.
    Import(Vec<Alias>),
    /// `from module import name as alias`.
    ImportFrom {
        module: Box<Name>,
        names: Vec<Alias>,
    },
    /// Writes items by the language's rules. CFPL's `&` and Cmple's `+` stay inside one item.
    Write(Vec<Expr>),
}

#[derive(Clone, Debug)]
pub struct Declaration {
    pub name: Name,
    /// The whole type, with a list for each `[]` after the name. `None` where it is inferred.
    pub ty: Option<Type>,
    /// One for each `[]` after the name, outermost first.
    pub sizes: Vec<Option<Expr>>,
    pub value: Option<Expr>,
    pub constant: bool,
}

#[derive(Clone, Debug)]
pub struct Branch {
    pub condition: Expr,
    pub body: Block,
}

/// C's `for`.
#[derive(Clone, Debug)]
pub struct For {
    pub init: Vec<Stmt>,
    pub condition: Option<Expr>,
    pub step: Vec<Expr>,
    pub body: Block,
}

/// A loop that counts by one towards a limit, which is evaluated before every round.
#[derive(Clone, Debug)]
pub struct Count {
    pub counter: Name,
    pub start: Option<Expr>,
    /// `Less` and `LessEqual` count up; `Greater` and `GreaterEqual` count down.
    pub comparison: BinaryOp,
    pub limit: Expr,
    pub body: Block,
}

#[derive(Clone, Debug)]
pub struct ForEach {
    /// A name, or a tuple of targets.
    pub target: Expr,
    pub sequence: Expr,
    pub body: Block,
}

/// Labels with nothing between them, and the statements that follow.
#[derive(Clone, Debug)]
pub struct Case {
    pub labels: Vec<Expr>,
    /// Where `default` stands, if it is among the labels.
    pub default: Option<Span>,
    pub body: Block,
}

#[derive(Clone, Debug)]
pub struct Function {
    pub name: Name,
    pub parameters: Vec<Parameter>,
    /// `None` where it is inferred, and for a `main` without one.
    pub result: Option<Type>,
    pub body: Block,
    /// The whole definition.
    pub span: Span,
}

#[derive(Clone, Debug)]
pub struct Parameter {
    /// Empty where a prototype leaves it out.
    pub name: Name,
    pub ty: Option<Type>,
    pub default: Option<Expr>,
}

#[derive(Clone, Debug)]
pub struct Class {
    pub name: Name,
    /// A name, or a module's member.
    pub base: Option<Expr>,
    pub body: Block,
}

#[derive(Clone, Debug)]
pub struct Try {
    pub body: Block,
    pub handlers: Vec<Handler>,
    /// Runs when the body raised nothing.
    pub otherwise: Option<Block>,
    pub finally: Option<Block>,
}

#[derive(Clone, Debug)]
pub struct Handler {
    /// Empty for a bare `except`.
    pub classes: Vec<Expr>,
    pub name: Option<Name>,
    pub body: Block,
}

#[derive(Clone, Debug)]
pub struct Alias {
    pub name: Name,
    pub alias: Option<Name>,
}
