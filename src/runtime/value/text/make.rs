//! Putting a new text together, in the one form that its characters allow.

use super::{Text, TextHeader, Units};
use crate::ir::layout::{self, SHORT_TEXT};
use crate::runtime::fault::Fallible;
use crate::runtime::heap::Heap;
use crate::runtime::state::{Interrupter, POLL_EVERY, Runtime};

/// It never collects, and it stops for Ctrl-C in the middle of a huge text.
pub struct Maker<'a> {
    pub heap: &'a mut Heap,
    pub stop: &'a Interrupter,
}

impl Runtime {
    pub(in crate::runtime) fn maker(&mut self) -> Maker<'_> {
        Maker { heap: &mut self.heap, stop: &self.interrupter }
    }

    /// A routine's result, made when it needs its operands no more.
    pub(in crate::runtime) fn text(&mut self, text: &str) -> Fallible<Text> {
        self.prepare(text.len());
        self.maker().str(text)
    }
}

/// At most [`SHORT_TEXT`] characters, all of them Latin-1.
#[inline]
fn short(chars: impl Iterator<Item = char>) -> Text {
    Text(layout::pack_text(chars.map(|c| c as u8)).to_le_bytes())
}

fn needs_width(c: char) -> bool {
    c > '\u{FF}'
}

impl Maker<'_> {
    /// The pieces joined, in a buffer with room for `spare` more characters.
    pub fn pieces<'a>(self, mut pieces: impl Iterator<Item = Units<'a>> + Clone, spare: usize) -> Fallible<Text> {
        let (mut length, mut wide) = (0usize, false);
        // Folding is much faster than stepping through a nest of iterators.
        pieces.clone().try_for_each(|piece| {
            length = length.saturating_add(piece.len());
            wide = wide || piece.is_wide() && self.stop.watch(piece.chars()).any(needs_width);
            self.stop.poll()
        })?;
        if length <= SHORT_TEXT && !wide {
            return Ok(short(pieces.flat_map(Units::chars)));
        }
        let header = TextHeader::allocate(self.heap, length.saturating_add(spare), wide)?;
        pieces.try_for_each(|mut rest| {
            while rest.len() > POLL_EVERY {
                header.push(rest.slice(0..POLL_EVERY));
                rest = rest.slice(POLL_EVERY..rest.len());
                self.stop.poll()?;
            }
            header.push(rest);
            self.stop.poll()
        })?;
        Ok(Text::at(header))
    }

    /// As `pieces`, and quicker for the commonest texts.
    #[inline]
    pub fn two(self, first: Units, second: Units, spare: usize) -> Fallible<Text> {
        let length = first.len() + second.len();
        match (first, second) {
            (Units::Narrow(first), Units::Narrow(second)) if length <= SHORT_TEXT => {
                Ok(short(first.iter().chain(second).copied().map(char::from)))
            }
            (Units::Narrow(_), Units::Narrow(_)) if length <= POLL_EVERY => {
                let header = TextHeader::allocate(self.heap, length + spare, false)?;
                [first, second].into_iter().filter(|piece| piece.len() > 0).for_each(|piece| header.push(piece));
                Ok(Text::at(header))
            }
            _ => self.pieces([first, second].into_iter(), spare),
        }
    }

    #[inline]
    pub fn units(self, units: Units) -> Fallible<Text> {
        self.two(units, Units::Narrow(&[]), 0)
    }

    /// A text of Latin-1 characters, of which there are too few to look for Ctrl-C.
    #[inline]
    pub fn latin1(self, bytes: impl ExactSizeIterator<Item = u8>) -> Fallible<Text> {
        if bytes.len() <= SHORT_TEXT {
            return Ok(short(bytes.map(char::from)));
        }
        let header = TextHeader::allocate(self.heap, bytes.len(), false)?;
        header.extend(bytes);
        Ok(Text::at(header))
    }

    pub fn str(self, text: &str) -> Fallible<Text> {
        if text.is_ascii() { self.units(Units::Narrow(text.as_bytes())) } else { self.chars(text.chars()) }
    }

    /// The characters are gone through twice, which spares a copy outside the heap and its limit.
    pub fn chars(self, chars: impl Iterator<Item = char> + Clone) -> Fallible<Text> {
        let survey = |(length, wide), c| (length + 1, wide | needs_width(c));
        let (length, wide) = self.stop.watch(chars.clone()).fold((0, false), survey);
        self.stop.poll()?;
        if length <= SHORT_TEXT && !wide {
            return Ok(short(chars));
        }
        let header = TextHeader::allocate(self.heap, length, wide)?;
        self.stop.watch(chars).for_each(|c| header.push(Units::Wide(&[c.into()])));
        self.stop.poll().map(|()| Text::at(header))
    }
}
