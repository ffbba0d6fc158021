//! Making typed expressions, and asking what they are. Nothing here checks a type.

use std::rc::Rc;

use smol_str::SmolStr;

use super::{
    Assignment, BOOL, Conversion, Expr, ExprKind, FLOAT, INT, Kind, Literal, Operands, Place, Requirement, TEXT, Type,
    Variable,
};
use crate::ast::{BinaryOp, UnaryOp};
use crate::builtin::Home;
use crate::source::Span;

impl Expr {
    pub fn new(kind: ExprKind, ty: impl Into<Type>, span: Span) -> Self {
        Self { kind, ty: ty.into(), span }
    }

    pub fn null(span: Span) -> Self {
        Self::new(ExprKind::Literal(Literal::Null), Type::null(), span)
    }

    pub fn bool(value: bool, span: Span) -> Self {
        Self::new(ExprKind::Literal(Literal::Bool(value)), BOOL, span)
    }

    pub fn int(value: i64, span: Span) -> Self {
        Self::new(ExprKind::Literal(Literal::Int(value)), INT, span)
    }

    pub fn float(value: f64, span: Span) -> Self {
        Self::new(ExprKind::Literal(Literal::Float(value)), FLOAT, span)
    }

    pub fn text(value: impl Into<SmolStr>, span: Span) -> Self {
        Self::new(ExprKind::Literal(Literal::Text(value.into())), TEXT, span)
    }

    pub fn never(operands: Vec<Expr>, span: Span) -> Self {
        Self::new(ExprKind::Never(operands), Kind::Unknown, span)
    }

    /// What stands in for an error, or for a value whose type is still pending.
    pub fn invalid(span: Span) -> Self {
        Self::never(Vec::new(), span)
    }

    pub fn binary(op: BinaryOp, operands: [Expr; 2], ty: impl Into<Type>, sign: Span, span: Span) -> Self {
        Self::new(ExprKind::Binary(op, sign, Box::new(operands)), ty, span)
    }

    /// A call of a built-in that the source implies.
    pub fn builtin(home: Home, name: &str, operands: Vec<Expr>, ty: Kind, span: Span) -> Self {
        Self::new(ExprKind::Builtin(home.find(name).expect("the table has it"), operands), ty, span)
    }

    /// Of a shared tuple.
    pub fn parts(&self) -> Vec<Expr> {
        let part = |(ty, position)| Self::new(ExprKind::Part(Box::new(self.clone()), position), ty, self.span);
        self.ty.parts().into_iter().zip(0..).map(part).collect()
    }

    /// What a shared function value holds at a position.
    pub fn held(&self, position: u32, ty: Type) -> Self {
        Self::new(ExprKind::Held(Box::new(self.clone()), position), ty, self.span)
    }

    /// A use of a value that an enclosing node evaluates.
    pub fn shared(value: &Rc<Expr>) -> Self {
        match value.kind {
            ExprKind::Literal(_) => (**value).clone(),
            _ => Self::new(ExprKind::Shared(Rc::clone(value)), value.ty.clone(), value.span),
        }
    }

    /// Evaluates this once, and then a value that may use it any number of times.
    pub fn shared_in(self, value: impl FnOnce(Expr) -> Expr) -> Self {
        let mut operands = Operands::default();
        let value = value(operands.share(self));
        operands.before(value)
    }

    /// Evaluates this only for its effects, and then the value.
    pub fn before(self, value: Expr) -> Self {
        self.shared_in(|_| value)
    }

    pub fn converted(self, conversion: Conversion, ty: impl Into<Type>) -> Self {
        let span = self.span;
        Self::new(ExprKind::Convert(conversion, Box::new(self)), ty, span)
    }

    pub fn requiring(self, requirement: Requirement) -> Self {
        let ty = self.ty.clone();
        self.converted(Conversion::Require(requirement), ty)
    }

    /// The value, where a test has shown that it is safe to look inside.
    pub fn assumed(self) -> Self {
        let ty = self.ty.clone();
        self.converted(Conversion::Assume, ty)
    }

    /// The value as a type that holds it.
    pub fn widened(self, ty: impl Into<Type>) -> Self {
        let ty = ty.into();
        match self.integer() {
            Some(number) if ty.kind == FLOAT => Self::float(number as f64, self.span),
            _ if self.ty.kind == ty.kind || self.literal().is_some() && ty.kind != TEXT => Self { ty, ..self },
            _ => self.converted(Conversion::Widen, ty),
        }
    }

