//! Recognises slips of the hand: a bad name or number, and something missing or left over.

use unicode_normalization::UnicodeNormalization;

use super::site::ErrorSite;
use crate::lang::problem::{Diagnosis, Habit, Lexical, Misshapen, MissingPiece, MissingSign, Slip, ValueClue};
use crate::lang::spec::Idea;
use crate::lang::spec::SyntaxKind::{self, *};

/// The rules that start with a name.
const NAMES: &[SyntaxKind] = &[Name, Declarator, Imported, Parameter];

pub(super) fn reserved_name(site: &ErrorSite) -> Option<Diagnosis> {
    let is_assigned = site.stuck <= 1 && site.text(1) == "=" && site.length > 1;
    let is_before_rest = matches!(site.text(site.stuck + 1), "" | "=" | ";" | "," | "(" | ")" | "[" | "{")
        || site.is_usual(site.stuck + 1, Idea::TypeMark);
    let is_declared = site.stuck > 0 && site.expects(NAMES) && !site.expects_value() && is_before_rest;
    let index = if is_assigned { 0 } else { site.found().filter(|_| is_declared).map(|_| site.stuck)? };
    let may_lack_name = is_assigned && (site.is_type(0) || site.says(0, Idea::Variable));
    (site.lexemes[index].is_reserved() && !site.says(index, Idea::TypeMark))
        .then(|| site.at(index, Lexical::ReservedName { may_lack_name }))
}

/// Digits that run into letters.
pub(super) fn bad_number(site: &ErrorSite) -> Option<Diagnosis> {
    let found = site.found()?;
    if found.kind == Number && found.text.starts_with('.') && site.touches_previous(site.stuck) {
        return Some(site.here(Lexical::SecondPoint));
    }
    if found.kind != BadNumber {
        return None;
    }
    let digits = found.text.find(|c: char| !c.is_ascii_digit() && c != '.')?;
    let (number, letters) = found.text.split_at(digits);
    let is_name = (site.expects(NAMES) && !site.expects_value()) || site.text(site.stuck + 1) == "=";
    Some(match letters {
        _ if is_name => site.here(Lexical::DigitStartsName),
        "f" | "F" | "L" | "LL" | "u" | "U" => {
            site.here(Habit::NumberSuffix { number: number.into(), suffix: letters.into() })
        }
        _ if number == "0" && letters.len() > 1 && letters.starts_with(['x', 'X', 'b', 'o']) => site.here(Habit::Radix),
        _ if letters.starts_with('_') => site.here(Lexical::UnderscoreInNumber),
        _ => site.here(Lexical::ImpliedProduct { product: format!("{number} * {letters}").into() }),
    })
}

/// `,,` or `::`. The first may have ended the clause before.
pub(super) fn doubled_separator(site: &ErrorSite) -> Option<Diagnosis> {
    let found = site.found().filter(|found| found.text == ":" || (found.text == "," && !site.expects_value()))?;
    let is_second = site.parser.code[..found.start].trim_ascii_end().ends_with(found.text);
    is_second.then(|| site.here(Slip::DoubledSeparator))
}

/// A `,` or a `.` at the end of a line, which the grammar took to go on with the next.
pub(super) fn wrong_terminator(site: &ErrorSite) -> Option<Diagnosis> {
    let ends_line = |index: usize| index + 1 == site.lexemes.len() || site.is_on_new_line(index + 1);
    let is_mark = |&index: &usize| index > 0 && matches!(site.text(index), "," | ".") && ends_line(index);
    let mark = (site.stuck.saturating_sub(2)..site.stuck).find(is_mark)?;
    // A declaration may well go on with a name on the next line.
    let goes_on = site.is(mark + 1, Word) && matches!(site.text(mark + 2), "," | ";" | "=" | "[");
    (!site.statement_is_line() && site.enclosing().is_none() && !goes_on).then(|| site.at(mark, Slip::WrongTerminator))
}

