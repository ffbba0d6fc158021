//! Runs the `sct` binary in a folder of its own, which is also its home.

use std::fs;
use std::io::{Seek, Write};
use std::path::{Path, PathBuf};
use std::process::{Command, Output};

use tempfile::TempDir;

pub const BINARY: &str = env!("CARGO_BIN_EXE_sct");
/// As `RUST_MIN_STACK`, it makes the system refuse every thread.
pub const IMPOSSIBLE_STACK: &str = "1000000000000000000";

pub struct Sandbox(TempDir);

#[derive(Debug)]
pub struct Ran {
    pub status: i32,
    pub stdout: String,
    pub stderr: String,
}

impl Sandbox {
    pub fn new() -> Self {
        Self(TempDir::new().unwrap())
    }

    pub fn with(self, name: &str, contents: impl AsRef<[u8]>) -> Self {
        fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        fs::write(self.path(name), contents).unwrap();
        self
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap()
    }

    pub fn command(&self, program: &str, arguments: &[&str]) -> Command {
        let mut command = Command::new(program);
        #[cfg(unix)]
        heed_signals(&mut command);
        command.args(arguments).current_dir(self.0.path()).env("HOME", self.0.path()).env("TERM", "xterm");
        for inherited in ["XDG_STATE_HOME", "NO_COLOR", "VISUAL", "EDITOR"] {
            command.env_remove(inherited);
        }
        command
    }

    pub fn sct(&self, arguments: &[&str], stdin: impl AsRef<[u8]>) -> Ran {
        feed(&mut self.command(BINARY, arguments), stdin)
    }

    /// The script finds the binary in `$0`.
    #[cfg(unix)]
    pub fn shell(&self, script: &str) -> Ran {
        feed(&mut self.command("sh", &["-c", script, BINARY]), "")
    }
}

pub fn feed(command: &mut Command, stdin: impl AsRef<[u8]>) -> Ran {
    let mut file = tempfile::tempfile().unwrap();
    file.write_all(stdin.as_ref()).unwrap();
    file.rewind().unwrap();
    command.stdin(file).output().unwrap().into()
}

/// Pipes lines into a fresh prompt.
pub fn prompt(language: &str, lines: &[&str]) -> Ran {
    Sandbox::new().sct(&["--lang", language], lines.join("\n"))
}

impl From<Output> for Ran {
    fn from(output: Output) -> Self {
        let text = |bytes| String::from_utf8(bytes).unwrap();
        Self { status: output.status.code().unwrap_or(-1), stdout: text(output.stdout), stderr: text(output.stderr) }
    }
}

impl Ran {
    #[track_caller]
    pub fn ends(&self, status: i32, stdout: &str) -> &Self {
        assert_eq!((self.status, self.stdout.as_str()), (status, stdout), "{}", self.stderr);
        self
    }

    #[track_caller]
    pub fn says(&self, words: &str) -> &Self {
        assert!(self.stderr.contains(words), "no {words:?} in {}", self.stderr);
        self
    }

    #[track_caller]
    pub fn never_says(&self, words: &str) -> &Self {
        assert!(!self.stderr.contains(words), "{words:?} in {}", self.stderr);
        self
    }
}

/// Every file in a folder and in the folders inside it, in order.
pub fn files_under(folder: &Path) -> Vec<PathBuf> {
    let mut paths: Vec<_> = fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()).collect();
    paths.sort();
    paths.into_iter().flat_map(|path| if path.is_dir() { files_under(&path) } else { vec![path] }).collect()
}

/// Tests that run in the background inherit ignored signals, which sct would go on ignoring.
#[cfg(unix)]
#[allow(unsafe_code)]
fn heed_signals(command: &mut Command) {
    use nix::sys::signal::{SIGHUP, SIGINT, SIGTERM, SigHandler, SigSet, signal};

    // SAFETY: these calls may be made between `fork` and `exec`, and install no handler.
    unsafe {
        std::os::unix::process::CommandExt::pre_exec(command, || {
            for ending in [SIGHUP, SIGINT, SIGTERM] {
                signal(ending, SigHandler::SigDfl)?;
            }
            Ok(SigSet::empty().thread_set_mask()?)
        });
    }
}
