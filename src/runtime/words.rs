//! Values as plain words, for the compiler's side, which knows their types. Between two inputs it reads them, and
//! converts those whose type has changed.

pub use super::value::typed::word_at;

use super::heap::{Contents, Heap};
use super::routines::input::parse_typed;
use super::state::{Constants, Interrupter, Runtime};
use super::value::print::Style;
use super::value::text::Maker;
use super::value::{Dict, List, Text, Typed, print};
use crate::ir::layout::Element;
use crate::ir::{Descriptor, Shape, ShapeId};
use crate::process::exhausted;

/// # Safety
/// `list` must be a list of such elements, and stay alive and unchanged while the result is used.
pub unsafe fn elements(list: i64, element: Element) -> impl Iterator<Item = i64> {
    // SAFETY: the caller's promise.
    let list = unsafe { List::from_word(list, element) };
    (0..).map_while(move |index| list.get(index))
}

/// Each key with its value.
///
/// # Safety
/// `dict` must be a dict, and stay alive and unchanged while the result is used.
pub unsafe fn entries(dict: i64) -> impl Iterator<Item = [i64; 2]> {
    // SAFETY: the caller's promise.
    unsafe { Dict::from_word(dict) }.entries().map(|entry| [entry.key, entry.value])
}

/// The value as its language reads it back, or `None` if that is longer than `most` bytes.
///
/// # Safety
/// `word` must be a live value of the described type.
pub unsafe fn literal(word: i64, descriptor: &Descriptor, most: usize) -> Option<String> {
    // SAFETY: the caller's promise.
    print::literal(unsafe { Typed::new(word, descriptor) }, Style::Source, most).ok()
}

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
    pub fn text_constant(&mut self, text: &str, constants: &Constants) -> i64 {
        // The program's own text is no part of what it may allocate.
        let made = self.heap.without_limits(|heap| Maker { heap, stop: &Interrupter::default() }.str(text));
        let word = made.unwrap_or_else(|_| exhausted()).word();
        constants.borrow_mut().push(word);
        word
    }

    /// A global's value as a literal, cut short after about `most` bytes.
    ///
    /// # Safety
    /// The global must hold a value of the described type.
    pub unsafe fn literal_of_global(&self, global: u32, descriptor: &Descriptor, most: usize) -> String {
        // SAFETY: the caller's promise, and globals are roots.
        let value = unsafe { Typed::new(self.globals.get(global), descriptor) };
        print::shortened_literal(value, most)
    }

    /// The text that a global holds, cut short after `most` characters.
    ///
    /// # Safety
    /// The global must hold a text, or null.
    pub unsafe fn text_of_global(&self, global: u32, most: usize) -> String {
        // SAFETY: the caller's promise, and globals are roots.
        let text = unsafe { Text::from_nullable(self.globals.get(global)) };
        text.map(|text| super::unicode::shortened(text.units().chars(), most)).unwrap_or_default()
    }

    /// Makes a global that holds a text into the number or truth value that it spells, if any.
    ///
    /// # Safety
    /// The global must hold a text or null, and must from now on be read as the type that this gives.
    pub unsafe fn reinterpret_global(&mut self, global: u32) -> Option<Shape> {
        // SAFETY: the caller's promise.
        let text = unsafe { Text::from_nullable(self.globals.get(global)) }?.to_string();
        let shapes = [Shape::Int { nullable: false, narrow: false }, Shape::Float, Shape::Bool];
        let (word, shape) = shapes.into_iter().find_map(|shape| Some((parse_typed(&text, &shape)?, shape)))?;
        self.globals.set(global, word);
        Some(shape)
    }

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
