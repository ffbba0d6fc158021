//! Lists: a header that never moves, and elements that move when the list grows.

use super::Runtime;
use super::fault::{Fault, Outcome};
use super::heap::{Contents, Heap, OutOfMemory};
use super::interrupt::POLL_EVERY;
use crate::ir::layout::{self, Element, NULL, NULL_BYTE};

#[repr(C)]
struct Header {
    length: usize,
    data: *mut u8,
    capacity: usize,
}

const _: () = {
    assert!(std::mem::offset_of!(Header, length) == 8 * layout::LIST_LENGTH as usize);
    assert!(std::mem::offset_of!(Header, data) == 8 * layout::LIST_DATA as usize);
    assert!(std::mem::offset_of!(Header, capacity) == 8 * layout::LIST_CAPACITY as usize);
};

/// Its methods must all be given the list's own kind of element.
#[derive(Clone, Copy)]
pub struct List(*mut Header);

impl List {
    /// # Safety
    /// `word` must be a live list.
    pub unsafe fn from_word(word: i64) -> Self {
        Self(word as *mut Header)
    }

    pub fn word(self) -> i64 {
        self.0 as i64
    }

    fn header(self) -> Header {
        // SAFETY: promised by `from_word`.
        unsafe { self.0.read() }
    }

    fn set_header(self, header: Header) {
        // SAFETY: promised by `from_word`.
        unsafe { self.0.write(header) }
    }

    /// Empty, with zeroes in its spare room.
    pub fn with_capacity(heap: &mut Heap, capacity: usize, element: Element) -> Outcome<Self> {
        let list = Self(heap.allocate(size_of::<Header>(), Contents::Pointers)?.cast());
        list.set_header(Header { length: 0, data: std::ptr::null_mut(), capacity: 0 });
        list.reserve(heap, capacity, element)?;
        Ok(list)
    }

    pub fn from_words(heap: &mut Heap, words: impl ExactSizeIterator<Item = i64>, element: Element) -> Outcome<Self> {
        let list = Self::with_capacity(heap, words.len(), element)?;
        list.set_length(words.len());
        words.enumerate().for_each(|(index, word)| list.set(index, word, element));
        Ok(list)
    }

    pub fn len(self) -> usize {
        self.header().length
    }

    fn set_length(self, length: usize) {
        assert!(length <= self.header().capacity);
        self.set_header(Header { length, ..self.header() });
    }

    /// # Safety
    /// The elements must be of this type, and stay as they are while the slice is used.
    pub unsafe fn elements<'a, T>(self) -> &'a [T] {
        let Header { length, data, .. } = self.header();
        // SAFETY: the caller's promise. An empty list may have no buffer.
        if length == 0 { &[] } else { unsafe { std::slice::from_raw_parts(data.cast(), length) } }
    }

    /// # Safety
    /// The elements must stay as they are while the slice is used.
    pub unsafe fn bytes<'a>(self, element: Element) -> &'a [u8] {
        let Header { length, data, .. } = self.header();
        // SAFETY: the caller's promise. An empty list may have no buffer.
        if length == 0 { &[] } else { unsafe { std::slice::from_raw_parts(data, length * element.size()) } }
    }

    #[inline]
    pub fn get(self, index: usize, element: Element) -> Option<i64> {
        let Header { length, data, .. } = self.header();
        // SAFETY: the index is in range, and the elements have this size.
        (index < length).then(|| unsafe {
            match element {
                Element::Byte if data.add(index).read() == NULL_BYTE => NULL,
                Element::Byte => i64::from(data.add(index).read()),
                _ => data.cast::<i64>().add(index).read(),
            }
        })
    }

    #[inline]
    fn set(self, index: usize, word: i64, element: Element) {
        let Header { length, data, .. } = self.header();
        assert!(index < length);
        // SAFETY: the index is in range, and the elements have this size.
        unsafe {
            match element {
                // The low byte of null is `NULL_BYTE`.
                Element::Byte => data.add(index).write(word as u8),
                _ => data.cast::<i64>().add(index).write(word),
            }
        }
    }

    /// The two ranges may overlap.
    fn copy_from(self, to: usize, source: List, from: usize, count: usize, element: Element) {
        assert!(to + count <= self.len() && from + count <= source.len());
        let size = element.size();
        if count > 0 {
            // SAFETY: both ranges are in their lists, whose elements have this size.
            unsafe { self.header().data.add(to * size).copy_from(source.header().data.add(from * size), count * size) };
        }
    }

    fn reserve(self, heap: &mut Heap, wanted: usize, element: Element) -> Outcome<()> {
        let old = self.header();
        if wanted <= old.capacity {
            return Ok(());
        }
        let capacity = wanted.max(2 * old.length);
        let contents = if element == Element::Reference { Contents::Pointers } else { Contents::Plain };
        let data = heap.allocate_zeroed(capacity.checked_mul(element.size()).ok_or(OutOfMemory)?, contents)?;
        if old.length > 0 {
            // SAFETY: the new buffer is larger than the old one's contents.
            unsafe { data.copy_from_nonoverlapping(old.data, old.length * element.size()) };
        }
        self.set_header(Header { data, capacity, ..old });
        heap.note_written(self.0, 1);
        Ok(())
    }

