//! Defining records, enumerations and classes.

use std::rc::Rc;

use super::namespace::Binding;
use super::transaction::Undo;
use super::unit::Checker;
use super::{Program, naming, survey};
use crate::ast::{self, ExprKind as Written, Name, StmtKind};
use crate::diagnostic::{Code, Diagnostic};
use crate::ir::layout::Exception;
use crate::lang::Library;
use crate::source::Span;
use crate::typed::*;

/// So that walks up a line of classes stay short.
const LONGEST_LINEAGE: usize = 256;

impl Program {
    fn new_class(&self, tag: u32, name: &Name, base: Option<Rc<Class>>) -> Class {
        let (fields, methods, statics, subclasses) = Default::default();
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
            methods,
            statics,
            subclasses,
            changes,
        }
    }

    pub(super) fn exception(&mut self, which: Exception) -> Rc<Class> {
        for (tag, text) in Exception::NAMED.into_iter().skip(self.exceptions.len()) {
            let name = Name { text: text.into(), key: text.into(), span: Span::default() };
            let base = self.exceptions.first().cloned();
            let class = Rc::new(Class { is_exception: true, ..self.new_class(tag as u32, &name, base.clone()) });
            base.iter().for_each(|base| base.subclasses.borrow_mut().push(Rc::clone(&class)));
            self.exceptions.push(class);
        }
        Rc::clone(&self.exceptions[which as usize])
    }
}

/// The target and the value of `name = value;`, or the name alone of `name;`.
fn class_variable(statement: &ast::Stmt) -> Option<(&Name, Option<&ast::Expr>)> {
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
        let class = Rc::new(Class { origin: Some(origin), span, is_record, ..self.program.new_class(tag, name, base) });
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
            (_, Some((name, None))) => self.add_field(class, name),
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
        let uses = |base: &&Rc<Class>| base.methods.borrow().iter().any(|method| survey::uses_field(&method.ast, name));
        let is_new = class.field(&name.key).is_none() && class.method(&name.key).is_none();
        let bases = class.lineage().skip(1).take_while(|_| is_new).take_while(is_open);
        Rc::clone(bases.filter(uses).last().unwrap_or(class))
    }

    pub fn add_field(&mut self, class: &Rc<Class>, name: &Name) {
        if class.field(&name.key).is_none() {
            let declared = self.declared_by_name(name, &Rc::clone(&self.origin), Some(Rc::clone(class)));
            let slot = self.program.new_slot(declared.ty.clone().unwrap_or_default(), declared.ty.is_some(), name.span);
            class.fields.borrow_mut().push(Variable::new(name, slot, None, declared.prefix));
            class.family().iter().for_each(|heir| self.program.touch(&heir.changes));
        }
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
        let [left, right] = [own, inherited].map(|ty| self.program.copy_type(ty, false, name.span));
        if self.program.join(&left, &right, name.span).is_ok() {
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
        let mut statements = Vec::new();
        for (name, value) in written.body.statements.iter().filter_map(class_variable) {
            if let Some((variable, value)) = class.static_variable(&name.key).zip(value) {
                let value = self.expr(value, Some(&variable.slot.peek()));
                statements.push(Stmt::Eval(self.assign_variable(&variable, value)));
            }
        }
        for method in &methods {
            self.mention_member(method.ast.name.span, Binding::Function(Rc::clone(method)), &class.name);
            statements.extend(self.evaluate_defaults(method));
        }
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
