//! Values as plain words, for the compiler's side, which knows their types.

pub use super::value::typed::word_at;

use super::routines::input::parse_typed;
use super::state::{Constants, Interrupter, Runtime};
use super::value::print::Style;
use super::value::text::Maker;
use super::value::{Dict, List, Text, Typed, print};
use crate::ir::layout::Element;
use crate::ir::{Descriptor, Shape};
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
    let value = unsafe { Typed::new(word, descriptor) };
    print::literal(value, Style::Source, most).ok()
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
}
