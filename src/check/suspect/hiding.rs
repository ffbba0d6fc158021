//! A new variable where an assignment to an outer one was meant.

use std::rc::Rc;

use crate::ast::{Declaration, Expr, ExprKind as Written, Name, Part, Stmt, StmtKind, shape};
use crate::check::namespace::Binding;
use crate::check::unit::Checker;
use crate::diagnostic::{Code, Diagnostic};
use crate::typed::Variable;

impl Checker<'_> {
    /// The variable that declaring a name here hides.
    pub fn hidden_by(&mut self, name: &Name) -> Option<Rc<Variable>> {
        let is_inner = !self.has_prefixes() && !self.is_at_top() && !self.scopes.innermost().contains_key(&name.key);
        match is_inner.then(|| self.lookup_key(&name.key))? {
            Some(Binding::Variable(outer)) if !outer.constant.get() => Some(outer),
            _ => None,
        }
    }

    /// Looks at a declaration once it has been checked. A new type says that a new variable is meant.
    pub fn review_hiding(&mut self, declaration: &Declaration, outer: &Variable) {
        let inner = &declaration.name;
        let Some(Binding::Variable(variable)) = self.lookup_key(&inner.key) else { return };
        if self.a(&variable.slot.peek()) != self.a(&outer.slot.peek()) {
            return;
        }
        let name = &inner.text;
        let warning = |message: String| {
            Diagnostic::warning(Code::HiddenVariable, inner.span, message)
                .label(outer.name.span, "this one stays as it is")
                .hint(format!("to change the outer `{name}`, assign to it without declaring it: `{name} = …`"))
        };
        let reads_outer = |value| Part::Expr(value).any(&|part| shape::key_of(part) == Some(&inner.key));
        if declaration.value.as_ref().is_some_and(reads_outer) {
            self.report(warning(format!("this makes a second `{name}` from the outer one, and hides that")));
        } else if variable.slot.peek().scalar().is_some() && self.is_only_changed(inner) {
            self.report(warning(format!("this makes a second `{name}`, which is changed but never used")));
        } else if declaration.value.is_some() {
            let warning = warning(format!("this makes a second `{name}`, which nothing reads"));
            self.findings.if_unread.push((variable, warning));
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

    /// For a function's variable that nothing reads, where a field or a variable of the file has its name.
    pub fn missed_outer(&mut self, name: &Name) -> Option<Diagnostic> {
        let function = self.definition.clone()?;
        let text = &name.text;
        let message = format!("this makes a new `{text}` inside the function, which nothing reads");
        let warning = Diagnostic::warning(Code::HiddenVariable, name.span, message);
        if function.ast.takes_self() && self.own_class().is_some_and(|class| class.field(&name.key).is_some()) {
            let field = format!("self.{text}");
            return Some(warning.hint(format!("to change the field, write `{field}`")).fix(name.span, field));
        }
        if !self.has_prefixes() {
            let below = self.program.entry(self.origin.namespace, &name.key, self.language)?;
            let below = Some(below.name.span).filter(|_| matches!(below.binding, Binding::Variable(_)))?;
            return Some(warning.label(below, "to change this one, move it above the function"));
        }
        let outer = self.lookup_top_level(&Rc::clone(&self.origin), &name.key);
        matches!(outer, Some(Binding::Variable(_)))
            .then(|| warning.hint(format!("to change the file's `{text}`, start the function with `global {text};`")))
    }
}
