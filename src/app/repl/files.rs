//! The commands that read and write program files: `:load`, `:reload` and `:save`.

use std::fs;
use std::io::{self, ErrorKind, Write};
use std::path::{Path, PathBuf};

use rustc_hash::FxHashSet;

use super::Prompt;
use crate::app::setup::read_script;
use crate::diagnostic::{Code, Diagnostic, Severity};
use crate::session::{Outcome, Script, Whereabouts, language_of};

impl Prompt {
    pub(super) fn load_file(&mut self, typed: &str) -> Outcome {
        self.load_path(typed_path(typed))
    }

    pub(super) fn reload(&mut self, _: &str) -> Outcome {
        match self.files.last() {
            Some((path, _)) => self.load_path(path.clone()),
            None => self.refuse("no file has been loaded yet", "load one with `:load FILE`"),
        }
    }

    pub(super) fn load_path(&mut self, path: PathBuf) -> Outcome {
        let language = self.files.iter().find(|(loaded, _)| *loaded == path).and_then(|&(_, language)| language);
        match read_script(&path) {
            Ok(script) => self.load(Script { language: language.or(script.language), ..script }),
            Err(error) => self.session.report(&error.into()),
        }
    }

    /// A file with an error is remembered too, since mending it and reloading is the next step.
    pub(super) fn load(&mut self, script: Script) -> Outcome {
        if let Some(path) = script.path.clone() {
            self.files.retain(|(loaded, _)| *loaded != path);
            self.files.push((path.clone(), script.language));
            self.latest = Whereabouts::File { path, line: None };
        }
        let (name, names, typed) = (script.name.clone(), self.session.names(), self.session.typed_definitions());
        let outcome = self.session.load(script.clone());
        self.setup.tell_timings(&self.session);
        match outcome {
            Outcome::Finished(0) => self.remark(&format!("loaded {name}")),
            Outcome::Finished(status) => self.remark(&format!("loaded {name}, whose `main` returned {status}")),
            Outcome::Rejected => return outcome,
            _ => {}
        }
        if matches!(outcome, Outcome::Finished(_)) {
            self.remark_on("forgot what it no longer defines", &missing(names, &self.session.names()));
        }
        self.remark_on("it replaces what was typed at the prompt", &missing(typed, &self.session.typed_definitions()));
        self.remark_on("these keep a type's earlier definition until they are made again", &self.session.left_behind());
        let borrowed = self.session.borrowed_by(script);
        self.remark_on("it won't run on its own, as it uses what it doesn't define", &borrowed);
        outcome
    }

    fn remark_on(&self, remark: &str, names: &[String]) {
        if !names.is_empty() {
            self.remark(&format!("{remark}: `{}`", names.join("`, `")));
        }
    }

    pub(super) fn save(&mut self, typed: &str) -> Outcome {
        let (path, language) = (typed_path(typed), self.session.language());
        let name = path.display();
        if let Some(other) = language_of(&path).filter(|&other| other != language) {
            let hint = format!("save it as `{}`", path.with_extension(language.extensions[0]).display());
            let (other, own) = (other.title, language.title);
            return self.refuse(format!("`{name}` would be loaded as {other}, but the prompt is in {own}"), hint);
        }
        let existing = fs::metadata(&path).ok();
        if existing.as_ref().is_some_and(|existing| !existing.is_file()) {
            return self.refuse(format!("`{name}` is a folder or a device, not a file"), "give the name of a file");
        }
        if existing.is_some() && !self.is_interactive {
            return self.refuse(format!("`{name}` already exists"), "choose another name, or remove that file first");
        }
        if existing.is_some() && !self.confirm(&format!("Overwrite {name}?")) {
            return self.succeed("nothing was saved");
        }
        let snapshot = match self.session.snapshot(&path) {
            Ok(snapshot) => snapshot,
            Err(failure) => return failure,
        };
        if let Err(error) = write_whole(&path, &snapshot.text, existing) {
            return self.refuse(format!("`{name}` can't be written, as {}", reason(&error)), "try another place");
        }
        for (missing, excuse) in snapshot.left_out {
            let message = format!("{missing} is not saved, as {excuse}");
            self.session.report(&Diagnostic::new(Severity::Warning, Code::NotSaved, None, message));
        }
        self.succeed(&format!("saved {name}"))
    }
}

fn missing(mut before: Vec<String>, after: &[String]) -> Vec<String> {
    let after: FxHashSet<&String> = after.iter().collect();
    before.retain(|name| !after.contains(name));
    before
}

/// A write past `ulimit -f` then fails like any other. Its signal would end the process, and every definition with it.
pub(super) fn survive_size_limit() {
    #[cfg(unix)]
    let _ = nix::sys::signal::SigSet::from(nix::sys::signal::Signal::SIGXFSZ).thread_block();
}

/// Undoes what a shell would: quotes, a leading `~`, and the `\ ` that dragging a file onto a terminal leaves.
pub(super) fn typed_path(typed: &str) -> PathBuf {
    let quotes = [('"', '"'), ('\'', '\''), ('“', '”')];
    let path = match quotes.iter().find_map(|&(open, close)| typed.strip_prefix(open)?.strip_suffix(close)) {
        Some(quoted) => quoted.to_owned(),
        None if cfg!(windows) => typed.to_owned(),
        None => typed.replace("\\ ", " "),
    };
    match (Path::new(&path).strip_prefix("~"), std::env::home_dir()) {
        (Ok(rest), Some(home)) => home.join(rest),
        _ => path.into(),
    }
}

/// Writes beside the file and then renames, so that a failure never leaves half of one.
pub(super) fn write_whole(path: &Path, text: &str, existing: Option<fs::Metadata>) -> io::Result<()> {
    // A link stays a link.
    let path = fs::canonicalize(path).or_else(|_| std::path::absolute(path))?;
    let folder = path.parent().ok_or(ErrorKind::NotFound)?;
    let mut draft = tempfile::Builder::new().make_in(folder, |draft| fs::File::create_new(draft))?;
    draft.write_all(text.as_bytes())?;
    draft.as_file().sync_all()?;
    match existing.map(|existing| existing.permissions()) {
        Some(permissions) if permissions.readonly() => return Err(ErrorKind::PermissionDenied.into()),
        Some(permissions) => draft.as_file().set_permissions(permissions)?,
        None => {}
    }
    draft.persist(path)?;
    Ok(())
}

fn reason(error: &io::Error) -> String {
    match error.kind() {
        ErrorKind::NotFound | ErrorKind::NotADirectory => "its folder doesn't exist".to_owned(),
        ErrorKind::PermissionDenied | ErrorKind::ReadOnlyFilesystem => "you don't have permission".to_owned(),
        ErrorKind::StorageFull | ErrorKind::QuotaExceeded => "the disk is full".to_owned(),
        ErrorKind::FileTooLarge => "it would pass the limit on a file's size".to_owned(),
        other => format!("the system says \"{other}\""),
    }
}
