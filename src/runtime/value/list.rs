//! Lists: a header that never moves, and elements that move when the list grows.

use crate::ir::layout::{self, Element, NULL, NULL_BYTE};
use crate::runtime::fault::{Cause, Fallible, fail_if};
use crate::runtime::heap::{Contents, Heap, OutOfMemory};
use crate::runtime::state::{POLL_EVERY, Runtime};

#[repr(C)]
struct ListHeader {
    length: usize,
    data: *mut u8,
    capacity: usize,
}

assert_layout!(ListHeader: length at LIST_LENGTH, data at LIST_DATA, capacity at LIST_CAPACITY);

#[derive(Clone, Copy)]
pub struct List {
    header: *mut ListHeader,
    element: Element,
}

impl List {
    /// # Safety
    /// `word` must be a live list with this kind of element.
    pub unsafe fn from_word(word: i64, element: Element) -> Self {
        Self { header: word as *mut ListHeader, element }
    }

    pub fn word(self) -> i64 {
        self.header as i64
    }

    fn header(self) -> ListHeader {
        // SAFETY: promised by `from_word`.
        unsafe { self.header.read() }
    }

    fn set_header(self, header: ListHeader) {
        // SAFETY: promised by `from_word`.
        unsafe { self.header.write(header) }
    }

    /// All zeroes.
    fn allocate(heap: &mut Heap, length: usize, element: Element) -> Fallible<Self> {
        let list = Self { header: heap.allocate_one()?, element };
        list.set_header(ListHeader { length: 0, data: std::ptr::null_mut(), capacity: 0 });
        list.reserve(heap, length)?;
        list.set_length(length);
        Ok(list)
    }

    pub fn from_words(heap: &mut Heap, words: impl ExactSizeIterator<Item = i64>, element: Element) -> Fallible<Self> {
        let list = Self::allocate(heap, words.len(), element)?;
        words.enumerate().for_each(|(index, word)| list.set(index, word));
        Ok(list)
    }

    pub fn len(self) -> usize {
        self.header().length
    }

    fn set_length(self, length: usize) {
        assert!(length <= self.header().capacity);
        self.set_header(ListHeader { length, ..self.header() });
    }

    /// The memory of the elements, as so many of `T` as fit in it.
    ///
    /// # Safety
    /// The elements must be valid as `T`, and stay as they are while the slice is used.
    pub unsafe fn as_slice<'a, T>(self) -> &'a [T] {
        let ListHeader { length, data, .. } = self.header();
        let count = length * self.element.size() / size_of::<T>();
        // SAFETY: the caller's promise. An empty list may have no buffer.
        if count == 0 { &[] } else { unsafe { std::slice::from_raw_parts(data.cast(), count) } }
    }

    #[inline]
    pub fn get(self, index: usize) -> Option<i64> {
        let ListHeader { length, data, .. } = self.header();
        // SAFETY: the index is in range, and the elements have this size.
        (index < length).then(|| unsafe {
            match self.element {
                Element::Byte if data.add(index).read() == NULL_BYTE => NULL,
                Element::Byte => i64::from(data.add(index).read()),
                _ => data.cast::<i64>().add(index).read(),
            }
        })
    }

    #[inline]
    fn set(self, index: usize, word: i64) {
        let ListHeader { length, data, .. } = self.header();
        assert!(index < length);
        // SAFETY: the index is in range, and the elements have this size.
        unsafe {
            match self.element {
                // The low byte of null is `NULL_BYTE`.
                Element::Byte => data.add(index).write(word as u8),
                _ => data.cast::<i64>().add(index).write(word),
            }
        }
    }

    /// Replaces each element by one that is no larger.
    ///
    /// # Safety
    /// Every handle to the list must from now on have the new kind of element, and the type that `convert` gives.
    pub unsafe fn convert(self, heap: &mut Heap, element: Element, convert: impl Fn(&mut Heap, i64) -> i64) {
        assert!(element.size() <= self.element.size());
        let converted = Self { element, ..self };
        for (index, word) in (0..).map_while(|index| Some((index, self.get(index)?))) {
            converted.set(index, convert(heap, word));
        }
        converted.note_written(heap, 0);
    }

    /// The two ranges may overlap.
    fn copy_from(self, to: usize, source: List, from: usize, count: usize) {
        let fits = |list: List, start: usize| start <= list.len() && count <= list.len() - start;
        assert!(fits(self, to) && fits(source, from) && self.element == source.element);
        let size = self.element.size();
        if count > 0 {
            // SAFETY: both ranges are in their lists, whose elements have this size.
            unsafe { self.header().data.add(to * size).copy_from(source.header().data.add(from * size), count * size) };
        }
    }

    /// About how many bytes `reserve` allocates.
    fn cost_of_reserving(self, wanted: usize) -> usize {
        if wanted <= self.header().capacity { 0 } else { wanted.max(2 * self.len()) * self.element.size() }
    }

    fn reserve(self, heap: &mut Heap, wanted: usize) -> Fallible<()> {
        let (old, size) = (self.header(), self.element.size());
        if wanted <= old.capacity {
            return Ok(());
        }
        let capacity = wanted.max(2 * old.length);
        let contents = if self.element == Element::Reference { Contents::Pointers } else { Contents::Plain };
        let data = heap.allocate_zeroed(capacity.checked_mul(size).ok_or(OutOfMemory)?, contents)?;
        if old.length > 0 {
            // SAFETY: the new buffer is larger than the old one's contents.
            unsafe { data.copy_from_nonoverlapping(old.data, old.length * size) };
        }
        self.set_header(ListHeader { data, capacity, ..old });
        heap.note_written(self.header, 1);
        Ok(())
    }

