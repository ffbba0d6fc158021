//! The commands that read and write program files: `:load`, `:reload` and `:save`.

use std::fs;
use std::io::{self, ErrorKind, Write};
use std::path::{Path, PathBuf};

use super::Prompt;
use crate::diagnostic::{Code, Diagnostic, Severity};
use crate::lang::{self, Language};
use crate::session::{Outcome, Script};

impl Prompt {
    pub(super) fn load_file(&mut self, typed: &str) -> Outcome {
        self.load_path(typed_path(typed), None)
    }

    pub(super) fn reload(&mut self, _: &str) -> Outcome {
        match self.last_file.clone() {
            Some((path, language)) => self.load_path(path, language),
            None => self.refuse("no file has been loaded yet", "load one with `:load FILE`"),
        }
    }

    fn load_path(&mut self, path: PathBuf, language: Option<&'static Language>) -> Outcome {
        match Script::read(&path) {
            Ok(script) => self.load(Script { language: language.or(script.language), ..script }),
            Err(error) => self.session.report(&error),
        }
    }

    /// A file with an error is remembered too, since mending it and reloading is the next step.
    pub(super) fn load(&mut self, script: Script) -> Outcome {
        self.last_file = script.path.clone().map(|path| (path, script.language));
        let name = script.name.clone();
        let outcome = self.session.load(script);
        self.setup.tell_timings(&self.session);
        match outcome {
            Outcome::Finished(0) => self.remark(&format!("loaded {name}")),
            Outcome::Finished(status) => self.remark(&format!("loaded {name}, whose `main` returned {status}")),
            _ => {}
        }
        outcome
    }

    pub(super) fn save(&mut self, typed: &str) -> Outcome {
        let (path, language) = (typed_path(typed), self.session.language());
        let name = path.display();
        if let Some(other) = lang::by_path(&path).filter(|&other| other != language) {
            let message =
                format!("`{name}` would be loaded as {}, but the prompt is in {}", other.title, language.title);
            return self
                .refuse(message, format!("save it as `{}`", path.with_extension(language.extensions[0]).display()));
        }
        let existing = fs::metadata(&path).ok();
        if existing.as_ref().is_some_and(|existing| !existing.is_file()) {
            return self.refuse(format!("`{name}` is a folder or a device, not a file"), "give the name of a file");
        }
        if existing.is_some() && !self.is_interactive {
            return self.refuse(format!("`{name}` already exists"), "choose another name, or remove that file first");
        }
        if existing.is_some() && !self.confirm(&format!("Overwrite {name}?")) {
            self.remark("nothing was saved");
            return Outcome::SUCCESS;
        }
        let snapshot = match self.session.snapshot(&path) {
            Ok(snapshot) => snapshot,
            Err(failure) => return failure,
        };
        if let Err(error) = write_whole(&path, &snapshot.text, existing) {
            return self.refuse(format!("`{name}` can't be written, as {}", reason(&error)), "try another place");
        }
        for (missing, excuse) in snapshot.left_out {
            let message = format!("`{missing}` is not saved, as {excuse}");
            self.session.report(&Diagnostic::new(Severity::Warning, Code::NotSaved, None, message));
        }
        self.remark(&format!("saved {name}"));
        Outcome::SUCCESS
    }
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
fn write_whole(path: &Path, text: &str, existing: Option<fs::Metadata>) -> io::Result<()> {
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
        other => format!("the system says \"{other}\""),
    }
}
