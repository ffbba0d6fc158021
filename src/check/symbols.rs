//! Every name's declaration and uses, for the symbol table and for editors.

use std::collections::BTreeMap;
use std::rc::Rc;

use smol_str::SmolStr;

use super::namespace::Binding;
use super::unit::Checker;
use super::{Program, signature, type_name};
use crate::ast::Name;
use crate::source::Span;
use crate::typed::{InstanceId, Variable};

/// A name in the source, and what it turned out to mean.
pub struct Mention {
    pub span: Span,
    pub binding: Binding,
    /// The class, for a field or a method.
    pub member_of: Option<SmolStr>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum SymbolKind {
    Variable,
    Constant,
    Parameter,
    Field,
    Function,
    Method,
    Record,
    Class,
    Enumeration,
    /// Of an enumeration.
    Member,
    Module,
}

impl SymbolKind {
    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Variable => "variable",
            Self::Constant => "constant",
            Self::Parameter => "parameter",
            Self::Field => "field",
            Self::Function => "function",
            Self::Method => "method",
            Self::Record => "record",
            Self::Class => "class",
            Self::Enumeration => "enumeration",
            Self::Member => "member",
            Self::Module => "module",
        }
    }
}

#[derive(Clone, Debug)]
pub struct Symbol {
    pub name: SmolStr,
    pub kind: SymbolKind,
    /// A function's is its signature.
    pub type_name: String,
    /// The function or class that it belongs to; `None` at the top level.
    pub scope: Option<SmolStr>,
    /// Its name where it is declared.
    pub span: Span,
    /// The whole of a function or type; the name alone for the rest.
    pub extent: Span,
    /// Every place that names it, the declaration too.
    pub uses: Vec<Span>,
}

/// In order of declaration. Empty unless the input asked for it.
pub type Index = Vec<Symbol>;

impl Checker<'_> {
    pub fn mention_member(&mut self, span: Span, binding: Binding, class: &Name) {
        if self.program.transaction.indexing {
            self.findings.mentions.push(Mention { span, binding, member_of: Some(class.text.clone()) });
        }
    }
}

impl Program {
    pub(super) fn index(&self, reached: &[InstanceId]) -> Index {
        let mut symbols: BTreeMap<Span, Symbol> = BTreeMap::new();
        for instance in reached.iter().map(|id| &self.instances[id]).filter(|instance| !instance.origin.built_in) {
            let language = instance.origin.language;
            let function = instance.definition.as_ref().map(|definition| definition.ast.name.text.clone());
            let kind_of = |variable: &Rc<Variable>, is_member: bool| match () {
                () if is_member => SymbolKind::Field,
                () if instance.parameters.contains(variable) => SymbolKind::Parameter,
                () if variable.constant.get() => SymbolKind::Constant,
                () => SymbolKind::Variable,
            };
            for Mention { span, binding, member_of } in &instance.findings.mentions {
                let (name, kind, type_name, extent) = match binding {
                    Binding::Variable(variable) => {
                        let kind = kind_of(variable, member_of.is_some());
                        (&variable.name, kind, type_name(&variable.slot.peek(), language), variable.name.span)
                    }
                    Binding::Function(definition) => {
                        let kind = if member_of.is_some() { SymbolKind::Method } else { SymbolKind::Function };
                        (&definition.ast.name, kind, signature(definition, language), definition.ast.span)
                    }
                    Binding::Class(class) if class.origin.is_some() => {
                        let kind = if class.is_record { SymbolKind::Record } else { SymbolKind::Class };
                        (&class.name, kind, class.name.text.to_string(), class.span)
                    }
                    Binding::Enumeration(items) => {
                        (&items.name, SymbolKind::Enumeration, items.name.text.to_string(), items.span)
                    }
                    Binding::Module(module) => {
                        (&module.name, SymbolKind::Module, module.name.text.to_string(), module.name.span)
                    }
                    _ => continue,
                };
                let is_local = matches!(binding, Binding::Variable(variable) if variable.global.is_none());
                let scope = member_of.clone().or_else(|| function.clone().filter(|_| is_local));
                let new = || Symbol {
                    name: name.text.clone(),
                    kind,
                    type_name,
                    scope,
                    span: name.span,
                    extent,
                    uses: Vec::new(),
                };
                symbols.entry(name.span).or_insert_with(new).uses.push(*span);
            }
        }
        let tidy = |mut symbol: Symbol| {
            symbol.uses.sort_unstable();
            symbol.uses.dedup();
            symbol
        };
        symbols.into_values().map(tidy).collect()
    }
}
