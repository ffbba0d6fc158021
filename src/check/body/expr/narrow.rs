//! What `isinstance` shows of a variable's class, in the code that its outcome leads to.

use std::rc::Rc;

use crate::ast::{self, BinaryOp, ExprKind as Written, UnaryOp, shape};
use crate::builtin::Intrinsic;
use crate::check::body::Checker;
use crate::check::resolve::Binding;
use crate::typed::{Conversion, Expr, Kind, Requirement, Variable};

impl Checker<'_> {
    /// A variable's value, as the class that it is known to be of. That is checked, since a function may have changed the
    /// variable since the test.
    pub fn narrowed(&mut self, value: Expr, variable: &Rc<Variable>) -> Expr {
        match self.paths.narrowed_class(variable) {
            Some(class) if value.ty.class().is_some_and(|known| !known.extends(&class)) => {
                self.read(&class.changes);
                value.converted(Conversion::Require(Requirement::OfClass), Kind::Object(class))
            }
            _ => value,
        }
    }

    /// Records what a condition's outcome says about variables' classes.
    pub fn narrow_by(&mut self, condition: &ast::Expr, holds: bool) {
        match &condition.ungrouped().kind {
            Written::Unary(UnaryOp::Not, inner) => self.narrow_by(inner, !holds),
            Written::Binary(first, rest) if rest[0].op == if holds { BinaryOp::And } else { BinaryOp::Or } => {
                shape::operands(first, rest).for_each(|part| self.narrow_by(part, holds));
            }
            Written::Call { callee, arguments } if holds && self.is_class_test(callee) => {
                if let [value, class] = &arguments[..]
                    && let (variable, class) = (self.binding_of(&value.value), self.binding_of(&class.value))
                    && let (Some(Binding::Variable(variable)), Some(Binding::Class(class))) = (variable, class)
                    && !self.paths.narrowed_class(&variable).is_some_and(|known| known.extends(&class))
                {
                    self.paths.narrowed.push(Some((variable, class)));
                }
            }
            _ => {}
        }
    }

    /// Whether a callee is the built-in `isinstance`, which a program's own function may hide.
    fn is_class_test(&mut self, callee: &ast::Expr) -> bool {
        let Written::Name(name) = &callee.kind else { return false };
        self.names().builtin(&name.key).is_some_and(|row| row.intrinsic() == Some(Intrinsic::IsInstance))
            && self.names().lookup_key(&name.key).is_none()
    }

    /// Checks something that runs only when a condition has an outcome.
    pub fn knowing<T>(&mut self, condition: &ast::Expr, holds: bool, check: impl FnOnce(&mut Self) -> T) -> T {
        self.conditionally(|checker| {
            checker.narrow_by(condition, holds);
            check(checker)
        })
    }
}
