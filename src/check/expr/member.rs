//! Members and methods, new objects, and tests of an object's class.

use std::rc::Rc;

use super::call::is_super;
use super::{Arg, build};
use crate::ast::{self, BinaryOp, ExprKind as Written, Name, Scalar, UnaryOp};
use crate::check::namespace::Binding;
use crate::check::unit::Checker;
use crate::check::{builtin, survey};
use crate::diagnostic::{Code, Diagnostic};
use crate::ir::layout::{EXCEPTION_MESSAGE, Exception};
use crate::ir::{Cond, Failure, Op, Region};
use crate::lang::nearest;
use crate::source::Span;
use crate::typed::*;

impl Checker<'_> {
    pub(super) fn member_value(&mut self, whole: &ast::Expr, base: &ast::Expr, name: &Name) -> Expr {
        let span = whole.span;
        if let Some(binding) = self.binding_of(whole) {
            return self.binding_value(binding, span);
        }
        if let Some(value) = is_super(base).then(|| self.inherited_static(name, span)).flatten() {
            return value;
        }
        if let Some(Binding::Enumeration(enumeration)) = self.binding_of(base) {
            let Some(number) = enumeration.members.iter().position(|member| member.key == name.key) else {
                let members: Vec<&str> = enumeration.members.iter().map(|member| &*member.text).collect();
                return self.unknown_member(
                    name,
                    format!("`{}` has no member `{}`", enumeration.name.text, name.text),
                    &members,
                );
            };
            return Expr { ty: Kind::Member(enumeration).into(), ..build::int(number as i64, span) };
        }
        if let Some(habit) = self.foreign_path(whole) {
            return habit;
        }
        let object = self.operand(base);
        match object.ty.kind.clone() {
            Kind::Unknown => {
                self.program.transaction.untyped_members.insert(name.key.clone());
                build::never(vec![object], span)
            }
            Kind::Object(class) if self.has_attribute(&class, name) => self.attribute(object, name, span),
            Kind::Object(class) if class.method(&name.key).is_some() => self.bound_method(object, name, span),
            _ if self.has_prefixes() && builtin::method_names(&object.ty).contains(&&*name.key) => {
                self.bound_method(object, name, span)
            }
            _ => self.no_such_member(&object, name),
        }
    }

    /// Reports `System.out.println` and the like.
    pub(super) fn foreign_path(&mut self, written: &ast::Expr) -> Option<Expr> {
        let mut root = written;
        while let Written::Member { base, .. } = &root.kind {
            root = base;
        }
        let Written::Name(root) = &root.kind else { return None };
        // The language's own module only lacks its import.
        if self.has_prefixes() && builtin::module_members(&root.key).is_some() {
            return None;
        }
        let path = self.lookup_key(&root.key).is_none().then(|| self.quote(written.span))?;
        let equivalent = self
            .language
            .equivalent(&path)
            .or_else(|| self.language.misspelt_equivalent(&path, |_| true).filter(|near| near.word().contains('.')))?;
        Some(self.fail(equivalent.diagnostic(written.span)))
    }

    pub fn no_such_member(&mut self, object: &Expr, name: &Name) -> Expr {
        let Kind::Object(class) = &object.ty.kind else {
            let message = format!("{} has no `{}`", self.a(&object.ty), name.text);
            if object.ty.kind == TEXT && name.key == "format" {
                let advice = format!("join the text and the values with `{}`", self.language.words.join);
                return self.fail(Diagnostic::error(Code::UnknownMember, name.span, message).hint(advice));
            }
            let counts = ["length", "size", "len", "count"].contains(&&*name.text.to_lowercase());
            let functions = [if self.has_prefixes() { "len" } else { "length" }].into_iter().filter(|_| counts);
            return match functions.chain([&*name.key]).find(|function| self.is_builtin(function)) {
                Some(function) => {
                    let advice = format!(
                        "write `{function}({}{})`",
                        self.quote(object.span),
                        if builtin::takes_several(function) { ", …" } else { "" }
                    );
                    self.fail(Diagnostic::error(Code::UnknownMember, name.span, message).hint(advice))
                }
                None => self.unknown_member(
                    name,
                    message,
                    if self.has_prefixes() { builtin::method_names(&object.ty) } else { &[] },
                ),
            };
        };
        if self.is_orphan(class) || (self.is_excused(name) && !class.is_record) {
            return build::never(Vec::new(), name.span);
        }
        let message = format!(
            "`{}` has no {} `{}`",
            class.name.text,
            if class.is_record { "field" } else { "field or method" },
            name.text
        );
        if let Some(heir) =
            class.family().iter().find(|heir| heir.field(&name.key).is_some() || heir.method(&name.key).is_some())
        {
            let advice =
                format!("`{0}` has it, so test `isinstance({1}, {0})` first", heir.name.text, self.quote(object.span));
            return self.fail(Diagnostic::error(Code::UnknownMember, name.span, message).hint(advice));
        }
        let methods = class.lineage().flat_map(|class| class.methods.borrow().clone());
        let local = methods.filter_map(|method| survey::declaration(&method.ast.body.statements, name, true)).next();
        if let Some(local) = local {
            let diagnostic = Diagnostic::error(Code::UnknownMember, name.span, message);
            return self.fail(diagnostic.label(local, format!("to make this a field, write `self.{}`", name.text)));
        }
        let members = member_names(class);
        // At the prompt, a later subclass or assignment may supply what is no slip.
        let is_slip = nearest(&name.text, members.iter().map(|member| &**member)).is_some();
        if self.definition.is_some() && !class.is_record && !is_slip {
            self.findings.awaited.push(self.findings.diagnostics.len());
        }
        self.unknown_member(name, message, &members.iter().map(|member| &**member).collect::<Vec<_>>())
    }

    /// Calls a method of a kept value, built in or the program's own.
    pub fn call_method(&mut self, object: Expr, name: &Name, arguments: Vec<Arg>, span: Span) -> Expr {
        let Kind::Object(class) = object.ty.kind.clone() else {
            return self.builtin_method(object, name, arguments, span);
        };
        if self.find_field(&class, name).is_some() {
            let function = self.attribute(object, name, span);
            return self.call_value(function, arguments, span);
        }
        let Some(method) = self.find_in_family(&class, |heir| heir.method(&name.key)) else {
            return self.no_such_member(&object, name);
        };
        self.mention_member(name.span, Binding::Function(method), &class.name);
        self.dispatch_method(&object, &name.key, arguments, span, |_, _| build::fault(Failure::NoSuchMethod, name.span))
    }

    /// A member of a class. A base class may also use, on itself, what only its subclasses have. Anyone may if
    /// several do, and all.
    pub(super) fn find_in_family<T>(&self, class: &Rc<Class>, find: impl Fn(&Rc<Class>) -> Option<T>) -> Option<T> {
        find(class).or_else(|| {
            let heirs = &class.family()[1..];
            let is_self = self.own_class().is_some_and(|own| class.extends(&own));
            let is_common = heirs.len() > 1 && heirs.iter().all(|heir| find(heir).is_some());
            heirs.iter().find_map(&find).filter(|_| is_self || is_common)
        })
    }

    /// Every class that the object can be is known, so this is a test of its tag and a direct call.
    pub fn dispatch_method(
        &mut self,
        object: &Expr,
        key: &str,
        mut arguments: Vec<Arg>,
        span: Span,
        missing: impl Fn(&mut Self, Expr) -> Expr,
    ) -> Expr {
        let Kind::Object(class) = &object.ty.kind else { unreachable!("only objects have methods of their own") };
        self.read(&class.changes);
        let mut groups: indexmap::IndexMap<Option<u32>, Vec<Rc<Class>>> = indexmap::IndexMap::new();
        for heir in class.family() {
            groups.entry(heir.method(key).map(|method| method.tag)).or_default().push(heir);
        }
        let mut statements = Vec::new();
        if groups.len() > 1 {
            arguments = self.keep_arguments(&mut statements, arguments);
        }
        let is_only = groups.len() == 1;
        let case = |heirs: Vec<Rc<Class>>| {
            let receiver = Expr { ty: Kind::Object(Rc::clone(&heirs[0])).into(), ..object.clone() };
            let receiver = if is_only { receiver } else { build::pinned(receiver) };
            let call = match heirs[0].method(key) {
                Some(method) => {
                    let arguments = [Arg::from(receiver)].into_iter().chain(arguments.iter().cloned()).collect();
                    self.call_function(&method, None, arguments, span)
                }
                None => missing(self, receiver),
            };
            (heirs.iter().map(|heir| heir.tag).collect(), call)
        };
        // The group that inherits is often the largest, and the last case needs no test.
        let methods: Vec<_> = groups.values().rev().map(|heirs| heirs[0].method(key)).collect();
        let cases: Vec<(Vec<u32>, Expr)> = groups.into_values().rev().map(case).collect();
        let mut results = methods.iter().zip(&cases).map(|(method, (_, call))| Some((&**method.as_ref()?, &call.ty)));
        if let Some(Some(inherited)) = results.next_back()
            && !results.flatten().all(|own| self.overrides_agree([own, inherited]))
        {
            return build::never(Vec::new(), span);
        }
        let call = self.by_tag(object, cases, span, "what each override of this method returns");
        build::then(statements, call)
    }

    /// The case for the tag of a kept object, which has one of the tags.
    pub fn by_tag(&mut self, object: &Expr, cases: Vec<(Vec<u32>, Expr)>, span: Span, what: &'static str) -> Expr {
        let cases = cases.into_iter().map(|(tags, value)| (build::has_tag(object, tags), value)).collect();
        self.first_case(cases, span, what)
    }

    /// The value after the first test that holds. One does, so the last is not made.
    pub fn first_case(&mut self, cases: Vec<(Expr, Expr)>, span: Span, what: &'static str) -> Expr {
        let (tests, values): (Vec<_>, Vec<_>) = cases.into_iter().unzip();
        let (mut values, ty) = self.unite(values, span, what);
        let Some(last) = values.pop() else { return build::never(Vec::new(), span) };
        if values.is_empty() {
            return last;
        }
        let result = Place::Temporary(self.fresh_number());
        let give = |value| vec![Stmt::Eval(build::set(result.clone(), build::retyped(value, ty.clone())))];
        let branches = tests.into_iter().zip(values.into_iter().map(give)).collect();
        build::then(vec![Stmt::If(branches, give(last))], build::get(result.clone(), ty.clone(), span))
    }

    pub fn construct(&mut self, class: &Rc<Class>, arguments: Vec<Arg>, span: Span) -> Expr {
        if class.is_record {
            let advice = format!("declare one with `{} name = {{…}};`", class.name.text);
            return self.fail(
                Diagnostic::error(Code::NotCallable, span, format!("`{}` is a type, not a function", class.name.text))
                    .hint(advice),
            );
        }
        let mut statements = Vec::new();
        let arguments = self.keep_arguments(&mut statements, arguments);
        let init = class.method("init");
        let mut words = vec![build::int(class.tag.into(), span)];
        if class.is_exception {
            let said = arguments
                .iter()
                .map(|argument| argument.value.clone())
                .filter(|value| init.is_none() || !self.prints_itself(&value.ty))
                .collect();
            words.extend([self.exception_message(class, said, span), build::int(0, span)]);
        }
        let initialised = self.program.initialised_fields(class);
        words.extend(self.first_fields(class, &initialised, span));
        let object = self.keep(&mut statements, build::op(Op::New, words, Kind::Object(Rc::clone(class)), span));
        match init {
            Some(init) => {
                let arguments = [Arg::from(object.clone())].into_iter().chain(arguments).collect();
                statements.push(Stmt::Eval(self.call_function(&init, None, arguments, span)));
            }
            None if arguments.is_empty() || class.is_exception || self.is_orphan(class) => {}
            None => {
                let message = format!("`{}` has no `init` method, so it takes no arguments", class.name.text);
                let other =
                    ["__init__", "constructor", &class.name.key].into_iter().find_map(|name| class.method(name));
                let diagnostic = Diagnostic::error(Code::WrongArguments, span, message);
                self.report(
                    other.iter().fold(diagnostic, |all, method| all.label(method.ast.name.span, "name this `init`")),
                );
            }
        }
        build::then(statements, object)
    }

    fn exception_message(&mut self, class: &Rc<Class>, mut values: Vec<Expr>, span: Span) -> Expr {
        let quotes = class.extends(&self.program.exception(Exception::Key));
        let value = match values.len() {
            0 => return build::text("", span),
            1 => values.remove(0),
            _ => self.tuple(values, span),
        };
        self.as_text(value, quotes)
    }

    /// `super().name(…)`, or `Base.name(self, …)` when the class is given and `self` is the first argument.
    pub(super) fn call_inherited(
        &mut self,
        class: &Rc<Class>,
        name: &Name,
        mut arguments: Vec<Arg>,
        span: Span,
    ) -> Expr {
        let Some(Arg { value: receiver, .. }) =
            arguments.first().filter(|first| matches!(&first.value.ty.kind, Kind::Object(own) if own.extends(class)))
        else {
            let message =
                format!("`{}` is a method, so call it on an object of the class `{}`", name.text, class.name.text);
            return self.error(Code::WrongArguments, span, message);
        };
        let receiver = self.present(receiver.clone());
        match (class.method(&name.key), &*name.key) {
            (Some(method), _) => {
                arguments[0].value = receiver;
                self.call_function(&method, None, arguments, span)
            }
            (None, "init") if class.is_exception => {
                let message =
                    self.exception_message(class, arguments.drain(1..).map(|argument| argument.value).collect(), span);
                build::op(Op::Store(Region::Field(EXCEPTION_MESSAGE)), vec![receiver, message], Kind::Void, span)
            }
            (None, "init") if arguments.len() == 1 => build::null(span),
            (None, "str") if arguments.len() == 1 => self.default_text(receiver),
            _ => self.no_such_member(&Expr { ty: Kind::Object(Rc::clone(class)).into(), ..receiver }, name),
        }
    }

    /// Whether a kept value is an object of a class.
    pub fn is_instance(&mut self, value: &Expr, class: &Rc<Class>) -> Expr {
        let span = value.span;
        self.read(&class.changes);
        match &value.ty.kind {
            Kind::Object(known) if known.extends(class) => build::not(build::is_null(value.clone())),
            Kind::Object(known) if class.extends(known) => {
                self.unless_null(value.clone(), build::truth(false, span), |_, object| {
                    build::has_tag(&object, class.family().iter().map(|heir| heir.tag))
                })
            }
            _ => build::truth(false, span),
        }
    }

    /// It is checked, since a function may have changed the variable since the test.
    pub(super) fn downcast(&mut self, value: Expr, class: &Rc<Class>) -> Expr {
        if !matches!(&value.ty.kind, Kind::Object(known) if !known.extends(class)) {
            return value;
        }
        let (mut statements, span) = (Vec::new(), value.span);
        let value = self.keep(&mut statements, value);
        statements.push(build::require(self.is_instance(&value, class), Failure::WrongClass, Vec::new(), span));
        build::then(statements, build::pinned(Expr { ty: Kind::Object(Rc::clone(class)).into(), ..value }))
    }

    /// The class that the tests so far have shown a variable's object to be of.
    pub(super) fn narrowed_class(&self, variable: &Rc<Variable>) -> Option<Rc<Class>> {
        let (_, class) = self.scopes.narrowed.iter().flatten().rev().find(|(known, _)| known == variable)?;
        Some(Rc::clone(class))
    }

    /// Records what a condition's outcome says about variables' classes.
    pub fn narrow_by(&mut self, condition: &ast::Expr, holds: bool) {
        match &condition.ungrouped().kind {
            Written::Unary(UnaryOp::Not, inner) => self.narrow_by(inner, !holds),
            Written::Binary(first, rest) if rest[0].op == if holds { BinaryOp::And } else { BinaryOp::Or } => {
                [&**first]
                    .into_iter()
                    .chain(rest.iter().map(|step| &step.operand))
                    .for_each(|part| self.narrow_by(part, holds));
            }
            Written::Call { callee, arguments }
                if holds && matches!(&callee.kind, Written::Name(name) if name.key == "isinstance") =>
            {
                if let [value, class] = &arguments[..]
                    && let (Some(Binding::Variable(variable)), Some(Binding::Class(class))) =
                        (self.binding_of(&value.value), self.binding_of(&class.value))
                    && !self.narrowed_class(&variable).is_some_and(|known| known.extends(&class))
                {
                    self.scopes.narrowed.push(Some((variable, class)));
                }
            }
            _ => {}
        }
    }

    /// Checks something that runs only when a condition has an outcome.
    pub fn knowing<T>(&mut self, condition: &ast::Expr, holds: bool, check: impl FnOnce(&mut Self) -> T) -> T {
        let known = self.scopes.narrowed.len();
        self.narrow_by(condition, holds);
        let checked = self.conditionally(check);
        self.scopes.narrowed.truncate(known);
        checked
    }

    /// The member of an enumeration that has a number.
    pub fn member_numbered(&mut self, enumeration: &Rc<Enumeration>, number: Expr) -> Expr {
        let (mut statements, span) = (Vec::new(), number.span);
        let number = self.scalar(number, Scalar::Int, "a member's number");
        let number = self.keep(&mut statements, number);
        let exists = build::compare(Cond::Below, number.clone(), build::int(enumeration.members.len() as i64, span));
        statements.push(build::require(exists, Failure::NoSuchMember, vec![number.clone()], span));
        build::then(statements, Expr { ty: Kind::Member(Rc::clone(enumeration)).into(), ..number })
    }
}

fn member_names(class: &Rc<Class>) -> Vec<smol_str::SmolStr> {
    let fields = class.all_fields().into_iter().map(|field| field.variable().name.text.clone());
    let methods =
        class.lineage().flat_map(|class| class.methods.borrow().clone()).map(|method| method.ast.name.text.clone());
    // An override has the name of what it overrides.
    fields.chain(methods).collect::<indexmap::IndexSet<_>>().into_iter().collect()
}
