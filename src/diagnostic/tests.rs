//! Drawing a diagnostic: carets line up, and nothing raw reaches the terminal.

use super::{Code, Diagnostic};
use crate::source::Sources;

/// The drawing of an error at the `@` in a text.
fn drawn(text: &str) -> String {
    let mut sources = Sources::default();
    let at = text.find('@').unwrap();
    let span = sources.add("a.sct", None, text.to_owned()).span(at, at + 1);
    Diagnostic::error(Code::InvalidCharacter, span, format!("about {}", &text[..text.floor_char_boundary(at.min(9))]))
        .human(&sources, false)
}

#[test]
fn the_caret_is_under_its_place() {
    for text in ["\tx =\t@;", "\"語語語\" @", "\"e\u{301}🙂\" @", "\"\u{1B}[31m\" @", &format!("{}@", "x ".repeat(900))]
    {
        let drawing = drawn(text);
        let width_before = |mark: char| {
            let line = drawing.lines().skip(1).find(|line| line.contains(mark)).unwrap();
            unicode_width::UnicodeWidthStr::width(&line[..line.find(mark).unwrap()])
        };
        assert_eq!(width_before('@'), width_before('^'), "{drawing}");
        let column = text.chars().position(|c| c == '@').unwrap() + 1;
        assert!(drawing.contains(&format!("a.sct:1:{column}\n")), "{drawing}");
    }
}

#[test]
fn control_characters_are_spelt_out() {
    let drawing = drawn("\u{1B}[2J\u{202E}\u{7} @");
    assert_eq!(drawing.matches(r"\u{1b}[2J\u{202e}\u{7}").count(), 2, "{drawing}");
}
