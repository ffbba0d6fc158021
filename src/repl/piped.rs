//! Cuts plain lines into inputs, for a pipe or a terminal that can't be edited on.

use std::io::{self, IsTerminal, Write};

use super::{Front, command, completeness, label};
use crate::lang::{Completeness, Language, TokenClass};
use crate::session::{Interrupter, Session};
use crate::source::{DecodeError, MAX_SOURCE_BYTES, decode_line, indentation};
use crate::stdio::{LineReader, Lines};

/// Testing an input after every line takes quadratic time, so from this size on only likely ends are tested.
const LONG_INPUT: usize = 4096;

pub struct Piped {
    lines: Lines,
    /// A person is typing, who needs a prompt.
    is_interactive: bool,
}

impl Piped {
    pub fn new() -> Self {
        Self { lines: Lines::of_source(), is_interactive: io::stdin().is_terminal() }
    }

    fn line(&mut self, label: impl FnOnce() -> String) -> io::Result<Option<String>> {
        if self.is_interactive {
            io::stdout().write_all(label().as_bytes()).and_then(|()| io::stdout().flush())?;
        }
        // Old editors end a file with Ctrl-Z.
        Ok(self.lines.take()?.map(|line| decode_line(line.strip_suffix(b"\x1A").unwrap_or(line))))
    }

    /// A command is no part of any code, so it ends an input even if that is unfinished.
    fn is_before_command(&mut self) -> io::Result<bool> {
        Ok(self.lines.peek(0)?.is_some_and(|line| command::starting(&decode_line(line)).is_some()))
    }

    /// Whether the next line, comments aside, starts with an `else` or its like.
    fn is_continued(&mut self, language: &Language) -> io::Result<bool> {
        let (mut ahead, mut following) = (0, String::new());
        while let Some(line) = self.lines.peek(ahead)?.filter(|_| ahead < LONG_INPUT) {
            let is_blank = line.trim_ascii().is_empty();
            ahead += line.len() + 1;
            following.extend([&decode_line(line), "\n"]);
            if is_blank || !is_only_comments(&following, language) {
                return Ok(language.continues(&following));
            }
        }
        Ok(false)
    }

    /// A quick guess, from the layout, that an input doesn't end with this line. `margin` is its first line's.
    fn seems_to_go_on(&mut self, line: &str, margin: u32, open_braces: isize, language: &Language) -> io::Result<bool> {
        let is_in_braces = open_braces > 0 && brace_balance(line) >= 0;
        let next_is_indented = self.lines.peek(0)?.is_some_and(|next| indentation(&decode_line(next)) > margin);
        Ok(is_in_braces || next_is_indented || self.is_continued(language)?)
    }
}

impl Front for Piped {
    fn next_input(&mut self, session: &Session) -> io::Result<Option<String>> {
        let language = session.language();
        let Some(mut input) = self.line(|| label(language))? else { return Ok(None) };
        let (margin, mut open_braces) = (indentation(&input), brace_balance(&input));
        let mut is_inside = false;
        loop {
            let needs_more = is_inside
                || match completeness(&input, language) {
                    Completeness::Complete => false,
                    Completeness::Unfinished => self.is_interactive || !self.is_before_command()?,
                    Completeness::MayContinue if self.is_interactive => input.contains('\n') && !input.ends_with('\n'),
                    Completeness::MayContinue => self.is_continued(language)?,
                };
            let line = if needs_more { self.line(|| " ... ".to_owned())? } else { None };
            let Some(line) = line else { return Ok(Some(input)) };
            input.extend(["\n", &line]);
            if input.len() > MAX_SOURCE_BYTES {
                return Err(io::Error::other(DecodeError::TooLarge));
            }
            if self.is_interactive && input.ends_with("\n\n") {
                return Ok(Some(input));
            }
            open_braces += brace_balance(&line);
            let is_long = input.len() > LONG_INPUT && !self.is_interactive;
            is_inside = is_long && self.seems_to_go_on(&line, margin, open_braces, language)?;
        }
    }

    fn ask(&mut self, question: &str) -> Option<String> {
        self.line(|| question.to_owned()).ok()?
    }
}

/// The last of them may still be open, which makes it an invalid lexeme that more lines can mend.
fn is_only_comments(text: &str, language: &Language) -> bool {
    let first = language.tokens(text).into_iter().find(|token| token.class != TokenClass::Comment);
    first.is_none_or(|token| {
        token.class == TokenClass::Invalid && language.completeness(text) == Completeness::Unfinished
    })
}

/// Those in strings and comments count too, so it is only a guess.
fn brace_balance(line: &str) -> isize {
    line.bytes().map(|byte| isize::from(byte == b'{') - isize::from(byte == b'}')).sum()
}

impl LineReader for Piped {
    fn read_for_program(&mut self, shown: &str) -> io::Result<Option<Vec<u8>>> {
        self.lines.read_for_program(shown)
    }

    fn obey(&mut self, interrupter: Interrupter) {
        self.lines.obey(interrupter);
    }
}
