//! Comments that end later or sooner than was meant, where one mark opens both those of a line and those of a block.

use std::ops::Range;

use super::scan::spaces_for;
use super::{Context, Mode, Parsed};
use crate::diagnostic::{Code, Diagnostic};
use crate::lang::Language;
use crate::lang::spec::SyntaxKind;
use crate::lang::spec::{Lexeme, Lexer, shebang_length};
use crate::source::{FileId, SourceFile};

/// Warns of a comment that starts like one of a line, but that a later mark makes run on over a statement.
pub(super) fn check_swallowed(context: &mut Context, comment: Lexeme) {
    /// Each is parsed.
    const MOST_LINES: usize = 8;

    let language = context.language;
    let Some(mark) = language.prompt.open_ended_comment else { return };
    let Some((first, rest)) = comment.text.split_once('\n') else { return };
    let Some((whole_lines, _)) = rest.rsplit_once('\n').filter(|_| first.contains(char::is_alphanumeric)) else {
        return;
    };
    let lines = whole_lines.lines().map(str::trim).filter(|line| is_punctuated_as_code(line));
    let Some(line) = lines.take(MOST_LINES).find(|line| is_statement(language, line)) else { return };
    let start = comment.start + (line.as_ptr().addr() - comment.text.as_ptr().addr());
    let mark_at = |at: usize| context.span(at, at + mark.len_utf8());
    let message = format!("this comment runs on to the next `{mark}`, so the code in between never runs");
    let warning = Diagnostic::warning(Code::UnclosedComment, mark_at(comment.start), message)
        .label(context.span(start, start + line.len()), "this is part of the comment")
        .label(mark_at(comment.end() - mark.len_utf8()), "it ends here")
        .hint(format!("end its first line with `{mark}`; to leave code out, open the comment with a lone `{mark}`"));
    context.report(warning);
}

fn is_punctuated_as_code(line: &str) -> bool {
    let is_jump = || ["return", "break", "continue", "import"].iter().any(|word| line.starts_with(word));
    line.ends_with([';', '{', '}']) && (line.contains(['(', '=']) || is_jump())
}

fn is_statement(language: &Language, line: &str) -> bool {
    let closed = if line.ends_with('{') { format!("{line} }}") } else { line.to_owned() };
    !language.parse_as_written(FileId::default(), &closed, Mode::File).diagnostics.iter().any(Diagnostic::is_error)
}

/// Puts the blame on the second mark of `# Exercise #3: sums` for the errors after it, and parses the text without those
/// words.
pub(super) fn reconsider(language: &Language, file: &SourceFile, mode: Mode, parsed: &mut Parsed) {
    /// An open quote in one comment hides the errors in others, which then take another parse.
    const MOST_TRIALS: usize = 3;

    let Some(mark) = language.prompt.open_ended_comment.filter(|_| !parsed.diagnostics.is_empty()) else { return };
    let (mut tails, mut text) = (wordy_tails(language, &file.text, mark), file.text.clone());
    let mut blamed = Vec::new();
    for _ in 0..MOST_TRIALS {
        let wrong = Vec::from_iter(tails.extract_if(.., |tail| inside(parsed, tail).iter().any(Diagnostic::is_error)));
        if wrong.is_empty() {
            break;
        }
        wrong.iter().for_each(|tail| text.replace_range(tail.clone(), &spaces_for(&file.text[tail.clone()])));
        *parsed = language.parse_as_written(file.id, &text, mode);
        blamed.extend(wrong);
    }
    let message = format!("the second `{mark}` on this line ends the comment, so the rest is read as code");
    for tail in &tails {
        inside(parsed, tail).iter_mut().take(1).for_each(|first| first.hints.push(message.clone()));
    }
    parsed.diagnostics.extend(blamed.into_iter().map(|tail| {
        Diagnostic::error(Code::InvalidSyntax, file.span(tail.start - mark.len_utf8(), tail.start), &message)
            .hint(format!("a comment can't contain a `{mark}`: remove it, or start another comment after it"))
    }));
    parsed.diagnostics.sort_by_key(|diagnostic| diagnostic.at);
}

/// The diagnostics that start in a part of the text, or right after it.
fn inside<'p>(parsed: &'p mut Parsed, part: &Range<usize>) -> &'p mut [Diagnostic] {
    let before =
        |end: usize| parsed.diagnostics.partition_point(|own| own.at.is_none_or(|at| (at.start as usize) < end));
    let found = before(part.start)..before(part.end + 1);
    &mut parsed.diagnostics[found]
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
