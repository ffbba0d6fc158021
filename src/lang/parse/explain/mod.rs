//! Names the mistake where the grammar got stuck, and finds where to read on.
//!
//! pest only knows how far it came and which rules could have come next. Each recogniser looks at the lexemes
//! around that place for one kind of mistake; the first to see its own wins, and the last always does.

mod declarations;
mod habits;
mod headers;
mod lines;
mod operators;
mod pasted;
mod shapes;
mod slips;

pub(super) use habits::{is_meant_as_keyword, resembles_mark};

use super::{Clause, Context};
use crate::diagnostic::{Code, Diagnostic};
use crate::lang::Language;
use crate::lang::spec::Idea;
use crate::lang::spec::SyntaxKind;
use crate::lang::spec::Terminator;
use crate::lang::spec::{Lexeme, Lexer};
use crate::source::Span;

/// How many bytes of a broken clause are read past its mistake. With more, the text is hardly a program.
pub(super) const LONGEST_REST: usize = 1 << 16;

type Recogniser = fn(&Site) -> Option<Diagnostic>;

/// From the most specific to the least.
const RECOGNISERS: &[Recogniser] = &[
    pasted::margin,
    pasted::comment_end,
    habits::colon_before_body,
    habits::element_loop,
    slips::wrong_terminator,
    declarations::annotation,
    declarations::pointer,
    declarations::element_type,
    declarations::initialiser,
    lines::punctuation,
    lines::type_first,
    lines::after_type,
    shapes::else_with_condition,
    shapes::split_condition,
    headers::leftover,
    headers::caught,
    headers::switch,
    headers::import,
    habits::type_before_name,
    lines::keyword_without_colon,
    slips::reserved_name,
    habits::leading_word,
    pasted::prose,
    shapes::function_header,
    shapes::bare_condition,
    slips::bad_number,
    shapes::loop_header,
    operators::foreign,
    operators::split,
    shapes::condition,
    habits::foreign_word,
    declarations::sized_list,
    habits::foreign_expression,
    declarations::own_type,
    shapes::call,
    lines::declaration,
    lines::statement,
    slips::doubled_separator,
    slips::wrong_separator,
    slips::comma_in_brackets,
    slips::stray_character,
    slips::missing_part,
    slips::missing_separator,
];

/// Where a clause stopped making sense.
pub(super) struct Stuck<'s> {
    /// The offset where the clause starts.
    pub clause: usize,
    pub at: usize,
    pub expected: &'s [SyntaxKind],
    pub previous: Option<&'s Clause>,
}

/// Returns the diagnostic, and the offset where the broken clause ends.
pub(super) fn explain(context: &Context, stuck: Stuck) -> (Diagnostic, usize) {
    let site = Site::survey(context, stuck);
    let diagnostic =
        RECOGNISERS.iter().find_map(|recognise| recognise(&site)).unwrap_or_else(|| slips::unexpected(&site));
    (diagnostic, site.lexemes[site.length - 1].end())
}

/// The lexemes of a broken clause.
struct Site<'s> {
    context: &'s Context<'s>,
    language: &'s Language,
    /// The clause's own, never none, and then the one after it.
    lexemes: Vec<Lexeme<'s>>,
    /// How many are the clause's own.
    length: usize,
    /// The index of the one that did not fit.
    stuck: usize,
    expected: &'s [SyntaxKind],
    previous: Option<&'s Clause>,
}

impl<'s> Site<'s> {
    fn survey(context: &'s Context<'s>, stuck: Stuck<'s>) -> Self {
        let language = context.language;
        let mut lexemes: Vec<Lexeme> = Vec::new();
        let mut depth = 0usize;
        let mut next = None;
        for lexeme in Lexer::new(language, context.code, stuck.clause) {
            if let Some(&last) = lexemes.last() {
                let is_past = lexeme.start >= stuck.at;
                let on_new_line = context.code[last.end()..lexeme.start].contains('\n');
                let ends = match language.syntax.terminator {
                    Terminator::LineEnd => on_new_line,
                    Terminator::Semicolon if lexeme.text == "{" && starts_values(context, lexeme) => false,
                    Terminator::Semicolon => is_past && depth == 0 && ends_between(last, lexeme, on_new_line, stuck.at),
                };
                if ends || last.end() > stuck.at + LONGEST_REST {
                    next = Some(lexeme);
                    break;
                }
            }
            match lexeme.text {
                "(" | "[" | "{" => depth += 1,
                ")" | "]" | "}" => depth = depth.saturating_sub(1),
                _ => {}
            }
            lexemes.push(lexeme);
        }
        let length = lexemes.len();
        let index = lexemes.partition_point(|lexeme| lexeme.end() <= stuck.at);
        lexemes.extend(next);
        Self { context, language, lexemes, length, stuck: index, expected: stuck.expected, previous: stuck.previous }
    }

