//! Checks that brackets pair up, and blames the one that the indentation points to when they don't.

use super::Context;
use super::scan::Ending;
use crate::diagnostic::{Code, Diagnostic};
use crate::lang::tokens::starts_line;
use crate::source::indentation;

/// Each takes a look along its line, and nobody reads more.
const MAX_MISTAKES: usize = 50;

#[derive(Clone, Copy)]
struct Bracket {
    byte: u8,
    at: usize,
}

impl Bracket {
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
    open: Vec<Bracket>,
    mistakes: Vec<Mistake>,
    /// Braces whose `}` starts its line, since the last mistake. Only a mistake makes them worth measuring.
    pairs: Vec<(u32, u32)>,
    /// The first `}` too many, with the pairs before it.
    surplus: Option<Vec<(u32, u32)>>,
}

impl Brackets {
    pub fn open(&mut self, byte: u8, at: usize) {
        self.open.push(Bracket { byte, at });
    }

    pub fn depth(&self) -> usize {
        self.open.len()
    }

    pub fn close(&mut self, context: &Context, byte: u8, at: usize) {
        let closing = Bracket { byte, at };
        self.mistakes.truncate(MAX_MISTAKES);
        // Only a `}` reaches past an open `{`: a stray `)` says nothing about the blocks around it.
        let barrier = self.open.iter().rposition(|open| open.byte == closing.partner() || open.byte == b'{');
        let partner = barrier.filter(|&index| self.open[index].byte == closing.partner());
        match partner {
            Some(index) => {
                self.mistakes.extend(self.open.drain(index + 1..).map(Mistake::Unclosed));
                let opening = self.open.remove(index);
                if byte == b'}' && starts_line(context.text, at) {
                    self.pairs.push((opening.at as u32, at as u32));
                }
            }
            None if self.mistakes.len() == MAX_MISTAKES => {}
            None => match self.open.pop_if(|open| open.byte != b'{' || is_meant_for(context, *open, at)) {
                Some(opening) => self.mistakes.push(Mistake::Mismatched { opening, closing }),
                None => {
                    if byte == b'}' && self.surplus.is_none() {
                        self.surplus = Some(std::mem::take(&mut self.pairs));
                    }
                    self.mistakes.push(Mistake::Unopened(closing));
                }
            },
        }
    }

    /// Reports every mistake, now that the text has ended.
    pub fn finish(mut self, context: &mut Context) -> Ending {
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

/// Whether the wrong bracket at an offset was meant to close a brace: it ends a list's values, or a statement has
/// just ended.
fn is_meant_for(context: &Context, brace: Bracket, at: usize) -> bool {
    let ends_with = |end: usize, sign| context.text[..end].trim_ascii_end().ends_with(sign);
    let is_list = ends_with(brace.at, '=') && !context.text[brace.at..at].contains('\n');
    is_list || (ends_with(at, ';') && context.text[at..].starts_with(']'))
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
            let error = Diagnostic::error(Code::UnmatchedBracket, span(closing), message);
            let pairs = surplus.take_if(|_| closer == '}').unwrap_or_default();
            match pairs.iter().find(|&&pair| outdent(context, pair) < 0) {
                Some(&(_, early)) => error.label(
                    context.span(early as usize, early as usize + 1),
                    "by its indentation, this one ends a block whose `{` is missing",
                ),
                None => error,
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
