//! The history file, which several prompts share.
//!
//! It only ever grows at its end or is replaced whole, so no failure costs an entry that it already had. The prompt
//! works as well without it, so no failure is reported either.

use std::fs::{self, File, OpenOptions, TryLockError};
use std::io::{self, ErrorKind, Read, Seek, SeekFrom, Write};
use std::path::{Path, PathBuf};
use std::time::Duration;

use etcetera::BaseStrategy;

use crate::app::repl::files::write_whole;
use crate::source::decode_line;

pub const MOST_ENTRIES: usize = 5000;
/// Says that entries are escaped. In a file without it, each line is an entry as it stands.
const HEADER: &str = "#V2\n";

pub struct HistoryFile {
    path: PathBuf,
    /// The lines of entries whose write has failed, to be tried again with the next.
    unwritten: String,
}

impl HistoryFile {
    pub fn in_state_folder() -> Option<Self> {
        let folders = etcetera::choose_base_strategy().ok()?;
        let folder = folders.state_dir().unwrap_or_else(|| folders.data_dir()).join("sct");
        // A missing home folder is not ours to make.
        (folders.home_dir().is_dir() || !folder.starts_with(folders.home_dir())).then_some(())?;
        make_private_folder(&folder).ok()?;
        let path = folder.join("history");
        // Opening a named pipe would wait for ever.
        let is_special = fs::metadata(&path).is_ok_and(|existing| !existing.is_file());
        (!is_special).then_some(Self { path, unwritten: String::new() })
    }

    /// The latest entries, oldest first. The file is cut down to those.
    pub fn load(&self) -> Vec<String> {
        let lock = self.lock();
        let bytes = fs::read(&self.path).unwrap_or_default();
        let decoded = |line: &[u8]| decode_line(line.strip_suffix(b"\r").unwrap_or(line));
        let mut lines = bytes.split(|&byte| byte == b'\n').map(decoded).peekable();
        let is_escaped = lines.next_if(|first| first == HEADER.trim_end()).is_some();
        let entry = |line: String| if is_escaped { unescaped(&line) } else { line };
        let mut entries: Vec<String> = lines.filter(|line| !line.is_empty()).map(entry).collect();
        let surplus = entries.drain(..entries.len().saturating_sub(MOST_ENTRIES)).count();
        if lock.is_some() && (surplus > 0 || !is_escaped && !entries.is_empty()) {
            let text = entries.iter().fold(HEADER.to_owned(), |text, entry| text + &line_of(entry));
            let _ = write_whole(&self.path, &text, fs::metadata(&self.path).ok());
        }
        entries
    }

    pub fn add(&mut self, entry: &str) {
        self.unwritten += &line_of(entry);
        // Appending is safe enough to go ahead without the lock, if its holder has stopped.
        let _lock = self.lock();
        if self.append().is_ok() {
            self.unwritten.clear();
        }
    }

    fn append(&self) -> io::Result<()> {
        let mut file = private_file().read(true).append(true).open(&self.path)?;
        let length = file.metadata()?.len();
        let start = match length {
            0 => HEADER,
            _ if last_byte(&mut file)? == b'\n' => "",
            _ => "\n",
        };
        // Half an entry would come back as one that was never typed.
        file.write_all([start, &self.unwritten].concat().as_bytes()).inspect_err(|_| _ = file.set_len(length))
    }

    /// Keeps other prompts from replacing the file, for as long as the result lives. The lock is on a file of its own,
    /// which is never replaced.
    fn lock(&self) -> Option<File> {
        const ATTEMPTS: usize = 20;
        const PAUSE: Duration = Duration::from_millis(2);

        let file = private_file().write(true).open(self.path.with_extension("lock")).ok()?;
        for _ in 0..ATTEMPTS {
            match file.try_lock() {
                Err(TryLockError::WouldBlock) => std::thread::sleep(PAUSE),
                Err(TryLockError::Error(error)) if error.kind() == ErrorKind::Interrupted => {}
                // A file system without locks still gets its history cut down.
                _ => return Some(file),
            }
        }
        None
    }
}

