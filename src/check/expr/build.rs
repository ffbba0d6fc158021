//! Constructors for typed expressions. They check nothing.

use crate::ir::layout::{self, NULL};
use crate::ir::{Cond, Failure, Op, Region, Repr, Routine};
use crate::source::Span;
use crate::typed::*;

pub fn op(op: Op, operands: Vec<Expr>, ty: impl Into<Type>, span: Span) -> Expr {
    Expr { kind: ExprKind::Op(op, operands), ty: ty.into(), span }
}

/// An operation at the place of its first operand.
pub fn apply<const N: usize>(operation: Op, operands: [Expr; N], ty: impl Into<Type>) -> Expr {
    let span = operands[0].span;
    op(operation, operands.into(), ty, span)
}

pub fn call(routine: Routine, operands: Vec<Expr>, ty: impl Into<Type>, span: Span) -> Expr {
    crate::cancel::poll();
    op(Op::Runtime(routine), operands, ty, span)
}

pub fn int(value: i64, span: Span) -> Expr {
    op(Op::Word(value), Vec::new(), INT, span)
}

pub fn truth(value: bool, span: Span) -> Expr {
    op(Op::Word(value.into()), Vec::new(), BOOL, span)
}

pub fn float(value: f64, span: Span) -> Expr {
    op(Op::Double(value.to_bits()), Vec::new(), FLOAT, span)
}

pub fn text(value: &str, span: Span) -> Expr {
    op(layout::short_text(value).map_or_else(|| Op::Text(value.into()), Op::Word), Vec::new(), TEXT, span)
}

pub fn null(span: Span) -> Expr {
    op(Op::Word(NULL), Vec::new(), Type::null(), span)
}

/// The word that an expression is, if it is a literal.
pub fn constant(value: &Expr) -> Option<i64> {
    match value.kind {
        ExprKind::Op(Op::Word(word), _) => Some(word),
        ExprKind::Op(Op::Double(bits), _) => Some(bits as i64),
        _ => None,
    }
}

/// What an operation gives when an operand has no type, and so can be nothing but null.
pub fn never(operands: Vec<Expr>, span: Span) -> Expr {
    let subject = operands.iter().find(|operand| operand.ty.is_unknown()).map_or(span, |operand| operand.span);
    let fault = require(truth(false, span), Failure::Null, Vec::new(), subject);
    // It may stand where an object is looked inside, which must not happen before the fault.
    let nothing = pinned(Expr { ty: Type::default(), ..null(span) });
    then(operands.into_iter().map(Stmt::Eval).chain([fault]).collect(), nothing)
}

/// What always faults, and so fits any type.
pub fn fault(failure: Failure, at: Span) -> Expr {
    then(vec![require(truth(false, at), failure, Vec::new(), at)], never(Vec::new(), at))
}

/// Faults unless the condition holds. `at` is also what the message is about.
pub fn require(condition: Expr, failure: Failure, quoted: Vec<Expr>, at: Span) -> Stmt {
    Stmt::Eval(op(Op::Require(failure), [vec![condition], quoted].concat(), Kind::Void, at))
}

pub fn get(place: Place, ty: Type, span: Span) -> Expr {
    Expr { kind: ExprKind::Get(place), ty, span }
}

pub fn set(place: Place, value: Expr) -> Expr {
    Expr { ty: value.ty.clone(), span: value.span, kind: ExprKind::Set(place, Box::new(value)) }
}

pub fn then(statements: Vec<Stmt>, value: Expr) -> Expr {
    if statements.is_empty() {
        return value;
    }
    Expr { ty: value.ty.clone(), span: value.span, kind: ExprKind::Then(statements, Box::new(value)) }
}

pub fn choose(condition: Expr, yes: Expr, no: Expr, ty: impl Into<Type>) -> Expr {
    Expr { span: condition.span, kind: ExprKind::If(Box::new([condition, yes, no])), ty: ty.into() }
}

/// The same word as another type.
pub fn retyped(value: Expr, ty: Type) -> Expr {
    if value.ty.repr() == ty.repr() { Expr { ty, ..value } } else { apply(Op::Copy, [value], ty) }
}

/// A value that is safe to look inside only from here on.
pub fn pinned(value: Expr) -> Expr {
    let is_number = value.ty.is_number() || matches!(value.ty.kind, BOOL | CHAR);
    if is_number { value } else { Expr { ty: value.ty.clone(), ..apply(Op::Pin, [value], Kind::Void) } }
}

pub fn to_float(whole: Expr) -> Expr {
    match constant(&whole) {
        Some(value) => float(value as f64, whole.span),
        None => apply(Op::IntToFloat, [whole], FLOAT),
    }
}

/// Two words or two doubles.
pub fn compare(cond: Cond, left: Expr, right: Expr) -> Expr {
    let operation = if left.ty.repr() == Repr::Float { Op::FloatCompare(cond) } else { Op::Compare(cond) };
    apply(operation, [left, right], BOOL)
}

pub fn not(condition: Expr) -> Expr {
    let span = condition.span;
    match constant(&condition) {
        Some(value) => truth(value == 0, span),
        None => compare(Cond::Equal, condition, truth(false, span)),
    }
}

pub fn is_null(value: Expr) -> Expr {
    let span = value.span;
    if value.ty.nullable {
        return apply(Op::Compare(Cond::Equal), [value, null(span)], BOOL);
    }
    then(vec![Stmt::Eval(value)], truth(false, span))
}

pub fn load(region: Region, object: Expr, ty: impl Into<Type>) -> Expr {
    apply(Op::Load(region), [object], ty)
}

/// Whether an object's tag is one of these.
pub fn has_tag(object: &Expr, tags: impl IntoIterator<Item = u32>) -> Expr {
    let is = |tag: u32| {
        compare(Cond::Equal, load(Region::Fixed(layout::TAG), object.clone(), INT), int(tag.into(), object.span))
    };
    let either = |left, right| apply(Op::Int(crate::ir::IntOp::Or), [left, right], BOOL);
    tags.into_iter().map(is).reduce(either).unwrap_or_else(|| truth(false, object.span))
}

/// The length of a text, list or dict.
pub fn length(of: Expr) -> Expr {
    match of.ty.kind {
        Kind::List(_) => load(Region::ListLength, of, INT),
        Kind::Dict(..) => load(Region::DictLength, of, INT),
        _ => apply(Op::TextLength, [of], INT),
    }
}

pub fn element_of(list: &Type, span: Span) -> Expr {
    Expr { kind: ExprKind::ElementOf(list.clone()), ty: INT.into(), span }
}

/// Leaves a block unless the condition holds.
pub fn leave_unless(condition: Expr, label: Label) -> Vec<Stmt> {
    if constant(&condition).is_some_and(|value| value != 0) {
        return Vec::new();
    }
    vec![Stmt::If(vec![(condition, Vec::new())], vec![Stmt::Leave(label)])]
}
