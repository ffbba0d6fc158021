//! Every name's declaration and uses, for the symbol table and for editors.

use std::collections::BTreeMap;
use std::rc::Rc;

use smol_str::SmolStr;

use super::Member;
use crate::ast::Name;
use crate::check::program::{Instance, Program};
use crate::check::resolve::{Binding, Mention, NameEntry};
use crate::lang::Language;
use crate::source::Span;
use crate::typed::{Definition, InstanceId, Kind, Target, Variable, signature, type_name};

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
    /// The whole of a function, type or module, which is in another file if it is imported; the name for the rest.
    pub extent: Span,
    /// Every place that names it, the declaration too.
    pub uses: Vec<Span>,
    pub(crate) members: Vec<Member>,
}

/// In order of declaration. Empty unless the input asked for it.
pub type Index = Vec<Symbol>;

impl Program {
    pub(in crate::check) fn index(&self, reached: &[InstanceId]) -> Index {
        let mut symbols = Symbols { program: self, by_declaration: BTreeMap::new() };
        let instances = reached.iter().map(|id| &self.instances[id]).filter(|instance| !instance.origin.built_in);
        let mut mentioning = instances.filter(|_| self.scratch.indexing).peekable();
        let Some(language) = mentioning.peek().map(|top| top.origin.language) else { return Index::new() };
        mentioning.for_each(|instance| symbols.add_mentions(instance));
        self.entries().filter(|entry| entry.import.is_some()).for_each(|entry| symbols.add_import(entry, language));
        for symbol in symbols.by_declaration.values_mut() {
            symbol.uses.sort_unstable();
            symbol.uses.dedup();
        }
        symbols.by_declaration.into_values().collect()
    }
}

struct Symbols<'a> {
    program: &'a Program,
    by_declaration: BTreeMap<Span, Symbol>,
}

impl Symbols<'_> {
    fn add_mentions(&mut self, instance: &Instance) {
        let language = instance.origin.language;
        let function = instance.definition.as_ref().map(|definition| definition.ast.name.text.clone());
        for Mention { span, binding, member_of } in &instance.findings.mentions {
            let Some(mut symbol) = describe(binding, language) else { continue };
            let variable = binding.variable();
            symbol.kind = match &variable {
                Some(_) if member_of.is_some() => SymbolKind::Field,
                None if member_of.is_some() => SymbolKind::Method,
                Some(variable) if instance.parameters.contains(variable) => SymbolKind::Parameter,
                _ => symbol.kind,
            };
            let is_local = variable.is_some_and(|variable| variable.global.is_none());
            symbol.scope = member_of.clone().or_else(|| function.clone().filter(|_| is_local));
            if *span == symbol.span {
                self.add_own_members(binding, language);
            }
            self.add(symbol, *span, Some((binding, language)));
        }
    }

    /// The members that the checker does not mention where they are declared.
    fn add_own_members(&mut self, owner: &Binding, language: &Language) {
        match owner {
            Binding::Enumeration(enumeration) => {
                for name in &enumeration.members {
                    let symbol = Symbol::new(name, SymbolKind::Member, enumeration.name.text.to_string(), name.span);
                    self.add(Symbol { scope: Some(enumeration.name.text.clone()), ..symbol }, name.span, None);
                }
            }
            Binding::Class(class) => {
                for variable in class.statics.borrow().iter() {
                    let (name, ty) = (&variable.name, type_name(&variable.type_var.peek(), language));
                    let symbol = Symbol::new(name, SymbolKind::Field, ty, name.span);
                    let added = self.add(symbol, name.span, Some((&Binding::Variable(Rc::clone(variable)), language)));
                    (added.kind, added.scope) = (SymbolKind::Field, Some(class.name.text.clone()));
                }
            }
            _ => {}
        }
    }

    /// An import declares a name for something that is defined elsewhere.
    fn add_import(&mut self, NameEntry { name, binding, .. }: &NameEntry, language: &Language) {
        if let Some(original) = describe(binding, language) {
            let extent = if original.extent.file == name.span.file { name.span } else { original.extent };
            let symbol = Symbol { name: name.text.clone(), span: name.span, extent, ..original };
            self.add(symbol, name.span, Some((binding, language)));
        }
    }

    /// Notes a use of a symbol. `meaning` gives its members, the first time.
    fn add(&mut self, symbol: Symbol, used_at: Span, meaning: Option<(&Binding, &Language)>) -> &mut Symbol {
        let (span, alternative) = (symbol.span, format!(" or {}", symbol.type_name));
        let known = self.by_declaration.entry(span).or_insert_with(|| {
            let members = meaning.map(|(binding, language)| self.program.members(binding, language));
            Symbol { members: members.unwrap_or_default(), ..symbol }
        });
        // Each call of a function may give its variables other types.
        if !format!(" or {} or ", known.type_name).contains(&format!("{alternative} or ")) {
            known.type_name += &alternative;
        }
        known.uses.push(used_at);
        known
    }
}

impl Symbol {
    fn new(name: &Name, kind: SymbolKind, type_name: String, extent: Span) -> Self {
        let (uses, members) = Default::default();
        Self { name: name.text.clone(), kind, type_name, scope: None, span: name.span, extent, uses, members }
    }
}

/// What a binding is, wherever it is named. `None` for a built-in.
fn describe(binding: &Binding, language: &Language) -> Option<Symbol> {
    let function = |definition: &Definition| {
        Symbol::new(&definition.ast.name, SymbolKind::Function, signature(definition, language), definition.ast.span)
    };
    let own_type = |name: &Name, kind, extent| Symbol::new(name, kind, name.text.to_string(), extent);
    Some(match binding {
        Binding::Variable(variable) if let Some(definition) = nested_function(variable) => function(&definition),
        Binding::Variable(variable) => {
            let kind = if variable.constant.get() { SymbolKind::Constant } else { SymbolKind::Variable };
            Symbol::new(&variable.name, kind, type_name(&variable.type_var.peek(), language), variable.name.span)
        }
        Binding::Function(definition) => function(definition),
        Binding::Class(class) if class.origin.is_some() => {
            own_type(&class.name, if class.is_record { SymbolKind::Record } else { SymbolKind::Class }, class.span)
        }
        Binding::Enumeration(items) => own_type(&items.name, SymbolKind::Enumeration, items.span),
        Binding::Module(module) => {
            let file = module.origin().map(|origin| origin.source.span(0, origin.source.text.len()));
            own_type(&module.name, SymbolKind::Module, file.unwrap_or(module.name.span))
        }
        _ => return None,
    })
}

/// A function inside another is a variable to the checker.
fn nested_function(variable: &Variable) -> Option<Rc<Definition>> {
    let Kind::Function(callables) = variable.type_var.peek().kind else { return None };
    callables.iter().find_map(|callable| match &callable.target {
        Target::Function(definition) if definition.ast.name.span == variable.name.span => Some(Rc::clone(definition)),
        _ => None,
    })
}
