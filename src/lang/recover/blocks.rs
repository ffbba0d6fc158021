//! Reports the words that should open or close a block and do not.

use super::indentation::Indentation;
use super::state::Recovery;
use crate::lang::parse::{Clause, ClauseKind, Mode, Pairs, Parser};
use crate::lang::problem::{FollowsFrom, Nesting};
use crate::lang::spec::Idea;
use crate::source::words;

pub fn check_pairs(parser: &mut Parser, recovery: &mut Recovery, clauses: &[Clause], pairs: &Pairs) {
    for clause in clauses.iter().filter(|clause| pairs.any && clause.is_broken()) {
        suspect_hidden_block(parser, recovery, clause);
    }
    for &index in &pairs.leftovers {
        let (is_doubtful, is_start) = (recovery.blocks_are_doubtful, clauses[index].kind.opens());
        let problem = if is_start { Some(Nesting::UnclosedBlock) } else { idle_end(parser, clauses, index) };
        let Some(problem) = problem else { continue };
        parser.log.report_with(is_doubtful.then_some(FollowsFrom::Damage), problem.at(clauses[index].span));
        if !is_doubtful || is_start {
            recovery.doubt_all_nesting(parser);
        }
    }
}

/// A clause that could not be read may have been meant to open or close a block without braces.
fn suspect_hidden_block(parser: &Parser, recovery: &mut Recovery, clause: &Clause) {
    if recovery.doubts.0.last().is_some_and(|last| last.contains(clause.span)) {
        return;
    }
    let place = clause.span.start as usize..clause.span.end as usize;
    let text = &parser.text[place.clone()];
    recovery.blocks_are_doubtful |= !text.ends_with(';');
    if words(text).any(|word| Idea::BlockWord.words().iter().any(|own| own.eq_ignore_ascii_case(word))) {
        recovery.doubt_nesting(parser, Indentation::new(parser.language, parser.text).top_level_item(place));
    }
}

/// An `end` that closes nothing is harmless, unless the indentation shows it to be meant for a header.
fn idle_end(parser: &Parser, clauses: &[Clause], index: usize) -> Option<Nesting> {
    let end = &clauses[index];
    let is_inside =
        |clause: &Clause| clause.indent > end.indent || (clause.indent == end.indent && clause.kind.continues());
    let header = clauses[..index].iter().rposition(|clause| !is_inside(clause))?;
    let (head, body) = (&clauses[header], &clauses[header + 1..index]);
    let has_several = body.split(|clause| clause.indent == end.indent).any(|branch| {
        let starts_statement = |pair: &[Clause]| {
            pair[1].indent == branch[0].indent && !pair[0].kind.takes_body() && is_statement_start(&pair[1])
        };
        branch.first().is_some_and(|first| !first.kind.opens()) && branch.windows(2).any(starts_statement)
    });
    let noise = if matches!(head.kind, ClauseKind::If(_)) { Idea::IfNoise } else { Idea::LoopNoise };
    let noise = parser.language.spelling(noise).unwrap_or_default();
    let problem = Nesting::IdleEnd { header: head.span, noise, has_noise: head.has_noise };
    (head.indent == end.indent && head.kind.takes_body() && has_several).then_some(problem)
}

fn is_statement_start(clause: &Clause) -> bool {
    use ClauseKind::*;
    !clause.kind.continues() && !matches!(clause.kind, Open | Close | Start | End | Until(_) | Empty)
}

/// For a language whose every body lies between two keywords.
pub fn check_keyword_blocks(parser: &mut Parser, recovery: &mut Recovery, clauses: &mut [Clause]) {
    let has_outer_block = parser.language.syntax.outer_block && parser.mode == Mode::File;
    recovery.blocks_are_doubtful |= clauses.iter().any(Clause::is_broken);
    if has_outer_block {
        hoist_declarations(parser, clauses);
    }
    let is_sound = if recovery.blocks_are_doubtful {
        let left_open = clauses.iter().map(|clause| clause.kind.depth_change()).sum::<isize>();
        parser.unfinished |= left_open > 0;
        left_open == 0
    } else {
        check_blocks(parser, clauses) && (!has_outer_block || check_order(parser, clauses))
    };
    if !is_sound {
        recovery.doubt_all_nesting(parser);
    }
}

/// Reports each declaration inside the outer block, and moves it up so that the uses of its variables get no errors.
fn hoist_declarations(parser: &mut Parser, clauses: &mut [Clause]) {
    let Some(start) = clauses.iter().position(|clause| matches!(clause.kind, ClauseKind::Open)) else { return };
    for late in clauses[start..].iter().filter(|clause| clause.is_declaration()) {
        parser.log.report(Nesting::LateDeclaration { start: clauses[start].span }.at(late.span));
    }
    if clauses[start..].iter().any(Clause::is_declaration) {
        clauses.sort_by_key(|clause| !clause.is_declaration());
    }
}

/// Whether every header has its block, and every block its end.
fn check_blocks(parser: &mut Parser, clauses: &[Clause]) -> bool {
    let mut open: Vec<&Clause> = Vec::new();
    // The first block whose end is indented less than its start: that end was meant for an outer one.
    let mut suspect = None;
    for (index, clause) in clauses.iter().enumerate() {
        let next = clauses.get(index + 1);
        match clause.kind {
            ClauseKind::Open => open.push(clause),
            ClauseKind::Close => {
                let Some(start) = open.pop() else {
                    let first = clauses[..index].iter().find(|clause| !clause.is_declaration());
                    let first = first.filter(|first| !first.kind.opens()).map(|first| first.span);
                    parser.log.report(Nesting::UnopenedBlock { first }.at(clause.span));
                    return false;
                };
                if clause.indent < start.indent {
                    suspect.get_or_insert(start);
                }
            }
            _ if clause.kind.takes_body() && !next.is_some_and(|next| matches!(next.kind, ClauseKind::Open)) => {
                parser.unfinished |= next.is_none() || !open.is_empty();
                parser.log.report(Nesting::NoBlockStart(parser.first_word(clause.span).into()).at(clause.span));
                return false;
            }
            _ => {}
        }
    }
    if let Some(&innermost) = open.last() {
        parser.unfinished = true;
        parser.log.report(Nesting::UnclosedBlock.at(suspect.unwrap_or(innermost).span));
    }
    open.is_empty()
}

/// Whether everything but the declarations is inside one block.
fn check_order(parser: &mut Parser, clauses: &[Clause]) -> bool {
    let errors = parser.log.errors;
    let (mut depth, mut started, mut strayed) = (0, false, false);
    for clause in clauses {
        let opens = matches!(clause.kind, ClauseKind::Open);
        if depth == 0 && !strayed && !clause.is_declaration() && (started || !opens) {
            let problem = if opens { Nesting::SecondOuterBlock } else { Nesting::OutsideOuterBlock };
            parser.log.report(problem.at(clause.span));
            strayed = true;
        }
        started |= opens;
        depth += clause.kind.depth_change();
    }
    if let (Some(last), false, false) = (clauses.last(), started, strayed) {
        parser.log.report(Nesting::OnlyDeclarations.at(last.span));
    }
    parser.log.errors == errors
}
