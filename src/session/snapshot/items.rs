//! Lists what a session holds, as items that are each saved or left out.

use std::ops::Range;
use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::values::Excuse;
use crate::ast::{self, ExprKind, StmtKind};
use crate::check::{Binding, NameEntry, class_variable};
use crate::reflect::LiveValue;
use crate::session::inspect::written_at;
use crate::session::{Script, Session};
use crate::source::{Sources, Span};
use crate::typed::{Class, DefaultValue, Definition, Kind, Origin, Variable};

pub struct Item {
    /// As a warning calls it.
    pub name: String,
    pub subject: Subject,
    /// Set once it has to be left out.
    pub excuse: Option<Excuse>,
}

pub enum Subject {
    Import(String),
    /// A type or a function, as it was typed.
    Definition {
        text: String,
        is_type: bool,
    },
    /// A type that can't be written may be left to the value.
    Variable {
        variable: Rc<Variable>,
        has_type: bool,
    },
    /// A class's variable or a parameter's default. Its present value takes the place of the expression that the
    /// `owner` has for it, which may mean something else by now, or do something.
    Member {
        variable: Rc<Variable>,
        owner: usize,
        places: Vec<Range<usize>>,
        /// What to assign it to, if it can be assigned.
        target: Option<String>,
    },
}

impl Item {
    fn new(name: String, subject: Subject) -> Self {
        Self { name, subject, excuse: None }
    }

    pub fn variable(&self) -> Option<&Variable> {
        match &self.subject {
            Subject::Variable { variable, .. } | Subject::Member { variable, .. } => Some(variable),
            _ => None,
        }
    }

    pub fn owner(&self) -> Option<usize> {
        if let Subject::Member { owner, .. } = self.subject { Some(owner) } else { None }
    }
}

impl Session {
    /// Types come first and functions last, and each is followed by its members.
    pub(super) fn items(&self) -> Vec<Item> {
        let mut entries: Vec<&NameEntry> = self.program.entries().filter(|entry| entry.name.text != "_").collect();
        entries.sort_by_key(|entry| match &entry.binding {
            Binding::Variable(_) => (1, 0),
            Binding::Function(_) => (2, 0),
            // Its base has been defined again since, but must come first.
            Binding::Class(class) if self.program.is_left_behind(entry) => (0, class.lineage().count()),
            _ => (0, 0),
        });
        let (mut items, mut imports) = (Vec::new(), FxHashSet::default());
        for entry in entries {
            let name = format!("`{}`", entry.name.text);
            match (&entry.import, &entry.binding) {
                (Some(statement), _) if !imports.insert(statement) => {}
                (Some(statement), _) => {
                    items.push(Item::new(name, Subject::Import(statement.trim_end_matches(';').to_owned())))
                }
                (_, Binding::Variable(variable)) if LiveValue::of(&self.runtime, variable).is_some() => {
                    items.push(Item::new(name, Subject::Variable { variable: Rc::clone(variable), has_type: true }));
                }
                (_, binding) => self.add_definition(name, binding, &mut items),
            }
        }
        items
    }

    fn add_definition(&self, name: String, binding: &Binding, items: &mut Vec<Item>) {
        let Some((origin, span)) = written_at(binding) else { return };
        let (text, is_type) = (origin.source.slice(span).to_owned(), !matches!(binding, Binding::Function(_)));
        let excuse =
            (origin.language != self.language()).then(|| format!("it is written in {}", origin.language.title));
        let owner = items.len();
        items.push(Item { name, subject: Subject::Definition { text, is_type }, excuse });
        match binding {
            Binding::Function(function) => items.extend(self.defaults(function, owner, span)),
            Binding::Class(class) if !class.is_record => {
                items.extend(self.statics(class, origin, owner));
                items.extend(class.methods.borrow().iter().flat_map(|method| self.defaults(method, owner, span)));
            }
            _ => {}
        }
    }

