//! The first look at a text: quotes, comments, brackets, and what a word processor left in it.
//!
//! The grammar's lexical rules are asked only at characters that could start one of these, so most of the text is
//! passed over a byte at a time.

use std::borrow::Cow;

use super::brackets::Brackets;
use super::{Context, MAX_NESTING, comment, salvage};
use crate::diagnostic::{Code, Diagnostic};
use crate::lang::spec::Idea;
use crate::lang::spec::SyntaxKind;
use crate::lang::spec::{Lexeme, Lexer, shebang_length, starts_line};
use crate::source::Span;

/// Other languages' comments: how each opens, and how it closes if not with its line.
const FOREIGN_COMMENTS: &[(&str, Option<&str>)] = &[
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

/// About a million lines' worth. The densest text of the largest size would need several GiB to parse.
const MAX_SIGNS: usize = 3_000_000;

pub(super) struct Scanned<'a> {
    /// See [`Context::code`].
    pub code: Cow<'a, str>,
    pub ending: Ending,
}

/// What the text leaves open.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Ending {
    Closed,
    /// A `(` or a `[`, outside any braces.
    InBrackets,
    /// Braces or a comment.
    InBlock,
    /// No further text could mend it.
    Hopeless,
}

pub(super) fn scan<'a>(context: &mut Context<'a>) -> Scanned<'a> {
    let (text, language) = (context.text, context.language);
    let mut scanner = Scanner {
        context,
        text,
        code: Cow::Borrowed(text),
        lexer: Lexer::new(language, text, 0),
        brackets: Brackets::default(),
        last_code: b';',
        warned_of_paste: language.syntax.allows_typography,
        is_text_running_on: false,
        overrun_comment: None,
        ending: None,
    };
    scanner.run();
    let Scanner { code, brackets, ending, .. } = scanner;
    // An open quote or comment hides brackets, so what is left of them proves nothing.
    let ending = ending.unwrap_or_else(|| brackets.finish(context));
    Scanned { code, ending }
}

struct Scanner<'c, 'a> {
    context: &'c mut Context<'a>,
    text: &'a str,
    code: Cow<'a, str>,
    lexer: Lexer<'a>,
    brackets: Brackets,
    /// The last byte that was neither a space nor in a comment.
    last_code: u8,
    /// Starts out true for CFPL, whose specification itself uses curly quotes.
    warned_of_paste: bool,
    /// Whether the last open quote seems meant to go on over the next lines.
    is_text_running_on: bool,
    /// The first comment that seems to be closed by the mark that opens the next.
    overrun_comment: Option<Lexeme<'a>>,
    ending: Option<Ending>,
}

