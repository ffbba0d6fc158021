//! Looks at what the scanner passes, for quotes, comments and brackets that are left open or are another language's.

use super::brackets::Brackets;
use super::state::{AllPhases, Ending, Recovery};
use super::{comment, salvage};
use crate::lang::parse::{Landmark, Parser, Scanner};
use crate::lang::problem::{Habit, Lexical, Mistake, QuoteClue, Unpaired};
use crate::lang::spec::{Lexeme, SyntaxKind, starts_line};

/// How a comment opens, and how it closes if not with its line.
type CommentMarks = (&'static str, Option<&'static str>);

const FOREIGN_COMMENTS: &[CommentMarks] = &[
    ("//", None),
    ("/*", Some("*/")),
    ("~~", None),
    ("~^", Some("^~")),
    ("~", Some("~")),
    ("#", None),
    ("--", None),
    ("*", None),
    ("\"\"\"", Some("\"\"\"")),
];

pub struct Inspector<'r, 'a> {
    recovery: &'r mut Recovery,
    read: AllPhases,
    brackets: Brackets,
    /// Whether the last open quote seems meant to go on over the next lines.
    is_text_running_on: bool,
    /// The first comment that seems to be closed by the mark that opens the next.
    overrun_comment: Option<Lexeme<'a>>,
    ending: Option<Ending>,
}

impl<'r, 'a> Inspector<'r, 'a> {
    pub fn new(recovery: &'r mut Recovery, read: AllPhases) -> Self {
        let brackets = Brackets::default();
        Self { recovery, read, brackets, is_text_running_on: false, overrun_comment: None, ending: None }
    }

    /// Whether another language's comment may start at the scanner's next byte.
    pub fn wants(scanner: &Scanner, byte: u8) -> bool {
        match byte {
            b'*' => is_between_statements(scanner),
            b'-' => is_dashed_comment(scanner.text, scanner.at),
            _ => matches!(byte, b'~' | b'/' | b'#'),
        }
    }

    /// Has the scanner take a lexeme, unless that starts another language's comment.
    pub fn inspect(&mut self, parser: &mut Parser, scanner: &mut Scanner, landmark: Landmark<'a>) {
        let lexeme = match landmark {
            Landmark::Bracket(at) => return self.brackets.add(parser, at),
            Landmark::Lexeme(lexeme) => lexeme,
        };
        if let Some(marks) = foreign_comment(scanner, lexeme) {
            return skip_comment(parser, self.recovery, scanner, marks);
        }
        match lexeme.kind {
            SyntaxKind::Comment => {
                self.note_overrun(parser, lexeme);
                comment::check_swallowed(parser, lexeme, self.read);
            }
            SyntaxKind::UnclosedQuote => self.unclosed_quote(parser, lexeme, scanner.last_code),
            SyntaxKind::UnclosedComment => self.unclosed_comment(parser, lexeme),
            _ => {}
        }
        scanner.take(parser, lexeme);
    }

    pub fn finish(self, parser: &mut Parser) -> Ending {
        if parser.log.is_hopeless() {
            return Ending::Hopeless;
        }
        // An open quote or comment hides brackets, so what is left of them proves nothing.
        self.ending.unwrap_or_else(|| self.brackets.finish(parser))
    }

    fn unclosed_quote(&mut self, parser: &mut Parser, lexeme: Lexeme, last_code: u8) {
        let opening = lexeme.text.chars().next().unwrap_or('"');
        let quote = if matches!(opening, '\'' | '‘' | '’') { '\'' } else { '"' };
        let before = parser.text[..lexeme.start].trim_end_matches([' ', '\t']);
        let looks_closing = !before.ends_with(['(', ',', '=', '+', '&', ':', '[']);
        if std::mem::take(&mut self.is_text_running_on) && looks_closing {
            return note_late_quote(parser, lexeme.start);
        }
        self.is_text_running_on = !lexeme.text.trim_ascii_end().ends_with([';', ')', '{']);
        let clue = if lexeme.text.contains(&format!("\\{quote}")) && !parser.language.notation.bracket_escapes {
            QuoteClue::HasEscapedQuote
        } else if last_code.is_ascii_alphanumeric() {
            QuoteClue::FollowsWord
        } else {
            QuoteClue::ReachesLineEnd
        };
        parser.log.report(Unpaired::Quote { quote, clue, other: None }.at(parser.span(lexeme.start, lexeme.end())));
        self.ending = Some(Ending::Hopeless);
    }

