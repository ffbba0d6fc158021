//! The result of a call: shown or stored where there is none, or dropped where it is the only point.

use rustc_hash::FxHashSet;

use super::Reviewer;
use crate::ast::{self, ExprKind as Written, Part, StmtKind};
use crate::builtin::{self, Home, Purity};
use crate::check::problem::*;
use crate::check::resolve::Binding;
use crate::check::resolve::survey;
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
            Part::Stmt(ast::Stmt { kind, .. }) => matches!(
                kind,
                Invalid(_)
                    | Write(_)
                    | Read(_)
                    | Raise(_)
                    | Assert { .. }
                    | Delete(_)
                    | Global(_)
                    | Nonlocal(_)
                    | With { .. }
            ),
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
        if let Written::Call { callee, .. } = &written.kind
            && let Written::Member { base, name } = &callee.kind
            && *ty == Type::null()
            && builtin::any_is(Purity::InPlace, &[Home::List], &name.key)
        {
            self.report(
                written.span,
                Suspicion::LostList { method: name.text.clone(), list: base.span, is_stored: true },
            );
        }
    }

    /// `write(items.sort())`.
    pub(super) fn review_lost_list(&mut self, value: &ast::Expr) {
        if let Written::Call { callee, .. } = &value.kind
            && let Written::Member { base, name } = &callee.kind
            && matches!(&*name.key, "sort" | "reverse")
            && matches!(self.evident(base), Kind::List(_))
            && self.rules.methods
        {
            self.report(
                value.span,
                Suspicion::LostList { method: name.text.clone(), list: base.span, is_stored: false },
            );
        }
    }

    pub(super) fn review_missing_result(&mut self, value: &ast::Expr) {
        let Written::Call { callee, .. } = &value.kind else { return };
        if !self.rules.calls_give_null {
            return;
        }
        let function = match &callee.kind {
            Written::Name(name) if let Some(Binding::Function(function)) = self.names.lookup_key(&name.key) => {
                Some(function)
            }
            // A subclass may have a method that does return something.
            Written::Member { base, name } if let Kind::Object(class) = self.evident(base) => {
                class.method(&name.key).filter(|_| class.family().len() == 1)
            }
            _ => None,
        };
        let may_give = |part: Part| {
            matches!(part, Part::Stmt(ast::Stmt { kind, .. })
                if matches!(kind, StmtKind::Return(Some(_)) | StmtKind::Yield(_) | StmtKind::Raise(_) | StmtKind::Invalid(_)))
        };
        if let Some(function) = function.filter(|function| !survey::contains(&function.ast.body.statements, may_give)) {
            self.report(value.span, Suspicion::AlwaysNull(function.ast.name.text.clone()));
        }
    }
}
