//! What every step of one parse shares: the text, the diagnostics so far, and what they imply.

use std::ops::Range;

use rustc_hash::FxHashSet;
use smol_str::SmolStr;

use super::layout::Lines;
use super::{Clause, Doubts, MAX_NESTING, Mode};
use crate::diagnostic::{Code, Diagnostic, Fix, Label};
use crate::lang::Language;
use crate::lang::spec::SyntaxNode;
use crate::source::{FileId, Span, words};

/// Past this many errors nobody reads on, and the text is probably not in this language at all.
const MAX_ERRORS: usize = 50;

/// Proof that a mistake has been dealt with, so that callers only need to give up.
pub(in crate::lang) struct Reported;

pub(super) type Built<T> = Result<T, Reported>;

pub(in crate::lang) struct Context<'a> {
    pub language: &'a Language,
    pub mode: Mode,
    /// Whether a block or a statement was still open when the text ended.
    pub unfinished: bool,
    /// Whether a clause that could not be read may have opened or closed a block, so that no other can be blamed.
    pub blocks_are_doubtful: bool,
    pub(super) doubts: Doubts,
    /// The statements that were set aside, in order. Their mistakes have been reported.
    pub(super) damaged: Vec<Range<usize>>,
    /// Whether an `else`, or its like, could follow the text.
    pub(super) may_continue: bool,
    /// The text as it was written.
    pub(super) text: &'a str,
    /// The text as the grammar sees it: at the same offsets, but without comments or typographic spaces and dashes.
    pub(super) code: &'a str,
    /// Names whose breach of the language's rules has been reported.
    pub(super) bad_names: FxHashSet<&'a str>,
    /// The keys of the reserved words that have been reported as names.
    pub(super) reserved_names: FxHashSet<SmolStr>,
    file: FileId,
    diagnostics: Vec<Diagnostic>,
    errors: usize,
    abandoned: bool,
    warned_of_semicolon: bool,
    depth: usize,
}

impl<'a> Context<'a> {
    pub(super) fn new(language: &'a Language, file: FileId, text: &'a str, mode: Mode) -> Self {
        Self {
            language,
            mode,
            unfinished: false,
            blocks_are_doubtful: false,
            doubts: Doubts::default(),
            damaged: Vec::new(),
            may_continue: false,
            text,
            code: text,
            bad_names: FxHashSet::default(),
            reserved_names: FxHashSet::default(),
            file,
            diagnostics: Vec::new(),
            errors: 0,
            abandoned: false,
            warned_of_semicolon: false,
            depth: 0,
        }
    }

    pub(super) fn with_code(self, code: &'a str) -> Self {
        Self { code, ..self }
    }

    /// Takes back some errors, which can then be reported again.
    pub(super) fn take_diagnostics(&mut self, test: fn(&Diagnostic) -> bool) -> Vec<Diagnostic> {
        let taken = Vec::from_iter(self.diagnostics.extract_if(.., |own| own.is_error() && test(own)));
        self.errors -= taken.len();
        taken
    }

    /// Notes that the blocks in a part of the text are only a guess.
    pub(super) fn doubt_nesting(&mut self, part: Range<usize>) {
        self.blocks_are_doubtful = true;
        let part = if self.doubts.0.len() < MAX_ERRORS { part } else { 0..self.text.len() };
        self.doubts.0.push(self.span(part.start, part.end));
    }

    pub fn doubt_all_nesting(&mut self) {
        self.doubt_nesting(0..self.text.len());
    }

    /// A clause that could not be read may have been meant to open or close a block without braces.
    pub(super) fn suspect_hidden_block(&mut self, clause: &Clause) {
        let place = clause.span.start as usize..clause.span.end as usize;
        let text = &self.text[place.clone()];
        let is_mark =
            |word: &str| ["then", "do", "so", "start", "end"].iter().any(|own| own.eq_ignore_ascii_case(word));
        if !clause.is_broken() || self.doubts.0.last().is_some_and(|last| last.contains(clause.span)) {
            return;
        }
        self.blocks_are_doubtful |= !text.ends_with(';');
        if words(text).any(is_mark) {
            self.doubt_nesting(Lines::new(self.language, self.text).top_level_item(place));
        }
    }

    /// Points at one more place in the last error.
    pub(super) fn label_last(&mut self, span: Span, text: &str) {
        if let Some(last) = self.diagnostics.iter_mut().rfind(|last| last.is_error()) {
            last.labels.push(Label { span, text: text.into() });
        }
    }

    pub(super) fn into_diagnostics(mut self) -> Vec<Diagnostic> {
        self.diagnostics.sort_by_key(|diagnostic| diagnostic.at.map(|span| span.start));
        self.diagnostics
    }

    /// A `-` in the code may stand for the last byte of a dash in the text, so the start moves back to a character's.
    pub(super) fn span(&self, start: usize, end: usize) -> Span {
        let (start, end) = (self.text.floor_char_boundary(start), self.text.ceil_char_boundary(end));
        Span { file: self.file, start: start as u32, end: end as u32 }
    }

    pub(super) fn span_of(&self, node: SyntaxNode) -> Span {
        self.span(node.start, node.end)
    }

