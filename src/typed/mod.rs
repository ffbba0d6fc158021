//! The typed tree: the syntax tree again, as the checker has understood it.
//!
//! It has the source's statements and expressions, each with its span. To those the checker adds what it has learnt and
//! the text does not show: the type of each expression, what each name refers to, which instance each call runs, and
//! each implicit [`Conversion`]. It says what a program means and never how that is done, which is `lower`'s business.
//!
//! Types may hold [type variables](TypeVar), which are final by the time a body is lowered.

mod expr;
mod items;
mod make;
mod naming;
mod stmt;
mod types;

pub use expr::*;
pub use items::*;
pub use naming::*;
pub use stmt::*;
pub use types::*;

use std::rc::Rc;

use smol_str::SmolStr;

use crate::source::Span;

/// A top level, or a function checked for one set of argument types.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct InstanceId(pub u32);

/// The code of one instance.
pub struct Body {
    /// `None` for a top level.
    pub name: Option<SmolStr>,
    pub origin: Rc<Origin>,
    pub span: Span,
    /// A closure that captures anything takes itself before its parameters.
    pub captures: Vec<Rc<Variable>>,
    pub parameters: Vec<Rc<Variable>>,
    /// The parameters and every other local, in an order that checking again does not change.
    pub locals: Vec<Rc<Variable>>,
    /// For a generator, what it yields.
    pub result: Type,
    pub is_generator: bool,
    /// Stores that come first, since their variables may be read before they are assigned.
    pub zeros: Vec<Expr>,
    pub statements: Vec<Stmt>,
}

impl Body {
    /// Whether it does nothing, as the top level of an input that only defines functions and types does.
    pub fn is_idle(&self) -> bool {
        self.zeros.is_empty()
            && self.statements.iter().all(|statement| match &statement.kind {
                StmtKind::Define(stores) => stores.is_empty(),
                StmtKind::Import(modules) => modules.is_empty(),
                kind => matches!(kind, StmtKind::Empty | StmtKind::Return(None)),
            })
    }
}
