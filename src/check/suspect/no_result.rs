//! The result of a call: shown or stored where there is none, or dropped where it is the only point.

use rustc_hash::FxHashSet;

use super::Reviewer;
use super::evident::{callee_of, is_number};
use crate::ast::{self, ExprKind as Written, Part, StmtKind};
use crate::builtin::{self, Home, Purity};
use crate::check::problem::*;
use crate::check::resolve::{Binding, survey};
use crate::typed::*;

/// Whether calling a built-in function of this name, in any language, does nothing but give its result.
pub fn is_pure_builtin(name: &str) -> bool {
    builtin::any_is(Purity::Pure, &[Home::Common, Home::Python], name)
}

/// Whether a function's text shows that it changes nothing but its own variables.
pub fn only_computes(function: &ast::Function, assigning_declares: bool) -> bool {
    use StmtKind::*;
    let mut own: FxHashSet<_> = function.parameters.iter().map(|parameter| &parameter.name.key).collect();
    let mut has_effect = false;
    survey::walk(&function.body.statements, &mut |part| {
        has_effect |= match part {
            Part::Stmt(ast::Stmt { kind: Declare(declarations), .. }) => {
                own.extend(declarations.iter().map(|one| &one.name.key));
                false
            }
            Part::Stmt(ast::Stmt { kind: Write(_) | Read(_) | Raise(_) | Assert { .. } | With { .. }, .. }) => true,
            Part::Stmt(ast::Stmt { kind: Invalid(_) | Delete(_) | Global(_) | Nonlocal(_), .. }) => true,
            Part::Expr(ast::Expr { kind: Written::Assign { target, .. } | Written::Step { target, .. }, .. }) => {
                !matches!(&target.kind, Written::Name(name) if assigning_declares || own.contains(&name.key))
            }
            Part::Expr(ast::Expr { kind: Written::Call { callee, .. }, .. }) => match &callee.kind {
                Written::Name(name) => name.key != function.name.key && !is_pure_builtin(&name.key),
                kind => !matches!(kind, Written::Type(_)),
            },
            _ => false,
        };
        !has_effect
    });
    !has_effect
}

impl Reviewer<'_> {
    /// `listA = listA.sort()` loses the list.
    pub fn stored_result(&mut self, written: &ast::Expr, ty: &Type) {
        if let Some(ast::Expr { kind: Written::Member { base, name }, .. }) = callee_of(written)
            && *ty == Type::null()
            && builtin::any_is(Purity::InPlace, &[Home::List], &name.key)
        {
            let (method, list) = (name.text.clone(), base.span);
            self.report(written.span, Suspicion::LostList { method, list, is_stored: true });
        }
    }

    /// `write(items.sort())`.
    pub(super) fn review_lost_list(&mut self, value: &ast::Expr) {
        if let Some(ast::Expr { kind: Written::Member { base, name }, .. }) = callee_of(value)
            && matches!(&*name.key, "sort" | "reverse")
            && matches!(self.evident(base), Kind::List(_))
            && self.rules.methods
        {
            let (method, list) = (name.text.clone(), base.span);
            self.report(value.span, Suspicion::LostList { method, list, is_stored: false });
        }
    }

    /// `input(marks[i]);`, which only shows the element as a prompt.
    pub(super) fn review_lost_input(&mut self, statement: &ast::Expr) {
        if let Some((input, [only])) = self.builtin_call(statement)
            && Some(input) == self.language.words.input_function
            && matches!(only.value.kind, Written::Index { .. } | Written::Member { .. })
            && is_number(&self.evident(&only.value))
        {
            self.report(statement.span, Suspicion::LostInput { target: only.value.span });
        }
    }

    pub(super) fn review_missing_result(&mut self, value: &ast::Expr) {
        use StmtKind::{Invalid, Raise, Return, Yield};
        let Some(callee) = callee_of(value).filter(|_| self.rules.calls_give_null) else { return };
        let function = match &callee.kind {
            Written::Name(name) if let Some(Binding::Function(own)) = self.names.lookup_key(&name.key) => Some(own),
            // A subclass may have a method that does return something.
            Written::Member { base, name } if let Kind::Object(class) = self.evident(base) => {
                class.method(&name.key).filter(|_| class.family().len() == 1)
            }
            _ => None,
        };
        let may_give = |kind: &_| matches!(kind, Return(Some(_)) | Yield(_) | Raise(_) | Invalid(_));
        if let Some(function) = function.filter(|function| !survey::has_statement(&function.ast.body, may_give)) {
            self.report(value.span, Suspicion::AlwaysNull(function.ast.name.text.clone()));
        }
    }
}
