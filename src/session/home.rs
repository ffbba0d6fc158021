//! Where each of a session's definitions was written: in a file, or at the prompt.

use std::path::{Path, PathBuf};

use rustc_hash::FxHashSet;

use super::analysis::errors_in;
use super::inspect::written_at;
use super::{Script, Session};
use crate::check::{Binding, NameEntry, Program};
use crate::lang::{self, Language};
use crate::source::{self, ResolvedPath, SourceFile, Span};

#[derive(Clone, PartialEq)]
pub enum Whereabouts {
    File { path: PathBuf, line: Option<usize> },
    Prompt { text: String, language: &'static Language },
}

impl Session {
    /// A variable has one only if a file declares it.
    pub(crate) fn home_of(&self, name: &str) -> Option<Whereabouts> {
        let entry = self.program.lookup(name, self.language())?;
        match (&entry.binding, written_at(&entry.binding)) {
            (_, Some((origin, span))) => in_file(&origin.source, Some(span)).or_else(|| {
                Some(Whereabouts::Prompt { text: origin.source.slice(span).to_owned(), language: origin.language })
            }),
            (Binding::Module(module), _) => in_file(&module.origin()?.source, None),
            _ => in_file(self.program.loaded_file(entry.name.span)?, Some(entry.name.span)),
        }
    }

    /// The loaded files and the typed statements that have imported a file, even through another module.
    pub(crate) fn importers_of(&self, path: &Path) -> Vec<Whereabouts> {
        let typed = |text: &str| Some(Whereabouts::Prompt { text: text.to_owned(), language: lang::by_path(path)? });
        let home = |entry: &NameEntry| match self.program.loaded_file(entry.name.span) {
            Some(file) => in_file(file, None),
            None => typed(entry.import.as_ref()?),
        };
        let mut homes = Vec::new();
        for home in self.program.importers_of(&ResolvedPath::of(path)).into_iter().filter_map(home) {
            if !homes.contains(&home) {
                homes.push(home);
            }
        }
        homes
    }

    /// The next import of each module reads its file again.
    pub(crate) fn forget_modules(&mut self) {
        self.program.forget_modules();
    }

    /// The functions and types that were typed at the prompt.
    pub(crate) fn typed_definitions(&self) -> Vec<String> {
        let is_typed = |entry: &NameEntry| self.program.loaded_file(entry.name.span).is_none();
        self.names_where(|entry| is_typed(entry) && written_at(&entry.binding).is_some())
    }

    /// The classes and variables that go on using an earlier definition of some class.
    pub(crate) fn left_behind(&self) -> Vec<String> {
        self.names_where(|entry| entry.name.text != "_" && self.program.is_left_behind(entry))
    }

    /// The names, typed at the prompt or defined by other files, without which a loaded script has errors.
    pub(crate) fn borrowed_by(&mut self, script: Script) -> Vec<String> {
        let language = script.language.unwrap_or(self.language());
        let file_of = |entry: &NameEntry| self.program.loaded_file(entry.name.span);
        let others = self.program.entries().filter(|entry| file_of(entry).is_none_or(|file| file.path != script.path));
        let others: Vec<_> = others.map(|entry| entry.name.clone()).collect();
        let keys: FxHashSet<_> = others.iter().map(|name| &name.key).collect();
        if keys.is_empty() || !source::words(&script.text).any(|word| keys.contains(&language.key(word))) {
            return Vec::new();
        }
        let checked = self.guarded(|_| errors_in(&mut Program::default(), script, language));
        let Ok((file, errors)) = checked else { return Vec::new() };
        let own = errors.into_iter().filter(|at| at.file == file.id);
        let blamed: Vec<_> = own.map(|at| language.key(file.slice(at))).collect();
        others.iter().filter(|name| blamed.contains(&name.key)).map(|name| name.text.to_string()).collect()
    }
}

fn in_file(source: &SourceFile, at: Option<Span>) -> Option<Whereabouts> {
    Some(Whereabouts::File { path: source.path.clone()?, line: at.map(|at| source.line(at.start)) })
}
