//! Modules: files beside the importer, each checked and run once, and the built-in ones.

use std::rc::Rc;

use smol_str::SmolStr;

use super::expr::build;
use super::namespace::Binding;
use super::transaction::Undo;
use super::unit::{Checker, TopLevel};
use super::{ParsedModule, Purpose, builtin};
use crate::ast::{self, Name, StmtKind};
use crate::diagnostic::{Code, Diagnostic};
use crate::lang::nearest;
use crate::source::Span;
use crate::typed::*;

/// So that a chain of imports can't exhaust the stack.
const DEEPEST_IMPORT: usize = 64;

pub struct Module {
    pub name: Name,
    /// `None` for a built-in module.
    file: Option<ModuleFile>,
}

struct ModuleFile {
    origin: Rc<Origin>,
    top: InstanceId,
    /// Gets a value when the module starts to run.
    started: Rc<Variable>,
}

impl Module {
    /// `None` for a built-in module.
    pub fn origin(&self) -> Option<&Origin> {
        self.file.as_ref().map(|file| &*file.origin)
    }
}

impl Checker<'_> {
    /// Gives the names of an import statement their meanings, except those that copy a variable.
    pub fn bind_imports(&mut self, statement: &ast::Stmt) {
        let text = SmolStr::new(self.origin.source.slice(statement.span));
        match &statement.kind {
            StmtKind::Import(modules) => {
                for ast::Alias { name, alias } in modules {
                    let binding = self.module(name).map_or(Binding::Invalid, Binding::Module);
                    self.define(alias.as_ref().unwrap_or(name), binding, Some(text.clone()));
                }
            }
            StmtKind::ImportFrom { module, names } => {
                let module = self.module(module);
                for ast::Alias { name, alias } in names {
                    let member = module.as_ref().map_or(Binding::Invalid, |module| self.member_or_report(module, name));
                    if !matches!(member, Binding::Variable(_)) {
                        self.define(alias.as_ref().unwrap_or(name), member, Some(text.clone()));
                    }
                }
            }
            _ => {}
        }
    }

    /// Runs the modules of an import statement, unless they have run, and copies their variables.
    pub fn import_statement(&mut self, statement: &ast::Stmt) -> Vec<Stmt> {
        if !self.is_hoisted_statement(statement.span) {
            self.bind_nested_imports(statement);
        }
        let (modules, copies): (Vec<&Name>, &[ast::Alias]) = match &statement.kind {
            StmtKind::Import(modules) => (modules.iter().map(|one| &one.name).collect(), &[]),
            StmtKind::ImportFrom { module, names } => (vec![module], names),
            _ => return Vec::new(),
        };
        let mut statements = Vec::new();
        for name in modules {
            let Some(module) = self.program.modules.get(&self.module_path(name)).cloned() else { continue };
            let Some(file) = &module.file else { continue };
            self.note_call(file.top);
            let started = Place::Ready(Rc::clone(&file.started));
            let run = Expr { kind: ExprKind::Call(file.top, Vec::new()), ty: INT.into(), span: name.span };
            let first_time =
                vec![Stmt::Eval(build::set(started.clone(), build::truth(true, name.span))), Stmt::Eval(run)];
            statements.push(Stmt::If(vec![(build::get(started, BOOL.into(), name.span), Vec::new())], first_time));
            for ast::Alias { name, alias } in copies {
                let own = self.lookup(alias.as_ref().unwrap_or(name));
                if let (Some(Binding::Variable(theirs)), Some(Binding::Variable(own))) =
                    (self.member(&module, name), own)
                {
                    let value = self.read_variable(&theirs, name.span);
                    statements.push(Stmt::Eval(self.assign_variable(&own, value)));
                }
            }
        }
        statements
    }

    /// An import inside a function or a block names things for that body alone.
    fn bind_nested_imports(&mut self, statement: &ast::Stmt) {
        let (from, names) = match &statement.kind {
            StmtKind::Import(modules) => (None, modules),
            StmtKind::ImportFrom { module, names } => (Some(self.module(module)), names),
            _ => return,
        };
        for ast::Alias { name, alias } in names {
            let binding = match &from {
                None => self.module(name).map(Binding::Module),
                Some(module) => module.as_ref().map(|module| self.member_or_report(module, name)),
            };
            if !matches!(binding, Some(Binding::Variable(_))) {
                self.add_to_scope(alias.as_ref().unwrap_or(name), binding.unwrap_or(Binding::Invalid), false);
            }
        }
    }

    /// A name has no separators or dots, so this can't leave the importer's folder.
    fn module_path(&self, name: &Name) -> std::path::PathBuf {
        let folder = self.origin.source.path.as_ref().and_then(|path| path.parent()).unwrap_or("".as_ref());
        folder.join(format!("{}.{}", name.text, self.language.extensions[0]))
    }

    fn module(&mut self, name: &Name) -> Option<Rc<Module>> {
        let module = self.find_module(name)?;
        let imported = &mut self.program.namespaces[self.origin.namespace.0].modules;
        imported.retain(|other| other.name.key != name.key);
        imported.push(Rc::clone(&module));
        Some(module)
    }

    fn find_module(&mut self, name: &Name) -> Option<Rc<Module>> {
        if builtin::module_members(&name.text).is_some() {
            return Some(Rc::new(Module { name: name.clone(), file: None }));
        }
        let path = self.module_path(name);
        let importing = &self.program.transaction.importing;
        let own = self.origin.source.path.iter().filter(|own| !importing.contains(own));
        let chain: Vec<_> = importing.iter().chain(own).cloned().collect();
        if let Some(first) = chain.iter().position(|open| *open == path) {
            let names = chain[first..].iter().chain([&path]).filter_map(|path| path.file_stem()?.to_str());
            let message = format!("these imports form a cycle: {}", names.collect::<Vec<_>>().join(" → "));
            self.error(Code::ImportFailed, name.span, message);
            return None;
        }
        if let Some(module) = self.program.modules.get(&path) {
            return Some(Rc::clone(module));
        }
        if chain.len() > DEEPEST_IMPORT {
            let message = format!("`{}` can't be imported, as imports nest at most {DEEPEST_IMPORT} deep", name.text);
            self.error(Code::ImportFailed, name.span, message);
            return None;
        }
        let loader = self.program.transaction.loader.as_ref().expect("an input is being checked");
        let parsed = match loader.load(&path, self.language, &mut self.program.sources) {
            Ok(parsed) => parsed,
            Err(error) => {
                let mut problem = Diagnostic::from(error);
                let near = nearest(&name.text, builtin::MODULES.map(|(module, _)| module));
                problem.hints.extend(near.map(|near| format!("did you mean the built-in module `{near}`?")));
                self.report(Diagnostic { code: Code::ImportFailed, at: Some(name.span), ..problem });
                return None;
            }
        };
        let outer = std::mem::replace(&mut self.program.transaction.importing, [chain, vec![path.clone()]].concat());
        let module = self.load(name, parsed);
        self.program.transaction.importing = outer;
        self.program.transaction.undo.push(Undo::Module(path.clone()));
        self.program.modules.insert(path, Rc::clone(&module));
        Some(module)
    }

    fn load(&mut self, name: &Name, ParsedModule { source, statements, doubts }: ParsedModule) -> Rc<Module> {
        self.program.transaction.doubts.add(doubts);
        let (namespace, input) = (self.program.new_namespace(), self.program.input);
        let origin = Rc::new(Origin { source, language: self.language, namespace, input, built_in: false });
        let top_level = TopLevel::new(statements, Purpose::Load, true, Default::default());
        let top = self.program.add_top_level(Rc::clone(&origin), top_level);
        let global = self.program.new_global(top);
        let started = Variable::new(name, self.program.new_slot(BOOL.into(), true, name.span), Some(global), None);
        Checker::check_instance(self.program, top);
        Rc::new(Module { name: name.clone(), file: Some(ModuleFile { origin, top, started }) })
    }

    pub fn member(&mut self, module: &Module, name: &Name) -> Option<Binding> {
        let Some(file) = &module.file else {
            let is_member = builtin::module_members(&module.name.text)?.contains(&&*name.key);
            return is_member.then(|| Binding::Builtin(format!("{}__{}", module.name.text, name.key).into()));
        };
        let binding = self.program.entry(file.origin.namespace, &name.key, self.language)?.binding.clone();
        self.mention(name.span, &binding);
        Some(binding)
    }

    pub fn member_or_report(&mut self, module: &Module, name: &Name) -> Binding {
        self.member(module, name).unwrap_or_else(|| {
            let entries =
                module.file.iter().flat_map(|file| self.program.namespaces[file.origin.namespace.0].entries());
            let own: Vec<SmolStr> = entries.map(|entry| entry.name.text.clone()).collect();
            let built_in = builtin::module_members(&module.name.text).unwrap_or_default();
            let members: Vec<&str> = own.iter().map(|name| &**name).chain(built_in.iter().copied()).collect();
            self.unknown_member(name, format!("the module `{}` has no `{}`", module.name.text, name.text), &members);
            Binding::Invalid
        })
    }

    /// A class of an imported module, since `PointA = shapes.Point()` has nowhere to write the module.
    pub fn class_in_modules(&mut self, origin: &Origin, key: &SmolStr) -> Option<Binding> {
        let modules = self.program.namespaces[origin.namespace.0].modules.clone();
        let name = Name { text: key.clone(), key: key.clone(), span: Span::default() };
        modules
            .iter()
            .rev()
            .find_map(|module| self.member(module, &name).filter(|found| matches!(found, Binding::Class(_))))
    }
}
