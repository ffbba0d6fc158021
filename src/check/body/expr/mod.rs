//! Expressions: literals, names and conditions here, and each larger kind in a file of its own.

mod arithmetic;
mod assign;
mod attribute;
mod call;
mod collection;
mod comparison;
mod function_value;
mod index;
mod invoke;
mod member;
mod narrow;
mod object;
mod sequence;
mod text;

pub use assign::Amount;
pub use invoke::Arg;

use super::Checker;
use crate::ast::{self, BinaryOp, ExprKind as Written, Name, Scalar, UnaryOp};
use crate::builtin::{Builtin, Home, Implementation};
use crate::check::problem::{Holder, Need, NonValue, Suspicion, TypeProblem, Wanted};
use crate::check::resolve::Binding;
use crate::source::Span;
use crate::typed::*;

/// A longer run of operators is cut into pieces, so that the typed tree stays shallow.
const LONGEST_NESTED_RUN: usize = 32;

impl Checker<'_> {
    /// `expected` only helps literals and reads to a type; the caller still checks the result.
    pub fn expr(&mut self, written: &ast::Expr, expected: Option<&Type>) -> Expr {
        crate::cancel::poll();
        let span = written.span;
        self.review().expression(written);
        match &written.kind {
            Written::Null => Expr::null(span),
            Written::Bool(value) => Expr::bool(*value, span),
            Written::Int(digits) => self.whole_literal(i128::from(*digits), span),
            Written::Float(value) if value.is_infinite() => self.fail(span, TypeProblem::InfiniteLiteral),
            Written::Float(value) => Expr::float(*value, span),
            Written::Char(c) => Expr::new(ExprKind::Literal(Literal::Char(*c)), CHAR, span),
            Written::Text(text) => Expr::text(text.clone(), span),
            Written::Name(name) => self.name(name),
            Written::Constant(inner) => Expr { span, ..self.expr(inner, None) },
            Written::Group(inner) => self.expr(inner, expected),
            Written::Type(_) => self.fail(span, TypeProblem::NotAValue(NonValue::Type)),
            Written::List(items) => self.list_literal(items, expected, span),
            Written::Tuple(items) => self.tuple_literal(items, expected, span),
            Written::Dict(entries) => self.dict_literal(entries, expected, span),
            Written::Unary(op, operand) => self.unary(*op, operand, span),
            Written::Binary(first, rest) => self.chain(first, rest, false),
            Written::Comparisons(first, rest) => self.comparisons(first, rest, span),
            Written::Assign { target, op: None, value } => self.assignment(target, value),
            Written::Assign { target, op: Some(op), value } => self.update(target, *op, Amount::Operand(value), span),
            Written::Step { target, op, postfix: false } => self.update(target, *op, Amount::Prefix, span),
            Written::Step { target, op, postfix: true } => self.update(target, *op, Amount::Postfix, span),
            Written::Conditional { condition, then, otherwise } => {
                self.conditional(condition, [then, otherwise], expected, span)
            }
            Written::Call { callee, arguments } => Expr { span, ..self.call(callee, arguments, expected, span) },
            Written::Index { base, index } => self.index(base, index, span),
            Written::Slice { base, bounds } => self.slice(base, bounds, span),
            Written::Member { base, name } => self.member_value(written, base, name),
            Written::Lambda(function) => self.closure(function),
        }
    }

    /// An expression that must give a value.
    pub fn value(&mut self, written: &ast::Expr, expected: Option<&Type>) -> Expr {
        let value = self.expr(written, expected);
        self.usable(value)
    }

    /// An expression that is looked inside or computed with, and so must not be null.
    pub fn operand(&mut self, written: &ast::Expr) -> Expr {
        let value = self.expr(written, None);
        self.present(value)
    }

    /// Reports a value that is of no use where it stands.
    pub fn unfit(&mut self, value: &Expr, need: Need) -> Expr {
        self.fail(value.span, TypeProblem::Unfit(need, self.read_deeply(&value.ty)))
    }

    pub fn whole_literal(&mut self, value: i128, span: Span) -> Expr {
        match self.rules.whole_number {
            // The tree's digits saturate, so the text has the last word.
            Scalar::Float if value.unsigned_abs() == u64::MAX.into() => {
                let text = self.view.origin.source.slice(span).replace(|c: char| !c.is_ascii_digit(), "");
                Expr::float(text.parse::<f64>().unwrap_or(f64::INFINITY).copysign(value as f64), span)
            }
            Scalar::Float => Expr::float(value as f64, span),
            Scalar::Int32 if i32::try_from(value).is_err() => {
                self.fail(span, TypeProblem::LiteralOutOfRange { bits: 32 })
            }
            _ if i64::try_from(value).is_err() => self.fail(span, TypeProblem::LiteralOutOfRange { bits: 64 }),
            scalar => Expr::int(value as i64, span).widened(scalar),
        }
    }

    /// What a name, or a module's member, stands for. Nothing is reported if it is neither.
    pub fn binding_of(&mut self, written: &ast::Expr) -> Option<Binding> {
        match &written.kind {
            Written::Name(name) => self.names().lookup(name),
            Written::Member { base, name } if let Some(row) = self.text_method(base, name) => {
                Some(Binding::Builtin(row))
            }
            Written::Member { base, name } => match self.binding_of(base)? {
                Binding::Module(module) => Some(self.module_member(&module, name)),
                Binding::Class(class) => {
                    self.read(&class.changes);
                    class.static_variable(&name.key).map(Binding::Variable)
                }
                Binding::Invalid => Some(Binding::Invalid),
                _ => None,
            },
            _ => None,
        }
    }

    /// As in `key = str.lower`.
    fn text_method(&mut self, base: &ast::Expr, method: &Name) -> Option<&'static Builtin> {
        let Written::Name(Name { key, .. }) = &base.kind else { return None };
        let names_type = self.rules.methods && key == self.language.words.text;
        if names_type && self.names().lookup_key(key).is_none() { Home::Text.find(&method.key) } else { None }
    }

    fn name(&mut self, name: &Name) -> Expr {
        let own = self.names().lookup(name).map(|binding| self.until_assigned(binding));
        match own.or_else(|| self.names().builtin(&name.key).map(Binding::Builtin)) {
            Some(binding) => self.binding_value(binding, name.span),
            None => self.unknown_name(name, Wanted::Value, None),
        }
    }

    fn binding_value(&mut self, binding: Binding, span: Span) -> Expr {
        let what = match binding {
            Binding::Variable(variable) => {
                let value = self.read_variable(&variable, span);
                return self.narrowed(value, &variable);
            }
            Binding::Invalid => return Expr::invalid(span),
            Binding::Builtin(row) if let Implementation::Constant(value) = row.implementation => {
                return Expr::float(value, span);
            }
            Binding::Function(own) if self.rules.closures => return self.function_value(Target::Function(own), span),
            Binding::Class(class) if self.rules.closures => return self.function_value(Target::Class(class), span),
            Binding::Builtin(row) if self.rules.closures => return self.function_value(Target::Builtin(row), span),
            Binding::Function(_) | Binding::Builtin(_) => NonValue::Function,
            Binding::Class(_) | Binding::Enumeration(_) => NonValue::Type,
            Binding::Module(_) => NonValue::Module,
        };
        self.fail(span, TypeProblem::NotAValue(what))
    }

    fn unary(&mut self, op: UnaryOp, operand: &ast::Expr, span: Span) -> Expr {
        match (op, &operand.kind) {
            (UnaryOp::Not, _) => Expr { span, ..self.condition(operand).not() },
            (UnaryOp::Negate, Written::Int(digits)) => self.whole_literal(-i128::from(*digits), span),
            _ => {
                let operand = self.operand(operand);
                self.signed(op, operand, span)
            }
        }
    }

    /// Operators of one precedence. Where it `spaces_words`, touching words get a space between them.
    pub fn chain(&mut self, first: &ast::Expr, rest: &[ast::Operation], spaces_words: bool) -> Expr {
        if let Some(mistake) = self.misread_comparison(first, rest) {
            return mistake;
        }
        let (is_logical, mut pieces) = (matches!(rest[0].op, BinaryOp::And | BinaryOp::Or), Operands::default());
        let mut so_far = if is_logical { self.condition(first) } else { self.value(first, None) };
        let (narrowed, mut previous) = (self.paths.narrowed.len(), first);
        for (position, step) in rest.iter().enumerate() {
            let span = first.span.to(step.operand.span);
            if position % LONGEST_NESTED_RUN == LONGEST_NESTED_RUN - 1 {
                so_far = pieces.share(so_far);
            }
            so_far = match step.op {
                BinaryOp::And | BinaryOp::Or => {
                    self.narrow_by(previous, step.op == BinaryOp::And);
                    let right = self.conditionally(|checker| checker.condition(&step.operand));
                    Expr::binary(step.op, [so_far, right], BOOL, step.op_span, span)
                }
                BinaryOp::In | BinaryOp::NotIn => self.written_membership(so_far, step, span),
                _ => {
                    let is_literal = matches!(step.operand.kind, Written::List(_) | Written::Dict(_));
                    let compares = matches!(step.op, BinaryOp::Equal | BinaryOp::NotEqual);
                    let right = self.value(&step.operand, Some(&so_far.ty).filter(|_| is_literal && compares));
                    let mut pair = [so_far, right];
                    if spaces_words && step.op == BinaryOp::Add {
                        pair = self.space_words(pair, previous, &rest[position..], position == 0);
                    }
                    self.binary(step.op, pair, step.op_span, span)
                }
            };
            (so_far.span, previous) = (span, &step.operand);
        }
        self.paths.narrowed.truncate(narrowed);
        self.review().logic(first, rest);
        pieces.before(so_far)
    }

    /// Any operator but "and" and "or", which may skip an operand. `sign` is where it is written.
    fn binary(&mut self, op: BinaryOp, pair: [Expr; 2], sign: Span, span: Span) -> Expr {
        use BinaryOp::*;
        let result = match op {
            Equal | NotEqual | Is | IsNot => self.equality(op, pair, sign, span),
            Less | LessEqual | Greater | GreaterEqual => {
                self.renumbered(&pair, span).unwrap_or_else(|| self.ordering(op, pair, sign, span))
            }
            In | NotIn => self.membership(op, pair, sign, span),
            _ => self.arithmetic(op, pair, sign, span),
        };
        Expr { span, ..result }
    }

    pub fn condition(&mut self, written: &ast::Expr) -> Expr {
        self.review().before_test(written);
        let value = self.value(written, None);
        self.review().after_test(written, &value.ty);
        if matches!(value.ty.kind, Kind::Function(_)) && !self.names_variable(written) {
            self.report(written.span, Suspicion::FunctionAsCondition);
        }
        self.truth_of(value)
    }

    /// Whether it is something that may be tested for holding a function at all.
    fn names_variable(&mut self, written: &ast::Expr) -> bool {
        let name = match &written.ungrouped().kind {
            Written::Name(name) => name,
            Written::Member { name, .. } => name,
            _ => return true,
        };
        self.names().declared(name).is_given()
            || matches!(self.binding_of(written.ungrouped()), Some(Binding::Variable(_)))
    }

    pub fn truth_of(&mut self, value: Expr) -> Expr {
        value.ty.note(Evidence::Condition);
        let takes_any = self.rules.values_are_truthy;
        let value = if takes_any { self.usable(value) } else { self.present(value) };
        let is_numeric = value.ty.is_number() || value.ty.kind == CHAR && self.rules.characters_are_numbers;
        match value.integer() {
            _ if matches!(value.ty.kind, BOOL | Kind::Unknown) && !value.ty.nullable => value.widened(BOOL),
            Some(known) if value.ty.is_integer() && self.rules.numbers_are_truthy => Expr::bool(known != 0, value.span),
            _ if takes_any || is_numeric && self.rules.numbers_are_truthy => value.converted(Conversion::Truth, BOOL),
            _ => {
                let found = self.read_deeply(&value.ty);
                self.fail(value.span, TypeProblem::NotACondition { found, is_numeric }).widened(BOOL)
            }
        }
    }

    fn conditional(&mut self, test: &ast::Expr, arms: [&ast::Expr; 2], expected: Option<&Type>, span: Span) -> Expr {
        let condition = self.condition(test);
        let arms = [0, 1].map(|arm| self.knowing(test, arm == 0, |checker| checker.expr(arms[arm], expected)));
        let (mut arms, ty) = self.unite(arms.into(), span, Holder::Choice);
        Expr::new(ExprKind::Conditional(Box::new([condition, arms.remove(0), arms.remove(0)])), ty, span)
    }

    /// Reads all that decides how values of a type print, compare and hash.
    pub fn observe(&self, ty: &Type) {
        let (mut pending, mut seen) = (vec![ty.clone()], Vec::new());
        while let Some(ty) = pending.pop() {
            match &ty.kind {
                Kind::Object(class) if !seen.contains(class) => {
                    self.read(&class.changes);
                    let fields = class.fields.borrow();
                    pending.extend(fields.iter().filter(|_| class.is_record).map(|field| self.read(&field.type_var)));
                    seen.push(class.clone());
                }
                Kind::Tuple(parts) => pending.extend(parts.iter().cloned()),
                _ => pending.extend(ty.type_vars().iter().map(|inner| self.read(inner))),
            }
        }
    }
}
