//! Builds literals: numbers, texts with their escapes, and the words that stand for values.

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
        let literal = self.text_of(node);
        let inside = unquoted(literal);
        let start = node.start + literal.chars().next().map_or(0, char::len_utf8);
        match self.language.notation.bracket_escapes {
            true if inside.contains(['[', '#']) => self.bracket_escapes(inside, start),
            false if inside.contains('\\') => self.backslash_escapes(inside, start),
            _ => Ok(SmolStr::new(inside)),
        }
    }

    fn character(&mut self, node: SyntaxNode) -> Built<char> {
        let inside = unquoted(self.text_of(node));
        // One character alone is itself, even `#` or `[`.
        let text = if inside.chars().nth(1).is_none() { SmolStr::new(inside) } else { self.text_literal(node)? };
        if let Some(character) = only(text.chars()).or_else(|| only(text.nfc())) {
            return Ok(character);
        }
        Err(self.log.report(Lexical::LongCharacter(inside.into()).at(self.span_of(node))))
    }

    fn backslash_escapes(&mut self, inside: &str, start: usize) -> Built<SmolStr> {
        let mut text = String::with_capacity(inside.len());
        let mut characters = inside.char_indices();
        while let Some((at, character)) = characters.next() {
            if character != '\\' {
                text.push(character);
                continue;
            }
            text.push(match characters.next().map_or('\\', |(_, escaped)| escaped) {
                'n' => '\n',
                't' => '\t',
                'r' => '\r',
                '0' => '\0',
                same @ ('\\' | '"' | '\'' | '“' | '”' | '‘' | '’') => same,
                unknown => {
                    let span = self.span(start + at, start + at + 1 + unknown.len_utf8());
                    return Err(self.log.report(Lexical::UnknownEscape(unknown).at(span)));
                }
            });
        }
        Ok(text.into())
    }

    fn bracket_escapes(&mut self, inside: &str, start: usize) -> Built<SmolStr> {
        let mut text = String::with_capacity(inside.len());
        let mut characters = inside.char_indices();
        while let Some((at, character)) = characters.next() {
            text.push(match character {
                '#' => '\n',
                '[' => match (characters.next(), characters.next()) {
                    (Some((_, escaped)), Some((_, ']'))) => escaped,
                    _ => {
                        return Err(self
                            .log
                            .report(Lexical::OpenBracketEscape.at(self.span(start + at, start + at + 1))));
                    }
                },
                _ => character,
            });
        }
        Ok(text.into())
    }
}

/// The one character, or the empty character where there is none.
fn only(mut characters: impl Iterator<Item = char>) -> Option<char> {
    let first = characters.next().unwrap_or('\0');
    characters.next().is_none().then_some(first)
}

fn constant(value: &NamedConstant, span: Span) -> ExprKind {
    let kind = match *value {
        NamedConstant::Whole(number) => ExprKind::Int(number),
        NamedConstant::Decimal(number) => ExprKind::Float(number),
        NamedConstant::Text(text) => ExprKind::Text(SmolStr::new_static(text)),
        NamedConstant::List(numbers) => {
            ExprKind::List(numbers.iter().map(|&n| Expr { kind: ExprKind::Int(n), span }).collect())
        }
    };
    ExprKind::Constant(Box::new(Expr { kind, span }))
}