    /// Makes the elements from `start` to `stop` into `count` ones that the caller sets.
    fn resize_range(self, heap: &mut Heap, start: usize, stop: usize, count: usize) -> Fallible<()> {
        assert!(start <= stop && stop <= self.len());
        let (old, new) = (self.len(), self.len() - (stop - start) + count);
        self.reserve(heap, new)?;
        self.set_length(old.max(new));
        self.copy_from(start + count, self, stop, old - stop);
        // What is left behind must not keep objects alive.
        (new..old).for_each(|index| self.set(index, 0));
        self.set_length(new);
        self.note_written(heap, start);
        Ok(())
    }

    /// Tells the collector that the elements from `start` on have changed.
    fn note_written(self, heap: &mut Heap, start: usize) {
        if self.element == Element::Reference {
            heap.note_written(self.header().data.cast::<i64>().wrapping_add(start), self.len() - start);
        }
    }
}

pub fn slice_positions(length: usize, start: i64, stop: i64, step: i64) -> Fallible<(i64, usize, i64)> {
    fail_if(step == 0, || Cause::ZeroSliceStep)?;
    Ok(layout::slice_positions(length, start, stop, step))
}

pub fn new(runtime: &mut Runtime, length: i64, fill: i64, element: Element) -> Fallible<List> {
    let length = usize::try_from(length).map_err(|_| Cause::NegativeSize { size: length })?;
    runtime.prepare(length.saturating_mul(element.size()));
    let list = List::allocate(&mut runtime.heap, length, element)?;
    if fill != 0 {
        for start in (0..length).step_by(POLL_EVERY) {
            runtime.interrupter.poll()?;
            (start..length.min(start + POLL_EVERY)).for_each(|index| list.set(index, fill));
        }
    }
    Ok(list)
}

pub fn grow(runtime: &mut Runtime, list: List, _: Element) -> Fallible<()> {
    let wanted = if list.len() == 0 { 4 } else { (list.len() + 1).max(16) };
    runtime.prepare(list.cost_of_reserving(wanted));
    list.reserve(&mut runtime.heap, wanted)
}

/// # Safety
/// `value` must have the type of the list's elements.
pub unsafe fn insert(runtime: &mut Runtime, list: List, index: i64, value: i64, _: Element) -> Fallible<()> {
    let index = slice_positions(list.len(), index, NULL, 1)?.0 as usize;
    runtime.prepare(list.cost_of_reserving(list.len() + 1));
    list.resize_range(&mut runtime.heap, index, index, 1)?;
    list.set(index, value);
    Ok(())
}

pub fn remove(runtime: &mut Runtime, list: List, index: i64, _: Element) -> Fallible<()> {
    if index > 0 || list.len() == 1 {
        return list.resize_range(&mut runtime.heap, index as usize, index as usize + 1, 0);
    }
    // Stepping over the first element keeps a list that is used as a queue linear.
    list.set(0, 0);
    let ListHeader { length, data, capacity } = list.header();
    let data = data.wrapping_add(list.element.size());
    list.set_header(ListHeader { length: length - 1, data, capacity: capacity - 1 });
    Ok(())
}

pub fn slice(runtime: &mut Runtime, list: List, start: i64, stop: i64, step: i64, _: Element) -> Fallible<List> {
    let (first, count, step) = slice_positions(list.len(), start, stop, step)?;
    let part = new(runtime, count as i64, 0, list.element)?;
    for done in (0..count).step_by(POLL_EVERY) {
        runtime.interrupter.poll()?;
        let end = count.min(done + POLL_EVERY);
        if step == 1 {
            part.copy_from(done, list, first as usize + done, end - done);
            continue;
        }
        for index in done..end {
            let word = list.get((first + index as i64 * step) as usize).expect("a slice is in range");
            part.set(index, word);
        }
    }
    Ok(part)
}

/// # Safety
/// The elements of the two lists must have one type.
pub unsafe fn splice(runtime: &mut Runtime, list: List, start: i64, stop: i64, new: List, _: Element) -> Fallible<()> {
    let (first, removed, _) = slice_positions(list.len(), start, stop, 1)?;
    let (first, added) = (first as usize, new.len());
    runtime.prepare(list.cost_of_reserving(list.len() - removed + added));
    if new.header != list.header {
        list.resize_range(&mut runtime.heap, first, first + removed, added)?;
        list.copy_from(first, new, 0, added);
        return Ok(());
    }
    // A list that goes into itself only grows, so its first `added` elements are the old ones until this copy.
    let after = first + removed;
    list.resize_range(&mut runtime.heap, added, added, added - removed)?;
    list.copy_from(first + added, list, after, added - after);
    list.copy_from(first, list, 0, added);
    list.note_written(&mut runtime.heap, first);
    Ok(())
}

pub fn repeat(runtime: &mut Runtime, list: List, times: i64, _: Element) -> Fallible<List> {
    let length = times.max(0).checked_mul(list.len() as i64).ok_or(OutOfMemory)?;
    if let (1, Some(only)) = (list.len(), list.get(0)) {
        return new(runtime, length, only, list.element);
    }
    let repeated = new(runtime, length, 0, list.element)?;
    for start in (0..length as usize).step_by(list.len().max(1)) {
        runtime.interrupter.poll()?;
        repeated.copy_from(start, list, 0, list.len());
    }
    Ok(repeated)
}

const _: () = assert!(NULL as u8 == NULL_BYTE);
