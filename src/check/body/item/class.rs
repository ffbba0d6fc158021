//! Records, enumerations and classes.

use std::rc::Rc;

use crate::ast::{self, ExprKind as Written, Name, StmtKind as WrittenStmt};
use crate::check::body::Checker;
use crate::check::problem::{NameProblem, StatementProblem, Stray, Wanted};
use crate::check::program::{Birth, LocalType, Undo};
use crate::check::resolve::survey::{self, class_variable};
use crate::check::resolve::{Binding, new_class};
use crate::lang::Prefix;
use crate::typed::*;

/// So that walks up a line of classes stay short.
const LONGEST_LINEAGE: usize = 256;

/// The inherited method that a class's own must agree with. Each `init` is free to differ.
fn overridden(class: &Class, method: &Name) -> Option<Rc<Definition>> {
    class.base.as_ref()?.method(&method.key).filter(|_| method.key != "init")
}

impl Checker<'_> {
    /// What runs where a type stands: a class's variables and its methods' defaults are evaluated.
    pub fn type_statement(&mut self, statement: &ast::Stmt, name: &Name) -> Vec<Expr> {
        let written = if let WrittenStmt::Class(class) = &statement.kind { Some(class) } else { None };
        let binding = if self.is_hoisted_statement(statement.span) {
            self.hoisted(name)
        } else if written.is_some() {
            self.report(name.span, Stray::Class);
            self.scopes.add(name, Binding::Invalid, false);
            None
        } else {
            Some(self.local_type(statement, name))
        };
        let Some(Binding::Class(class)) = binding else { return Vec::new() };
        for field in class.fields.borrow().clone() {
            self.scopes.mention(field.name.span, &Binding::Variable(Rc::clone(&field)), Some(&class.name));
            if !class.is_record && field.prefix.is_none() && !field.type_var.is_rigid() {
                self.missing_prefix(&field.name, &self.read(&field.type_var));
            }
        }
        written.map(|written| self.evaluate_class(&class, written)).unwrap_or_default()
    }

    /// A record or an enumeration inside a block.
    fn local_type(&mut self, statement: &ast::Stmt, name: &Name) -> Binding {
        let node = self.node(statement.span);
        if !self.memo.types.contains_key(&node) {
            let known = self.problem_count();
            let binding = self.new_type(statement).map_or(Binding::Invalid, |(_, binding)| binding);
            self.scopes.add(name, binding.clone(), false);
            self.fill_type(statement, &binding);
            let problems = self.findings.problems.found.split_off(known);
            self.memo.types.insert(node, LocalType { binding, problems });
        }
        let LocalType { binding, problems } = self.memo.types[&node].clone();
        self.findings.problems.found.extend(problems);
        self.scopes.add(name, binding.clone(), false);
        binding
    }

    fn evaluate_class(&mut self, class: &Rc<Class>, written: &ast::Class) -> Vec<Expr> {
        let methods = class.methods.borrow().clone();
        let (mut methods, mut stores) = (methods.iter(), Vec::new());
        for member in &written.body.statements {
            if let Some((name, Some(value))) = class_variable(member)
                && let Some(variable) = class.own_static(&name.key)
            {
                let value = self.expr(value, Some(&variable.type_var.peek()));
                stores.push(self.assign_variable(&variable, value, None));
                self.scopes.of_class.insert(name.key.clone(), variable);
            } else if matches!(member.kind, WrittenStmt::Function(_))
                && let Some(method) = methods.next()
            {
                self.scopes.mention(method.ast.name.span, &Binding::Function(Rc::clone(method)), Some(&class.name));
                stores.extend(self.evaluate_defaults(method));
            }
        }
        self.scopes.of_class.clear();
        stores
    }

    /// The type that a statement defines, still without its fields, which may mention it.
    pub fn new_type<'a>(&mut self, statement: &'a ast::Stmt) -> Option<(&'a Name, Binding)> {
        let (origin, span) = (Rc::clone(&self.view.origin), statement.span);
        let (name, written_base) = match &statement.kind {
            WrittenStmt::Enumeration { name, members } => {
                self.require_distinct(members);
                if members.is_empty() {
                    self.report(name.span, StatementProblem::EmptyEnumeration(name.text.clone()));
                }
                let enumeration = Enumeration { name: (**name).clone(), members: members.clone(), origin, span };
                return Some((name, Binding::Enumeration(Rc::new(enumeration))));
            }
            WrittenStmt::Record { name, .. } => (&**name, None),
            WrittenStmt::Class(class) => (&class.name, class.base.as_ref()),
            _ => return None,
        };
        let (base, tag) = (written_base.and_then(|base| self.base_class(base)), self.program.namespaces.new_tag());
        if base.is_none() && written_base.is_some() {
            self.program.scratch.orphans.insert(tag);
        }
        let is_record = matches!(statement.kind, WrittenStmt::Record { .. });
        let has_spare_word = self.program.scratch.is_lasting && !is_record;
        let bare = new_class(tag, name, base);
        let class = Rc::new(Class { origin: Some(origin), span, is_record, has_spare_word, ..bare });
        if let Some(base) = &class.base {
            base.subclasses.borrow_mut().push(Rc::clone(&class));
            self.program.journal.undo.push(Undo::Subclass(Rc::clone(base)));
            base.lineage().for_each(|ancestor| self.program.solver.touch(&ancestor.changes));
        }
        Some((name, Binding::Class(class)))
    }

    fn base_class(&mut self, written: &ast::Expr) -> Option<Rc<Class>> {
        let base = self.class_named(written)?;
        let (name, limit) = (base.name.text.clone(), LONGEST_LINEAGE);
        let problem = match base.is_record {
            true => StatementProblem::ExtendsRecord(name),
            false if base.lineage().count() >= limit => StatementProblem::LongLineage { base: name, limit },
            false => return Some(base),
        };
        self.report(written.span, problem);
        None
    }

    /// Whether it is a class whose base has an error, so that there is no telling what it inherits.
    pub fn is_orphan(&self, ty: &Type) -> bool {
        ty.class().is_some_and(|class| class.lineage().any(|own| self.program.scratch.orphans.contains(&own.tag)))
    }

    /// The class that an expression names, where only a class will do.
    pub fn class_named(&mut self, written: &ast::Expr) -> Option<Rc<Class>> {
        match (self.binding_of(written), &written.kind) {
            (Some(Binding::Class(class)), _) => return Some(class),
            (Some(Binding::Invalid), _) => {}
            (None, Written::Name(name)) => _ = self.unknown_name(name, Wanted::Type, None),
            _ => self.report(written.span, NameProblem::NotAClass),
        }
        None
    }

    /// For a class whose name a prompt input has taken, once all of that input's classes are defined.
    pub fn review_subclasses(&mut self, old: &Class, new: &Name) {
        let is_named = |heir: &&Rc<Class>| self.names().class_entry(&heir.name.key).as_ref() == Some(heir);
        if let Some(heir) = old.subclasses.borrow().iter().filter(|heir| heir.origin.is_some()).find(is_named) {
            let problem = StatementProblem::SubclassLeftBehind { heir: heir.name.text.clone(), base: new.text.clone() };
            self.report(new.span, problem);
        }
    }

    /// Adds a new type's fields and methods, and gives the methods.
    pub fn fill_type(&mut self, statement: &ast::Stmt, binding: &Binding) -> Vec<Rc<Definition>> {
        let Binding::Class(class) = binding else { return Vec::new() };
        match &statement.kind {
            WrittenStmt::Record { fields, .. } => {
                self.require_distinct(fields.iter().map(|field| &field.name));
                for field in fields {
                    field.value.iter().for_each(|value| self.report(value.span, StatementProblem::FieldWithValue));
                    let ty = field.ty.as_ref().map(|written| self.value_type(written, None)).unwrap_or_default();
                    let type_var = self.program.solver.fresh(ty, true, field.name.span);
                    class.fields.borrow_mut().push(Variable::new(&field.name, type_var, None, None));
                }
            }
            WrittenStmt::Class(own) => own.body.statements.iter().for_each(|member| self.add_member(class, member)),
            _ => {}
        }
        let methods = class.methods.borrow().clone();
        self.require_distinct(methods.iter().map(|method| &method.ast.name));
        methods
    }

    fn add_member(&mut self, class: &Rc<Class>, member: &ast::Stmt) {
        match (&member.kind, class_variable(member)) {
            (WrittenStmt::Function(function), _) => {
                let method = self.new_definition(function, Rc::downgrade(class));
                self.check_method_header(class, &method);
                class.methods.borrow_mut().push(method);
                for name in survey::fields_assigned(function) {
                    self.add_field(&self.home_of_field(class, name), name);
                }
            }
            (_, Some((name, None))) => self.add_field(class, name).variable().zeroed.set(true),
            (_, Some((name, Some(_)))) if class.own_static(&name.key).is_some() => {}
            (_, Some((name, Some(_)))) => {
                let declared = self.names().declared_in(name, class);
                if !declared.is_given() {
                    self.missing_prefix(name, &Type::default());
                }
                let variable = self.variable_at(name, Birth::Static, true, declared);
                class.statics.borrow_mut().push(variable);
            }
            (WrittenStmt::Empty | WrittenStmt::Expr(ast::Expr { kind: Written::Text(_), .. }), _) => {}
            _ => self.report(member.span, Stray::InClass),
        }
    }

    /// A base class may use a field that only its subclasses set, so the field then belongs to that base.
    fn home_of_field(&self, class: &Rc<Class>, name: &Name) -> Rc<Class> {
        let is_open = |base: &&Rc<Class>| base.origin.as_ref().is_some_and(|own| own.input == self.view.origin.input);
        let uses = |base: &&Rc<Class>| {
            base.own_static(&name.key).is_some()
                || base.methods.borrow().iter().any(|method| survey::uses_field(&method.ast, name))
        };
        let is_new = class.field(&name.key).is_none() && class.method(&name.key).is_none();
        let bases = class.lineage().skip(1).take_while(|_| is_new).take_while(is_open);
        Rc::clone(bases.filter(uses).last().unwrap_or(class))
    }

    /// The type variable and the prefix that the name of a class's member promises.
    fn member_type(&mut self, class: &Rc<Class>, name: &Name) -> (TypeVar, Option<Prefix>) {
        let declared = self.names().declared_in(name, class);
        (self.program.solver.declared(declared.ty, name.span), declared.prefix)
    }

    /// Gives the class a field, unless it has one of that name.
    pub fn add_field(&mut self, class: &Rc<Class>, name: &Name) -> Field {
        if let Some(field) = class.field(&name.key) {
            return field;
        }
        let (type_var, prefix) = self.member_type(class, name);
        let (variable, index) = (Variable::new(name, type_var, None, prefix), class.fields.borrow().len());
        let is_late = class.origin.as_ref().is_some_and(|origin| origin.input != self.program.input());
        // The objects of a subclass that already has such a field never get this one.
        variable.may_be_unset.set(is_late || class.family().iter().any(|heir| heir.field(&name.key).is_some()));
        if is_late {
            class.late_fields.update(|count| count + 1);
            self.program.journal.undo.push(Undo::LateField(Rc::clone(class)));
        }
        class.fields.borrow_mut().push(variable);
        self.members_changed(class);
        Field { class: Rc::clone(class), index }
    }

    /// Gives the class a variable that its body does not assign. It has the type of the one that it hides.
    pub fn add_static(&mut self, class: &Rc<Class>, name: &Name) {
        let (type_var, prefix) = match class.static_variable(&name.key) {
            Some(inherited) => (inherited.type_var.clone(), inherited.prefix),
            None => self.member_type(class, name),
        };
        // No top level is sure to give it a value.
        let global = Global { added_to: Rc::downgrade(class), ..self.program.new_global(InstanceId(0)) };
        class.statics.borrow_mut().push(Variable::new(name, type_var, Some(global), prefix));
        self.program.journal.undo.push(Undo::Static(Rc::clone(class)));
        self.members_changed(class);
    }

    fn members_changed(&mut self, class: &Rc<Class>) {
        class.family().iter().chain(class.lineage()).for_each(|kin| self.program.solver.touch(&kin.changes));
    }

    fn check_method_header(&mut self, class: &Rc<Class>, method: &Definition) {
        let (ast::Function { name, parameters, .. }, own) = (&*method.ast, method.ast.name.text.clone());
        if !method.takes_self() {
            let problem = StatementProblem::MethodWithoutSelf { name: own, has_parameters: !parameters.is_empty() };
            return self.report(name.span, problem);
        }
        let Some(base) = overridden(class, name) else { return };
        let mut differing = None;
        if (method.required()..=parameters.len()).contains(&base.ast.parameters.len()) {
            // A parameter's name must admit the scalars that the overridden one's does.
            let disagree = |(theirs, own): &(&ast::Parameter, &ast::Parameter)| {
                let [own, theirs] = [own, theirs].map(|parameter| self.names().declared(&parameter.name));
                theirs.scalar().is_some_and(|scalar| !own.can_take(&scalar.into()))
            };
            let Some((theirs, _)) = base.ast.parameters.iter().zip(parameters).find(disagree) else { return };
            differing = Some(theirs.name.text.clone());
        }
        self.report(name.span, StatementProblem::OverrideParameters { name: own, base, differing });
    }

    /// Compares what the method being checked returns with what the one that it overrides does.
    pub fn check_override(&mut self, method: &Definition) {
        let base = method.class.upgrade().and_then(|class| overridden(&class, &method.ast.name));
        let Some(base) = base.filter(|_| !self.is_generator) else { return };
        let Some(id) = self.least_instance(&base).filter(|id| !self.program.instances[id].is_generator) else { return };
        self.note_call(id);
        let [own, inherited] = [&self.result, &self.program.instances[&id].result].map(|result| self.read(result));
        self.overrides_agree([(method, &own), (&base, &inherited)]);
    }

    /// Takes an override and then the overridden method, each with its result, and reports a disagreement.
    pub fn overrides_agree(&mut self, [(method, own), (base, inherited)]: [(&Definition, &Type); 2]) -> bool {
        let (name, base) = (&method.ast.name, base.ast.name.span);
        let agree = self.program.solver.can_join(own, inherited, name.span);
        if !agree {
            let [own, inherited] = [own, inherited].map(|ty| self.read_deeply(ty));
            self.report(name.span, StatementProblem::OverrideResult { name: name.text.clone(), base, own, inherited });
        }
        agree
    }
}
