//! Checks that brackets pair up, and blames the one that the indentation points to when they don't.

use super::Context;
use super::scan::Ending;
use crate::diagnostic::{Code, Diagnostic};
use crate::lang::spec::starts_line;
use crate::source::indentation;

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

    fn partner(self) -> u8 {
        match self.byte {
            b'(' => b')',
            b'[' => b']',
            b'{' => b'}',
            b')' => b'(',
            b']' => b'[',
            _ => b'{',
        }
    }
}

enum Mistake {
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
    mistakes: Vec<Mistake>,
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
            return self.mistakes.push(Mistake::Mismatched { opening, closing });
        }
        // Only a `}` reaches past an open `{`: a stray `)` says nothing about the blocks around it.
        let barrier = self.open.iter().rposition(|open| open.byte == closing.partner() || open.byte == b'{');
        match barrier.filter(|&index| self.open[index].byte == closing.partner()) {
            Some(index) => {
                self.mistakes.extend(self.open.drain(index + 1..).map(Mistake::Unclosed));
                let opening = self.open.remove(index);
                if closing.byte == b'}' && starts_line(text, closing.at) {
                    self.pairs.push((opening.at as u32, closing.at as u32));
                }
            }
            None if self.mistakes.len() == MAX_MISTAKES => {}
            None => match self.open.pop_if(|open| open.byte != b'{') {
                Some(opening) => self.mistakes.push(Mistake::Mismatched { opening, closing }),
                None => {
                    if closing.byte == b'}' && self.surplus.is_none() {
                        self.surplus = Some(std::mem::take(&mut self.pairs));
                    }
                    self.mistakes.push(Mistake::Unopened(closing));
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
    pub fn finish(mut self, context: &mut Context) -> Ending {
        if !self.mistakes.is_empty() {
            self = self.reread(context.text);
        }
        let ending = match (self.mistakes.is_empty(), self.open.is_empty()) {
            (false, _) => Ending::Hopeless,
            (true, true) => return Ending::Closed,
            (true, false) if self.open.iter().any(|open| open.byte == b'{') => Ending::InBlock,
            (true, false) => Ending::InBrackets,
        };
        let unclosed_brace = self.open.iter().rfind(|open| open.byte == b'{').copied();
        self.mistakes.extend(self.open.iter().filter(|open| open.byte != b'{').copied().map(Mistake::Unclosed));
        let mut last_end_of_line = 0;
        for mistake in &self.mistakes {
            let (Mistake::Unclosed(at) | Mistake::Unopened(at) | Mistake::Mismatched { closing: at, .. }) = *mistake;
            // One slip can upset several brackets on its line.
            let end_of_line = context.text[at.at..].find('\n').map_or(context.text.len(), |length| at.at + length);
            if std::mem::replace(&mut last_end_of_line, end_of_line) != end_of_line {
                let diagnostic = describe(context, mistake, &mut self.surplus);
                context.report(diagnostic);
            }
        }
        if let Some(innermost) = unclosed_brace {
            let diagnostic = unclosed_block(context, innermost, &self.pairs);
            context.report(diagnostic);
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

fn describe(context: &Context, mistake: &Mistake, surplus: &mut Option<Vec<(u32, u32)>>) -> Diagnostic {
    let span = |bracket: Bracket| context.span(bracket.at, bracket.at + 1);
    let shown = |bracket: Bracket| (bracket.byte as char, bracket.partner() as char);
    match *mistake {
        Mistake::Unclosed(opening) => {
            let (opener, closer) = shown(opening);
            let message = format!("this `{opener}` is never closed with `{closer}`");
            Diagnostic::error(Code::UnclosedBracket, span(opening), message)
        }
        Mistake::Mismatched { opening, closing } if is_wrong_opening(context.text, opening, closing) => {
            let ((closer, opener), found) = (shown(closing), opening.byte as char);
            let message = format!("this `{found}` is closed with `{closer}`, so it should be `{opener}`");
            Diagnostic::error(Code::UnmatchedBracket, span(opening), message)
                .label(span(closing), "closed here")
                .fix(span(opening), opener)
        }
        Mistake::Mismatched { opening, closing } => {
            let ((opener, closer), found) = (shown(opening), closing.byte as char);
            let message = format!("a `{opener}` is closed with `{closer}`, not `{found}`");
            Diagnostic::error(Code::UnmatchedBracket, span(closing), message)
                .label(span(opening), "opened here")
                .fix(span(closing), closer)
        }
        Mistake::Unopened(closing) => {
            let (closer, opener) = shown(closing);
            let message = format!("this `{closer}` has no `{opener}` to close");
            let pairs = surplus.take_if(|_| closer == '}').unwrap_or_default();
            match pairs.iter().find(|&&pair| outdent(context, pair) < 0) {
                Some(&(_, early)) => {
                    let early = span(Bracket::at(context.text, early as usize));
                    Diagnostic::error(Code::UnmatchedBracket, early, "by its indentation, this `}` has no `{` to close")
                        .label(span(closing), "so this one is left over")
                }
                None => Diagnostic::error(Code::UnmatchedBracket, span(closing), message),
            }
        }
    }
}

/// A `}` indented less than its `{` was meant for an outer block, so that `{` is the one left open.
fn unclosed_block(context: &Context, innermost: Bracket, pairs: &[(u32, u32)]) -> Diagnostic {
    let suspect = pairs.iter().find(|&&pair| pair.0 as usize > innermost.at && outdent(context, pair) > 0);
    let opening = suspect.map_or(innermost.at, |&(opening, _)| opening as usize);
    let error = describe(context, &Mistake::Unclosed(Bracket { byte: b'{', at: opening }), &mut None);
    match suspect {
        Some(&(_, closing)) => error.label(
            context.span(closing as usize, closing as usize + 1),
            "by its indentation, this one ends an outer block",
        ),
        None => error,
    }
}

/// How much less a closing brace's line is indented than its opening's.
fn outdent(context: &Context, (opening, closing): (u32, u32)) -> i64 {
    let indent = |at: u32| {
        let line_start = context.text[..at as usize].rfind('\n').map_or(0, |end| end + 1);
        i64::from(indentation(&context.text[line_start..]))
    };
    indent(opening) - indent(closing)
}