    /// A comment that has lost its end runs on to that of the next. Where one mark both opens and closes them, that
    /// turns the rest of the text inside out.
    fn note_overrun(&mut self, parser: &mut Parser, comment: Lexeme<'a>) {
        let (closer, text) = (parser.language.syntax.comment_end, comment.text);
        let Some((closer, first_line)) = closer.zip(text.find('\n')) else { return };
        let Some(opener) = text.get(..closer.len()).filter(|_| text[first_line..].ends_with(closer)) else { return };
        if opener == closer {
            if is_prose(parser.text[comment.end()..].trim_start_matches(closer)) {
                self.overrun_comment.get_or_insert(comment);
            }
        } else if let Some(inner) = text[first_line..text.len() - closer.len()].find(opener) {
            let mark = |offset: usize| parser.span(comment.start + offset, comment.start + offset + opener.len());
            parser.log.report(Lexical::CommentRunsOn { next: mark(first_line + inner) }.at(mark(0)));
        }
    }

    fn unclosed_comment(&mut self, parser: &mut Parser, lexeme: Lexeme) {
        let length = parser.language.syntax.comment_end.map_or(0, str::len);
        let mark = |start: usize| parser.span(start, start + length);
        let other = self.overrun_comment.map(|comment| mark(comment.end() - length));
        parser.log.report(Unpaired::Comment { other }.at(mark(self.overrun_comment.unwrap_or(lexeme).start)));
        self.ending.get_or_insert(Ending::InBlock);
    }
}

/// Adds to the last open quote the one on a later line that was meant to close it.
fn note_late_quote(parser: &mut Parser, at: usize) {
    let late = parser.span(at, at + 1);
    for problem in parser.log.problems.primary.iter_mut().rev() {
        if let Mistake::Unpaired(Unpaired::Quote { other, .. }) = &mut problem.kind.mistake {
            return *other = Some(late);
        }
    }
}

/// The marks of the comment in another language's style that a lexeme starts.
fn foreign_comment(scanner: &Scanner, lexeme: Lexeme) -> Option<CommentMarks> {
    let rest = &scanner.text[lexeme.start..];
    let &(opener, closer) = FOREIGN_COMMENTS.iter().find(|(opener, _)| rest.starts_with(opener))?;
    let (between_statements, starts_line) = (is_between_statements(scanner), starts_line(scanner.text, lexeme.start));
    let is_apart = || starts_line || is_prose(rest.trim_start_matches(['/', '#', '~']));
    let is_foreign = match lexeme.kind {
        // Where `~` opens and closes a comment, `~~` is an empty one.
        SyntaxKind::Comment => lexeme.text == "~~" && is_prose(&rest[2..]),
        SyntaxKind::UnclosedComment => false,
        // Some languages divide with `//`, and so may a newcomer to those that don't.
        _ if opener == "//" => between_statements || (lexeme.text == "/" && is_apart()),
        _ if opener == "/*" || opener == "--" => true,
        _ if opener == "*" => between_statements && starts_line && is_prose(&rest[1..]),
        _ if opener == "~" => between_statements || starts_line,
        _ => between_statements || is_apart(),
    };
    is_foreign.then_some((opener, closer))
}

fn skip_comment(parser: &mut Parser, recovery: &mut Recovery, scanner: &mut Scanner, (opener, closer): CommentMarks) {
    let (start, rest) = (scanner.at, &scanner.text[scanner.at..]);
    let length = closer.and_then(|closer| Some(rest[opener.len()..].find(closer)? + opener.len() + closer.len()));
    let end = start + length.or_else(|| rest.find('\n')).unwrap_or(rest.len());
    scanner.blank_to(end);
    let (habit, habit_end) = match ["#include", "#pragma"].into_iter().find(|word| rest.starts_with(word)) {
        Some(directive) => (Habit::Directive(directive), end),
        None if rest.starts_with("#define") => (Habit::Macro, end),
        None => (Habit::Comment { opener, is_block: closer.is_some() }, start + opener.len()),
    };
    // It does declare a name.
    if habit == Habit::Macro {
        salvage::set_aside(recovery, scanner.code.to_mut(), start..end);
    }
    parser.log.report(habit.at(parser.span(start, habit_end)));
}

fn is_between_statements(scanner: &Scanner) -> bool {
    matches!(scanner.last_code, b';' | b'{' | b'}')
}

/// `-- like this`, which could otherwise only be a decrement followed by a name.
fn is_dashed_comment(text: &str, at: usize) -> bool {
    let Some(rest) = text[at..].strip_prefix("-- ") else { return false };
    let is_after_word = |rest: &str| rest.trim_start_matches(char::is_alphabetic).starts_with(' ');
    starts_line(text, at) && is_prose(rest) && is_after_word(rest)
}

/// Whether the rest of a line is words, with none of the punctuation that would continue a statement.
fn is_prose(rest: &str) -> bool {
    /// Looking further would make a long line quadratic.
    const ENOUGH: usize = 200;

    let mut line = rest.chars().take(ENOUGH).take_while(|&c| c != '\n');
    let starts_with_word = line.find(|c| !c.is_whitespace()).is_some_and(char::is_alphabetic);
    starts_with_word && line.clone().nth(1).is_some() && !line.any(|c| matches!(c, ';' | ')' | '{' | '&'))
}
