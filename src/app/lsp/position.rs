//! Converts between byte offsets and the protocol's positions, which count lines and units from 0.
//!
//! The editor's text is kept with `\n` line ends, which moves no position. It can still differ from the source that is
//! checked: that has lost its byte-order mark, and has a line end for each soft break.

use std::rc::Rc;

use lsp_types::{Position, Range};

use crate::source::{Cursor, SourceFile, Sources, Span};

/// What a position counts within its line.
#[derive(Clone, Copy)]
pub struct Encoding {
    pub name: &'static str,
    measure: fn(&str) -> usize,
}

impl Encoding {
    const UTF8: Self = Self { name: "utf-8", measure: str::len };
    pub const UTF16: Self = Self { name: "utf-16", measure: |text| text.encode_utf16().count() };
    const UTF32: Self = Self { name: "utf-32", measure: |text| text.chars().count() };

    pub fn named(name: &str) -> Option<Self> {
        [Self::UTF8, Self::UTF16, Self::UTF32].into_iter().find(|own| own.name == name)
    }

    /// A position past the end of its line or of the text means that end.
    pub fn offset(self, text: &str, position: Position) -> usize {
        let start: usize = text.split_inclusive('\n').take(position.line as usize).map(str::len).sum();
        let mut units = 0;
        let before = text[start..].chars().take_while(|&character| {
            units += (self.measure)(character.encode_utf8(&mut [0; 4]));
            character != '\n' && units <= position.character as usize
        });
        start + before.map(char::len_utf8).sum::<usize>()
    }
}

/// A source as the editor shows it.
pub struct EditorView {
    shown: Rc<SourceFile>,
    encoding: Encoding,
    /// An offset in the source and the same place in the shown text, wherever the distance between the two changes.
    anchors: Vec<(u32, u32)>,
    source_length: usize,
}

impl EditorView {
    /// `source` has a character for each of `shown`'s, but for a byte-order mark and perhaps the last.
    pub fn new(shown: String, source: &str, encoding: Encoding) -> Self {
        let mark = shown.len() - without_mark(&shown).len();
        let mut anchors = vec![(0, mark as u32)];
        for ((at, own), (shown_at, other)) in source.char_indices().zip(shown[mark..].char_indices()) {
            if own.len_utf8() != other.len_utf8() {
                anchors.push(((at + own.len_utf8()) as u32, (mark + shown_at + other.len_utf8()) as u32));
            }
        }
        Self { shown: Sources::default().add("", None, shown), encoding, anchors, source_length: source.len() }
    }

    /// The offset in the source.
    pub fn offset(&self, position: Position) -> usize {
        let shown = (self.encoding.offset(&self.shown.text, position) as u32).max(self.anchors[0].1);
        let (source_anchor, shown_anchor) = self.anchors[self.anchors.partition_point(|&(_, at)| at <= shown) - 1];
        ((source_anchor + shown - shown_anchor) as usize).min(self.source_length)
    }

    pub fn positions(&self) -> Positions<'_> {
        Positions { view: self, cursor: Cursor::measuring(&self.shown, self.encoding.measure) }
    }

    pub fn range(&self, span: Span) -> Range {
        self.positions().range(span)
    }
}

pub fn without_mark(text: &str) -> &str {
    text.strip_prefix('\u{FEFF}').unwrap_or(text)
}

/// Finds positions in one view, fastest in the order of the text.
pub struct Positions<'a> {
    view: &'a EditorView,
    cursor: Cursor<'a>,
}

impl Positions<'_> {
    /// `offset` is in the source.
    pub fn at(&mut self, offset: u32) -> Position {
        let EditorView { anchors, shown, .. } = self.view;
        let (source_anchor, shown_anchor) = anchors[anchors.partition_point(|&(at, _)| at <= offset) - 1];
        // An imported file may have changed on disk since it was checked.
        let offset = shown.text.floor_char_boundary((shown_anchor + offset - source_anchor) as usize);
        let (line, column) = self.cursor.move_to(offset as u32);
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
        let at = |line, character| Encoding::UTF16.offset("é😀x\nb", Position::new(line, character));
        assert_eq!([at(0, 1), at(0, 2), at(0, 3), at(0, 99), at(1, 0), at(7, 7)], [2, 2, 6, 7, 8, 9]);
    }

    #[test]
    fn a_mark_and_a_soft_break_take_a_column_each_in_the_editor() {
        let view = EditorView::new("\u{FEFF}a\u{2028}b\nc".to_owned(), "a\nb\nc", Encoding::UTF16);
        for (offset, (line, character)) in [(0, 1), (0, 2), (0, 3), (0, 4), (1, 0), (1, 1)].into_iter().enumerate() {
            assert_eq!(view.positions().at(offset as u32), Position::new(line, character));
            assert_eq!(view.offset(Position::new(line, character)), offset);
        }
        assert_eq!(view.offset(Position::new(0, 0)), 0);
    }
}
