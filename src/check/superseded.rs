//! What goes on using a type's earlier definition after its name has been given to another.

use std::rc::Rc;

use super::expr::build;
use super::unit::Checker;
use super::{Binding, Entry, Program};
use crate::ast::Name;
use crate::diagnostic::{Code, Diagnostic};
use crate::source::Span;
use crate::typed::{BOOL, Class, Expr, Kind, Type};

impl Program {
    /// The class that has taken this one's name.
    pub(super) fn successor(&self, class: &Class) -> Option<&Rc<Class>> {
        let namespace = &self.namespaces[class.origin.as_ref()?.namespace.0];
        match &namespace.get(&class.name.key)?.binding {
            Binding::Class(present) if present.tag > class.tag => Some(present),
            _ => None,
        }
    }

    pub(super) fn is_superseded(&self, ty: &Type) -> bool {
        matches!(&ty.kind, Kind::Object(class) if self.successor(class).is_some())
    }

    /// Whether it is a class that extends a superseded one, or a variable for objects of one.
    pub fn is_left_behind(&self, entry: &Entry) -> bool {
        match &entry.binding {
            Binding::Class(class) => class.lineage().any(|base| self.successor(base).is_some()),
            Binding::Variable(variable) => variable.slot.peek().any(&|ty| self.is_superseded(ty)),
            _ => false,
        }
    }
}

impl Checker<'_> {
    /// For a class whose name a prompt input has taken, once all of that input's classes are defined.
    pub(super) fn warn_of_subclasses(&mut self, old: &Class, new: &Name) {
        for heir in old.subclasses.borrow().iter().filter(|heir| heir.origin.is_some()) {
            let is_named = |entry: &Entry| matches!(&entry.binding, Binding::Class(own) if own == heir);
            if self.program.entry(self.origin.namespace, &heir.name.key, self.language).is_some_and(is_named) {
                let message = format!("`{}` still extends the earlier `{}`", heir.name.text, new.text);
                let warning = Diagnostic::warning(Code::BrokenFunction, new.span, message);
                return self
                    .report(warning.hint(format!("define each subclass again, as with `:edit {}`", heir.name.text)));
            }
        }
    }

    /// Members are compared by number, which means nothing once a new definition has renumbered them.
    pub(super) fn renumbered(&mut self, left: &Expr, right: &Expr, span: Span) -> Option<Expr> {
        let (Kind::Member(one), Kind::Member(other)) = (&left.ty.kind, &right.ty.kind) else { return None };
        let has_moved = |(number, member): (usize, &Name)| {
            other.members.iter().position(|own| own.key == member.key).is_some_and(|own| own != number)
        };
        if one == other || one.name.key != other.name.key || !one.members.iter().enumerate().any(has_moved) {
            return None;
        }
        let [first, second] = self.contrasted(&left.ty, &right.ty);
        let error = Diagnostic::error(Code::WrongOperands, span, format!("{first} can't be compared with {second}"))
            .hint("a value keeps the definition that it was made with, so make it again");
        Some(build::retyped(self.fail(error), BOOL.into()))
    }
}
