//! A random program, as a tree that can be printed in two languages and interpreted.

use std::cell::Cell;

#[derive(Clone, Copy, PartialEq)]
pub enum Dialect {
    Simplicty,
    /// Adds floor division, negative indexes, growing lists, `try` and generators.
    Spyc,
}

impl Dialect {
    pub fn name(self) -> &'static str {
        if self == Dialect::Spyc { "spyc" } else { "simplicty" }
    }
}

/// Integers are numbered. The first are global, and each call has its own of the rest, of which
/// the first two are its parameters and the last are its loops' counters. Lists are likewise.
pub const GLOBAL_INTS: usize = 3;
pub const FIRST_COUNTER: usize = 7;
pub const INTS: usize = 10;
pub const GLOBAL_LISTS: usize = 2;
pub const LISTS: usize = 3;

pub struct Program {
    pub dialect: Dialect,
    pub ints: [i64; INTS],
    pub lists: [Vec<i64>; LISTS],
    pub functions: Vec<Block>,
    pub top_level: Block,
}

pub type Block = Vec<Statement>;

pub struct Statement {
    pub kind: Kind,
    /// Where it was last printed.
    pub line: Cell<usize>,
}

pub enum Kind {
    Assign(usize, Int),
    Store(usize, Int, Int),
    /// Makes two names share one list.
    Alias(usize, usize),
    Append(usize, Int),
    /// The one double becomes `(double operator value) * 0.5`.
    Mix(&'static str, Int),
    Show(Int),
    ShowDouble,
    ShowList(usize),
    If(Test, Block, Block),
    Count {
        counter: usize,
        start: Int,
        limit: Int,
        step: Step,
        body: Block,
    },
    While(Test, Block),
    ForEach(usize, Call, Block),
    Try {
        body: Block,
        class: &'static str,
        handler: Block,
        cleanup: Option<Block>,
    },
    Break,
    Continue,
    Return(Int),
    Yield(Int),
}

pub struct Step {
    pub comparison: &'static str,
    pub by: Int,
}

pub enum Int {
    Literal(i64),
    Variable(usize),
    Length(usize),
    Element(usize, Box<Int>),
    /// An operator, or `min` or `max`.
    Binary(&'static str, Box<[Int; 2]>),
    Call(Box<Call>),
}

pub struct Call {
    pub function: usize,
    pub ints: [Int; 2],
    pub list: usize,
}

pub enum Test {
    Compare(&'static str, Int, Int),
    Both(Box<[Test; 2]>),
    Either(Box<[Test; 2]>),
    Not(Box<Test>),
}

impl From<Kind> for Statement {
    fn from(kind: Kind) -> Self {
        Self { kind, line: Cell::new(0) }
    }
}
