//! How an input of several lines is laid out: a margin as wide as the prompt, and indentation by its blocks.

use crate::session::{Completeness, Language, TokenClass};

pub const INDENT: usize = 4;

/// Whether every line but the first starts with the margin. Typed lines do, and pasted ones need not.
pub fn has_margin(text: &str, margin: usize) -> bool {
    text.split('\n').skip(1).all(|line| line.bytes().take_while(|&byte| byte == b' ').count() >= margin)
}

pub fn with_margin(text: &str, margin: usize) -> String {
    text.replace('\n', &format!("\n{}", " ".repeat(margin)))
}

pub fn without_margin(text: &str, margin: usize) -> String {
    if has_margin(text, margin) { text.replace(&format!("\n{}", " ".repeat(margin)), "\n") } else { text.to_owned() }
}

#[derive(PartialEq, Eq)]
enum OpenedBy {
    Brace,
    Bracket,
    Word,
}

/// The blocks that some lines seem to leave open. It is a quick guess from their lexemes, and only the parser knows.
pub struct OpenBlocks {
    language: &'static Language,
    open: Vec<OpenedBy>,
    /// The last line closed a block, so an `else` closes none.
    follows_end: bool,
    /// The last line was a header that opened nothing.
    awaits_body: bool,
    /// The start of a block comment that is still open.
    comment: Option<String>,
}

impl OpenBlocks {
    pub fn of(lines: &str, language: &'static Language) -> Self {
        let mut nesting = Self { language, open: Vec::new(), follows_end: false, awaits_body: false, comment: None };
        lines.lines().for_each(|line| nesting.add(line));
        nesting
    }

    pub fn add(&mut self, line: &str) {
        let language = self.language;
        let line = &self.outside_comments(line);
        let words = lexemes(line, language);
        let (Some(first), Some(last)) = (words.first(), words.last()) else { return };
        let (is_chained, before) = (self.is_chained(line), self.open.len());
        let open = &mut self.open;
        for word in &words {
            match *word {
                "{" => open.push(OpenedBy::Brace),
                "(" | "[" => open.push(OpenedBy::Bracket),
                "}" => open.truncate(open.iter().rposition(|opener| *opener == OpenedBy::Brace).unwrap_or(0)),
                ")" | "]" => _ = open.pop_if(|opener| *opener == OpenedBy::Bracket),
                _ => {}
            }
        }
        let ends_above = ends_block(first, language)
            || ends_block(last, language) && !words.iter().any(|word| *word == "}" || starts_block(word, language));
        open.pop_if(|opener| ends_above && *opener == OpenedBy::Word);
        if starts_block(last, language) && !is_chained {
            open.push(OpenedBy::Word);
        }
        let is_header =
            || words.len() == 1 && language.continues(line) || language.completeness(line) == Completeness::Unfinished;
        self.follows_end = *last == "}" || ends_above;
        self.awaits_body =
            open.len() == before && !is_chained && open.last() != Some(&OpenedBy::Bracket) && is_header();
    }

    /// The line up to any comment that it leaves open, with the one that earlier lines left open made whole.
    fn outside_comments(&mut self, line: &str) -> String {
        /// Enough for every language's opening mark.
        const MARK: usize = 2;

        let mut line = self.comment.take().map_or_else(|| line.to_owned(), |mark| format!("{mark} {line}"));
        if let Some(start) = open_comment(&line, self.language) {
            self.comment = Some(line.split_off(start).chars().take(MARK).collect());
        }
        line
    }

    pub fn is_open(&self) -> bool {
        !self.open.is_empty() || self.awaits_body || self.comment.is_some()
    }

    /// How many levels deep the next line belongs, by as much of it as has been typed.
    pub fn depth_of(&self, line: &str) -> usize {
        let first = lexemes(line, self.language).first().copied().unwrap_or_default();
        let is_end = ends_block(first, self.language) && self.open.last() == Some(&OpenedBy::Word);
        if matches!(first, "}" | ")" | "]") || is_end || self.is_chained(line) {
            return self.open.len().saturating_sub(1);
        }
        self.open.len() + usize::from(self.awaits_body && first != "{" && !starts_block(first, self.language))
    }

    /// Whether the line is an `else` or its like that shares the `end` of its `if`.
    fn is_chained(&self, line: &str) -> bool {
        !self.follows_end && self.open.last() == Some(&OpenedBy::Word) && self.language.continues(line)
    }
}

/// Where a comment starts that the text leaves open. It is an invalid lexeme that more lines can mend.
pub fn open_comment(text: &str, language: &Language) -> Option<usize> {
    let last = language.tokens(text).pop().filter(|token| token.class == TokenClass::Invalid)?;
    (language.completeness(&text[last.start..]) == Completeness::Unfinished).then_some(last.start)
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

    fn assert_is_indented(text: &str, language: &'static Language) {
        let mut nesting = OpenBlocks::of("", language);
        for line in text.lines() {
            let typed = line.trim_start();
            assert_eq!(nesting.depth_of(typed) * INDENT, line.len() - typed.len(), "{line:?} in {text}");
            nesting.add(typed);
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
    fn a_block_comment_stays_open_and_hides_its_brackets() {
        let mut nesting = OpenBlocks::of("f(); ~^ a {\nb (", &SIMPLICTY);
        assert!(nesting.is_open());
        nesting.add("c ^~ g();");
        assert!(!nesting.is_open());
    }

    #[test]
    fn only_a_margin_that_every_line_has_is_removed() {
        assert_eq!(without_margin("a {\n    b\n  }", 2), "a {\n  b\n}");
        assert_eq!(without_margin("a {\n    b\n}", 2), "a {\n    b\n}");
    }
}
