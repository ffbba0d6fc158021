//! Builds literals: numbers, texts with their escapes, and the words that stand for values.

use std::str::Chars;

use smol_str::SmolStr;
use unicode_normalization::UnicodeNormalization;

use super::parser::{Built, Parser};
use crate::ast::{Expr, ExprKind};
use crate::lang::problem::{Lexical, Reported};
use crate::lang::spec::{NamedConstant, SyntaxKind, SyntaxNode};
use crate::source::Span;

/// A literal without its quotes, of whatever style.
pub(super) fn unquoted(literal: &str) -> &str {
    let mut characters = literal.chars();
    characters.next();
    characters.next_back();
    characters.as_str()
}

impl Parser<'_> {
    pub(super) fn literal(&mut self, node: SyntaxNode) -> Built<ExprKind> {
        let text = self.text_of(node);
        Ok(match node.kind {
            SyntaxKind::Number if text.bytes().all(|byte| byte.is_ascii_digit()) => {
                ExprKind::Int(text.parse().unwrap_or(u64::MAX))
            }
            SyntaxKind::Number => ExprKind::Float(text.parse().unwrap_or(f64::INFINITY)),
            SyntaxKind::Character if self.language.rules.has_characters => ExprKind::Char(self.character(node)?),
            SyntaxKind::Text | SyntaxKind::Character => ExprKind::Text(self.text_literal(node)?),
            SyntaxKind::Truth => {
                let word = text.trim_matches(|c: char| !c.is_ascii_alphabetic());
                ExprKind::Bool(word.eq_ignore_ascii_case(self.language.notation.true_word))
            }
            SyntaxKind::Conversion => self.scalar(node).map_or(ExprKind::Null, ExprKind::Type),
            SyntaxKind::Constant if self.log.reserved_names.contains(text) => return Err(Reported),
            SyntaxKind::Constant => {
                let known = self.language.syntax.constants.iter().find(|(name, _)| *name == text);
                known.map_or(ExprKind::Null, |(_, value)| constant(value, self.span_of(node)))
            }
            _ => ExprKind::Null,
        })
    }

    pub(super) fn text_literal(&mut self, node: SyntaxNode) -> Built<SmolStr> {
        let (literal, has_brackets) = (self.text_of(node), self.language.notation.bracket_escapes);
        let inside = unquoted(literal);
        let has_escapes = if has_brackets { inside.contains(['[', '#']) } else { inside.contains('\\') };
        if !has_escapes {
            return Ok(SmolStr::new(inside));
        }
        let end = node.start + literal.chars().next().map_or(0, char::len_utf8) + inside.len();
        let (mut text, mut rest) = (String::with_capacity(inside.len()), inside.chars());
        while let Some(first) = rest.next() {
            let at = end - rest.as_str().len() - first.len_utf8();
            text.push(match first {
                '#' if has_brackets => '\n',
                '[' if has_brackets => self.bracket_escape(&mut rest, at)?,
                '\\' if !has_brackets => self.backslash_escape(&mut rest, at)?,
                _ => first,
            });
        }
        Ok(text.into())
    }

    fn character(&mut self, node: SyntaxNode) -> Built<char> {
        let inside = unquoted(self.text_of(node));
        // One character alone is itself, even `#` or `[`.
        let text = if inside.chars().nth(1).is_none() { SmolStr::new(inside) } else { self.text_literal(node)? };
        let character = only(text.chars()).or_else(|| only(text.nfc()));
        character.ok_or_else(|| self.log.report(Lexical::LongCharacter(inside.into()).at(self.span_of(node))))
    }

    fn backslash_escape(&mut self, rest: &mut Chars, at: usize) -> Built<char> {
        match rest.next().unwrap_or('\\') {
            'n' => Ok('\n'),
            't' => Ok('\t'),
            'r' => Ok('\r'),
            '0' => Ok('\0'),
            same @ ('\\' | '"' | '\'' | '“' | '”' | '‘' | '’') => Ok(same),
            other => Err(self.log.report(Lexical::UnknownEscape(other).at(self.span(at, at + 1 + other.len_utf8())))),
        }
    }

    fn bracket_escape(&mut self, rest: &mut Chars, at: usize) -> Built<char> {
        let escaped = rest.next().filter(|_| rest.next() == Some(']'));
        escaped.ok_or_else(|| self.log.report(Lexical::OpenBracketEscape.at(self.span(at, at + 1))))
    }
}

/// The one character, or the empty character where there is none.
fn only(mut characters: impl Iterator<Item = char>) -> Option<char> {
    let first = characters.next().unwrap_or('\0');
    characters.next().is_none().then_some(first)
}

fn constant(value: &NamedConstant, span: Span) -> ExprKind {
    let whole = |&number| Expr { kind: ExprKind::Int(number), span };
    let kind = match *value {
        NamedConstant::Whole(number) => ExprKind::Int(number),
        NamedConstant::Decimal(number) => ExprKind::Float(number),
        NamedConstant::Text(text) => ExprKind::Text(SmolStr::new_static(text)),
        NamedConstant::List(numbers) => ExprKind::List(numbers.iter().map(whole).collect()),
    };
    ExprKind::Constant(Box::new(Expr { kind, span }))
}