    /// The value as that of a larger piece of source, such as a conversion that changes nothing.
    pub fn enclosed(self, span: Span) -> Self {
        let ty = self.ty.clone();
        Self { span, ..if self.literal().is_some() { self } else { self.converted(Conversion::Widen, ty) } }
    }

    /// Null after a call that gives nothing, and any other value as it is.
    pub fn or_null(self) -> Self {
        if self.ty.kind == Kind::Void { self.widened(Type::null()) } else { self }
    }

    /// A decimal as an integer. The quotient of two integers stays exact.
    pub fn without_fraction(self) -> Self {
        match self.kind {
            ExprKind::Binary(BinaryOp::TrueDivide, sign, pair) if pair[0].ty.is_integer() => {
                Self::binary(BinaryOp::Divide, *pair, INT, sign, self.span)
            }
            _ => self.converted(Conversion::Truncate, INT),
        }
    }

    pub fn not(self) -> Self {
        let span = self.span;
        match self.integer() {
            Some(value) => Self::bool(value == 0, span),
            None => Self::new(ExprKind::Unary(UnaryOp::Not, Box::new(self)), BOOL, span),
        }
    }

    pub fn literal(&self) -> Option<&Literal> {
        if let ExprKind::Literal(literal) = &self.kind { Some(literal) } else { None }
    }

    /// The number that a literal integer, truth value, character or member counts as.
    pub fn integer(&self) -> Option<i64> {
        match *self.literal()? {
            Literal::Bool(value) => Some(value.into()),
            Literal::Int(value) => Some(value),
            Literal::Char(value) => Some(u32::from(value).into()),
            _ => None,
        }
    }

    pub fn is_null(&self) -> bool {
        self.ty.is_unknown() && self.literal() == Some(&Literal::Null)
    }

    /// Whether it divides two integers, and keeps the fraction.
    pub fn is_exact_quotient(&self) -> bool {
        matches!(&self.unshared().kind, ExprKind::Binary(BinaryOp::TrueDivide, _, pair) if pair[0].ty.is_integer())
    }

    /// Whether it is an input, or an assignment of one, that is a text only because no use says otherwise.
    pub fn is_text_by_default(&self) -> bool {
        match &self.kind {
            ExprKind::Input(reading) => reading.is_text_by_default,
            ExprKind::Store(parts) => parts.1.is_text_by_default(),
            _ => false,
        }
    }

    /// The node that gives its value, however that is shared.
    pub fn unshared(&self) -> &Expr {
        match &self.kind {
            ExprKind::Shared(value) => value.unshared(),
            ExprKind::Let(value, _) => value.unshared(),
            _ => self,
        }
    }
}

impl Operands {
    /// Adds an operand, and gives an expression that can stand for it any number of times.
    pub fn share(&mut self, value: Expr) -> Expr {
        if matches!(value.kind, ExprKind::Literal(_) | ExprKind::Shared(_)) {
            return value;
        }
        self.0.push(Rc::new(value));
        Expr::shared(&self.0[self.0.len() - 1])
    }

    /// Evaluates these, and then a value that uses them.
    pub fn before(self, value: Expr) -> Expr {
        if self.0.is_empty() {
            return value;
        }
        let (ty, span) = (value.ty.clone(), value.span);
        Expr::new(ExprKind::Let(Box::new(value), self), ty, span)
    }
}

impl Drop for Operands {
    /// Each may use the one before it, so from the first to the last, a long run would be freed by a deep recursion.
    fn drop(&mut self) {
        while self.0.pop().is_some() {}
    }
}

impl Assignment {
    /// `stores` is given a use of the value, and somewhere to share its parts.
    pub fn new(value: Expr, stores: impl FnOnce(Expr, &mut Operands) -> Vec<Expr>) -> Self {
        let (value, mut parts) = (Rc::new(value), Operands::default());
        Self { stores: stores(Expr::shared(&value), &mut parts), parts, value }
    }
}

impl From<Assignment> for Expr {
    fn from(assignment: Assignment) -> Self {
        let (ty, span) = (assignment.value.ty.clone(), assignment.value.span);
        Self::new(ExprKind::Assign(Box::new(assignment)), ty, span)
    }
}

impl Place {
    pub fn variable(variable: &Rc<Variable>) -> Self {
        Place::Variable { variable: Rc::clone(variable), may_be_early: None, is_first: false }
    }

    pub fn store(self, value: Expr) -> Expr {
        let (ty, span) = (value.ty.clone(), value.span);
        Expr::new(ExprKind::Store(Box::new((self, value))), ty, span)
    }
}
