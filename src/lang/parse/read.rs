//! Reads the text clause by clause, and resumes after each mistake.

use super::context::Built;
use super::explain::{self, Stuck};
use super::{Clause, ClauseKind, Context, MAX_NESTING, Mode};
use crate::ast::StmtKind;
use crate::diagnostic::{Code, Diagnostic};
use crate::lang::WordClass;
use crate::lang::spec::Terminator;
use crate::lang::spec::{Lexer, skip_spaces};
use crate::lang::spec::{ParseFailure, StartRule, SyntaxKind, SyntaxNode, SyntaxTree};
use crate::source::indentation;

pub(super) fn clauses(context: &mut Context) -> Vec<Clause> {
    let indent = indentation(context.text);
    let mut reader = Reader {
        context,
        tree: SyntaxTree::default(),
        clauses: Vec::new(),
        at: 0,
        line: 0,
        indent,
        broken_header: None,
        blocks: 0,
        headers: 0,
    };
    loop {
        reader.advance(skip_spaces(reader.context.code, reader.at));
        if reader.at == reader.context.code.len() || reader.context.is_abandoned() {
            return reader.clauses;
        }
        reader.read();
    }
}

struct Reader<'c, 'a> {
    context: &'c mut Context<'a>,
    tree: SyntaxTree,
    clauses: Vec<Clause>,
    at: usize,
    line: u32,
    indent: u32,
    /// The line of a header that had a mistake, until its body starts. The rest of it is not explained again.
    broken_header: Option<u32>,
    /// How many blocks are open, and how many headers have come in a row.
    blocks: usize,
    headers: usize,
}

/// A clause, and the offset where it ends.
type Piece = (ClauseKind, usize);

impl Reader<'_, '_> {
    fn advance(&mut self, to: usize) {
        let passed = &self.context.text.as_bytes()[self.at..to];
        if let Some(last) = passed.iter().rposition(|&byte| byte == b'\n') {
            self.line += passed.iter().filter(|&&byte| byte == b'\n').count() as u32;
            self.indent = indentation(&self.context.text[self.at + last + 1..]);
        }
        self.at = to;
    }

    fn read(&mut self) {
        crate::cancel::poll();
        let (start, line, indent) = (self.at, self.line, self.indent);
        let (kind, end) = self.damaged_item().or_else(|| self.lone_value()).unwrap_or_else(|| self.clause());
        if kind.opens() {
            self.broken_header = None;
        }
        let has_noise = kind.takes_body() && self.tree.roots().any(|header| header.child(SyntaxKind::Noise).is_some());
        self.advance(end);
        let span = self.context.span(start, end);
        if self.least_depth(&kind) > MAX_NESTING {
            self.context.too_deep(span);
        }
        self.clauses.push(Clause { kind, span, lines: (line, self.line), indent, has_noise, opens_block: false });
    }

    /// How deep the next clause lies at least. Only assembling gives the true depth, but this refuses sooner.
    fn least_depth(&mut self, next: &ClauseKind) -> usize {
        let closes = matches!(next, ClauseKind::Close | ClauseKind::End);
        self.blocks = (self.blocks + usize::from(next.opens())).saturating_sub(usize::from(closes));
        let nests = next.takes_body() && !next.continues() && !matches!(next, ClauseKind::Function(_));
        self.headers = if nests { self.headers + 1 } else { 0 };
        self.blocks.max(self.headers)
    }

    fn parse(&mut self, entry: StartRule) -> Result<(), ParseFailure> {
        (self.context.language.grammar.parse)(entry, self.context.code, self.at, &mut self.tree)
    }

    fn damaged_item(&self) -> Option<Piece> {
        let damaged = &self.context.damaged;
        let index = damaged.binary_search_by_key(&self.at, |item| item.start).ok()?;
        Some((ClauseKind::Broken, damaged[index].end))
    }

