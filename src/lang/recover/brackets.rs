//! Checks that brackets pair up, and blames the one that the indentation points to when they don't.

use super::state::Ending;
use crate::diagnostic::Problem;
use crate::lang::parse::{MAX_NESTING, Parser};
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

    /// The problem of having no partner.
    fn unpaired(self, parser: &Parser) -> Problem<Unpaired> {
        let (pair, at) = (self.pair(), place(parser, self.at));
        match self.opens() {
            true => Unpaired::Opening { pair, other: None, mend: None }.at(at),
            false => Unpaired::Closing { pair, other: None, mend: None }.at(at),
        }
    }
}

#[derive(Default)]
pub(super) struct Brackets {
    /// The offset of every bracket so far.
    seen: Vec<u32>,
    /// For each kind, how many more open than close in the whole text. Only a second reading knows.
    excess: [isize; 3],
    open: Vec<Bracket>,
    mistakes: Vec<Problem<Unpaired>>,
    /// Braces whose `}` starts its line, since the last mistake. Only a mistake makes them worth measuring.
    pairs: Vec<(u32, u32)>,
    /// The first `}` too many, with the pairs before it.
    surplus: Option<Vec<(u32, u32)>>,
}

impl Brackets {
    /// Takes the bracket at an offset.
    pub fn add(&mut self, parser: &mut Parser, at: usize) {
        self.seen.push(at as u32);
        self.take(parser, Bracket::at(parser.text, at));
        if self.open.len() > MAX_NESTING {
            parser.too_deep(place(parser, at));
        }
    }

    fn take(&mut self, parser: &Parser, bracket: Bracket) {
        if bracket.opens() { self.open.push(bracket) } else { self.close(parser, bracket) }
    }

    fn close(&mut self, parser: &Parser, closing: Bracket) {
        self.mistakes.truncate(MAX_MISTAKES);
        // With one kind short of a closing and another of an opening, a bracket is of the wrong kind.
        let excess = &mut self.excess;
        if let Some(opening) = self.open.pop_if(|open| excess[open.kind()] > 0 && excess[closing.kind()] < 0) {
            excess[opening.kind()] -= 1;
            excess[closing.kind()] += 1;
            return self.mistakes.push(mismatch(parser, opening, closing));
        }
        // Only a `}` reaches past an open `{`: a stray `)` says nothing about the blocks around it.
        let barrier = self.open.iter().rposition(|open| open.byte == closing.partner() || open.byte == b'{');
        match barrier.filter(|&index| self.open[index].byte == closing.partner()) {
            Some(index) => {
                self.mistakes.extend(self.open.drain(index + 1..).map(|open| open.unpaired(parser)));
                let opening = self.open.remove(index);
                if closing.byte == b'}' && starts_line(parser.text, closing.at) {
                    self.pairs.push((opening.at as u32, closing.at as u32));
                }
            }
            None if self.mistakes.len() == MAX_MISTAKES => {}
            None => match self.open.pop_if(|open| open.byte != b'{') {
                Some(opening) => self.mistakes.push(mismatch(parser, opening, closing)),
                None => {
                    if closing.byte == b'}' && self.surplus.is_none() {
                        self.surplus = Some(std::mem::take(&mut self.pairs));
                    }
                    self.mistakes.push(closing.unpaired(parser));
                }
            },
        }
    }

    /// Pairs the same brackets again, knowing how many of each kind are still to come.
    fn reread(self, parser: &Parser) -> Self {
        let mut second = Self::default();
        let brackets = self.seen.iter().map(|&at| Bracket::at(parser.text, at as usize));
        for bracket in brackets.clone() {
            second.excess[bracket.kind()] += if bracket.opens() { 1 } else { -1 };
        }
        brackets.for_each(|bracket| second.take(parser, bracket));
        second
    }

    /// Reports every mistake, now that the text has ended.
    pub fn finish(mut self, parser: &mut Parser) -> Ending {
        if !self.mistakes.is_empty() {
            self = self.reread(parser);
        }
        let ending = match (self.mistakes.is_empty(), self.open.is_empty()) {
            (false, _) => Ending::Hopeless,
            (true, true) => return Ending::Closed,
            (true, false) if self.open.iter().any(|open| open.byte == b'{') => Ending::InBlock,
            (true, false) => Ending::InBrackets,
        };
        let (braces, others): (Vec<Bracket>, _) = self.open.iter().partition(|open| open.byte == b'{');
        self.mistakes.extend(others.iter().map(|open| open.unpaired(parser)));
        let mut last_end_of_line = 0;
        for mut mistake in self.mistakes {
            // One slip can upset several brackets on its line.
            let at = mistake.kind.other().map_or(mistake.at, |other| mistake.at.max(*other)).start as usize;
            let end_of_line = parser.text[at..].find('\n').map_or(parser.text.len(), |length| at + length);
            let is_echo = std::mem::replace(&mut last_end_of_line, end_of_line) == end_of_line;
            // A `}` indented more than its `{` has come early, so that is the one too many.
            if let Unpaired::Closing { pair: ['{', _], other, .. } = &mut mistake.kind
                && let Some(pairs) = self.surplus.take_if(|_| !is_echo)
                && let Some(&(_, early)) = pairs.iter().find(|&&pair| outdent(parser, pair) < 0)
            {
                *other = Some(std::mem::replace(&mut mistake.at, place(parser, early as usize)));
            }
            parser.log.report_with(is_echo.then_some(FollowsFrom::Damage), mistake);
        }
        if let Some(&innermost) = braces.last() {
            parser.log.report(unclosed_block(parser, innermost, &self.pairs));
        }
        ending
    }
}

/// Blames the closing, unless that plainly ends a block, or the opening is a brace where a call or an index starts.
fn mismatch(parser: &Parser, opening: Bracket, closing: Bracket) -> Problem<Unpaired> {
    let (text, start, end) = (parser.text, place(parser, opening.at), place(parser, closing.at));
    let ends_block = starts_line(text, closing.at) || text[..closing.at].trim_ascii_end().ends_with(';');
    let is_wrong_opening = match (opening.byte, closing.byte) {
        (_, b'}') => ends_block && text[opening.at + 1..].starts_with(char::is_whitespace),
        (b'{', _) => !ends_block && text[..opening.at].ends_with(char::is_alphanumeric),
        _ => false,
    };
    match is_wrong_opening {
        true => Unpaired::WrongOpening { found: opening.byte as char, pair: closing.pair(), other: end }.at(start),
        false => Unpaired::WrongClosing { found: closing.byte as char, pair: opening.pair(), other: start }.at(end),
    }
}

fn place(parser: &Parser, at: usize) -> Span {
    parser.span(at, at + 1)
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
