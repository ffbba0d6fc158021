//! C's conversions, in a text where the language fills in none.

/// The conversions in a text that no prose has: `50%discount` and `100% sure` have none.
pub fn placeholders(text: &str) -> impl Iterator<Item = &str> {
    text.match_indices('%').filter_map(|(start, _)| {
        let sized = text[start + 1..].trim_start_matches(|c: char| c.is_ascii_digit() || matches!(c, '.' | '-' | '+'));
        let rest = sized.trim_start_matches('l').strip_prefix(['d', 'i', 'f', 's', 'c'])?;
        let is_prose = text[..start].ends_with(|c: char| c.is_ascii_digit() || c == '%');
        (!is_prose && !rest.starts_with(char::is_lowercase)).then(|| &text[start..text.len() - rest.len()])
    })
}

/// How many decimals the first conversion of a decimal asks for.
pub fn decimal_places(text: &str) -> Option<&str> {
    let conversion = placeholders(text).find(|conversion| conversion.ends_with('f'))?;
    Some(conversion.split_once('.').map_or("6", |(_, rest)| rest.trim_end_matches(['l', 'f'])))
}
