//! C's conversions, in a text where the language fills in none, and what it has instead.

use super::language::Language;
use super::rules::{Library, Output};

/// The conversions in a text that no prose has: `50%discount` and `100% sure` have none.
pub fn placeholders(text: &str) -> impl Iterator<Item = &str> {
    text.match_indices('%').filter_map(|(start, _)| {
        let sized = text[start + 1..].trim_start_matches(|c: char| c.is_ascii_digit() || matches!(c, '.' | '-' | '+'));
        let rest = sized.trim_start_matches('l').strip_prefix(['d', 'i', 'f', 's', 'c'])?;
        let is_prose = text[..start].ends_with(|c: char| c.is_ascii_digit() || c == '%');
        (!is_prose && !rest.starts_with(char::is_lowercase)).then(|| &text[start..text.len() - rest.len()])
    })
}

impl Language {
    pub(crate) fn how_to_show_values(&self) -> String {
        let (output, join) = (self.words.output, self.words.join);
        match self.rules.output {
            Output::Exact => format!("join the text and the values with `{join}`"),
            _ => format!("give each value as an item of its own, as in `{output}(\"total:\", x)`"),
        }
    }

    /// How to get what a text with [`placeholders`] asks for.
    pub(crate) fn instead_of_format(&self, text: &str) -> String {
        let decimals = placeholders(text).find(|conversion| conversion.ends_with('f'));
        let places = decimals.map(|own| own.split_once('.').map_or("6", |(_, rest)| rest.trim_end_matches(['l', 'f'])));
        let rounded = match (self.rules.library, places) {
            _ if self.rules.output == Output::SpacedOrFormatted => {
                return "a format is the whole first item, and its values follow it, each after a `,`".to_owned();
            }
            (Library::Common, Some(places)) => format!("; `fixed(x, {places})` gives a number that many decimals"),
            (Library::Python, Some(places)) => {
                format!("; `format(x, \".{places}f\")` gives a number that many decimals")
            }
            _ => String::new(),
        };
        format!("{} has no formats: {}{rounded}", self.title, self.how_to_show_values())
    }
}
