//! Name resolution. It is lexical, and is asked as a body is walked, since an assignment may declare a name.
//!
//! A name is looked for in the body's open [`Scopes`], innermost first, then in its file's namespace, and then among the
//! built-in classes. A function that looks at a top-level name *watches* it, and is checked again if the prompt gives the
//! name another meaning. `prefix` reads the type that a name spells, `suggest` finds what an unknown name was meant to
//! be, and `survey` lists the names that a body binds, without checking it.

mod namespace;
mod prefix;
mod prelude;
mod scope;
mod suggest;
pub mod survey;

pub use namespace::{Binding, MAIN, Module, ModuleFile, NameEntry, Namespaces};
pub use prefix::Declared;
pub use prelude::new_class;
pub use scope::{Local, Mention, Scopes};

use std::rc::Rc;

use smol_str::SmolStr;

use super::infer::Solver;
use crate::ast::{self, Name};
use crate::builtin::{self, Builtin};
use crate::lang::{Declaring, Language};
use crate::source::{Sources, Span};
use crate::typed::{Class, Definition, InstanceId, Origin};

/// A name that the source does not write, but implies at a place.
pub fn implied_name(key: &str, span: Span) -> Name {
    Name { text: key.into(), key: key.into(), span }
}

/// The body whose names are being resolved.
pub struct Viewpoint {
    pub id: InstanceId,
    pub origin: Rc<Origin>,
    /// Exactly one of these two is set.
    pub definition: Option<Rc<Definition>>,
    pub top_level: Option<Rc<[ast::Stmt]>>,
    /// Whether it is the top level of a prompt input.
    pub is_at_prompt: bool,
}

impl Viewpoint {
    pub fn statements(&self) -> &[ast::Stmt] {
        let function = self.definition.as_ref().map(|definition| &definition.ast.body.statements[..]);
        function.or(self.top_level.as_deref()).unwrap_or_default()
    }

    pub fn class(&self) -> Option<Rc<Class>> {
        self.definition.as_ref()?.class.upgrade()
    }

    /// Whether a variable belongs to its whole function, and not to a block.
    pub fn has_function_scope(&self) -> bool {
        matches!(self.origin.language.rules.declaring, Declaring::FunctionWide)
    }
}

pub struct Resolver<'a> {
    pub view: &'a Viewpoint,
    pub scopes: &'a mut Scopes,
    pub namespaces: &'a mut Namespaces,
    /// For the library, whose functions are parsed as they are named.
    pub sources: &'a mut Sources,
    pub solver: &'a Solver,
}

impl Resolver<'_> {
    fn language(&self) -> &'static Language {
        self.view.origin.language
    }

    /// Also notes the use, for the symbol table.
    pub fn lookup(&mut self, name: &Name) -> Option<Binding> {
        self.lookup_key(&name.key).inspect(|binding| self.scopes.mention(name.span, binding, None))
    }

    pub fn lookup_key(&mut self, key: &SmolStr) -> Option<Binding> {
        let of_class = self.scopes.of_class.get(key).cloned().map(Binding::Variable);
        of_class.or_else(|| self.scopes.get(key).map(|local| local.binding.clone())).or_else(|| self.lookup_outer(key))
    }

    /// What a name means at the top level of this body's file.
    pub fn lookup_outer(&mut self, key: &SmolStr) -> Option<Binding> {
        self.lookup_in(&self.view.origin, key)
    }

    /// What a name means at the top level of the code from `origin`.
    pub fn lookup_in(&mut self, origin: &Origin, key: &SmolStr) -> Option<Binding> {
        if origin.built_in {
            let function = self.library_function(key, &[], 0);
            return function.map(Binding::Function).or_else(|| self.namespaces.built_in_class(origin, key));
        }
        let entry = self.namespaces.entry(origin.namespace, key, origin.language).cloned();
        if self.view.definition.is_some() {
            let own_key = entry.as_ref().map(|entry| &entry.name.key).filter(|own| *own != key);
            for key in [key].into_iter().chain(own_key) {
                self.solver.subscribe(self.namespaces.watchers(origin.namespace, key), self.view.id);
            }
        }
        let Some(binding) = entry.map(|entry| entry.binding) else {
            return self.namespaces.built_in_class(origin, key);
        };
        let Binding::Variable(variable) = &binding else { return Some(binding) };
        if variable.global.as_ref().is_some_and(|global| global.owner == self.view.id) {
            // An earlier check of this top level declared it further down, so the old meaning holds.
            return self.namespaces.meaning_before(&variable.name.key).cloned();
        }
        let declared = variable.name.span;
        let is_below = |function: &Rc<Definition>| {
            function.ast.span.file == declared.file && function.ast.span.start < declared.start
        };
        (self.view.has_function_scope() || !self.view.definition.as_ref().is_some_and(is_below)).then_some(binding)
    }

    /// A top-level name of this body's file, without watching it.
    pub fn entry(&self, key: &str) -> Option<&NameEntry> {
        self.namespaces.entry(self.view.origin.namespace, key, self.language())
    }

    /// Likewise, if it is a class.
    pub fn class_entry(&self, key: &str) -> Option<Rc<Class>> {
        self.entry(key)?.binding.class().cloned()
    }

    /// The built-in function of a name, whether or not the program hides it.
    pub fn builtin(&self, key: &str) -> Option<&'static Builtin> {
        builtin::function(self.language(), key)
            .or_else(|| builtin::qualified(key).filter(|_| self.view.origin.built_in))
    }

    /// The name of the function or type that this same input defines under a key.
    pub fn defined_here(&self, name: &Name) -> Option<Name> {
        let entry = self.namespaces[self.view.origin.namespace].get(&name.key)?;
        let is_definition = !matches!(entry.binding, Binding::Variable(_) | Binding::Invalid);
        (is_definition && entry.name.span.file == name.span.file).then(|| entry.name.clone())
    }

    /// Whether a declaration here makes a global.
    pub fn is_at_top(&self) -> bool {
        self.view.top_level.is_some() && self.scopes.depth() == 0
    }

    /// Whether declaring a name here would hide any variable that it now means.
    pub fn would_hide(&mut self, name: &Name) -> bool {
        !self.view.has_function_scope() && !self.is_at_top() && !self.scopes.innermost().contains_key(&name.key)
    }

    pub fn member(&mut self, module: &Module, name: &Name) -> Option<Binding> {
        let Some(file) = &module.file else {
            return builtin::module(&module.name.text)?.find(&name.key).map(Binding::Builtin);
        };
        let binding = self.namespaces.entry(file.origin.namespace, &name.key, self.language())?.binding.clone();
        self.scopes.mention(name.span, &binding, None);
        Some(binding)
    }

    /// A class of an imported module, since `PointA = shapes.Point()` has nowhere to write the module.
    fn class_in_modules(&mut self, origin: &Origin, key: &SmolStr) -> Option<Binding> {
        let modules = self.namespaces[origin.namespace].modules.clone();
        let name = implied_name(key, Span::default());
        let class = |module: &Rc<Module>| self.member(module, &name).filter(|found| matches!(found, Binding::Class(_)));
        modules.iter().rev().find_map(class)
    }
}
