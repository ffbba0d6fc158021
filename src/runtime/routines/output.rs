//! The items of an output statement, and the spaces between them.

use crate::ir::Descriptor;
use crate::ir::layout::item;
use crate::runtime::fault::Fallible;
use crate::runtime::state::Runtime;
use crate::runtime::value::print::{Style, printed};
use crate::runtime::value::{Text, Typed};

pub fn write_int(runtime: &mut Runtime, number: i64, flags: i64) -> Fallible<()> {
    let mut digits = itoa::Buffer::new();
    runtime.io.write(flags, Some(('0', '0')), |out| out.extend_from_slice(digits.format(number).as_bytes()))
}

pub fn write_text(runtime: &mut Runtime, text: Text, flags: i64) -> Fallible<()> {
    const PIECE: usize = 1 << 20;
    let (mut rest, mut flags) = (text.units(), flags);
    loop {
        // A huge text goes out in pieces, so that it needs no copy and can be interrupted.
        let piece = rest.slice(0..rest.len().min(PIECE));
        rest = rest.slice(piece.len()..rest.len());
        let own_flags = if rest.len() == 0 { flags } else { flags & (item::FIRST | item::SPACED) };
        let ends = piece.chars().next().zip(piece.chars().next_back());
        runtime.io.write(own_flags, ends, |out| piece.push_utf8(out))?;
        if rest.len() == 0 {
            return Ok(());
        }
        runtime.interrupter.poll()?;
        flags &= !(item::FIRST | item::SPACED);
    }
}

pub fn write_value(runtime: &mut Runtime, value: Typed, _: &Descriptor, flags: i64) -> Fallible<()> {
    let text = printed(runtime, value, Style::Plain)?;
    let ends = text.chars().next().zip(text.chars().next_back());
    runtime.io.write(flags, ends, |out| out.extend_from_slice(text.as_bytes()))
}
