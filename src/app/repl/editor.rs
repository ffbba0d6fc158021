//! Runs the user's own editor on a file.

use std::io;
use std::path::Path;
use std::process::{Command, Stdio};

/// These take `+LINE` before the file. Another might take that for a file's name.
const OPEN_AT_A_LINE: [&str; 7] = ["vi", "vim", "nvim", "nano", "pico", "emacs", "micro"];

/// A command for the shell, which may hold arguments too, as in `code --wait`.
pub struct Editor(pub String);

impl Editor {
    pub fn chosen() -> Self {
        let named = ["VISUAL", "EDITOR"]
            .into_iter()
            .filter_map(|name| std::env::var(name).ok())
            .find(|value| !value.trim().is_empty());
        Self(named.unwrap_or_else(|| if cfg!(windows) { "notepad" } else { "vi" }.to_owned()))
    }

    /// Waits for the editor to end. Without `has_terminal`, the lines that follow on standard input are not its own.
    pub fn open(&self, file: &Path, line: Option<usize>, has_terminal: bool) -> io::Result<()> {
        let program = Path::new(self.0.split_whitespace().next().unwrap_or_default()).file_stem();
        let command = match line.filter(|_| OPEN_AT_A_LINE.iter().any(|&own| program == Some(own.as_ref()))) {
            Some(line) => format!("{} +{line}", self.0),
            None => self.0.clone(),
        };
        // An absolute path can't be taken for an option.
        let mut shell = through_shell(&command, &std::path::absolute(file)?);
        let status = shell.stdin(if has_terminal { Stdio::inherit() } else { Stdio::null() }).status()?;
        if status.success() { Ok(()) } else { Err(io::Error::other(status.to_string())) }
    }
}

#[cfg(not(windows))]
fn through_shell(editor: &str, file: &Path) -> Command {
    let mut command = Command::new("sh");
    command.arg("-c").arg(format!("{editor} \"$1\"")).arg("sh").arg(file);
    command
}

/// The path goes through a variable, so that `cmd` doesn't expand a `%` in it.
#[cfg(windows)]
fn through_shell(editor: &str, file: &Path) -> Command {
    use std::os::windows::process::CommandExt;

    let mut command = Command::new("cmd");
    command.env("SCT_EDITED", file).raw_arg(format!("/S /C \"{editor} \"%SCT_EDITED%\"\""));
    command
}
