//! The type that a name spells, in a language where a variable's name starts with its type.

use std::rc::Rc;

use super::{Binding, Resolver};
use crate::ast::{Name, Scalar};
use crate::check::problem::NameProblem;
use crate::lang::Prefix;
use crate::spelling::nearest;
use crate::typed::{Class, FLOAT, Kind, Origin, TEXT, Type, prefix_word};

/// What a name or a header says: a whole type, or a kind of value that is checked at each assignment, or both.
#[derive(Clone, Default)]
pub struct Declared {
    pub ty: Option<Type>,
    pub prefix: Option<Prefix>,
}

impl Declared {
    pub fn whole(ty: impl Into<Type>) -> Self {
        Self { ty: Some(ty.into()), prefix: None }
    }

    pub fn is_given(&self) -> bool {
        self.ty.is_some() || self.prefix.is_some()
    }

    pub fn scalar(&self) -> Option<Scalar> {
        self.ty.as_ref()?.scalar()
    }

    pub fn admits(&self, ty: &Type) -> bool {
        match (self.ty.as_ref().map(|ty| &ty.kind), self.prefix, &ty.kind) {
            (_, _, Kind::Unknown) | (None, None, _) => true,
            (Some(Kind::Object(declared)), _, Kind::Object(class)) => class.extends(declared),
            (Some(declared), _, kind) => declared == kind,
            (None, Some(Prefix::List), kind) => matches!(kind, Kind::List(_)),
            (None, Some(Prefix::Tuple), kind) => matches!(kind, Kind::Tuple(_)),
            (None, Some(Prefix::Dict), kind) => matches!(kind, Kind::Dict(..)),
            (None, Some(Prefix::Function), kind) => matches!(kind, Kind::Function(_)),
            (None, Some(Prefix::Generator), kind) => matches!(kind, Kind::Generator(_)),
            (None, Some(Prefix::Scalar(_)), _) => false,
        }
    }

    /// As it is, or once it has been widened.
    pub fn can_take(&self, ty: &Type) -> bool {
        self.admits(ty) || ty.is_integer() && self.admits(&FLOAT.into())
    }

    /// Whether it leaves nothing for a call to decide.
    pub fn is_complete(&self) -> bool {
        fn is_written(ty: &Type) -> bool {
            ty.type_vars().iter().all(|inner| inner.is_rigid() && is_written(&inner.peek()))
        }
        self.ty.as_ref().is_some_and(is_written)
    }
}

/// A name's first word, which is its prefix or the start of that, and the rest.
pub(super) fn split_prefix(text: &str) -> (&str, &str) {
    let rest = text.char_indices().skip(1).find(|(_, c)| c.is_uppercase());
    text.split_at(rest.map_or(text.len(), |(at, _)| at))
}

impl Resolver<'_> {
    /// For a name in the code from `origin`, and perhaps `within` a class.
    pub fn declared_by(&mut self, name: &Name, origin: &Origin, within: Option<Rc<Class>>) -> Declared {
        let Some(prefix_of) = origin.language.rules.prefixes else { return Declared::default() };
        match prefix_of(&name.key) {
            prefix @ Some(Prefix::Scalar(Scalar::Char)) => return Declared { ty: Some(TEXT.into()), prefix },
            Some(Prefix::Scalar(scalar)) => return Declared::whole(scalar),
            Some(prefix) => return Declared { ty: None, prefix: Some(prefix) },
            None => {}
        }
        for (end, _) in name.text.char_indices().rev().filter(|&(at, c)| at > 0 && c.is_uppercase()) {
            let start = origin.language.key(&name.text[..end]);
            // A method goes on meaning its own class after another has taken the name.
            let own = within.iter().flat_map(Class::lineage).find(|class| class.name.key == start).cloned();
            let found = own.map(Binding::Class).or_else(|| self.lookup_in(origin, &start));
            let is_programs = |found: &Binding| !matches!(found, Binding::Class(class) if class.origin.is_none());
            let programs = found.clone().filter(is_programs).or_else(|| self.class_in_modules(origin, &start));
            if let Some(Binding::Class(class)) = programs.or(found) {
                return Declared::whole(Kind::Object(class));
            }
        }
        Declared::default()
    }

    /// For a name in this body.
    pub fn declared(&mut self, name: &Name) -> Declared {
        self.declared_by(name, &self.view.origin, self.view.class())
    }

    /// For a member of a class.
    pub fn declared_in(&mut self, name: &Name, class: &Rc<Class>) -> Declared {
        self.declared_by(name, &self.view.origin, Some(Rc::clone(class)))
    }

    /// The name with the prefix for `ty` in place of its own.
    pub fn renamed(&mut self, name: &Name, ty: &Type) -> String {
        let own = self.declared(name);
        let rest = match own.ty.as_ref().and_then(Type::class) {
            Some(class) => name.text.strip_prefix(&*class.name.text).unwrap_or(&name.text),
            _ if own.is_given() => name.text.trim_start_matches(char::is_lowercase),
            _ => &name.text,
        };
        prefix_word(ty, self.language()) + &crate::spelling::capitalised(rest)
    }

    /// For a variable of a type. Its other uses may well be spelt right, so the better name is excused.
    pub fn missing_prefix(&mut self, name: &Name, ty: &Type) -> NameProblem {
        let (language, mended) = (self.language(), self.with_mended_prefix(name, ty));
        let better = mended.clone().unwrap_or_else(|| self.renamed(name, ty));
        self.namespaces.current.excused.insert(language.key(&better));
        match mended {
            Some(_) => NameProblem::MisspeltPrefix { name: name.text.clone(), better },
            None => NameProblem::MissingPrefix { name: name.text.clone(), better, prefix: prefix_word(ty, language) },
        }
    }

    /// `IntAge` or `itnAge` as `intAge`, if that suits the value.
    fn with_mended_prefix(&mut self, name: &Name, ty: &Type) -> Option<String> {
        let ((start, rest), language) = (split_prefix(&name.text), self.language());
        let (own, words) = (prefix_word(ty, language), &language.words);
        let prefixes = [&own, words.integer, words.decimal, words.text, words.truth, words.list, "dict", "tuple"];
        let starts = [Some(start.to_lowercase()), nearest(start, prefixes).map(str::to_owned)];
        starts.into_iter().flatten().map(|start| start + rest).find(|mended| {
            let declared = self.declared(&Name { text: mended.into(), key: language.key(mended), ..*name });
            declared.is_given() && declared.can_take(ty)
        })
    }
}
