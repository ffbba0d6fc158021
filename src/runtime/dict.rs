//! Dicts: entries in the order of insertion, and a table of their positions with linear probing.

use super::Runtime;
use super::compare::{equal, hash};
use super::fault::{Fault, Outcome};
use super::heap::{Contents, OutOfMemory};
use super::list::List;
use super::print::shortened_literal;
use super::typed::{Raw, Typed};
use crate::diagnostic::Code;
use crate::ir::Descriptor;
use crate::ir::layout::{self, Element};

#[derive(Clone, Copy)]
#[repr(C)]
pub struct Entry {
    /// Odd, or 0 once the entry is removed.
    hash: u64,
    pub key: i64,
    pub value: i64,
}

#[repr(C)]
struct Header {
    length: usize,
    entries: *mut Entry,
    /// Removed entries count until the next rebuild.
    used: usize,
    /// Room for entries: 0 or a power of two. The table has twice as many slots.
    capacity: usize,
    /// An entry's position plus one, under some bits of its hash, or 0.
    table: *mut u32,
    /// The entry found last, since `d[k] = d[k] + 1` asks for one key twice.
    recent: usize,
}

const _: () = {
    assert!(std::mem::offset_of!(Header, length) == 8 * layout::DICT_LENGTH as usize);
    assert!(std::mem::offset_of!(Header, entries) == 8 * layout::DICT_ENTRIES as usize);
};

const ENTRY_WORDS: usize = size_of::<Entry>() / 8;

#[derive(Clone, Copy)]
pub struct Dict(*mut Header);

impl Header {
    /// The table's slots in the order that a hash tries them. At least half are empty.
    fn probe(&self, hash: u64) -> impl Iterator<Item = *mut u32> + use<> {
        let (table, slots) = (self.table, 2 * self.capacity);
        let first = (hash >> (64 - slots.trailing_zeros())) as usize;
        (first..).map(move |slot| table.wrapping_add(slot & (slots - 1)))
    }

    /// The bits of a hash that a slot has room for. They spare most visits to the wrong entry.
    fn mark(&self, hash: u64) -> u32 {
        hash as u32 & !(2 * self.capacity - 1) as u32
    }

    fn push(&mut self, entry: Entry) {
        assert!(self.used < self.capacity);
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
        let recent = self.header().recent;
        if self.entries().get(recent).is_some_and(|entry| entry.key == key.word && entry.hash != 0) {
            return Some(recent);
        }
        if self.header().length == 0 {
            return None;
        }
        let hash = hash(key) | 1;
        for slot in self.header().probe(hash) {
            // SAFETY: `probe` stays inside the table.
            let held = Some(unsafe { slot.read() }).filter(|&held| held != 0)?;
            let position = (held ^ self.header().mark(hash)).wrapping_sub(1) as usize;
            let Some(&entry) = self.entries().get(position) else { continue };
            // SAFETY: all of a dict's keys have one type.
            if entry.hash == hash && (entry.key == key.word || equal(key, unsafe { key.with_word(entry.key) })) {
                self.header().recent = position;
                return Some(position);
            }
        }
        None
    }

    /// Drops the removed entries, and leaves at least a third of the room free.
    #[cold]
    fn rebuild(self, runtime: &mut Runtime) -> Outcome<()> {
        let capacity = (self.header().length * 3 / 2 + 1).next_power_of_two().max(4);
        u32::try_from(capacity).map_err(|_| OutOfMemory)?;
        runtime.prepare(capacity * (size_of::<Entry>() + 8));
        let entries = runtime.heap.allocate_zeroed(capacity * size_of::<Entry>(), Contents::Pointers)?.cast();
        let table = runtime.heap.allocate_zeroed(capacity * 8, Contents::Plain)?.cast();
        let mut header = Header { length: 0, entries, used: 0, capacity, table, recent: 0 };
        for entry in self.entries().iter().filter(|entry| entry.hash != 0) {
            runtime.interrupter.poll()?;
            header.push(*entry);
        }
        *self.header() = header;
        Ok(())
    }
}

fn value_position(entry: usize) -> i64 {
    (entry * ENTRY_WORDS + std::mem::offset_of!(Entry, value) / 8) as i64
}

pub fn new(runtime: &mut Runtime) -> Outcome<Dict> {
    runtime.prepare(size_of::<Header>());
    let dict = Dict(runtime.heap.allocate_zeroed(size_of::<Header>(), Contents::Pointers)?.cast());
    dict.header().entries = std::ptr::dangling_mut();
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

pub fn store(runtime: &mut Runtime, dict: Dict, key: Raw, value: i64, keys: &Descriptor) -> Outcome<()> {
    let key = key.described_by(keys);
    if let Some(position) = dict.find(key) {
        dict.entries()[position].value = value;
        return Ok(());
    }
    if dict.header().used == dict.header().capacity {
        dict.rebuild(runtime)?;
    }
    dict.header().push(Entry { hash: hash(key) | 1, key: key.word, value });
    Ok(())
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
