//! Making objects and records, and the zero of each type.

use std::rc::Rc;

use rustc_hash::FxHashSet;
use smol_str::SmolStr;

use crate::ast::{self, Scalar};
use crate::builtin::Exception;
use crate::check::body::{Arg, Checker};
use crate::check::infer::LARGEST_TYPE;
use crate::check::problem::{Demand, OperationProblem, StatementProblem, TypeProblem, WrongArgument};
use crate::source::Span;
use crate::typed::*;

/// The records inside a new record: the types around the present one, and how many there have been in all.
#[derive(Default)]
struct Zeroing {
    open: Vec<Rc<Class>>,
    made: usize,
}

fn object(class: &Rc<Class>, message: Option<Expr>, fields: Vec<Option<Expr>>, span: Span) -> Expr {
    Expr::new(ExprKind::Object(Box::new(Object { message, fields })), Kind::Object(Rc::clone(class)), span)
}

impl Checker<'_> {
    pub fn construct(&mut self, class: &Rc<Class>, arguments: Vec<Arg>, span: Span) -> Expr {
        if class.is_record {
            return self.fail(span, OperationProblem::RecordCalled(class.name.text.clone()));
        }
        let (init, mut operands) = (class.method("init"), Operands::default());
        let arguments = Arg::share_all(arguments, &mut operands);
        let message = class.is_exception.then(|| {
            let said = arguments.iter().map(|argument| argument.value.clone());
            let said = said.filter(|own| init.is_none() || !self.prints_itself(&own.ty)).collect();
            self.exception_message(class, said, span)
        });
        let initialised = self.program.initialised_fields(class);
        let object = operands.share(object(class, message, self.first_fields(class, &initialised, span), span));
        match init {
            Some(init) => {
                let arguments = [Arg::from(object.clone())].into_iter().chain(arguments).collect();
                operands.share(self.call_function(&init, arguments, span));
            }
            None if arguments.is_empty() || class.is_exception || self.is_orphan(&object.ty) => {}
            None => {
                let other = ["__init__", "constructor", &class.name.key].into_iter().find_map(|key| class.method(key));
                let other = other.map(|method| method.ast.name.span);
                self.report(span, WrongArgument::NoInit { class: class.name.text.clone(), other });
            }
        }
        operands.before(object)
    }

    /// `Class.new(field = value, …)`, which makes an object without running `init`. A saved prompt restores its objects so.
    pub fn restore_object(&mut self, class: &Rc<Class>, arguments: Vec<Arg>, span: Span) -> Expr {
        let (mut operands, mut given) = (Operands::default(), Vec::new());
        let mut arguments = Arg::share_all(arguments, &mut operands).into_iter().peekable();
        let message = class.is_exception.then(|| match arguments.next_if(|first| first.name.is_none()) {
            Some(said) => self.scalar(said.value, Scalar::Text, Demand::Message),
            None => Expr::text("", span),
        });
        for Arg { name, value } in arguments {
            let Some(name) = name else {
                return self.fail(value.span, WrongArgument::Unnamed(class.name.text.clone()));
            };
            if class.origin.is_some() && self.names().declared(&name).is_given() {
                self.add_field(class, &name);
            }
            let Some(field) = self.find_field(class, &name) else {
                return self.no_such_member(&Expr { ty: Kind::Object(Rc::clone(class)).into(), ..value }, &name);
            };
            given.push((field, value));
        }
        let initialised = given.iter().map(|(field, _)| field.variable().name.key.clone()).collect();
        let object = object(class, message, self.first_fields(class, &initialised, span), span);
        let stores = |object: Expr, _: &mut _| {
            given.into_iter().map(|(field, value)| self.set_field(object.clone(), field, value)).collect()
        };
        operands.before(Assignment::new(object, stores).into())
    }

    pub fn exception_message(&mut self, class: &Rc<Class>, mut values: Vec<Expr>, span: Span) -> Expr {
        let quotes = class.extends(&self.program.namespaces.exception(Exception::Key));
        let value = match values.len() {
            0 => return Expr::text("", span),
            1 => values.remove(0),
            _ => self.tuple(values, span),
        };
        self.as_text(value, if quotes { Conversion::Quote } else { Conversion::Print })
    }

    /// What a new object's fields start as. The `initialised` ones are set before anything can read them.
    fn first_fields(&mut self, class: &Rc<Class>, initialised: &FxHashSet<SmolStr>, span: Span) -> Vec<Option<Expr>> {
        self.read(&class.changes);
        let first = |field: Rc<Variable>| {
            let (key, ty) = (&field.name.key, self.read(&field.type_var));
            if field.zeroed.get() && !class.declares_static(key) {
                let zero = if ty.scalar().is_some() { self.zero(&ty, span) } else { Expr::null(span) };
                return Some(self.coerce_to(zero, &field));
            }
            if !initialised.contains(key) && !field.may_be_unset.replace(true) {
                self.program.solver.touch(&field.type_var);
                self.read(&field.type_var);
            }
            None
        };
        class.all_fields().iter().filter(|field| !field.is_late()).map(Field::variable).map(first).collect()
    }

    /// The zero of a type, or null if it has none.
    pub fn zero(&mut self, ty: &Type, span: Span) -> Expr {
        let ty = ty.clone().never_null();
        match &ty.kind {
            &TEXT => Expr::text("", span),
            Kind::Scalar(_) | Kind::Member(_) => Expr::int(0, span).widened(ty),
            Kind::List(_) => Expr::new(ExprKind::List(Vec::new()), ty, span),
            Kind::Dict(..) => Expr::new(ExprKind::Dict(Vec::new()), ty, span),
            Kind::Object(class) if class.is_record => self.record(class, Vec::new(), &mut Zeroing::default(), span),
            _ => Expr::null(span).widened(ty.or_null(true)),
        }
    }

    pub fn record_literal(&mut self, class: &Rc<Class>, items: &[ast::Expr], span: Span) -> Expr {
        let fields = class.fields.borrow().clone();
        if let Some(extra) = items.get(fields.len()) {
            let (record, fields, given) = (class.name.clone(), fields.len(), items.len());
            return self.fail(extra.span, StatementProblem::TooManyFields { record, fields, given });
        }
        let value = |(item, field): (&ast::Expr, &Rc<Variable>)| {
            let value = self.expr(item, Some(&field.type_var.peek()));
            Some(self.coerce_to(value, field))
        };
        let given = items.iter().zip(&fields).map(value).collect();
        self.record(class, given, &mut Zeroing::default(), span)
    }

    /// A record whose remaining fields are zero. One of a type that is still open would never end, so it is null.
    fn record(&mut self, class: &Rc<Class>, mut given: Vec<Option<Expr>>, nest: &mut Zeroing, span: Span) -> Expr {
        nest.made += 1;
        nest.open.push(Rc::clone(class));
        for field in class.fields.borrow()[given.len()..].iter() {
            let (ty, limit) = (self.read(&field.type_var), LARGEST_TYPE);
            let zero = match ty.class() {
                Some(inner) if nest.open.contains(inner) => Expr::null(span),
                Some(_) if nest.made > limit => self.fail(span, TypeProblem::LargeRecord { limit }),
                Some(inner) => self.record(inner, Vec::new(), nest, span),
                None => self.zero(&ty, span),
            };
            given.push(Some(self.coerce_to(zero, field)));
        }
        nest.open.pop();
        object(class, None, given, span)
    }
}
