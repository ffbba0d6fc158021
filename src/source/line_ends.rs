//! Makes every kind of line end a `\n`: Windows's `\r\n`, an old Mac's `\r`, and a word processor's soft break.

pub fn normalise_line_ends(text: String) -> String {
    if text.contains('\r') { text.replace("\r\n", "\n").replace('\r', "\n") } else { text }
}

/// As [`normalise_line_ends`], for bytes that come in pieces. A line that ends in `\r` waits for no more of them.
#[derive(Default)]
pub struct LineEnds {
    /// The last byte was a `\r`, so a `\n` after it is the same line end.
    is_after_return: bool,
}

impl LineEnds {
    pub fn normalise(&mut self, mut piece: &[u8], onto: &mut Vec<u8>) {
        while !piece.is_empty() {
            if std::mem::take(&mut self.is_after_return) {
                piece = piece.strip_prefix(b"\n").unwrap_or(piece);
            }
            let Some(end) = memchr::memchr(b'\r', piece) else { return onto.extend_from_slice(piece) };
            onto.extend_from_slice(&piece[..end]);
            onto.push(b'\n');
            (piece, self.is_after_return) = (&piece[end + 1..], true);
        }
    }
}

/// Slides and word processors break a line with these. A comment must end there too, or it would hide the code below.
pub fn harden_soft_breaks(text: String) -> String {
    const SOFT_BREAKS: [char; 3] = ['\u{B}', '\u{2028}', '\u{2029}'];

    if !SOFT_BREAKS.iter().any(|&soft| text.contains(soft)) {
        return text;
    }
    let mut open_quote = None;
    let harden = |character: char| {
        match character {
            '\n' => open_quote = None,
            '"' | '\'' if open_quote.is_none() => open_quote = Some(character),
            _ if open_quote == Some(character) => open_quote = None,
            _ => {}
        }
        if open_quote.is_none() && SOFT_BREAKS.contains(&character) { '\n' } else { character }
    };
    text.chars().map(harden).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn where_the_pieces_are_cut_makes_no_difference() {
        let text = b"a\r\nb\r\rc\n\r\n\nd\r";
        for size in 1..=text.len() {
            let (mut line_ends, mut all) = (LineEnds::default(), Vec::new());
            text.chunks(size).for_each(|piece| line_ends.normalise(piece, &mut all));
            assert_eq!(all, b"a\nb\n\nc\n\n\nd\n", "{size}");
        }
    }
}
