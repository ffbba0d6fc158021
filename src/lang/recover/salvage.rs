//! Makes a text with an open quote, an open comment or a stray bracket pair up again, so that the rest can be checked.
//!
//! The brackets no longer say where things end, so the layout does. A lost brace is put back where the indentation
//! shows its place. Any other mistake costs the statement that it is in, which is set aside.

use std::ops::Range;

use super::indentation::{Brace, Indentation, opened_braces};
use super::state::{Ending, Recovery, ScanPhase};
use crate::diagnostic::Problem;
use crate::lang::parse::{Mode, Parser, spaces_for};
use crate::lang::problem::{BraceMend, FollowsFrom, Unpaired};

/// Stands in for a statement that was set aside. No clause can contain it.
const MARKER: &str = "@";
/// Open quotes hide the brackets' mistakes, and each round finds one unclosed brace.
const MOST_ROUNDS: usize = 8;

/// Mends the code, or abandons the parse.
pub fn salvage(parser: &mut Parser, recovery: &mut Recovery, code: &mut String, scan: ScanPhase) {
    let mut mistakes = parser.log.take_unpaired();
    // Where a brace may have lost its partner to an earlier round, or may only show the same mistake again.
    let mut unsettled: Vec<Range<usize>> = Vec::new();
    for _ in 0..MOST_ROUNDS {
        let known = unsettled.len();
        for mut mistake in mistakes {
            let (place, upsets_blocks) = extent(parser, code, &mut mistake);
            let item = Indentation::new(parser.language, parser.text).top_level_item(place.clone());
            let is_echo = upsets_blocks && unsettled[..known].iter().any(|part| part.contains(&place.start));
            if upsets_blocks {
                recovery.doubt_nesting(parser, item.clone());
            }
            let keeps_braces = restore_brace(parser, code, &mut mistake)
                || (cut(parser, recovery, code, place, &mistake.kind) && !upsets_blocks);
            unsettled.push(if keeps_braces { item } else { 0..usize::MAX });
            // The mended code has only blanks for a wide character of the text, so a span may point into one.
            for span in mistake.kind.other().into_iter().chain([&mut mistake.at]) {
                *span = parser.span(span.start as usize, span.end as usize);
            }
            parser.log.report_with(is_echo.then_some(FollowsFrom::Damage), mistake);
        }
        if parser.log.is_hopeless() {
            break;
        }
        let mut trial = Parser::new(parser.language, parser.file, code, Mode::File);
        if scan(&mut trial, &mut Recovery::default()).1 == Ending::Closed {
            // A block ends with the text anyway.
            return code.truncate(parser.text.len());
        }
        mistakes = trial.log.take_unpaired();
    }
    parser.log.is_abandoned = true;
}

/// From the first place that a mistake involves to the last, and whether either is a brace.
fn extent(parser: &Parser, code: &str, mistake: &mut Problem<Unpaired>) -> (Range<usize>, bool) {
    let (at, end) = (mistake.at.start as usize, parser.text.len());
    let other = mistake.kind.other().map_or(at, |other| other.start as usize);
    let last = if matches!(mistake.kind, Unpaired::Comment { .. }) { end } else { at.max(other).min(end) };
    (at.min(other).min(end)..last, [at, other].iter().any(|&at| matches!(code.as_bytes().get(at), Some(b'{' | b'}'))))
}

/// Puts back the partner of a lone brace, or drops a brace that never had one, if the indentation says which.
fn restore_brace(parser: &Parser, code: &mut String, mistake: &mut Problem<Unpaired>) -> bool {
    let (Unpaired::Opening { mend, .. } | Unpaired::Closing { mend, .. }) = &mut mistake.kind else { return false };
    let (at, lines) = (mistake.at.start as usize, Indentation::new(parser.language, &code[..parser.text.len()]));
    let whole = |place| parser.text.ceil_char_boundary(place);
    let (place, brace, mended) = match lines.lone_brace(at) {
        Some(Brace::ClosesAt(end)) => {
            let line_end = whole(end) + parser.text[whole(end)..].split('\n').next().unwrap_or_default().len();
            (end, "}", BraceMend::Close { at: parser.span(line_end, line_end), margin: lines.margin(at).into() })
        }
        Some(Brace::OpensAt(end)) => (end, "{", BraceMend::Open(parser.span(whole(end), whole(end)))),
        Some(Brace::Surplus) => {
            code.replace_range(at..at + 1, " ");
            *mend = Some(BraceMend::Remove);
            return true;
        }
        None => return false,
    };
    // Every offset must stay as it is, so the brace takes the place of a space or a line end.
    match code.as_bytes().get(place) {
        Some(b' ' | b'\t' | b'\n') => code.replace_range(place..place + 1, brace),
        _ if code[place..].trim_start_matches('}').is_empty() => code.push_str(brace),
        _ => return false,
    }
    *mend = Some(mended);
    true
}

/// Sets aside the statement with a mistake, and returns whether the braces outside it pair up as they did.
fn cut(parser: &Parser, recovery: &mut Recovery, code: &mut String, place: Range<usize>, mistake: &Unpaired) -> bool {
    let lines = Indentation::new(parser.language, &code[..parser.text.len()]);
    let is_comment = matches!(mistake, Unpaired::Comment { .. });
    let range = if is_comment { lines.line_start(place.start)..place.end } else { lines.statement(place) };
    let keeps_braces = !is_comment && opened_braces(&code[range.clone()]) == 0;
    set_aside(recovery, code, range);
    keeps_braces
}

pub(super) fn set_aside(recovery: &mut Recovery, code: &mut String, mut range: Range<usize>) {
    let damaged = &mut recovery.damaged;
    let first = damaged.partition_point(|own| own.end <= range.start);
    let touched = first..damaged.partition_point(|own| own.start < range.end).max(first);
    for own in &damaged[touched.clone()] {
        range = range.start.min(own.start)..range.end.max(own.end);
    }
    if !range.is_empty() {
        let blanked = MARKER.to_owned() + &spaces_for(&code[range.clone()])[MARKER.len()..];
        code.replace_range(range.clone(), &blanked);
        damaged.splice(touched, [range]);
    }
}