impl<'a> Scanner<'_, 'a> {
    fn run(&mut self) {
        let mut at = self.blank(0, shebang_length(self.text));
        let stars_comment = self.context.language.syntax.whole_line_comments;
        let mut signs = 0;
        while let Some(&byte) = self.text.as_bytes().get(at) {
            signs += usize::from(byte.is_ascii_punctuation());
            if signs > MAX_SIGNS {
                return self.too_large(at);
            }
            match byte {
                b' ' | b'\n' | b'\t' => {
                    at += 1;
                    continue;
                }
                b'(' | b'[' | b'{' | b')' | b']' | b'}' => {
                    self.brackets.add(self.text, at);
                    if self.brackets.depth() > MAX_NESTING {
                        self.context.too_deep(self.context.span(at, at + 1));
                        self.ending = Some(Ending::Hopeless);
                        return;
                    }
                }
                b'*' if !stars_comment && !self.is_between_statements() => {}
                b'-' if self.is_dashed_comment(at) => {
                    at = self.landmark(at);
                    continue;
                }
                b'"' | b'\'' | b'~' | b'/' | b'#' | b'*' | ..b' ' | 0x80.. => {
                    at = self.landmark(at);
                    if self.context.has_too_many_errors() {
                        self.ending = Some(Ending::Hopeless);
                        return;
                    }
                    continue;
                }
                _ => {}
            }
            self.last_code = byte;
            at += 1;
        }
    }

    fn too_large(&mut self, at: usize) {
        let message = format!("this program is too large: the limit is {} million signs", MAX_SIGNS / 1_000_000);
        let error = Diagnostic::error(Code::TooLarge, self.context.span(at, at + 1), message);
        self.context.report(error.hint("each operator, bracket and separator counts"));
        self.context.abandon();
        self.ending = Some(Ending::Hopeless);
    }

    /// Deals with the lexeme at an offset, and returns the offset after it.
    fn landmark(&mut self, at: usize) -> usize {
        let Some(lexeme) = self.lexer.at(at) else { return self.text.len() };
        if let Some(end) = self.foreign_comment(lexeme) {
            self.blank(at, end);
            // It does declare a name.
            if self.text[at..].starts_with("#define") {
                salvage::set_aside(self.context, self.code.to_mut(), at..end);
            }
            return end;
        }
        let (end, span) = (lexeme.end(), self.context.span(at, lexeme.end()));
        match lexeme.kind {
            SyntaxKind::Comment => {
                self.note_overrun(lexeme);
                comment::check_swallowed(self.context, lexeme);
                return self.blank(at, end);
            }
            SyntaxKind::Space => {
                if !lexeme.text.is_ascii() {
                    self.pasted(span, "this unusual space is read as an ordinary one", None);
                }
                return self.blank(at, end);
            }
            SyntaxKind::Dash => self.straighten_dashes(lexeme),
            SyntaxKind::Text | SyntaxKind::Character => self.check_quotes(lexeme, span),
            SyntaxKind::UnclosedQuote => self.unclosed_quote(lexeme),
            SyntaxKind::UnclosedComment => self.unclosed_comment(lexeme),
            _ => {}
        }
        self.last_code = self.text.as_bytes()[end - 1];
        end
    }

    /// Replaces a range with spaces, keeping its line ends, and returns its end.
    fn blank(&mut self, start: usize, end: usize) -> usize {
        if start < end {
            self.code.to_mut().replace_range(start..end, &spaces_for(&self.text[start..end]));
        }
        end
    }

    fn pasted(&mut self, span: Span, message: &str, straightened: Option<String>) {
        if std::mem::replace(&mut self.warned_of_paste, true) {
            return;
        }
        let warning = Diagnostic::warning(Code::PastedText, span, message)
            .hint("word processors and slides put these in; a code editor keeps what you type");
        self.context.report(match straightened {
            Some(replacement) => warning.fix(span, replacement),
            None => warning,
        });
    }

    fn straighten_dashes(&mut self, dashes: Lexeme) {
        let (start, end) = (dashes.start, dashes.end());
        // A word processor makes one dash of the `--` in `i--`.
        let is_decrement =
            self.text[..start].ends_with(char::is_alphanumeric) && self.text[end..].starts_with([';', ')']);
        let signs = "-".repeat(dashes.text.chars().count().max(if is_decrement { 2 } else { 1 }));
        let message = if signs == "-" { "this dash is read as a minus sign" } else { "this dash is read as `--`" };
        self.code.to_mut().replace_range(start..end, &format!("{signs:>width$}", width = end - start));
        self.pasted(self.context.span(start, end), message, Some(signs));
    }

    fn check_quotes(&mut self, literal: Lexeme, span: Span) {
        let is_straight = literal.text.starts_with(['"', '\'']) && literal.text.ends_with(['"', '\'']);
        if !is_straight && !self.warned_of_paste {
            let quote = if literal.kind == SyntaxKind::Text { '"' } else { '\'' };
            let inside = super::literal::unquoted(literal.text);
            let straightened = (!inside.contains(quote)).then(|| format!("{quote}{inside}{quote}"));
            self.pasted(span, "these curly quotes are read as straight ones", straightened);
        }
    }

    fn unclosed_quote(&mut self, lexeme: Lexeme) {
        let opening = lexeme.text.chars().next().unwrap_or('"');
        let quote = if matches!(opening, '\'' | '‘' | '’') { '\'' } else { '"' };
        let span = self.context.span(lexeme.start, lexeme.end());
        let before = self.text[..lexeme.start].trim_end_matches([' ', '\t']);
        let looks_closing = !before.ends_with(['(', ',', '=', '+', '&', ':', '[']);
        if std::mem::take(&mut self.is_text_running_on) && looks_closing {
            let at = self.context.span(lexeme.start, lexeme.start + opening.len_utf8());
            return self.context.label_last(at, "this quote comes too late to close it");
        }
        self.is_text_running_on = !lexeme.text.trim_ascii_end().ends_with([';', ')', '{']);
        let error = Diagnostic::error(Code::UnclosedQuote, span, format!("this quote is never closed with `{quote}`"));
        let hint = if lexeme.text.contains(&format!("\\{quote}")) && !self.context.language.notation.bracket_escapes {
            format!("`\\{quote}` is a quote inside the text; for a backslash, write `\\\\`")
        } else if self.last_code.is_ascii_alphanumeric() {
            "a quote before it may be missing, or may have ended the text too early".to_owned()
        } else {
            "a text must end on the line where it starts".to_owned()
        };
        self.context.report(error.hint(hint));
        self.ending = Some(Ending::Hopeless);
    }

    /// A comment that has lost its end runs on to that of the next. Where one mark both opens and closes them, that
    /// turns the rest of the text inside out.
    fn note_overrun(&mut self, comment: Lexeme<'a>) {
        let language = self.context.language;
        let Some((closer, first_line)) = language.syntax.comment_end.zip(comment.text.find('\n')) else { return };
        let Some(opener) = comment.text.get(..closer.len()).filter(|_| comment.text[first_line..].ends_with(closer))
        else {
            return;
        };
        if opener == closer {
            if is_prose(self.text[comment.end()..].trim_start_matches(closer)) {
                self.overrun_comment.get_or_insert(comment);
            }
        } else if let Some(inner) = comment.text[first_line..comment.text.len() - closer.len()].find(opener) {
            let mark = |offset: usize| self.context.span(comment.start + offset, comment.start + offset + opener.len());
            let message = format!("this comment runs on into the next one: is its `{closer}` missing?");
            let warning = Diagnostic::warning(Code::UnclosedComment, mark(0), message);
            self.context.report(warning.label(mark(first_line + inner), "everything up to here is part of it"));
        }
    }

    fn unclosed_comment(&mut self, lexeme: Lexeme) {
        let closer = self.context.language.syntax.comment_end.unwrap_or_default();
        let mark = |start: usize| self.context.span(start, start + closer.len());
        let opening = mark(self.overrun_comment.map_or(lexeme.start, |comment| comment.start));
        let mut error =
            Diagnostic::error(Code::UnclosedComment, opening, format!("this comment is never closed with `{closer}`"));
        if let Some(comment) = self.overrun_comment {
            error = error.label(mark(comment.end() - closer.len()), "this one seems to start another comment");
        }
        let line_comment = self.context.language.spelling(Idea::LineComment).unwrap_or_default();
        self.context.report(error.hint(format!("a comment that ends with its line starts with `{line_comment}`")));
        self.ending.get_or_insert(Ending::InBlock);
    }

    /// Reports a comment in another language's style, if the lexeme starts one, and returns its end.
    fn foreign_comment(&mut self, lexeme: Lexeme) -> Option<usize> {
        let rest = &self.text[lexeme.start..];
        let &(opener, closer) = FOREIGN_COMMENTS.iter().find(|(opener, _)| rest.starts_with(opener))?;
        let between_statements = self.is_between_statements();
        let is_foreign = match lexeme.kind {
            // Where `~` opens and closes a comment, `~~` is an empty one.
            SyntaxKind::Comment => lexeme.text == "~~" && is_prose(&rest[2..]),
            SyntaxKind::UnclosedComment => false,
            // Some languages divide with `//`, and so may a newcomer to those that don't.
            _ if opener == "//" => between_statements || (lexeme.text == "/" && self.is_apart(lexeme.start)),
            _ if opener == "/*" || opener == "--" => true,
            _ if opener == "*" => between_statements && starts_line(self.text, lexeme.start) && is_prose(&rest[1..]),
            _ if opener == "~" => between_statements || starts_line(self.text, lexeme.start),
            _ => between_statements || self.is_apart(lexeme.start),
        };
        if !is_foreign {
            return None;
        }
        let length = closer.and_then(|closer| Some(rest[opener.len()..].find(closer)? + opener.len() + closer.len()));
        let length = length.unwrap_or_else(|| rest.find('\n').unwrap_or(rest.len()));
        let diagnostic = self.explain_comment(lexeme.start, &rest[..length], opener, closer);
        self.context.report(diagnostic);
        Some(lexeme.start + length)
    }

    fn is_between_statements(&self) -> bool {
        matches!(self.last_code, b';' | b'{' | b'}')
    }

    /// `-- like this`, which could otherwise only be a decrement followed by a name.
    fn is_dashed_comment(&self, at: usize) -> bool {
        let Some(rest) = self.text[at..].strip_prefix("-- ") else { return false };
        let is_after_word = |rest: &str| rest.trim_start_matches(char::is_alphabetic).starts_with(' ');
        starts_line(self.text, at) && is_prose(rest) && is_after_word(rest)
    }

    /// Whether an offset starts its line, or what follows it reads as prose rather than as an operand.
    fn is_apart(&self, at: usize) -> bool {
        starts_line(self.text, at) || is_prose(self.text[at..].trim_start_matches(['/', '#', '~']))
    }

    fn explain_comment(&self, start: usize, comment: &str, opener: &str, closer: Option<&str>) -> Diagnostic {
        let language = self.context.language;
        let title = language.title;
        let directive = ["#include", "#define", "#pragma"].into_iter().find(|word| comment.starts_with(word));
        if let Some(directive) = directive {
            let span = self.context.span(start, start + comment.len());
            return match directive {
                "#define" => {
                    Diagnostic::error(Code::ForeignHabit, span, format!("{title} has no `#define`: declare a variable"))
                }
                _ => Diagnostic::error(
                    Code::ForeignHabit,
                    span,
                    format!("{title} needs no `{directive}`: remove this line"),
                )
                .fix(span, ""),
            };
        }
        let span = self.context.span(start, start + opener.len());
        let line = language.spelling(Idea::LineComment).unwrap_or_default();
        let error = |message: String| Diagnostic::error(Code::ForeignHabit, span, message);
        match language.spelling(Idea::BlockComment) {
            None => error(format!("a comment in {title} is a whole line that starts with `{line}`, not `{opener}`")),
            Some(_) if closer.is_none() => {
                error(format!("a comment in {title} starts with `{line}`, not `{opener}`")).fix(span, line)
            }
            Some(block) => error(format!("a comment in {title} is written `{block}`, not with `{opener}`"))
                .hint(format!("one that ends with its line starts with `{line}`")),
        }
    }
}

/// A space for each byte, except for the line ends.
pub(super) fn spaces_for(text: &str) -> String {
    text.bytes().map(|byte| if byte == b'\n' { '\n' } else { ' ' }).collect()
}

/// Whether the rest of a line is words, with none of the punctuation that would continue a statement.
fn is_prose(rest: &str) -> bool {
    /// Looking further would make a long line quadratic.
    const ENOUGH: usize = 200;

    let mut line = rest.chars().take(ENOUGH).take_while(|&c| c != '\n');
    let starts_with_word = line.find(|c| !c.is_whitespace()).is_some_and(char::is_alphabetic);
    starts_with_word && line.clone().nth(1).is_some() && !line.any(|c| matches!(c, ';' | ')' | '{' | '&'))
}
