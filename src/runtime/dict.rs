//! Dicts: entries in the order of insertion, and a table of their positions with linear probing.

use std::mem::offset_of;

use super::Runtime;
use super::compare::{equal, hash};
use super::fault::{Fault, Outcome};
use super::heap::{Contents, OutOfMemory};
use super::list::List;
use super::print::shortened_literal;
use super::typed::{Raw, Typed};
use crate::diagnostic::Code;
use crate::ir::Descriptor;
use crate::ir::layout::{self, ENTRY_WORDS, Element};

#[derive(Clone, Copy)]
#[repr(C)]
pub struct Entry {
    hash: u64,
    pub key: i64,
    pub value: i64,
}

#[repr(C)]
struct Header {
    length: usize,
    entries: *mut Entry,
    /// It has two slots for each entry that there is room for.
    table: *mut u32,
    mask: usize,
    shift: usize,
    /// Removed entries count until the next rebuild.
    used: usize,
}

const _: () = {
    assert!(offset_of!(Header, length) == 8 * layout::DICT_LENGTH as usize);
    assert!(offset_of!(Header, entries) == 8 * layout::DICT_ENTRIES as usize);
    assert!(offset_of!(Header, table) == 8 * layout::DICT_TABLE as usize);
    assert!(offset_of!(Header, mask) == 8 * layout::DICT_MASK as usize);
    assert!(offset_of!(Header, shift) == 8 * layout::DICT_SHIFT as usize);
    assert!(offset_of!(Entry, hash) == 8 * layout::ENTRY_HASH as usize);
    assert!(offset_of!(Entry, key) == 8 * layout::ENTRY_KEY as usize);
    assert!(offset_of!(Entry, value) == 8 * layout::ENTRY_VALUE as usize);
    assert!(size_of::<Entry>() == 8 * ENTRY_WORDS);
};

/// The table of every dict that has no room yet. Nothing writes it.
static NO_SLOTS: [u32; 2] = [0; 2];

#[derive(Clone, Copy)]
pub struct Dict(*mut Header);

impl Header {
    fn capacity(&self) -> usize {
        self.mask.div_ceil(2)
    }

    /// The table's slots in the order that a hash tries them. At least half are empty.
    fn probe(&self, hash: u64) -> impl Iterator<Item = *mut u32> + use<> {
        let (table, mask) = (self.table, self.mask);
        ((hash >> self.shift) as usize..).map(move |slot| table.wrapping_add(slot & mask))
    }

    /// The bits of a hash that a slot has room for. They spare most visits to the wrong entry.
    fn mark(&self, hash: u64) -> u32 {
        (hash & !self.mask as u64) as u32
    }

    fn push(&mut self, entry: Entry) {
        assert!(self.used < self.capacity());
        // SAFETY: `probe` stays inside the table, and there is room for the entry.
        unsafe {
            let slot = self.probe(entry.hash).find(|slot| slot.read() == 0).expect("the table is never full");
            self.entries.add(self.used).write(entry);
            slot.write(self.mark(entry.hash) | (self.used as u32 + 1));
        }
        self.used += 1;
        self.length += 1;
    }
}

impl Dict {
    /// # Safety
    /// `word` must be a live dict.
    pub unsafe fn from_word(word: i64) -> Self {
        Self(word as *mut Header)
    }

    pub fn word(self) -> i64 {
        self.0 as i64
    }

    /// No caller keeps the result across another use of the dict.
    fn header<'a>(self) -> &'a mut Header {
        // SAFETY: promised by `from_word`.
        unsafe { &mut *self.0 }
    }

    pub fn entries<'a>(self) -> &'a mut [Entry] {
        let header = self.header();
        // SAFETY: the first `used` entries are set, and the pointer is never null.
        unsafe { std::slice::from_raw_parts_mut(header.entries, header.used) }
    }

    /// The first entry that is still there, from a position on.
    pub fn entry_from(self, position: usize) -> Option<(usize, Entry)> {
        self.entries().iter().copied().enumerate().skip(position).find(|(_, entry)| entry.hash != 0)
    }

