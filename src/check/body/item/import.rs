//! Modules: files beside the importer, each checked and run once, and the built-in ones.

use std::path::PathBuf;
use std::rc::Rc;

use smol_str::SmolStr;

use crate::ast::{self, Alias, Name, StmtKind as Written};
use crate::builtin::{self, Home};
use crate::check::body::{Checker, check_instance};
use crate::check::loader::ParsedModule;
use crate::check::problem::{MemberOwner, NameProblem};
use crate::check::program::{Purpose, TopLevel, Undo};
use crate::check::resolve::{Binding, Module, ModuleFile};
use crate::spelling::nearest;
use crate::typed::*;

/// So that a chain of imports can't exhaust the stack.
const DEEPEST_IMPORT: usize = 64;

/// The module that it imports from, if it names one, and what it imports.
fn parts_of(statement: &ast::Stmt) -> (Option<&Name>, &[Alias]) {
    match &statement.kind {
        Written::ImportFrom { module, names } => (Some(module), names),
        Written::Import(modules) => (None, modules),
        _ => (None, &[]),
    }
}

impl Checker<'_> {
    /// Gives the names of an import statement their meanings, except those that copy a variable. One that is not
    /// hoisted names things for its own body alone.
    pub fn bind_imports(&mut self, statement: &ast::Stmt, is_hoisted: bool) {
        let (from, names) = parts_of(statement);
        let from = from.map(|name| self.module(name));
        let text = SmolStr::new(self.view.origin.source.slice(statement.span));
        for Alias { name, alias } in names {
            let binding = match &from {
                None => self.module(name).map(Binding::Module),
                Some(module) => module.as_ref().map(|module| self.module_member(module, name)),
            };
            match (binding.unwrap_or(Binding::Invalid), alias.as_ref().unwrap_or(name)) {
                (Binding::Variable(_), _) => {}
                (binding, own) if is_hoisted => self.define(own, binding, Some(text.clone())),
                (binding, own) => _ = self.scopes.add(own, binding, false),
            }
        }
    }

    pub fn import_statement(&mut self, statement: &ast::Stmt) -> Vec<Import> {
        if !self.is_hoisted_statement(statement.span) {
            self.bind_imports(statement, false);
        }
        match parts_of(statement) {
            (Some(module), names) => Vec::from_iter(self.run_module(module, names)),
            (None, modules) => modules.iter().filter_map(|module| self.run_module(&module.name, &[])).collect(),
        }
    }

    fn run_module(&mut self, name: &Name, copied: &[Alias]) -> Option<Import> {
        let module = Rc::clone(self.program.modules.get(&self.module_path(name))?);
        let file = module.file.as_ref()?;
        self.note_call(file.top);
        let copy = |Alias { name, alias }: &Alias| {
            let own = self.names().lookup(alias.as_ref().unwrap_or(name));
            let (theirs, own) = (self.names().member(&module, name)?.variable()?, own?.variable()?);
            let value = self.read_variable(&theirs, name.span);
            Some(self.assign_variable(&own, value, None))
        };
        let copies = copied.iter().filter_map(copy).collect();
        Some(Import { top: file.top, started: Rc::clone(&file.started), copies, span: name.span })
    }

    /// A name has no separators or dots, so this can't leave the importer's folder.
    fn module_path(&self, name: &Name) -> PathBuf {
        let folder = self.view.origin.source.path.as_ref().and_then(|path| path.parent()).unwrap_or("".as_ref());
        folder.join(format!("{}.{}", name.text, self.language.extensions[0]))
    }

    fn module(&mut self, name: &Name) -> Option<Rc<Module>> {
        let module = self.find_module(name).map_err(|problem| self.report(name.span, problem)).ok()?;
        let imported = &mut self.program.namespaces[self.view.origin.namespace].modules;
        imported.retain(|other| other.name.key != name.key);
        imported.push(Rc::clone(&module));
        Some(module)
    }

    fn find_module(&mut self, name: &Name) -> Result<Rc<Module>, NameProblem> {
        if builtin::module(&name.text).is_some() {
            return Ok(Rc::new(Module { name: name.clone(), file: None }));
        }
        let (path, importing) = (self.module_path(name), &self.program.scratch.importing);
        let own = self.view.origin.source.path.iter().filter(|own| !importing.contains(own));
        let chain: Vec<_> = importing.iter().chain(own).cloned().collect();
        if let Some(first) = chain.iter().position(|open| *open == path) {
            let names = chain[first..].iter().chain([&path]).filter_map(|path| path.file_stem()?.to_str());
            return Err(NameProblem::ImportCycle(names.map(str::to_owned).collect()));
        }
        if let Some(module) = self.program.modules.get(&path) {
            return Ok(Rc::clone(module));
        }
        if chain.len() > DEEPEST_IMPORT {
            return Err(NameProblem::ImportTooDeep { name: name.text.clone(), limit: DEEPEST_IMPORT });
        }
        let loader = self.program.scratch.loader.as_ref().expect("an input is being checked");
        let parsed = loader.load(&path, self.language, &mut self.program.sources).map_err(|error| {
            NameProblem::ImportUnreadable { error, near: nearest(&name.text, builtin::MODULES.map(|(own, _)| own)) }
        })?;
        let outer = std::mem::replace(&mut self.program.scratch.importing, [chain, vec![path.clone()]].concat());
        let module = self.check_module(name, parsed);
        self.program.scratch.importing = outer;
        self.program.journal.undo.push(Undo::Module(path.clone()));
        self.program.modules.insert(path, Rc::clone(&module));
        Ok(module)
    }

    fn check_module(&mut self, name: &Name, ParsedModule { source, statements }: ParsedModule) -> Rc<Module> {
        let (namespace, input) = (self.program.namespaces.add(), self.program.input());
        let origin = Rc::new(Origin { source, language: self.language, namespace, input, built_in: false });
        let top_level = TopLevel::new(statements, Purpose::Load, true, Default::default());
        let top = self.program.add_top_level(Rc::clone(&origin), Rc::new(top_level));
        let flag = self.program.solver.fresh(BOOL.into(), true, name.span);
        let started = Variable::new(name, flag, Some(self.program.new_global(top)), None);
        check_instance(self.program, top);
        Rc::new(Module { name: name.clone(), file: Some(ModuleFile { origin, top, started }) })
    }

    pub fn module_member(&mut self, module: &Module, name: &Name) -> Binding {
        self.names().member(module, name).unwrap_or_else(|| {
            let entries = module.origin().into_iter().flat_map(|file| self.program.entries_of(file));
            let rows = builtin::module(&module.name.text).into_iter().flat_map(Home::rows);
            let members = entries.map(|entry| entry.name.text.clone()).chain(rows.map(|row| row.name.into())).collect();
            self.unknown_member(MemberOwner::Module(module.name.text.clone()), name, members, false);
            Binding::Invalid
        })
    }
}
