//! `Class.new(field = value, …)`, which makes an object without running `init`. A saved prompt restores its objects so.

use std::rc::Rc;

use super::{Arg, build};
use crate::ast::{Name, Scalar};
use crate::check::unit::Checker;
use crate::diagnostic::{Code, Diagnostic};
use crate::ir::Op;
use crate::source::Span;
use crate::typed::*;

impl Checker<'_> {
    /// A class's own method of that name comes first.
    pub(super) fn is_restoring(&self, class: &Rc<Class>, name: &Name) -> bool {
        name.key == "new" && !class.is_record && class.method(&name.key).is_none()
    }

    pub(super) fn restore_object(&mut self, class: &Rc<Class>, arguments: Vec<Arg>, span: Span) -> Expr {
        let mut statements = Vec::new();
        let mut arguments = self.keep_arguments(&mut statements, arguments).into_iter().peekable();
        let mut words = vec![build::int(class.tag.into(), span)];
        if class.is_exception {
            let said = arguments.next_if(|first| first.name.is_none());
            let message =
                said.map_or_else(|| build::text("", span), |said| self.scalar(said.value, Scalar::Text, "a message"));
            words.extend([message, build::int(0, span)]);
        }
        let mut given: Vec<(Field, Expr)> = Vec::new();
        for Arg { name, value } in arguments {
            let Some(name) = name else {
                let error =
                    Diagnostic::error(Code::WrongArguments, value.span, "`new` takes an object's fields by name");
                return self.fail(error.hint(format!("to run `init`, write `{}(…)`", class.name.text)));
            };
            if class.origin.is_some() && self.declared_here(&name).is_given() {
                self.add_field(class, &name);
            }
            let Some(field) = self.find_field(class, &name) else {
                return self.no_such_member(&Expr { ty: Kind::Object(Rc::clone(class)).into(), ..value }, &name);
            };
            given.push((field, value));
        }
        let initialised = given.iter().map(|(field, _)| field.variable().name.key.clone()).collect();
        words.extend(self.first_fields(class, &initialised, span));
        let object = self.keep(&mut statements, build::op(Op::New, words, Kind::Object(Rc::clone(class)), span));
        for (field, value) in given {
            statements.push(Stmt::Eval(self.set_field(object.clone(), field, value)));
        }
        build::then(statements, object)
    }
}