    pub(super) fn text_of(&self, node: SyntaxNode) -> &'a str {
        &self.code[node.start..node.end]
    }

    pub(super) fn slice(&self, span: Span) -> &'a str {
        &self.code[span.start as usize..span.end as usize]
    }

    /// The keyword that a clause starts with, as it was typed, or else its first character.
    pub fn first_word(&self, span: Span) -> &'a str {
        let text = self.slice(span);
        let first = text.chars().next().map_or(0, char::len_utf8);
        &text[..text.find(|c: char| !c.is_alphanumeric()).unwrap_or(text.len()).max(first)]
    }

    pub fn report(&mut self, mut diagnostic: Diagnostic) -> Reported {
        if self.has_too_many_errors() {
            self.abandon();
            return Reported;
        }
        if diagnostic.is_error() && diagnostic.at.is_some_and(|at| self.is_beside_reserved_name(at)) {
            return Reported;
        }
        self.errors += usize::from(diagnostic.is_error());
        if let Some(fix) = &mut diagnostic.fix {
            keep_words_apart(self.text, fix);
        }
        // A habit is one mistake, however often it shows.
        let is_same = |earlier: &&mut Diagnostic| {
            earlier.code == Code::ForeignHabit && lesson(&earlier.message) == lesson(&diagnostic.message)
        };
        match diagnostic
            .at
            .filter(|_| diagnostic.code == Code::ForeignHabit)
            .and_then(|at| Some((at, self.diagnostics.iter_mut().find(is_same)?)))
        {
            Some((at, first)) => first.repeat_at(at),
            None => self.diagnostics.push(diagnostic),
        }
        Reported
    }

    /// Whether a reserved word that was declared as a name is used as one again, on the line around a place.
    fn is_beside_reserved_name(&self, at: Span) -> bool {
        /// Looking further would make a long line quadratic.
        const NEAR: usize = 40;

        let at = at.start as usize;
        let near = self.span(at.saturating_sub(NEAR), at + NEAR);
        let start = self.text[near.start as usize..at]
            .rfind('\n')
            .map_or(near.start as usize, |end| near.start as usize + end + 1);
        let line = self.text[start..near.end as usize].lines().next().unwrap_or_default();
        let is_use = |word: &str| {
            // A type or a keyword is followed by a name.
            let rest = &line[word.as_ptr().addr() - line.as_ptr().addr() + word.len()..];
            self.reserved_names.contains(&self.language.key(word))
                && !rest.trim_start().starts_with(char::is_alphabetic)
        };
        !self.reserved_names.is_empty() && words(line).any(is_use)
    }

    /// Takes back the warnings about a statement that turned out to have an error.
    pub(super) fn withdraw_warnings(&mut self, statement: Span) {
        self.diagnostics.retain(|own| {
            own.code != Code::MissingSemicolon || own.is_error() || own.at.is_some_and(|at| !statement.contains(at))
        });
    }

    pub fn error(&mut self, code: Code, at: Span, message: impl Into<String>) -> Reported {
        self.report(Diagnostic::error(code, at, message))
    }

    pub fn error_count(&self) -> usize {
        self.errors
    }

    pub(super) fn has_too_many_errors(&self) -> bool {
        self.errors >= MAX_ERRORS
    }

    /// Gives up on the tree: whatever could be built would only cause further errors.
    pub fn abandon(&mut self) {
        self.abandoned = true;
    }

    pub(super) fn is_abandoned(&self) -> bool {
        self.abandoned
    }

    /// Warns, once a file, of a statement that ends without its `;`.
    pub(super) fn missing_semicolon(&mut self, statement: Span) {
        let ends_input = self.code[statement.end as usize..].trim_ascii_start().is_empty();
        if self.warned_of_semicolon || (self.mode == Mode::Prompt && ends_input) {
            return;
        }
        self.warned_of_semicolon = true;
        let end = Span { start: statement.end, ..statement };
        self.report(
            Diagnostic::warning(Code::MissingSemicolon, end, "this statement should end with `;`").fix(end, ";"),
        );
    }

    /// Builds something that lies some levels deeper in the tree.
    pub(super) fn nested<T>(
        &mut self,
        levels: usize,
        at: SyntaxNode,
        build: impl FnOnce(&mut Self) -> Built<T>,
    ) -> Built<T> {
        if self.depth + levels > MAX_NESTING {
            return Err(self.too_deep(self.span_of(at)));
        }
        self.depth += levels;
        let built = build(self);
        self.depth -= levels;
        built
    }

    pub(super) fn too_deep(&mut self, at: Span) -> Reported {
        if !self.abandoned {
            let message = format!("this is nested too deeply: the limit is {MAX_NESTING} levels");
            self.report(Diagnostic::error(Code::TooDeep, at, message).hint("split it into smaller steps"));
        }
        self.abandon();
        Reported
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

    /// Whether a block without braces can be closed with `end`.
    pub(super) fn has_end(&self) -> bool {
        self.language.keywords.contains(&"end")
    }
}

/// The part of a habit's message that says what to do. `try` and `catch` have the same, and so are one mistake.
fn lesson(message: &str) -> &str {
    message.split_once(", which ").or_else(|| message.split_once("`: ")).map_or(message, |(_, lesson)| lesson)
}

/// Replacing the `!` of `!done` with `not` must not give `notdone`.
fn keep_words_apart(text: &str, fix: &mut Fix) {
    let (before, after) = (&text[..fix.span.start as usize], &text[fix.span.end as usize..]);
    if before.ends_with(char::is_alphanumeric) && fix.replacement.starts_with(char::is_alphanumeric) {
        fix.replacement.insert(0, ' ');
    }
    if after.starts_with(char::is_alphanumeric) && fix.replacement.ends_with(char::is_alphanumeric) {
        fix.replacement.push(' ');
    }
}
