//! The words that hold top-level variables, at addresses that never change. A variable takes two: its value, and
//! whether it has one.

use std::cell::Cell;
use std::rc::Rc;

const CHUNK: usize = 512;

#[derive(Default)]
pub struct Globals {
    chunks: Vec<Rc<[Cell<i64>]>>,
}

impl Globals {
    fn cell(&mut self, word: u32) -> &Cell<i64> {
        while self.chunks.len() <= word as usize / CHUNK {
            self.chunks.push(vec![Cell::new(0); CHUNK].into());
        }
        &self.chunks[word as usize / CHUNK][word as usize % CHUNK]
    }

    pub fn address(&mut self, word: u32) -> usize {
        self.cell(word).as_ptr() as usize
    }

    pub fn get(&self, word: u32) -> i64 {
        self.chunks.get(word as usize / CHUNK).map_or(0, |chunk| chunk[word as usize % CHUNK].get())
    }

    pub fn has_value(&self, word: u32) -> bool {
        self.get(word + 1) != 0
    }

    /// Takes a variable's value away.
    pub fn unset(&mut self, word: u32) {
        self.set(word, 0);
        self.set(word + 1, 0);
    }

    pub(in crate::runtime) fn set(&mut self, word: u32, value: i64) {
        self.cell(word).set(value);
    }

    pub fn clear(&mut self) {
        self.chunks.iter().flat_map(|chunk| chunk.iter()).for_each(|cell| cell.set(0));
    }

    pub(super) fn words(&self) -> impl Iterator<Item = i64> + Clone + '_ {
        self.chunks.iter().flat_map(|chunk| chunk.iter()).map(Cell::get)
    }
}
