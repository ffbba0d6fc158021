//! Recognises slips of the hand: a bad name or number, and something missing or left over.

use unicode_normalization::UnicodeNormalization;
use unicode_width::UnicodeWidthChar;

use super::Site;
use crate::diagnostic::{Code, Diagnostic};
use crate::lang::Output;
use crate::lang::spec::Idea;
use crate::lang::spec::Lexeme;
use crate::lang::spec::SyntaxKind;

/// The rules that start with a name.
const NAMES: &[SyntaxKind] = &[SyntaxKind::Name, SyntaxKind::Declarator, SyntaxKind::Imported, SyntaxKind::Parameter];

pub(super) fn reserved_name(site: &Site) -> Option<Diagnostic> {
    let is_assigned = site.stuck <= 1 && site.text(1) == "=" && site.length > 1;
    let is_declared = site.stuck > 0
        && site.expects(NAMES)
        && !site.expects_value()
        && matches!(site.text(site.stuck + 1), "" | "=" | ";" | "," | "(" | ")" | "[" | "{" | "AS");
    let word = if is_assigned { site.first() } else { site.found().filter(|_| is_declared)? };
    let is_missing_name = word.text == Idea::TypeMark.usual();
    (word.is_reserved() && !is_missing_name).then(|| {
        let message = format!("`{}` is a reserved word of {}, so it can't be a name", word.text, site.language.title);
        let error = Diagnostic::error(Code::InvalidName, site.span(word), message);
        let declares = is_assigned && (site.is_type(0) || site.says(0, Idea::Variable));
        if declares {
            error.hint("if this is a declaration, the variable's name is missing before the `=`")
        } else {
            error
        }
    })
}

/// Digits that run into letters.
pub(super) fn bad_number(site: &Site) -> Option<Diagnostic> {
    let found = site.found()?;
    let span = site.span(found);
    let error = |code, message: String| Diagnostic::error(code, span, message);
    if found.kind == SyntaxKind::Number && found.text.starts_with('.') && site.touches_previous(site.stuck) {
        return Some(error(Code::InvalidLiteral, "a number can have only one decimal point".into()));
    }
    if found.kind != SyntaxKind::BadNumber {
        return None;
    }
    let digits = found.text.find(|c: char| !c.is_ascii_digit() && c != '.')?;
    let (number, letters) = found.text.split_at(digits);
    let is_name = (site.expects(NAMES) && !site.expects_value()) || site.text(site.stuck + 1) == "=";
    Some(match letters {
        _ if is_name => error(Code::InvalidName, format!("a name can't start with a digit, as `{}` does", found.text)),
        "f" | "F" | "L" | "LL" | "u" | "U" => {
            error(Code::ForeignHabit, format!("a number takes no `{letters}` after it: write `{number}`"))
                .fix(span, number)
        }
        _ if number == "0" && letters.len() > 1 && letters.starts_with(['x', 'X', 'b', 'o']) => {
            error(Code::ForeignHabit, format!("numbers in {} are written in decimal", site.language.title))
        }
        _ if letters.starts_with('_') => {
            error(Code::InvalidLiteral, "a number's digits are written without `_`".into())
                .fix(span, found.text.replace('_', ""))
        }
        _ => error(Code::MissingOperator, format!("to multiply, write `{number} * {letters}`"))
            .hint("if it is meant as a name, it must start with a letter")
            .fix(span, format!("{number} * {letters}")),
    })
}

/// `,,` or `::`. The first may have ended the clause before.
pub(super) fn doubled_separator(site: &Site) -> Option<Diagnostic> {
    let found = site.found().filter(|found| found.text == ":" || (found.text == "," && !site.expects_value()))?;
    let is_second = site.context.code[..found.start].trim_ascii_end().ends_with(found.text);
    is_second.then(|| site.error(format!("this `{}` is one too many", found.text)).fix(site.here(), ""))
}

/// A `,` or a `.` at the end of a line, which the grammar took to go on with the next.
pub(super) fn wrong_terminator(site: &Site) -> Option<Diagnostic> {
    let ends_line = |index: usize| index + 1 == site.lexemes.len() || site.is_on_new_line(index + 1);
    let is_mark = |&index: &usize| index > 0 && matches!(site.text(index), "," | ".") && ends_line(index);
    let mark = (site.stuck.saturating_sub(2)..site.stuck).find(is_mark)?;
    // A declaration may well go on with a name on the next line.
    let goes_on = site.is(mark + 1, SyntaxKind::Word) && matches!(site.text(mark + 2), "," | ";" | "=" | "[");
    let (span, sign) = (site.stretch(mark, mark), site.text(mark));
    (!site.has_lines() && site.enclosing().is_none() && !goes_on).then(|| {
        Diagnostic::error(Code::MissingSemicolon, span, format!("a statement ends with `;`, not `{sign}`"))
            .fix(span, ";")
    })
}

