//! How an input of several lines is laid out: a margin as wide as the prompt, and indentation by its blocks.

use crate::lang::{Completeness, Language, TokenClass};

pub const INDENT: usize = 4;

/// Whether every line but the first starts with the margin. Typed lines do, and pasted ones need not.
pub fn has_margin(text: &str, margin: usize) -> bool {
    text.split('\n').skip(1).all(|line| line.bytes().take_while(|&byte| byte == b' ').count() >= margin)
}

pub fn without_margin(text: &str, margin: usize) -> String {
    if has_margin(text, margin) { text.replace(&format!("\n{}", " ".repeat(margin)), "\n") } else { text.to_owned() }
}

#[derive(PartialEq, Eq)]
enum Opener {
    Brace,
    Bracket,
    Word,
}

/// How many levels deep a line belongs, given the lines above it and as much of it as has been typed.
pub fn depth(above: &str, line: &str, language: &Language) -> usize {
    let (mut open, mut follows_end, mut awaits_body) = (Vec::new(), false, false);
    for above in above.lines() {
        let words = lexemes(above, language);
        let (Some(first), Some(last)) = (words.first(), words.last()) else { continue };
        let is_chained = !follows_end && language.continues(above) && open.last() == Some(&Opener::Word);
        let before = open.len();
        for word in &words {
            match *word {
                "{" => open.push(Opener::Brace),
                "(" | "[" => open.push(Opener::Bracket),
                "}" => open.truncate(open.iter().rposition(|opener| *opener == Opener::Brace).unwrap_or(0)),
                ")" | "]" => _ = open.pop_if(|opener| *opener == Opener::Bracket),
                _ => {}
            }
        }
        if ends_block(first, language) {
            open.pop_if(|opener| *opener == Opener::Word);
        }
        if starts_block(last, language) && !is_chained {
            open.push(Opener::Word);
        }
        follows_end = *last == "}" || ends_block(first, language);
        let is_header = || {
            words.len() == 1 && language.continues(above) || language.completeness(above) == Completeness::Unfinished
        };
        awaits_body = open.len() == before && !is_chained && open.last() != Some(&Opener::Bracket) && is_header();
    }
    let first = lexemes(line, language).first().copied().unwrap_or_default();
    let closes_word = ends_block(first, language) || !follows_end && language.continues(line);
    if matches!(first, "}" | ")" | "]") || closes_word && open.last() == Some(&Opener::Word) {
        return open.len().saturating_sub(1);
    }
    open.len() + usize::from(awaits_body && first != "{" && !starts_block(first, language))
}

fn lexemes<'a>(line: &'a str, language: &Language) -> Vec<&'a str> {
    let tokens = language.tokens(line).into_iter().filter(|token| token.class != TokenClass::Comment);
    tokens.map(|token| &line[token.start..token.end]).collect()
}

fn starts_block(word: &str, language: &Language) -> bool {
    language.prompt.block_starts.contains(&language.key(word).as_str())
}

fn ends_block(word: &str, language: &Language) -> bool {
    language.prompt.block_end == Some(language.key(word).as_str())
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::lang::{CFPL, LANGUAGES, PLAIN, SIMPLICTY};

    fn assert_is_indented(text: &str, language: &Language) {
        let mut above = String::new();
        for line in text.lines() {
            let typed = line.trim_start();
            assert_eq!(depth(&above, typed, language) * INDENT, line.len() - typed.len(), "{line:?} in {text}");
            above.extend([typed, "\n"]);
        }
    }

    #[test]
    fn every_tour_is_indented_as_it_would_be_typed() {
        LANGUAGES.iter().for_each(|language| assert_is_indented(language.prompt.tour, language));
    }

    #[test]
    fn a_body_without_braces_is_one_level_in() {
        assert_is_indented("void f()\n{\n    if (a)\n        b();\n    else\n        c();\n    d();\n}", &SIMPLICTY);
    }

    #[test]
    fn a_chain_lines_up_with_its_first_word() {
        assert_is_indented("if a then\n    b();\nelif c THEN\n    d();\nelse\n    e();\nEnd", &PLAIN);
        assert_is_indented("START\n    IF (a)\n    START\n    STOP\n    ELSE\n    START\n    STOP\nSTOP", &CFPL);
    }

    #[test]
    fn only_a_margin_that_every_line_has_is_removed() {
        assert_eq!(without_margin("a {\n    b\n  }", 2), "a {\n  b\n}");
        assert_eq!(without_margin("a {\n    b\n}", 2), "a {\n    b\n}");
    }
}
