//! Everything that the shared parser needs to know about a language, as data.

use smol_str::SmolStr;

use super::equivalents::Idea;
use super::grammar::Grammar;
use super::parse::{Clause, Context};
use crate::ast::{BinaryOp, Scalar, UnaryOp};

pub(super) struct Syntax {
    pub grammar: Grammar,
    pub layout: Layout,
    /// What ends a block comment, if one can be left open.
    pub comment_end: Option<&'static str>,
    /// Operators, loosest first. Assignment is looser than all of them.
    pub precedence: &'static [Level],
    pub types: &'static [(&'static str, Scalar)],
    pub constants: &'static [(&'static str, Constant)],
    /// Spellings that run with a warning, each with the standard way to write it.
    pub tolerated: &'static [(&'static str, &'static str)],
    /// What a name is looked up by.
    pub key: fn(&str) -> SmolStr,
    /// The rule that a word breaks, if it can't be a name.
    pub name_rule: fn(&str) -> Option<&'static str>,
    /// Settles which clauses open and close blocks, before they are nested.
    pub arrange: fn(&mut Context, &mut Vec<Clause>),
    /// How the language says what others say differently. The first entry for an idea wins.
    pub spellings: &'static [&'static [(Idea, &'static str)]],
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Layout {
    /// Statements end with `;`, and comments go anywhere.
    Free,
    /// A statement or a comment is a line.
    Lines,
}

/// The operators of one precedence.
pub(super) enum Level {
    Left(&'static [(&'static str, BinaryOp)]),
    Right(&'static [(&'static str, BinaryOp)]),
    /// Comparisons that chain as in Python.
    Chain(&'static [(&'static str, BinaryOp)]),
    Prefix(&'static [(&'static str, UnaryOp)]),
}

/// The value of a reserved word.
pub(super) enum Constant {
    Whole(u64),
    Decimal(f64),
    Text(&'static str),
    List(&'static [u64]),
}

pub(super) const SUMS: Level = Level::Left(&[("+", BinaryOp::Add), ("-", BinaryOp::Subtract)]);
pub(super) const PRODUCTS: Level =
    Level::Left(&[("*", BinaryOp::Multiply), ("/", BinaryOp::Divide), ("%", BinaryOp::Remainder)]);
pub(super) const EQUALITIES: Level = Level::Left(&[("==", BinaryOp::Equal), ("!=", BinaryOp::NotEqual)]);
pub(super) const ORDERINGS: Level = Level::Left(&[
    ("<", BinaryOp::Less),
    ("<=", BinaryOp::LessEqual),
    (">", BinaryOp::Greater),
    (">=", BinaryOp::GreaterEqual),
]);
pub(super) const SIGNS_AND_BANG: Level =
    Level::Prefix(&[("-", UnaryOp::Negate), ("+", UnaryOp::Plus), ("!", UnaryOp::Not)]);

impl Syntax {
    /// A binary operator's place in `precedence`, and its meaning.
    pub fn binary(&self, spelling: &str) -> Option<(usize, BinaryOp)> {
        self.precedence.iter().enumerate().rev().find_map(|(index, level)| match level {
            Level::Left(operators) | Level::Right(operators) | Level::Chain(operators) => {
                Some((index, lookup(operators, spelling)?))
            }
            Level::Prefix(_) => None,
        })
    }

    /// A prefix operator's place in `precedence`, and its meaning.
    pub fn prefix(&self, spelling: &str) -> Option<(usize, UnaryOp)> {
        self.precedence.iter().enumerate().find_map(|(index, level)| match level {
            Level::Prefix(operators) => Some((index, lookup(operators, spelling)?)),
            _ => None,
        })
    }
}

/// Letter case is the grammar's business, so it is ignored here.
pub(super) fn lookup<T: Copy>(table: &[(&str, T)], word: &str) -> Option<T> {
    table.iter().find(|(entry, _)| entry.eq_ignore_ascii_case(word)).map(|&(_, value)| value)
}

/// The key of a name in a language where every spelling is a name of its own.
pub(super) fn verbatim(name: &str) -> SmolStr {
    SmolStr::new(name)
}

pub(super) fn english_letters_only(name: &str) -> Option<&'static str> {
    (!name.is_ascii()).then_some("a name's letters must be A to Z, without accents")
}