    /// A prompt input such as `{1, 2}`, which starts as a block does.
    fn lone_value(&mut self) -> Option<Piece> {
        let code = &self.context.code[self.at..];
        let is_candidate = self.context.mode == Mode::Prompt && self.clauses.is_empty() && code.starts_with('{');
        let is_empty_dict = || self.context.language.rules.python_sequences && code[1..].trim_ascii() == "}";
        if !is_candidate || !(code.contains([',', ':']) || is_empty_dict()) || self.parse(StartRule::LoneValue).is_err()
        {
            return None;
        }
        let node = self.tree.roots().pop();
        let kind = self.context.expression(node).map(|value| ClauseKind::Simple(StmtKind::Expr(value)));
        Some((kind.unwrap_or(ClauseKind::Broken), node.end))
    }

    fn clause(&mut self) -> Piece {
        if let Err(failure) = self.parse(StartRule::Clause) {
            return self.recover(failure);
        }
        let end =
            self.tree.roots().filter(|node| node.kind != SyntaxKind::LineEnd).last().map_or(self.at, |node| node.end);
        let first = self.tree.roots().pop();
        let is_unterminated = self.context.language.syntax.terminator == Terminator::Semicolon
            && needs_semicolon(first.kind)
            && !self.tree.roots().any(|node| node.kind == SyntaxKind::Semicolon);
        // `main` needs no parentheses, so one with a mistake in them passes for that.
        let lacks_parameters =
            first.kind == SyntaxKind::Function && self.context.code[end..].trim_ascii_start().starts_with('(');
        if lacks_parameters || (is_unterminated && !self.may_end_at(first.kind, end)) {
            // The grammar settled for the start of a longer clause: its mistake lies further on.
            let failure = self.parse(StartRule::Probe).err();
            return self.recover(failure.unwrap_or(ParseFailure::Stuck { at: end, expected: Vec::new() }));
        }
        if let Some(word) = self.disguised_keyword(first, is_unterminated) {
            return self.recover(ParseFailure::Stuck { at: word.end, expected: Vec::new() });
        }
        let is_header = !needs_semicolon(first.kind);
        let built = self.build(is_unterminated, end);
        if built.is_err() && is_header {
            self.broken_header = Some(self.line);
        }
        (built.unwrap_or(ClauseKind::Broken), end)
    }

    fn build(&mut self, is_unterminated: bool, end: usize) -> Built<ClauseKind> {
        let ends_input = skip_spaces(self.context.code, end) == self.context.code.len();
        let is_shown = self.context.mode == Mode::Prompt && is_unterminated && ends_input;
        let kind = self.context.clause(self.tree.roots(), is_shown)?;
        if is_unterminated && self.broken_header != Some(self.line) {
            self.context.missing_semicolon(self.context.span(self.at, end));
        }
        Ok(kind)
    }

    /// Whether a statement without its `;` can end at an offset.
    fn may_end_at(&self, kind: SyntaxKind, end: usize) -> bool {
        let (code, language) = (self.context.code, self.context.language);
        let Some(next) = Lexer::new(language, code, end).next() else { return true };
        // What comes before a block is a header, however it is spelt.
        if next.text == "{" && matches!(kind, SyntaxKind::Evaluate | SyntaxKind::Declaration) {
            return false;
        }
        let ends_block =
            next.text == "}" || (next.kind == SyntaxKind::NoiseWord && next.text.eq_ignore_ascii_case("end"));
        let is_else = next.is_reserved() && language.continues(next.text);
        let starts_statement = next.kind != SyntaxKind::Sign || matches!(next.text, "++" | "--" | "!");
        ends_block || is_else || (starts_statement && code[end..next.start].contains('\n'))
    }

