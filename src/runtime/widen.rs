//! Gives the elements of a list or a dict a wider type in place, between two inputs.

use super::heap::{Contents, Heap};
use super::state::Runtime;
use super::value::typed::word_at;
use super::value::{Dict, List};
use crate::ir::layout::Element;
use crate::ir::{Descriptor, Shape, ShapeId};
use crate::process::exhausted;

/// A value of the first type as one of the second. A tuple may also be held where its type stays, so it is made anew.
///
/// # Safety
/// `word` must be a live value of the first shape.
unsafe fn widened(heap: &mut Heap, word: i64, types: [&Descriptor; 2], [old, new]: [ShapeId; 2]) -> i64 {
    match (&types[0].shapes[old], &types[1].shapes[new]) {
        (from, _) if from.is_null(word) => word,
        (Shape::Int { .. }, Shape::Float) => (word as f64).to_bits() as i64,
        (Shape::Tuple(olds), Shape::Tuple(news)) if !olds.is_empty() => {
            let made = heap.without_limits(|heap| heap.allocate(8 * news.len(), Contents::Pointers));
            let tuple: *mut i64 = made.unwrap_or_else(|_| exhausted()).cast();
            for (index, (&old, &new)) in olds.iter().zip(news).enumerate() {
                // SAFETY: both tuples have a word for each part.
                unsafe { tuple.add(index).write(widened(heap, word_at(word, index as u32), types, [old, new])) };
            }
            tuple as i64
        }
        _ => word,
    }
}

impl Runtime {
    /// # Safety
    /// `list` must be a live list of `from`, with a word for each. It is then one of `to`, stored as `element`.
    pub unsafe fn widen_list(&mut self, list: i64, element: Element, from: &Descriptor, to: &Descriptor) {
        // SAFETY: the caller's promise.
        unsafe {
            let widen = |heap: &mut Heap, word| widened(heap, word, [from, to], [0; 2]);
            List::from_word(list, Element::Int).convert(&mut self.heap, element, widen);
        }
    }

    /// # Safety
    /// `dict` must be a live dict with values of `from`. They are then of `to`.
    pub unsafe fn widen_dict(&mut self, dict: i64, from: &Descriptor, to: &Descriptor) {
        // SAFETY: the caller's promise.
        unsafe {
            let widen = |heap: &mut Heap, word| widened(heap, word, [from, to], [0; 2]);
            Dict::from_word(dict).convert_values(&mut self.heap, widen);
        }
    }
}
