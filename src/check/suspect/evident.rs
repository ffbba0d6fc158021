//! The type of an expression, as far as it shows without checking the expression.

use super::Reviewer;
use crate::ast::{self, BinaryOp, ExprKind as Written, TypeKind, UnaryOp, shape};
use crate::check::resolve::Binding;
use crate::typed::*;

pub(super) fn is_number(kind: &Kind) -> bool {
    Type::from(kind.clone()).is_number()
}

pub(super) fn is_integer(kind: &Kind) -> bool {
    Type::from(kind.clone()).is_integer()
}

pub(super) fn callee_of(written: &ast::Expr) -> Option<&ast::Expr> {
    if let Written::Call { callee, .. } = &written.kind { Some(callee) } else { None }
}

impl Reviewer<'_> {
    /// `Unknown` where it doesn't show.
    pub(super) fn evident(&mut self, written: &ast::Expr) -> Kind {
        match &written.kind {
            Written::Bool(_) | Written::Comparisons(..) | Written::Unary(UnaryOp::Not, _) => BOOL,
            Written::Int(_) => Kind::Scalar(self.rules.whole_number),
            Written::Float(_) => FLOAT,
            Written::Char(_) => CHAR,
            Written::Text(_) => TEXT,
            Written::Group(one) | Written::Constant(one) | Written::Step { target: one, .. } => self.evident(one),
            Written::Unary(_, inner) => Some(self.evident(inner)).filter(is_number).unwrap_or_default(),
            Written::Name(name) => match self.names.lookup_key(&name.key) {
                Some(Binding::Variable(variable)) => variable.type_var.peek().kind,
                _ => Kind::Unknown,
            },
            Written::Index { base, .. } => match self.evident(base) {
                Kind::List(element) | Kind::Dict(_, element) => element.peek().kind,
                TEXT if self.rules.has_characters => CHAR,
                TEXT => TEXT,
                _ => Kind::Unknown,
            },
            Written::Member { base, name } => match self.evident(base) {
                Kind::Object(class) if let Some(own) = class.field(&name.key) => own.variable().type_var.peek().kind,
                _ => Kind::Unknown,
            },
            Written::Call { callee, .. } => self.evident_result(written, callee),
            Written::Binary(first, rest) => self.evident_chain(first, rest),
            _ => Kind::Unknown,
        }
    }

    fn evident_result(&mut self, call: &ast::Expr, callee: &ast::Expr) -> Kind {
        match (&callee.kind, self.builtin_call(call)) {
            (Written::Type(scalar), _) => Kind::Scalar(*scalar),
            (_, Some(("length" | "len" | "ord", _))) => Kind::Scalar(self.rules.whole_number),
            (_, Some(("upper" | "lower", [only]))) => self.evident(&only.value),
            (Written::Name(name), _) if let Some(Binding::Function(function)) = self.names.lookup_key(&name.key) => {
                match function.ast.result.as_ref().map(|ty| &ty.kind) {
                    Some(TypeKind::Scalar(scalar)) => Kind::Scalar(*scalar),
                    _ => Kind::Unknown,
                }
            }
            _ => Kind::Unknown,
        }
    }

    pub(super) fn evident_chain(&mut self, first: &ast::Expr, rest: &[ast::Operation]) -> Kind {
        use BinaryOp::*;
        let mut so_far = self.evident(first);
        for step in rest {
            let pair = [so_far, self.evident(&step.operand)];
            let is_numeric = |kind: &Kind| is_number(kind) || self.rules.counts_as_number(&kind.clone().into());
            so_far = match step.op {
                op if shape::is_comparison(op) => BOOL,
                In | NotIn | Is | IsNot | And | Or => BOOL,
                Join => TEXT,
                Add if pair.contains(&TEXT) => TEXT,
                _ if !pair.iter().all(is_numeric) => Kind::Unknown,
                _ if step.op == TrueDivide || pair.contains(&FLOAT) => FLOAT,
                _ => Kind::Scalar(self.rules.whole_number),
            };
        }
        so_far
    }

    /// The name and the arguments of a call of a built-in function, or of a text's method.
    pub(super) fn builtin_call<'w>(&mut self, written: &'w ast::Expr) -> Option<(&'w str, &'w [ast::Argument])> {
        let Written::Call { callee, arguments } = &written.ungrouped().kind else { return None };
        match &callee.kind {
            Written::Name(name) if self.names.lookup_key(&name.key).is_none() => Some((&name.key, arguments)),
            Written::Member { base, name } if self.evident(base) == TEXT => Some((&name.key, arguments)),
            _ => None,
        }
    }
}
