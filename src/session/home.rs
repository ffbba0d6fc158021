//! Where each of a session's definitions was written: in a file, or at the prompt.

use std::path::{Path, PathBuf};

use rustc_hash::FxHashSet;

use super::inspect::written_at;
use super::{Script, Session, run_stages};
use crate::check::{Binding, NameEntry, Program, Purpose};
use crate::lang::{self, Language};
use crate::source::{self, SourceFile, Span};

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
        let home = |entry: &NameEntry| match self.program.loaded_file(entry.name.span) {
            Some(file) => in_file(file, None),
            None => {
                Some(Whereabouts::Prompt { text: entry.import.as_ref()?.to_string(), language: lang::by_path(path)? })
            }
        };
        let mut homes = Vec::new();
        for home in self.program.importers_of(path).into_iter().filter_map(home) {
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
        let is_typed = |entry: &&NameEntry| {
            self.program.loaded_file(entry.name.span).is_none() && written_at(&entry.binding).is_some()
        };
        self.program.entries().filter(is_typed).map(|entry| entry.name.text.to_string()).collect()
    }

    /// The classes and variables that go on using an earlier definition of some class.
    pub(crate) fn left_behind(&self) -> Vec<String> {
        let left = self.program.entries().filter(|entry| entry.name.text != "_" && self.program.is_left_behind(entry));
        left.map(|entry| entry.name.text.to_string()).collect()
    }

    /// The names, typed at the prompt or defined by other files, without which a loaded script has errors.
    pub(crate) fn borrowed_by(&mut self, script: Script) -> Vec<String> {
        let language = script.language.unwrap_or(self.language());
        let is_own =
            |entry: &&NameEntry| self.program.loaded_file(entry.name.span).is_some_and(|file| file.path == script.path);
        let mut others: Vec<_> =
            self.program.entries().filter(|entry| !is_own(entry)).map(|entry| entry.name.clone()).collect();
        let keys: FxHashSet<_> = others.iter().map(|name| &name.key).collect();
        if keys.is_empty() || !source::words(&script.text).any(|word| keys.contains(&language.key(word))) {
            return Vec::new();
        }
        let request = self.request(language, Purpose::Load);
        let Ok(alone) = self.guarded(|_| {
            let (analysis, findings) = run_stages(&mut Program::default(), script, &request);
            let errors = findings.iter().filter(|found| found.is_error());
            let places = errors.map(|error| error.at).filter(|at| at.file == analysis.source.id);
            places.map(|at| language.key(analysis.source.slice(at))).collect::<Vec<_>>()
        }) else {
            return Vec::new();
        };
        others.retain(|name| alone.contains(&name.key));
        others.into_iter().map(|name| name.text.to_string()).collect()
    }
}

fn in_file(source: &SourceFile, at: Option<Span>) -> Option<Whereabouts> {
    Some(Whereabouts::File { path: source.path.clone()?, line: at.map(|at| source.line(at.start)) })
}
