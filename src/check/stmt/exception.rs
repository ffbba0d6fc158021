//! `try`, `raise`, `assert` and `with`.

use std::rc::Rc;

use crate::ast::{self, Name};
use crate::check::expr::build;
use crate::check::namespace::Binding;
use crate::check::unit::Checker;
use crate::diagnostic::{Code, Diagnostic};
use crate::ir::layout::Exception;
use crate::ir::{IntOp, Op, Routine};
use crate::source::Span;
use crate::typed::*;

impl Checker<'_> {
    fn any_exception(&mut self) -> Type {
        Kind::Object(self.program.exception(Exception::Base)).into()
    }

    /// The variable for a caught exception, and the expression that takes the fault in flight into it.
    fn catch(&mut self, span: Span, role: &'static str) -> (Rc<Variable>, Expr) {
        let (variable, ty) = (self.hidden_variable(span, role), self.any_exception());
        self.flow(&ty, &variable.slot, span);
        // The fault already has its place, so this adds none to its chain.
        let caught = build::set(
            Place::Variable(Rc::clone(&variable)),
            build::call(Routine::Catch, Vec::new(), ty, Span::default()),
        );
        (variable, caught)
    }

    fn rethrow(&mut self, caught: &Rc<Variable>) -> Expr {
        let (ty, span) = (self.any_exception(), Span::default());
        let operands = vec![build::get(Place::Variable(Rc::clone(caught)), ty.clone(), span), self.describe(&ty, span)];
        build::call(Routine::Rethrow, operands, Kind::Void, span)
    }

    fn finally(&mut self, body: Vec<Stmt>, cleanup: Vec<Stmt>, span: Span) -> Stmt {
        let (caught, catch) = self.catch(span, "the pending exception");
        let [exit, result] = ["the way out", "the pending result"].map(|role| self.hidden_variable(span, role));
        Stmt::Finally(Box::new(Finally { body, cleanup, exit, result, catch, rethrow: self.rethrow(&caught) }))
    }

    /// Statements that a fault may cut short.
    fn attempt(&mut self, body: &ast::Block) -> Vec<Stmt> {
        self.attempts += 1;
        let statements = self.conditionally(|checker| checker.statements(&body.statements));
        self.attempts -= 1;
        statements
    }

    pub(super) fn try_statement(&mut self, written: &ast::Try, span: Span, out: &mut Vec<Stmt>) {
        let mut statements = self.attempt(&written.body);
        let done = Label(self.fresh_number());
        if !written.handlers.is_empty() {
            let (caught, catch) = self.catch(span, "the exception");
            self.handling.push(Rc::clone(&caught));
            let handlers = written
                .handlers
                .iter()
                .map(|handler| self.conditionally(|checker| checker.handler(handler, &caught)))
                .collect();
            self.handling.pop();
            let unhandled = vec![Stmt::Eval(self.rethrow(&caught)), Stmt::Unreachable];
            let handler = vec![Stmt::Eval(catch), Stmt::If(handlers, unhandled), Stmt::Leave(done)];
            statements = vec![Stmt::Try { body: statements, handler }];
        }
        statements.extend(
            written
                .otherwise
                .iter()
                .flat_map(|body| self.conditionally(|checker| checker.statements(&body.statements))),
        );
        let attempt = Stmt::Block(done, statements);
        out.push(match &written.finally {
            Some(cleanup) => {
                let cleanup = self.statements(&cleanup.statements);
                self.finally(vec![attempt], cleanup, span)
            }
            None => attempt,
        });
    }

    fn exception_class(&mut self, written: &ast::Expr) -> Option<Rc<Class>> {
        let class = self.class_named(written)?;
        if !class.is_exception {
            self.not_an_exception(&Kind::Object(class).into(), written.span);
            return None;
        }
        Some(class)
    }

    fn not_an_exception(&mut self, ty: &Type, at: Span) -> Expr {
        if matches!(&ty.kind, Kind::Object(class) if self.is_orphan(class)) {
            return build::never(Vec::new(), at);
        }
        let diagnostic = Diagnostic::error(Code::TypeMismatch, at, format!("{} is not an exception", self.a(ty)));
        self.fail(diagnostic.hint(match &ty.kind {
            Kind::Object(class) => format!("make it one with `class {}(Exception)`", class.name.text),
            _ => format!("write `Exception({})`", self.quote(at)),
        }))
    }

    fn handler(&mut self, handler: &ast::Handler, caught: &Rc<Variable>) -> (Expr, Vec<Stmt>) {
        let (span, any) = (handler.body.span, self.any_exception());
        let exception = build::get(Place::Variable(Rc::clone(caught)), any.clone(), span);
        let classes: Vec<Rc<Class>> =
            handler.classes.iter().filter_map(|written| self.exception_class(written)).collect();
        let tests = classes.iter().map(|class| self.is_instance(&exception, class));
        let test = tests
            .reduce(|left, right| build::apply(Op::Int(IntOp::Or), [left, right], BOOL))
            .unwrap_or_else(|| build::truth(true, span));
        let mut statements = Vec::new();
        if let Some(name) = &handler.name {
            let common = classes
                .first()
                .and_then(|first| first.lineage().find(|base| classes.iter().all(|class| class.extends(base))));
            let unknown = Type::default();
            let ty = common.map_or(if handler.classes.is_empty() { any } else { unknown }, |class| {
                Kind::Object(Rc::clone(class)).into()
            });
            self.bind_as(name, build::pinned(Expr { ty, ..exception }), &mut statements);
        }
        statements.extend(self.statements(&handler.body.statements));
        (test, statements)
    }

    fn bind_as(&mut self, name: &Name, value: Expr, out: &mut Vec<Stmt>) {
        let value = self.keep(out, value);
        let bound = self.bind_own(name, value, false, out);
        out.push(Stmt::Eval(bound));
    }

    pub(super) fn raise(&mut self, written: Option<&ast::Expr>, span: Span, out: &mut Vec<Stmt>) {
        let raising = match (written, self.handling.last().cloned()) {
            (Some(written), _) => {
                let exception = match self.binding_of(written) {
                    Some(Binding::Class(class)) => self.construct(&class, Vec::new(), written.span),
                    _ => self.operand(written),
                };
                self.raising(exception, span)
            }
            (None, Some(caught)) => self.rethrow(&caught),
            (None, None) => self.error(
                Code::MisplacedStatement,
                span,
                "a bare `raise` sends a caught exception on, so it belongs in an `except`",
            ),
        };
        out.extend([Stmt::Eval(raising), Stmt::Unreachable]);
    }

    fn raising(&mut self, exception: Expr, span: Span) -> Expr {
        match &exception.ty.kind {
            Kind::Object(class) if class.is_exception => {
                let descriptor = self.describe(&exception.ty, span);
                build::call(Routine::Raise, vec![exception, descriptor], Kind::Void, span)
            }
            Kind::Unknown => build::never(vec![exception], span),
            _ => self.not_an_exception(&exception.ty, exception.span),
        }
    }

    pub(super) fn assert(&mut self, condition: &ast::Expr, message: Option<&ast::Expr>, span: Span) -> Stmt {
        let holds = self.condition(condition);
        let message = message.map(|written| self.conditionally(|checker| checker.value(written, None)).into());
        let class = self.program.exception(Exception::Assertion);
        let exception = self.construct(&class, Vec::from_iter(message), span);
        let failure = vec![Stmt::Eval(self.raising(exception, span)), Stmt::Unreachable];
        self.narrow_by(condition, true);
        // Even `assert False` counts as something that can be passed, as it does in Python.
        Stmt::If(vec![(holds, Vec::new())], failure)
    }

    pub(super) fn with(&mut self, manager: &ast::Expr, name: Option<&Name>, body: &ast::Block, out: &mut Vec<Stmt>) {
        let span = manager.span;
        let mut manager = self.operand(manager);
        let is_manager = |class: &Rc<Class>| ["enter", "exit"].iter().all(|method| class.method(method).is_some());
        if !manager.ty.is_unknown() && !matches!(&manager.ty.kind, Kind::Object(class) if is_manager(class)) {
            let message = format!(
                "`with` needs an object with the methods `enter` and `exit`, but this is {}",
                self.a(&manager.ty)
            );
            manager = self.error(Code::TypeMismatch, span, message);
        }
        let (_, manager) = self.keep_lasting(manager, span, "the manager", out);
        let [enter, exit] = [(0, "enter"), (1, "exit")].map(|(which, method)| {
            let variant = self.fresh_variant(which);
            let call = self.call_method(
                manager.clone(),
                &Name { text: method.into(), key: method.into(), span },
                Vec::new(),
                span,
            );
            self.variant = variant;
            call
        });
        match name {
            Some(name) => self.bind_as(name, enter, out),
            None => out.push(Stmt::Eval(enter)),
        }
        let body = self.statements(&body.statements);
        out.push(self.finally(body, vec![Stmt::Eval(exit)], span));
    }
}