/// Punctuation that separates, where another kind is due.
pub(super) fn wrong_separator(site: &Site) -> Option<Diagnostic> {
    // In a declaration the grammar takes the `,` of `3,14`, and then wants a name.
    let comma = site.stuck.saturating_sub(usize::from(site.is(site.stuck, SyntaxKind::Number)));
    let is_between_digits = [comma.wrapping_sub(1), comma + 1].iter().all(|&index| site.is(index, SyntaxKind::Number));
    let is_in_number = is_between_digits && site.touches_previous(comma) && site.touches_previous(comma + 1);
    if site.text(comma) == "," && is_in_number && site.enclosing().is_none() {
        let message = "a number has no `,` in it: its decimal point is `.`, and thousands are not marked";
        return Some(Diagnostic::error(Code::InvalidLiteral, site.stretch(comma, comma), message));
    }
    let (before, found) = (site.before()?, site.found().filter(|_| !site.expects_value())?);
    let joins_next = site.touches_previous(site.stuck) && site.touches_previous(site.stuck + 1);
    let in_brackets = site.enclosing().is_some_and(|open| site.text(open) != "{" || !site.says(0, Idea::Record));
    let next = site.text(site.stuck + 1);
    let is_before_item =
        !matches!(next, ")" | "]" | "}" | ",") && (next == "-" || !site.is(site.stuck + 1, SyntaxKind::Sign));
    Some(match found.text {
        "-" if before.kind == SyntaxKind::Word && joins_next && site.expects(&[SyntaxKind::Initialiser]) => {
            Diagnostic::error(Code::InvalidName, site.here(), "a name can't have a `-` in it")
        }
        ";" | ":" if in_brackets && !site.has_lines() && is_before_item && !site.expects(&[SyntaxKind::Colon]) => site
            .error(format!("the items in brackets are separated with `,`, not `{}`", found.text))
            .fix(site.here(), ","),
        ";" if in_brackets => {
            site.error("this `;` is inside brackets, where no statement can end").fix(site.here(), "")
        }
        "," | ":" | "." if site.expects(&[SyntaxKind::Semicolon]) && site.enclosing().is_none() => {
            let message = format!("a statement ends with `;`, not `{}`", found.text);
            Diagnostic::error(Code::MissingSemicolon, site.here(), message).fix(site.here(), ";")
        }
        _ => return None,
    })
}

/// `a[1, 2]`, or `(1, 2)` where there are no tuples.
pub(super) fn comma_in_brackets(site: &Site) -> Option<Diagnostic> {
    let open = site.enclosing().filter(|_| site.text(site.stuck) == "," && site.expects(&[SyntaxKind::Operator]))?;
    let is_header = [Idea::If, Idea::ElseIf, Idea::While].into_iter().any(|idea| site.says(0, idea));
    let error = match site.text(open) {
        "[" => site.error("each index needs brackets of its own, as in `a[i][j]`").fix(site.here(), "]["),
        _ if is_header => site.error(format!("conditions are joined with `{}`, not `,`", site.language.words.and)),
        _ if site.has_lines() => site.error("parentheses hold one value, so no `,` goes inside them"),
        _ => {
            let example = if site.language.notation.bare_lists { "{1, 2}" } else { "[1, 2]" };
            site.error(format!("parentheses hold one value: several are written `{example}`"))
        }
    };
    Some(error)
}

