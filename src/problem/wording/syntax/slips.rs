//! What is left out, left over, or typed in the place of something else.

use crate::diagnostic::Diagnostic;
use crate::lang::Slip::{self, *};
use crate::lang::{MissingPiece, MissingSign, Neighbours, Output, ValueClue};
use crate::problem::wording::Speaker;
use crate::source::Span;

pub(super) fn word(kind: Slip, s: &Speaker) -> Diagnostic {
    let it = s.text(s.at);
    match kind {
        Unterminated => s.replace(";", "this statement should end with `;`"),
        WrongTerminator => s.replace(";", format!("a statement ends with `;`, not `{it}`")),
        CommaBetweenAssignments => {
            s.replace(";", "each assignment is a statement of its own, which ends with `;`, not `,`")
        }
        WrongSeparator => s.replace(",", format!("the items in brackets are separated with `,`, not `{it}`")),
        DoubledSeparator => s.replace("", format!("this `{it}` is one too many")),
        SemicolonInBrackets => s.replace("", "this `;` is inside brackets, where no statement can end"),
        CommaInIndex => s.replace("][", "each index needs brackets of its own, as in `a[i][j]`"),
        CommaInParentheses { has_lists: false } => s.say("parentheses hold one value, so no `,` goes inside them"),
        CommaInParentheses { has_lists: true } => {
            let example = if s.language.notation.bare_lists { "{1, 2}" } else { "[1, 2]" };
            s.say(format!("parentheses hold one value: several are written `{example}`"))
        }
        ToleratedGap => s.replace(" + ", "a `+` is missing between these two"),
        CalledNumber => s.say("to multiply, write `*` before the `(`").fix(Span { end: s.at.start, ..s.at }, " * "),
        NoValue { after, clue } => no_value(&after, clue, s),
        NoPiece { after, piece } => match piece {
            MissingPiece::Colon { gap } => missing_after("a `:`", &after, s).fix(gap, ":"),
            MissingPiece::Parameters => missing_after("a list of parameters in parentheses", &after, s),
            MissingPiece::Fields => missing_after("a list of fields in braces", &after, s),
            MissingPiece::Members => missing_after("a list of members in braces", &after, s),
            MissingPiece::Name => missing_after("a name", &after, s),
            MissingPiece::Parameter => missing_after("a parameter", &after, s),
        },
        NoOperator(pair, sign) => no_operator(&pair, sign, s),
        NoSemicolon(pair) => missing_between("a `;`", &pair, s).fix(pair.gap, ";"),
        NoComma(pair) => missing_between("a `,`", &pair, s).fix(pair.gap, ","),
        NoCommaBetweenNames { gap } => s.say("a `,` is missing between these names").fix(gap, ","),
        SpaceInName(pair) => missing_between("a `,`", &pair, s).hint("a name can't have a space in it"),
        NoLineEnd(Neighbours { found, gap, .. }) => s
            .say(format!("a line holds one statement: move `{found}` to a new line"))
            .fix(Span { end: s.at.start, ..gap }, "\n"),
        NoTarget(sign) => s.say(format!("a variable is missing before `{sign}`")),
        BadStart(first) => s.say(format!("a statement can't start with `{}`", brief(&first))),
        Unexpected(pair) => s.say(format!("`{}` can't follow `{}` here", brief(&pair.found), brief(&pair.before))),
        CutShort { after } => s.say(format!("this statement is cut short after `{}`", brief(&after))),
    }
}

fn no_value(after: &str, clue: Option<ValueClue>, s: &Speaker) -> Diagnostic {
    let error = missing_after("a value", after, s);
    match clue {
        Some(ValueClue::ExtraComma(comma)) => error.fix(comma, ""),
        Some(ValueClue::EmptyIndex) => missing_after("an index", after, s)
            .hint(format!("for the whole {}, write its name alone", s.language.words.list)),
        Some(ValueClue::HalfComparison) => error.hint("each comparison needs both its sides, so repeat the variable"),
        Some(ValueClue::ReservedWord) => {
            s.say(format!("a value must follow `{}`, but `{}` is a reserved word", brief(after), s.text(s.at)))
        }
        None => error,
    }
}

fn no_operator(pair: &Neighbours, sign: MissingSign, s: &Speaker) -> Diagnostic {
    let (missing, join) = (|what: &str| missing_between(what, pair, s), s.language.words.join);
    match sign {
        MissingSign::Operator => missing("an operator"),
        MissingSign::Comma => missing("a `,`"),
        MissingSign::CommaOrOperator => missing("a `,` or an operator"),
        MissingSign::Join => missing(&format!("a `{join}`")),
        MissingSign::CommaOrJoin => missing(&format!("a `,` or a `{join}`")),
        MissingSign::Assignment => missing("an `=`").fix(pair.gap, " ="),
        MissingSign::AssignmentOrOperator => missing("an `=` or an operator"),
        MissingSign::AmongWords => {
            let separator = if s.language.rules.output == Output::Exact { join } else { "," };
            missing(&format!("a `{separator}` or an operator")).hint("if these are words to show, put them in quotes")
        }
        MissingSign::AfterInnerQuote => {
            let escaped = if s.language.notation.bracket_escapes { "[\"]" } else { "\\\"" };
            missing(&format!("a `{join}`")).hint(format!("for a quote inside a text, write `{escaped}`"))
        }
    }
}

fn missing_after(what: &str, lexeme: &str, s: &Speaker) -> Diagnostic {
    s.say(format!("{what} is missing after `{}`", brief(lexeme)))
}

fn missing_between(what: &str, pair: &Neighbours, s: &Speaker) -> Diagnostic {
    s.say(format!("{what} is missing between `{}` and `{}`", brief(&pair.before), brief(&pair.found)))
}

/// A lexeme, cut to a length that suits a message.
fn brief(lexeme: &str) -> String {
    const LONGEST: usize = 24;

    lexeme.char_indices().nth(LONGEST).map_or_else(|| lexeme.to_owned(), |(end, _)| format!("{}…", &lexeme[..end]))
}
