//! Comments that end later or sooner than was meant, where one mark opens both those of a line and those of a block.

use std::ops::Range;

use super::state::{AllPhases, Reading};
use crate::lang::parse::{Mode, Parser, spaces_for};
use crate::lang::problem::{Diagnosis, Lexical};
use crate::lang::spec::{Idea, Language, Lexeme, Lexer, SyntaxKind, shebang_length};
use crate::source::FileId;

/// Warns of a comment that starts like one of a line, but that a later mark makes run on over a statement.
pub(super) fn check_swallowed(parser: &mut Parser, comment: Lexeme, read: AllPhases) {
    /// Each is parsed.
    const MOST_LINES: usize = 8;

    let language = parser.language;
    let Some(mark) = language.prompt.open_ended_comment else { return };
    let Some((first, rest)) = comment.text.split_once('\n') else { return };
    let has_words = first.contains(char::is_alphanumeric);
    let Some((whole_lines, _)) = rest.rsplit_once('\n').filter(|_| has_words) else { return };
    let lines = whole_lines.lines().map(str::trim).filter(|line| is_punctuated_as_code(line));
    let Some(line) = lines.take(MOST_LINES).find(|line| is_statement(language, line, read)) else { return };
    let start = comment.start + (line.as_ptr().addr() - comment.text.as_ptr().addr());
    let mark_at = |at: usize| parser.span(at, at + mark.len_utf8());
    let (code, end) = (parser.span(start, start + line.len()), mark_at(comment.end() - mark.len_utf8()));
    parser.log.report(Lexical::CommentSwallows { code, end }.at(mark_at(comment.start)));
}

fn is_punctuated_as_code(line: &str) -> bool {
    let is_jump =
        || [Idea::Return, Idea::Break, Idea::Continue, Idea::Import].iter().any(|idea| line.starts_with(idea.usual()));
    line.ends_with([';', '{', '}']) && (line.contains(['(', '=']) || is_jump())
}

fn is_statement(language: &Language, line: &str, read: AllPhases) -> bool {
    let closed = if line.ends_with('{') { format!("{line} }}") } else { line.to_owned() };
    let reading = read(Parser::new(language, FileId::default(), &closed, Mode::File));
    !reading.problems.primary.iter().any(Diagnosis::is_error)
}

/// Puts the blame on the second mark of `# Exercise #3: sums` for the errors after it, and parses the text without those
/// words.
pub fn reconsider_comments(parser: &Parser, reading: &mut Reading, read: AllPhases) {
    /// An open quote in one comment hides the errors in others, which then take another parse.
    const MOST_TRIALS: usize = 3;

    let Some(mark) = parser.language.prompt.open_ended_comment else { return };
    let (mut tails, mut text) = (wordy_tails(parser.language, parser.text, mark), parser.text.to_owned());
    let mut blamed = Vec::new();
    for _ in 0..MOST_TRIALS {
        let wrong = Vec::from_iter(tails.extract_if(.., |tail| inside(reading, tail).iter().any(Diagnosis::is_error)));
        if wrong.is_empty() {
            break;
        }
        wrong.iter().for_each(|tail| text.replace_range(tail.clone(), &spaces_for(&parser.text[tail.clone()])));
        *reading = read(parser.for_text(&text));
        blamed.extend(wrong);
    }
    for tail in &tails {
        inside(reading, tail).iter_mut().take(1).for_each(|first| first.kind.is_in_comment_tail = true);
    }
    let marks = blamed.into_iter().map(|tail| parser.span(tail.start - mark.len_utf8(), tail.start));
    reading.problems.primary.extend(marks.map(|mark| Diagnosis::of(Lexical::CommentEndsEarly.at(mark))));
    reading.problems.primary.sort_by_key(|problem| problem.at);
}

/// The problems that start in a part of the text, or right after it.
fn inside<'r>(reading: &'r mut Reading, part: &Range<usize>) -> &'r mut [Diagnosis] {
    let problems = &mut reading.problems.primary;
    let count_before = |at: usize| problems.partition_point(|own| (own.at.start as usize) < at);
    let range = count_before(part.start)..count_before(part.end + 1);
    &mut problems[range]
}

/// The rest of each line after a comment that closes on it, where that is not punctuated as code is.
fn wordy_tails(language: &Language, text: &str, mark: char) -> Vec<Range<usize>> {
    let (mut tails, mut lexer) = (Vec::new(), Lexer::new(language, text, shebang_length(text)));
    let mut line_end = 0;
    while let Some(lexeme) = lexer.next() {
        if lexeme.kind != SyntaxKind::Comment || lexeme.start < line_end || lexeme.text.contains('\n') {
            continue;
        }
        let rest = text[lexeme.end()..].split('\n').next().unwrap_or_default();
        line_end = lexeme.end() + rest.len();
        let is_code = rest.trim_end().ends_with([';', '{', '}', ',']) || rest.contains(");") || rest.contains(" = ");
        if lexeme.text.ends_with(mark) && !rest.trim().is_empty() && !is_code {
            tails.push(lexeme.end()..line_end);
            lexer = Lexer::new(language, text, line_end);
        }
    }
    tails
}
