//! Fields and the variables of classes. As in Python, `object.name` is the object's own field if it was given one,
//! and otherwise the variable of its class or of the nearest base that has one.
//!
//! Only a field that some object [may lack](Variable::may_be_unset) is tested, so the others cost one load.

use std::rc::Rc;

use indexmap::IndexMap;

use crate::ast::Name;
use crate::check::body::Checker;
use crate::check::problem::Holder;
use crate::check::resolve::Binding;
use crate::source::Span;
use crate::typed::*;

fn absent(absence: Absence, at: Span) -> Expr {
    Expr::new(ExprKind::Absent(absence), Kind::Unknown, at)
}

impl Checker<'_> {
    pub fn find_field(&mut self, class: &Rc<Class>, name: &Name) -> Option<Field> {
        self.read(&class.changes);
        let field = class.field(&name.key)?;
        self.scopes.mention(name.span, &Binding::Variable(field.variable()), Some(&field.class.name));
        Some(field)
    }

    pub fn has_attribute(&mut self, class: &Rc<Class>, name: &Name) -> bool {
        let key = &name.key;
        let has_it = |own: &Rc<Class>| (own.field(key).is_some() || own.static_variable(key).is_some()).then_some(());
        self.find_field(class, name).is_some()
            || class.static_variable(key).is_some()
            || class.method(key).is_none() && self.find_in_family(class, has_it).is_some()
    }

    /// `object.name`, where the object's class [has such an attribute](Self::has_attribute).
    pub fn attribute(&mut self, object: Expr, name: &Name, span: Span) -> Expr {
        let class = Rc::clone(object.ty.class().expect("only objects have attributes"));
        if let Some(field) = class.field(&name.key).filter(|field| !field.variable().may_be_unset.get()) {
            return self.field(object, field, None, span);
        }
        let (mut operands, mut groups) = (Operands::default(), IndexMap::<_, Vec<Rc<Class>>>::new());
        for heir in class.family() {
            let field = heir.field(&name.key).map(|field| field.class.tag);
            let shared = heir.static_variable(&name.key).map(|variable| Rc::as_ptr(&variable));
            groups.entry((field, shared, self.program.skips_init_of(&heir, &name.key))).or_default().push(heir);
        }
        let (object, mut cases) = (operands.share(object), Vec::<(Vec<u32>, Expr)>::new());
        let known = if groups.len() == 1 { object.clone() } else { object.clone().assumed() };
        for heirs in groups.into_values() {
            let mut value =
                self.in_case(heirs[0].tag as usize, |own| own.own_or_shared(known.clone(), &heirs[0], name, span));
            // A subclass may give a variable another type, for as long as it is not used as its base.
            let ty = self.read_deeply(&value.ty);
            if cases.first().is_some_and(|(_, base)| !self.program.solver.can_join(&base.ty, &ty, span)) {
                value = absent(Absence::FieldOfOtherType, name.span);
            }
            cases.push((heirs.iter().map(|heir| heir.tag).collect(), value));
        }
        cases.reverse();
        Expr { span, ..operands.before(self.dispatch(object, cases, span, Holder::SubclassField)) }
    }

    fn field(&mut self, object: Expr, field: Field, absence: Option<(Absence, Span)>, span: Span) -> Expr {
        field.variable().read.set(true);
        let ty = self.read(&field.variable().type_var);
        Expr::new(ExprKind::Field(Box::new((object, field)), absence), ty, span)
    }

    /// The attribute of a shared object that is of exactly this class.
    fn own_or_shared(&mut self, object: Expr, class: &Rc<Class>, name: &Name, span: Span) -> Expr {
        let Some(field) = class.field(&name.key) else { return self.class_variable(Some(class), &name.key, name.span) };
        if class.static_variable(&name.key).is_some() {
            let own = self.field(object, field, None, span);
            let shared = self.class_variable(Some(class), &name.key, name.span);
            return self.given_or_else(own, shared, Holder::HidingField);
        }
        let absence = if self.program.skips_init_of(class, &name.key) { Absence::SkippedInit } else { Absence::Field };
        self.field(object, field, Some((absence, name.span)), span)
    }

    /// The variable that a class has or inherits.
    fn class_variable(&mut self, class: Option<&Rc<Class>>, key: &str, at: Span) -> Expr {
        match class.and_then(|class| class.static_variable(key)) {
            Some(variable) => self.read_variable(&variable, at),
            None => absent(Absence::Field, at),
        }
    }

    /// `super().name`, where the base of the method's class has a variable of that name.
    pub fn inherited_static(&mut self, name: &Name, span: Span) -> Option<Expr> {
        let base = self.view.class()?.base.clone()?;
        self.read(&base.changes);
        Some(self.read_variable(&base.static_variable(&name.key)?, span))
    }

    /// The value of a variable that an assignment adds to a class, which may not have run yet.
    pub fn added_static(&mut self, class: &Rc<Class>, variable: &Rc<Variable>, at: Span) -> Expr {
        self.read(&class.changes);
        let own = ExprKind::Variable { variable: Rc::clone(variable), may_be_early: false };
        let own = Expr::new(own, self.read(&variable.type_var), at);
        let inherited = self.class_variable(class.base.as_ref(), &variable.name.key, at);
        self.given_or_else(own, inherited, Holder::HidingVariable)
    }

    fn given_or_else(&mut self, own: Expr, other: Expr, holder: Holder) -> Expr {
        let (span, is_given) = (own.span, Expr::new(ExprKind::HasValue(Box::new(own.clone())), BOOL, own.span));
        let (mut values, ty) = self.unite(vec![other, own.assumed()], span, holder);
        Expr::new(ExprKind::Conditional(Box::new([is_given, values.remove(1), values.remove(0)])), ty, span)
    }

    /// Python lets any assignment add an attribute.
    fn may_add(&mut self, class: &Rc<Class>, name: &Name) -> bool {
        let is_open = !class.is_record && class.origin.is_some();
        is_open && (class.static_variable(&name.key).is_some() || self.names().declared(name).is_given())
    }

    /// Assigning through a class never changes the variable of a base, so the class needs its own.
    pub fn provide_static(&mut self, class: &Rc<Class>, name: &Name) {
        let key = &name.key;
        let is_hidden = class.field(key).is_some_and(|field| field.variable().zeroed.get());
        if class.own_static(key).is_none() && (!is_hidden || class.declares_static(key)) && self.may_add(class, name) {
            self.add_static(class, name);
        }
        class.own_static(key).iter().for_each(|variable| self.review().new_member(class, variable, name));
    }

    /// The field that an assignment to `object.name` sets, and may add.
    pub fn assigned_field(&mut self, class: &Rc<Class>, name: &Name) -> Option<Field> {
        if class.field(&name.key).is_none() && self.may_add(class, name) {
            // A field that hides a class's variable serves every object that shares the variable.
            let home = class.lineage().filter(|base| base.own_static(&name.key).is_some()).last();
            self.add_field(home.unwrap_or(class), name);
        }
        self.find_field(class, name).inspect(|field| self.review().new_member(class, &field.variable(), name))
    }

    /// A subclass that had a field of that name before its base did keeps its own.
    pub fn assign_field(&mut self, object: Expr, field: Field, value: Expr) -> Expr {
        let (key, mut others) = (field.variable().name.key.clone(), IndexMap::<u32, (Vec<u32>, Field)>::new());
        for heir in object.ty.class().expect("only objects have fields").family() {
            if let Some(own) = heir.field(&key).filter(|own| own.class != field.class) {
                others.entry(own.class.tag).or_insert((Vec::new(), own)).0.push(heir.tag);
            }
        }
        if others.is_empty() {
            return self.set_field(object, field, value);
        }
        let mut operands = Operands::default();
        let object = operands.share(object);
        let stores = |value: Expr, _: &mut _| {
            let set = |(tags, field)| (tags, self.set_field(object.clone().assumed(), field, value.clone()));
            let cases = others.into_values().chain([(Vec::new(), field)]).map(set).collect();
            vec![Expr::new(ExprKind::Dispatch(Box::new(object), cases), Kind::Void, value.span)]
        };
        operands.before(Assignment::new(value, stores).into())
    }

    pub fn set_field(&mut self, object: Expr, field: Field, value: Expr) -> Expr {
        let variable = field.variable();
        Place::Field(Box::new(object), field).store(self.coerce_to(value, &variable))
    }
}