    fn first(&self) -> Lexeme<'s> {
        self.lexemes[0]
    }

    /// The lexeme that did not fit, unless the line or the text ended first.
    fn found(&self) -> Option<Lexeme<'s>> {
        let found = *self.lexemes.get(self.stuck)?;
        (self.stuck < self.length || !self.is_on_new_line(self.stuck)).then_some(found)
    }

    /// The last lexeme that did fit.
    fn before(&self) -> Option<Lexeme<'s>> {
        Some(self.lexemes[self.stuck.checked_sub(1)?])
    }

    /// The text of a lexeme, or nothing past the end.
    fn text(&self, index: usize) -> &'s str {
        self.lexemes.get(index).map_or("", |lexeme| lexeme.text)
    }

    fn is(&self, index: usize, kind: SyntaxKind) -> bool {
        self.lexemes.get(index).is_some_and(|lexeme| lexeme.kind == kind)
    }

    fn is_on_new_line(&self, index: usize) -> bool {
        index > 0 && self.context.code[self.lexemes[index - 1].end()..self.lexemes[index].start].contains('\n')
    }

    fn touches_previous(&self, index: usize) -> bool {
        index > 0 && self.lexemes.get(index).is_some_and(|lexeme| lexeme.start == self.lexemes[index - 1].end())
    }

    fn expects(&self, kinds: &[SyntaxKind]) -> bool {
        self.expected.iter().any(|kind| kinds.contains(kind))
    }

    fn expects_value(&self) -> bool {
        self.expects(&[SyntaxKind::Expression, SyntaxKind::Operand])
    }

    fn is_type(&self, index: usize) -> bool {
        self.language.syntax.types.iter().any(|(word, _)| self.language.key(self.text(index)) == *word)
    }

    /// Whether a lexeme is the language's word for an idea.
    fn says(&self, index: usize, idea: Idea) -> bool {
        self.language.spelling(idea) == Some(&self.language.key(self.text(index)))
    }

    /// Whether the clause starts on the line where a header ends.
    fn follows_header(&self) -> bool {
        self.previous.is_some_and(|previous| {
            previous.kind.takes_body()
                && !self.context.code[previous.span.end as usize..self.first().start].contains('\n')
        })
    }

    /// Whether it got stuck between the parentheses of `type name(…)`.
    fn is_in_parameters(&self) -> bool {
        let is_typed = self.is_type(0) || self.says(0, Idea::Void) || self.says(0, Idea::List);
        let follows_name = |open: usize| open >= 2 && self.is(open - 1, SyntaxKind::Word) && self.text(open) == "(";
        let is_header = |open: usize| {
            !(0..open).any(|index| self.text(index) == "=")
                && (is_typed || (open == 2 && self.is(0, SyntaxKind::Word) && self.is(1, SyntaxKind::Word)))
        };
        self.enclosing().is_some_and(|open| follows_name(open) && is_header(open))
    }

    fn has_lines(&self) -> bool {
        self.language.syntax.terminator == Terminator::LineEnd
    }

    /// From the start of one lexeme to the end of another.
    fn stretch(&self, first: usize, last: usize) -> Span {
        self.context.span(self.lexemes[first].start, self.lexemes[last].end())
    }

    /// The operator that joins texts.
    fn joiner(&self) -> &'static str {
        if self.language.syntax.binary("&").is_some() { "&" } else { "+" }
    }

    fn span(&self, lexeme: Lexeme) -> Span {
        self.context.span(lexeme.start, lexeme.end())
    }

    /// The place just after the last lexeme that fitted.
    fn gap(&self) -> Span {
        let at = self.before().map_or(self.first().start, |before| before.end());
        self.context.span(at, at)
    }

    /// The lexeme that did not fit, or else the place where something is missing.
    fn here(&self) -> Span {
        self.found().map_or(self.gap(), |found| self.span(found))
    }

    fn error(&self, message: impl Into<String>) -> Diagnostic {
        Diagnostic::error(Code::InvalidSyntax, self.here(), message)
    }

    /// The index of the bracket that closes the one at an index.
    fn closing(&self, opening: usize) -> Option<usize> {
        let mut depth = 0;
        (opening..self.length).find(|&index| {
            depth += bracket_step(self.text(index));
            depth == 0
        })
    }

    /// The index of the innermost bracket that is open where the clause got stuck.
    fn enclosing(&self) -> Option<usize> {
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
fn starts_values(context: &Context, brace: Lexeme) -> bool {
    Lexer::new(context.language, context.code, brace.end()).nth(1).is_some_and(|second| second.text == ",")
}

/// Whether a broken clause ends between two lexemes that are outside all its brackets.
fn ends_between(last: Lexeme, next: Lexeme, on_new_line: bool, stuck_at: usize) -> bool {
    let wants_more = (last.kind == SyntaxKind::Sign && !matches!(last.text, "++" | "--")) || last.text == ",";
    match (last.text, next.text) {
        (";", _) | (_, "}") => true,
        (_, "{") => !wants_more,
        // What did not fit on a new line is more likely the next statement than a part of this one.
        _ if on_new_line => last.end() <= stuck_at || !(wants_more || next.kind == SyntaxKind::Sign),
        _ => false,
    }
}
