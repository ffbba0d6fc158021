//! Pairs each `end` with the header that it closes, and each `do` with its `while`, in one pass with a stack.
//!
//! `then`, `do` and `so` open a block only if an `end` closes it, so nothing can be nested until this is known.

use std::mem;

use super::{Clause, ClauseKind, Context, Mode};
use crate::ast::StmtKind;
use crate::diagnostic::{Code, Diagnostic};

#[derive(Clone, Copy, PartialEq, Eq)]
enum Opener {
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

struct Frame {
    opener: Opener,
    clause: usize,
    /// The innermost frame, at or below this one, that is certainly a block.
    certain: usize,
    /// How many `if`s without a block of their own could still take an `else`.
    waiting_ifs: usize,
}

pub(in crate::lang) fn pair_blocks(context: &mut Context, clauses: &mut Vec<Clause>) {
    let needs_pairing = |clause: &Clause| {
        clause.has_noise || matches!(clause.kind, ClauseKind::End | ClauseKind::Start | ClauseKind::Do)
    };
    let has_pairs = clauses.iter().any(needs_pairing);
    // At the prompt, a function's header may be waiting for an `end` that is still to come.
    if !has_pairs && context.mode != Mode::Prompt {
        return;
    }
    for clause in clauses.iter().filter(|_| has_pairs) {
        context.suspect_hidden_block(clause);
    }
    let root = Frame { opener: Opener::Brace, clause: 0, certain: 0, waiting_ifs: 0 };
    let mut pairing = Pairing {
        end_follows: ends_on_line(clauses),
        idle: vec![false; clauses.len()],
        frames: vec![root],
        statement_ended: false,
        context,
        clauses,
    };
    for index in 0..pairing.clauses.len() {
        pairing.visit(index);
    }
    let mut idle = pairing.finish().into_iter();
    clauses.retain(|_| idle.next() == Some(false));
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
    context: &'c mut Context<'a>,
    clauses: &'c mut [Clause],
    end_follows: Vec<bool>,
    /// The `end`s that close nothing.
    idle: Vec<bool>,
    /// Never empty: the file itself is at the bottom.
    frames: Vec<Frame>,
    statement_ended: bool,
}

impl Pairing<'_, '_> {
    fn top(&mut self) -> &mut Frame {
        let last = self.frames.len() - 1;
        &mut self.frames[last]
    }

    fn push(&mut self, opener: Opener, clause: usize) {
        let is_certain = matches!(opener, Opener::Brace | Opener::Start | Opener::Do { .. });
        let certain = if is_certain { self.frames.len() } else { self.top().certain };
        self.frames.push(Frame { opener, clause, certain, waiting_ifs: 0 });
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
        let opens = match clause.kind {
            ClauseKind::Function(_) => self.context.has_end() && !self.next_is(index, ClauseKind::is_empty),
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
            ClauseKind::Open => self.push(Opener::Brace, index),
            ClauseKind::Start => self.push(Opener::Start, index),
            ClauseKind::Do => self.push(Opener::Do { braced: self.next_is(index, ClauseKind::opens) }, index),
            ClauseKind::Close => while self.frames.len() > 1 && self.pop() != Opener::Brace {},
            ClauseKind::End => self.end(index),
            ClauseKind::While(_) if self.ends_do(index) => return self.until(index),
            ClauseKind::If(_) => self.start_chain(index),
            ClauseKind::ElseIf(_) | ClauseKind::Else => self.continue_chain(index),
            _ if self.may_open(index) => self.push(Opener::Header, index),
            _ => {}
        }
        self.statement_ended = ends_statement;
    }

    /// Drops a frame that no `end` closed.
    fn pop(&mut self) -> Opener {
        let Frame { opener, clause, .. } = *self.top();
        self.frames.pop();
        if opener == Opener::Start {
            let span = self.clauses[clause].span;
            if !self.context.blocks_are_doubtful {
                let message = format!("this `{}` is never closed with `end`", self.context.slice(span));
                self.context.error(Code::UnclosedBracket, span, message);
            }
            self.context.doubt_all_nesting();
        }
        opener
    }