    /// A wrong keyword that the grammar took for a type, as in `retrun x;`, or for a whole statement.
    fn disguised_keyword<'t>(&self, clause: SyntaxNode<'t>, is_unterminated: bool) -> Option<SyntaxNode<'t>> {
        let language = self.context.language;
        if clause.kind == SyntaxKind::Evaluate && self.context.mode == Mode::File {
            let word = clause.child(SyntaxKind::Expression)?.child(SyntaxKind::Operand)?.child(SyntaxKind::Name)?;
            let is_foreign = || {
                let foreign = language.equivalent(self.context.text_of(word));
                let is_keyword = foreign.is_some_and(|foreign| foreign.class() == WordClass::Keyword);
                is_unterminated && (is_keyword || explain::resembles_mark(language, self.context.text_of(word)))
            };
            let is_alone = (word.start, word.end) == (clause.start, clause.end);
            return (is_alone && (language.syntax.terminator == Terminator::LineEnd || is_foreign())).then_some(word);
        }
        let word = clause.children().next_if(SyntaxKind::Type)?.child(SyntaxKind::NamedType)?;
        explain::is_meant_as_keyword(language, self.context.text_of(word)).then_some(word)
    }

    /// Whether the broken clause that ends at an offset is only the rest of one that has been reported.
    fn belongs_to_mistake(&self, end: usize) -> bool {
        let (context, mut earlier) = (&self.context, self.clauses.iter().rev());
        let text = &context.code[self.at..end];
        let Some(previous) = earlier.next() else { return false };
        let is_after_block = matches!(previous.kind, ClauseKind::Close);
        // The test at the end of a loop that the language lacks.
        if is_after_block && matches!(context.first_word(context.span(self.at, end)), "while" | "until") {
            let mut depth = -1;
            let mut outside = earlier.skip_while(|clause| {
                depth += clause.kind.depth_change();
                depth < 0
            });
            let is_test_last = |header: &Clause| context.slice(header.span) == context.first_word(header.span);
            return outside.nth(1).is_some_and(|header| header.is_broken() && is_test_last(header));
        }
        let closes_earlier_line = previous.is_broken() && text.matches(')').count() > text.matches('(').count();
        // A stray `;` has cut the statement in two.
        let is_rest = previous.is_broken() && previous.lines.1 == self.line && !text.starts_with(char::is_alphabetic);
        closes_earlier_line || is_rest || self.broken_header == Some(self.line)
    }

    /// Whether the clause got stuck only where the text has been mended.
    fn runs_into_damage(&self, at: usize) -> bool {
        let context = &self.context;
        let is_mended = context.code.as_bytes().get(at).is_none_or(|byte| byte != &context.text.as_bytes()[at]);
        context.damaged.iter().any(|own| own.start == at) || (is_mended && !context.doubts.0.is_empty())
    }

    fn report(&mut self, mistake: Diagnostic) {
        let name = mistake.at.filter(|_| mistake.code == Code::InvalidName).map(|at| self.context.slice(at));
        let reserved = name.map(|name| self.context.language.key(name));
        self.context.report(mistake);
        let keywords = self.context.language.keywords;
        self.context.reserved_names.extend(reserved.filter(|key| keywords.contains(&key.as_str())));
    }

    fn recover(&mut self, failure: ParseFailure) -> Piece {
        match failure {
            ParseFailure::Stuck { at, expected } => {
                let stuck = Stuck { clause: self.at, at, expected: &expected, previous: self.clauses.last() };
                let (diagnostic, end) = explain::explain(self.context, stuck);
                let is_cut_short = skip_spaces(self.context.code, at) == self.context.code.len();
                self.context.unfinished |=
                    is_cut_short && self.context.language.syntax.terminator == Terminator::Semicolon;
                if !self.belongs_to_mistake(end) && !self.runs_into_damage(skip_spaces(self.context.code, at)) {
                    self.report(diagnostic);
                }
                if end > at + explain::LONGEST_REST {
                    self.context.abandon();
                }
                (ClauseKind::Broken, end)
            }
            ParseFailure::OutOfStack => {
                self.context.too_deep(self.context.span(self.at, self.at));
                (ClauseKind::Broken, self.context.code.len())
            }
        }
    }
}

fn needs_semicolon(kind: SyntaxKind) -> bool {
    use SyntaxKind::*;
    matches!(
        kind,
        Declaration
            | InputDeclaration
            | Evaluate
            | Write
            | Read
            | Return
            | Yield
            | Break
            | Continue
            | Pass
            | Raise
            | Assert
            | Delete
            | Global
            | Nonlocal
            | Import
            | From
    )
}
