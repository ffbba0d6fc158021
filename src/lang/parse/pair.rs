//! Pairs each `end` with the header that it closes, and each `do` with its `while`, in one pass with a stack.
//!
//! `then`, `do` and `so` open a block only if an `end` closes it, so nothing can be nested until this is known.

use std::mem;

use super::clause::{Clause, ClauseKind};
use super::parser::{Mode, Parser};
use crate::lang::spec::SyntaxKind;

#[derive(Clone, Copy, PartialEq, Eq)]
enum BlockOpener {
    Brace,
    Start,
    Do {
        braced: bool,
    },
    /// A header that opens a block if an `end` turns up for it.
    Header,
    /// The same for an `if`, whose whole chain takes one `end`.
    Chain {
        ends_in_braces: bool,
    },
}

struct OpenBlock {
    opener: BlockOpener,
    clause: usize,
    /// The innermost frame, at or below this one, that is certainly a block.
    certain: usize,
    /// How many `if`s without a block of their own could still take an `else`.
    waiting_ifs: usize,
}

/// What pairing leaves to be done.
#[derive(Default)]
pub struct Pairs {
    /// Whether any clause had a word to pair.
    pub any: bool,
    /// The index of each `start` and `end` without a partner.
    pub leftovers: Vec<usize>,
    /// For each clause, whether it is an `end` that closes nothing. Empty if none can be.
    idle: Vec<bool>,
}

impl Pairs {
    pub fn drop_idle_ends(self, clauses: &mut Vec<Clause>) {
        let mut idle = self.idle.into_iter();
        clauses.retain(|_| idle.next() != Some(true));
    }
}

pub fn pair(parser: &mut Parser, clauses: &mut [Clause]) -> Pairs {
    let is_paired = |kind: &ClauseKind| matches!(kind, ClauseKind::End | ClauseKind::Start | ClauseKind::Do);
    let any = clauses.iter().any(|clause| clause.has_noise || is_paired(&clause.kind));
    // At the prompt, a function's header may be waiting for an `end` that is still to come.
    if !any && parser.mode != Mode::Prompt {
        return Pairs::default();
    }
    let frames = vec![OpenBlock { opener: BlockOpener::Brace, clause: 0, certain: 0, waiting_ifs: 0 }];
    let pairs = Pairs { any, leftovers: Vec::new(), idle: vec![false; clauses.len()] };
    let end_follows = ends_on_line(clauses);
    let mut pairing = Pairing { parser, clauses, end_follows, pairs, frames, statement_ended: false };
    for index in 0..pairing.clauses.len() {
        pairing.visit(index);
    }
    pairing.finish()
}

/// For each clause, whether an `end` follows on the line where it ends.
fn ends_on_line(clauses: &[Clause]) -> Vec<bool> {
    let mut next_end = None;
    let mut follows = vec![false; clauses.len()];
    for (clause, follows) in clauses.iter().zip(&mut follows).rev() {
        *follows = next_end == Some(clause.lines.1);
        if matches!(clause.kind, ClauseKind::End) {
            next_end = Some(clause.lines.0);
        }
    }
    follows
}

struct Pairing<'c, 'a> {
    parser: &'c mut Parser<'a>,
    clauses: &'c mut [Clause],
    end_follows: Vec<bool>,
    pairs: Pairs,
    /// Never empty: the file itself is at the bottom.
    frames: Vec<OpenBlock>,
    statement_ended: bool,
}

impl Pairing<'_, '_> {
    fn top(&mut self) -> &mut OpenBlock {
        self.frames.last_mut().expect("the file's frame is never popped")
    }

    fn push(&mut self, opener: BlockOpener, clause: usize) {
        let is_certain = matches!(opener, BlockOpener::Brace | BlockOpener::Start | BlockOpener::Do { .. });
        let certain = if is_certain { self.frames.len() } else { self.top().certain };
        self.frames.push(OpenBlock { opener, clause, certain, waiting_ifs: 0 });
    }

    fn next_is(&self, index: usize, test: impl Fn(&ClauseKind) -> bool) -> bool {
        self.clauses.get(index + 1).is_some_and(|next| test(&next.kind))
    }

    fn ends_its_line(&self, index: usize) -> bool {
        self.clauses.get(index + 1).is_none_or(|next| !self.clauses[index].shares_line_with(next))
    }

    /// Whether a header opens a block, provided that an `end` closes it.
    fn may_open(&self, index: usize) -> bool {
        let clause = &self.clauses[index];
        let has_end = self.parser.language.has(SyntaxKind::End);
        let opens = match clause.kind {
            ClauseKind::Function(_) => has_end && !self.next_is(index, ClauseKind::is_empty),
            _ => clause.has_noise && (self.ends_its_line(index) || self.end_follows[index]),
        };
        opens && !self.next_is(index, ClauseKind::opens)
    }

