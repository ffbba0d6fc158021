//! Quotes, brackets and blocks that do not pair up, and clauses that do not fit together.

use crate::diagnostic::Diagnostic;
use crate::lang::Nesting::{self, *};
use crate::lang::{BlockStyle, BraceMend, ElseGap, Idea, QuoteClue, Unpaired};
use crate::problem::wording::Speaker;
use crate::source::Span;

pub(super) fn unpaired(kind: Unpaired, s: &Speaker) -> Diagnostic {
    match kind {
        Unpaired::Quote { quote, clue, other } => {
            let hint = match clue {
                QuoteClue::HasEscapedQuote => {
                    &format!("`\\{quote}` is a quote inside the text; for a backslash, write `\\\\`")
                }
                QuoteClue::FollowsWord => "a quote before it may be missing, or may have ended the text too early",
                QuoteClue::ReachesLineEnd => "a text must end on the line where it starts",
            };
            let error = s.say(format!("this quote is never closed with `{quote}`"));
            error.label_if(other, "this quote comes too late to close it").hint(hint)
        }
        Unpaired::Comment { other } => s
            .say(format!("this comment is never closed with `{}`", s.language.syntax.comment_end.unwrap_or_default()))
            .label_if(other, "this one seems to start another comment")
            .hint(format!("a comment that ends with its line starts with `{}`", s.own(Idea::LineComment))),
        Unpaired::Opening { pair: [opener, closer], other, mend } => {
            let error = s.say(format!("this `{opener}` is never closed with `{closer}`"));
            mended(error.label_if(other, "by its indentation, this one ends an outer block"), mend, s.at)
        }
        Unpaired::Closing { pair: [opener, closer], other, mend } => {
            let reason = if other.is_some() { "by its indentation, " } else { "" };
            let error = s.say(format!("{reason}this `{closer}` has no `{opener}` to close"));
            mended(error.label_if(other, "so this one is left over"), mend, s.at)
        }
        Unpaired::WrongOpening { found, pair: [opener, closer], other } => s
            .replace(opener, format!("this `{found}` is closed with `{closer}`, so it should be `{opener}`"))
            .label(other, "closed here"),
        Unpaired::WrongClosing { found, pair: [opener, closer], other } => s
            .replace(closer, format!("a `{opener}` is closed with `{closer}`, not `{found}`"))
            .label(other, "opened here"),
    }
}

fn mended(error: Diagnostic, mend: Option<BraceMend>, brace: Span) -> Diagnostic {
    match mend {
        Some(BraceMend::Open(at)) => error.fix(at, " {"),
        Some(BraceMend::Close { at, margin }) => {
            let end = error.labels.is_empty().then_some(at);
            error.label_if(end, "by the indentation, its block ends here").fix(at, format!("\n{margin}}}"))
        }
        Some(BraceMend::Remove) => error.fix(brace, ""),
        None => error,
    }
}

pub(super) fn word(kind: Nesting, s: &Speaker) -> Diagnostic {
    let (start, end) = (s.own(Idea::BlockStart), s.own(Idea::BlockEnd));
    let orphan = |keyword, owner| s.say(format!("this `{keyword}` has no `{}` to belong to", s.own(owner)));
    match kind {
        TooDeep { limit } => {
            s.say(format!("this is nested too deeply: the limit is {limit} levels")).hint("split it into smaller steps")
        }
        UnclosedBlock => s.say(format!("this `{}` is never closed with `{end}`", s.text(s.at))),
        IdleEnd { header, noise, has_noise } => s
            .say(format!("this `{end}` closes nothing: put `{noise}` at the end of the header's line, or use braces"))
            .label(header, "without either, only one statement belongs to this")
            .fix_if(Span { start: header.end, ..header }, (!has_noise).then(|| format!(" {noise}"))),
        StrayClose(keyword) => s.say(format!("this `{keyword}` closes nothing")),
        StrayElse { keyword, gap } => blame_gap(orphan(keyword, Idea::If), gap, s),
        StrayHandler(keyword) => orphan(keyword, Idea::Try),
        StrayCase(keyword) => orphan(keyword, Idea::Switch),
        NoBody(keyword) => s
            .say(format!("the body of this `{keyword}` is missing"))
            .hint("a statement, or a block in braces, must follow it"),
        CutOffBody => s.replace("", "this `;` cuts the function off from its body"),
        UndelimitedFunction { name, may_end } => {
            let or_end = if may_end { format!(", or `{end}` after them") } else { String::new() };
            s.say(format!("`{name}` has several statements, so it needs braces around them{or_end}"))
        }
        UnnamedParameter => s.say("this parameter needs a name after its type"),
        UndelimitedSwitch => s.say("the cases of a `switch` go between `{` and `}`"),
        BeforeFirstCase => s.say("a `case` must come before this statement"),
        SecondDefault { first } => s.say("this `switch` already has a `default`").label(first, "the first one"),
        DoWithoutTest { follows_header } => {
            let error = s.say("this `do` needs `while (condition);` after its body");
            let advice = s.language.spelling(Idea::LoopNoise).map(|_| s.own(Idea::Then));
            error.hint_if(follows_header.then(|| advice.unwrap_or("after a loop's header, leave the `do` out")))
        }
        TryWithoutHandler => s.say("this `try` needs an `except` or a `finally`"),
        NoBlockStart(keyword) => s
            .say(format!("`{keyword}` needs `{start}` on the next line"))
            .hint(format!("its body goes between `{start}` and `{end}`, even if it is one line")),
        UnopenedBlock { first } => s
            .say(format!("this `{end}` has no `{start}` to close"))
            .label_if(first, format!("a `{start}` is missing above this line")),
        LateDeclaration { start: block } => s
            .say(format!("move this `{}` line to the top of the program, before `{start}`", s.own(Idea::Variable)))
            .label(block, "declarations go above this line"),
        SecondOuterBlock => s.say(format!("a program has one outer block: move these statements before its `{end}`")),
        OutsideOuterBlock => {
            s.say(format!("this statement is outside the program's block: move it between `{start}` and `{end}`"))
        }
        OnlyDeclarations => {
            s.say(format!("this program only declares variables: its statements go between `{start}` and `{end}`"))
        }
    }
}

fn blame_gap(error: Diagnostic, gap: Option<(ElseGap, Span)>, s: &Speaker) -> Diagnostic {
    match gap {
        Some((ElseGap::Semicolon, at)) => error.label(at, "this `;` ends it too early").fix(at, ""),
        Some((ElseGap::LastAlternative, at)) => error.label(at, "the one above has already had its last alternative"),
        Some((ElseGap::Statement, at)) => {
            let error = error.label(at, "the one above ended before this statement");
            let hint = "put braces, `{` and `}`, around a body of several statements";
            if s.language.syntax.blocks == BlockStyle::Braces { error.hint(hint) } else { error }
        }
        None => error,
    }
}