/// Punctuation that separates, where another kind is due.
pub(super) fn wrong_separator(site: &ErrorSite) -> Option<Diagnosis> {
    // In a declaration the grammar takes the `,` of `3,14`, and then wants a name.
    let comma = site.stuck.saturating_sub(usize::from(site.is(site.stuck, Number)));
    let is_between_digits = [comma.wrapping_sub(1), comma + 1].iter().all(|&index| site.is(index, Number));
    let is_in_number = is_between_digits && site.touches_previous(comma) && site.touches_previous(comma + 1);
    if site.text(comma) == "," && is_in_number && site.enclosing().is_none() {
        return Some(site.at(comma, Lexical::CommaInNumber));
    }
    let (before, found) = (site.before()?, site.found().filter(|_| !site.expects_value())?);
    let joins_next = site.touches_previous(site.stuck) && site.touches_previous(site.stuck + 1);
    let in_brackets = site.enclosing().is_some_and(|open| site.text(open) != "{" || !site.says(0, Idea::Record));
    let next = site.text(site.stuck + 1);
    let is_before_item = !matches!(next, ")" | "]" | "}" | ",") && (next == "-" || !site.is(site.stuck + 1, Sign));
    let takes_commas = in_brackets && site.has(Arguments) && !site.expects(&[Colon]);
    Some(match found.text {
        "-" if before.kind == Word && joins_next && site.expects(&[Initialiser]) => site.here(Lexical::HyphenInName),
        ";" | ":" if takes_commas && is_before_item => site.here(Slip::WrongSeparator),
        ";" if in_brackets => site.here(Slip::SemicolonInBrackets),
        "," | ":" | "." if site.expects(&[Semicolon]) && site.enclosing().is_none() => site.here(Slip::WrongTerminator),
        _ => return None,
    })
}

/// `a[1, 2]`, or `(1, 2)` where there are no tuples.
pub(super) fn comma_in_brackets(site: &ErrorSite) -> Option<Diagnosis> {
    let open = site.enclosing().filter(|_| site.text(site.stuck) == "," && site.expects(&[Operator]))?;
    let is_header = [Idea::If, Idea::ElseIf, Idea::While].into_iter().any(|idea| site.says(0, idea));
    Some(match site.text(open) {
        "[" => site.here(Slip::CommaInIndex),
        _ if is_header => site.here(Misshapen::CommaInCondition),
        _ => site.here(Slip::CommaInParentheses { has_lists: site.has(List) }),
    })
}

pub(super) fn stray_character(site: &ErrorSite) -> Option<Diagnosis> {
    let text = site.found().filter(|found| found.kind == Invalid)?.text;
    let (found, plain) = (text.chars().next()?, String::from_iter(text.nfkc()));
    let bracket_escapes = site.language.notation.bracket_escapes;
    let follows_name = site.touches_previous(site.stuck) && site.is(site.stuck - 1, Word);
    Some(site.here(match found {
        // Such as a full-width `；`, which some keyboards type.
        _ if plain != text && matches!(plain.as_bytes(), [only] if only.is_ascii_punctuation()) => {
            Lexical::Lookalike { found, plain: plain.into() }
        }
        '`' | '´' | '«' | '»' | '″' | '′' => Lexical::WrongQuote,
        '#' if bracket_escapes => Lexical::BareLineEnd,
        '\\' if !bracket_escapes && site.text(site.stuck + 1) == "n" => Lexical::BareLineEnd,
        _ => Lexical::StrayCharacter { found, is_in_name: follows_name || site.expects(&[Declarator]) },
    }))
}

pub(super) fn missing_value(site: &ErrorSite) -> Option<Diagnosis> {
    let (after, before) = (site.before().filter(|_| site.expects_value())?.text, site.stuck - 1);
    let next = site.text(site.stuck);
    let is_logic = site.says(before, Idea::And) || site.says(before, Idea::Or) || matches!(after, "&&" | "||");
    let clue = match site.found() {
        _ if after == "," && matches!(next, ")" | ",") => Some(ValueClue::ExtraComma(site.stretch(before, before))),
        Some(_) if after == "[" && next == "]" => Some(ValueClue::EmptyIndex),
        Some(_) if is_logic && (site.is_comparison(site.stuck) || next == "<>") => Some(ValueClue::HalfComparison),
        found => found.filter(|word| word.is_reserved()).map(|_| ValueClue::ReservedWord),
    };
    Some(site.here(Slip::NoValue { after: after.into(), clue }))
}

