//! What no program defines: the exception classes and the library's functions. Each is made when it is first named.

use std::rc::{Rc, Weak};

use rustc_hash::FxHashMap;

use super::{Binding, MAIN, Namespaces, Resolver, implied_name};
use crate::ast::Name;
use crate::builtin::library::{self, Overload};
use crate::builtin::{Builtin, Exception};
use crate::source::Span;
use crate::typed::{Class, Definition, Origin, Type, TypeVar};

#[derive(Default)]
pub struct Prelude {
    exceptions: Vec<Rc<Class>>,
    functions: FxHashMap<*const Overload, Rc<Definition>>,
    /// The tags of the built-ins that have been used as values.
    tags: FxHashMap<*const Builtin, u32>,
}

/// A class with no members, and of no program.
pub fn new_class(tag: u32, name: &Name, base: Option<Rc<Class>>) -> Class {
    Class {
        tag,
        name: name.clone(),
        origin: None,
        span: name.span,
        is_record: false,
        is_exception: base.as_ref().is_some_and(|base| base.is_exception),
        base,
        fields: Default::default(),
        late_fields: Default::default(),
        has_spare_word: false,
        methods: Default::default(),
        statics: Default::default(),
        subclasses: Default::default(),
        changes: TypeVar::new(Type::default(), true, 0, name.span),
    }
}

impl Namespaces {
    pub fn exception(&mut self, which: Exception) -> Rc<Class> {
        let exceptions = &mut self.prelude.exceptions;
        for (tag, text) in Exception::NAMED.into_iter().skip(exceptions.len()) {
            let name = implied_name(text, Span::default());
            let base = tag.base().map(|base| Rc::clone(&exceptions[base as usize]));
            let class = Rc::new(Class { is_exception: true, ..new_class(tag as u32, &name, base.clone()) });
            base.iter().for_each(|base| base.subclasses.borrow_mut().push(Rc::clone(&class)));
            exceptions.push(class);
        }
        Rc::clone(&exceptions[which as usize])
    }

    pub fn built_in_classes(&self) -> &[Rc<Class>] {
        &self.prelude.exceptions
    }

    pub(super) fn built_in_class(&mut self, origin: &Origin, key: &str) -> Option<Binding> {
        let (which, _) = Exception::NAMED.into_iter().find(|(_, name)| *name == key)?;
        origin.language.rules.exceptions.then(|| Binding::Class(self.exception(which)))
    }

    pub fn builtin_tag(&mut self, builtin: &'static Builtin) -> u32 {
        let tag = self.prelude.tags.get(&std::ptr::from_ref(builtin)).copied().unwrap_or_else(|| self.new_tag());
        *self.prelude.tags.entry(builtin).or_insert(tag)
    }

    /// Whether a place is in the library's source, which no diagnostic may show.
    pub fn is_in_library(&self, span: Span) -> bool {
        self.prelude.functions.values().any(|definition| definition.ast.span.file == span.file)
    }
}

impl Resolver<'_> {
    /// The overload for a call with `count` arguments, of which some are `named`.
    pub fn library_function(&mut self, name: &str, named: &[&str], count: usize) -> Option<Rc<Definition>> {
        let overload = library::overload(name, named, count)?;
        if let Some(definition) = self.namespaces.prelude.functions.get(&std::ptr::from_ref(overload)) {
            return Some(Rc::clone(definition));
        }
        let (source, ast) = overload.parse(self.sources);
        let definition = Rc::new(Definition {
            tag: self.namespaces.new_tag(),
            // Its defaults are all literals.
            defaults: vec![None; ast.parameters.len()],
            ast,
            origin: Rc::new(Origin { source, language: library::LANGUAGE, namespace: MAIN, input: 0, built_in: true }),
            class: Weak::new(),
            captures: Vec::new(),
            is_nested: false,
            depth: 0,
        });
        self.namespaces.prelude.functions.insert(overload, Rc::clone(&definition));
        Some(definition)
    }
}
