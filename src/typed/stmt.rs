//! Typed statements, and whether control can pass through them.

use std::rc::Rc;

use super::{Assignment, Class, Expr, InstanceId, Type, Variable};
use crate::source::Span;

pub struct Stmt {
    pub kind: StmtKind,
    pub span: Span,
}

pub type Block = Vec<Stmt>;

pub enum StmtKind {
    Empty,
    /// Also an output statement.
    Expr(Expr),
    /// A prompt input's last value, and the stores that keep it for the session to show.
    Show(Assignment),
    /// Each of these four is a list of stores, or of deletions.
    Declare(Vec<Expr>),
    /// A function's defaults, or a class's variables.
    Define(Vec<Expr>),
    Read(Vec<Expr>),
    Delete(Vec<Expr>),
    Block(Block),
    If(Vec<(Expr, Block)>, Block),
    Switch(Box<Switch>),
    /// A `while`, C's `for`, or a loop that counts.
    For(Box<For>),
    DoWhile(Block, Box<Expr>),
    ForEach(Box<ForEach>),
    Break,
    Continue,
    /// Without a value, a top level or `main` gives the exit status 0.
    Return(Option<Expr>),
    Yield(Expr),
    Try(Box<Try>),
    /// Without an exception, it sends on the one that is being handled.
    Raise(Option<Expr>),
    /// The condition, and the exception that is raised if it fails.
    Assert(Box<[Expr; 2]>),
    With(Box<With>),
    Import(Vec<Import>),
}

pub struct Switch {
    pub subject: Rc<Expr>,
    /// Each body, with the tests that lead to it.
    pub cases: Vec<(Vec<Expr>, Block)>,
    pub default: Option<usize>,
    pub falls_through: bool,
}

pub struct For {
    pub init: Block,
    pub condition: Option<Expr>,
    pub step: Vec<Expr>,
    pub body: Block,
}

pub struct ForEach {
    pub sequence: Sequence,
    /// Its value is supplied by the loop.
    pub target: Assignment,
    pub body: Block,
}

/// What can be walked. A range and a view are no types: anywhere else than in a loop, `in` or `len`, they are lists.
pub enum Sequence {
    /// One to three bounds, as they were written.
    Range(Vec<Expr>),
    View(Expr, View),
    /// In a loop: a list, a text or a generator.
    Value(Expr),
}

/// A range's start, stop and step.
pub fn full_bounds(mut bounds: Vec<Expr>) -> [Expr; 3] {
    let span = bounds[0].span;
    if bounds.len() == 1 {
        bounds.insert(0, Expr::int(0, span));
    }
    let mut bounds = bounds.into_iter();
    [(); 3].map(|()| bounds.next().unwrap_or_else(|| Expr::int(1, span)))
}

/// Of a dict.
#[derive(Clone, Copy, PartialEq)]
pub enum View {
    Keys,
    Values,
    Items,
}

pub struct Try {
    pub body: Block,
    pub handlers: Vec<Handler>,
    /// Runs when the body raised nothing.
    pub otherwise: Block,
    pub finally: Option<Block>,
    /// The type of any exception.
    pub caught: Type,
}

pub struct Handler {
    /// Empty if it takes every exception.
    pub classes: Vec<Rc<Class>>,
    /// Its value is supplied by the statement.
    pub target: Option<Assignment>,
    pub body: Block,
}

pub struct With {
    pub manager: Rc<Expr>,
    pub enter: Expr,
    pub body: Block,
    pub exit: Expr,
    /// The type of any exception.
    pub caught: Type,
}

/// Runs a module's top level unless it has run, and then copies variables from it.
pub struct Import {
    pub top: InstanceId,
    /// Gets a value when the module starts to run.
    pub started: Rc<Variable>,
    pub copies: Vec<Expr>,
    pub span: Span,
}

impl Stmt {
    /// The bodies directly inside it.
    pub fn blocks(&self) -> Vec<&Block> {
        match &self.kind {
            StmtKind::Block(body) | StmtKind::DoWhile(body, _) => vec![body],
            StmtKind::If(branches, otherwise) => branches.iter().map(|(_, body)| body).chain([otherwise]).collect(),
            StmtKind::Switch(switch) => switch.cases.iter().map(|(_, body)| body).collect(),
            StmtKind::For(header) => vec![&header.init, &header.body],
            StmtKind::ForEach(header) => vec![&header.body],
            StmtKind::With(with) => vec![&with.body],
            StmtKind::Try(attempt) => {
                let handlers = attempt.handlers.iter().map(|handler| &handler.body);
                [&attempt.body, &attempt.otherwise].into_iter().chain(handlers).chain(&attempt.finally).collect()
            }
            _ => Vec::new(),
        }
    }
}

/// Whether running the statements can reach their end.
pub fn can_finish(statements: &[Stmt]) -> bool {
    Jumps::default().through(statements)
}

/// The jumps that can be reached, out of the loop or the switch being followed.
#[derive(Default)]
struct Jumps {
    breaks: bool,
    continues: bool,
}

impl Jumps {
    fn through(&mut self, statements: &[Stmt]) -> bool {
        statements.iter().all(|statement| self.past(statement))
    }

    /// Each body is followed whatever the others do, for the jumps in it.
    fn past(&mut self, statement: &Stmt) -> bool {
        let can_fail = |condition: &Expr| condition.integer().is_none_or(|known| known == 0);
        let mut inner = Jumps::default();
        match &statement.kind {
            StmtKind::Return(_) | StmtKind::Raise(_) => false,
            StmtKind::Break | StmtKind::Continue => {
                *if matches!(statement.kind, StmtKind::Break) { &mut self.breaks } else { &mut self.continues } = true;
                false
            }
            StmtKind::Block(body) => self.through(body),
            StmtKind::With(with) => self.through(&with.body),
            StmtKind::If(..) => statement.blocks().into_iter().filter(|body| self.through(body)).count() > 0,
            StmtKind::For(header) => {
                inner.through(&header.body);
                inner.breaks || header.condition.as_ref().is_some_and(can_fail)
            }
            StmtKind::DoWhile(body, condition) => {
                (inner.through(body) || inner.continues) && can_fail(condition) || inner.breaks
            }
            StmtKind::Switch(switch) => {
                let ends: Vec<bool> = switch.cases.iter().map(|(_, body)| inner.through(body)).collect();
                self.continues |= inner.continues;
                let runs_out = if switch.falls_through { ends.last() == Some(&true) } else { ends.contains(&true) };
                runs_out || inner.breaks || switch.default.is_none()
            }
            StmtKind::Try(attempt) => {
                let succeeds = self.through(&attempt.body) && self.through(&attempt.otherwise);
                let recovers = attempt.handlers.iter().filter(|handler| self.through(&handler.body)).count() > 0;
                (succeeds || recovers) & attempt.finally.as_ref().is_none_or(|cleanup| self.through(cleanup))
            }
            _ => true,
        }
    }
}
