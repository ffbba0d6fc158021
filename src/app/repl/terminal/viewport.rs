//! Scrolls an input that is taller than the window, which the editor can't do.
//!
//! The editor prints the whole input, and then moves up to the cursor's row. A terminal stops that move at its top. So
//! where the cursor's row would be out of sight, printing a windowful from that row on puts the cursor in its place.

use unicode_width::UnicodeWidthChar;

pub const TAB_STOP: u8 = 8;

#[derive(Clone, Copy)]
pub struct Window {
    columns: usize,
    rows: usize,
}

#[derive(Clone, Copy, Default)]
struct Position {
    row: usize,
    column: usize,
}

impl Window {
    pub fn measure() -> Option<Self> {
        let (width, height) = terminal_size::terminal_size()?;
        Some(Self { columns: width.0.into(), rows: height.0.into() })
    }

    pub fn fits(self, prompt: &str, input: &str) -> bool {
        self.end_of(&[prompt, input]).row < self.rows
    }

    /// What to print after the prompt. `shown` is the input with its colours.
    pub fn clip(self, prompt: &str, input: &str, cursor: usize, shown: String) -> String {
        let end = self.end_of(&[prompt, input]);
        let Some(hidden) = end.row.checked_sub(self.rows) else { return shown };
        let first = self.end_of(&[prompt, &input[..cursor]]).row.min(hidden + 1);
        // After an input that fills its last row, the editor starts another.
        let is_followed = end.column == 0 && !input.ends_with('\n');
        let visible = first..first + self.rows - usize::from(is_followed);

        let mut clipped = if first > 0 { "\r\x1b[K".to_owned() } else { String::new() };
        let mut at = self.end_of(&[prompt]);
        for piece in pieces(&shown) {
            let was_visible = visible.contains(&at.row);
            at = self.after(at, piece);
            if piece.starts_with('\x1b') || visible.contains(&at.row) && (was_visible || piece != "\n") {
                clipped += piece;
            }
        }
        clipped
    }

    /// The part of a printed line that is on the cursor's row.
    pub fn last_row(self, line: &str) -> &str {
        let (mut at, mut offset, mut start) = (Position::default(), 0, 0);
        for piece in pieces(line) {
            let next = self.after(at, piece);
            if next.row > at.row {
                start = offset;
            }
            (at, offset) = (next, offset + piece.len());
        }
        &line[start..]
    }

    /// Where the editor takes the cursor to be after these texts.
    fn end_of(self, texts: &[&str]) -> Position {
        let all = texts.iter().flat_map(|text| pieces(text));
        let end = all.fold(Position::default(), |at, piece| self.after(at, piece));
        if end.column == self.columns { Position { row: end.row + 1, column: 0 } } else { end }
    }

    fn after(self, Position { row, column }: Position, piece: &str) -> Position {
        let width = match piece.chars().next() {
            Some('\n') => return Position { row: row + 1, column: 0 },
            Some('\t') => usize::from(TAB_STOP) - column % usize::from(TAB_STOP),
            first => first.and_then(char::width).unwrap_or(0),
        };
        let wraps = column + width > self.columns;
        if wraps { Position { row: row + 1, column: width } } else { Position { row, column: column + width } }
    }
}

/// Each character, or whole code for a colour.
fn pieces(mut text: &str) -> impl Iterator<Item = &str> {
    std::iter::from_fn(move || {
        let first = text.chars().next()?;
        let code = text.starts_with("\x1b[").then(|| text.find('m')).flatten();
        let piece;
        (piece, text) = text.split_at(code.map_or(first.len_utf8(), |last| last + 1));
        Some(piece)
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The cursor is at the `|`.
    fn clipped(marked: &str) -> String {
        let input = marked.replace('|', "");
        let shown = Window { columns: 6, rows: 3 }.clip("> ", &input, marked.find('|').unwrap(), input.clone());
        shown.replace("\r\x1b[K", "^")
    }

    #[test]
    fn the_cursors_row_is_always_shown() {
        assert_eq!(clipped("|a\nb\nc"), "a\nb\nc");
        assert_eq!(clipped("a\nb\nc\nd\ne|"), "^c\nd\ne");
        assert_eq!(clipped("a\nb\nc|\nd\ne"), "^c\nd\ne");
        assert_eq!(clipped("a\nb|\nc\nd\ne"), "^b\nc\nd");
        assert_eq!(clipped("a|\nb\nc\nd\ne"), "a\nb\nc");
    }

    #[test]
    fn a_full_row_is_still_the_cursors() {
        let rows = ["abc", "abcdef", "abcdefg", "abcde漢字"].map(|line| Window { columns: 6, rows: 3 }.last_row(line));
        assert_eq!(rows, ["abc", "abcdef", "g", "漢字"]);
    }

    #[test]
    fn a_wrapped_line_counts_as_its_rows() {
        assert_eq!(clipped("aaaabb|bbbb漢字漢dddddde"), "^bbbbbb漢字漢dddddd");
        assert_eq!(clipped("aaaabb|bbbbccccccdddddd"), "^bbbbbbcccccc");
    }
}
