//! A new variable where an assignment to an outer one was meant.

use std::rc::Rc;

use crate::ast::{Declaration, Name, Part, shape};
use crate::check::namespace::Binding;
use crate::check::unit::Checker;
use crate::diagnostic::{Code, Diagnostic};
use crate::typed::*;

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
        let (inner, Some(value)) = (&declaration.name, &declaration.value) else { return };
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
        match Part::Expr(value).any(&|part| shape::key_of(part) == Some(&inner.key)) {
            true => self.report(warning(format!("this makes a second `{name}` from the outer one, and hides that"))),
            false => {
                let warning = warning(format!("this makes a second `{name}`, which nothing reads"));
                self.findings.if_unread.push((variable, warning));
            }
        }
    }

    /// For a function's variable that nothing reads, where a field or a variable of the file has its name.
    pub fn missed_outer(&mut self, name: &Name) -> Option<Diagnostic> {
        let function = self.definition.clone().filter(|_| self.has_prefixes())?;
        let text = &name.text;
        let message = format!("this makes a new `{text}` inside the function, which nothing reads");
        let warning = Diagnostic::warning(Code::HiddenVariable, name.span, message);
        if function.ast.takes_self() && self.own_class().is_some_and(|class| class.field(&name.key).is_some()) {
            let field = format!("self.{text}");
            return Some(warning.hint(format!("to change the field, write `{field}`")).fix(name.span, field));
        }
        let outer = self.lookup_top_level(&Rc::clone(&self.origin), &name.key);
        matches!(outer, Some(Binding::Variable(_)))
            .then(|| warning.hint(format!("to change the file's `{text}`, start the function with `global {text};`")))
    }
}
