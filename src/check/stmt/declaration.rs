//! Declarations, with their sizes and initialisers.

use std::rc::Rc;

use crate::ast::{self, ExprKind as Written, Name, Part, Scalar};
use crate::check::convert::Goal;
use crate::check::expr::build;
use crate::check::namespace::Binding;
use crate::check::unit::Checker;
use crate::diagnostic::{Code, Diagnostic};
use crate::ir::{Cond, IntOp, Op, Routine};
use crate::source::Span;
use crate::typed::*;

/// Where an expression names a variable.
fn use_of(key: &str, part: Part) -> Option<Span> {
    let mut found = match part {
        Part::Expr(ast::Expr { kind: Written::Name(name), span }) if name.key == key => Some(*span),
        Part::Expr(ast::Expr { kind: Written::Call { arguments, .. }, .. }) => {
            return arguments.iter().find_map(|argument| use_of(key, Part::Expr(&argument.value)));
        }
        _ => None,
    };
    part.parts(&mut |inner| found = found.or_else(|| use_of(key, inner)));
    found
}

impl Checker<'_> {
    pub(super) fn declaration(&mut self, declaration: &ast::Declaration) -> Expr {
        let ast::Declaration { name, ty, sizes, value, constant } = declaration;
        if self.has_prefixes() {
            return self.bare_name(name);
        }
        if *constant && value.is_none() {
            self.error(
                Code::WrongInitialiser,
                name.span,
                format!("the constant `{}` needs its value where it is declared", name.text),
            );
        }
        let Some(written) = ty else {
            return match value {
                Some(value) => self.declare_by_value(name, value, *constant, false),
                None => {
                    let variable = self.declare(name, Type::default(), *constant, false);
                    self.first_value(&variable, build::null(name.span))
                }
            };
        };
        if let ast::TypeKind::Named(first) = &written.kind
            && value.is_none()
            && matches!(self.lookup_key(&first.key), Some(Binding::Variable(_)))
            && self.lookup_key(&name.key).is_some()
        {
            let message = format!("an `=` or an operator is missing between `{}` and `{}`", first.text, name.text);
            return self.error(Code::MissingOperator, name.span, message);
        }
        let ty = self.value_type(written, None);
        let mut statements = Vec::new();
        let mut size = |size: &ast::Expr| {
            let size = self.value(size, None);
            let size = self.scalar(size, Scalar::Int, "a size");
            self.keep(&mut statements, size)
        };
        let sizes: Vec<Option<Expr>> = sizes.iter().map(|written| written.as_ref().map(&mut size)).collect();
        let is_sized = sizes.iter().any(Option::is_some)
            && value.as_ref().is_none_or(|value| matches!(value.kind, Written::List(_)));
        let given = value.as_ref().filter(|_| !is_sized).map(|value| self.initialiser(name, value, Some(&ty)));
        let variable = self.declare(name, ty, *constant, false);
        let ty = self.read(&variable.slot).never_null();
        let first = match given {
            Some(given) => given,
            None if is_sized => {
                // Its own name must not be read while it is being made.
                let own = self.scopes.innermost().remove(&name.key);
                let array = self.array(&ty, &sizes, value.as_ref(), name.span);
                self.scopes.innermost().extend(own.map(|own| (name.key.clone(), own)));
                array
            }
            None => self.zero(&ty, name.span),
        };
        let first = self.first_value(&variable, first);
        build::then(statements, first)
    }

    /// `intSalary;` gives a variable its zero.
    fn bare_name(&mut self, name: &Name) -> Expr {
        let Some(Binding::Variable(variable)) = self.lookup(name) else { return build::null(name.span) };
        let zero = match variable.prefix {
            Some(crate::lang::Prefix::List) => {
                let slot = self.element_slot_at(name.span, "elements");
                self.list_in(Vec::new(), slot, name.span)
            }
            Some(crate::lang::Prefix::Dict) => self.dict_literal(&[], None, name.span),
            _ => self.zero(&self.read(&variable.slot), name.span),
        };
        self.assign_variable(&variable, zero)
    }

    /// A first value, in which the name being declared can only mean an outer variable.
    pub fn initialiser(&mut self, name: &Name, written: &ast::Expr, expected: Option<&Type>) -> Expr {
        if let Some(at) = use_of(&name.key, Part::Expr(written)).filter(|_| self.lookup_key(&name.key).is_none()) {
            let message = format!("`{}` is used to work out its own first value, so it has none yet", name.text);
            return self.fail(Diagnostic::error(Code::NeverAssigned, at, message).label(name.span, "declared here"));
        }
        self.value(written, expected)
    }

    pub fn first_value(&mut self, variable: &Rc<Variable>, value: Expr) -> Expr {
        let value = self.store(value, &variable.slot, Goal::Variable(variable));
        if let Some(global) = variable.global.as_ref().filter(|_| variable.constant.get()) {
            *global.literal.borrow_mut() = build::constant(&value).map(|_| value.clone());
        }
        self.initialise(variable, value)
    }

    /// A zero-filled array with the given sizes, outermost first, and then the initialiser's items.
    fn array(&mut self, ty: &Type, sizes: &[Option<Expr>], initialiser: Option<&ast::Expr>, span: Span) -> Expr {
        let items = match initialiser.map(|written| &written.kind) {
            Some(Written::List(items)) => &items[..],
            _ => &[],
        };
        let (Kind::List(slot), Some((size, inner_sizes))) = (&ty.kind, sizes.split_first()) else {
            return self.zero(ty, span);
        };
        let (mut statements, element) = (Vec::new(), self.read(slot).never_null());
        let size = size.clone().unwrap_or_else(|| build::int(items.len() as i64, span));
        if let Some((size, extra)) =
            build::constant(&size).and_then(|size| Some((size, items.get(usize::try_from(size).ok()?)?)))
        {
            self.error(
                Code::WrongInitialiser,
                extra.span,
                format!("there are {} values, but room for only {size}", items.len()),
            );
        }
        let is_flat = element.scalar().is_some();
        let fill = if is_flat { self.zero(&element, span) } else { build::int(0, span) };
        let array =
            build::call(Routine::NewList, vec![size.clone(), fill, self.storage(ty, span)], ty.clone(), size.span);
        let array = self.keep(&mut statements, array);
        for (index, item) in (0..).zip(items) {
            let value = match item.kind {
                Written::List(_) if !inner_sizes.is_empty() => self.array(&element, inner_sizes, Some(item), item.span),
                _ => self.expr(item, Some(&element)),
            };
            let value = self.store(value, slot, Goal::Part(&self.element_words()));
            statements.push(Stmt::Eval(build::set(self.element(array.clone(), build::int(index, item.span)), value)));
        }
        if !is_flat {
            let (done, place) = (Label(self.fresh_number()), Place::Temporary(self.fresh_number()));
            let index = build::get(place.clone(), INT.into(), span);
            let row = self.array(&element, inner_sizes, None, span);
            let row = self.store(row, slot, Goal::Part(&self.element_words()));
            let mut round = build::leave_unless(build::compare(Cond::Less, index.clone(), size), done);
            round.push(Stmt::Eval(build::set(self.element(array.clone(), index.clone()), row)));
            round.push(Stmt::Eval(build::set(
                place.clone(),
                build::apply(Op::Int(IntOp::Add), [index, build::int(1, span)], INT),
            )));
            statements.push(Stmt::Eval(build::set(place, build::int(items.len() as i64, span))));
            statements.push(Stmt::Block(done, vec![Stmt::Loop(span, round)]));
        }
        build::then(statements, array)
    }
}