    /// Makes the elements from `start` to `stop` into `count` ones that the caller sets.
    fn resize_range(
        self,
        runtime: &mut Runtime,
        start: usize,
        stop: usize,
        count: usize,
        element: Element,
    ) -> Outcome<()> {
        let (old, new) = (self.len(), self.len() - (stop - start) + count);
        if new > self.header().capacity {
            runtime.prepare(new.max(2 * old) * element.size());
            self.reserve(&mut runtime.heap, new, element)?;
        }
        self.set_length(old.max(new));
        self.copy_from(start + count, self, stop, old - stop, element);
        // What is left behind must not keep objects alive.
        (new..old).for_each(|index| self.set(index, 0, element));
        self.set_length(new);
        if element == Element::Reference {
            runtime.heap.note_written(self.header().data.cast::<i64>().wrapping_add(start), new - start);
        }
        Ok(())
    }
}

pub fn slice_positions(length: usize, start: i64, stop: i64, step: i64) -> Outcome<(i64, usize, i64)> {
    if step == 0 {
        return Err(Fault::bad_value("a slice's step can't be zero"));
    }
    Ok(layout::slice_positions(length, start, stop, step))
}

pub fn new(runtime: &mut Runtime, length: i64, fill: i64, element: Element) -> Outcome<List> {
    let length = usize::try_from(length)
        .map_err(|_| Fault::bad_value(format!("a size can't be negative, but this is {length}")))?;
    runtime.prepare(length.saturating_mul(element.size()));
    let list = List::with_capacity(&mut runtime.heap, length, element)?;
    list.set_length(length);
    if fill != 0 {
        for start in (0..length).step_by(POLL_EVERY) {
            runtime.interrupter.poll()?;
            (start..length.min(start + POLL_EVERY)).for_each(|index| list.set(index, fill, element));
        }
    }
    Ok(list)
}

pub fn grow(runtime: &mut Runtime, list: List, element: Element) -> Outcome<()> {
    runtime.prepare(2 * list.len() * element.size());
    list.reserve(&mut runtime.heap, if list.len() == 0 { 4 } else { (list.len() + 1).max(16) }, element)
}

pub fn insert(runtime: &mut Runtime, list: List, index: i64, value: i64, element: Element) -> Outcome<()> {
    let (index, ..) = slice_positions(list.len(), index, NULL, 1)?;
    list.resize_range(runtime, index as usize, index as usize, 1, element)?;
    list.set(index as usize, value, element);
    Ok(())
}

pub fn remove(runtime: &mut Runtime, list: List, index: i64, element: Element) -> Outcome<()> {
    if index > 0 || list.len() == 1 {
        return list.resize_range(runtime, index as usize, index as usize + 1, 0, element);
    }
    // Stepping over the first element keeps a list that is used as a queue linear.
    list.set(0, 0, element);
    let Header { length, data, capacity } = list.header();
    list.set_header(Header { length: length - 1, data: data.wrapping_add(element.size()), capacity: capacity - 1 });
    Ok(())
}

pub fn slice(runtime: &mut Runtime, list: List, start: i64, stop: i64, step: i64, element: Element) -> Outcome<List> {
    let (first, count, step) = slice_positions(list.len(), start, stop, step)?;
    let part = new(runtime, count as i64, 0, element)?;
    for done in (0..count).step_by(POLL_EVERY) {
        runtime.interrupter.poll()?;
        let end = count.min(done + POLL_EVERY);
        if step == 1 {
            part.copy_from(done, list, first as usize + done, end - done, element);
            continue;
        }
        for index in done..end {
            let word = list.get((first + index as i64 * step) as usize, element).expect("a slice is in range");
            part.set(index, word, element);
        }
    }
    Ok(part)
}

pub fn splice(runtime: &mut Runtime, list: List, start: i64, stop: i64, new: List, element: Element) -> Outcome<()> {
    let new = if new.0 == list.0 { slice(runtime, new, NULL, NULL, 1, element)? } else { new };
    let (first, count, _) = slice_positions(list.len(), start, stop, 1)?;
    list.resize_range(runtime, first as usize, first as usize + count, new.len(), element)?;
    list.copy_from(first as usize, new, 0, new.len(), element);
    Ok(())
}

pub fn repeat(runtime: &mut Runtime, list: List, times: i64, element: Element) -> Outcome<List> {
    let length = times.max(0).checked_mul(list.len() as i64).ok_or(OutOfMemory)?;
    if let (1, Some(only)) = (list.len(), list.get(0, element)) {
        return new(runtime, length, only, element);
    }
    let repeated = new(runtime, length, 0, element)?;
    for start in (0..length as usize).step_by(list.len().max(1)) {
        runtime.interrupter.poll()?;
        repeated.copy_from(start, list, 0, list.len(), element);
    }
    Ok(repeated)
}

const _: () = assert!(NULL as u8 == NULL_BYTE);
