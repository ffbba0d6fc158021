//! Defining records, enumerations and classes.

use std::rc::Rc;

use super::namespace::Binding;
use super::prefix::Declared;
use super::transaction::Undo;
use super::unit::Checker;
use super::{Program, naming, survey};
use crate::ast::{self, ExprKind as Written, Name, StmtKind};
use crate::diagnostic::{Code, Diagnostic};
use crate::ir::layout::Exception;
use crate::lang::{Library, Prefix};
use crate::source::Span;
use crate::typed::*;

/// So that walks up a line of classes stay short.
const LONGEST_LINEAGE: usize = 256;

impl Program {
    fn new_class(&self, tag: u32, name: &Name, base: Option<Rc<Class>>) -> Class {
        let (fields, late_fields, methods, statics, subclasses) = Default::default();
        let is_exception = base.as_ref().is_some_and(|base| base.is_exception);
        let (changes, name, span) = (self.new_slot(Type::default(), true, name.span), name.clone(), name.span);
        Class {
            tag,
            name,
            origin: None,
            span,
            is_record: false,
            is_exception,
            base,
            fields,
            late_fields,
            has_spare_word: false,
            methods,
            statics,
            subclasses,
            changes,
        }
    }

    pub(super) fn exception(&mut self, which: Exception) -> Rc<Class> {
        for (tag, text) in Exception::NAMED.into_iter().skip(self.exceptions.len()) {
            let name = Name { text: text.into(), key: text.into(), span: Span::default() };
            let base = tag.base().map(|base| Rc::clone(&self.exceptions[base as usize]));
            let class = Rc::new(Class { is_exception: true, ..self.new_class(tag as u32, &name, base.clone()) });
            base.iter().for_each(|base| base.subclasses.borrow_mut().push(Rc::clone(&class)));
            self.exceptions.push(class);
        }
        Rc::clone(&self.exceptions[which as usize])
    }
}

/// The target and the value of `name = value;`, or the name alone of `name;`.
pub fn class_variable(statement: &ast::Stmt) -> Option<(&Name, Option<&ast::Expr>)> {
    match &statement.kind {
        StmtKind::Declare(declarations) => declarations.first().map(|one| (&one.name, one.value.as_ref())),
        StmtKind::Expr(ast::Expr { kind: Written::Assign { target, op: None, value }, .. }) => match &target.kind {
            Written::Name(name) => Some((name, Some(value))),
            _ => None,
        },
        _ => None,
    }
}

