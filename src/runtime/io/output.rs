//! The items of an output statement, and the spaces between them.

use super::Streams;
use crate::ir::Descriptor;
use crate::ir::layout::item;
use crate::runtime::Runtime;
use crate::runtime::fault::Outcome;
use crate::runtime::print::{Style, printed};
use crate::runtime::text::Text;
use crate::runtime::typed::Typed;

impl Streams {
    /// `ends` are the item's first and last characters, unless it is empty.
    #[inline]
    fn write_item(&mut self, flags: i64, ends: Option<(char, char)>, push: impl FnOnce(&mut Vec<u8>)) -> Outcome<()> {
        self.needs_space &= flags & item::FIRST == 0;
        if let Some((first, last)) = ends {
            if flags & item::SPACED != 0 && self.needs_space && !first.is_whitespace() {
                self.buffer.push(b' ');
            }
            push(&mut self.buffer);
            self.needs_space = !last.is_whitespace();
        }
        if flags & item::ENDS_LINE != 0 {
            self.buffer.push(b'\n');
        }
        if self.watched && flags & item::LAST != 0 { self.flush() } else { self.flush_if_full() }
    }
}

pub fn write_int(runtime: &mut Runtime, number: i64, flags: i64) -> Outcome<()> {
    let mut digits = itoa::Buffer::new();
    runtime.io.write_item(flags, Some(('0', '0')), |out| out.extend_from_slice(digits.format(number).as_bytes()))
}

pub fn write_text(runtime: &mut Runtime, text: Text, flags: i64) -> Outcome<()> {
    const PIECE: usize = 1 << 20;
    let (mut rest, mut flags) = (text.units(), flags);
    loop {
        // A huge text goes out in pieces, so that it needs no copy and can be interrupted.
        let piece = rest.slice(0..rest.len().min(PIECE));
        rest = rest.slice(piece.len()..rest.len());
        let own_flags = if rest.len() == 0 { flags } else { flags & (item::FIRST | item::SPACED) };
        let ends = piece.chars().next().zip(piece.chars().next_back());
        runtime.io.write_item(own_flags, ends, |out| piece.push_utf8(out))?;
        if rest.len() == 0 {
            return Ok(());
        }
        runtime.interrupter.poll()?;
        flags &= !(item::FIRST | item::SPACED);
    }
}

pub fn write_value(runtime: &mut Runtime, value: Typed, _: &Descriptor, flags: i64) -> Outcome<()> {
    let text = printed(runtime, value, Style::Plain)?;
    let ends = text.chars().next().zip(text.chars().next_back());
    runtime.io.write_item(flags, ends, |out| out.extend_from_slice(text.as_bytes()))
}
