//! The wording of syntax problems, one family to a file.

mod habits;
mod lexical;
mod nesting;
mod shapes;
mod slips;

use super::Speaker;
use crate::diagnostic::{Diagnostic, Fix};
use crate::lang::{Idea, Mistake, SyntaxProblem};

pub(super) fn word(problem: SyntaxProblem, speaker: &Speaker) -> Diagnostic {
    let mut diagnostic = match problem.mistake {
        Mistake::Lexical(kind) => lexical::word(kind, speaker),
        Mistake::Unpaired(kind) => nesting::unpaired(kind, speaker),
        Mistake::Nesting(kind) => nesting::word(kind, speaker),
        Mistake::Habit(kind) => habits::word(kind, speaker),
        Mistake::Misshapen(kind) => shapes::word(kind, speaker),
        Mistake::Slip(kind) => slips::word(kind, speaker),
    };
    if let Some((fix, file)) = diagnostic.fix.as_mut().zip(speaker.sources.get(speaker.at.file)) {
        keep_words_apart(&file.text, fix);
    }
    if problem.is_in_comment_tail { diagnostic.hint(lexical::comment_ends_early(speaker)) } else { diagnostic }
}

impl Speaker<'_> {
    /// A diagnostic whose fix replaces the text at the problem's span.
    fn replace(&self, replacement: impl Into<String>, message: impl Into<String>) -> Diagnostic {
        self.say(message).fix(self.at, replacement)
    }

    /// The language's spelling of an idea that the problem shows it to have.
    fn own(&self, idea: Idea) -> &'static str {
        self.language.spelling(idea).unwrap_or_default()
    }
}

/// Replacing the `!` of `!done` with `not` must not give `notdone`.
fn keep_words_apart(text: &str, fix: &mut Fix) {
    let (before, after) = (&text[..fix.span.start as usize], &text[fix.span.end as usize..]);
    if before.ends_with(char::is_alphanumeric) && fix.replacement.starts_with(char::is_alphanumeric) {
        fix.replacement.insert(0, ' ');
    }
    if after.starts_with(char::is_alphanumeric) && fix.replacement.ends_with(char::is_alphanumeric) {
        fix.replacement.push(' ');
    }
}
