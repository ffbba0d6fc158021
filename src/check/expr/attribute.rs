//! Fields and the variables of classes. As in Python, `object.name` is the object's own field if it was given one,
//! and otherwise the variable of its class or of the nearest base that has one.
//!
//! Only a field that some object [may lack](Variable::may_be_unset) is tested, so the others cost one load.

use std::rc::Rc;

use indexmap::IndexMap;
use rustc_hash::FxHashSet;
use smol_str::SmolStr;

use super::assign::Destination;
use super::build;
use crate::ast::{self, Name};
use crate::check::convert::Goal;
use crate::check::namespace::Binding;
use crate::check::unit::Checker;
use crate::ir::layout::UNSET;
use crate::ir::{Cond, Failure, Op};
use crate::source::Span;
use crate::typed::*;

fn is_set(word: &Expr) -> Expr {
    build::apply(Op::Compare(Cond::NotEqual), [word.clone(), build::int(UNSET, word.span)], BOOL)
}

/// Whether the body of the class, or of a base, assigns a variable of this name.
fn declares_static(class: &Rc<Class>, key: &str) -> bool {
    let mut statics = class.lineage().filter_map(|class| class.own_static(key));
    statics.any(|variable| variable.global.as_ref().is_some_and(|global| global.added_to.strong_count() == 0))
}

