//! Texts: immutable, with one or four bytes for every character so that indexing takes constant time.
//!
//! Equal texts have the same form: in the word if they fit, otherwise narrow if they can be.

mod make;

pub use make::Maker;

use std::cmp::Ordering;
use std::fmt::{self, Write};
use std::mem::offset_of;
use std::ops::Range;

use crate::ir::layout;
use crate::runtime::fault::Fallible;
use crate::runtime::heap::{Contents, Heap, OutOfMemory};
use crate::runtime::state::{POLL_EVERY, Runtime};

#[derive(Clone, Copy)]
#[repr(C)]
struct TextHeader {
    length: usize,
    data: *mut u8,
    wide: usize,
}

/// Lies just before the characters. Texts that are prefixes of one another share them, and the
/// longest can grow in place, which keeps `s += x` linear.
#[repr(C)]
struct Buffer {
    used: usize,
    capacity: usize,
}

assert_layout!(TextHeader: length at TEXT_LENGTH, data at TEXT_DATA, wide at TEXT_WIDE);
const _: () = assert!(size_of::<TextHeader>() == 8 * layout::TEXT_WORDS);
const _: () = assert!(size_of::<Buffer>() - offset_of!(Buffer, used) == (-8 * layout::BUFFER_USED) as usize);
const _: () = assert!(size_of::<Buffer>() - offset_of!(Buffer, capacity) == (-8 * layout::BUFFER_CAPACITY) as usize);

/// Little-endian, so that a short text's characters are a slice of it.
#[derive(Clone, Copy)]
#[repr(transparent)]
pub struct Text([u8; 8]);

#[derive(Clone, Copy, PartialEq)]
pub enum Units<'a> {
    Narrow(&'a [u8]),
    Wide(&'a [u32]),
}

impl<'a> Units<'a> {
    #[inline]
    pub fn len(self) -> usize {
        match self {
            Units::Narrow(units) => units.len(),
            Units::Wide(units) => units.len(),
        }
    }

    #[inline]
    pub fn get(self, index: usize) -> char {
        match self {
            Units::Narrow(units) => char::from(units[index]),
            Units::Wide(units) => char::from_u32(units[index]).unwrap_or(char::REPLACEMENT_CHARACTER),
        }
    }

    #[inline]
    pub fn chars(self) -> impl DoubleEndedIterator<Item = char> + ExactSizeIterator + Clone + 'a {
        (0..self.len()).map(move |index| self.get(index))
    }

    #[inline]
    pub fn slice(self, range: Range<usize>) -> Self {
        match self {
            Units::Narrow(units) => Units::Narrow(&units[range]),
            Units::Wide(units) => Units::Wide(&units[range]),
        }
    }

    pub fn bytes(self) -> &'a [u8] {
        match self {
            Units::Narrow(units) => units,
            // SAFETY: the same memory, read as bytes.
            Units::Wide(units) => unsafe { std::slice::from_raw_parts(units.as_ptr().cast(), 4 * units.len()) },
        }
    }

    /// Its characters, if they are narrow and so few that work on them need not look for Ctrl-C.
    pub fn few_bytes(self) -> Option<&'a [u8]> {
        if let Units::Narrow(bytes) = self { Some(bytes).filter(|bytes| bytes.len() <= POLL_EVERY) } else { None }
    }

    fn is_wide(self) -> bool {
        matches!(self, Units::Wide(_))
    }

    #[inline]
    pub fn push_utf8(self, out: &mut Vec<u8>) {
        match self {
            Units::Narrow(units) if units.is_ascii() => out.extend_from_slice(units),
            _ => self.chars().for_each(|c| out.extend_from_slice(c.encode_utf8(&mut [0; 4]).as_bytes())),
        }
    }
}

impl TextHeader {
    /// An empty text with room to grow, in one object with its header.
    #[inline]
    fn allocate(heap: &mut Heap, capacity: usize, wide: bool) -> Fallible<&mut TextHeader> {
        let overhead = size_of::<TextHeader>() + size_of::<Buffer>();
        let size = capacity.checked_mul(if wide { 4 } else { 1 }).and_then(|size| size.checked_add(overhead));
        let header = heap.allocate(size.ok_or(OutOfMemory)?, Contents::Plain)?.cast::<TextHeader>();
        // SAFETY: the object is new, and has room for both structures and the characters after them.
        unsafe {
            header.add(1).cast::<Buffer>().write(Buffer { used: 0, capacity });
            header.write(TextHeader { length: 0, data: header.cast::<u8>().add(overhead), wide: usize::from(wide) });
            Ok(&mut *header)
        }
    }

    fn buffer(&self) -> *mut Buffer {
        self.data.cast::<Buffer>().wrapping_sub(1)
    }

