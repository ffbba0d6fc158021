//! Comments, literals, words and characters.

use unicode_width::UnicodeWidthChar;

use crate::diagnostic::Diagnostic;
use crate::lang::Idea;
use crate::lang::Lexical::{self, *};
use crate::problem::wording::Speaker;
use crate::source::Span;

pub(super) fn word(kind: Lexical, s: &Speaker) -> Diagnostic {
    let (it, title) = (s.text(s.at), s.language.title);
    let closer = s.language.syntax.comment_end.unwrap_or_default();
    let pasted =
        |message| s.say(message).hint("word processors and slides put these in; a code editor keeps what you type");
    match kind {
        TooLarge { signs } => s
            .say(format!("this program is too large: the limit is {} million signs", signs / 1_000_000))
            .hint("each operator, bracket and separator counts"),
        PastedSpace => pasted("this unusual space is read as an ordinary one"),
        PastedDash { signs: 1 } => pasted("this dash is read as a minus sign").fix(s.at, "-"),
        PastedDash { .. } => pasted("this dash is read as `--`").fix(s.at, "--"),
        CurlyQuotes { quote, inside } => pasted("these curly quotes are read as straight ones")
            .fix_if(s.at, (!inside.contains(quote)).then(|| format!("{quote}{inside}{quote}"))),
        CommentRunsOn { next } => s
            .say(format!("this comment runs on into the next one: is its `{closer}` missing?"))
            .label(next, "everything up to here is part of it"),
        CommentSwallows { code, end } => s
            .say(format!("this comment runs on to the next `{it}`, so the code in between never runs"))
            .label(code, "this is part of the comment")
            .label(end, "it ends here")
            .hint(format!("end its first line with `{it}`; to leave code out, open the comment with a lone `{it}`")),
        CommentEndsEarly => s
            .say(comment_ends_early(s))
            .hint(format!("a comment can't contain a `{it}`: remove it, or start another comment after it")),
        StrayCommentEnd => s
            .say(format!("this `{closer}` has no comment to close"))
            .hint(format!("a comment ends at its first `{closer}`, even if another has started inside it")),
        CommentAfterCode => s.say("a comment needs a line of its own: move it to the line above"),
        Prose => {
            let mark = s.own(Idea::LineComment);
            s.say(format!("these words are no statement: if they are a comment, start them with `{mark}`"))
                .fix(Span { end: s.at.start, ..s.at }, format!("{mark} "))
        }
        LongCharacter(inside) => s
            .say("single quotes hold one character: a longer text goes in double quotes")
            .fix_if(s.at, (!inside.contains('"')).then(|| format!("\"{inside}\""))),
        UnknownEscape(letter) => s
            .replace(format!("\\\\{letter}"), format!("`\\{letter}` is not an escape"))
            .hint(r#"write `\\` for a backslash; the other escapes are \n \t \r \" \' and \0"#),
        OpenBracketEscape => s.replace("[[]", "`[` starts an escape such as `[#]`: write `[[]` for the bracket itself"),
        SecondPoint => s.say("a number can have only one decimal point"),
        CommaInNumber => s.say("a number has no `,` in it: its decimal point is `.`, and thousands are not marked"),
        UnderscoreInNumber => s.replace(it.replace('_', ""), "a number's digits are written without `_`"),
        ImpliedProduct { product } => s
            .replace(&*product, format!("to multiply, write `{product}`"))
            .hint("if it is meant as a name, it must start with a letter"),
        DigitStartsName => s.say(format!("a name can't start with a digit, as `{it}` does")),
        HyphenInName => s.say("a name can't have a `-` in it"),
        BadName { rule } => match (s.language.equivalent(it), without_underscores(it)) {
            (Some(equivalent), _) => s.say(rule).hint(equivalent.sentence()),
            (None, mended) if s.language.can_spell(&mended) => s.say(rule).hint(format!("`{mended}` would do")),
            (None, _) => s.say(rule),
        },
        ReservedName { may_lack_name } => {
            s.say(format!("`{it}` is a reserved word of {title}, so it can't be a name")).hint_if(
                may_lack_name.then_some("if this is a declaration, the variable's name is missing before the `=`"),
            )
        }
        ReservedFunctionName => s.say(format!("`{it}` is a reserved word, so it can't be a function's name")),
        Misspelt { keyword } if it.eq_ignore_ascii_case(keyword) => {
            s.replace(keyword, format!("letter case matters in {title}: write `{keyword}`, not `{it}`"))
        }
        Misspelt { keyword } => {
            s.replace(keyword, format!("`{it}` is not a word of {title}: did you mean `{keyword}`?"))
        }
        MisspeltForeign(near) => near.advise(s.say(format!("`{it}` is not a word of {title}")), s.at),
        SplitKeyword(keyword) => s.replace(keyword, format!("`{keyword}` is one word, without a space")),
        SplitOperator(joined) => s.replace(&*joined, format!("`{joined}` is written without a space inside")),
        NotStandard { spelling, advice } => s.say(format!("`{spelling}` is not standard {title}")).hint(advice),
        Lookalike { found, plain } => {
            s.replace(&*plain, format!("`{found}` only looks like `{plain}`: type it again on an English keyboard"))
        }
        WrongQuote => s.say("a text goes between straight quotes, as in `\"text\"`"),
        BareLineEnd => {
            let escape = if s.language.notation.bracket_escapes { "#" } else { "\\n" };
            s.say(format!("for a line end, `{escape}` goes inside quotes: `\"{escape}\"`"))
        }
        StrayCharacter { found, is_in_name } => s
            .say(format!("{} has no meaning in {title} outside quotes", shown(found)))
            .hint_if(is_in_name.then_some("a name is made of letters and digits")),
    }
}

pub(super) fn comment_ends_early(s: &Speaker) -> String {
    format!("the second `{}` on this line ends the comment, so the rest is read as code", s.own(Idea::LineComment))
}

fn shown(character: char) -> String {
    match character.width().unwrap_or(0) == 0 || character == '\u{AD}' {
        true => format!("the invisible character U+{:04X}", character as u32),
        false => format!("`{character}`"),
    }
}

/// `my_age` as `myAge`.
fn without_underscores(name: &str) -> String {
    let mut parts = name.split('_').filter(|part| !part.is_empty());
    let mut joined = parts.next().unwrap_or_default().to_owned();
    for part in parts {
        let mut letters = part.chars();
        joined.extend(letters.next().into_iter().flat_map(char::to_uppercase).chain(letters));
    }
    joined
}
