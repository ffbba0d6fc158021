//! Keeps control characters in a program or its input away from the terminal.

use std::borrow::Cow;

/// Whether a character could move the cursor, change colours or reorder the text around it.
pub fn is_control(character: char) -> bool {
    character.is_control() || matches!(character, '\u{2028}'..='\u{202E}' | '\u{2066}'..='\u{2069}')
}

/// The text with each such character spelt out, as in `\u{1b}`.
pub fn escape_controls(text: &str) -> Cow<'_, str> {
    replace_controls(text, |control| control.escape_default().to_string())
}

/// For one line of JSON, which only requires those below U+0020 to be escaped, but terminals obey others too.
pub fn escape_json_controls(json: &str) -> String {
    replace_controls(json, |control| format!("\\u{:04x}", control as u32)).into_owned()
}

pub fn replace_controls(text: &str, replacement: fn(char) -> String) -> Cow<'_, str> {
    if !text.contains(is_control) {
        return Cow::Borrowed(text);
    }
    let mut replaced = String::with_capacity(text.len());
    text.chars().for_each(|own| if is_control(own) { replaced += &replacement(own) } else { replaced.push(own) });
    Cow::Owned(replaced)
}
