//! Checks that brackets pair up, and blames the one that the indentation points to when they don't.

use super::state::Ending;
use crate::diagnostic::Problem;
use crate::lang::parse::Parser;
use crate::lang::problem::{FollowsFrom, Unpaired};
use crate::lang::spec::starts_line;
use crate::source::{Span, indentation};

/// Each takes a look along its line, and nobody reads more.
const MAX_MISTAKES: usize = 50;

#[derive(Clone, Copy)]
struct Bracket {
    byte: u8,
    at: usize,
}

impl Bracket {
    fn at(text: &str, at: usize) -> Self {
        Self { byte: text.as_bytes()[at], at }
    }

    fn opens(self) -> bool {
        matches!(self.byte, b'(' | b'[' | b'{')
    }

    fn kind(self) -> usize {
        match self.byte {
            b'(' | b')' => 0,
            b'[' | b']' => 1,
            _ => 2,
        }
    }

    /// The opening and the closing of its kind.
    fn pair(self) -> [char; 2] {
        [['(', ')'], ['[', ']'], ['{', '}']][self.kind()]
    }

    fn partner(self) -> u8 {
        self.pair()[usize::from(self.opens())] as u8
    }
}

enum BracketError {
    Unclosed(Bracket),
    Unopened(Bracket),
    Mismatched { opening: Bracket, closing: Bracket },
}

#[derive(Default)]
pub(super) struct Brackets {
    /// The offset of every bracket so far.
    seen: Vec<u32>,
    /// For each kind, how many more open than close in the whole text. Only a second reading knows.
    excess: [isize; 3],
    open: Vec<Bracket>,
    mistakes: Vec<BracketError>,
    /// Braces whose `}` starts its line, since the last mistake. Only a mistake makes them worth measuring.
    pairs: Vec<(u32, u32)>,
    /// The first `}` too many, with the pairs before it.
    surplus: Option<Vec<(u32, u32)>>,
}

impl Brackets {
    /// Takes the bracket at an offset.
    pub fn add(&mut self, text: &str, at: usize) {
        let bracket = Bracket::at(text, at);
        self.seen.push(at as u32);
        if bracket.opens() { self.open.push(bracket) } else { self.close(text, bracket) }
    }

    pub fn depth(&self) -> usize {
        self.open.len()
    }

    fn close(&mut self, text: &str, closing: Bracket) {
        self.mistakes.truncate(MAX_MISTAKES);
        // With one kind short of a closing and another of an opening, a bracket is of the wrong kind.
        let excess = &mut self.excess;
        if let Some(opening) = self.open.pop_if(|open| excess[open.kind()] > 0 && excess[closing.kind()] < 0) {
            excess[opening.kind()] -= 1;
            excess[closing.kind()] += 1;
            return self.mistakes.push(BracketError::Mismatched { opening, closing });
        }
        // Only a `}` reaches past an open `{`: a stray `)` says nothing about the blocks around it.
        let barrier = self.open.iter().rposition(|open| open.byte == closing.partner() || open.byte == b'{');
        match barrier.filter(|&index| self.open[index].byte == closing.partner()) {
            Some(index) => {
                self.mistakes.extend(self.open.drain(index + 1..).map(BracketError::Unclosed));
                let opening = self.open.remove(index);
                if closing.byte == b'}' && starts_line(text, closing.at) {
                    self.pairs.push((opening.at as u32, closing.at as u32));
                }
            }
            None if self.mistakes.len() == MAX_MISTAKES => {}
            None => match self.open.pop_if(|open| open.byte != b'{') {
                Some(opening) => self.mistakes.push(BracketError::Mismatched { opening, closing }),
                None => {
                    if closing.byte == b'}' && self.surplus.is_none() {
                        self.surplus = Some(std::mem::take(&mut self.pairs));
                    }
                    self.mistakes.push(BracketError::Unopened(closing));
                }
            },
        }
    }

    /// Pairs the same brackets again, knowing how many of each kind are still to come.
    fn reread(self, text: &str) -> Self {
        let mut second = Self::default();
        for bracket in self.seen.iter().map(|&at| Bracket::at(text, at as usize)) {
            second.excess[bracket.kind()] += if bracket.opens() { 1 } else { -1 };
        }
        self.seen.into_iter().for_each(|at| second.add(text, at as usize));
        second
    }

