//! A short lesson on every diagnostic, for `sct explain`.
//!
//! The lessons are Markdown, in `lessons/`. Each has its diagnostic's name as a heading, a summary of one line, an
//! explanation, and two fenced examples after the words "Wrong" and "Right". The tests run both.

use std::fmt;

const CHAPTERS: &[&str] = &[
    include_str!("lessons/syntax.md"),
    include_str!("lessons/names.md"),
    include_str!("lessons/types.md"),
    include_str!("lessons/warnings.md"),
    include_str!("lessons/faults.md"),
    include_str!("lessons/files.md"),
];

/// The lessons on one kind of mistake.
pub struct Chapter {
    pub title: &'static str,
    pub lessons: Vec<Lesson>,
}

#[derive(Clone, Copy)]
pub struct Lesson {
    /// The [name](crate::diagnostic::Code::name) of its diagnostic.
    pub name: &'static str,
    pub summary: &'static str,
    /// The explanation and the examples, in Markdown.
    pub body: &'static str,
}

pub fn chapters() -> impl Iterator<Item = Chapter> {
    CHAPTERS.iter().map(|text| {
        let mut sections = text.split("\n## ");
        let title = sections.next().unwrap_or_default().trim_start_matches('#').trim();
        Chapter { title, lessons: sections.filter_map(Lesson::parse).collect() }
    })
}

pub fn lesson(name: &str) -> Option<Lesson> {
    chapters().flat_map(|chapter| chapter.lessons).find(|lesson| lesson.name == name)
}

impl Lesson {
    fn parse(section: &'static str) -> Option<Self> {
        let (name, rest) = section.split_once('\n')?;
        let (summary, body) = rest.trim_start().split_once('\n')?;
        Some(Self { name: name.trim(), summary: summary.trim(), body: body.trim() })
    }
}

impl fmt::Display for Lesson {
    /// For a terminal: the examples are indented instead of fenced.
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(f, "{}: {}\n", self.name, self.summary)?;
        let mut is_example = false;
        for line in self.body.lines() {
            match line.starts_with("```") {
                true => is_example = !is_example,
                false => writeln!(f, "{}{line}", if is_example { "    " } else { "" })?,
            }
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::diagnostic::Code;

    #[test]
    fn lessons_and_codes_correspond() {
        let mut taught: Vec<_> = chapters().flat_map(|chapter| chapter.lessons).map(|lesson| lesson.name).collect();
        let mut codes: Vec<_> = Code::ALL.iter().map(|code| code.name()).collect();
        taught.sort_unstable();
        codes.sort_unstable();
        assert_eq!(taught, codes);
    }
}
