//! Clauses: the pieces that the grammar recognises, before they are nested into statements.

use crate::ast::{Expr, Function, Name, StmtKind};
use crate::source::Span;

pub struct Clause {
    pub kind: ClauseKind,
    pub span: Span,
    /// The lines that it starts and ends on, from 0.
    pub lines: (u32, u32),
    /// The indentation of the line that it starts on.
    pub indent: u32,
    /// Whether it ends with `then`, `do` or `so`.
    pub has_noise: bool,
    /// Whether its body runs up to an `end`.
    pub opens_block: bool,
}

pub enum ClauseKind {
    Simple(StmtKind),
    /// A `;` alone.
    Empty,
    /// It had a mistake, which has been reported.
    Broken,
    /// `{`, or a keyword that always opens a block.
    Open,
    Close,
    /// A word such as `start`, until it is paired with its `end`.
    Start,
    End,
    If(Expr),
    ElseIf(Expr),
    Else,
    While(Expr),
    Do,
    /// The `while (…)` that ends a `do`.
    Until(Expr),
    /// Any other header with one body, as a statement whose body is still empty.
    Header(StmtKind),
    /// Several of those, each inside the one before.
    Headers(Vec<StmtKind>),
    Function(Box<Function>),
    Switch(Expr),
    /// `None` for `default`.
    Case(Option<Expr>),
    Try,
    Except(Vec<Expr>, Option<Name>),
    Finally,
}

impl Clause {
    pub fn is_broken(&self) -> bool {
        matches!(self.kind, ClauseKind::Broken)
    }

    pub fn is_declaration(&self) -> bool {
        matches!(self.kind, ClauseKind::Simple(StmtKind::Declare(_)))
    }

    /// Whether the other clause starts on the line where this one ends.
    pub fn shares_line_with(&self, next: &Clause) -> bool {
        self.lines.1 == next.lines.0
    }
}

impl ClauseKind {
    pub fn takes_body(&self) -> bool {
        use ClauseKind::*;
        !matches!(self, Simple(_) | Empty | Broken | Open | Close | Start | End | Until(_) | Case(_))
    }

    /// Whether it goes on with the statement before it.
    pub fn continues(&self) -> bool {
        matches!(self, Self::ElseIf(_) | Self::Else | Self::Except(..) | Self::Finally)
    }

    pub fn can_start_body(&self) -> bool {
        !self.continues() && !matches!(self, Self::Close | Self::End | Self::Until(_) | Self::Case(_))
    }

    pub fn opens(&self) -> bool {
        matches!(self, Self::Open | Self::Start)
    }

    pub fn is_empty(&self) -> bool {
        matches!(self, Self::Empty)
    }

    pub fn depth_change(&self) -> isize {
        match self {
            Self::Open => 1,
            Self::Close => -1,
            _ => 0,
        }
    }
}
