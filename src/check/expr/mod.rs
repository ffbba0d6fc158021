//! Expressions: literals and names here, and each larger kind in a file of its own.

mod arithmetic;
mod assign;
mod attribute;
pub mod build;
mod call;
mod collection;
mod comparison;
mod function_value;
mod index;
mod invoke;
mod member;
mod quotient;
mod restore;
mod sequence;
mod text;
mod update;

pub use assign::Destination;
pub use invoke::{Arg, wrong_count};
pub use quotient::Quotient;
pub use sequence::{Sequence, View, full_bounds};

use std::rc::Rc;

use super::builtin::{UNBOUND, method_names};
use super::convert::Goal;
use super::namespace::Binding;
use super::unit::Checker;
use super::unknown::Wanted;
use crate::ast::{self, BinaryOp, ExprKind as Written, Name, Scalar, UnaryOp};
use crate::diagnostic::{Code, Diagnostic};
use crate::ir::{Cond, Op};
use crate::lang::Terms;
use crate::source::Span;
use crate::typed::*;

/// A longer run of operators goes through temporaries, so that the typed tree stays shallow.
const LONGEST_NESTED_RUN: usize = 32;

impl Checker<'_> {
    /// `expected` only helps literals and reads to a type; the caller still checks the result.
    pub fn expr(&mut self, written: &ast::Expr, expected: Option<&Type>) -> Expr {
        let span = written.span;
        self.review_expression(written);
        match &written.kind {
            Written::Null => build::null(span),
            Written::Bool(value) => build::truth(*value, span),
            Written::Int(digits) => self.whole_literal(i128::from(*digits), span),
            Written::Float(value) if value.is_infinite() => {
                self.error(Code::LiteralOutOfRange, span, "this number is too large")
            }
            Written::Float(value) => build::float(*value, span),
            Written::Char(c) => Expr { ty: CHAR.into(), ..build::int(u32::from(*c).into(), span) },
            Written::Text(text) => build::text(text, span),
            Written::Name(name) => self.name(name),
            Written::Constant(inner) => Expr { span, ..self.expr(inner, None) },
            Written::Group(inner) => self.expr(inner, expected),
            Written::Type(_) => self.error(
                Code::NotAValue,
                span,
                format!("`{}` is a type, but a value is needed here", self.quote(span)),
            ),
            Written::List(items) => self.list_literal(items, expected, span),
            Written::Tuple(items) => self.tuple_literal(items, expected, span),
            Written::Dict(entries) => self.dict_literal(entries, expected, span),
            Written::Unary(op, operand) => self.unary(*op, operand, span),
            Written::Binary(first, rest) => self.chain(first, rest, false),
            Written::Comparisons(first, rest) => self.comparisons(first, rest, span),
            Written::Assign { target, op: None, value } => self.assignment(target, value),
            Written::Assign { target, op: Some(op), value } => self.update(target, *op, Some(value), false, span),
            Written::Step { target, op, postfix } => self.update(target, *op, None, *postfix, span),
            Written::Conditional { condition, then, otherwise } => {
                self.conditional(condition, [then, otherwise], expected, span)
            }
            Written::Call { callee, arguments } => self.call(callee, arguments, expected, span),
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

    pub fn whole_literal(&mut self, value: i128, span: Span) -> Expr {
        let scalar = self.rules.whole_number;
        let (bits, fits) = match scalar {
            // The tree's digits saturate, so the text has the last word.
            Scalar::Float if value.unsigned_abs() == u64::MAX.into() => {
                let text = self.origin.source.slice(span).replace(|c: char| !c.is_ascii_digit(), "");
                return build::float(text.parse::<f64>().unwrap_or(f64::INFINITY).copysign(value as f64), span);
            }
            Scalar::Float => return build::float(value as f64, span),
            Scalar::Int32 => (32, i32::try_from(value).is_ok()),
            _ => (64, i64::try_from(value).is_ok()),
        };
        if fits {
            return Expr { ty: scalar.into(), ..build::int(value as i64, span) };
        }
        let message = format!("this number is too large to fit in {}, which has {bits} bits", self.a(&scalar.into()));
        let limit = 1i128 << (bits - 1);
        self.fail(Diagnostic::error(Code::LiteralOutOfRange, span, message).hint(format!(
            "the range is {} to {}",
            -limit,
            limit - 1
        )))
    }

    /// What a name, or a module's member, stands for. Nothing is reported if it is neither.
    pub fn binding_of(&mut self, written: &ast::Expr) -> Option<Binding> {
        match &written.kind {
            Written::Name(name) => self.lookup(name),
            Written::Member { base, name }
                if self.names_text_type(base) && method_names(&TEXT.into()).contains(&&*name.key) =>
            {
                Some(Binding::Builtin(format!("{UNBOUND}{}", name.key).into()))
            }
            Written::Member { base, name } => match self.binding_of(base)? {
                Binding::Module(module) => Some(self.member_or_report(&module, name)),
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

    fn names_text_type(&mut self, written: &ast::Expr) -> bool {
        self.has_prefixes()
            && matches!(&written.kind, Written::Name(name) if name.key == "str" && self.lookup_key(&name.key).is_none())
    }

    fn name(&mut self, name: &Name) -> Expr {
        match self.lookup(name).map(|binding| self.until_assigned(binding)) {
            Some(binding) => self.binding_value(binding, name.span),
            None if self.is_builtin(&name.key) => self.binding_value(Binding::Builtin(name.key.clone()), name.span),
            None => self.unknown_name(name, Wanted::Value),
        }
    }

    fn binding_value(&mut self, binding: Binding, span: Span) -> Expr {
        match binding {
            Binding::Variable(variable) => {
                let value = self.read_variable(&variable, span);
                match self.narrowed_class(&variable) {
                    Some(class) => self.downcast(value, &class),
                    None => value,
                }
            }
            Binding::Invalid => build::never(Vec::new(), span),
            Binding::Builtin(name) if let Some(constant) = super::builtin::constant(&name) => {
                build::float(constant, span)
            }
            Binding::Function(definition) if self.has_prefixes() => {
                self.function_value(Target::Function(definition), span)
            }
            Binding::Class(class) if self.has_prefixes() => self.function_value(Target::Class(class), span),
            Binding::Builtin(name) if self.has_prefixes() => self.function_value(Target::Builtin(name), span),
            Binding::Function(_) | Binding::Builtin(_) => self.uncalled(span),
            Binding::Class(_) | Binding::Enumeration(_) => self.error(
                Code::NotAValue,
                span,
                format!("`{}` is a type, but a value is needed here", self.quote(span)),
            ),
            Binding::Module(_) => self.error(
                Code::NotAValue,
                span,
                format!("`{}` is a module, so name one of its members", self.quote(span)),
            ),
        }
    }

    pub fn uncalled(&mut self, span: Span) -> Expr {
        let text = self.quote(span);
        let message = format!("`{text}` is a function, so call it with parentheses: `{text}()`");
        self.fail(Diagnostic::error(Code::NotAValue, span, message).fix(span, format!("{text}()")))
    }

    fn unary(&mut self, op: UnaryOp, operand: &ast::Expr, span: Span) -> Expr {
        match (op, &operand.kind) {
            (UnaryOp::Not, _) => Expr { span, ..build::not(self.condition(operand)) },
            (UnaryOp::Negate, Written::Int(digits)) => self.whole_literal(-i128::from(*digits), span),
            _ => {
                let operand = self.operand(operand);
                self.signed(op == UnaryOp::Negate, operand, span)
            }
        }
    }

    /// Operators of one precedence. Where it `spaces_words`, touching words get a space between them.
    pub fn chain(&mut self, first: &ast::Expr, rest: &[ast::Operation], spaces_words: bool) -> Expr {
        if let Some(mistake) = self.misread_comparison(first, rest) {
            return mistake;
        }
        let is_logical = |op: BinaryOp| matches!(op, BinaryOp::And | BinaryOp::Or);
        let mut statements = Vec::new();
        let mut so_far = if rest.first().is_some_and(|step| is_logical(step.op)) {
            self.condition(first)
        } else {
            self.value(first, None)
        };
        let (narrowed, mut previous) = (self.scopes.narrowed.len(), first);
        for (position, step) in rest.iter().enumerate() {
            let span = first.span.to(step.operand.span);
            if position % LONGEST_NESTED_RUN == LONGEST_NESTED_RUN - 1 {
                so_far = self.keep(&mut statements, so_far);
            }
            so_far = if is_logical(step.op) {
                self.narrow_by(previous, step.op == BinaryOp::And);
                let right = self.conditionally(|checker| checker.condition(&step.operand));
                let settled = build::truth(step.op == BinaryOp::Or, span);
                let [yes, no] = if step.op == BinaryOp::And { [right, settled] } else { [settled, right] };
                build::choose(so_far, yes, no, BOOL)
            } else if matches!(step.op, BinaryOp::In | BinaryOp::NotIn) {
                self.written_membership(so_far, step, span)
            } else {
                let is_literal = matches!(step.operand.kind, Written::List(_) | Written::Dict(_));
                let compares = matches!(step.op, BinaryOp::Equal | BinaryOp::NotEqual);
                let mut right = self.value(&step.operand, Some(&so_far.ty).filter(|_| is_literal && compares));
                if spaces_words && step.op == BinaryOp::Add {
                    (so_far, right) = self.space_words(so_far, right, previous, &rest[position..], position == 0);
                }
                self.binary(step.op, so_far, right, step.op_span, span)
            };
            (so_far.span, previous) = (span, &step.operand);
        }
        self.scopes.narrowed.truncate(narrowed);
        self.review_logic(first, rest);
        build::then(statements, so_far)
    }

    /// Any operator but "and" and "or", which may skip an operand. `sign` is where it is written.
    pub fn binary(&mut self, op: BinaryOp, left: Expr, right: Expr, sign: Span, span: Span) -> Expr {
        use BinaryOp::*;
        let result = match op {
            Equal | NotEqual | Is | IsNot => self.equality(op, left, right, sign, span),
            Less | LessEqual | Greater | GreaterEqual => {
                self.renumbered(&left, &right, span).unwrap_or_else(|| self.ordering(op, left, right, sign, span))
            }
            In => self.membership(left, right, sign, span),
            NotIn => build::not(self.membership(left, right, sign, span)),
            _ => self.arithmetic(op, left, right, sign, span),
        };
        Expr { span, ..result }
    }

    pub fn condition(&mut self, written: &ast::Expr) -> Expr {
        let value = self.tested_value(written);
        if matches!(value.ty.kind, Kind::Function(_)) && !self.names_variable(written) {
            let text = self.quote(written.span);
            let message = format!("this condition always holds: `{text}` is a function, so call it with `{text}(…)`");
            self.report(Diagnostic::warning(Code::ConstantCondition, written.span, message));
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
        self.declared_here(name).is_given()
            || matches!(self.binding_of(written.ungrouped()), Some(Binding::Variable(_)))
    }

    pub fn truth_of(&mut self, value: Expr) -> Expr {
        let (span, python) = (value.span, self.rules.python_sequences);
        value.ty.note(Evidence::Condition);
        if python && value.ty.nullable {
            return self.unless_null(value, build::truth(false, span), Self::truth_of);
        }
        let value = self.present(value);
        let is_numeric = value.ty.is_number() || value.ty.kind == CHAR && self.rules.characters_are_numbers;
        let nonzero = |number: Expr, zero: Expr| match build::constant(&number).filter(|_| number.ty.is_whole()) {
            Some(known) => build::truth(known != 0, span),
            None => build::compare(Cond::NotEqual, number, zero),
        };
        match &value.ty.kind {
            &BOOL | Kind::Unknown => build::retyped(value, BOOL.into()),
            &FLOAT if self.rules.numbers_are_truthy => nonzero(value, build::float(0.0, span)),
            _ if is_numeric && self.rules.numbers_are_truthy => nonzero(value, build::int(0, span)),
            &TEXT | Kind::List(_) | Kind::Dict(..) if python => nonzero(build::length(value), build::int(0, span)),
            Kind::Tuple(parts) if python => {
                build::then(vec![Stmt::Eval(value.clone())], build::truth(!parts.is_empty(), span))
            }
            _ if python => build::then(vec![Stmt::Eval(value)], build::truth(true, span)),
            _ => {
                let message =
                    format!("a condition must be {}, but this is {}", self.a(&BOOL.into()), self.a(&value.ty));
                let example = if is_numeric { format!(", as in `{} > 0`", self.quote(span)) } else { String::new() };
                let Terms { join, and, .. } = self.language.words;
                let advice = match join != "+" && self.origin.source.slice(span).contains(join) {
                    true => format!("`{join}` joins texts: conditions are joined with `{and}`"),
                    false => format!("compare it with something{example}"),
                };
                build::retyped(
                    self.fail(Diagnostic::error(Code::NotACondition, span, message).hint(advice)),
                    BOOL.into(),
                )
            }
        }
    }

    fn conditional(&mut self, test: &ast::Expr, arms: [&ast::Expr; 2], expected: Option<&Type>, span: Span) -> Expr {
        let condition = self.condition(test);
        let arm = |checker: &mut Self, written, holds| {
            checker.knowing(test, holds, |checker| checker.expr(written, expected))
        };
        let arms = vec![arm(self, arms[0], true), arm(self, arms[1], false)];
        let (mut arms, ty) = self.unite(arms, span, "each result of this choice");
        let (no, yes) = (arms.remove(1), arms.remove(0));
        Expr { span, ..build::choose(condition, yes, no, ty) }
    }

    /// Alternatives, converted to the one type that holds them all.
    pub fn unite(&mut self, mut values: Vec<Expr>, span: Span, what: &'static str) -> (Vec<Expr>, Type) {
        if let [only] = &values[..] {
            let ty = only.ty.clone();
            return (values, ty);
        }
        let slot = self.slot_at(span, what);
        // Widening it for all of them first spares a second check.
        let agree = values.iter().filter(|value| self.program.flow(&value.ty, &slot, value.span).is_err()).count() == 0;
        if slot.peek().kind != Kind::Void || !agree {
            values = values.into_iter().map(|value| self.store(value, &slot, Goal::Part(what))).collect();
        }
        let ty = self.read(&slot);
        (values, if agree { ty } else { Type::default() })
    }

    /// A descriptor of the type, for a routine.
    pub fn describe(&self, ty: &Type, span: Span) -> Expr {
        let (mut pending, mut seen) = (vec![ty.clone()], Vec::new());
        while let Some(ty) = pending.pop() {
            match &ty.kind {
                Kind::Object(class) if !seen.contains(class) => {
                    self.read(&class.changes);
                    let fields = class.fields.borrow();
                    pending.extend(fields.iter().filter(|_| class.is_record).map(|field| self.read(&field.slot)));
                    seen.push(Rc::clone(class));
                }
                Kind::Tuple(parts) => pending.extend(parts.iter().cloned()),
                _ => pending.extend(ty.slots().iter().map(|slot| self.read(slot))),
            }
        }
        Expr { kind: ExprKind::Describe(ty.clone()), ty: INT.into(), span }
    }

    /// How a list stores its elements, for a routine.
    pub fn storage(&self, list: &Type, span: Span) -> Expr {
        list.slots().iter().for_each(|slot| _ = self.read(slot));
        build::element_of(list, span)
    }

    /// An integer that a built-in gives, as this language's own kind of number.
    pub fn as_own_number(&mut self, whole: Expr) -> Expr {
        match self.rules.whole_number {
            Scalar::Float => build::to_float(whole),
            Scalar::Int32 => build::apply(Op::NARROW, [whole], Kind::Scalar(Scalar::Int32)),
            _ => whole,
        }
    }
}
