//! Reads source files, and records why one can't be read.

use std::fs::{self, File};
use std::io::{self, ErrorKind, Read};
use std::path::{Path, PathBuf};

use super::decode::{DecodeError, MAX_SOURCE_BYTES, decode};
use crate::spelling::nearest;

/// Where the modules that a program imports come from.
pub trait Files {
    fn read_module(&self, path: &Path) -> Result<String, ReadError>;
}

/// The files as they are saved.
pub struct Disk;

impl Files for Disk {
    fn read_module(&self, path: &Path) -> Result<String, ReadError> {
        refuse_link_out(path).and_then(|()| read(path))
    }
}

/// A path, and where it led when its file was read.
#[derive(Clone, Debug)]
pub struct ResolvedPath {
    pub(super) written: PathBuf,
    pub(super) real: PathBuf,
}

impl ResolvedPath {
    pub fn of(path: &Path) -> Self {
        Self { written: path.to_owned(), real: path.canonicalize().unwrap_or_else(|_| path.to_owned()) }
    }
}

/// A program may import only what lies in its own folder.
pub fn refuse_link_out(module: &Path) -> Result<(), ReadError> {
    match module.canonicalize().ok().zip(module.with_file_name(".").canonicalize().ok()) {
        Some((file, folder)) if !file.starts_with(&folder) => {
            let name = module.file_stem().unwrap_or_default().display().to_string();
            Err(ReadError { name, cause: ReadFailure::LinksOutside })
        }
        _ => Ok(()),
    }
}

#[derive(Clone, Debug, PartialEq)]
pub struct ReadError {
    /// What to call the file.
    pub name: String,
    pub cause: ReadFailure,
}

#[derive(Clone, Debug, PartialEq)]
pub enum ReadFailure {
    Missing {
        similar: Option<PathBuf>,
    },
    IsFolder,
    Forbidden,
    /// A module is a link to somewhere outside its importer's folder.
    LinksOutside,
    Undecodable(DecodeError),
    /// With the system's own account of it.
    Other(String),
}

impl ReadError {
    pub fn new(path: &Path, error: &io::Error) -> Self {
        let cause = match error.kind() {
            _ if path.is_dir() => ReadFailure::IsFolder,
            ErrorKind::NotFound | ErrorKind::NotADirectory => ReadFailure::Missing { similar: similar_file(path) },
            ErrorKind::PermissionDenied => ReadFailure::Forbidden,
            _ => ReadFailure::Other(error.to_string()),
        };
        Self { name: path.display().to_string(), cause }
    }

    pub fn undecodable(name: impl ToString, error: DecodeError) -> Self {
        Self { name: name.to_string(), cause: ReadFailure::Undecodable(error) }
    }
}

pub fn read(path: &Path) -> Result<String, ReadError> {
    read_from(File::open(path).map_err(|error| ReadError::new(path, &error))?, path)
}

/// Stops just past the limit, since a device or a pipe may never end.
pub fn read_from(stream: impl Read, name: &Path) -> Result<String, ReadError> {
    let mut bytes = Vec::new();
    stream.take(MAX_SOURCE_BYTES as u64 + 1).read_to_end(&mut bytes).map_err(|error| ReadError::new(name, &error))?;
    decode(&bytes).map_err(|error| ReadError::undecodable(name.display(), error))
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
            let similar = Some(folder.path().join("grades.sct"));
            assert_eq!(read(&folder.path().join(typed)).unwrap_err().cause, ReadFailure::Missing { similar });
        }
    }

    #[test]
    fn a_folder_is_named_as_one() {
        let folder = tempfile::tempdir().unwrap();
        assert_eq!(read(folder.path()).unwrap_err().cause, ReadFailure::IsFolder);
    }

    #[test]
    #[cfg(unix)]
    fn an_endless_device_is_too_large() {
        assert_eq!(read(Path::new("/dev/zero")).unwrap_err().cause, ReadFailure::Undecodable(DecodeError::TooLarge));
    }
}
