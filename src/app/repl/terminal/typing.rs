//! Turns the bytes that a terminal sends into bytes that the editor can't misread.

use std::time::Duration;

use crate::source::decode_line;

const PASTE_START: &[u8] = b"\x1b[200~";
const PASTE_END: &[u8] = b"\x1b[201~";
/// Alt-Tab, which no window system lets through, stands for a tab that is part of pasted text.
const PASTED_TAB: &[u8] = b"\x1b\t";
/// Ctrl-V, after which the editor takes any key as text.
const QUOTE: u8 = 0x16;

#[derive(Default)]
pub struct Typing {
    /// What can't be judged until more has come, or has failed to.
    held: Vec<u8>,
    /// The last few bytes that were passed on.
    recent: Vec<u8>,
    is_in_paste: bool,
}

impl Typing {
    /// How long to wait for more, if anything is held. No one types as fast as the rest of a paste arrives.
    pub fn patience(&self) -> Option<Duration> {
        self.held.first().map(|&first| Duration::from_millis(if first == b'\t' { 10 } else { 100 }))
    }

    /// Takes bytes that have arrived together, or none once the [patience](Self::patience) has run out.
    pub fn translate(&mut self, arrived: &[u8]) -> Vec<u8> {
        let mut bytes = [&std::mem::take(&mut self.held), arrived].concat();
        // A tab that only Enter follows asks for completion.
        let last_text = bytes.iter().rposition(|byte| !b"\t\r\n".contains(byte));
        if !arrived.is_empty() {
            self.held = bytes.split_off(bytes.len() - undecided(&bytes));
        }
        let (mut keys, mut at) = (Vec::new(), 0);
        for chunk in bytes.utf8_chunks() {
            for byte in chunk.valid().bytes() {
                let is_pasted = byte == b'\t' && Some(at) < last_text && !self.is_literal();
                keys.extend(if is_pasted { PASTED_TAB } else { std::slice::from_ref(&byte) });
                self.note(byte);
                at += 1;
            }
            // As in a file, what is not UTF-8 is Windows-1252.
            keys.extend(decode_line(chunk.invalid()).bytes());
            at += chunk.invalid().len();
        }
        keys
    }

    fn is_literal(&self) -> bool {
        self.is_in_paste || self.recent.last() == Some(&QUOTE)
    }

    fn note(&mut self, byte: u8) {
        self.recent.drain(..self.recent.len().saturating_sub(PASTE_START.len() - 1));
        self.recent.push(byte);
        self.is_in_paste = self.recent == PASTE_START || self.is_in_paste && self.recent != PASTE_END;
    }
}

/// How many bytes at the end are a tab, or the start of a character.
fn undecided(bytes: &[u8]) -> usize {
    let tail = bytes.utf8_chunks().last().map_or(&[][..], |chunk| chunk.invalid());
    let is_unfinished = str::from_utf8(tail).is_err_and(|error| error.error_len().is_none());
    if is_unfinished { tail.len() } else { usize::from(bytes.ends_with(b"\t")) }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// A pasted tab shows as `→`.
    fn keys(arrivals: &[&[u8]]) -> String {
        let mut typing = Typing::default();
        let keys = arrivals.iter().chain([&&[][..]]).flat_map(|arrived| typing.translate(arrived)).collect();
        String::from_utf8(keys).unwrap().replace("\x1b\t", "→")
    }

    #[test]
    fn a_stray_byte_is_one_character_and_takes_no_other_with_it() {
        assert_eq!(keys(&[b"\"a\xF1o\xFF\"\r"]), "\"añoÿ\"\r");
        assert_eq!(keys(&[b"\xF1", b"", b"\xA1"]), "ñ¡");
        assert_eq!(keys(&[b"\xE2\x82", b"\xAC\xE9"]), "€é");
    }

    #[test]
    fn a_tab_is_pasted_if_text_follows_at_once() {
        assert_eq!(keys(&[b"a\tb\t", b"\tc\t\r"]), "a→b→→c\t\r");
        assert_eq!(keys(&[b"a\t", b"", b"b\x16\tc"]), "a\tb\x16\tc");
        assert_eq!(keys(&[b"\x1b[20", b"0~\ta\x1b[201~\tb"]), "\x1b[200~\ta\x1b[201~→b");
    }
}
