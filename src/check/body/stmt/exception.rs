//! `try`, `raise`, `assert` and `with`.

use std::rc::Rc;

use crate::ast::{self, Name};
use crate::builtin::Exception;
use crate::check::body::Checker;
use crate::check::problem::{Holder, Need, Stray};
use crate::check::resolve::{Binding, implied_name};
use crate::source::Span;
use crate::typed::*;

impl Checker<'_> {
    fn any_exception(&mut self) -> Type {
        let ty = Kind::Object(self.program.namespaces.exception(Exception::Base)).into();
        self.observe(&ty);
        ty
    }

    fn perhaps(&mut self, body: &ast::Block) -> Block {
        self.conditionally(|checker| checker.statements(&body.statements))
    }

    pub fn try_statement(&mut self, written: &ast::Try) -> StmtKind {
        let body = self.within(|around| around.in_attempt = true, |checker| checker.perhaps(&written.body));
        let caught = self.any_exception();
        let handler = |written| {
            let check = |checker: &mut Self| checker.conditionally(|checker| checker.handler(written, &caught));
            self.within(|around| around.in_handler = true, check)
        };
        let handlers = written.handlers.iter().map(handler).collect();
        let otherwise = written.otherwise.as_ref().map(|body| self.perhaps(body)).unwrap_or_default();
        let finally = written.finally.as_ref().map(|cleanup| self.statements(&cleanup.statements));
        StmtKind::Try(Box::new(Try { body, handlers, otherwise, finally, caught }))
    }

    fn handler(&mut self, handler: &ast::Handler, any: &Type) -> Handler {
        let class = |written: &ast::Expr| {
            let class = self.class_named(written)?;
            self.read(&class.changes);
            self.exception(Expr::new(ExprKind::Supplied, Kind::Object(class), written.span)).ty.class().cloned()
        };
        let classes: Vec<Rc<Class>> = handler.classes.iter().filter_map(class).collect();
        let target = handler.name.as_ref().map(|name| {
            let is_common = |base: &&Rc<Class>| classes.iter().all(|class| class.extends(base));
            let ty = match classes.first().and_then(|first| first.lineage().find(is_common)) {
                Some(class) => Kind::Object(Rc::clone(class)).into(),
                None if handler.classes.is_empty() => any.clone(),
                None => Type::default(),
            };
            self.bind_as(name, Expr::new(ExprKind::Supplied, ty, handler.body.span))
        });
        Handler { classes, target, body: self.statements(&handler.body.statements) }
    }

    fn bind_as(&mut self, name: &Name, value: Expr) -> Assignment {
        Assignment::new(value, |value, _| vec![self.bind_own(name, value, false)])
    }

    /// A value that must be an exception.
    fn exception(&mut self, value: Expr) -> Expr {
        let span = value.span;
        match &value.ty.kind {
            Kind::Object(class) if class.is_exception => {
                self.observe(&value.ty);
                value
            }
            _ if value.ty.is_unknown() || self.is_orphan(&value.ty) => Expr::never(vec![value], span),
            _ => self.unfit(&value, Need::Exception),
        }
    }

    pub fn raise(&mut self, written: Option<&ast::Expr>, span: Span) -> StmtKind {
        let Some(written) = written else {
            let is_stray = !self.around.in_handler;
            return StmtKind::Raise(is_stray.then(|| self.fail(span, Stray::BareRaise)));
        };
        let exception = match self.binding_of(written) {
            Some(Binding::Class(class)) => self.construct(&class, Vec::new(), written.span),
            _ => self.operand(written),
        };
        StmtKind::Raise(Some(self.exception(exception)))
    }

    pub fn assert(&mut self, condition: &ast::Expr, message: Option<&ast::Expr>, span: Span) -> StmtKind {
        let holds = self.condition(condition);
        let message = message.map(|written| self.conditionally(|checker| checker.value(written, None)).into());
        let class = self.program.namespaces.exception(Exception::Assertion);
        let exception = self.construct(&class, Vec::from_iter(message), span);
        self.narrow_by(condition, true);
        StmtKind::Assert(Box::new([holds, self.exception(exception)]))
    }

    pub fn with(&mut self, manager: &ast::Expr, name: Option<&Name>, body: &ast::Block) -> StmtKind {
        const METHODS: [&str; 2] = ["enter", "exit"];

        let (span, mut manager) = (manager.span, self.operand(manager));
        let is_manager = |class: &Rc<Class>| METHODS.iter().all(|method| class.method(method).is_some());
        if !manager.ty.is_unknown() && !manager.ty.class().is_some_and(is_manager) {
            manager = self.unfit(&Expr { span, ..manager }, Need::Manager);
        }
        let manager = Rc::new(self.coerce_at(manager, span, Holder::Manager).0);
        let [enter, exit] = [0, 1].map(|which| {
            let method = implied_name(METHODS[which], span);
            self.in_case(which, |checker| checker.call_method(Expr::shared(&manager), &method, Vec::new(), span))
        });
        let enter = if let Some(name) = name { self.bind_as(name, enter).into() } else { enter };
        let (body, caught) = (self.statements(&body.statements), self.any_exception());
        StmtKind::With(Box::new(With { manager, enter, body, exit, caught }))
    }
}