    /// Reports every mistake, now that the text has ended.
    pub fn finish(mut self, parser: &mut Parser) -> Ending {
        if !self.mistakes.is_empty() {
            self = self.reread(parser.text);
        }
        let ending = match (self.mistakes.is_empty(), self.open.is_empty()) {
            (false, _) => Ending::Hopeless,
            (true, true) => return Ending::Closed,
            (true, false) if self.open.iter().any(|open| open.byte == b'{') => Ending::InBlock,
            (true, false) => Ending::InBrackets,
        };
        let unclosed_brace = self.open.iter().rfind(|open| open.byte == b'{').copied();
        self.mistakes.extend(self.open.iter().filter(|open| open.byte != b'{').copied().map(BracketError::Unclosed));
        let mut last_end_of_line = 0;
        for mistake in &self.mistakes {
            let (BracketError::Unclosed(at)
            | BracketError::Unopened(at)
            | BracketError::Mismatched { closing: at, .. }) = *mistake;
            // One slip can upset several brackets on its line.
            let end_of_line = parser.text[at.at..].find('\n').map_or(parser.text.len(), |length| at.at + length);
            let cause =
                (std::mem::replace(&mut last_end_of_line, end_of_line) == end_of_line).then_some(FollowsFrom::Damage);
            let surplus = self
                .surplus
                .take_if(|_| cause.is_none() && matches!(mistake, BracketError::Unopened(own) if own.byte == b'}'));
            parser.log.report_with(cause, describe(parser, mistake, &surplus.unwrap_or_default()));
        }
        if let Some(innermost) = unclosed_brace {
            parser.log.report(unclosed_block(parser, innermost, &self.pairs));
        }
        ending
    }
}

/// Of two brackets that don't match, whether the opening is the wrong one: the other plainly ends a block, or it is a
/// brace where a call or an index starts.
fn is_wrong_opening(text: &str, opening: Bracket, closing: Bracket) -> bool {
    let ends_block = starts_line(text, closing.at) || text[..closing.at].trim_ascii_end().ends_with(';');
    match (opening.byte, closing.byte) {
        (_, b'}') => ends_block && text[opening.at + 1..].starts_with(char::is_whitespace),
        (b'{', _) => !ends_block && text[..opening.at].ends_with(char::is_alphanumeric),
        _ => false,
    }
}

fn place(parser: &Parser, at: usize) -> Span {
    parser.span(at, at + 1)
}

/// `pairs` are the braces before a `}` too many.
fn describe(parser: &Parser, mistake: &BracketError, pairs: &[(u32, u32)]) -> Problem<Unpaired> {
    let span = |bracket: Bracket| place(parser, bracket.at);
    match *mistake {
        BracketError::Unclosed(opening) => {
            Unpaired::Opening { pair: opening.pair(), other: None, mend: None }.at(span(opening))
        }
        BracketError::Mismatched { opening, closing } if is_wrong_opening(parser.text, opening, closing) => {
            Unpaired::WrongOpening { found: opening.byte as char, pair: closing.pair(), other: span(closing) }
                .at(span(opening))
        }
        BracketError::Mismatched { opening, closing } => {
            Unpaired::WrongClosing { found: closing.byte as char, pair: opening.pair(), other: span(opening) }
                .at(span(closing))
        }
        BracketError::Unopened(closing) => {
            let early =
                pairs.iter().find(|&&pair| outdent(parser, pair) < 0).map(|pair| place(parser, pair.1 as usize));
            let other = early.map(|_| span(closing));
            Unpaired::Closing { pair: closing.pair(), other, mend: None }.at(early.unwrap_or(span(closing)))
        }
    }
}

/// A `}` indented less than its `{` was meant for an outer block, so that `{` is the one left open.
fn unclosed_block(parser: &Parser, innermost: Bracket, pairs: &[(u32, u32)]) -> Problem<Unpaired> {
    let suspect = pairs.iter().find(|&&pair| pair.0 as usize > innermost.at && outdent(parser, pair) > 0);
    let opening = suspect.map_or(innermost.at, |&(opening, _)| opening as usize);
    let other = suspect.map(|&(_, closing)| place(parser, closing as usize));
    Unpaired::Opening { pair: innermost.pair(), other, mend: None }.at(place(parser, opening))
}

/// How much less a closing brace's line is indented than its opening's.
fn outdent(parser: &Parser, (opening, closing): (u32, u32)) -> i64 {
    let indent = |at: u32| {
        let line_start = parser.text[..at as usize].rfind('\n').map_or(0, |end| end + 1);
        i64::from(indentation(&parser.text[line_start..]))
    };
    indent(opening) - indent(closing)
}
