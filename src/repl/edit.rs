//! `:edit`: hands a definition to the user's editor, and runs what comes back.

use std::io::{self, Write};
use std::path::Path;
use std::process::{Command, Stdio};

use super::Prompt;
use crate::lang::{Language, nearest};
use crate::session::Outcome;
use crate::source;

impl Prompt {
    pub(super) fn edit(&mut self, name: &str) -> Outcome {
        let current = self.session.language();
        let found =
            if name.is_empty() { Some((self.last_input.clone(), current)) } else { self.session.definition(name) };
        let Some((text, language)) = found else {
            let names = self.session.names();
            let similar = nearest(name, names.iter().map(String::as_str));
            let hint =
                similar.map_or("`:funcs` lists the functions".to_owned(), |own| format!("did you mean `{own}`?"));
            return self.refuse(format!("there is no function or type named `{name}`"), hint);
        };
        let editor = editor();
        let file = match self.open_in(&editor, &text, language) {
            Ok(file) => file,
            Err(error) => {
                let hint = "set the environment variable `EDITOR` to an editor's command, such as `nano`";
                return self.refuse(format!("editing with `{editor}` failed: {error}"), hint);
            }
        };
        // A Ctrl-C in the editor was meant for the editor.
        self.session.interrupter().clear();
        let edited = match source::read(&file) {
            Ok(edited) => edited,
            Err(error) => return self.session.report(&error),
        };
        self.session.set_language(language);
        let outcome = self.evaluate(edited.trim_end());
        self.session.set_language(current);
        if outcome == Outcome::Rejected {
            self.remark("`:edit` alone opens this text again");
        }
        outcome
    }

    /// Gives the edited file, which is deleted when it is dropped.
    fn open_in(&self, editor: &str, text: &str, language: &Language) -> io::Result<tempfile::TempPath> {
        let mut file =
            tempfile::Builder::new().prefix("sct-").suffix(&format!(".{}", language.extensions[0])).tempfile()?;
        writeln!(file, "{text}")?;
        let path = file.into_temp_path();
        // On a pipe, the lines that follow are the prompt's.
        let input = if self.is_interactive { Stdio::inherit() } else { Stdio::null() };
        let status = through_shell(editor, &path).stdin(input).status()?;
        if status.success() { Ok(path) } else { Err(io::Error::other(status.to_string())) }
    }
}

fn editor() -> String {
    let named = ["VISUAL", "EDITOR"]
        .into_iter()
        .filter_map(|name| std::env::var(name).ok())
        .find(|value| !value.trim().is_empty());
    named.unwrap_or_else(|| if cfg!(windows) { "notepad" } else { "vi" }.to_owned())
}

/// The variable may hold arguments too, as in `code --wait`.
#[cfg(not(windows))]
fn through_shell(editor: &str, file: &Path) -> Command {
    let mut command = Command::new("sh");
    command.arg("-c").arg(format!("{editor} \"$1\"")).arg("sh").arg(file);
    command
}

#[cfg(windows)]
fn through_shell(editor: &str, file: &Path) -> Command {
    use std::os::windows::process::CommandExt;

    let mut command = Command::new("cmd");
    command.raw_arg(format!("/S /C \"{editor} \"{}\"\"", file.display()));
    command
}
