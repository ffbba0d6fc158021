//! What the checker yields: statements and expressions in which every name is resolved, every type
//! is known, and every conversion and check is written out.

mod items;
mod types;

pub use items::*;
pub use types::*;

use std::rc::Rc;

use crate::ir::{Op, Owner};
use crate::source::Span;

/// A top level, or a function checked for one set of argument types.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct InstanceId(pub u32);

pub struct Body {
    pub owner: Rc<Owner>,
    pub span: Span,
    /// A closure that captures anything takes itself before its parameters, and holds these cells.
    pub captures: Vec<Rc<Variable>>,
    pub parameters: Vec<Rc<Variable>>,
    /// The parameters and every other local, in an order that checking again does not change.
    pub locals: Vec<Rc<Variable>>,
    /// For a generator, what it yields.
    pub result: Type,
    pub is_generator: bool,
    pub statements: Vec<Stmt>,
}

impl Body {
    /// All that it does is to return 0, as the top level of an input that only defines functions and types does.
    pub fn is_idle(&self) -> bool {
        matches!(self.statements[..], [Stmt::Return(Expr { kind: ExprKind::Op(Op::Word(0), _), .. })])
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Label(pub u32);

#[derive(Clone)]
pub enum Stmt {
    Eval(Expr),
    If(Vec<(Expr, Vec<Stmt>)>, Vec<Stmt>),
    /// Repeats until something leaves it.
    Loop(Span, Vec<Stmt>),
    Block(Label, Vec<Stmt>),
    /// Goes to the end of an enclosing block.
    Leave(Label),
    /// Starts at the body that the first true test names, or at `default`, and runs on to the end.
    Switch {
        tests: Vec<(Expr, usize)>,
        default: usize,
        bodies: Vec<Vec<Stmt>>,
    },
    Return(Expr),
    /// With its number among the function's yields.
    Yield(u32, Expr),
    /// The handler runs with the fault still in flight.
    Try {
        body: Vec<Stmt>,
        handler: Vec<Stmt>,
    },
    Finally(Box<Finally>),
    /// Follows what always faults.
    Unreachable,
}

/// The cleanup runs however the body is left. Its state is in variables, since it may yield.
#[derive(Clone)]
pub struct Finally {
    pub body: Vec<Stmt>,
    pub cleanup: Vec<Stmt>,
    /// Which way out was taken.
    pub exit: Rc<Variable>,
    /// What a `return` in the body gives.
    pub result: Rc<Variable>,
    /// Takes the fault in flight before the cleanup, and sends it on afterwards.
    pub catch: Expr,
    pub rethrow: Expr,
}

#[derive(Clone)]
pub struct Expr {
    pub kind: ExprKind,
    pub ty: Type,
    pub span: Span,
}

#[derive(Clone)]
pub enum ExprKind {
    /// Operands are evaluated from the left.
    Op(Op, Vec<Expr>),
    Get(Place),
    /// Gives the value.
    Set(Place, Box<Expr>),
    Then(Vec<Stmt>, Box<Expr>),
    If(Box<[Expr; 3]>),
    Call(InstanceId, Vec<Expr>),
    /// Runs a generator up to its next yield, and tells whether there was one.
    Resume(InstanceId, Box<Expr>),
    List(Vec<Expr>),
    /// Adds to the end of a list.
    Append(Box<[Expr; 2]>),
    /// Drops the last element of a list that has one.
    Shorten(Box<Expr>),
    /// The cell that holds a captured variable.
    Cell(Rc<Variable>),
    /// A descriptor of the type, for a routine.
    Describe(Type),
    /// How a list of this type stores its elements, for a routine.
    ElementOf(Type),
}

#[derive(Clone)]
pub enum Place {
    Variable(Rc<Variable>),
    /// Whether a global's declaration has run.
    Ready(Rc<Variable>),
    /// Holds a value within one statement, so never across a yield.
    Temporary(u32),
    /// An index that `wraps` may count from the end.
    Element {
        list: Box<Expr>,
        index: Box<Expr>,
        wraps: bool,
    },
    Field {
        object: Box<Expr>,
        field: Field,
    },
}

/// Whether running the statements can reach their end.
pub fn can_finish(statements: &[Stmt]) -> bool {
    finishes(statements, &mut rustc_hash::FxHashSet::default())
}

fn finishes(statements: &[Stmt], left: &mut rustc_hash::FxHashSet<Label>) -> bool {
    statements.iter().all(|statement| match statement {
        Stmt::Eval(_) | Stmt::Yield(..) => true,
        Stmt::Return(_) | Stmt::Unreachable => false,
        Stmt::Leave(label) => {
            left.insert(*label);
            false
        }
        Stmt::If(branches, otherwise) => {
            let bodies = branches.iter().map(|(_, body)| body).chain([otherwise]);
            bodies.filter(|body| finishes(body, left)).count() > 0
        }
        Stmt::Loop(_, body) => {
            finishes(body, left);
            false
        }
        Stmt::Block(label, body) => finishes(body, left) | left.contains(label),
        Stmt::Switch { default, bodies, .. } => {
            let last_finishes = bodies.iter().fold(true, |_, body| finishes(body, left));
            last_finishes || *default == bodies.len()
        }
        Stmt::Try { body, handler } => finishes(body, left) | finishes(handler, left),
        Stmt::Finally(parts) => finishes(&parts.body, left) & finishes(&parts.cleanup, left),
    })
}
