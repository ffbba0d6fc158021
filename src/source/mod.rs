//! Source text: files, positions in them, and the table that keeps them while they are needed.
//!
//! `read` gets a file's bytes, `decode` finds their encoding, and `line_ends` leaves only `\n`. The text then joins
//! [`Sources`], and every later stage points into it by a [`Span`] of bytes, which becomes a line and a column only
//! when it is shown.

mod cursor;
mod decode;
mod line_ends;
mod read;

pub use cursor::Cursor;
pub use decode::{DecodeError, MAX_SOURCE_BYTES, as_source, decode, decode_line, decode_verbatim, encoding_of};
pub use line_ends::{LineEnds, normalise_line_ends};
pub use read::{Disk, Files, ReadError, ReadFailure, ResolvedPath, read, read_from, refuse_link_out};

use std::path::PathBuf;
use std::rc::Rc;

use rustc_hash::FxHashMap;

/// Names one file or prompt input in [`Sources`].
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct FileId(u32);

/// A range of bytes in one file's decoded text.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Span {
    pub file: FileId,
    pub start: u32,
    pub end: u32,
}

impl Span {
    /// From the start of this span to the end of `last`.
    pub fn to(self, last: Span) -> Span {
        Span { end: last.end, ..self }
    }

    pub fn contains(self, inner: Span) -> bool {
        self.file == inner.file && self.start <= inner.start && inner.end <= self.end
    }
}

/// Decoded text, with `\n` line ends, and the name that diagnostics show for it.
#[derive(Clone, Debug)]
pub struct SourceFile {
    pub id: FileId,
    pub name: String,
    /// Where it was read from. Imports are looked for beside it.
    pub path: Option<PathBuf>,
    pub resolved: Option<ResolvedPath>,
    pub text: String,
    line_starts: Vec<u32>,
}

impl SourceFile {
    pub fn span(&self, start: usize, end: usize) -> Span {
        Span { file: self.id, start: start as u32, end: end as u32 }
    }

    /// Whether it was read from a file, however that file's path is spelt.
    pub fn is_at(&self, path: &ResolvedPath) -> bool {
        self.resolved.as_ref().is_some_and(|own| own.written == path.written || own.real == path.real)
    }

    pub fn slice(&self, span: Span) -> &str {
        &self.text[span.start as usize..span.end as usize]
    }

    /// The line that holds a byte offset, from 1.
    pub fn line(&self, offset: u32) -> usize {
        self.line_starts.partition_point(|&start| start <= offset)
    }

    /// The column of a byte offset, in characters, from 1.
    pub fn column(&self, offset: u32) -> usize {
        let line_start = self.line_starts[self.line(offset) - 1];
        self.text[line_start as usize..offset as usize].chars().count() + 1
    }

    /// A line, counted from 1, without its line end.
    pub fn line_span(&self, line: usize) -> Span {
        let end = self.line_starts.get(line).map_or(self.text.len() as u32, |next| next - 1);
        Span { file: self.id, start: self.line_starts[line - 1], end }
    }
}

/// Every file that a span may still point into.
#[derive(Clone, Debug, Default)]
pub struct Sources {
    files: FxHashMap<FileId, Rc<SourceFile>>,
    added: u32,
    kept_by_last_sweep: usize,
}

impl Sources {
    /// Resolves the path now, so that no later stage has to ask the disk.
    pub fn add(&mut self, name: impl Into<String>, path: Option<PathBuf>, text: String) -> Rc<SourceFile> {
        self.added += 1;
        let id = FileId(self.added);
        let line_starts = std::iter::once(0).chain(text.match_indices('\n').map(|(at, _)| at as u32 + 1)).collect();
        let resolved = path.as_deref().map(ResolvedPath::of);
        let file = Rc::new(SourceFile { id, name: name.into(), path, resolved, text, line_starts });
        self.files.insert(id, Rc::clone(&file));
        file
    }

    /// `None` once the file has been swept.
    pub fn get(&self, id: FileId) -> Option<&Rc<SourceFile>> {
        self.files.get(&id)
    }

    /// Forgets the files that no definition holds on to, so that a long session stays small.
    pub fn sweep(&mut self) {
        // Waiting until the table has doubled keeps the cost per input constant.
        if self.files.len() > 2 * self.kept_by_last_sweep + 256 {
            self.files.retain(|_, file| Rc::strong_count(file) > 1);
            self.kept_by_last_sweep = self.files.len();
        }
    }
}

/// The width of the spaces that a line starts with. Editors disagree about tabs: here one reaches a multiple of 4.
pub fn indentation(line: &str) -> u32 {
    let spaces = line.chars().take_while(|&c| c != '\n' && c.is_whitespace());
    spaces.fold(0, |width, c| if c == '\t' { width / 4 * 4 + 4 } else { width + 1 })
}

/// The runs of letters, digits and underscores in a text, whatever quotes or comments they are in.
pub fn words(text: &str) -> impl Iterator<Item = &str> {
    text.split(|c: char| !c.is_alphanumeric() && c != '_').filter(|word| !word.is_empty())
}