    fn visit(&mut self, index: usize) {
        let kind = &self.clauses[index].kind;
        let ends_statement = !kind.takes_body() && !kind.opens();
        let goes_on = kind.continues() || matches!(kind, ClauseKind::End);
        if self.statement_ended && !goes_on {
            self.top().waiting_ifs = 0;
        }
        match self.clauses[index].kind {
            ClauseKind::Open => self.push(BlockOpener::Brace, index),
            ClauseKind::Start => self.push(BlockOpener::Start, index),
            ClauseKind::Do => self.push(BlockOpener::Do { braced: self.next_is(index, ClauseKind::opens) }, index),
            ClauseKind::Close => while self.frames.len() > 1 && self.pop() != BlockOpener::Brace {},
            ClauseKind::End => self.end(index),
            ClauseKind::While(_) if self.ends_do(index) => return self.until(index),
            ClauseKind::If(_) => self.start_chain(index),
            ClauseKind::ElseIf(_) | ClauseKind::Else => self.continue_chain(index),
            _ if self.may_open(index) => self.push(BlockOpener::Header, index),
            _ => {}
        }
        self.statement_ended = ends_statement;
    }

    /// Drops a frame that no `end` closed.
    fn pop(&mut self) -> BlockOpener {
        let OpenBlock { opener, clause, .. } = *self.top();
        self.frames.pop();
        if opener == BlockOpener::Start {
            self.pairs.leftovers.push(clause);
        }
        opener
    }

    fn start_chain(&mut self, index: usize) {
        if self.may_open(index) {
            self.push(BlockOpener::Chain { ends_in_braces: false }, index);
        } else {
            self.top().waiting_ifs += 1;
        }
    }

    /// An `else` belongs to the nearest `if`, which may or may not be the one that opened the innermost block.
    fn continue_chain(&mut self, index: usize) {
        let ends_in_braces = self.next_is(index, |next| matches!(next, ClauseKind::Open));
        let top = self.top();
        if top.waiting_ifs > 0 {
            top.waiting_ifs -= 1;
            if matches!(self.clauses[index].kind, ClauseKind::ElseIf(_)) {
                self.start_chain(index);
            }
        } else if let BlockOpener::Chain { .. } = top.opener {
            top.opener = BlockOpener::Chain { ends_in_braces };
        }
    }

    fn ends_do(&self, index: usize) -> bool {
        let certain = self.frames.last().map_or(0, |top| top.certain);
        let is_last = index + 1 == self.clauses.len() || self.next_is(index, |next| matches!(next, ClauseKind::Close));
        match self.frames[certain].opener {
            BlockOpener::Do { braced: true } => true,
            BlockOpener::Do { braced: false } => is_last || self.next_is(index, ClauseKind::is_empty),
            _ => false,
        }
    }

    fn until(&mut self, index: usize) {
        let certain = self.top().certain;
        self.frames.truncate(certain);
        let kind = &mut self.clauses[index].kind;
        if let ClauseKind::While(condition) = mem::replace(kind, ClauseKind::Broken) {
            *kind = ClauseKind::Until(condition);
        }
        self.statement_ended = false;
    }

    fn end(&mut self, index: usize) {
        let previous = index.checked_sub(1).map(|previous| &self.clauses[previous]);
        let after_brace = previous.is_some_and(|previous| {
            self.parser.slice(previous.span) == "}" && previous.shares_line_with(&self.clauses[index])
        });
        let OpenBlock { opener, clause, waiting_ifs, .. } = *self.top();
        let closes_chain = opener == BlockOpener::Chain { ends_in_braces: true } && waiting_ifs == 0;
        match opener {
            // It belongs to the brace, but it does say that an `else` to come is the outer `if`'s.
            BlockOpener::Chain { .. } if after_brace && !closes_chain => {
                self.top().waiting_ifs = 0;
                self.clauses[index].kind = ClauseKind::Empty;
            }
            _ if after_brace && !closes_chain => self.pairs.idle[index] = true,
            BlockOpener::Header | BlockOpener::Chain { .. } => {
                self.frames.pop();
                self.clauses[clause].opens_block = true;
            }
            BlockOpener::Start => {
                self.frames.pop();
                self.clauses[clause].kind = ClauseKind::Open;
                self.clauses[index].kind = ClauseKind::Close;
            }
            BlockOpener::Brace | BlockOpener::Do { .. } => {
                self.pairs.idle[index] = true;
                self.pairs.leftovers.push(index);
            }
        }
    }

    fn finish(mut self) -> Pairs {
        while self.frames.len() > 1 {
            let OpenBlock { opener, clause, .. } = *self.top();
            let is_header = matches!(opener, BlockOpener::Header | BlockOpener::Chain { .. });
            self.parser.unfinished |= !is_header || self.ends_its_line(clause);
            self.pop();
        }
        self.pairs
    }
}
