//! Writes a session's definitions and values as a program that restores them.
//!
//! The program is checked before it is handed over, and whatever would keep it from loading is left out. That one
//! test finds values without a literal, names that the language can't spell, and everything that depends on them.

use std::path::Path;

use rustc_hash::{FxHashMap, FxHashSet};

use super::analysis::run_stages;
use super::inspect::{declaration, written_at};
use super::{Outcome, Request, Script, Session};
use crate::check::{Binding, Entry, Program, Purpose, declared_type};
use crate::lang::Language;
use crate::source::MAX_SOURCE_BYTES;
use crate::typed::{Kind, Variable};

const LONGEST_SAVED_VALUE: usize = MAX_SOURCE_BYTES / 4;

pub struct Snapshot {
    pub text: String,
    /// The name of each definition that is missing from it, and why.
    pub left_out: Vec<(String, String)>,
}

/// A function only sees the variables above it, and they need their types.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Section {
    Imports,
    Types,
    Variables,
    Functions,
}

struct Item {
    name: String,
    section: Section,
    /// The ways to write it that have not failed yet, the best last.
    spellings: Vec<String>,
    /// What to say if they all do.
    excuse: String,
}

impl Session {
    /// `path` is where it will be, which decides what its imports find.
    pub(crate) fn snapshot(&mut self, path: &Path) -> Result<Snapshot, Outcome> {
        self.guarded(|session| {
            let mut items = session.items();
            loop {
                let (text, starts) = assemble(&items, session.language());
                let refused = refused_items(&text, &starts, path, session.language());
                if refused.is_empty() {
                    let missing = items.into_iter().filter(|item| item.spellings.is_empty());
                    return Snapshot { text, left_out: missing.map(|item| (item.name, item.excuse)).collect() };
                }
                refused.into_iter().for_each(|index| _ = items[index].spellings.pop());
            }
        })
    }

    fn items(&self) -> Vec<Item> {
        let (mut imports, mut holders) = (FxHashSet::default(), FxHashMap::default());
        let entries = self.program.entries().filter(|entry| entry.name.text != "_");
        let entries = entries.filter(|entry| entry.import.as_ref().is_none_or(|statement| imports.insert(statement)));
        let mut items: Vec<Item> = entries.filter_map(|entry| self.item(entry, &mut holders)).collect();
        items.sort_by_key(|item| item.section);
        let mut room = MAX_SOURCE_BYTES;
        for item in &mut items {
            // With the line ends around it, and the epilogue.
            let size = item.spellings.iter().map(String::len).max().unwrap_or(0) + 16;
            match room.checked_sub(size) {
                Some(left) => room = left,
                None => (item.spellings, item.excuse) = (Vec::new(), "the file would be too large".to_owned()),
            }
        }
        items
    }

    fn item(&self, entry: &Entry, holders: &mut FxHashMap<i64, String>) -> Option<Item> {
        let language = self.language();
        let item = |section, spellings, excuse| Item { name: entry.name.text.to_string(), section, spellings, excuse };
        if let Some(statement) = &entry.import {
            let spelling = format!("{}{}", statement.trim_end_matches(';'), language.prompt.terminator);
            return Some(item(Section::Imports, vec![spelling], "it can't be imported from there".to_owned()));
        }
        if let Binding::Variable(variable) = &entry.binding {
            let (spellings, excuse) = match self.literal(variable, language, LONGEST_SAVED_VALUE)? {
                value if value.ends_with('…') => (Vec::new(), "its value is too large".to_owned()),
                value => {
                    (self.declarations(variable, value, holders), format!("{} has no way to write it", language.title))
                }
            };
            return Some(item(Section::Variables, spellings, excuse));
        }
        let (origin, span) = written_at(&entry.binding)?;
        let section = if matches!(entry.binding, Binding::Function(_)) { Section::Functions } else { Section::Types };
        if origin.language != language {
            return Some(item(section, Vec::new(), format!("it is written in {}", origin.language.title)));
        }
        let excuse = "it uses something that is missing or has changed".to_owned();
        Some(item(section, vec![origin.source.slice(span).to_owned()], excuse))
    }

    /// `holders` has the first variable that refers to each list or record, so that the others still share it.
    fn declarations(&self, variable: &Variable, literal: String, holders: &mut FxHashMap<i64, String>) -> Vec<String> {
        let (language, ty) = (self.language(), variable.slot.peek());
        let mut values = vec![literal];
        if matches!(ty.kind, Kind::List(_) | Kind::Dict(..) | Kind::Object(_))
            && let Some(word) = self.word_with_value(variable)
        {
            let first = holders.entry(self.runtime.globals.get(word)).or_insert_with(|| variable.name.text.to_string());
            values.extend((*first != variable.name.text).then(|| first.clone()));
        }
        // A type that can't be written may be left to the value.
        let types = [String::new(), declared_type(&ty, language)];
        let spell =
            |value| types.iter().map(move |ty| declaration(language, variable, ty, value) + language.prompt.terminator);
        let mut spellings: Vec<String> = values.iter().map(String::as_str).flat_map(spell).collect();
        spellings.dedup();
        spellings
    }
}

/// The program, and where each item that is in it starts.
fn assemble(items: &[Item], language: &Language) -> (String, Vec<(usize, usize)>) {
    let (mut text, mut starts, mut previous) = (String::new(), Vec::new(), None);
    for (index, item) in items.iter().enumerate() {
        let Some(spelling) = item.spellings.last() else { continue };
        if previous
            .replace(item.section)
            .is_some_and(|section| section != item.section || section == Section::Functions)
        {
            text.push('\n');
        }
        starts.push((text.len(), index));
        text.extend([spelling, "\n"]);
    }
    (text + language.prompt.epilogue, starts)
}

/// The items that the first error, or an error independent of it, lies in.
fn refused_items(text: &str, starts: &[(usize, usize)], path: &Path, language: &'static Language) -> FxHashSet<usize> {
    let script = Script { path: Some(path.to_owned()), ..Script::new("", text).in_language(language) };
    let request = Request { language, purpose: Purpose::Load, strict: false, indexing: false };
    let analysis = run_stages(&mut Program::default(), script, request);
    let errors = analysis.checked.diagnostics.iter().filter(|diagnostic| diagnostic.is_error());
    let offsets =
        errors.filter_map(|error| error.at).filter(|at| at.file == analysis.source.id).map(|at| at.start as usize);
    let holder =
        |offset| starts[..starts.partition_point(|&(start, _)| start <= offset)].last().map(|&(_, index)| index);
    offsets.filter_map(holder).collect()
}
