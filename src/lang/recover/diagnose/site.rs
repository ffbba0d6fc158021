//! The lexemes of a clause where the grammar got stuck, and the questions that recognisers ask of them.

use smol_str::SmolStr;

use crate::lang::parse::{Clause, ClauseReader, Parser};
use crate::lang::problem::{Diagnosis, Neighbours, SyntaxProblem};
use crate::lang::spec::SyntaxKind::{self, *};
use crate::lang::spec::{Equivalent, Idea, Language, Lexeme, Lexer, Terminator, WordClass};
use crate::source::Span;

/// How many bytes of a broken clause are read past its mistake. With more, the text is hardly a program.
pub const LONGEST_REST: usize = 1 << 16;

pub struct ErrorSite<'s> {
    pub parser: &'s Parser<'s>,
    pub language: &'s Language,
    /// The clause's own, never none, and then the one after it.
    pub lexemes: Vec<Lexeme<'s>>,
    /// How many are the clause's own.
    pub length: usize,
    /// The index of the one that did not fit.
    pub stuck: usize,
    pub expected: &'s [SyntaxKind],
    pub previous: Option<&'s Clause>,
}

impl<'s> ErrorSite<'s> {
    /// Finds where the reader's next clause ends, given the offset where it got stuck and what could have come there.
    pub fn new(parser: &'s Parser, reader: &'s ClauseReader, stuck_at: usize, expected: &'s [SyntaxKind]) -> Self {
        let language = parser.language;
        let mut lexemes: Vec<Lexeme> = Vec::new();
        let mut depth = 0usize;
        let mut next = None;
        for lexeme in Lexer::new(language, parser.code, reader.at) {
            if let Some(&last) = lexemes.last() {
                let is_past = lexeme.start >= stuck_at;
                let on_new_line = parser.code[last.end()..lexeme.start].contains('\n');
                let ends = match language.syntax.terminator {
                    Terminator::LineEnd => on_new_line,
                    Terminator::Semicolon if lexeme.text == "{" && starts_values(parser, lexeme) => false,
                    Terminator::Semicolon => is_past && depth == 0 && ends_between(last, lexeme, on_new_line, stuck_at),
                };
                if ends || last.end() > stuck_at + LONGEST_REST {
                    next = Some(lexeme);
                    break;
                }
            }
            depth = depth.saturating_add_signed(bracket_step(lexeme.text));
            lexemes.push(lexeme);
        }
        let length = lexemes.len();
        let stuck = lexemes.partition_point(|lexeme| lexeme.end() <= stuck_at);
        lexemes.extend(next);
        Self { parser, language, lexemes, length, stuck, expected, previous: reader.clauses.last() }
    }

    pub fn end(&self) -> usize {
        self.lexemes[self.length - 1].end()
    }

