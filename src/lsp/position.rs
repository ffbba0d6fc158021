//! Converts between byte offsets and the protocol's positions, which count UTF-16 units from 0.
//!
//! Texts here have `\n` line ends. Changing an editor's `\r\n` to those moves no position.

use lsp_types::{Position, Range};

use crate::source::{Cursor, SourceFile, Span};

/// A position past the end of its line or of the text means that end.
pub fn offset(text: &str, position: Position) -> usize {
    let start: usize = text.split_inclusive('\n').take(position.line as usize).map(str::len).sum();
    let mut units = 0;
    let before = text[start..].chars().take_while(|&character| {
        units += character.len_utf16();
        character != '\n' && units <= position.character as usize
    });
    start + before.map(char::len_utf8).sum::<usize>()
}

/// Finds positions in one file, fastest in the order of the text.
pub struct Positions<'a>(Cursor<'a>);

impl<'a> Positions<'a> {
    pub fn new(file: &'a SourceFile) -> Self {
        Self(Cursor::measuring(file, |text| text.encode_utf16().count()))
    }

    pub fn at(&mut self, offset: u32) -> Position {
        let (line, column) = self.0.move_to(offset);
        Position::new(line as u32 - 1, column as u32 - 1)
    }

    pub fn range(&mut self, span: Span) -> Range {
        Range::new(self.at(span.start), self.at(span.end))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_position_has_an_offset_between_characters() {
        let at = |line, character| offset("é😀x\nb", Position::new(line, character));
        assert_eq!([at(0, 1), at(0, 2), at(0, 3), at(0, 99), at(1, 0), at(7, 7)], [2, 2, 6, 7, 8, 9]);
    }
}
