//! Runs the phases of `parse`, each with its counterpart in `recover`.

use std::borrow::Cow;

use super::parse::{self, Clause, ClauseKind, ClauseReader, Mode, Parser, Scanner};
use super::problem::{Diagnosis, Doubts};
use super::recover::{self, Containment, Ending, Inspector, Reading, Recovery};
use super::spec::{BlockStyle, Idea, Language, Terminator};
use crate::ast::Stmt;
use crate::cancel;
use crate::source::{FileId, SourceFile};

/// Ctrl-C can't reach pest inside a clause. A clause of this many bytes takes a few hundredths of a second.
const LONGEST_UNINTERRUPTED: usize = 64 << 10;

#[derive(Debug)]
pub struct Parsed {
    /// Empty where the text is past a limit, or too damaged to guess its shape.
    pub statements: Vec<Stmt>,
    /// Those without a cause come first, in the order of the text.
    pub problems: Vec<Diagnosis>,
    pub doubts: Doubts,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Completeness {
    /// Ready to run, or beyond repair.
    Complete,
    /// It needs more lines.
    Unfinished,
    /// It could run, but an `else` or its like may follow.
    MayContinue,
}

impl Language {
    pub(crate) fn parse(&'static self, file: &SourceFile, mode: Mode) -> Parsed {
        let detached = (file.text.len() > LONGEST_UNINTERRUPTED).then(|| file.clone());
        let parsed = detached.and_then(|file| cancel::detachably(move || self.parse_here(&file, mode)));
        parsed.unwrap_or_else(|| self.parse_here(file, mode))
    }

    fn parse_here(&self, file: &SourceFile, mode: Mode) -> Parsed {
        let new_parser = || Parser::new(self, file.id, &file.text, mode);
        let mut reading = read(new_parser());
        if !reading.problems.primary.is_empty() {
            recover::reconsider_comments(&new_parser(), &mut reading, read);
            recover::reconsider_spellings(&new_parser(), &mut reading, read);
        }
        let Reading { statements, problems, doubts } = reading;
        Parsed { statements, problems: problems.into_all(), doubts }
    }

    /// Whether a prompt's input is finished. A mistake inside an open block waits for the block's end, so that the rest
    /// of it is not run as new inputs.
    pub(crate) fn completeness(&self, text: &str) -> Completeness {
        let new_parser = || Parser::new(self, FileId::default(), text, Mode::Prompt);
        let (code, ending) = scan(&mut new_parser(), &mut Recovery::default());
        match ending {
            Ending::Hopeless => return Completeness::Complete,
            Ending::InBlock => return Completeness::Unfinished,
            Ending::Closed if self.is_plainly_finished(&code) => return Completeness::Complete,
            Ending::Closed | Ending::InBrackets => {}
        }
        let mut parser = new_parser().with_code(&code);
        statements(&mut parser, &mut Recovery::default());
        match (parser.unfinished, parser.may_continue) {
            (true, _) => Completeness::Unfinished,
            (false, true) => Completeness::MayContinue,
            (false, false) => Completeness::Complete,
        }
    }

    /// Spares most inputs a parse: one line that ends a statement, without a word that could wait for more.
    fn is_plainly_finished(&self, code: &str) -> bool {
        let code = code.trim_ascii();
        let waiting =
            [Idea::If, Idea::DoWhile, Idea::Try, Idea::BlockStart].map(|idea| self.word(idea)?.split(' ').next());
        let waits = |word: &str| waiting.iter().flatten().any(|own| own.eq_ignore_ascii_case(word));
        self.syntax.terminator == Terminator::Semicolon
            && code.ends_with([';', '}'])
            && !code.contains('\n')
            && !code.split(|c: char| !c.is_ascii_alphabetic()).any(waits)
    }
}

/// One reading of a text as it is written.
fn read(mut parser: Parser) -> Reading {
    let mut recovery = Recovery::default();
    let (mut code, ending) = scan(&mut parser, &mut recovery);
    if ending != Ending::Closed {
        recover::salvage(&mut parser, &mut recovery, code.to_mut(), scan);
    }
    let mut parser = parser.with_code(&code);
    let statements = statements(&mut parser, &mut recovery).unwrap_or_default();
    parser.log.problems.primary.sort_by_key(|problem| problem.at.start);
    Reading { statements, problems: parser.log.problems, doubts: recovery.doubts }
}

/// Phase 1.
pub(super) fn scan<'a>(parser: &mut Parser<'a>, recovery: &mut Recovery) -> (Cow<'a, str>, Ending) {
    let (mut scanner, mut inspector) = (Scanner::new(parser), Inspector::new(recovery, read));
    while let Some(landmark) = scanner.next(parser, Inspector::wants) {
        inspector.inspect(parser, &mut scanner, landmark);
        if parser.log.is_hopeless() {
            break;
        }
    }
    (scanner.code, inspector.finish(parser))
}

/// Phases 2 to 4. `None` if one of them gives up.
fn statements(parser: &mut Parser, recovery: &mut Recovery) -> Option<Vec<Stmt>> {
    parser.meant_type = recover::meant_type;
    let mut clauses = Some(clauses(parser, recovery)).filter(|_| !parser.log.is_abandoned)?;
    pair(parser, recovery, &mut clauses);
    let clauses = Some(clauses).filter(|_| !parser.log.is_abandoned)?;
    let mut statements = parse::nest(parser, clauses, Containment::new(recovery));
    statements.extend(recover::doubtful_names(parser, recovery));
    Some(statements).filter(|_| !parser.log.is_abandoned)
}

/// Phase 2.
fn clauses(parser: &mut Parser, recovery: &Recovery) -> Vec<Clause> {
    let mut reader = ClauseReader::new(parser);
    while reader.seek(parser) {
        if let Some(end) = recovery.set_aside_at(reader.at) {
            reader.push(parser, ClauseKind::Broken, end);
        } else if !reader.lone_value(parser) {
            match reader.recognise(parser).and_then(|found| recover::refuse_disguise(parser, &reader.tree, found)) {
                Ok(found) => reader.build(parser, found),
                Err(failure) => recover::skip_clause(parser, recovery, &mut reader, failure),
            }
        }
    }
    reader.clauses
}

/// Phase 3.
fn pair(parser: &mut Parser, recovery: &mut Recovery, clauses: &mut Vec<Clause>) {
    match parser.language.syntax.blocks {
        BlockStyle::Braces => {
            let pairs = parse::pair(parser, clauses);
            recover::check_pairs(parser, recovery, clauses, &pairs);
            pairs.drop_idle_ends(clauses);
        }
        BlockStyle::Keywords => recover::check_keyword_blocks(parser, recovery, clauses),
    }
    if parser.language.syntax.outer_block {
        parse::unwrap_outer_block(clauses);
    }
}