pub(super) fn stray_character(site: &Site) -> Option<Diagnostic> {
    let found = site.found().filter(|found| found.kind == SyntaxKind::Invalid)?;
    let character = found.text.chars().next()?;
    // Such as a full-width `；`, which some keyboards type.
    let plain: String = found.text.nfkc().collect();
    if plain.len() == 1 && plain != found.text && plain.starts_with(|c: char| c.is_ascii_punctuation()) {
        let message = format!("`{character}` only looks like `{plain}`: type it again on an English keyboard");
        return Some(Diagnostic::error(Code::InvalidCharacter, site.here(), message).fix(site.here(), plain));
    }
    let advice = match character {
        '`' | '´' | '«' | '»' | '″' | '′' => Some("a text goes between straight quotes, as in `\"text\"`"),
        '#' if site.language.notation.bracket_escapes => Some("for a line end, `#` goes inside quotes: `\"#\"`"),
        '\\' if site.text(site.stuck + 1) == "n" && !site.has_lines() => {
            Some("for a line end, `\\n` goes inside quotes: `\"\\n\"`")
        }
        _ => None,
    };
    if let Some(advice) = advice {
        return Some(Diagnostic::error(Code::InvalidCharacter, site.here(), advice));
    }
    let shown = if character.width().unwrap_or(0) == 0 || character == '\u{AD}' {
        format!("the invisible character U+{:04X}", character as u32)
    } else {
        format!("`{character}`")
    };
    let in_name = site.touches_previous(site.stuck) && site.is(site.stuck - 1, SyntaxKind::Word)
        || site.expects(&[SyntaxKind::Declarator]);
    let error = Diagnostic::error(
        Code::InvalidCharacter,
        site.here(),
        format!("{shown} has no meaning in {} outside quotes", site.language.title),
    );
    Some(if in_name { error.hint("a name is made of letters and digits") } else { error })
}

pub(super) fn missing_part(site: &Site) -> Option<Diagnostic> {
    let before = site.before()?;
    let missing =
        |code, what: &str| Diagnostic::error(code, site.here(), format!("{what} is missing after `{}`", brief(before)));
    if site.expects_value() {
        let is_extra_comma = before.text == "," && matches!(site.text(site.stuck), ")" | ",");
        let is_logic = site.says(site.stuck - 1, Idea::And)
            || site.says(site.stuck - 1, Idea::Or)
            || matches!(before.text, "&&" | "||");
        return Some(match site.found() {
            _ if is_extra_comma => missing(Code::MissingValue, "a value").fix(site.span(before), ""),
            Some(bracket) if before.text == "[" && bracket.text == "]" => missing(Code::MissingValue, "an index")
                .hint(format!("for the whole {}, write its name alone", site.language.words.list)),
            Some(sign) if is_logic && matches!(sign.text, "<" | ">" | "<=" | ">=" | "==" | "!=" | "<>") => {
                missing(Code::MissingValue, "a value")
                    .hint("each comparison needs both its sides, so repeat the variable")
            }
            Some(word) if word.is_reserved() => Diagnostic::error(
                Code::MissingValue,
                site.here(),
                format!("a value must follow `{}`, but `{}` is a reserved word", brief(before), word.text),
            ),
            _ => missing(Code::MissingValue, "a value"),
        });
    }
    let after_value = site.expects(&[SyntaxKind::Operator]) && !before.is_reserved();
    let wanted: &[(&[SyntaxKind], &str)] = &[
        (&[SyntaxKind::Colon], "a `:`"),
        (&[SyntaxKind::Parameters], "a list of parameters in parentheses"),
        (&[SyntaxKind::Fields], "a list of fields in braces"),
        (&[SyntaxKind::Members], "a list of members in braces"),
        (&[SyntaxKind::Declarator, SyntaxKind::Name, SyntaxKind::Imported, SyntaxKind::Word], "a name"),
        (&[SyntaxKind::Parameter], "a parameter"),
    ];
    let &(kinds, what) = wanted.iter().find(|(kinds, _)| site.expects(kinds))?;
    let is_optional = match kinds[0] {
        SyntaxKind::Colon => site.enclosing().is_some_and(|open| site.text(open) == "["),
        SyntaxKind::Parameters => site.expects(&[SyntaxKind::Semicolon, SyntaxKind::Initialiser]),
        _ => after_value,
    };
    let error = missing(Code::InvalidSyntax, what);
    (!is_optional).then(|| if kinds[0] == SyntaxKind::Colon { error.fix(site.gap(), ":") } else { error })
}