    /// How many characters it can gain in place.
    fn room(&self) -> usize {
        // SAFETY: every text's data follows a buffer.
        let buffer = unsafe { self.buffer().read() };
        if buffer.used == self.length { buffer.capacity - buffer.used } else { 0 }
    }

    #[inline]
    fn extend(&mut self, latin1: impl Iterator<Item = u8>) {
        assert_eq!(self.wide, 0);
        // SAFETY: no text covers the room yet, and it is at least a byte for each character.
        let room = unsafe { std::slice::from_raw_parts_mut(self.data.add(self.length), self.room()) };
        self.length += room.iter_mut().zip(latin1).map(|(place, byte)| *place = byte).count();
        // SAFETY: every text's data follows a buffer.
        unsafe { (*self.buffer()).used = self.length };
    }

    /// A narrow text keeps only each character's low byte.
    #[inline]
    fn push(&mut self, more: Units) {
        assert!(more.len() <= self.room());
        // SAFETY: there is room, and no text covers it yet, so it does not overlap `more`.
        unsafe {
            let end = self.data.add(self.length << (2 * self.wide));
            match (self.wide != 0, more) {
                (false, Units::Wide(units)) => units.iter().enumerate().for_each(|(at, &c)| end.add(at).write(c as u8)),
                (true, Units::Narrow(units)) => {
                    units.iter().enumerate().for_each(|(at, &c)| end.cast::<u32>().add(at).write(c.into()));
                }
                _ => end.copy_from_nonoverlapping(more.bytes().as_ptr(), more.bytes().len()),
            }
            self.length += more.len();
            (*self.buffer()).used = self.length;
        }
    }
}

impl Text {
    /// # Safety
    /// `word` must be a live text.
    pub unsafe fn from_word(word: i64) -> Self {
        Self(word.to_le_bytes())
    }

    /// # Safety
    /// `word` must be a live text, or null.
    pub unsafe fn from_nullable(word: i64) -> Option<Self> {
        (word != layout::NULL).then_some(Self(word.to_le_bytes()))
    }

    /// The header must lie in the heap.
    fn at(header: *const TextHeader) -> Self {
        Self((header as i64).to_le_bytes())
    }

    pub fn word(self) -> i64 {
        i64::from_le_bytes(self.0)
    }

    pub fn is_short(self) -> bool {
        self.0[0] & 1 == 1
    }

    fn header(self) -> Option<TextHeader> {
        // SAFETY: promised by `from_word`.
        (!self.is_short()).then(|| unsafe { (self.word() as *const TextHeader).read() })
    }

    #[inline]
    pub fn units(&self) -> Units<'_> {
        let Some(TextHeader { length, data, wide }) = self.header() else {
            return Units::Narrow(&self.0[1..=usize::from(self.0[0] >> 1)]);
        };
        // SAFETY: the header describes characters that never change.
        unsafe {
            match wide {
                0 => Units::Narrow(std::slice::from_raw_parts(data, length)),
                _ => Units::Wide(std::slice::from_raw_parts(data.cast(), length)),
            }
        }
    }

    pub fn len(self) -> usize {
        self.units().len()
    }

    pub fn compare(&self, other: &Text) -> Ordering {
        match (self.units(), other.units()) {
            (Units::Narrow(left), Units::Narrow(right)) => left.cmp(right),
            (left, right) => left.chars().cmp(right.chars()),
        }
    }
}

impl PartialEq for Text {
    fn eq(&self, other: &Text) -> bool {
        self.0 == other.0 || self.units() == other.units()
    }
}

impl fmt::Display for Text {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        self.units().chars().try_for_each(|c| f.write_char(c))
    }
}

pub fn append(runtime: &mut Runtime, left: Text, more: Units) -> Fallible<Text> {
    if more.len() == 0 {
        return Ok(left);
    }
    let fits = |header: &TextHeader| header.room() >= more.len() && (header.wide != 0 || !more.is_wide());
    if let Some(mut header) = left.header().filter(fits) {
        runtime.prepare(size_of::<TextHeader>());
        let longer = runtime.heap.allocate_one::<TextHeader>()?;
        header.push(more);
        // SAFETY: the object is new, and has a header's size.
        unsafe { longer.write(header) };
        return Ok(Text::at(longer));
    }
    // Only a text that fills its buffer looks like one that is being appended to.
    // SAFETY: every text's data follows a buffer.
    let is_growing = left.header().is_some_and(|header| unsafe { (*header.buffer()).used } == header.length);
    let spare = if is_growing { left.len() / 2 } else { 0 } + 16;
    runtime.prepare((left.len() + more.len() + spare) * if more.is_wide() || left.units().is_wide() { 4 } else { 1 });
    runtime.maker().two(left.units(), more, spare)
}