    fn defaults(&self, function: &Definition, owner: usize, whole: Span) -> Vec<Item> {
        let item = |(parameter, default): (&ast::Parameter, &Option<DefaultValue>)| {
            let (Some(written), Some(DefaultValue::Global(variable))) = (&parameter.default, default) else {
                return None;
            };
            let name = format!("the default of `{}` in `{}`", parameter.name.text, function.ast.name.text);
            let places = vec![range(written.span, whole.start)];
            let subject = Subject::Member { variable: Rc::clone(variable), owner, places, target: None };
            (!self.still_gives(written, variable)).then(|| Item::new(name, subject))
        };
        function.ast.parameters.iter().zip(&function.defaults).filter_map(item).collect()
    }

    fn statics(&self, class: &Class, origin: &Origin, owner: usize) -> Vec<Item> {
        // A class keeps no tree of its own.
        let parsed = Script::new("", origin.source.slice(class.span)).parse(origin.language, &mut Sources::default());
        let Some(StmtKind::Class(written)) = parsed.statements.first().map(|first| &first.kind) else {
            return Vec::new();
        };
        let item = |variable: &Rc<Variable>| {
            let all = written.body.statements.iter().filter_map(class_variable);
            let own = all.filter(|(name, _)| name.key == variable.name.key);
            let values: Vec<&ast::Expr> = own.filter_map(|(_, value)| value).collect();
            let is_unset = || LiveValue::of(&self.runtime, variable).is_none();
            let is_needless = values.last().map_or_else(is_unset, |last| self.still_gives(last, variable));
            let target = format!("{}.{}", class.name.text, variable.name.text);
            let places = values.iter().map(|value| range(value.span, 0)).collect();
            let name = format!("`{target}`");
            let subject = Subject::Member { variable: Rc::clone(variable), owner, places, target: Some(target) };
            (!is_needless).then(|| Item::new(name, subject))
        };
        class.statics.borrow().iter().filter_map(item).collect()
    }

    /// Whether an expression spells out a function, and is the only one that the variable has held.
    fn still_gives(&self, written: &ast::Expr, variable: &Variable) -> bool {
        let is_variable = |entry: &NameEntry| matches!(entry.binding, Binding::Variable(_));
        let is_function = match &written.kind {
            ExprKind::Name(name) => !self.program.lookup(&name.text, self.language()).is_some_and(is_variable),
            other => matches!(other, ExprKind::Lambda(_) | ExprKind::Type(_)),
        };
        is_function && matches!(variable.type_var.peek().kind, Kind::Function(held) if held.len() == 1)
    }

    /// What each imported module holds, which is never saved, and why.
    pub(super) fn module_states(&self) -> Vec<(String, Excuse)> {
        let variables = |entry: &NameEntry| match &entry.binding {
            _ if entry.import.is_some() => Vec::new(),
            Binding::Variable(_) => vec![format!("`{}`", entry.name.text)],
            Binding::Class(class) => {
                class.statics.borrow().iter().map(|own| format!("`{}.{}`", class.name.text, own.name.text)).collect()
            }
            _ => Vec::new(),
        };
        let state = |(module, origin)| {
            let names: Vec<String> = self.program.entries_of(origin).flat_map(variables).collect();
            let excuse = "a module starts afresh when it is imported".to_owned();
            (!names.is_empty()).then(|| (format!("what `{module}` holds in {}", names.join(", ")), excuse))
        };
        let mut states: Vec<_> = self.program.module_files().filter_map(state).collect();
        states.sort();
        states
    }

    /// By tag: how the saved program names each class that it has.
    pub(super) fn class_names(&self) -> FxHashMap<u32, String> {
        let mut names: FxHashMap<u32, String> =
            self.program.built_in_classes().iter().map(|class| (class.tag, class.name.text.to_string())).collect();
        for NameEntry { name, binding, .. } in self.program.entries() {
            match binding {
                Binding::Class(class) => _ = names.insert(class.tag, name.text.to_string()),
                Binding::Module(module) => {
                    for member in module.origin().into_iter().flat_map(|origin| self.program.entries_of(origin)) {
                        if let Binding::Class(class) = &member.binding {
                            names.entry(class.tag).or_insert_with(|| format!("{}.{}", name.text, member.name.text));
                        }
                    }
                }
                _ => {}
            }
        }
        names
    }
}

fn range(span: Span, origin: u32) -> Range<usize> {
    (span.start - origin) as usize..(span.end - origin) as usize
}