fn line_of(entry: &str) -> String {
    entry.replace('\\', "\\\\").replace('\n', "\\n") + "\n"
}

fn unescaped(line: &str) -> String {
    line.split("\\\\").map(|part| part.replace("\\n", "\n")).collect::<Vec<_>>().join("\\")
}

fn last_byte(file: &mut File) -> io::Result<u8> {
    let mut byte = [0];
    file.seek(SeekFrom::End(-1))?;
    file.read_exact(&mut byte).map(|()| byte[0])
}

fn private_file() -> OpenOptions {
    let mut options = OpenOptions::new();
    #[cfg(unix)]
    std::os::unix::fs::OpenOptionsExt::mode(&mut options, 0o600);
    options.create(true);
    options
}

#[cfg(unix)]
fn make_private_folder(folder: &Path) -> io::Result<()> {
    use std::os::unix::fs::{DirBuilderExt, PermissionsExt};

    fs::DirBuilder::new().recursive(true).mode(0o700).create(folder)?;
    // It may exist already, and be open to others.
    let mode = fs::metadata(folder)?.permissions().mode();
    if mode & 0o077 != 0 {
        let _ = fs::set_permissions(folder, fs::Permissions::from_mode(mode & !0o077));
    }
    Ok(())
}

/// A user's own folders are private here from the start.
#[cfg(not(unix))]
fn make_private_folder(folder: &Path) -> io::Result<()> {
    fs::create_dir_all(folder)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn history(contents: &[u8]) -> (HistoryFile, tempfile::TempDir) {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("history");
        fs::write(&path, contents).unwrap();
        (HistoryFile { path, unwritten: String::new() }, folder)
    }

    #[test]
    fn entries_come_back_as_they_were_typed() {
        let (mut file, _folder) = history(b"");
        let entries = ["f() {\n  g();\n}", r#""a\\b\n ñ""#, "\\\n\\", "#V2"];
        entries.iter().for_each(|entry| file.add(entry));
        assert_eq!(file.load(), entries);
    }

    #[test]
    fn a_stray_byte_or_a_missing_line_end_costs_nothing() {
        let (mut file, _folder) = history(b"#V2\na\n\"\xF1\"\nb");
        file.add("c");
        assert_eq!(file.load(), ["a", "\"ñ\"", "b", "c"]);
    }

    #[test]
    fn a_file_without_a_header_holds_plain_lines() {
        let (mut file, _folder) = history(b"a\\n\n");
        file.load();
        file.add("b\nc");
        assert_eq!(file.load(), ["a\\n", "b\nc"]);
    }

    #[test]
    fn only_the_latest_entries_stay() {
        let lines = |first| (first..MOST_ENTRIES + 7).fold(HEADER.to_owned(), |text, entry| format!("{text}{entry}\n"));
        let (file, _folder) = history(lines(0).as_bytes());
        assert_eq!(file.load()[0], "7");
        assert_eq!(fs::read_to_string(&file.path).unwrap(), lines(7));
    }

    #[test]
    fn a_lock_that_is_never_released_holds_nothing_up() {
        let (mut file, _folder) = history(b"#V2\na\n");
        let (_ours, theirs) = (file.lock().unwrap(), File::open(&file.path).unwrap());
        if cfg!(unix) {
            theirs.lock().unwrap();
        }
        file.add("b");
        assert_eq!(file.load(), ["a", "b"]);
    }

    #[test]
    fn an_entry_that_could_not_be_written_goes_with_the_next() {
        let (mut file, folder) = history(b"");
        fs::remove_dir_all(folder.path()).unwrap();
        file.add("a");
        fs::create_dir(folder.path()).unwrap();
        file.add("b");
        assert_eq!(file.load(), ["a", "b"]);
    }
}