impl Checker<'_> {
    pub(super) fn find_field(&mut self, class: &Rc<Class>, name: &Name) -> Option<Field> {
        self.read(&class.changes);
        let field = class.field(&name.key)?;
        self.mention_member(name.span, Binding::Variable(field.variable()), &field.class.name);
        Some(field)
    }

    pub(super) fn has_attribute(&mut self, class: &Rc<Class>, name: &Name) -> bool {
        let key = &name.key;
        let find =
            |heir: &Rc<Class>| heir.field(key).map(|field| field.variable()).or_else(|| heir.static_variable(key));
        self.find_field(class, name).is_some()
            || class.static_variable(key).is_some()
            || class.method(key).is_none() && self.find_in_family(class, find).is_some()
    }

    /// `object.name`, where the object's class [has such an attribute](Self::has_attribute).
    pub(super) fn attribute(&mut self, object: Expr, name: &Name, span: Span) -> Expr {
        let Kind::Object(class) = object.ty.kind.clone() else { unreachable!("only objects have attributes") };
        if let Some(field) = class.field(&name.key).filter(|field| !field.variable().may_be_unset.get()) {
            return self.field_word(object, field, span);
        }
        let mut statements = Vec::new();
        let object = self.keep(&mut statements, object);
        let mut groups: IndexMap<_, Vec<Rc<Class>>> = IndexMap::new();
        for heir in class.family() {
            let field = heir.field(&name.key).map(|field| field.class.tag);
            let shared = heir.static_variable(&name.key).map(|variable| Rc::as_ptr(&variable));
            groups.entry((field, shared, self.program.skips_init_of(&heir, &name.key))).or_default().push(heir);
        }
        let object = if groups.len() == 1 { object } else { build::pinned(object) };
        let mut cases: Vec<(Vec<u32>, Expr)> = Vec::new();
        for heirs in groups.into_values() {
            let variant = self.fresh_variant(heirs[0].tag as usize);
            let mut value = self.own_or_shared(&object, &heirs[0], name, span);
            self.variant = variant;
            // A subclass may give a variable another type, for as long as it is not used as its base.
            self.read_deeply(&value.ty);
            if cases.first().is_some_and(|(_, base)| !self.program.can_join(&base.ty, &value.ty, span)) {
                value = build::fault(Failure::FieldOfOtherType, name.span);
            }
            cases.push((heirs.iter().map(|heir| heir.tag).collect(), value));
        }
        cases.reverse();
        let value = self.by_tag(&object, cases, span, "this field of each subclass");
        Expr { span, ..build::then(statements, value) }
    }

    fn field_word(&mut self, object: Expr, field: Field, span: Span) -> Expr {
        field.variable().read.set(true);
        let ty = self.read(&field.variable().slot);
        build::get(Place::Field { object: Box::new(object), field }, ty, span)
    }

    /// The attribute of a kept object that is of exactly this class.
    fn own_or_shared(&mut self, object: &Expr, class: &Rc<Class>, name: &Name, span: Span) -> Expr {
        let Some(field) = class.field(&name.key) else { return self.shared(Some(class), &name.key, name.span) };
        let (mut statements, word) = (Vec::new(), self.field_word(object.clone(), field, span));
        let word = self.keep(&mut statements, word);
        let value = if class.static_variable(&name.key).is_some() {
            let shared = self.shared(Some(class), &name.key, name.span);
            self.given_or_else(is_set(&word), word, shared, "a field that hides a variable of its class")
        } else {
            let skips_init = self.program.skips_init_of(class, &name.key);
            let failure = if skips_init { Failure::SkippedInit } else { Failure::NoSuchField };
            statements.push(build::require(is_set(&word), failure, Vec::new(), name.span));
            build::pinned(word)
        };
        build::then(statements, value)
    }

    /// The variable that a class has or inherits.
    fn shared(&mut self, class: Option<&Rc<Class>>, key: &str, at: Span) -> Expr {
        match class.and_then(|class| class.static_variable(key)) {
            Some(variable) => self.read_variable(&variable, at),
            None => build::fault(Failure::NoSuchField, at),
        }
    }

    /// `super().name`, where the base of the method's class has a variable of that name.
    pub(super) fn inherited_static(&mut self, name: &Name, span: Span) -> Option<Expr> {
        let base = self.own_class()?.base.clone()?;
        self.read(&base.changes);
        Some(self.read_variable(&base.static_variable(&name.key)?, span))
    }

    /// The value of a variable that an assignment adds to a class, which may not have run yet.
    pub fn added_static(&mut self, class: &Rc<Class>, variable: &Rc<Variable>, at: Span) -> Expr {
        self.read(&class.changes);
        let own = build::get(Place::Variable(Rc::clone(variable)), self.read(&variable.slot), at);
        let has_value = build::get(Place::Ready(Rc::clone(variable)), BOOL.into(), at);
        let inherited = self.shared(class.base.as_ref(), &variable.name.key, at);
        self.given_or_else(has_value, own, inherited, "a variable that hides one of a base class")
    }

    fn given_or_else(&mut self, is_given: Expr, own: Expr, other: Expr, what: &'static str) -> Expr {
        let span = own.span;
        let (mut values, ty) = self.unite(vec![other, build::pinned(own)], span, what);
        Expr { span, ..build::choose(is_given, values.remove(1), values.remove(0), ty) }
    }

    /// The words of a new object, after its header. The `initialised` fields are set before anything can read them.
    pub(super) fn first_fields(
        &mut self,
        class: &Rc<Class>,
        initialised: &FxHashSet<SmolStr>,
        span: Span,
    ) -> Vec<Expr> {
        self.read(&class.changes);
        let mut words = Vec::from_iter(class.has_spare_word.then(|| build::int(UNSET, span)));
        for field in class.all_fields().iter().filter(|field| matches!(field.home(), FieldHome::Word(_))) {
            let field = field.variable();
            let (key, ty) = (&field.name.key, self.read(&field.slot));
            if field.zeroed.get() && !declares_static(class, key) {
                let zero = if ty.scalar().is_some() { self.zero(&ty, span) } else { build::null(span) };
                words.push(self.store(zero, &field.slot, Goal::Variable(&field)));
                continue;
            }
            if !initialised.contains(key) && !field.may_be_unset.replace(true) {
                self.program.touch(&field.slot);
                self.read(&field.slot);
            }
            words.push(build::retyped(build::int(UNSET, span), ty));
        }
        words
    }

    /// Python lets any assignment add an attribute.
    fn may_add(&mut self, class: &Rc<Class>, name: &Name) -> bool {
        let is_open = !class.is_record && class.origin.is_some();
        is_open && (class.static_variable(&name.key).is_some() || self.declared_here(name).is_given())
    }

    /// Assigning through a class never changes the variable of a base, so the class needs its own.
    pub(super) fn provide_static(&mut self, class: &Rc<Class>, name: &Name) {
        let key = &name.key;
        let is_hidden = class.field(key).is_some_and(|field| field.variable().zeroed.get());
        if class.own_static(key).is_none() && (!is_hidden || declares_static(class, key)) && self.may_add(class, name) {
            self.add_static(class, name);
        }
        class.own_static(key).iter().for_each(|variable| self.suspect_field_typo(class, variable, name));
    }

    fn provide_field(&mut self, class: &Rc<Class>, name: &Name) {
        if class.field(&name.key).is_none() && self.may_add(class, name) {
            // A field that hides a class's variable serves every object that shares the variable.
            let home = class.lineage().filter(|base| base.own_static(&name.key).is_some()).last();
            self.add_field(home.unwrap_or(class), name);
        }
    }

    pub(super) fn field_destination(
        &mut self,
        base: &ast::Expr,
        name: &Name,
        statements: &mut Vec<Stmt>,
    ) -> Destination {
        let object = self.operand(base);
        let object = self.keep(statements, object);
        if let Kind::Object(class) = &object.ty.kind {
            self.provide_field(class, name);
            if let Some(field) = self.find_field(class, name) {
                self.suspect_field_typo(class, &field.variable(), name);
                return Destination::Field(object, field, name.clone());
            }
        }
        let mistake = if object.ty.is_unknown() {
            build::never(vec![object], name.span)
        } else {
            self.no_such_member(&object, name)
        };
        statements.push(Stmt::Eval(mistake));
        Destination::Nowhere
    }

    /// Sets a field of a kept object. A subclass that had one of that name before its base did keeps its own.
    pub(super) fn assign_field(&mut self, object: Expr, field: Field, value: Expr) -> Expr {
        let Kind::Object(class) = &object.ty.kind else { unreachable!("only objects have fields") };
        let key = field.variable().name.key.clone();
        let mut others: IndexMap<u32, (Field, Vec<u32>)> = IndexMap::new();
        for heir in class.family() {
            if let Some(own) = heir.field(&key).filter(|own| own.class != field.class) {
                others.entry(own.class.tag).or_insert((own, Vec::new())).1.push(heir.tag);
            }
        }
        if others.is_empty() {
            return self.set_field(object, field, value);
        }
        let mut statements = Vec::new();
        let value = self.keep(&mut statements, value);
        let mut set = |field| vec![Stmt::Eval(self.set_field(build::pinned(object.clone()), field, value.clone()))];
        let branches = others.into_values().map(|(own, tags)| (build::has_tag(&object, tags), set(own))).collect();
        statements.push(Stmt::If(branches, set(field)));
        build::then(statements, value)
    }

    pub(super) fn set_field(&mut self, object: Expr, field: Field, value: Expr) -> Expr {
        let (mut statements, variable) = (Vec::new(), field.variable());
        let mut value = self.store(value, &variable.slot, Goal::Variable(&variable));
        if variable.may_be_unset.get() && value.ty.kind == INT {
            value = self.keep(&mut statements, value);
            statements.push(build::require(is_set(&value), Failure::ReservedInField, Vec::new(), value.span));
        }
        build::then(statements, build::set(Place::Field { object: Box::new(object), field }, value))
    }
}
