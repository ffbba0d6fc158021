//! Reads a source file from disk, and says in plain words why when it can't.

use std::fs::{self, File};
use std::io::{self, ErrorKind, Read};
use std::path::{Path, PathBuf};

use super::{MAX_SOURCE_BYTES, decode};
use crate::diagnostic::{Code, Diagnostic, Severity};
use crate::lang::nearest;

pub fn read(path: &Path) -> Result<String, Diagnostic> {
    let name = path.display().to_string();
    read_from(File::open(path).map_err(|error| unreadable(path, &name, &error))?, &name)
}

/// Stops just past the limit, since a device or a pipe may never end.
pub fn read_from(stream: impl Read, name: &str) -> Result<String, Diagnostic> {
    let mut bytes = Vec::new();
    let read = stream.take(MAX_SOURCE_BYTES as u64 + 1).read_to_end(&mut bytes);
    read.map_err(|error| unreadable(Path::new(name), name, &error))?;
    decode(&bytes).map_err(|error| error.diagnostic(name))
}

pub fn unreadable(path: &Path, name: &str, error: &io::Error) -> Diagnostic {
    let error_that = |message: String| Diagnostic::new(Severity::Error, Code::UnreadableFile, None, message);
    match error.kind() {
        _ if path.is_dir() => error_that(format!("`{name}` is a folder, not a file")),
        ErrorKind::NotFound | ErrorKind::NotADirectory => {
            let missing = error_that(format!("there is no file named `{name}`"));
            match similar_file(path) {
                Some(similar) => missing.hint(format!("did you mean `{}`?", similar.display())),
                None => missing,
            }
        }
        ErrorKind::PermissionDenied => error_that(format!("you don't have permission to read `{name}`")),
        _ => error_that(format!("`{name}` can't be read: {error}")),
    }
}

/// A file beside the missing one that has a nearly equal name, or the same name with an extension added or changed.
fn similar_file(path: &Path) -> Option<PathBuf> {
    /// Keeps the answer quick in a huge folder.
    const MOST_ENTRIES: usize = 10_000;

    let wanted = path.file_name()?.to_str()?;
    let folder = path.parent().filter(|parent| !parent.as_os_str().is_empty()).unwrap_or(Path::new("."));
    let entries = fs::read_dir(folder).ok()?.take(MOST_ENTRIES);
    let names: Vec<String> = entries.filter_map(|entry| entry.ok()?.file_name().into_string().ok()).collect();
    let names = || names.iter().map(String::as_str).filter(|&name| name != wanted);
    let with_stem = |stem: &str| names().filter(|name| name.rsplit_once('.').is_some_and(|(own, _)| own == stem)).min();
    let found =
        with_stem(wanted).or_else(|| nearest(wanted, names())).or_else(|| with_stem(path.file_stem()?.to_str()?))?;
    Some(path.with_file_name(found))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_missing_file_suggests_its_neighbour() {
        let folder = tempfile::tempdir().unwrap();
        fs::write(folder.path().join("grades.sct"), "x\r\n").unwrap();
        assert_eq!(read(&folder.path().join("grades.sct")).as_deref(), Ok("x\n"));
        for typed in ["grade.sct", "grades", "Grades.sct", "grades.plain"] {
            let error = read(&folder.path().join(typed)).unwrap_err();
            assert!(error.hints[0].contains("grades.sct"), "{error:?}");
        }
    }

    #[test]
    fn a_folder_is_named_as_one() {
        let folder = tempfile::tempdir().unwrap();
        assert!(read(folder.path()).unwrap_err().message.contains("is a folder"));
    }

    #[test]
    #[cfg(unix)]
    fn an_endless_device_is_too_large() {
        assert_eq!(read(Path::new("/dev/zero")).unwrap_err().code, Code::TooLarge);
    }
}
