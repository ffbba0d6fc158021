//! Members, and calls of methods.

use std::iter::repeat_n;
use std::rc::Rc;

use indexmap::{IndexMap, IndexSet};
use smol_str::SmolStr;

use super::call::is_super;
use crate::ast::{self, ExprKind as Written, Name, Scalar};
use crate::builtin::{self, Home};
use crate::check::body::{Arg, Checker};
use crate::check::problem::{Demand, Holder, MemberClue, MemberOwner, NameProblem, WrongArgument};
use crate::check::resolve::{Binding, survey};
use crate::source::Span;
use crate::typed::*;

fn methods_of(class: &Rc<Class>) -> impl Iterator<Item = Rc<Definition>> {
    class.lineage().flat_map(|class| class.methods.borrow().clone())
}

impl Checker<'_> {
    pub fn member_value(&mut self, whole: &ast::Expr, base: &ast::Expr, name: &Name) -> Expr {
        let span = whole.span;
        if let Some(binding) = self.binding_of(whole) {
            return self.binding_value(binding, span);
        }
        if let Some(value) = is_super(base).then(|| self.inherited_static(name, span)).flatten() {
            return value;
        }
        if let Some(Binding::Enumeration(enumeration)) = self.binding_of(base) {
            let Some(number) = enumeration.members.iter().position(|member| member.key == name.key) else {
                let members = enumeration.members.iter().map(|member| member.text.clone()).collect();
                let owner = MemberOwner::Enumeration(enumeration.name.text.clone());
                return self.unknown_member(owner, name, members, false);
            };
            return Expr::int(number as i64, span).widened(Kind::Member(enumeration));
        }
        if let Some(habit) = self.foreign_path(whole) {
            return habit;
        }
        let object = self.operand(base);
        if object.ty.is_unknown() {
            self.program.scratch.untyped_members.insert(name.key.clone());
            return Expr::never(vec![object], span);
        }
        let has_method = match object.ty.class().cloned() {
            Some(class) if self.has_attribute(&class, name) => return self.attribute(object, name, span),
            Some(class) => class.method(&name.key).is_some(),
            None => self.methods_of(&object.ty).is_some_and(|home| home.find(&name.key).is_some()),
        };
        if has_method { self.bound_method(object, name, span) } else { self.no_such_member(&object, name) }
    }

    /// Where a type's built-in methods are, if this language has them.
    pub fn methods_of(&self, ty: &Type) -> Option<Home> {
        ty.methods().filter(|_| self.rules.methods)
    }

    /// Reports `System.out.println` and the like.
    pub fn foreign_path(&mut self, written: &ast::Expr) -> Option<Expr> {
        let mut root = written;
        while let Written::Member { base, .. } = &root.kind {
            root = base;
        }
        let Written::Name(root) = &root.kind else { return None };
        // The language's own module only lacks its import.
        if self.rules.imports && builtin::module(&root.key).is_some() || self.names().lookup_key(&root.key).is_some() {
            return None;
        }
        let path = self.view.origin.source.slice(written.span);
        let misspelt = || self.language.misspelt_equivalent(path, |_| true).filter(|near| near.word().contains('.'));
        let equivalent = self.language.equivalent(path).or_else(misspelt)?;
        Some(self.fail(written.span, NameProblem::ForeignWord(equivalent)))
    }

    /// `members` are what the owner does have. If it `may_grow`, a later input may supply what is no slip.
    pub fn unknown_member(&mut self, owner: MemberOwner, name: &Name, members: Vec<SmolStr>, may_grow: bool) -> Expr {
        let clue = self.names().member_clue(name, members);
        let can_wait = may_grow && !matches!(clue, MemberClue::Near(_));
        self.fail_for_now(name.span, NameProblem::UnknownMember { owner, name: name.text.clone(), clue }, can_wait)
    }

    pub fn no_such_member(&mut self, object: &Expr, name: &Name) -> Expr {
        let (owner, key) = (MemberOwner::Value(self.read_deeply(&object.ty)), &*name.key);
        let counts = ["length", "size", "len", "count"].contains(&&*name.text.to_lowercase());
        let functions = self.language.notation.length_function.filter(|_| counts).into_iter().chain([key]);
        let has_it = |heir: &Rc<Class>| heir.field(key).is_some() || heir.method(key).is_some();
        let as_local = |method: Rc<Definition>| survey::declaration(&method.ast.body.statements, name, true);
        let clue = match object.ty.class() {
            None if object.ty.kind == TEXT && key == "format" => MemberClue::NoFormats,
            None if let Some(function) = functions.filter_map(|own| self.names().builtin(own)).next() => {
                MemberClue::Function(function, object.span)
            }
            None => {
                let members = self.methods_of(&object.ty).into_iter().flat_map(Home::rows).map(|row| row.name.into());
                return self.unknown_member(owner, name, members.collect(), false);
            }
            Some(class) if self.is_orphan(&object.ty) || self.names().is_excused(name) && !class.is_record => {
                return Expr::invalid(name.span);
            }
            Some(class) if let Some(heir) = class.family().into_iter().find(has_it) => {
                MemberClue::InSubclass(heir.name.text.clone(), object.span)
            }
            Some(class) if let Some(local) = methods_of(class).find_map(as_local) => MemberClue::Local(local),
            Some(class) => {
                let fields = class.all_fields().into_iter().map(|field| field.variable().name.text.clone());
                let methods = methods_of(class).map(|method| method.ast.name.text.clone());
                // An override has the name of what it overrides.
                let members: IndexSet<_> = fields.chain(methods).collect();
                let may_grow = self.view.definition.is_some() && !class.is_record;
                return self.unknown_member(owner, name, members.into_iter().collect(), may_grow);
            }
        };
        self.fail(name.span, NameProblem::UnknownMember { owner, name: name.text.clone(), clue })
    }

    /// Built in, or the program's own.
    pub fn call_method(&mut self, object: Expr, name: &Name, arguments: Vec<Arg>, span: Span) -> Expr {
        let Some(class) = object.ty.class().cloned() else { return self.builtin_method(object, name, arguments, span) };
        if self.find_field(&class, name).is_some() {
            let function = self.attribute(object, name, span);
            return self.call_value(function, arguments, span);
        }
        let Some(method) = self.find_in_family(&class, |heir| heir.method(&name.key)) else {
            return self.no_such_member(&object, name);
        };
        self.scopes.mention(name.span, &Binding::Function(method), Some(&class.name));
        let absent = |_: &mut Self, _| Expr::new(ExprKind::Absent(Absence::Method), Kind::Unknown, name.span);
        self.dispatch_method(object, &name.key, arguments, span, &absent)
    }

    /// A member of a class. What only its subclasses have counts within the class's own methods, and elsewhere if it
    /// has several subclasses and they all have it.
    pub fn find_in_family<T>(&self, class: &Rc<Class>, find: impl Fn(&Rc<Class>) -> Option<T>) -> Option<T> {
        find(class).or_else(|| {
            let heirs = &class.family()[1..];
            let is_self = self.view.class().is_some_and(|own| class.extends(&own));
            let is_common = heirs.len() > 1 && heirs.iter().all(|heir| find(heir).is_some());
            heirs.iter().find_map(&find).filter(|_| is_self || is_common)
        })
    }

    /// Every class that the object can be is known, so this is a choice by its tag among direct calls.
    pub fn dispatch_method(
        &mut self,
        mut object: Expr,
        key: &str,
        mut arguments: Vec<Arg>,
        span: Span,
        missing: &dyn Fn(&mut Self, Expr) -> Expr,
    ) -> Expr {
        let class = Rc::clone(object.ty.class().expect("only objects have methods of their own"));
        self.read(&class.changes);
        let (mut groups, mut operands) = (IndexMap::<Option<u32>, Vec<Rc<Class>>>::new(), Operands::default());
        for heir in class.family() {
            groups.entry(heir.method(key).map(|method| method.tag)).or_default().push(heir);
        }
        let mut subject = Expr::null(span);
        if groups.len() > 1 {
            subject = operands.share(object);
            (object, arguments) = (subject.clone().assumed(), Arg::share_all(arguments, &mut operands));
        }
        // The group that inherits is often the largest, and the last case needs no test.
        let methods: Vec<_> = groups.values().rev().map(|heirs| heirs[0].method(key)).collect();
        let case = |(heirs, (object, mut arguments)): (&Vec<Rc<Class>>, (Expr, Vec<Arg>))| {
            let receiver = Expr { ty: Kind::Object(Rc::clone(&heirs[0])).into(), ..object };
            let call = match heirs[0].method(key) {
                Some(method) => {
                    arguments.insert(0, receiver.into());
                    self.call_function(&method, arguments, span)
                }
                None => missing(self, receiver),
            };
            (heirs.iter().map(|heir| heir.tag).collect(), call)
        };
        let cases: Vec<(Vec<u32>, Expr)> =
            groups.values().rev().zip(repeat_n((object, arguments), groups.len())).map(case).collect();
        let mut results = methods.iter().zip(&cases).map(|(method, (_, call))| Some((&**method.as_ref()?, &call.ty)));
        if let Some(Some(inherited)) = results.next_back()
            && !results.flatten().all(|own| self.overrides_agree([own, inherited]))
        {
            return Expr::invalid(span);
        }
        operands.before(self.dispatch(subject, cases, span, Holder::OverrideResult))
    }

    /// The case for the tag of a shared value, which is not looked at if there is only one.
    pub fn dispatch(&mut self, subject: Expr, cases: Vec<(Vec<u32>, Expr)>, span: Span, holder: Holder) -> Expr {
        let (tags, values): (Vec<_>, Vec<_>) = cases.into_iter().unzip();
        let (mut values, ty) = self.unite(values, span, holder);
        if values.len() == 1 {
            return values.remove(0);
        }
        Expr::new(ExprKind::Dispatch(Box::new(subject), tags.into_iter().zip(values).collect()), ty, span)
    }

    /// `super().name(…)`, or `Base.name(self, …)` when the class is given and `self` is the first argument.
    pub fn call_inherited(&mut self, class: &Rc<Class>, name: &Name, mut arguments: Vec<Arg>, span: Span) -> Expr {
        if !arguments.first().and_then(|first| first.value.ty.class()).is_some_and(|own| own.extends(class)) {
            let problem = WrongArgument::NoReceiver { method: name.text.clone(), class: class.name.text.clone() };
            return self.fail(span, problem);
        }
        let Arg { name: keyword, value } = arguments.remove(0);
        let receiver = self.present(value);
        match (class.method(&name.key), &*name.key) {
            (Some(method), _) => {
                arguments.insert(0, Arg { name: keyword, value: receiver });
                self.call_function(&method, arguments, span)
            }
            (None, "init") if class.is_exception => {
                let message = self.exception_message(class, arguments.into_iter().map(|own| own.value).collect(), span);
                Expr { ty: Kind::Void.into(), ..Place::Message(Box::new(receiver)).store(message) }
            }
            (None, "init") if arguments.is_empty() => Expr::null(span),
            (None, "str") if arguments.is_empty() => self.default_text(receiver),
            _ => self.no_such_member(&Expr { ty: Kind::Object(Rc::clone(class)).into(), ..receiver }, name),
        }
    }

    /// The member of an enumeration that has a number.
    pub fn member_numbered(&mut self, enumeration: &Rc<Enumeration>, number: Expr) -> Expr {
        let number = self.scalar(number, Scalar::Int, Demand::MemberNumber);
        number.converted(Conversion::Narrow, Kind::Member(Rc::clone(enumeration)))
    }
}
