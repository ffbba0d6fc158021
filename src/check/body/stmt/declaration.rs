//! Declarations, with their sizes and initialisers.

use crate::ast::{self, ExprKind as Written, Name, Part, Scalar};
use crate::check::body::Checker;
use crate::check::problem::{Demand, Goal, Holder, NameProblem, StatementProblem};
use crate::check::resolve::Binding;
use crate::lang::Prefix;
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
    /// Gives the store of the variable's first value.
    pub fn declaration(&mut self, declaration: &ast::Declaration) -> Expr {
        let ast::Declaration { name, ty, value, constant, .. } = declaration;
        if self.view.has_function_scope() {
            return self.bare_name(name);
        }
        let hidden = self.review().hidden_by(name);
        if *constant && value.is_none() {
            self.report(name.span, StatementProblem::ConstantWithoutValue(name.text.clone()));
        }
        let store = match (ty, value) {
            (Some(written), _) => self.typed_declaration(declaration, written),
            (None, Some(value)) => self.declare_by_value(name, value, *constant, false),
            (None, None) => {
                let variable = self.declare(name, Type::default(), *constant, false);
                self.first_value(&variable, Expr::null(name.span))
            }
        };
        hidden.inspect(|outer| self.review().hiding(declaration, outer));
        store
    }

    fn typed_declaration(&mut self, declaration: &ast::Declaration, written: &ast::Type) -> Expr {
        let ast::Declaration { name, sizes, value, constant, .. } = declaration;
        if let ast::TypeKind::Named(first) = &written.kind
            && value.is_none()
            && matches!(self.names().lookup_key(&first.key), Some(Binding::Variable(_)))
            && self.names().lookup_key(&name.key).is_some()
        {
            return self.fail(name.span, StatementProblem::TwoNames(first.text.clone(), name.text.clone()));
        }
        let (ty, mut operands) = (self.value_type(written, None), Operands::default());
        let mut size = |size: &ast::Expr| {
            let size = self.value(size, None);
            operands.share(self.scalar(size, Scalar::Int, Demand::Size))
        };
        let sizes: Vec<Option<Expr>> = sizes.iter().map(|written| written.as_ref().map(&mut size)).collect();
        let is_sized = sizes.iter().any(Option::is_some)
            && value.as_ref().is_none_or(|value| matches!(value.kind, Written::List(_)));
        let given = value.as_ref().filter(|_| !is_sized).map(|value| self.initialiser(name, value, Some(&ty)));
        let variable = self.declare(name, ty, *constant, false);
        let ty = self.read(&variable.type_var).never_null();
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
        operands.before(self.first_value(&variable, first))
    }

    /// Declares a variable with the type of its first value.
    pub fn declare_by_value(&mut self, name: &Name, written: &ast::Expr, constant: bool, implicit: bool) -> Expr {
        let known = self.problem_count();
        // Where an assignment reads its own new name, the name is more likely a slip.
        let value = if implicit { self.value(written, None) } else { self.initialiser(name, written, None) };
        if !self.rules.growable_lists {
            self.program.solver.seal(&value.ty);
        }
        let variable = self.declare(name, value.ty.clone(), constant, implicit);
        // One complaint about an assignment is enough.
        variable.read.update(|read| read || self.problem_count() > known);
        if value.is_text_by_default() {
            self.suspicions.unconverted_inputs.insert(variable.name.span);
            let is_typed_in = self.view.is_at_prompt && self.names().is_at_top();
            self.results.typed_in.extend(is_typed_in.then(|| variable.clone()));
        }
        self.first_value(&variable, value)
    }

    /// `intSalary;` gives a variable its zero.
    fn bare_name(&mut self, name: &Name) -> Expr {
        let Some(Binding::Variable(variable)) = self.names().lookup(name) else { return Expr::null(name.span) };
        let zero = match variable.prefix {
            Some(Prefix::List) => self.list_of(Vec::new(), name.span),
            Some(Prefix::Dict) => self.dict_literal(&[], None, name.span),
            _ => self.zero(&self.read(&variable.type_var), name.span),
        };
        self.assign_variable(&variable, zero, None)
    }

    /// A first value, in which the name being declared can only mean an outer variable.
    fn initialiser(&mut self, name: &Name, written: &ast::Expr, expected: Option<&Type>) -> Expr {
        match use_of(&name.key, Part::Expr(written)).filter(|_| self.names().lookup_key(&name.key).is_none()) {
            Some(at) => self.fail(at, NameProblem::UsedInOwnValue(name.clone())),
            None => self.value(written, expected),
        }
    }

    /// An array with the given sizes, outermost first, that has the initialiser's items and then zeros.
    fn array(&mut self, ty: &Type, sizes: &[Option<Expr>], initialiser: Option<&ast::Expr>, span: Span) -> Expr {
        let written = if let Some(Written::List(items)) = initialiser.map(|own| &own.kind) { &items[..] } else { &[] };
        let (Kind::List(place), Some((size, inner_sizes))) = (&ty.kind, sizes.split_first()) else {
            return self.zero(ty, span);
        };
        let element = self.read(place).never_null();
        let size = size.clone().unwrap_or_else(|| Expr::int(written.len() as i64, span));
        if let Some(room) = size.integer()
            && let Some(extra) = usize::try_from(room).ok().and_then(|room| written.get(room))
        {
            self.report(extra.span, StatementProblem::TooManyElements { given: written.len(), room });
        }
        let item = |item: &ast::Expr| {
            let value = match item.kind {
                Written::List(_) if !inner_sizes.is_empty() => self.array(&element, inner_sizes, Some(item), item.span),
                _ => self.expr(item, Some(&element)),
            };
            (item.span, self.coerce(value, place, Goal::Other(Holder::Element)))
        };
        let items = written.iter().map(item).collect();
        let filler = self.array(&element, inner_sizes, None, span);
        let (filler, at) = (self.coerce(filler, place, Goal::Other(Holder::Element)), size.span);
        Expr::new(ExprKind::Array(Box::new(Array { size, items, filler })), ty.clone(), at)
    }
}
