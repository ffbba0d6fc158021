//! What may follow a name and a `.`, for completion at the prompt and in editors.

use std::rc::Rc;

use smol_str::SmolStr;

use crate::ast::Name;
use crate::builtin::{self, Home};
use crate::check::program::Program;
use crate::check::resolve::Binding;
use crate::lang::Language;
use crate::source::Span;
use crate::typed::{Class, Kind};

#[derive(Clone, Debug)]
pub struct Member {
    pub name: SmolStr,
    /// Its name where it is declared. `None` for a built-in.
    pub declared: Option<Span>,
}

impl Program {
    pub(crate) fn members(&self, owner: &Binding, language: &Language) -> Vec<Member> {
        match owner {
            Binding::Variable(variable) => match &variable.type_var.peek() {
                ty if let Kind::Object(class) = &ty.kind => {
                    let fields = class.all_fields().into_iter().map(|field| declared(&field.variable().name));
                    fields.chain(shared_members(class)).collect()
                }
                ty if language.rules.methods => built_in(ty.methods()),
                _ => Vec::new(),
            },
            Binding::Class(class) => shared_members(class),
            Binding::Enumeration(enumeration) => enumeration.members.iter().map(declared).collect(),
            Binding::Module(module) => match module.origin() {
                Some(file) => self.entries_of(file).map(|entry| declared(&entry.name)).collect(),
                None => built_in(builtin::module(&module.name.text)),
            },
            _ => Vec::new(),
        }
    }
}

/// The methods and variables of a class itself, its own before those that it inherits.
fn shared_members(class: &Rc<Class>) -> Vec<Member> {
    let mut members = Vec::new();
    for class in class.lineage() {
        members.extend(class.methods.borrow().iter().map(|method| declared(&method.ast.name)));
        members.extend(class.statics.borrow().iter().map(|variable| declared(&variable.name)));
    }
    members
}

fn declared(name: &Name) -> Member {
    Member { name: name.text.clone(), declared: Some(name.span) }
}

fn built_in(home: Option<Home>) -> Vec<Member> {
    home.into_iter().flat_map(Home::rows).map(|row| Member { name: row.name.into(), declared: None }).collect()
}
