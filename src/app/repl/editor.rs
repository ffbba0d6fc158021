//! Runs the user's own editor on a file.

use std::io;
use std::path::Path;
use std::process::{Command, Stdio};

/// These take `+LINE` before the file. Another might take that for a file's name.
const OPEN_AT_A_LINE: [&str; 7] = ["vi", "vim", "nvim", "nano", "pico", "emacs", "micro"];

/// A command for the shell, which may hold arguments too, as in `code --wait`.
pub fn chosen() -> String {
    let named = |variable| std::env::var(variable).ok().filter(|value| !value.trim().is_empty());
    named("VISUAL").or_else(|| named("EDITOR")).unwrap_or(if cfg!(windows) { "notepad" } else { "vi" }.to_owned())
}

/// Waits for the editor to end. Without `has_terminal`, the lines that follow on standard input are not its own.
pub fn open(editor: &str, file: &Path, line: Option<usize>, has_terminal: bool) -> io::Result<()> {
    let program = Path::new(editor.split_whitespace().next().unwrap_or_default()).file_stem();
    let line = line.filter(|_| OPEN_AT_A_LINE.iter().any(|&own| program == Some(own.as_ref())));
    let command = line.map_or(editor.to_owned(), |line| format!("{editor} +{line}"));
    // An absolute path can't be taken for an option.
    let mut shell = through_shell(&command, &std::path::absolute(file)?);
    let status = shell.stdin(if has_terminal { Stdio::inherit() } else { Stdio::null() }).status()?;
    if status.success() { Ok(()) } else { Err(io::Error::other(status.to_string())) }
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
