//! Reads the code clause by clause.

use super::clause::{Clause, ClauseKind};
use super::parser::{MAX_NESTING, Mode, Parser};
use crate::ast::StmtKind;
use crate::lang::problem::FollowsFrom;
use crate::lang::spec::{Idea, Lexer, ParseFailure, StartRule, SyntaxKind, SyntaxTree, Terminator, skip_spaces};
use crate::source::indentation;

#[derive(Default)]
pub struct ClauseReader {
    pub clauses: Vec<Clause>,
    /// The last match.
    pub tree: SyntaxTree,
    pub at: usize,
    pub line: u32,
    indent: u32,
    /// The line of a header that could not be built, until its body starts.
    broken_header: Option<u32>,
    /// How many blocks are open, and how many headers have come in a row.
    blocks: usize,
    headers: usize,
}

/// A clause that the grammar has accepted. Its nodes are in the reader's tree.
#[derive(Clone, Copy)]
pub struct ClauseMatch {
    pub end: usize,
    pub lacks_semicolon: bool,
}

impl ClauseReader {
    pub fn new(parser: &Parser) -> Self {
        Self { indent: indentation(parser.text), ..Self::default() }
    }

    /// Moves to the start of the next clause, if there is one.
    pub fn seek(&mut self, parser: &Parser) -> bool {
        crate::cancel::poll();
        self.advance(parser, skip_spaces(parser.code, self.at));
        self.at < parser.code.len() && !parser.log.is_abandoned
    }

    pub fn is_in_broken_header(&self) -> bool {
        self.broken_header == Some(self.line)
    }

    /// Reads a prompt input such as `{1, 2}`, which starts as a block does. Returns whether it was one.
    pub fn lone_value(&mut self, parser: &mut Parser) -> bool {
        let code = &parser.code[self.at..];
        let is_candidate = parser.mode == Mode::Prompt && self.clauses.is_empty() && code.starts_with('{');
        let is_empty_dict = || parser.language.has(SyntaxKind::Dict) && code[1..].trim_ascii() == "}";
        let is_value = is_candidate
            && (code.contains([',', ':']) || is_empty_dict())
            && self.parse(parser, StartRule::LoneValue).is_ok();
        if is_value {
            let node = self.tree.roots().pop();
            let kind = parser.expression(node).map(|value| ClauseKind::Simple(StmtKind::Expr(value)));
            self.push(parser, kind.unwrap_or(ClauseKind::Broken), node.end);
        }
        is_value
    }

    pub fn recognise(&mut self, parser: &Parser) -> Result<ClauseMatch, ParseFailure> {
        self.parse(parser, StartRule::Clause)?;
        let last = self.tree.roots().filter(|node| node.kind != SyntaxKind::LineEnd).last();
        let (kind, end) = (self.tree.roots().pop().kind, last.map_or(self.at, |node| node.end));
        let lacks_semicolon = parser.language.syntax.terminator == Terminator::Semicolon
            && is_simple_statement(kind)
            && !self.tree.roots().any(|node| node.kind == SyntaxKind::Semicolon);
        // `main` needs no parentheses, so one with a mistake in them passes for that.
        let lacks_parameters = kind == SyntaxKind::Function && parser.code[end..].trim_ascii_start().starts_with('(');
        if lacks_parameters || (lacks_semicolon && !may_end_at(parser, kind, end)) {
            // The grammar settled for the start of a longer clause, and gets stuck further on.
            self.parse(parser, StartRule::Probe)?;
            return Err(ParseFailure::Stuck { at: end, expected: Vec::new() });
        }
        Ok(ClauseMatch { end, lacks_semicolon })
    }

    pub fn build(&mut self, parser: &mut Parser, ClauseMatch { end, lacks_semicolon }: ClauseMatch) {
        let ends_input = skip_spaces(parser.code, end) == parser.code.len();
        let built = parser.clause(self.tree.roots(), parser.mode == Mode::Prompt && lacks_semicolon && ends_input);
        if built.is_err() && !is_simple_statement(self.tree.roots().pop().kind) {
            self.broken_header = Some(self.line);
        }
        if built.is_ok() && lacks_semicolon {
            let cause = self.is_in_broken_header().then_some(FollowsFrom::BrokenStatement);
            parser.missing_semicolon(parser.span(self.at, end), cause);
        }
        self.push(parser, built.unwrap_or(ClauseKind::Broken), end);
    }

    /// Adds the clause that reaches from here to an offset.
    pub fn push(&mut self, parser: &mut Parser, kind: ClauseKind, end: usize) {
        let (span, line, indent) = (parser.span(self.at, end), self.line, self.indent);
        if kind.opens() {
            self.broken_header = None;
        }
        let has_noise = kind.takes_body() && self.tree.roots().any(|header| header.child(SyntaxKind::Noise).is_some());
        self.advance(parser, end);
        if self.least_depth(&kind) > MAX_NESTING {
            parser.too_deep(span);
        }
        self.clauses.push(Clause { kind, span, lines: (line, self.line), indent, has_noise, opens_block: false });
    }

    fn parse(&mut self, parser: &Parser, rule: StartRule) -> Result<(), ParseFailure> {
        (parser.language.grammar.parse)(rule, parser.code, self.at, &mut self.tree)
    }

    fn advance(&mut self, parser: &Parser, to: usize) {
        let passed = &parser.text.as_bytes()[self.at..to];
        if let Some(last) = passed.iter().rposition(|&byte| byte == b'\n') {
            self.line += passed.iter().filter(|&&byte| byte == b'\n').count() as u32;
            self.indent = indentation(&parser.text[self.at + last + 1..]);
        }
        self.at = to;
    }

    /// How deep the next clause lies at least. Only nesting gives the true depth, but this refuses sooner.
    fn least_depth(&mut self, next: &ClauseKind) -> usize {
        let closes = matches!(next, ClauseKind::Close | ClauseKind::End);
        self.blocks = (self.blocks + usize::from(next.opens())).saturating_sub(usize::from(closes));
        let nests = next.takes_body() && !next.continues() && !matches!(next, ClauseKind::Function(_));
        self.headers = if nests { self.headers + 1 } else { 0 };
        self.blocks.max(self.headers)
    }
}

/// Whether a statement without its `;` can end at an offset.
fn may_end_at(&Parser { code, language, .. }: &Parser, kind: SyntaxKind, end: usize) -> bool {
    let Some(next) = Lexer::new(language, code, end).next() else { return true };
    // What comes before a block is a header, however it is spelt.
    if next.text == "{" && matches!(kind, SyntaxKind::Evaluate | SyntaxKind::Declaration) {
        return false;
    }
    let ends_block =
        next.text == "}" || (next.kind == SyntaxKind::NoiseWord && language.says(next.text, Idea::BlockEnd));
    let is_else = next.is_reserved() && language.continues(next.text);
    let starts_statement = next.kind != SyntaxKind::Sign || matches!(next.text, "++" | "--" | "!");
    ends_block || is_else || (starts_statement && code[end..next.start].contains('\n'))
}

#[rustfmt::skip]
fn is_simple_statement(kind: SyntaxKind) -> bool {
    use SyntaxKind::*;
    matches!(
        kind,
        Declaration | InputDeclaration | Evaluate | Write | Read | Return | Yield | Break | Continue | Pass
            | Raise | Assert | Delete | Global | Nonlocal | Import | From
    )
}
