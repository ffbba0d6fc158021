//! Dicts: entries in the order of insertion, and a table of their positions with linear probing.
//! Keys are hashed and compared by their type.

use super::compare::{equal, hash};
use super::print::shortened_literal;
use super::{List, Typed};
use crate::ir::Descriptor;
use crate::ir::layout::{self, ENTRY_WORDS, Element};
use crate::runtime::fault::{Cause, Fallible, fail_if};
use crate::runtime::heap::{Contents, Heap, OutOfMemory};
use crate::runtime::state::Runtime;

#[derive(Clone, Copy)]
#[repr(C)]
pub struct DictEntry {
    hash: u64,
    pub key: i64,
    pub value: i64,
}

#[derive(Clone, Copy)]
#[repr(C)]
struct DictHeader {
    length: usize,
    entries: *mut DictEntry,
    /// It has two slots for each entry that there is room for.
    table: *mut u32,
    mask: usize,
    shift: usize,
    /// Removed entries count until the next rebuild.
    used: usize,
}

assert_layout!(DictHeader: length at DICT_LENGTH, entries at DICT_ENTRIES, table at DICT_TABLE);
assert_layout!(DictHeader: mask at DICT_MASK, shift at DICT_SHIFT, used at DICT_USED);
assert_layout!(DictEntry: hash at ENTRY_HASH, key at ENTRY_KEY, value at ENTRY_VALUE);
const _: () = assert!(size_of::<DictEntry>() == 8 * ENTRY_WORDS);

/// The table of every dict that has no room yet. Nothing writes it.
static NO_SLOTS: [u32; 2] = [0; 2];

#[derive(Clone, Copy)]
pub struct Dict(*mut DictHeader);

impl DictHeader {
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

    fn push(&mut self, entry: DictEntry) {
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
        Self(word as *mut DictHeader)
    }

    pub fn word(self) -> i64 {
        self.0 as i64
    }

    fn header(self) -> DictHeader {
        // SAFETY: promised by `from_word`.
        unsafe { self.0.read() }
    }

    fn set_header(self, header: DictHeader) {
        // SAFETY: promised by `from_word`.
        unsafe { self.0.write(header) }
    }

    /// It may have been removed.
    fn entry(self, position: usize) -> Option<DictEntry> {
        let DictHeader { entries, used, .. } = self.header();
        // SAFETY: the first `used` entries are set.
        (position < used).then(|| unsafe { entries.add(position).read() })
    }

    /// The first entry that is still there, from a position on.
    pub fn entry_from(self, position: usize) -> Option<(usize, DictEntry)> {
        (position..).map_while(|at| Some((at, self.entry(at)?))).find(|(_, entry)| entry.hash != 0)
    }

    pub fn entries(self) -> impl Iterator<Item = DictEntry> {
        (0..).map_while(move |at| self.entry(at)).filter(|entry| entry.hash != 0)
    }

    /// The entry with this hash whose key `is_wanted`, and its position.
    #[inline]
    pub fn find(self, hash: u64, is_wanted: impl Fn(i64) -> bool) -> Option<(usize, DictEntry)> {
        let header = self.header();
        for slot in header.probe(hash) {
            // SAFETY: `probe` stays inside the table.
            let held = Some(unsafe { slot.read() }).filter(|&held| held != 0)?;
            let position = (held ^ header.mark(hash)).wrapping_sub(1) as usize;
            if let Some(entry) = self.entry(position).filter(|entry| entry.hash == hash && is_wanted(entry.key)) {
                return Some((position, entry));
            }
        }
        None
    }

    /// # Safety
    /// The values must from now on be read as the type that `convert` gives.
    pub unsafe fn convert_values(self, heap: &mut Heap, convert: impl Fn(&mut Heap, i64) -> i64) {
        let mut next = 0;
        while let Some((position, entry)) = self.entry_from(next) {
            let place = self.header().entries.wrapping_add(position);
            // SAFETY: there is an entry at that position.
            unsafe { place.write(DictEntry { value: convert(heap, entry.value), ..entry }) };
            heap.note_written(place, 1);
            next = position + 1;
        }
    }

