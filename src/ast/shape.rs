//! Questions about the shape of statements and expressions that several warnings ask.

use super::{BinaryOp, Block, Expr, ExprKind, Operation, Part, Stmt, StmtKind, UnaryOp};

/// The body that a conditional or a loop ends with.
pub fn last_body(statement: &Stmt) -> Option<&Block> {
    match &statement.kind {
        StmtKind::If { branches, otherwise } => otherwise.as_ref().or(branches.last().map(|branch| &branch.body)),
        StmtKind::While(round) | StmtKind::DoWhile(round) => Some(&round.body),
        StmtKind::For(header) => Some(&header.body),
        StmtKind::Count(header) => Some(&header.body),
        StmtKind::ForEach(header) => Some(&header.body),
        _ => None,
    }
}

/// Every body of a conditional or a loop.
pub fn bodies(statement: &Stmt) -> impl Iterator<Item = &Block> {
    let earlier = match &statement.kind {
        StmtKind::If { branches, otherwise } => &branches[..branches.len() - usize::from(otherwise.is_none())],
        _ => &[],
    };
    earlier.iter().map(|branch| &branch.body).chain(last_body(statement))
}

/// Every condition of a conditional or a loop.
pub fn conditions(statement: &Stmt) -> impl Iterator<Item = &Expr> {
    let (branches, single) = match &statement.kind {
        StmtKind::If { branches, .. } => (&branches[..], None),
        StmtKind::While(round) | StmtKind::DoWhile(round) => (&[][..], Some(&round.condition)),
        StmtKind::For(header) => (&[][..], header.condition.as_ref()),
        _ => (&[][..], None),
    };
    branches.iter().map(|branch| &branch.condition).chain(single)
}

/// The statement that is a whole body, without braces or an `end`.
pub fn bare_statement(body: &Block) -> Option<&Stmt> {
    body.statements.first().filter(|first| first.span == body.span)
}

/// Whether running the statements never reaches what follows them.
pub fn always_leaves(statements: &[Stmt]) -> bool {
    let last = statements.iter().rfind(|statement| !matches!(statement.kind, StmtKind::Empty));
    last.is_some_and(|last| match &last.kind {
        StmtKind::Return(_) | StmtKind::Break | StmtKind::Continue | StmtKind::Raise(_) => true,
        StmtKind::Block(block) => always_leaves(&block.statements),
        StmtKind::If { otherwise: Some(_), .. } => bodies(last).all(|body| always_leaves(&body.statements)),
        _ => false,
    })
}

pub fn is_comparison(op: BinaryOp) -> bool {
    use BinaryOp::*;
    matches!(op, Equal | NotEqual | Less | LessEqual | Greater | GreaterEqual)
}

pub fn is_additive(op: BinaryOp) -> bool {
    matches!(op, BinaryOp::Add | BinaryOp::Subtract)
}

/// The parts of a single comparison.
pub fn comparison(value: &Expr) -> Option<(&Expr, &Operation)> {
    match &value.ungrouped().kind {
        ExprKind::Binary(left, rest) | ExprKind::Comparisons(left, rest) => match &rest[..] {
            [only] if is_comparison(only.op) => Some((left, only)),
            _ => None,
        },
        _ => None,
    }
}

/// The operator and the operands of a chain of "and"s or of "or"s.
pub fn logic(value: &Expr) -> Option<(BinaryOp, impl Iterator<Item = &Expr>)> {
    let ExprKind::Binary(first, rest) = &value.kind else { return None };
    let op = rest.first().map(|operation| operation.op).filter(|op| matches!(op, BinaryOp::And | BinaryOp::Or))?;
    Some((op, operands(first, rest)))
}

pub fn operands<'a>(first: &'a Expr, rest: &'a [Operation]) -> impl Iterator<Item = &'a Expr> {
    [first].into_iter().chain(rest.iter().map(|operation| &operation.operand))
}

pub fn is_name(part: Part) -> bool {
    key_of(part).is_some()
}

pub fn key_of(part: Part<'_>) -> Option<&str> {
    part.expression().and_then(key)
}

pub fn key(value: &Expr) -> Option<&str> {
    if let ExprKind::Name(name) = &value.ungrouped().kind { Some(&name.key) } else { None }
}

/// The value of a literal number, where a double holds it exactly.
pub fn number(value: &Expr) -> Option<f64> {
    match &value.ungrouped().kind {
        ExprKind::Int(whole) => (*whole < 1 << f64::MANTISSA_DIGITS).then_some(*whole as f64),
        ExprKind::Float(decimal) => Some(*decimal),
        ExprKind::Unary(UnaryOp::Negate, operand) => number(operand).map(|number| -number),
        _ => None,
    }
}

/// A number, a character or a text, written out.
pub fn is_literal(value: &Expr) -> bool {
    number(value).is_some() || matches!(value.ungrouped().kind, ExprKind::Char(_) | ExprKind::Text(_))
}
