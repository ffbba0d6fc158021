//! Everything that the shared parser needs to know about a language, as data.

use smol_str::SmolStr;

use super::ideas::Idea;
use super::rules::with_basic;
use crate::ast::{BinaryOp, Scalar, UnaryOp};

with_basic! {
    /// `BASIC` has C's punctuation and operators.
    pub struct Syntax {
        pub terminator: Terminator = Terminator::Semicolon,
        pub blocks: BlockStyle = BlockStyle::Braces,
        /// Whether a program is its declarations, and then one block with all its statements.
        pub outer_block: bool = false,
        /// Whether a comment can only be a whole line.
        pub whole_line_comments: bool = false,
        /// What ends a block comment, if one can be left open.
        pub comment_end: Option<&'static str> = None,
        /// Whether a word processor's quotes, dashes and spaces pass without a warning.
        pub allows_typography: bool = false,
        /// Whether an index can be a slice, as in `a[1:3]`.
        pub slices: bool = false,
        /// Operators, loosest first. Assignment is looser than all of them.
        pub precedence: &'static [Precedence] =
            &[DISJUNCTION, CONJUNCTION, EQUALITIES, ORDERINGS, SUMS, PRODUCTS, SIGNS_AND_BANG],
        pub types: &'static [(&'static str, Scalar)] = &[],
        pub constants: &'static [(&'static str, NamedConstant)] = &[],
        /// Spellings that run with a warning, each with the standard way to write it.
        pub tolerated: &'static [(&'static str, &'static str)] = &[],
        /// What a name is looked up by.
        pub key: fn(&str) -> SmolStr = |name| SmolStr::new(name),
        /// The rule that a word breaks, if it can't be a name.
        pub name_rule: fn(&str) -> Option<&'static str> = |_| None,
        /// How the language says what others say differently. The first entry for an idea wins.
        pub spellings: &'static [&'static [(Idea, &'static str)]] = &[],
    }
}

/// What ends a statement.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Terminator {
    Semicolon,
    LineEnd,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum BlockStyle {
    /// A body is one statement or is in braces. Where the grammar has a `block_end`, it may run up to that instead.
    Braces,
    /// Every body lies between two keywords, each on a line of its own.
    Keywords,
}

/// The operators of one precedence.
pub enum Precedence {
    Left(&'static [(&'static str, BinaryOp)]),
    Right(&'static [(&'static str, BinaryOp)]),
    /// Comparisons that chain as in Python.
    Chain(&'static [(&'static str, BinaryOp)]),
    Prefix(&'static [(&'static str, UnaryOp)]),
}

/// The value of a reserved word.
pub enum NamedConstant {
    Whole(u64),
    Decimal(f64),
    Text(&'static str),
    List(&'static [u64]),
}

pub const DISJUNCTION: Precedence = Precedence::Left(&[("||", BinaryOp::Or)]);
pub const CONJUNCTION: Precedence = Precedence::Left(&[("&&", BinaryOp::And)]);
pub const SUMS: Precedence = Precedence::Left(&[("+", BinaryOp::Add), ("-", BinaryOp::Subtract)]);
pub const PRODUCTS: Precedence =
    Precedence::Left(&[("*", BinaryOp::Multiply), ("/", BinaryOp::Divide), ("%", BinaryOp::Remainder)]);
pub const EQUALITIES: Precedence = Precedence::Left(&[("==", BinaryOp::Equal), ("!=", BinaryOp::NotEqual)]);
pub const ORDERINGS: Precedence = Precedence::Left(&[
    ("<", BinaryOp::Less),
    ("<=", BinaryOp::LessEqual),
    (">", BinaryOp::Greater),
    (">=", BinaryOp::GreaterEqual),
]);
pub const SIGNS_AND_BANG: Precedence =
    Precedence::Prefix(&[("-", UnaryOp::Negate), ("+", UnaryOp::Plus), ("!", UnaryOp::Not)]);

impl Syntax {
    /// A binary operator's place in `precedence`, and its meaning.
    pub fn binary(&self, spelling: &str) -> Option<(usize, BinaryOp)> {
        self.precedence.iter().enumerate().rev().find_map(|(index, level)| match level {
            Precedence::Left(operators) | Precedence::Right(operators) | Precedence::Chain(operators) => {
                Some((index, lookup(operators, spelling)?))
            }
            Precedence::Prefix(_) => None,
        })
    }

    /// A prefix operator's place in `precedence`, and its meaning.
    pub fn prefix(&self, spelling: &str) -> Option<(usize, UnaryOp)> {
        self.precedence.iter().enumerate().find_map(|(index, level)| match level {
            Precedence::Prefix(operators) => Some((index, lookup(operators, spelling)?)),
            _ => None,
        })
    }
}

/// Letter case is the grammar's business, so it is ignored here.
pub fn lookup<T: Copy>(table: &[(&str, T)], word: &str) -> Option<T> {
    table.iter().find(|(entry, _)| entry.eq_ignore_ascii_case(word)).map(|&(_, value)| value)
}

pub fn english_letters_only(name: &str) -> Option<&'static str> {
    (!name.is_ascii()).then_some("a name's letters must be A to Z, without accents")
}
