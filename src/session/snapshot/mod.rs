//! Writes a session's definitions and values as a program that restores them, and does nothing else.
//!
//! The program is checked before it is handed over, and whatever would keep it from loading is left out. That one
//! test finds names that the language can't spell, and everything that depends on what is missing.

mod items;
mod layout;
mod values;

use std::path::Path;

use rustc_hash::{FxHashMap, FxHashSet};

use super::analysis::errors_in;
use super::{Outcome, Script, Session};
use crate::check::Program;
use crate::lang::Language;
use crate::reflect::LiveValue;
use crate::source::{self, MAX_SOURCE_BYTES, Span};
use items::{Item, Subject};
use values::Writer;

pub struct Snapshot {
    pub text: String,
    /// Each thing that is missing from it, and why.
    pub left_out: Vec<(String, String)>,
}

/// Whole lines of the program, and the item to blame if they have an error.
struct Passage {
    item: usize,
    text: String,
}

impl Session {
    /// `path` is where it will be, which decides what its imports find.
    pub(crate) fn snapshot(&mut self, path: &Path) -> Result<Snapshot, Outcome> {
        self.guarded(|session| {
            let (mut items, classes, language) = (session.items(), session.class_names(), session.language());
            loop {
                let Some(paragraphs) = session.draft(&mut items, &classes) else { continue };
                let draft = Draft::of(paragraphs, language);
                let refused = draft.refused_items(path, language);
                if refused.is_empty() {
                    let left_out = [left_out(&items), session.module_states()].concat();
                    return Snapshot { text: draft.text, left_out };
                }
                refused.into_iter().for_each(|index| give_way(&mut items, index, language));
            }
        })
    }

    /// `None` if a value has had to be left out. Others may have counted on its parts, so they must be written again.
    fn draft(&self, items: &mut [Item], classes: &FxHashMap<u32, String>) -> Option<Vec<Vec<Passage>>> {
        let mut writer = Writer::new(&self.program, self.language(), classes);
        let is_wanted =
            |item: &Item| item.excuse.is_none() && item.owner().is_none_or(|owner| items[owner].excuse.is_none());
        let wanted = items.iter().enumerate().filter(|(_, item)| is_wanted(item));
        let (mut values, mut excuses) = (Vec::new(), Vec::new());
        for (index, variable) in wanted.filter_map(|(index, item)| Some((index, item.variable()?))) {
            let value = LiveValue::of(&self.runtime, variable).ok_or_else(|| "it never got a value".to_owned());
            match value.and_then(|value| writer.survey(value.clone()).map(|()| value)) {
                Ok(value) => values.push((index, value)),
                Err(excuse) => excuses.push((index, excuse)),
            }
        }
        let mut spellings = vec![None; items.len()];
        for (index, value) in values {
            let holder = items[index].variable().filter(|_| items[index].owner().is_none());
            match writer.write(index, &value, holder) {
                Ok(spelling) => spellings[index] = Some(spelling),
                Err(excuse) => excuses.push((index, excuse)),
            }
        }
        if excuses.is_empty() {
            return Some(layout::arrange(items, &spellings, writer.finish(), self.language()));
        }
        excuses.into_iter().for_each(|(index, excuse)| items[index].excuse = Some(excuse));
        None
    }
}

/// Has a refused item ask for less, and leaves it out when it can't.
fn give_way(items: &mut [Item], index: usize, language: &Language) {
    let unwritable = format!("{} has no way to write it", language.title);
    let is_member = |item: &&mut Item| item.owner() == Some(index) && item.excuse.is_none();
    // The error may lie in a value that has been put into a definition, though hardly in a scalar.
    let is_suspect = |item: &&mut Item| item.variable().is_some_and(|own| own.type_var.peek().scalar().is_none());
    let mut suspects = items.iter_mut().filter(is_member).filter(is_suspect).peekable();
    if suspects.peek().is_some() {
        return suspects.for_each(|member| member.excuse = Some(unwritable.clone()));
    }
    let item = &mut items[index];
    item.excuse = Some(match &mut item.subject {
        Subject::Variable { has_type: has_type @ true, .. } => return *has_type = false,
        Subject::Variable { .. } | Subject::Member { .. } => unwritable,
        Subject::Import(_) => "it can't be imported from there".to_owned(),
        Subject::Definition { .. } => "it uses something that is missing or has changed".to_owned(),
    });
}

/// A definition that is left out stands for its members.
fn left_out(items: &[Item]) -> Vec<(String, String)> {
    let own = items.iter().filter(|item| item.owner().is_none_or(|owner| items[owner].excuse.is_none()));
    own.filter_map(|item| Some((item.name.clone(), item.excuse.clone()?))).collect()
}

struct Draft {
    text: String,
    /// Where each piece lies, and its item.
    pieces: Vec<(std::ops::Range<usize>, usize)>,
}

impl Draft {
    fn of(paragraphs: Vec<Vec<Passage>>, language: &Language) -> Self {
        let (mut text, mut pieces) = (String::new(), Vec::new());
        for paragraph in paragraphs.into_iter().filter(|paragraph| !paragraph.is_empty()) {
            text.extend((!text.is_empty()).then_some('\n'));
            for piece in paragraph {
                let start = text.len();
                text.extend([&piece.text, "\n"]);
                pieces.push((start..text.len(), piece.item));
            }
        }
        Self { text: text + language.prompt.epilogue, pieces }
    }

    /// The items that the first error, or an error independent of it, lies in.
    fn refused_items(&self, path: &Path, language: &'static Language) -> FxHashSet<usize> {
        if self.text.len() > MAX_SOURCE_BYTES {
            return self.largest();
        }
        // Control characters in its texts can make a file read as something else.
        if source::decode(self.text.as_bytes()).as_ref() != Ok(&self.text) {
            let is_odd = |c: char| c.is_control() && !matches!(c, '\n' | '\t') || matches!(c, '\u{2028}' | '\u{2029}');
            let odd = self.pieces.iter().filter(|(place, _)| self.text[place.clone()].contains(is_odd));
            return odd.map(|&(_, item)| item).collect();
        }
        let script = Script { path: Some(path.to_owned()), ..Script::new("", &self.text).in_language(language) };
        let mut program = Program::default();
        let (own, errors) = errors_in(&mut program, script, language);
        let blame = |&at: &Span| match program.sources.get(at.file).and_then(|file| file.resolved.as_ref()) {
            Some(module) if at.file != own.id => program.importers_of(module).iter().map(|by| by.name.span).collect(),
            _ => vec![at],
        };
        let places = errors.iter().flat_map(blame).filter(|at| at.file == own.id);
        let refused: FxHashSet<usize> = places.filter_map(|at| self.item_at(at.start as usize)).collect();
        if refused.is_empty() && !errors.is_empty() { self.largest() } else { refused }
    }

    fn item_at(&self, offset: usize) -> Option<usize> {
        self.pieces[..self.pieces.partition_point(|(place, _)| place.start <= offset)].last().map(|&(_, item)| item)
    }

    fn largest(&self) -> FxHashSet<usize> {
        let mut sizes = FxHashMap::<usize, usize>::default();
        self.pieces.iter().for_each(|(place, item)| *sizes.entry(*item).or_default() += place.len());
        sizes.into_iter().max_by_key(|&(_, size)| size).map(|(item, _)| item).into_iter().collect()
    }
}
