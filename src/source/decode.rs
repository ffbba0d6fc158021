//! Turns the bytes of a file, however its editor saved it, into text with `\n` line ends.

use std::borrow::Cow;
use std::fmt;

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

use super::line_ends::{harden_soft_breaks, normalise_line_ends};

/// The size of the largest source file.
pub const MAX_SOURCE_BYTES: usize = 16 << 20;

/// How the files that people mistake for source text begin.
const SIGNATURES: &[(&[u8], &str)] = &[
    (b"PK\x03\x04", "a word-processor document or a zip archive"),
    (b"\xD0\xCF\x11\xE0", "a word-processor document"),
    (b"{\\rtf", "a word-processor document"),
    (b"%PDF-", "a PDF document"),
    (b"\x89PNG", "a picture"),
    (b"\xFF\xD8\xFF", "a picture"),
    (b"\x7FELF", "a compiled program"),
];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum DecodeError {
    TooLarge,
    /// With what it seems to be instead, where that is known.
    NotText(Option<&'static str>),
}

impl fmt::Display for DecodeError {
    /// Completes a sentence that starts with the file's name.
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::TooLarge => write!(f, "is too large: the limit for a program is {} MiB", MAX_SOURCE_BYTES >> 20),
            Self::NotText(None) => write!(f, "is not a text file"),
            Self::NotText(Some(kind)) => write!(f, "is not a text file: it looks like {kind}"),
        }
    }
}

impl std::error::Error for DecodeError {}

/// Decodes UTF-8, UTF-16 or Windows-1252, and drops a byte-order mark.
pub fn decode(bytes: &[u8]) -> Result<String, DecodeError> {
    if bytes.len() > MAX_SOURCE_BYTES {
        return Err(DecodeError::TooLarge);
    }
    if let Some(&(_, kind)) = SIGNATURES.iter().find(|(signature, _)| bytes.starts_with(signature)) {
        return Err(DecodeError::NotText(Some(kind)));
    }
    as_source(&decode_verbatim(bytes))
}

/// What the parser is given of a decoded text.
pub fn as_source(text: &str) -> Result<String, DecodeError> {
    // Old editors end a file with Ctrl-Z.
    let text = text.strip_suffix('\u{1A}').unwrap_or(text);
    if is_binary(text) {
        return Err(DecodeError::NotText(None));
    }
    Ok(harden_soft_breaks(normalise_line_ends(text.to_owned())))
}

/// Drops a byte-order mark, and keeps line ends and control characters.
pub fn decode_verbatim(bytes: &[u8]) -> Cow<'_, str> {
    let (encoding, mark) = encoding_of(bytes);
    match &bytes[mark..] {
        body if encoding == UTF_8 => utf8_or_windows(body),
        body => encoding.decode_without_bom_handling(body).0,
    }
}

/// UTF-16 or else UTF-8, and the length of the byte-order mark.
pub fn encoding_of(bytes: &[u8]) -> (&'static Encoding, usize) {
    Encoding::for_bom(bytes).unwrap_or_else(|| (unmarked_encoding(bytes), 0))
}

/// Decodes a line of a program's input, which can't fail.
pub fn decode_line(bytes: &[u8]) -> String {
    utf8_or_windows(bytes.strip_prefix(b"\xEF\xBB\xBF").unwrap_or(bytes)).into_owned()
}

fn utf8_or_windows(bytes: &[u8]) -> Cow<'_, str> {
    str::from_utf8(bytes).map_or_else(|_| WINDOWS_1252.decode_without_bom_handling(bytes).0, Cow::Borrowed)
}

/// Programs are mostly ASCII, so in UTF-16 every other byte is mostly zero.
fn unmarked_encoding(bytes: &[u8]) -> &'static Encoding {
    let sample = &bytes[..bytes.len().min(4096)];
    let zeros = |parity| sample.iter().skip(parity).step_by(2).filter(|&&byte| byte == 0).count();
    let is_evident =
        |high: usize, low: usize| bytes.len().is_multiple_of(2) && 4 * high > sample.len() && 10 * low < high;
    match (zeros(0), zeros(1)) {
        (even, odd) if is_evident(odd, even) => UTF_16LE,
        (even, odd) if is_evident(even, odd) => UTF_16BE,
        _ => UTF_8,
    }
}

/// A few stray control characters are the parser's to point at. A zero, or many of them, mean other data.
fn is_binary(text: &str) -> bool {
    let controls = text.bytes().filter(|&byte| byte < b' ' && !matches!(byte, b'\t'..=b'\r' | 0x1B)).count();
    controls > 0 && (text.contains('\0') || (controls > 4 && controls * 20 > text.len()))
}

#[cfg(test)]
mod tests {
    use super::*;

    const TEXT: &str = "año = “1”;\nb\n";

    fn utf16(text: &str, to_bytes: fn(u16) -> [u8; 2]) -> Vec<u8> {
        text.encode_utf16().flat_map(to_bytes).collect()
    }

    #[test]
    fn every_encoding_gives_the_same_text() {
        let marked = format!("\u{FEFF}{TEXT}");
        let files = [
            TEXT.as_bytes().to_vec(),
            marked.as_bytes().to_vec(),
            WINDOWS_1252.encode(TEXT).0.into_owned(),
            utf16(TEXT, u16::to_le_bytes),
            utf16(TEXT, u16::to_be_bytes),
            utf16(&marked, u16::to_le_bytes),
            utf16(&marked, u16::to_be_bytes),
        ];
        for bytes in files {
            assert_eq!(decode(&bytes).as_deref(), Ok(TEXT), "{bytes:?}");
        }
    }

    #[test]
    fn line_ends_are_normalised() {
        assert_eq!(decode(b"a\r\nb\rc\n\r\n").as_deref(), Ok("a\nb\nc\n\n"));
        assert_eq!(decode("a\u{B}'\u{2028}'\u{2028}b".as_bytes()).as_deref(), Ok("a\n'\u{2028}'\nb"));
    }

    #[test]
    fn other_data_is_refused() {
        assert!(matches!(decode(b"PK\x03\x04word/"), Err(DecodeError::NotText(Some(_)))));
        assert!(matches!(decode(b"{\\rtf1 x = 1;}"), Err(DecodeError::NotText(Some(_)))));
        assert_eq!(decode(&[0; 64]), Err(DecodeError::NotText(None)));
        assert_eq!(decode(&vec![b' '; MAX_SOURCE_BYTES + 1]), Err(DecodeError::TooLarge));
    }

    #[test]
    fn an_input_line_always_decodes() {
        assert_eq!(decode_line(b"\xEF\xBB\xBF12"), "12");
        assert_eq!(decode_line(b"ni\xF1o"), "niño");
    }
}
