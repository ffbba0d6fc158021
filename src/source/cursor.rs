//! Turns many offsets into lines and columns, without counting from a long line's start for each.

use super::SourceFile;

pub struct Cursor<'a> {
    file: &'a SourceFile,
    /// How many columns a piece of a line takes.
    measure: fn(&str) -> usize,
    offset: u32,
    column: usize,
}

impl<'a> Cursor<'a> {
    /// Each character is a column.
    pub fn new(file: &'a SourceFile) -> Self {
        Self::measuring(file, |text| text.chars().count())
    }

    pub fn measuring(file: &'a SourceFile, measure: fn(&str) -> usize) -> Self {
        Self { file, measure, offset: 0, column: 1 }
    }

    /// The line and the column, both from 1. The cost is the distance from the last offset, within a line.
    pub fn move_to(&mut self, offset: u32) -> (usize, usize) {
        let line = self.file.line(offset);
        let width = |from: u32, to: u32| (self.measure)(&self.file.text[from as usize..to as usize]);
        self.column = match offset {
            _ if line != self.file.line(self.offset) => 1 + width(self.file.line_span(line).start, offset),
            _ if offset >= self.offset => self.column + width(self.offset, offset),
            _ => self.column - width(offset, self.offset),
        };
        self.offset = offset;
        (line, self.column)
    }
}
