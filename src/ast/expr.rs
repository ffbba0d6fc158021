//! Expressions.

use std::sync::Arc;

use smol_str::SmolStr;

use super::{Function, Name, Scalar};
use crate::source::Span;

#[derive(Clone, Debug)]
pub struct Expr {
    pub kind: ExprKind,
    pub span: Span,
}

#[derive(Clone, Debug)]
pub enum ExprKind {
    Null,
    Bool(bool),
    /// Digits alone, saturated: the checker knows the range, and joins a `-` in front to it.
    Int(u64),
    Float(f64),
    /// `'\0'` is also the empty character.
    Char(char),
    Text(SmolStr),
    Name(Name),
    /// A constant that the language names, such as Cmple's `pi`, and its value.
    Constant(Box<Expr>),
    /// A type where a value would stand: the callee of `integer(x)` or `(integer) x`, or the
    /// second argument of `input("Age?", integer)`.
    Type(Scalar),
    /// Parentheses, which the lints and sPyC's `write` care about.
    Group(Box<Expr>),
    /// `[a, b]` or `{a, b}`: a list, or a record where one is expected.
    List(Vec<Expr>),
    Tuple(Vec<Expr>),
    Dict(Vec<(Expr, Expr)>),
    Unary(UnaryOp, Box<Expr>),
    /// Operators of one precedence, applied from the left. Right-associative ones nest instead.
    Binary(Box<Expr>, Vec<Operation>),
    /// Comparisons that chain as in Python: `a < b < c` is `a < b and b < c`.
    Comparisons(Box<Expr>, Vec<Operation>),
    /// `target = value`, or `target += value` with an operator. A tuple as the target unpacks.
    Assign {
        target: Box<Expr>,
        op: Option<BinaryOp>,
        value: Box<Expr>,
    },
    /// `++x`, `x--` and the like: `op` is `Add` or `Subtract`.
    Step {
        target: Box<Expr>,
        op: BinaryOp,
        postfix: bool,
    },
    Conditional {
        condition: Box<Expr>,
        then: Box<Expr>,
        otherwise: Box<Expr>,
    },
    Call {
        callee: Box<Expr>,
        arguments: Vec<Argument>,
    },
    Index {
        base: Box<Expr>,
        index: Box<Expr>,
    },
    /// `base[start:stop:step]`.
    Slice {
        base: Box<Expr>,
        bounds: Box<[Option<Expr>; 3]>,
    },
    Member {
        base: Box<Expr>,
        name: Box<Name>,
    },
    /// Its body is one `return`.
    Lambda(Arc<Function>),
}

/// An operator and its right operand.
#[derive(Clone, Debug)]
pub struct Operation {
    pub op: BinaryOp,
    pub op_span: Span,
    pub operand: Expr,
}

#[derive(Clone, Debug)]
pub struct Argument {
    /// The `key` of `key = f`.
    pub name: Option<Box<Name>>,
    pub value: Expr,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum UnaryOp {
    Plus,
    Negate,
    Not,
}

/// Operators are named by meaning, so two languages' `/` may be different ones.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum BinaryOp {
    Add,
    Subtract,
    Multiply,
    /// C's `/`: two integers give a truncated integer.
    Divide,
    /// Always gives a decimal.
    TrueDivide,
    FloorDivide,
    /// C's `%`, with the sign of the dividend.
    Remainder,
    /// Python's `%`, with the sign of the divisor.
    Modulo,
    Power,
    /// Joins any two values as text.
    Join,
    Equal,
    NotEqual,
    Less,
    LessEqual,
    Greater,
    GreaterEqual,
    In,
    NotIn,
    Is,
    IsNot,
    And,
    Or,
}

impl Expr {
    /// The expression inside any parentheses.
    pub fn ungrouped(&self) -> &Expr {
        match &self.kind {
            ExprKind::Group(inner) => inner.ungrouped(),
            _ => self,
        }
    }
}
