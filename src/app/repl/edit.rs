//! `:edit`: has the user's editor change code where it lives, in a file or at the prompt, and then runs it again.

use std::fs;
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use tempfile::TempPath;

use super::files::typed_path;
use super::{Prompt, editor};
use crate::session::{Language, Outcome, Whereabouts, language_of};
use crate::source;
use crate::spelling::nearest;

/// Edited text that has not taken effect.
pub struct KeptEdit {
    /// The definition that it was to replace.
    original: String,
    /// What `:edit` was given to open that, if anything.
    name: Option<String>,
    text: String,
}

impl Prompt {
    pub(super) fn edit(&mut self, subject: &str) -> Outcome {
        let path = typed_path(subject);
        // A method is edited with its class, and a module's function with its module.
        let owner = subject.split('.').next().unwrap_or_default();
        let home = match self.session.home_of(subject) {
            _ if subject.is_empty() => Some(self.latest.clone()),
            Some(home) => Some(home),
            None if path.is_file() || language_of(&path).is_some() => Some(Whereabouts::File { path, line: None }),
            None => self.session.home_of(owner),
        };
        match home {
            Some(Whereabouts::File { path, line }) => self.edit_file(path, line),
            Some(Whereabouts::Prompt { text, language }) => self.edit_text(subject, text, language),
            None => self.nothing_to_edit(subject),
        }
    }

    fn nothing_to_edit(&mut self, name: &str) -> Outcome {
        let names = self.session.names();
        let similar = nearest(name, names.iter().map(String::as_str)).filter(|&own| own != name);
        let hint = match (similar, &self.latest) {
            (Some(own), _) => format!("did you mean `{own}`?"),
            (None, Whereabouts::File { path, .. }) => format!("`:edit` alone opens `{}`", path.display()),
            (None, Whereabouts::Prompt { .. }) => "`:funcs` lists the functions".to_owned(),
        };
        self.refuse(format!("there is no function, type or file named `{name}`"), hint)
    }

    /// The editor works on the file itself, so its encoding and its links stay, and nothing is left to copy back.
    fn edit_file(&mut self, path: PathBuf, line: Option<usize>) -> Outcome {
        let modified = || fs::metadata(&path).and_then(|file| Ok((file.modified()?, file.len()))).ok();
        let before = modified();
        let outcome = match self.run_editor(&path, line) {
            Err(failure) if modified() == before => return failure,
            Err(failure) => {
                self.remark(&format!("{} has changed, but was not loaded", path.display()));
                failure
            }
            Ok(()) if before.is_none() && !path.exists() => return self.succeed("nothing was saved"),
            Ok(()) => self.load_changed(&path),
        };
        if outcome == Outcome::Rejected {
            self.remark(&format!("`:edit {}` opens the file again", path.display()));
        }
        self.latest = Whereabouts::File { path, line: None };
        outcome
    }

    /// Loads a file, or else whatever has imported it.
    fn load_changed(&mut self, path: &Path) -> Outcome {
        let importers = self.session.importers_of(path);
        if importers.is_empty() {
            let held_up = self.files.last().map(|(last, _)| last).filter(|last| seems_to_import(last, path));
            return self.load_path(held_up.map_or(path, PathBuf::as_path).to_owned());
        }
        self.session.forget_modules();
        importers.into_iter().fold(Outcome::SUCCESS, |outcome, importer| {
            outcome.then(match importer {
                Whereabouts::File { path, .. } => self.load_path(path),
                Whereabouts::Prompt { text, language } => self.evaluate_in(&text, language),
            })
        })
    }

    fn edit_text(&mut self, subject: &str, text: String, language: &'static Language) -> Outcome {
        let earlier = self.drafts.iter().position(|draft| draft.original == text || draft.text == text);
        let fresh = KeptEdit { original: text.clone(), name: None, text };
        let KeptEdit { original, name, text } = earlier.map_or(fresh, |index| self.drafts.swap_remove(index));
        let name = if subject.is_empty() { name } else { Some(subject.to_owned()) };
        let (edited, outcome) = match scratch_file(&text, language) {
            Ok(file) => self.edit_scratch(file, language),
            Err(error) => {
                let hint = "set the environment variable `TMPDIR` to a folder that you can write in";
                (None, self.refuse(format!("no file can be made for the editor: {error}"), hint))
            }
        };
        let text = edited.unwrap_or(text);
        if text != original {
            self.front.borrow_mut().remember(&text, language);
            if matches!(outcome, Outcome::Rejected | Outcome::Unreadable) {
                self.remark(&match &name {
                    Some(name) => format!("your text is kept, and `:edit {name}` opens it again"),
                    None => "your text is kept, and `:edit` as the next input opens it again".to_owned(),
                });
                self.latest = Whereabouts::Prompt { text: text.clone(), language };
                self.drafts.push(KeptEdit { original, name, text });
            }
        }
        outcome
    }

    /// Gives what the editor has left, even if it failed.
    fn edit_scratch(&mut self, mut file: TempPath, language: &'static Language) -> (Option<String>, Outcome) {
        let edited = self.run_editor(&file, None);
        match source::read(&file) {
            Ok(text) => {
                let text = text.trim_end();
                (Some(text.to_owned()), edited.map_or_else(|failure| failure, |()| self.evaluate_in(text, language)))
            }
            Err(error) => {
                // The message names the file, which holds the only copy.
                file.disable_cleanup(true);
                (None, self.session.report(&error.into()))
            }
        }
    }

    fn run_editor(&mut self, file: &Path, line: Option<usize>) -> Result<(), Outcome> {
        let editor = editor::chosen();
        let ended = editor::open(&editor, file, line, self.is_interactive);
        // A Ctrl-C in the editor was meant for the editor.
        let was_interrupted = self.session.interrupter().is_pending();
        self.session.interrupter().clear();
        ended.map_err(|error| {
            let hint = match was_interrupted {
                true => "Ctrl-C ended the editor, so nothing was run",
                false => "set the environment variable `EDITOR` to an editor's command, such as `nano`",
            };
            self.refuse(format!("editing with `{editor}` failed: {error}"), hint)
        })
    }

    fn evaluate_in(&mut self, input: &str, language: &'static Language) -> Outcome {
        let current = self.session.language();
        self.session.set_language(language);
        let outcome = self.evaluate(input);
        self.session.set_language(current);
        outcome
    }
}

/// The session has no record of the imports of a file that it has refused, so this goes by the text.
fn seems_to_import(file: &Path, module: &Path) -> bool {
    let Some(name) = module.file_stem().and_then(|stem| stem.to_str()) else { return false };
    let imports = |line: &str| ["import", name].iter().all(|&wanted| source::words(line).any(|word| word == wanted));
    file.extension() == module.extension() && source::read(file).is_ok_and(|text| text.lines().any(imports))
}

/// It is deleted when it is dropped.
fn scratch_file(text: &str, language: &Language) -> io::Result<TempPath> {
    let extension = format!(".{}", language.extensions[0]);
    let mut file = tempfile::Builder::new().prefix("sct-").suffix(&extension).tempfile()?;
    writeln!(file, "{text}")?;
    Ok(file.into_temp_path())
}
