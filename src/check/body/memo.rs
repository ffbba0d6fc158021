//! The type variables and variables that belong to a node: made at the first check, and found again at later ones.

use std::rc::Rc;

use super::Checker;
use crate::ast::Name;
use crate::check::problem::Holder;
use crate::check::program::{Birth, NodeKey, Once};
use crate::check::resolve::Declared;
use crate::source::Span;
use crate::typed::{TypeVar, Variable};

impl Checker<'_> {
    pub fn node(&self, span: Span) -> NodeKey {
        NodeKey { span, case: self.around.case }
    }

    /// Checks one of several cases of the same nodes, such as a call for each function that it can run.
    pub fn in_case<T>(&mut self, which: usize, check: impl FnOnce(&mut Self) -> T) -> T {
        let case = self.memo.case(self.around.case, which);
        self.within(|around| around.case = case, check)
    }

    pub fn is_first_time(&mut self, span: Span, what: Once) -> bool {
        self.memo.done.insert((span, what))
    }

    pub fn type_var_at(&mut self, span: Span, holder: Holder) -> TypeVar {
        let node = self.node(span);
        let new = || {
            let variable = self.program.solver.declared(None, span);
            variable.state().packed = matches!(holder, Holder::Element | Holder::CopiedElement | Holder::TuplePart);
            variable
        };
        self.memo.type_vars.entry((node, holder)).or_insert_with(new).clone()
    }

    /// Without a declared type, the variable's is inferred from what is assigned to it.
    pub fn variable_at(&mut self, name: &Name, birth: Birth, global: bool, declared: Declared) -> Rc<Variable> {
        let node = self.node(name.span);
        let new = || {
            let type_var = self.program.solver.declared(declared.ty, name.span);
            let storage = global.then(|| self.program.new_global(self.view.id));
            let variable = Variable::new(name, type_var, storage, declared.prefix);
            if global { &mut self.program.journal.globals } else { &mut self.memo.locals }.push(Rc::clone(&variable));
            variable
        };
        Rc::clone(self.memo.variables.entry((node, birth)).or_insert_with(new))
    }
}
