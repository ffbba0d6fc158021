//! Mends the halves of UTF-16 pairs that an editor's text can hold, and that no Rust string can.

use std::borrow::Cow;

/// JSON with U+FFFD for each lone surrogate, escaped or raw. It is as long in every encoding, so no position moves.
pub fn replace_lone(json: &[u8]) -> Cow<'_, [u8]> {
    let (mut mended, mut at) = (Cow::Borrowed(json), 0);
    while let Some(found) = json.get(at..).and_then(|rest| memchr::memchr2(b'\\', 0xED, rest)) {
        at += found;
        let replacement: &[u8] = match (&json[at..], escaped_unit(json, at), escaped_unit(json, at + ESCAPE)) {
            (_, Some(0xD800..0xDC00), Some(0xDC00..0xE000)) => {
                at += 2 * ESCAPE;
                continue;
            }
            (_, Some(0xD800..0xE000), _) => br"\ufffd",
            ([0xED, 0xA0..0xC0, 0x80..0xC0, ..], ..) => "\u{FFFD}".as_bytes(),
            // The next byte starts nothing, even if it is another backslash.
            _ => {
                at += 2;
                continue;
            }
        };
        mended.to_mut()[at..at + replacement.len()].copy_from_slice(replacement);
        at += replacement.len();
    }
    mended
}

/// The length of `\uXXXX`.
const ESCAPE: usize = 6;

fn escaped_unit(json: &[u8], at: usize) -> Option<u16> {
    let digits = json.get(at..at + ESCAPE)?.strip_prefix(br"\u")?;
    u16::from_str_radix(str::from_utf8(digits).ok()?, 16).ok()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_a_lone_half_is_replaced() {
        let read = |json: &[u8]| serde_json::from_slice::<String>(&replace_lone(json)).unwrap();
        assert_eq!(read(br#""\ud83d\ud83d\ude00\uDE00 \\ud83d \ud83d""#), "\u{FFFD}😀\u{FFFD} \\ud83d \u{FFFD}");
        assert_eq!(read(b"\"\xED\xA0\xBD\xED\x95\x9C\""), "\u{FFFD}한");
    }
}
