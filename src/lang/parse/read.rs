//! Reads the text clause by clause, and resumes after each mistake.

use super::context::Built;
use super::explain::{self, Stuck};
use super::{Clause, ClauseKind, Context, Mode};
use crate::ast::StmtKind;
use crate::lang::grammar::{Entry, Failure, Kind, Node, Tree};
use crate::lang::syntax::Layout;
use crate::lang::tokens::{Lexer, skip_spaces};
use crate::source::indentation;

pub(super) fn clauses(context: &mut Context) -> Vec<Clause> {
    let indent = indentation(context.text);
    let mut reader = Reader { context, tree: Tree::default(), clauses: Vec::new(), at: 0, line: 0, indent };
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
    tree: Tree,
    clauses: Vec<Clause>,
    at: usize,
    line: u32,
    indent: u32,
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
        let (start, line, indent) = (self.at, self.line, self.indent);
        let (kind, end) = self.lone_value().unwrap_or_else(|| self.clause());
        let has_noise = kind.takes_body() && self.tree.roots().any(|header| header.child(Kind::Noise).is_some());
        self.advance(end);
        let span = self.context.span(start, end);
        self.clauses.push(Clause { kind, span, lines: (line, self.line), indent, has_noise, opens_block: false });
    }

    fn parse(&mut self, entry: Entry) -> Result<(), Failure> {
        (self.context.language.syntax.grammar)(entry, self.context.code, self.at, &mut self.tree)
    }

    /// A prompt input such as `{1, 2}`, which starts as a block does.
    fn lone_value(&mut self) -> Option<Piece> {
        let code = &self.context.code[self.at..];
        let is_candidate = self.context.mode == Mode::Prompt && self.clauses.is_empty() && code.starts_with('{');
        if !is_candidate || !code.contains([',', ':']) || self.parse(Entry::LoneValue).is_err() {
            return None;
        }
        let node = self.tree.roots().pop();
        let kind = self.context.expression(node).map(|value| ClauseKind::Simple(StmtKind::Expr(value)));
        Some((kind.unwrap_or(ClauseKind::Broken), node.end))
    }

    fn clause(&mut self) -> Piece {
        if let Err(failure) = self.parse(Entry::Clause) {
            return self.recover(failure);
        }
        let end = self.tree.roots().filter(|node| node.kind != Kind::LineEnd).last().map_or(self.at, |node| node.end);
        let first = self.tree.roots().pop();
        let is_unterminated = self.context.language.syntax.layout == Layout::Free
            && needs_semicolon(first.kind)
            && !self.tree.roots().any(|node| node.kind == Kind::Semicolon);
        if is_unterminated && !self.may_end_at(first.kind, end) {
            // The grammar settled for the start of a longer clause: its mistake lies further on.
            let failure = self.parse(Entry::Probe).err();
            return self.recover(failure.unwrap_or(Failure::Stuck { at: end, expected: Vec::new() }));
        }
        if let Some(word) = self.disguised_keyword(first) {
            return self.recover(Failure::Stuck { at: word.end, expected: Vec::new() });
        }
        match self.build(is_unterminated, end) {
            Ok(kind) => (kind, end),
            Err(_) => (ClauseKind::Broken, end),
        }
    }

    fn build(&mut self, is_unterminated: bool, end: usize) -> Built<ClauseKind> {
        let ends_input = skip_spaces(self.context.code, end) == self.context.code.len();
        let is_shown = self.context.mode == Mode::Prompt && is_unterminated && ends_input;
        let kind = self.context.clause(self.tree.roots(), is_shown)?;
        if is_unterminated {
            self.context.missing_semicolon(self.context.span(self.at, end));
        }
        Ok(kind)
    }

    /// Whether a statement without its `;` can end at an offset.
    fn may_end_at(&self, kind: Kind, end: usize) -> bool {
        let (code, language) = (self.context.code, self.context.language);
        let Some(next) = Lexer::new(language, code, end).next() else { return true };
        // What comes before a block is a header, however it is spelt.
        if next.text == "{" && matches!(kind, Kind::Evaluate | Kind::Declaration) {
            return false;
        }
        let ends_block = next.text == "}" || (next.kind == Kind::NoiseWord && next.text.eq_ignore_ascii_case("end"));
        let is_else = next.is_reserved() && language.continues(next.text);
        let starts_statement = next.kind != Kind::Sign || matches!(next.text, "++" | "--" | "!");
        ends_block || is_else || (starts_statement && code[end..next.start].contains('\n'))
    }

    /// A wrong keyword that the grammar took for a type, as in `retrun x;`, or for a whole statement.
    fn disguised_keyword<'t>(&self, clause: Node<'t>) -> Option<Node<'t>> {
        let language = self.context.language;
        if language.syntax.layout == Layout::Lines {
            let word = clause.child(Kind::Expression)?.child(Kind::Operand)?.child(Kind::Name)?;
            let is_alone = clause.kind == Kind::Evaluate && (word.start, word.end) == (clause.start, clause.end);
            return (is_alone && self.context.mode == Mode::File).then_some(word);
        }
        let word = clause.children().next_if(Kind::Type)?.child(Kind::NamedType)?;
        explain::is_meant_as_keyword(language, self.context.text_of(word)).then_some(word)
    }

    fn recover(&mut self, failure: Failure) -> Piece {
        match failure {
            Failure::Stuck { at, expected } => {
                let stuck = Stuck { clause: self.at, at, expected: &expected, previous: self.clauses.last() };
                let (diagnostic, end) = explain::explain(self.context, stuck);
                let is_cut_short = skip_spaces(self.context.code, at) == self.context.code.len();
                self.context.unfinished |= is_cut_short && self.context.language.syntax.layout == Layout::Free;
                self.context.report(diagnostic);
                (ClauseKind::Broken, end)
            }
            Failure::OutOfStack => {
                self.context.too_deep(self.context.span(self.at, self.at));
                (ClauseKind::Broken, self.context.code.len())
            }
        }
    }
}

fn needs_semicolon(kind: Kind) -> bool {
    use Kind::*;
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
