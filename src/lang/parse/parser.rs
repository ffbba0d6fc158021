//! What every phase of one parse shares: the text, and the problems so far.

use rustc_hash::FxHashSet;

use crate::ast::TypeKind;
use crate::lang::problem::{FollowsFrom, Nesting, ProblemLog, Reported, Slip};
use crate::lang::spec::{Language, SyntaxNode};
use crate::source::{FileId, Span};

/// How deep brackets, operators and bodies may nest. Every later walk of the tree relies on this limit.
pub const MAX_NESTING: usize = 256;

/// Where the text comes from.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Mode {
    File,
    /// The last `;` is optional, a last expression without one is shown, and `_` is a name.
    Prompt,
    /// The built-ins' own source, whose names need not follow the language's rules.
    Library,
}

pub type Built<T> = Result<T, Reported>;

pub struct Parser<'a> {
    pub language: &'a Language,
    pub mode: Mode,
    pub file: FileId,
    /// The text as it was written.
    pub text: &'a str,
    /// The text as the grammar sees it: at the same offsets, but without comments or typographic spaces and dashes.
    pub code: &'a str,
    pub log: ProblemLog<'a>,
    /// Whether a block or a statement was still open when the text ended.
    pub unfinished: bool,
    /// Whether an `else`, or its like, could follow the text.
    pub may_continue: bool,
    /// Asked about a name where a type stands, in case it is a wrong word for one of the language's own.
    pub meant_type: fn(&mut Parser, SyntaxNode) -> Option<TypeKind>,
    /// The names so far that break the language's rules.
    pub(super) bad_names: FxHashSet<&'a str>,
    warned_of_semicolon: bool,
    depth: usize,
}

impl<'a> Parser<'a> {
    pub fn new(language: &'a Language, file: FileId, text: &'a str, mode: Mode) -> Self {
        Self {
            language,
            mode,
            file,
            text,
            code: text,
            log: ProblemLog::new(language, text),
            unfinished: false,
            may_continue: false,
            meant_type: |_, _| None,
            bad_names: FxHashSet::default(),
            warned_of_semicolon: false,
            depth: 0,
        }
    }

    /// A new parser of the same file, for a text that stands in for its own.
    pub fn for_text<'t>(&'t self, text: &'t str) -> Parser<'t> {
        Parser::new(self.language, self.file, text, self.mode)
    }

    pub fn with_code(self, code: &'a str) -> Self {
        Self { code, ..self }
    }

    /// A `-` in the code may stand for the last byte of a dash in the text, so the start moves back to a character's.
    pub fn span(&self, start: usize, end: usize) -> Span {
        let (start, end) = (self.text.floor_char_boundary(start), self.text.ceil_char_boundary(end));
        Span { file: self.file, start: start as u32, end: end as u32 }
    }

    pub fn span_of(&self, node: SyntaxNode) -> Span {
        self.span(node.start, node.end)
    }

    pub fn text_of(&self, node: SyntaxNode) -> &'a str {
        &self.code[node.start..node.end]
    }

    pub fn slice(&self, span: Span) -> &'a str {
        &self.code[span.start as usize..span.end as usize]
    }

    /// The keyword that a clause starts with, as it was typed, or else its first character.
    pub fn first_word(&self, span: Span) -> &'a str {
        let text = self.slice(span);
        let first = text.chars().next().map_or(0, char::len_utf8);
        &text[..text.find(|c: char| !c.is_alphanumeric()).unwrap_or(text.len()).max(first)]
    }

    /// Warns, once a file, of a statement that ends without its `;`.
    pub fn missing_semicolon(&mut self, statement: Span, cause: Option<FollowsFrom>) {
        let ends_input = self.code[statement.end as usize..].trim_ascii_start().is_empty();
        if !(self.warned_of_semicolon || (self.mode == Mode::Prompt && ends_input)) {
            self.warned_of_semicolon = cause.is_none();
            self.log.report_with(cause, Slip::Unterminated.at(Span { start: statement.end, ..statement }));
        }
    }

    pub fn too_deep(&mut self, at: Span) -> Reported {
        if !self.log.is_abandoned {
            self.log.report(Nesting::TooDeep { limit: MAX_NESTING }.at(at));
        }
        self.log.is_abandoned = true;
        Reported
    }

    /// Builds something that lies some levels deeper in the tree.
    pub fn nested<T>(&mut self, levels: usize, at: SyntaxNode, build: impl FnOnce(&mut Self) -> Built<T>) -> Built<T> {
        if self.depth + levels > MAX_NESTING {
            return Err(self.too_deep(self.span_of(at)));
        }
        self.depth += levels;
        let built = build(self);
        self.depth -= levels;
        built
    }

    /// Builds each of some nodes, into a vector without spare room: a large program has millions of them.
    pub(super) fn each<'t, T>(
        &mut self,
        nodes: impl Iterator<Item = SyntaxNode<'t>> + Clone,
        mut build: impl FnMut(&mut Self, SyntaxNode<'t>) -> Built<T>,
    ) -> Built<Vec<T>> {
        let mut built = Vec::with_capacity(nodes.clone().count());
        for node in nodes {
            built.push(build(self, node)?);
        }
        Ok(built)
    }
}
