//! Colours code by its lexemes, and finds the partner of a bracket.

use crate::diagnostic::replace_controls;
use crate::session::{Language, Token, TokenClass};
use crate::stdio::{DIM, paint};

const KEYWORD: &str = "35";
const WORD: &str = "36";
const TEXT: &str = "32";
const NUMBER: &str = "33";
const INVALID: &str = "31";
const PARTNER: &str = "1;4";

/// A bracket at or just before `cursor` stands out, with its partner.
pub fn painted(code: &str, language: &Language, cursor: Option<usize>) -> String {
    let tokens = language.tokens(code);
    let pair = cursor.and_then(|cursor| bracket_pair(code, &tokens, cursor));
    let (mut out, mut written) = (String::new(), 0);
    for token in &tokens {
        let lexeme = &code[token.start..token.end];
        let style = match token.class {
            _ if pair.is_some_and(|pair| pair.contains(&token.start)) => PARTNER,
            TokenClass::Keyword | TokenClass::NoiseWord => KEYWORD,
            TokenClass::ReservedWord => WORD,
            TokenClass::Literal if lexeme.starts_with(|c: char| c.is_ascii_alphanumeric() || c == '.') => NUMBER,
            TokenClass::Literal => TEXT,
            TokenClass::Comment => DIM,
            // A string that is still being typed is no mistake yet.
            TokenClass::Invalid if lexeme.starts_with(['"', '\'']) => TEXT,
            TokenClass::Invalid if lexeme != "_" => INVALID,
            _ => continue,
        };
        // Each line has its own colour codes, so that the margin can go between them.
        let lines: Vec<String> = lexeme.split('\n').map(|line| paint_after_spaces(line, style)).collect();
        out.extend([&code[written..token.start], &lines.join("\n")]);
        written = token.end;
    }
    out + &code[written..]
}

fn paint_after_spaces(line: &str, style: &str) -> String {
    let (spaces, rest) = line.split_at(line.len() - line.trim_start().len());
    format!("{spaces}{}", paint(rest, style, true))
}

/// The text with a `?` for each byte of a control character, which keeps every offset.
pub fn harmless(text: &str) -> String {
    let mask = |own: char| if matches!(own, '\n' | '\t') { own.to_string() } else { "?".repeat(own.len_utf8()) };
    replace_controls(text, mask).into_owned()
}

fn bracket_pair(code: &str, tokens: &[Token], cursor: usize) -> Option<[usize; 2]> {
    let (mut open, mut pairs) = (Vec::new(), Vec::new());
    for token in tokens {
        match &code[token.start..token.end] {
            "(" => open.push((token.start, ")")),
            "[" => open.push((token.start, "]")),
            "{" => open.push((token.start, "}")),
            lexeme => pairs.extend(open.pop_if(|(_, closer)| *closer == lexeme).map(|(start, _)| [start, token.start])),
        }
    }
    let pair_at = |offset: usize| pairs.iter().copied().find(|pair| pair.contains(&offset));
    pair_at(cursor).or_else(|| pair_at(cursor.checked_sub(1)?))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::lang::SIMPLICTY;

    #[test]
    fn a_bracket_in_a_string_has_no_partner() {
        let code = r#"f(")", a[1])"#;
        let pair = |cursor| bracket_pair(code, &SIMPLICTY.tokens(code), cursor);
        assert_eq!([pair(1), pair(code.len()), pair(8), pair(4)], [Some([1, 11]), Some([1, 11]), Some([8, 10]), None]);
    }
}
