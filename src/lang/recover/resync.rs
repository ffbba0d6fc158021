//! Panic mode: reports the clause where the grammar got stuck, and reads on after it.

use super::diagnose::{self, ErrorSite, LONGEST_REST};
use super::state::Recovery;
use crate::lang::parse::{Clause, ClauseKind, ClauseReader, Parser};
use crate::lang::problem::FollowsFrom;
use crate::lang::spec::{Idea, ParseFailure, Terminator, skip_spaces};

pub fn skip_clause(parser: &mut Parser, recovery: &Recovery, reader: &mut ClauseReader, failure: ParseFailure) {
    let ParseFailure::Stuck { at, expected } = failure else {
        parser.too_deep(parser.span(reader.at, reader.at));
        return reader.push(parser, ClauseKind::Broken, parser.code.len());
    };
    let site = ErrorSite::new(parser, reader, at, &expected);
    let (problem, end, next) = (diagnose::diagnose(&site), site.end(), skip_spaces(parser.code, at));
    parser.unfinished |= next == parser.code.len() && parser.language.syntax.terminator == Terminator::Semicolon;
    let cause = is_rest_of_mistake(parser, reader, end).then_some(FollowsFrom::BrokenStatement);
    parser.log.report_with(cause.or(runs_into_damage(parser, recovery, next).then_some(FollowsFrom::Damage)), problem);
    parser.log.is_abandoned |= end > at + LONGEST_REST;
    reader.push(parser, ClauseKind::Broken, end);
}

/// Whether the broken clause that ends at an offset is only the rest of one that has been reported.
fn is_rest_of_mistake(parser: &Parser, reader: &ClauseReader, end: usize) -> bool {
    let mut earlier = reader.clauses.iter().rev();
    let text = &parser.code[reader.at..end];
    let Some(previous) = earlier.next() else { return false };
    let is_after_block = matches!(previous.kind, ClauseKind::Close);
    // The test at the end of a loop that the language lacks.
    if is_after_block && Idea::LoopTest.words().contains(&parser.first_word(parser.span(reader.at, end))) {
        let mut depth = -1;
        let mut outside = earlier.skip_while(|clause| {
            depth += clause.kind.depth_change();
            depth < 0
        });
        let is_test_last = |header: &Clause| parser.slice(header.span) == parser.first_word(header.span);
        return outside.nth(1).is_some_and(|header| header.is_broken() && is_test_last(header));
    }
    let closes_earlier_line = previous.is_broken() && text.matches(')').count() > text.matches('(').count();
    // A stray `;` has cut the statement in two.
    let is_rest = previous.is_broken() && previous.lines.1 == reader.line && !text.starts_with(char::is_alphabetic);
    closes_earlier_line || is_rest || reader.is_in_broken_header()
}

/// Whether the clause got stuck only where the text has been mended.
fn runs_into_damage(parser: &Parser, recovery: &Recovery, at: usize) -> bool {
    let is_mended = parser.code.as_bytes().get(at).is_none_or(|byte| byte != &parser.text.as_bytes()[at]);
    recovery.set_aside_at(at).is_some() || (is_mended && !recovery.doubts.0.is_empty())
}
