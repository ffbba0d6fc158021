//! Sets aside the items that an open quote or a stray bracket damages, so that the rest can still be checked.
//!
//! The brackets no longer say where such an item ends, so the layout does: it runs from one unindented line to
//! the next. The guess is trusted only if everything pairs up without it.

use std::ops::Range;

use super::scan::{self, Ending};
use super::{Context, Mode};
use crate::diagnostic::{Code, Diagnostic};
use crate::lang::syntax::Layout;
use crate::source::Span;

/// Stands in for an item that was set aside. No clause can contain it.
const MARKER: &str = "@";

/// Blanks the damaged items in the code, or abandons the parse.
pub(super) fn set_aside(context: &mut Context, code: &mut String) {
    // Open quotes hide the brackets' mistakes, so it can take two rounds.
    for _ in 0..2 {
        if context.is_abandoned() || context.has_too_many_errors() {
            break;
        }
        cut(context, code);
        let mut trial = Context::new(context.language, context.span(0, 0).file, code, Mode::File);
        if scan::scan(&mut trial).ending == Ending::Closed {
            return;
        }
        let mistakes = trial.into_diagnostics();
        // A brace may have lost its partner to the cut.
        if mistakes.iter().any(|mistake| upsets_blocks(code, mistake)) {
            break;
        }
        for mistake in mistakes.into_iter().filter(is_damage) {
            context.report(mistake);
        }
    }
    context.abandon();
}

fn is_damage(mistake: &Diagnostic) -> bool {
    matches!(mistake.code, Code::UnclosedQuote | Code::UnclosedComment | Code::UnclosedBracket | Code::UnmatchedBracket)
}

fn upsets_blocks(text: &str, mistake: &Diagnostic) -> bool {
    let mut places = mistake.at.into_iter().chain(mistake.labels.iter().map(|label| label.span));
    let is_brace = places.any(|at| text[at.start as usize..].starts_with(['{', '}']));
    mistake.code == Code::UnclosedComment || (is_damage(mistake) && is_brace)
}

fn cut(context: &mut Context, code: &mut String) {
    let mut mistakes: Vec<Range<usize>> = Vec::new();
    let mut upsetting = Vec::new();
    for mistake in context.diagnostics().iter().filter(|mistake| is_damage(mistake)) {
        let places = mistake.at.into_iter().chain(mistake.labels.iter().map(|label| label.span));
        let starts = places.map(|span| span.start as usize);
        let last = if mistake.code == Code::UnclosedComment { Some(code.len()) } else { starts.clone().max() };
        mistakes.extend(starts.min().zip(last).map(|(first, last)| first..last));
        upsetting.extend(mistake.at.filter(|_| upsets_blocks(context.text, mistake)).map(|at| (at, mistake.code)));
    }
    mistakes.sort_by_key(|mistake| mistake.start);
    context.damaged = damaged_items(context, code, &mistakes);
    let is_contained = |&(at, mistake): &(Span, Code)| {
        let item = context.damaged.iter().find(|item| item.contains(&(at.start as usize)));
        item.is_some_and(|item| shows_its_extent(code, item, mistake))
    };
    context.scopes_are_doubtful |= !upsetting.iter().all(is_contained);
    context.blocks_are_doubtful |= !upsetting.is_empty();
    for item in &context.damaged {
        let blanked = MARKER.to_owned() + &scan::spaces_for(&code[item.clone()])[MARKER.len()..];
        code.replace_range(item.clone(), &blanked);
    }
}

/// Whether the layout of an item with a wrong brace leaves no doubt that the items around it are outside it.
fn shows_its_extent(code: &str, item: &Range<usize>, mistake: Code) -> bool {
    let (text, is_last) = (&code[item.clone()], code[item.end..].trim_ascii().is_empty());
    let is_indented = text.lines().skip(1).any(|line| line.starts_with([' ', '\t']) && !line.trim_ascii().is_empty());
    match mistake {
        Code::UnclosedBracket if is_last => is_indented,
        Code::UnclosedBracket | Code::UnmatchedBracket => is_indented && text.ends_with("\n}"),
        _ => false,
    }
}

/// The items that hold a mistake, in order.
fn damaged_items(context: &Context, code: &str, mistakes: &[Range<usize>]) -> Vec<Range<usize>> {
    let mut items: Vec<Range<usize>> = Vec::new();
    let mut mistakes = mistakes.iter().peekable();
    let (mut start, mut end, mut reach) = (0, 0, None);
    let (mut at, mut is_awaited) = (0, false);
    for line in code.split_inclusive('\n') {
        let content = line.trim_ascii();
        if !content.is_empty() {
            let is_item = end == 0 || starts_item(context, &context.text[at..at + line.len()], is_awaited);
            if is_item && reach.is_none_or(|reach| reach < at) {
                items.extend(reach.take().map(|_| start..end));
                start = at + line.len() - line.trim_ascii_start().len();
            }
            end = at + line.trim_ascii_end().len();
            is_awaited = content.ends_with([',', '(', '[', '=', '&', '|']);
        }
        at += line.len();
        while let Some(mistake) = mistakes.next_if(|mistake| mistake.start < at) {
            reach = reach.max(Some(mistake.end));
        }
    }
    items.extend(reach.map(|_| start..end));
    items.retain(|item| !item.is_empty());
    items
}

/// `is_awaited` says that the line above stopped in the middle of something.
fn starts_item(context: &Context, line: &str, is_awaited: bool) -> bool {
    let language = context.language;
    let first_word = line.split(|c: char| !c.is_alphanumeric()).next().unwrap_or_default();
    let goes_on = || is_awaited || language.key(first_word) == "end" || language.continues(first_word);
    language.syntax.layout == Layout::Lines || !(first_word.is_empty() || goes_on())
}