pub(super) fn missing_part(site: &ErrorSite) -> Option<Diagnosis> {
    let before = site.before()?;
    let wanted: [(&[SyntaxKind], _); _] = [
        (&[Colon], MissingPiece::Colon { gap: site.gap() }),
        (&[Parameters], MissingPiece::Parameters),
        (&[Fields], MissingPiece::Fields),
        (&[Members], MissingPiece::Members),
        (&[Declarator, Name, Imported, Word], MissingPiece::Name),
        (&[Parameter], MissingPiece::Parameter),
    ];
    let (_, piece) = wanted.into_iter().find(|(kinds, _)| site.expects(kinds))?;
    let is_optional = match piece {
        MissingPiece::Colon { .. } => site.enclosing().is_some_and(|open| site.text(open) == "["),
        MissingPiece::Parameters => site.expects(&[Semicolon, Initialiser]),
        _ => site.expects(&[Operator]) && !before.is_reserved(),
    };
    (!is_optional).then(|| site.here(Slip::NoPiece { after: before.text.into(), piece }))
}

/// Two things side by side, with no operator, `,` or `;` between them.
pub(super) fn missing_separator(site: &ErrorSite) -> Option<Diagnosis> {
    let (before, found) = (site.before()?, site.found()?);
    let is_value = matches!(found.kind, Word | Number | Text | Character | Truth);
    if !(is_value || found.is_reserved() || matches!(found.text, "(" | "{")) {
        return None;
    }
    if site.says(site.stuck, Idea::Within) && !site.is_usual(0, Idea::For) {
        return Some(site.here(Misshapen::WithinOutsideLoop));
    }
    if site.stuck == 1 && (site.says(0, Idea::Break) || site.says(0, Idea::Continue)) && site.text(2) == ";" {
        return Some(site.here(Misshapen::AfterJump(site.word(0))));
    }
    let (pair, next) = (site.neighbours(), site.stuck + 1);
    let lacks = |sign| Slip::NoOperator(site.neighbours(), sign);
    let has_inner_quote = before.kind == Text
        && site.touches_previous(site.stuck)
        && (site.stuck..site.length).any(|index| site.is(index, Text));
    let is_initialiser = site.expects(&[Initialiser]) && is_value && site.text(next) != "(";
    let starts_statement =
        found.is_reserved() || found.text == "{" || !(matches!(site.text(next), ";" | "") || site.is(next, Number));
    Some(site.here(match (before.kind, found.kind) {
        (Word, Word) if site.starts_with_output() && site.stuck == 3 => lacks(MissingSign::AmongWords),
        (_, Word) if has_inner_quote => lacks(MissingSign::AfterInnerQuote),
        (Text, _) | (_, Text) if site.statement_is_line() => lacks(MissingSign::Join),
        _ if site.statement_is_line() && site.expects(&[Operator]) => lacks(MissingSign::Operator),
        _ if site.statement_is_line() => lacks(MissingSign::Comma),
        _ if let Some(open) = site.enclosing() => missing_in_brackets(site, open),
        (_, Word) if is_initialiser => Slip::SpaceInName(pair),
        _ if is_initialiser => lacks(MissingSign::Assignment),
        (Word, _) if site.stuck == 1 && is_value => lacks(MissingSign::AssignmentOrOperator),
        _ if starts_statement => Slip::NoSemicolon(pair),
        _ => lacks(MissingSign::Operator),
    }))
}

fn missing_in_brackets(site: &ErrorSite, open: usize) -> Slip {
    let is_call = || site.is(open - 1, Word) || site.text(open - 1) == site.language.words.output;
    let involves_text = site.is(site.stuck - 1, Text) || site.is(site.stuck, Text);
    let pair = site.neighbours();
    match open > 0 && (site.text(open) != "(" || is_call()) {
        _ if site.is_usual(0, Idea::For) && open == 1 => Slip::NoSemicolon(pair),
        true if involves_text => Slip::NoOperator(pair, MissingSign::CommaOrJoin),
        true if !site.expects(&[Operator]) => Slip::NoComma(pair),
        true => Slip::NoOperator(pair, MissingSign::CommaOrOperator),
        false => Slip::NoOperator(pair, MissingSign::Operator),
    }
}

/// What is left to say when nothing more is known.
pub(super) fn unexpected(site: &ErrorSite) -> Diagnosis {
    site.here(match (site.before(), site.found()) {
        (None, _) if site.is(0, Sign) && site.text(0).ends_with('=') => Slip::NoTarget(site.word(0)),
        (None, _) => Slip::BadStart(site.word(0)),
        (Some(_), Some(_)) => Slip::Unexpected(site.neighbours()),
        (Some(before), None) => Slip::CutShort { after: before.text.into() },
    })
}
