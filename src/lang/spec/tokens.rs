//! Splits any text into lexemes, by the grammar's own lexical rules.

use std::iter;

use super::grammar::StartRule;
use super::ideas::Idea;
use super::kind::SyntaxKind;
use super::language::Language;
use super::syntax::lookup;
use super::tree::SyntaxTree;

/// A lexeme, as a range of bytes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Token {
    pub start: usize,
    pub end: usize,
    pub class: TokenClass,
}

/// The classes that the specifications sort lexemes into.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum TokenClass {
    Keyword,
    ReservedWord,
    NoiseWord,
    Identifier,
    Operator,
    Delimiter,
    Literal,
    Comment,
    Invalid,
}

impl TokenClass {
    /// As the specifications write it.
    pub fn name(self) -> &'static str {
        match self {
            Self::Keyword => "keyword",
            Self::ReservedWord => "reserved word",
            Self::NoiseWord => "noise word",
            Self::Identifier => "identifier",
            Self::Operator => "operator",
            Self::Delimiter => "delimiter",
            Self::Literal => "literal",
            Self::Comment => "comment",
            Self::Invalid => "invalid",
        }
    }
}

impl Language {
    /// Every lexeme of the text, which need not be a program.
    pub(crate) fn tokens(&self, text: &str) -> Vec<Token> {
        let shebang = shebang_length(text);
        let first = (shebang > 0).then_some(Token { start: 0, end: shebang, class: TokenClass::Comment });
        let rest = Lexer::new(self, text, shebang).map(|lexeme| {
            let class = match lexeme.kind {
                SyntaxKind::Keyword => TokenClass::Keyword,
                SyntaxKind::ReservedWord => TokenClass::ReservedWord,
                SyntaxKind::NoiseWord => TokenClass::NoiseWord,
                SyntaxKind::Word if (self.syntax.name_rule)(lexeme.text).is_none() => TokenClass::Identifier,
                SyntaxKind::Sign | SyntaxKind::Dash => TokenClass::Operator,
                SyntaxKind::Delimiter => TokenClass::Delimiter,
                SyntaxKind::Number | SyntaxKind::Text | SyntaxKind::Character | SyntaxKind::Truth => {
                    TokenClass::Literal
                }
                SyntaxKind::Comment => TokenClass::Comment,
                _ => TokenClass::Invalid,
            };
            Token { start: lexeme.start, end: lexeme.end(), class }
        });
        first.into_iter().chain(rest).collect()
    }

    pub(crate) fn is_operator(&self, text: &str) -> bool {
        matches!(self.tokens(text)[..], [only] if only.class == TokenClass::Operator)
    }

    /// The same, unless it is only tolerated.
    pub(crate) fn is_standard_operator(&self, text: &str) -> bool {
        self.is_operator(text) && lookup(self.syntax.tolerated, text).is_none()
    }

    /// Whether a line goes on with the statement before it, as one that starts with `else` does.
    pub(crate) fn continues(&self, next_line: &str) -> bool {
        let first = || Lexer::new(self, next_line, 0).find(|lexeme| lexeme.kind != SyntaxKind::Comment);
        let own = [Idea::Else, Idea::ElseIf, Idea::Catch, Idea::Finally].map(|idea| self.spelling(idea));
        let tolerated = self.syntax.tolerated.iter().map(|&(word, _)| word);
        let mut words = own.into_iter().flatten().chain(tolerated.filter(|word| word.starts_with(char::is_alphabetic)));
        // Searching first spares most inputs the lexer.
        let line = self.key(next_line);
        words.any(|word| line.contains(word) && first().is_some_and(|first| word == self.key(first.text)))
    }

    /// Whether a program in this language can use the text as a name.
    pub(crate) fn can_spell(&self, name: &str) -> bool {
        matches!(self.tokens(name)[..], [Token { start: 0, end, class: TokenClass::Identifier }] if end == name.len())
    }
}

/// The length of a first line that starts with `#!`, or 0.
pub fn shebang_length(text: &str) -> usize {
    if text.starts_with("#!") { text.find('\n').unwrap_or(text.len()) } else { 0 }
}

#[derive(Clone, Copy, Debug)]
pub struct Lexeme<'a> {
    pub kind: SyntaxKind,
    pub start: usize,
    pub text: &'a str,
}

impl Lexeme<'_> {
    pub fn end(&self) -> usize {
        self.start + self.text.len()
    }

    /// Whether the language keeps this word for itself.
    pub fn is_reserved(&self) -> bool {
        self.kind != SyntaxKind::Word && self.text.starts_with(|c: char| c.is_ascii_alphabetic())
    }
}

/// Yields the lexemes from an offset on, without the spaces.
pub struct Lexer<'a> {
    language: &'a Language,
    text: &'a str,
    at: usize,
    tree: SyntaxTree,
}

impl<'a> Lexer<'a> {
    pub fn new(language: &'a Language, text: &'a str, at: usize) -> Self {
        Self { language, text, at, tree: SyntaxTree::default() }
    }

    /// The lexeme, or the run of spaces, that starts at an offset.
    pub fn at(&mut self, start: usize) -> Option<Lexeme<'a>> {
        crate::cancel::poll();
        let first = self.text[start..].chars().next()?;
        let Language { grammar, syntax, .. } = self.language;
        let may_be_comment = !syntax.whole_line_comments || starts_line(self.text, start);
        let rule = if may_be_comment { StartRule::Lexeme } else { StartRule::Token };
        let matched = (grammar.parse)(rule, self.text, start, &mut self.tree).ok().and(self.tree.roots().next());
        let (kind, end) = matched.map_or((SyntaxKind::Invalid, start), |node| (node.kind, node.end));
        self.at = end.max(start + first.len_utf8());
        Some(Lexeme { kind, start, text: &self.text[start..self.at] })
    }
}

impl<'a> Iterator for Lexer<'a> {
    type Item = Lexeme<'a>;

    fn next(&mut self) -> Option<Lexeme<'a>> {
        iter::from_fn(|| self.at(skip_spaces(self.text, self.at))).find(|lexeme| lexeme.kind != SyntaxKind::Space)
    }
}

pub fn skip_spaces(text: &str, from: usize) -> usize {
    text.len() - text[from..].trim_ascii_start().len()
}

/// Whether only spaces, of any kind, come before the offset on its line.
pub fn starts_line(text: &str, at: usize) -> bool {
    let is_indentation = |c: char| c != '\n' && (c.is_whitespace() || matches!(c, '\u{200B}' | '\u{FEFF}'));
    matches!(text[..at].trim_end_matches(is_indentation).as_bytes(), [] | [.., b'\n'])
}
