//! Blanks the comments, and straightens what a word processor left in a text.
//!
//! The grammar's lexical rules are asked only at characters that could start a comment, a quote or one of those, so
//! most of the text is passed over a byte at a time.

use std::borrow::Cow;

use super::literal::unquoted;
use super::parser::Parser;
use crate::lang::problem::Lexical;
use crate::lang::spec::{Idea, Lexeme, Lexer, SyntaxKind, shebang_length};

/// About a million lines' worth. The densest text of the largest size would need several GiB to parse.
const MAX_SIGNS: usize = 3_000_000;

pub enum Landmark<'a> {
    /// At this offset.
    Bracket(usize),
    /// To be given back to [`Scanner::take`], or else skipped.
    Lexeme(Lexeme<'a>),
}

pub struct Scanner<'a> {
    /// See [`Parser::code`].
    pub code: Cow<'a, str>,
    /// The last byte that was neither a space nor in a comment.
    pub last_code: u8,
    pub at: usize,
    pub text: &'a str,
    lexer: Lexer<'a>,
    /// The first byte of a line's comment, and of a block's.
    comment_starts: [Option<u8>; 2],
    signs: usize,
    warns_of_paste: bool,
}

impl<'a> Scanner<'a> {
    pub fn new(&Parser { language, text, .. }: &Parser<'a>) -> Self {
        let mut scanner = Self {
            code: Cow::Borrowed(text),
            last_code: b';',
            at: 0,
            text,
            lexer: Lexer::new(language, text, 0),
            comment_starts: [Idea::LineComment, Idea::BlockComment].map(|idea| language.spelling(idea)?.bytes().next()),
            signs: 0,
            warns_of_paste: !language.syntax.allows_typography,
        };
        scanner.blank_to(shebang_length(text));
        scanner
    }

    /// Moves on to a bracket, to a lexeme that may need work, or to one whose first byte the caller `wants`.
    pub fn next(&mut self, parser: &mut Parser, wants: impl Fn(&Self, u8) -> bool) -> Option<Landmark<'a>> {
        loop {
            let (at, &byte) = (self.at, self.text.as_bytes().get(self.at)?);
            if matches!(byte, b' ' | b'\n' | b'\t') {
                self.at += 1;
                continue;
            }
            let is_sign = byte.is_ascii_punctuation();
            self.signs += usize::from(is_sign);
            if self.signs > MAX_SIGNS {
                parser.log.report(Lexical::TooLarge { signs: MAX_SIGNS }.at(parser.span(at, at + 1)));
                parser.log.is_abandoned = true;
                return None;
            }
            let is_marked = || self.comment_starts.contains(&Some(byte)) || wants(self, byte);
            if matches!(byte, b'"' | b'\'' | ..b' ' | 0x80..) || (is_sign && is_marked()) {
                return self.lexer.at(at).map(Landmark::Lexeme);
            }
            (self.last_code, self.at) = (byte, at + 1);
            if matches!(byte, b'(' | b'[' | b'{' | b')' | b']' | b'}') {
                return Some(Landmark::Bracket(at));
            }
        }
    }

    pub fn take(&mut self, parser: &mut Parser, lexeme: Lexeme) {
        let pasted = match lexeme.kind {
            SyntaxKind::Space => (!lexeme.text.is_ascii()).then_some(Lexical::PastedSpace),
            SyntaxKind::Dash => Some(Lexical::PastedDash { signs: self.straighten_dashes(lexeme) }),
            SyntaxKind::Text | SyntaxKind::Character => curly_quotes(lexeme),
            _ => None,
        };
        if let Some(pasted) = pasted.filter(|_| std::mem::take(&mut self.warns_of_paste)) {
            parser.log.report(pasted.at(parser.span(lexeme.start, lexeme.end())));
        }
        match lexeme.kind {
            SyntaxKind::Comment | SyntaxKind::Space => self.blank_to(lexeme.end()),
            _ => (self.last_code, self.at) = (self.text.as_bytes()[lexeme.end() - 1], lexeme.end()),
        }
    }

    /// Moves on to an offset, and replaces what it passes with spaces.
    pub fn blank_to(&mut self, end: usize) {
        let start = std::mem::replace(&mut self.at, end);
        if start < end {
            self.code.to_mut().replace_range(start..end, &spaces_for(&self.text[start..end]));
        }
    }

    /// Returns how many minus signs they stand for.
    fn straighten_dashes(&mut self, dashes: Lexeme) -> usize {
        let (start, end) = (dashes.start, dashes.end());
        // A word processor makes one dash of the `--` in `i--`.
        let is_decrement =
            self.text[..start].ends_with(char::is_alphanumeric) && self.text[end..].starts_with([';', ')']);
        let signs = "-".repeat(dashes.text.chars().count().max(if is_decrement { 2 } else { 1 }));
        self.code.to_mut().replace_range(start..end, &format!("{signs:>width$}", width = end - start));
        signs.len()
    }
}

fn curly_quotes(literal: Lexeme) -> Option<Lexical> {
    let is_straight = literal.text.starts_with(['"', '\'']) && literal.text.ends_with(['"', '\'']);
    let quote = if literal.kind == SyntaxKind::Text { '"' } else { '\'' };
    (!is_straight).then(|| Lexical::CurlyQuotes { quote, inside: unquoted(literal.text).into() })
}

/// A space for each byte, except for the line ends.
pub fn spaces_for(text: &str) -> String {
    text.bytes().map(|byte| if byte == b'\n' { '\n' } else { ' ' }).collect()
}