    /// `key` must have the type of the dict's keys.
    #[inline]
    pub fn find(self, key: Typed) -> Option<usize> {
        let hash = hash(key);
        for slot in self.header().probe(hash) {
            // SAFETY: `probe` stays inside the table.
            let held = Some(unsafe { slot.read() }).filter(|&held| held != 0)?;
            let position = (held ^ self.header().mark(hash)).wrapping_sub(1) as usize;
            let Some(&entry) = self.entries().get(position) else { continue };
            // SAFETY: all of a dict's keys have one type.
            if entry.hash == hash && (entry.key == key.word || equal(key, unsafe { key.with_word(entry.key) })) {
                return Some(position);
            }
        }
        None
    }

    /// Gives the next entry's position.
    fn make_room(self, runtime: &mut Runtime) -> Outcome<usize> {
        if self.header().used == self.header().capacity() {
            self.rebuild(runtime)?;
        }
        Ok(self.header().used)
    }

    /// Drops the removed entries, and leaves at least a third of the room free.
    #[cold]
    fn rebuild(self, runtime: &mut Runtime) -> Outcome<()> {
        let capacity = (self.header().length * 3 / 2 + 1).next_power_of_two().max(4);
        i32::try_from(capacity).map_err(|_| OutOfMemory)?;
        runtime.prepare(capacity * (size_of::<Entry>() + 8));
        let entries = runtime.heap.allocate_zeroed(capacity * size_of::<Entry>(), Contents::Pointers)?.cast();
        let table = runtime.heap.allocate_zeroed(capacity * 8, Contents::Plain)?.cast();
        let (mask, shift) = (2 * capacity - 1, 63 - capacity.ilog2() as usize);
        let mut header = Header { length: 0, entries, table, mask, shift, used: 0 };
        for entry in self.entries().iter().filter(|entry| entry.hash != 0) {
            runtime.interrupter.poll()?;
            header.push(*entry);
        }
        *self.header() = header;
        runtime.heap.note_written(self.0, 1);
        Ok(())
    }
}

fn value_position(entry: usize) -> i64 {
    (entry * ENTRY_WORDS + layout::ENTRY_VALUE as usize) as i64
}

pub fn new(runtime: &mut Runtime) -> Outcome<Dict> {
    runtime.prepare(size_of::<Header>());
    let dict = Dict(runtime.heap.allocate_zeroed(size_of::<Header>(), Contents::Pointers)?.cast());
    let (entries, table) = (std::ptr::dangling_mut(), NO_SLOTS.as_ptr().cast_mut());
    *dict.header() = Header { length: 0, entries, table, mask: 0, shift: 63, used: 0 };
    Ok(dict)
}

pub fn find(_: &mut Runtime, dict: Dict, key: Raw, keys: &Descriptor) -> Outcome<i64> {
    Ok(dict.find(key.described_by(keys)).map_or(-1, value_position))
}

pub fn locate(_: &mut Runtime, dict: Dict, key: Raw, keys: &Descriptor) -> Outcome<i64> {
    let key = key.described_by(keys);
    dict.find(key).map(value_position).ok_or_else(|| {
        let key = shortened_literal(key, 200);
        Fault::new(Code::MissingKey, format!("the dict has no key {key}")).caught_as(key)
    })
}

/// The key must be new. Its value is then still to be set.
pub fn add(runtime: &mut Runtime, dict: Dict, key: Raw, keys: &Descriptor) -> Outcome<i64> {
    let (key, position) = (key.described_by(keys), dict.make_room(runtime)?);
    dict.header().push(Entry { hash: hash(key), key: key.word, value: 0 });
    runtime.heap.note_written(&dict.entries()[position], 1);
    Ok(value_position(position))
}

pub fn remove(_: &mut Runtime, dict: Dict, position: i64) -> Outcome<()> {
    dict.entries()[position as usize / ENTRY_WORDS] = Entry { hash: 0, key: 0, value: 0 };
    dict.header().length -= 1;
    Ok(())
}

pub fn column(runtime: &mut Runtime, dict: Dict, values: bool, element: Element) -> Outcome<List> {
    runtime.prepare(dict.header().length * element.size());
    let mut present = dict.entries().iter().filter(|entry| entry.hash != 0);
    let words = (0..dict.header().length).map(|_| {
        let entry = present.next().expect("the length counts the entries");
        if values { entry.value } else { entry.key }
    });
    List::from_words(&mut runtime.heap, words, element)
}
