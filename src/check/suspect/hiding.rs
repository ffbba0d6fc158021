//! A new variable where an assignment to another one was meant.

use std::rc::Rc;

use super::Reviewer;
use crate::ast::{Declaration, Expr, ExprKind as Written, Name, Part, Stmt, StmtKind, shape};
use crate::check::problem::*;
use crate::check::resolve::{Binding, Local};
use crate::typed::{Variable, type_name};

impl Reviewer<'_> {
    /// The variable that declaring a name here hides.
    pub fn hidden_by(&mut self, name: &Name) -> Option<Rc<Variable>> {
        let outer = self.names.would_hide(name).then(|| self.names.lookup_key(&name.key)?.variable());
        outer?.filter(|outer| !outer.constant.get())
    }

    /// Looks at a declaration once it has been checked. A new type says that a new variable is meant.
    pub fn hiding(&mut self, declaration: &Declaration, outer: &Variable) {
        let inner = &declaration.name;
        let Some(Binding::Variable(variable)) = self.names.lookup_key(&inner.key) else { return };
        let [own, other] = [&*variable, outer].map(|one| type_name(&one.type_var.peek(), self.language));
        if own != other {
            return;
        }
        let warning = |fate| Suspicion::SecondVariable { name: inner.text.clone(), outer: outer.name.span, fate };
        let reads_outer = |value| Part::Expr(value).any(&|part| shape::key_of(part) == Some(&inner.key));
        if declaration.value.as_ref().is_some_and(reads_outer) {
            self.report(inner.span, warning(Fate::MadeFromOuter));
        } else if variable.type_var.peek().scalar().is_some() && self.is_only_changed(inner) {
            self.report(inner.span, warning(Fate::OnlyChanged));
        } else if declaration.value.is_some() {
            self.problems.if_unread.push((variable, warning(Fate::Unread).at(inner.span)));
        }
    }

    /// Whether the name comes up below its declaration, but only in statements that do nothing but change it.
    fn is_only_changed(&mut self, name: &Name) -> bool {
        let (mut change, mut is_used) = (None, false);
        let is_searched = self.search_body(&mut |part| match part {
            Part::Stmt(Stmt { kind: StmtKind::Expr(Expr { kind, .. }), span })
                if let Written::Assign { target, .. } | Written::Step { target, .. } = kind
                    && shape::key(target) == Some(&name.key)
                    && span.start > name.span.start =>
            {
                change = Some(*span);
            }
            Part::Expr(value) if shape::key(value) == Some(&name.key) && value.span.start > name.span.start => {
                is_used |= !change.is_some_and(|change| change.contains(value.span));
            }
            _ => {}
        });
        is_searched && change.is_some() && !is_used
    }

    /// At the end of a scope. An assignment that declares a variable, which nothing reads, may have meant another.
    pub fn unread_variables(&mut self) {
        if self.names.view.is_at_prompt || self.names.view.origin.built_in {
            return;
        }
        let implicit = Vec::from_iter(self.names.scopes.innermost().values().filter(|own| own.implicit).cloned());
        for Local { name, binding, .. } in implicit {
            let Binding::Variable(variable) = binding else { continue };
            let warning = match name.text.clone() {
                _ if variable.read.get() => continue,
                text if let Some(outer) = self.missed_outer(&name) => Suspicion::MissedOuter(text, outer),
                text if let Some(near) = self.names.similar_variable(&name) => {
                    Suspicion::LikelyTypo { name: text, near, is_field: false }
                }
                _ => continue,
            };
            self.problems.if_unread.push((variable, warning.at(name.span)));
        }
    }

    /// The field or the variable of the file that a function's variable has the name of.
    fn missed_outer(&mut self, name: &Name) -> Option<Outer> {
        let view = self.names.view;
        let has_field = view.class().is_some_and(|class| class.field(&name.key).is_some());
        if view.definition.as_ref()?.takes_self() && has_field {
            return Some(Outer::Field);
        }
        if !view.has_function_scope() {
            let below = self.names.entry(&name.key)?;
            return matches!(below.binding, Binding::Variable(_)).then_some(Outer::GlobalBelow(below.name.span));
        }
        matches!(self.names.lookup_outer(&name.key), Some(Binding::Variable(_))).then_some(Outer::Global)
    }
}
