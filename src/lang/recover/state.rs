//! What recovery has had to guess in one reading of a text, and what a reading gives.

use std::borrow::Cow;
use std::ops::Range;

use crate::ast::Stmt;
use crate::lang::parse::Parser;
use crate::lang::problem::{Doubts, MAX_ERRORS, SyntaxProblems};

#[derive(Default)]
pub struct Recovery {
    /// Whether a clause that could not be read may have opened or closed a block, so that no other can be blamed.
    pub blocks_are_doubtful: bool,
    pub doubts: Doubts,
    /// The statements that were set aside, in order. Their mistakes have been reported.
    pub(super) damaged: Vec<Range<usize>>,
}

impl Recovery {
    /// Notes that the blocks in a part of the text are only a guess.
    pub(super) fn doubt_nesting(&mut self, parser: &Parser, part: Range<usize>) {
        self.blocks_are_doubtful = true;
        let part = if self.doubts.0.len() < MAX_ERRORS { part } else { 0..parser.text.len() };
        self.doubts.0.push(parser.span(part.start, part.end));
    }

    pub(super) fn doubt_all_nesting(&mut self, parser: &Parser) {
        self.doubt_nesting(parser, 0..parser.text.len());
    }

    /// The end of the statement that was set aside at an offset.
    pub fn set_aside_at(&self, start: usize) -> Option<usize> {
        self.damaged.binary_search_by_key(&start, |item| item.start).ok().map(|index| self.damaged[index].end)
    }
}

/// What the text leaves open.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Ending {
    Closed,
    /// A `(` or a `[`, outside any braces.
    InBrackets,
    /// Braces or a comment.
    InBlock,
    /// No further text could mend it.
    Hopeless,
}

pub struct Reading {
    pub statements: Vec<Stmt>,
    /// The primary ones are in the order of the text.
    pub problems: SyntaxProblems,
    pub doubts: Doubts,
}

// Recovery tries a repair by running the driver's phases on it.
pub type ScanPhase = for<'a> fn(&mut Parser<'a>, &mut Recovery) -> (Cow<'a, str>, Ending);
pub type AllPhases = fn(Parser) -> Reading;
