//! The parts of a text where a lost brace or word leaves it unknown what is inside what.

use crate::diagnostic::{Code, Diagnostic};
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

    /// Whether a later stage's diagnostic may come of a wrong guess.
    pub fn explain(&self, diagnostic: &Diagnostic) -> bool {
        use Code::*;
        let depends_on_nesting = !diagnostic.is_error()
            || matches!(diagnostic.code, MisplacedStatement | AlreadyDeclared | MissingReturn | NeverAssigned);
        let mut places = diagnostic.at.into_iter().chain(diagnostic.labels.iter().map(|label| label.span));
        depends_on_nesting && places.any(|at| self.cover(at))
    }
}