    fn start_chain(&mut self, index: usize) {
        if self.may_open(index) {
            self.push(Opener::Chain { ends_in_braces: false }, index);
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
        } else if let Opener::Chain { .. } = top.opener {
            top.opener = Opener::Chain { ends_in_braces };
        }
    }

    fn ends_do(&self, index: usize) -> bool {
        let certain = self.frames.last().map_or(0, |top| top.certain);
        let is_last = index + 1 == self.clauses.len() || self.next_is(index, |next| matches!(next, ClauseKind::Close));
        match self.frames[certain].opener {
            Opener::Do { braced: true } => true,
            Opener::Do { braced: false } => is_last || self.next_is(index, ClauseKind::is_empty),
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
            self.context.slice(previous.span) == "}" && previous.shares_line_with(&self.clauses[index])
        });
        let Frame { opener, clause, waiting_ifs, .. } = *self.top();
        let closes_chain = opener == Opener::Chain { ends_in_braces: true } && waiting_ifs == 0;
        match opener {
            // It belongs to the brace, but it does say that an `else` to come is the outer `if`'s.
            Opener::Chain { .. } if after_brace && !closes_chain => {
                self.top().waiting_ifs = 0;
                self.clauses[index].kind = ClauseKind::Simple(StmtKind::Empty);
            }
            _ if after_brace && !closes_chain => self.idle[index] = true,
            Opener::Header | Opener::Chain { .. } => {
                self.frames.pop();
                self.clauses[clause].opens_block = true;
            }
            Opener::Start => {
                self.frames.pop();
                self.clauses[clause].kind = ClauseKind::Open;
                self.clauses[index].kind = ClauseKind::Close;
            }
            Opener::Brace | Opener::Do { .. } => {
                self.idle[index] = true;
                self.check_idle_end(index);
            }
        }
    }

    /// An `end` that closes nothing is harmless, unless the layout shows a block that nothing opened.
    fn check_idle_end(&mut self, index: usize) {
        let end = &self.clauses[index];
        let is_inside =
            |clause: &Clause| clause.indent > end.indent || (clause.indent == end.indent && clause.kind.continues());
        let Some(header) = self.clauses[..index].iter().rposition(|clause| !is_inside(clause)) else { return };
        let (head, body) = (&self.clauses[header], &self.clauses[header + 1..index]);
        let has_several = body.split(|clause| clause.indent == end.indent).any(|branch| {
            let starts_statement = |pair: &[Clause]| {
                pair[1].indent == branch[0].indent && !pair[0].kind.takes_body() && is_statement_start(&pair[1])
            };
            branch.first().is_some_and(|first| !first.kind.opens()) && branch.windows(2).any(starts_statement)
        });
        if self.context.blocks_are_doubtful || head.indent != end.indent || !head.kind.takes_body() || !has_several {
            return;
        }
        let language = self.context.language;
        let word = match head.kind {
            ClauseKind::If(_) => "then",
            _ if language.keywords.contains(&"so") => "so",
            _ => "do",
        };
        let message = format!("this `end` closes nothing: put `{word}` at the end of the header's line, or use braces");
        let error = Diagnostic::error(Code::UnmatchedBracket, end.span, message)
            .label(head.span, "without either, only one statement belongs to this");
        let after = self.context.span(head.span.end as usize, head.span.end as usize);
        self.context.report(if head.has_noise { error } else { error.fix(after, format!(" {word}")) });
        self.context.doubt_all_nesting();
    }

    /// Returns which clauses to drop.
    fn finish(mut self) -> Vec<bool> {
        while self.frames.len() > 1 {
            let Frame { opener, clause, .. } = *self.top();
            let waits = match opener {
                Opener::Header | Opener::Chain { .. } => self.ends_its_line(clause),
                _ => true,
            };
            self.context.unfinished |= waits;
            self.pop();
        }
        self.idle
    }
}

fn is_statement_start(clause: &Clause) -> bool {
    use ClauseKind::*;
    !clause.kind.continues() && !matches!(clause.kind, Open | Close | Start | End | Until(_) | Simple(StmtKind::Empty))
}
