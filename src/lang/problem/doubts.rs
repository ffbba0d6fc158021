//! The parts of a text where a lost brace or word leaves it unknown what is inside what.

use crate::source::Span;

/// The tree there is a guess. It still shows a misspelt name or a wrong type, but not what is out of place.
#[derive(Clone, Debug, Default)]
pub struct Doubts(pub(in crate::lang) Vec<Span>);

impl Doubts {
    pub fn add(&mut self, other: Doubts) {
        self.0.extend(other.0);
    }

    pub fn cover(&self, at: Span) -> bool {
        self.0.iter().any(|part| part.contains(at))
    }
}
