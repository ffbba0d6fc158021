//! Makes a text with an open quote, an open comment or a stray bracket pair up again, so that the rest can be checked.
//!
//! The brackets no longer say where things end, so the layout does. A lost brace is put back where the indentation
//! shows its place. Any other mistake costs the statement that it is in, which is set aside.

use std::ops::Range;

use super::layout::{self, Lines};
use super::scan::{self, Ending};
use super::{Context, Mode};
use crate::diagnostic::{Code, Diagnostic, Fix, Label};

/// Stands in for a statement that was set aside. No clause can contain it.
const MARKER: &str = "@";
/// Open quotes hide the brackets' mistakes, and each round finds one unclosed brace.
const MOST_ROUNDS: usize = 8;

/// Mends the code, or abandons the parse.
pub(super) fn mend(context: &mut Context, code: &mut String) {
    let mut mistakes: Vec<_> = context.take_diagnostics(is_damage);
    // Where a brace may have lost its partner to an earlier round, or may only show the same mistake again.
    let mut unsettled: Vec<Range<usize>> = Vec::new();
    for _ in 0..MOST_ROUNDS {
        let known = unsettled.len();
        for mut mistake in mistakes {
            let place = extent(context, &mistake);
            let item = Lines::new(context.language, context.text).top_level_item(place.clone());
            let upsets_blocks = upsets_blocks(code, &mistake);
            let is_echo = upsets_blocks && unsettled[..known].iter().any(|part| part.contains(&place.start));
            if upsets_blocks {
                context.doubt_nesting(item.clone());
            }
            let keeps_braces = restore_brace(context, code, &mut mistake)
                || (cut(context, code, place, mistake.code) && !upsets_blocks);
            unsettled.push(if keeps_braces { item } else { 0..usize::MAX });
            if !is_echo {
                context.report(on_whole_characters(context, mistake));
            }
        }
        if context.is_abandoned() || context.has_too_many_errors() {
            break;
        }
        let mut trial = Context::new(context.language, context.span(0, 0).file, code, Mode::File);
        if scan::scan(&mut trial).ending == Ending::Closed {
            // A block ends with the text anyway.
            return code.truncate(context.text.len());
        }
        mistakes = trial.take_diagnostics(is_damage);
    }
    context.abandon();
}

/// A mistake found in the mended code may point into a wide character of the text, of which the code has only blanks.
fn on_whole_characters(context: &Context, mut mistake: Diagnostic) -> Diagnostic {
    let labels = mistake.labels.iter_mut().map(|label| &mut label.span);
    for span in labels.chain(&mut mistake.at).chain(mistake.fix.as_mut().map(|fix| &mut fix.span)) {
        *span = context.span(span.start as usize, span.end as usize);
    }
    mistake
}

fn is_damage(mistake: &Diagnostic) -> bool {
    matches!(mistake.code, Code::UnclosedQuote | Code::UnclosedComment | Code::UnclosedBracket | Code::UnmatchedBracket)
}

fn places(mistake: &Diagnostic) -> impl Iterator<Item = usize> + Clone {
    mistake.at.into_iter().chain(mistake.labels.iter().map(|label| label.span)).map(|span| span.start as usize)
}

/// From the first place that a mistake involves to the last.
fn extent(context: &Context, mistake: &Diagnostic) -> Range<usize> {
    let end = context.text.len();
    let (first, last) = (places(mistake).min().unwrap_or(end).min(end), places(mistake).max().unwrap_or(end).min(end));
    first..if mistake.code == Code::UnclosedComment { end } else { last }
}

fn upsets_blocks(code: &str, mistake: &Diagnostic) -> bool {
    places(mistake).any(|at| matches!(code.as_bytes().get(at), Some(b'{' | b'}')))
}

/// Puts back the partner of a lone brace, or drops a brace that never had one, if the indentation says which.
fn restore_brace(context: &Context, code: &mut String, mistake: &mut Diagnostic) -> bool {
    // A bracket of the wrong kind has its fix already.
    let Some(at) = mistake.at.filter(|_| mistake.fix.is_none()).map(|span| span.start as usize) else { return false };
    let lines = Lines::new(context.language, &code[..context.text.len()]);
    let (place, brace, shown) = match lines.lone_brace(at) {
        Some(layout::Brace::ClosesAt(end)) => (end, "}", format!("\n{}}}", lines.margin(at))),
        Some(layout::Brace::OpensAt(end)) => (end, "{", " {".to_owned()),
        Some(layout::Brace::Surplus) => {
            code.replace_range(at..at + 1, " ");
            mistake.fix = Some(Fix { span: context.span(at, at + 1), replacement: String::new() });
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
    let place = context.text.ceil_char_boundary(place);
    let rest_of_line = context.text[place..].split('\n').next().unwrap_or_default();
    let shown_at = if brace == "}" { place + rest_of_line.len() } else { place };
    let span = context.span(shown_at, shown_at);
    if brace == "}" && mistake.labels.is_empty() {
        mistake.labels.push(Label { span, text: "by the indentation, its block ends here".into() });
    }
    mistake.fix = Some(Fix { span, replacement: shown });
    true
}

/// Sets aside the statement with a mistake, and returns whether the braces outside it pair up as they did.
fn cut(context: &mut Context, code: &mut String, place: Range<usize>, mistake: Code) -> bool {
    let lines = Lines::new(context.language, &code[..context.text.len()]);
    let is_comment = mistake == Code::UnclosedComment;
    let range = if is_comment { lines.line_start(place.start)..place.end } else { lines.statement(place) };
    let keeps_braces = !is_comment && layout::opened_braces(&code[range.clone()]) == 0;
    set_aside(context, code, range);
    keeps_braces
}

pub(super) fn set_aside(context: &mut Context, code: &mut String, mut range: Range<usize>) {
    let damaged = &mut context.damaged;
    let first = damaged.partition_point(|own| own.end <= range.start);
    let touched = first..damaged.partition_point(|own| own.start < range.end).max(first);
    for own in &damaged[touched.clone()] {
        range = range.start.min(own.start)..range.end.max(own.end);
    }
    if !range.is_empty() {
        let blanked = MARKER.to_owned() + &scan::spaces_for(&code[range.clone()])[MARKER.len()..];
        code.replace_range(range.clone(), &blanked);
        damaged.splice(touched, [range]);
    }
}