/// Two things side by side, with no operator, `,` or `;` between them.
pub(super) fn missing_separator(site: &Site) -> Option<Diagnostic> {
    let (before, found) = (site.before()?, site.found()?);
    let is_value = matches!(
        found.kind,
        SyntaxKind::Word | SyntaxKind::Number | SyntaxKind::Text | SyntaxKind::Character | SyntaxKind::Truth
    );
    let starts_something = is_value || found.is_reserved() || matches!(found.text, "(" | "{");
    if !starts_something {
        return None;
    }
    if found.text == "within" && found.is_reserved() && site.text(0) != "for" {
        let error = site.error("`within` belongs in a `for`: to look for a value, write `in`");
        return Some(error.fix(site.here(), "in"));
    }
    let takes_nothing = [Idea::Break, Idea::Continue].into_iter().any(|idea| site.says(0, idea));
    if site.stuck == 1 && takes_nothing && site.text(2) == ";" {
        return Some(site.error(format!("`{}` stands alone, with nothing but `;` after it", before.text)));
    }
    let error = |code, what: &str| {
        Diagnostic::error(
            code,
            site.here(),
            format!("{what} is missing between `{}` and `{}`", brief(before), brief(found)),
        )
    };
    let is_output = site.language.key(site.text(0)) == site.language.words.output.trim_end_matches(':');
    if is_output && before.kind == SyntaxKind::Word && found.kind == SyntaxKind::Word && site.stuck == 3 {
        let what = if site.language.rules.output == Output::Exact { site.joiner() } else { "," };
        let hint = "if these are words to show, put them in quotes";
        return Some(error(Code::MissingOperator, &format!("a `{what}` or an operator")).hint(hint));
    }
    let involves_text = before.kind == SyntaxKind::Text || found.kind == SyntaxKind::Text;
    let inner_quote =
        before.kind == SyntaxKind::Text && found.kind == SyntaxKind::Word && site.touches_previous(site.stuck);
    if inner_quote && site.lexemes[site.stuck..site.length].iter().any(|lexeme| lexeme.kind == SyntaxKind::Text) {
        let escaped = if site.language.notation.bracket_escapes { "[\"]" } else { "\\\"" };
        let hint = format!("for a quote inside a text, write `{escaped}`");
        return Some(error(Code::MissingOperator, &format!("a `{}`", site.joiner())).hint(hint));
    }
    if site.has_lines() {
        let what = if involves_text {
            "a `&`"
        } else if site.expects(&[SyntaxKind::Operator]) {
            "an operator"
        } else {
            "a `,`"
        };
        return Some(error(Code::MissingOperator, what));
    }
    if let Some(open) = site.enclosing() {
        let is_header = site.text(0) == "for" && open == 1;
        let in_list = open > 0
            && (site.text(open) != "("
                || site.is(open - 1, SyntaxKind::Word)
                || site.text(open - 1) == site.language.words.output);
        return Some(match (is_header, in_list) {
            (true, _) => error(Code::MissingSemicolon, "a `;`").fix(site.gap(), ";"),
            (false, true) if involves_text => error(Code::MissingOperator, &format!("a `,` or a `{}`", site.joiner())),
            (false, true) if !site.expects(&[SyntaxKind::Operator]) => {
                error(Code::InvalidSyntax, "a `,`").fix(site.gap(), ",")
            }
            (false, true) => error(Code::MissingOperator, "a `,` or an operator"),
            (false, false) => error(Code::MissingOperator, "an operator"),
        });
    }
    if site.expects(&[SyntaxKind::Initialiser]) && is_value && site.text(site.stuck + 1) != "(" {
        return Some(match found.kind {
            SyntaxKind::Word => error(Code::InvalidSyntax, "a `,`").hint("a name can't have a space in it"),
            _ => error(Code::MissingOperator, "an `=`").fix(site.gap(), " ="),
        });
    }
    if site.stuck == 1 && before.kind == SyntaxKind::Word && is_value {
        return Some(error(Code::MissingOperator, "an `=` or an operator"));
    }
    let starts_statement = found.is_reserved()
        || found.text == "{"
        || !(matches!(site.text(site.stuck + 1), ";" | "") || site.is(site.stuck + 1, SyntaxKind::Number));
    Some(match starts_statement {
        true => error(Code::MissingSemicolon, "a `;`").fix(site.gap(), ";"),
        false => error(Code::MissingOperator, "an operator"),
    })
}

/// What is left to say when nothing more is known.
pub(super) fn unexpected(site: &Site) -> Diagnostic {
    match (site.before(), site.found()) {
        (None, _) if site.is(0, SyntaxKind::Sign) && site.text(0).ends_with('=') => {
            site.error(format!("a variable is missing before `{}`", site.text(0)))
        }
        (None, _) => site.error(format!("a statement can't start with `{}`", brief(site.first()))),
        (Some(before), Some(found)) => site.error(format!("`{}` can't follow `{}` here", brief(found), brief(before))),
        (Some(before), None) => site.error(format!("this statement is cut short after `{}`", brief(before))),
    }
}

/// A lexeme, cut to a length that suits a message.
fn brief(lexeme: Lexeme) -> String {
    const LONGEST: usize = 24;

    match lexeme.text.char_indices().nth(LONGEST) {
        Some((end, _)) => format!("{}…", &lexeme.text[..end]),
        None => lexeme.text.to_owned(),
    }
}