    pub fn first(&self) -> Lexeme<'s> {
        self.lexemes[0]
    }

    /// The lexeme that did not fit, unless the line or the text ended first.
    pub fn found(&self) -> Option<Lexeme<'s>> {
        let found = *self.lexemes.get(self.stuck)?;
        (self.stuck < self.length || !self.is_on_new_line(self.stuck)).then_some(found)
    }

    /// The last lexeme that did fit.
    pub fn before(&self) -> Option<Lexeme<'s>> {
        Some(self.lexemes[self.stuck.checked_sub(1)?])
    }

    /// The text of a lexeme, or nothing past the end.
    pub fn text(&self, index: usize) -> &'s str {
        self.lexemes.get(index).map_or("", |lexeme| lexeme.text)
    }

    pub fn word(&self, index: usize) -> SmolStr {
        self.text(index).into()
    }

    /// What the language has in place of a lexeme, if that is another language's word of a class.
    pub fn foreign(&self, class: WordClass, index: usize) -> Option<Equivalent> {
        self.language.equivalent_as(class, self.text(index))
    }

    pub fn is(&self, index: usize, kind: SyntaxKind) -> bool {
        self.lexemes.get(index).is_some_and(|lexeme| lexeme.kind == kind)
    }

    pub fn is_on_new_line(&self, index: usize) -> bool {
        index > 0 && self.parser.code[self.lexemes[index - 1].end()..self.lexemes[index].start].contains('\n')
    }

    pub fn touches_previous(&self, index: usize) -> bool {
        index > 0 && self.lexemes.get(index).is_some_and(|lexeme| lexeme.start == self.lexemes[index - 1].end())
    }

    pub fn expects(&self, kinds: &[SyntaxKind]) -> bool {
        self.expected.iter().any(|kind| kinds.contains(kind))
    }

    pub fn expects_value(&self) -> bool {
        self.expects(&[Expression, Operand])
    }

    pub fn is_type(&self, index: usize) -> bool {
        self.language.syntax.types.iter().any(|(word, _)| self.language.key(self.text(index)) == *word)
    }

    /// Whether a lexeme is the language's word for an idea.
    pub fn says(&self, index: usize, idea: Idea) -> bool {
        self.language.says(self.text(index), idea)
    }

    /// Whether it is the word that most languages have for an idea.
    pub fn is_usual(&self, index: usize, idea: Idea) -> bool {
        self.text(index) == idea.usual()
    }

    pub fn is_comparison(&self, index: usize) -> bool {
        matches!(self.text(index), "<" | ">" | "<=" | ">=" | "==" | "!=")
    }

    pub fn starts_with_output(&self) -> bool {
        self.language.key(self.text(0)) == self.language.words.output.trim_end_matches(':')
    }

    /// The clause before, if that takes a body.
    pub fn header(&self) -> Option<&'s Clause> {
        self.previous.filter(|previous| previous.kind.takes_body())
    }

    /// Whether the clause starts on the line where a header ends.
    pub fn follows_header(&self) -> bool {
        let gap = |header: &Clause| &self.parser.code[header.span.end as usize..self.first().start];
        self.header().is_some_and(|header| !gap(header).contains('\n'))
    }

    /// Whether it got stuck between the parentheses of `type name(…)`.
    pub fn is_in_parameters(&self) -> bool {
        let is_typed = self.is_type(0) || self.says(0, Idea::Void) || self.says(0, Idea::List);
        let is_header = |open: usize| is_typed || (open == 2 && self.is(0, Word));
        let follows_name = |&open: &usize| open >= 2 && self.is(open - 1, Word) && self.text(open) == "(";
        let open = self.enclosing().filter(follows_name);
        open.is_some_and(|open| is_header(open) && (0..open).all(|index| self.text(index) != "="))
    }

    /// Whether the grammar has a kind of node.
    pub fn has(&self, kind: SyntaxKind) -> bool {
        self.language.has(kind)
    }

    pub fn statement_is_line(&self) -> bool {
        self.language.syntax.terminator == Terminator::LineEnd
    }

    /// From the start of one lexeme to the end of another.
    pub fn stretch(&self, first: usize, last: usize) -> Span {
        self.parser.span(self.lexemes[first].start, self.lexemes[last].end())
    }

    /// The place just after the last lexeme that fitted.
    pub fn gap(&self) -> Span {
        let at = self.before().map_or(self.first().start, |before| before.end());
        self.parser.span(at, at)
    }

    pub fn neighbours(&self) -> Neighbours {
        Neighbours { before: self.word(self.stuck.wrapping_sub(1)), gap: self.gap(), found: self.word(self.stuck) }
    }

    /// A problem at the lexeme that did not fit, or else at the place where something is missing.
    pub fn here(&self, kind: impl Into<SyntaxProblem>) -> Diagnosis {
        if self.found().is_some() { self.at(self.stuck, kind) } else { Diagnosis { at: self.gap(), kind: kind.into() } }
    }

    pub fn at(&self, index: usize, kind: impl Into<SyntaxProblem>) -> Diagnosis {
        self.over(index, index, kind)
    }

    pub fn over(&self, first: usize, last: usize, kind: impl Into<SyntaxProblem>) -> Diagnosis {
        Diagnosis { at: self.stretch(first, last), kind: kind.into() }
    }

    /// The index of the bracket that closes the one at an index.
    pub fn closing(&self, opening: usize) -> Option<usize> {
        let mut depth = 0;
        (opening..self.length).find(|&index| {
            depth += bracket_step(self.text(index));
            depth == 0
        })
    }

    /// The index of the innermost bracket that is open where the clause got stuck.
    pub fn enclosing(&self) -> Option<usize> {
        let mut depth = 0;
        (0..self.stuck).rfind(|&index| {
            depth += bracket_step(self.text(index));
            depth > 0
        })
    }
}

fn bracket_step(text: &str) -> isize {
    match text {
        "(" | "[" | "{" => 1,
        ")" | "]" | "}" => -1,
        _ => 0,
    }
}

/// Whether a `{` starts `{a, b}` rather than a body.
fn starts_values(parser: &Parser, brace: Lexeme) -> bool {
    Lexer::new(parser.language, parser.code, brace.end()).nth(1).is_some_and(|second| second.text == ",")
}

/// Whether a broken clause ends between two lexemes that are outside all its brackets.
fn ends_between(last: Lexeme, next: Lexeme, on_new_line: bool, stuck_at: usize) -> bool {
    let wants_more = (last.kind == Sign && !matches!(last.text, "++" | "--")) || last.text == ",";
    match (last.text, next.text) {
        (";", _) | (_, "}") => true,
        (_, "{") => !wants_more,
        // What did not fit on a new line is more likely the next statement than a part of this one.
        _ if on_new_line => last.end() <= stuck_at || !(wants_more || next.kind == Sign),
        _ => false,
    }
}
