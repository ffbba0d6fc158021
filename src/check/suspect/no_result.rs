//! Showing or storing the result of a call that has none, where that is legal and gives null.

use crate::ast::{self, ExprKind as Written, Part, StmtKind};
use crate::check::namespace::Binding;
use crate::check::survey;
use crate::check::unit::Checker;
use crate::diagnostic::{Code, Diagnostic};
use crate::typed::*;

impl Checker<'_> {
    /// `write(items.sort())`.
    pub(super) fn review_lost_list(&mut self, value: &ast::Expr) {
        if let Written::Call { callee, .. } = &value.kind
            && let Written::Member { base, name } = &callee.kind
            && matches!(&*name.key, "sort" | "reverse")
            && matches!(self.evident(base), Kind::List(_))
            && self.has_prefixes()
        {
            let message =
                format!("`{}` makes its change in place and gives {}", name.text, self.language.notation.null_word);
            let advice = format!("call it on a line of its own, and go on using `{}`", self.quote(base.span));
            self.report(Diagnostic::warning(Code::UnusedResult, value.span, message).hint(advice));
        }
    }

    pub(super) fn review_missing_result(&mut self, value: &ast::Expr) {
        let Written::Call { callee, .. } = &value.kind else { return };
        if !self.has_prefixes() {
            return;
        }
        let function = match &callee.kind {
            Written::Name(name) if let Some(Binding::Function(function)) = self.lookup_key(&name.key) => Some(function),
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
            let (name, null) = (&function.ast.name, self.language.notation.null_word);
            let message = format!("`{}` returns no value, so this is always {null}", name.text);
            let warning = Diagnostic::warning(Code::NotAValue, value.span, message);
            self.report(warning.hint("give it a `return` with its result, or call it as a statement of its own"));
        }
    }
}