impl Checker<'_> {
    pub fn built_in_class(&mut self, origin: &Origin, key: &str) -> Option<Binding> {
        let (which, _) = Exception::NAMED.into_iter().find(|(_, name)| *name == key)?;
        (origin.language.rules.library == Library::Python).then(|| Binding::Class(self.program.exception(which)))
    }

    /// The type that a statement defines, still without its fields, which may mention it.
    pub fn new_type<'a>(&mut self, statement: &'a ast::Stmt) -> Option<(&'a Name, Binding)> {
        let (origin, span) = (Rc::clone(&self.origin), statement.span);
        let (name, base) = match &statement.kind {
            StmtKind::Enumeration { name, members } => {
                self.require_distinct(members);
                if members.is_empty() {
                    self.error(Code::WrongInitialiser, name.span, format!("`{}` needs at least one member", name.text));
                }
                let enumeration = Enumeration { name: (**name).clone(), members: members.clone(), origin, span };
                return Some((name, Binding::Enumeration(Rc::new(enumeration))));
            }
            StmtKind::Record { name, .. } => (&**name, None),
            StmtKind::Class(class) => (&class.name, class.base.as_ref().and_then(|base| self.base_class(base))),
            _ => return None,
        };
        let (tag, is_record) = (self.program.new_tag(), matches!(statement.kind, StmtKind::Record { .. }));
        if base.is_none() && matches!(&statement.kind, StmtKind::Class(class) if class.base.is_some()) {
            self.program.transaction.orphans.insert(tag);
        }
        let has_spare_word = self.program.transaction.is_lasting && !is_record;
        let class = self.program.new_class(tag, name, base);
        let class = Rc::new(Class { origin: Some(origin), span, is_record, has_spare_word, ..class });
        if let Some(base) = &class.base {
            base.subclasses.borrow_mut().push(Rc::clone(&class));
            self.program.transaction.undo.push(Undo::Subclass(Rc::clone(base)));
            base.lineage().for_each(|ancestor| self.program.touch(&ancestor.changes));
        }
        Some((name, Binding::Class(class)))
    }

    fn base_class(&mut self, written: &ast::Expr) -> Option<Rc<Class>> {
        let base = self.class_named(written)?;
        if base.is_record || base.lineage().count() >= LONGEST_LINEAGE {
            let reason = if base.is_record {
                "it is a record".to_owned()
            } else {
                format!("the limit is {LONGEST_LINEAGE} generations")
            };
            self.error(
                Code::TypeMismatch,
                written.span,
                format!("`{}` can't be extended, as {reason}", base.name.text),
            );
            return None;
        }
        Some(base)
    }

    /// The class that an expression names, where only a class will do.
    pub fn class_named(&mut self, written: &ast::Expr) -> Option<Rc<Class>> {
        match (self.binding_of(written), &written.kind) {
            (Some(Binding::Class(class)), _) => return Some(class),
            (Some(Binding::Invalid), _) => {}
            (None, Written::Name(name)) => _ = self.unknown_name(name, super::unknown::Wanted::Type),
            _ => {
                _ = self.error(
                    Code::UnknownType,
                    written.span,
                    format!("`{}` is not a class", self.quote(written.span)),
                )
            }
        }
        None
    }

    fn require_distinct<'a>(&mut self, names: impl IntoIterator<Item = &'a Name>) {
        let mut seen = rustc_hash::FxHashMap::default();
        for name in names {
            if let Some(earlier) = seen.insert(&name.key, name) {
                self.already_declared(name, earlier);
            }
        }
    }

    /// Adds a new type's fields and methods, and gives the methods.
    pub fn fill_type(&mut self, statement: &ast::Stmt, binding: &Binding) -> Vec<Rc<Definition>> {
        let Binding::Class(class) = binding else { return Vec::new() };
        match &statement.kind {
            StmtKind::Record { fields, .. } => {
                self.require_distinct(fields.iter().map(|field| &field.name));
                for field in fields {
                    if let Some(value) = &field.value {
                        self.error(
                            Code::WrongInitialiser,
                            value.span,
                            "a field gets its value where a variable of the type is declared",
                        );
                    }
                    let ty = field.ty.as_ref().map(|written| self.value_type(written, None)).unwrap_or_default();
                    let slot = self.program.new_slot(ty, true, field.name.span);
                    class.fields.borrow_mut().push(Variable::new(&field.name, slot, None, None));
                }
            }
            StmtKind::Class(written) => {
                written.body.statements.iter().for_each(|member| self.add_member(class, member))
            }
            _ => {}
        }
        let methods = class.methods.borrow().clone();
        self.require_distinct(methods.iter().map(|method| &method.ast.name));
        methods
    }

    fn add_member(&mut self, class: &Rc<Class>, member: &ast::Stmt) {
        match (&member.kind, class_variable(member)) {
            (StmtKind::Function(function), _) => {
                self.check_method_header(class, function);
                let method = self.new_definition(function, Rc::downgrade(class));
                class.methods.borrow_mut().push(method);
                for name in survey::fields_assigned(function) {
                    self.add_field(&self.home_of_field(class, name), name);
                }
            }
            (_, Some((name, None))) => self.add_field(class, name).variable().zeroed.set(true),
            (_, Some((name, Some(_)))) if class.own_static(&name.key).is_some() => {}
            (_, Some((name, Some(_)))) => {
                let declared = self.declared_by_name(name, &Rc::clone(&self.origin), Some(Rc::clone(class)));
                if !declared.is_given() {
                    self.missing_prefix(name, &Type::default());
                }
                let variable = self.variable_at(name, "static", true, declared.ty, declared.prefix);
                class.statics.borrow_mut().push(variable);
            }
            (StmtKind::Empty | StmtKind::Expr(ast::Expr { kind: Written::Text(_), .. }), _) => {}
            _ => {
                _ = self.error(
                    Code::MisplacedStatement,
                    member.span,
                    "a class holds only methods and variables, so move this into a method",
                )
            }
        }
    }

    /// A base class may use a field that only its subclasses set, so the field then belongs to that base.
    fn home_of_field(&self, class: &Rc<Class>, name: &Name) -> Rc<Class> {
        let is_open = |base: &&Rc<Class>| base.origin.as_ref().is_some_and(|origin| origin.input == self.origin.input);
        let uses = |base: &&Rc<Class>| {
            base.own_static(&name.key).is_some()
                || base.methods.borrow().iter().any(|method| survey::uses_field(&method.ast, name))
        };
        let is_new = class.field(&name.key).is_none() && class.method(&name.key).is_none();
        let bases = class.lineage().skip(1).take_while(|_| is_new).take_while(is_open);
        Rc::clone(bases.filter(uses).last().unwrap_or(class))
    }

    /// The slot and the prefix that the name of a class's member promises.
    fn member_variable(&mut self, class: &Rc<Class>, name: &Name) -> (Slot, Option<Prefix>) {
        let Declared { ty, prefix } = self.declared_by_name(name, &Rc::clone(&self.origin), Some(Rc::clone(class)));
        (self.program.new_slot(ty.clone().unwrap_or_default(), ty.is_some(), name.span), prefix)
    }

    /// Gives the class a field, unless it has one of that name.
    pub fn add_field(&mut self, class: &Rc<Class>, name: &Name) -> Field {
        if let Some(field) = class.field(&name.key) {
            return field;
        }
        let (slot, prefix) = self.member_variable(class, name);
        let (variable, index) = (Variable::new(name, slot, None, prefix), class.fields.borrow().len());
        let is_late = class.origin.as_ref().is_some_and(|origin| origin.input != self.program.input);
        // The objects of a subclass that already has such a field never get this one.
        variable.may_be_unset.set(is_late || class.family().iter().any(|heir| heir.field(&name.key).is_some()));
        if is_late {
            class.late_fields.update(|count| count + 1);
            self.program.transaction.undo.push(Undo::LateField(Rc::clone(class)));
        }
        class.fields.borrow_mut().push(variable);
        self.members_changed(class);
        Field { class: Rc::clone(class), index }
    }

    /// Gives the class a variable that its body does not assign. It has the type of the one that it hides.
    pub fn add_static(&mut self, class: &Rc<Class>, name: &Name) {
        let (slot, prefix) = match class.static_variable(&name.key) {
            Some(inherited) => (inherited.slot.clone(), inherited.prefix),
            None => self.member_variable(class, name),
        };
        // No top level is sure to give it a value.
        let global = Global { added_to: Rc::downgrade(class), ..self.program.new_global(InstanceId(0)) };
        class.statics.borrow_mut().push(Variable::new(name, slot, Some(global), prefix));
        self.program.transaction.undo.push(Undo::Static(Rc::clone(class)));
        self.members_changed(class);
    }

    fn members_changed(&mut self, class: &Rc<Class>) {
        class.family().iter().chain(class.lineage()).for_each(|kin| self.program.touch(&kin.changes));
    }

    fn check_method_header(&mut self, class: &Rc<Class>, method: &ast::Function) {
        let name = &method.name;
        if !method.takes_self() {
            let message = format!("a method takes `self` as its first parameter, but `{}` doesn't", name.text);
            let rest = if method.parameters.is_empty() { "" } else { ", …" };
            let diagnostic = Diagnostic::error(Code::WrongArguments, name.span, message);
            return self.report(diagnostic.hint(format!("write `def {}(self{rest})`", name.text)));
        }
        let overridden = class.base.as_ref().and_then(|base| base.method(&name.key)).filter(|_| name.key != "init");
        let Some(base) = overridden else { return };
        let required = method.parameters.iter().filter(|parameter| parameter.default.is_none()).count();
        let difference = if (required..=method.parameters.len()).contains(&base.ast.parameters.len()) {
            let mut pairs = base.ast.parameters.iter().zip(&method.parameters);
            let Some((theirs, _)) = pairs.find(|(theirs, own)| !self.can_take(&own.name, &theirs.name)) else { return };
            format!("takes `{}`", theirs.name.text)
        } else {
            format!("has {}", naming::counted(base.ast.parameters.len(), "parameter"))
        };
        let message = format!("`{}` must agree with the method that it overrides, which {difference}", name.text);
        let diagnostic = Diagnostic::error(Code::ConflictingTypes, name.span, message);
        self.report(diagnostic.label(base.ast.name.span, "the overridden method"));
    }

    /// Whether a parameter's name admits the scalars that another's does.
    fn can_take(&mut self, parameter: &Name, other: &Name) -> bool {
        let (own, theirs) = (self.declared_here(parameter), self.declared_here(other));
        theirs
            .ty
            .filter(|ty| ty.scalar().is_some())
            .is_none_or(|ty| own.admits(&ty) || ty.is_whole() && own.admits(&FLOAT.into()))
    }

    /// Compares what the method being checked returns with what the one that it overrides does.
    pub fn check_override(&mut self, method: &Definition) {
        let base = method.class.upgrade().and_then(|class| class.base.as_ref()?.method(&method.ast.name.key));
        let Some(base) = base.filter(|_| method.ast.name.key != "init" && !self.is_generator) else { return };
        let Some(id) = self.least_instance(&base).filter(|&id| !self.program.instance(id).is_generator) else { return };
        self.note_call(id);
        let (own, inherited) = (self.result.clone(), self.program.instance(id).result.clone());
        self.overrides_agree([(method, &self.read(&own)), (&base, &self.read(&inherited))]);
    }

    /// Takes an override and then the overridden method, each with its result, and reports a disagreement.
    pub fn overrides_agree(&mut self, [(method, own), (base, inherited)]: [(&Definition, &Type); 2]) -> bool {
        let name = &method.ast.name;
        if self.program.can_join(own, inherited, name.span) {
            return true;
        }
        let (own, inherited) = (self.a(own), self.a(inherited));
        let message = format!("`{}` returns {own}, but the method that it overrides returns {inherited}", name.text);
        let diagnostic = Diagnostic::error(Code::ConflictingTypes, name.span, message);
        self.report(diagnostic.label(base.ast.name.span, "an override must agree with this"));
        false
    }

    /// What runs where a class stands: its variables and its methods' defaults are evaluated.
    pub fn evaluate_class(&mut self, class: &Rc<Class>, written: &ast::Class) -> Vec<Stmt> {
        let methods = class.methods.borrow().clone();
        let (mut methods, mut statements) = (methods.iter(), Vec::new());
        for member in &written.body.statements {
            if let Some((name, Some(value))) = class_variable(member)
                && let Some(variable) = class.own_static(&name.key)
            {
                let value = self.expr(value, Some(&variable.slot.peek()));
                statements.push(Stmt::Eval(self.assign_variable(&variable, value)));
                self.scopes.of_class.insert(name.key.clone(), variable);
            } else if let Some(method) = matches!(member.kind, StmtKind::Function(_)).then(|| methods.next()).flatten()
            {
                self.mention_member(method.ast.name.span, Binding::Function(Rc::clone(method)), &class.name);
                statements.extend(self.evaluate_defaults(method));
            }
        }
        self.scopes.of_class.clear();
        statements
    }

    /// Notes a type's fields, and reports those that lack a prefix, now that their types are known.
    pub fn review_fields(&mut self, class: &Rc<Class>) {
        for field in class.fields.borrow().clone() {
            self.mention_member(field.name.span, Binding::Variable(Rc::clone(&field)), &class.name);
            if !class.is_record && field.prefix.is_none() && !field.slot.root().state().fixed {
                self.missing_prefix(&field.name, &self.read(&field.slot));
            }
        }
    }
}

impl ast::Function {
    pub(super) fn takes_self(&self) -> bool {
        self.parameters.first().is_some_and(|first| first.name.key == "self")
    }
}