    /// Drops the removed entries, and leaves at least a third of the room free.
    #[cold]
    fn rebuild(self, runtime: &mut Runtime) -> Fallible<()> {
        let capacity = (self.header().length * 3 / 2 + 1).next_power_of_two().max(4);
        i32::try_from(capacity).map_err(|_| OutOfMemory)?;
        runtime.prepare(capacity * (size_of::<DictEntry>() + 8));
        let entries = runtime.heap.allocate_zeroed(capacity * size_of::<DictEntry>(), Contents::Pointers)?.cast();
        let table = runtime.heap.allocate_zeroed(capacity * 8, Contents::Plain)?.cast();
        let (mask, shift) = (2 * capacity - 1, 63 - capacity.ilog2() as usize);
        let mut header = DictHeader { length: 0, entries, table, mask, shift, used: 0 };
        for entry in self.entries() {
            runtime.interrupter.poll()?;
            header.push(entry);
        }
        self.set_header(header);
        runtime.heap.note_written(self.0, 1);
        Ok(())
    }
}

fn value_position(entry: usize) -> i64 {
    (entry * ENTRY_WORDS + layout::ENTRY_VALUE as usize) as i64
}

pub fn new(runtime: &mut Runtime) -> Fallible<Dict> {
    runtime.prepare(size_of::<DictHeader>());
    let dict = Dict(runtime.heap.allocate_zeroed(size_of::<DictHeader>(), Contents::Pointers)?.cast());
    let (entries, table) = (std::ptr::dangling_mut(), NO_SLOTS.as_ptr().cast_mut());
    dict.set_header(DictHeader { length: 0, entries, table, mask: 0, shift: 63, used: 0 });
    Ok(dict)
}

/// # Safety
/// `key` must have the type of the dict's keys.
pub unsafe fn find(_: &Runtime, dict: Dict, key: Typed, _: &Descriptor) -> Fallible<i64> {
    // SAFETY: the caller's promise.
    let is_key = |word| word == key.word() || equal(key, unsafe { key.with_word(word) });
    Ok(dict.find(hash(key), is_key).map_or(-1, |(position, _)| value_position(position)))
}

/// # Safety
/// As for [`find`].
pub unsafe fn locate(runtime: &Runtime, dict: Dict, key: Typed, keys: &Descriptor) -> Fallible<i64> {
    // SAFETY: the caller's promise.
    let position = unsafe { find(runtime, dict, key, keys) }?;
    fail_if(position < 0, || Cause::NoSuchKey { key: shortened_literal(key, 200) }).map(|()| position)
}

/// # Safety
/// As for [`find`]. The key is new, and its value must be set before the dict is read.
pub unsafe fn add(runtime: &mut Runtime, dict: Dict, key: Typed, _: &Descriptor) -> Fallible<i64> {
    let entry = DictEntry { hash: hash(key), key: key.word(), value: 0 };
    if dict.header().used == dict.header().capacity() {
        dict.rebuild(runtime)?;
    }
    let mut header = dict.header();
    let position = header.used;
    header.push(entry);
    dict.set_header(header);
    runtime.heap.note_written(header.entries.wrapping_add(position), 1);
    Ok(value_position(position))
}

pub fn remove(_: &mut Runtime, dict: Dict, position: i64) -> Fallible<()> {
    let (header, position) = (dict.header(), position as usize / ENTRY_WORDS);
    assert!(dict.entry(position).is_some_and(|entry| entry.hash != 0));
    // SAFETY: there is an entry at that position.
    unsafe { header.entries.add(position).write(DictEntry { hash: 0, key: 0, value: 0 }) };
    dict.set_header(DictHeader { length: header.length - 1, ..header });
    Ok(())
}

pub fn column(runtime: &mut Runtime, dict: Dict, values: bool, element: Element) -> Fallible<List> {
    runtime.prepare(dict.header().length * element.size());
    let mut present = dict.entries().map(|entry| if values { entry.value } else { entry.key });
    let words = (0..dict.header().length).map(|_| present.next().expect("the length counts the entries"));
    List::from_words(&mut runtime.heap, words, element)
}
