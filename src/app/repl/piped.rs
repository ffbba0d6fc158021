//! Cuts plain lines into inputs, for a pipe or a terminal that can't be edited on.

use std::io::{self, IsTerminal};

use super::layout::{OpenBlocks, open_comment};
use super::{Answers, Front, command, completeness, label};
use crate::session::{Completeness, Interrupter, Language, Session, Token, TokenClass};
use crate::source::{DecodeError, MAX_SOURCE_BYTES, decode_line, indentation};
use crate::stdio::{InputLines, LineReader, write_out};

/// Testing an input after every line takes quadratic time, so from this size on only likely ends are tested.
const LONG_INPUT: usize = 4096;

pub struct Piped {
    lines: InputLines,
    /// A person is typing, who needs a prompt.
    is_interactive: bool,
    /// Where programs read instead, if no inputs are taken from the lines.
    answers: Option<Answers>,
}

impl Piped {
    pub fn new(answers: Option<Answers>) -> Self {
        Self { lines: InputLines::of_source(), is_interactive: io::stdin().is_terminal(), answers }
    }

    fn line(&mut self, label: impl FnOnce() -> String) -> io::Result<Option<String>> {
        if self.is_interactive {
            write_out(label().as_bytes())?;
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
        let (mut ahead, mut following, mut in_comment) = (0, String::new(), 0);
        while let Some(line) = self.lines.peek(ahead)?.filter(|_| ahead < LONG_INPUT) {
            let is_blank = line.trim_ascii().is_empty();
            ahead += line.len() + 1;
            following += &decode_line(line);
            in_comment =
                if in_comment > 0 { in_comment - 1 } else { self.rest_of_comment(&following, ahead, language) };
            following.push('\n');
            let is_open = in_comment > 0 || open_comment(&following, language).is_some();
            if (is_blank && !is_open) || (in_comment == 0 && !is_only_comments(&following, language)) {
                return Ok(language.continues(&following));
            }
        }
        Ok(false)
    }

    fn take_rest_of_comment(&mut self, input: &mut String, language: &Language) -> io::Result<()> {
        for _ in 0..self.rest_of_comment(input, 0, language) {
            input.extend(["\n", &self.line(String::new)?.unwrap_or_default()]);
        }
        Ok(())
    }

    /// How many lines, from `ahead` bytes on, belong to the comment that ends an input. A live pipe is never kept waiting
    /// for them.
    fn rest_of_comment(&self, input: &str, ahead: usize, language: &Language) -> usize {
        let Some(mark) = language.prompt.open_ended_comment.filter(|&mark| input.contains(mark)) else { return 0 };
        let is_marked = |token: &Token| token.class == TokenClass::Comment && input[token.start..].starts_with(mark);
        let Some(comment) = language.tokens(input).pop().filter(is_marked) else { return 0 };
        let mut text = input[comment.start..].to_owned();
        for line in self.lines.arrived().get(ahead..).unwrap_or_default().split(|&byte| byte == b'\n') {
            let decoded = decode_line(line);
            if command::starting(&decoded).is_some() {
                break;
            }
            text.extend(["\n", &decoded]);
            if decoded.contains(mark) {
                let end = language.tokens(&text).first().map_or(0, |comment| comment.end);
                return text[..end].matches('\n').count().saturating_sub(input[comment.start..].matches('\n').count());
            }
        }
        0
    }

    /// A quick guess, from the layout, that a long input doesn't end here. `margin` is its first line's.
    fn seems_to_go_on(&mut self, nesting: &OpenBlocks, margin: u32, language: &Language) -> io::Result<bool> {
        let is_indented = |line: &[u8]| indentation(&decode_line(line)) > margin;
        let goes_on =
            nesting.is_open() || self.lines.peek(0)?.is_some_and(is_indented) || self.is_continued(language)?;
        Ok(goes_on && !self.is_before_command()?)
    }

    fn needs_more(&mut self, input: &str, language: &Language) -> io::Result<bool> {
        Ok(match completeness(input, language) {
            Completeness::Complete => false,
            Completeness::Unfinished if self.is_interactive => !input.ends_with("\n\n"),
            Completeness::Unfinished => !self.is_before_command()?,
            Completeness::MayContinue if self.is_interactive => input.contains('\n') && !input.ends_with('\n'),
            Completeness::MayContinue => self.is_continued(language)?,
        })
    }
}

impl Front for Piped {
    fn next_input(&mut self, session: &Session) -> io::Result<Option<String>> {
        let language = session.language();
        let Some(mut input) = self.line(|| label(language))? else { return Ok(None) };
        let (margin, mut nesting) = (indentation(&input), None);
        loop {
            if input.len() <= LONG_INPUT {
                self.take_rest_of_comment(&mut input, language)?;
            }
            let is_inside = nesting.as_ref().map_or(Ok(false), |open| self.seems_to_go_on(open, margin, language))?;
            let goes_on = is_inside || self.needs_more(&input, language)?;
            let Some(line) = (if goes_on { self.line(|| " ... ".to_owned())? } else { None }) else {
                self.take_rest_of_comment(&mut input, language)?;
                return Ok(Some(input));
            };
            if input.len() > LONG_INPUT && !self.is_interactive {
                nesting.get_or_insert_with(|| OpenBlocks::of(&input, language)).add(&line);
            }
            input.extend(["\n", &line]);
            if input.len() > MAX_SOURCE_BYTES {
                return Err(io::Error::other(DecodeError::TooLarge));
            }
        }
    }

    fn ask(&mut self, question: &str) -> Option<String> {
        self.line(|| question.to_owned()).ok()?
    }

    fn advice_on_continuing(&self, word: &str) -> String {
        match self.is_interactive {
            true => format!("write the `{word}` on the line where that statement ends"),
            false => format!("an empty line ends an input, so leave none above the `{word}`"),
        }
    }
}

/// The last of them may still be open.
fn is_only_comments(text: &str, language: &Language) -> bool {
    let first = language.tokens(text).into_iter().find(|token| token.class != TokenClass::Comment);
    first.is_none_or(|token| open_comment(text, language) == Some(token.start))
}

impl LineReader for Piped {
    fn read_for_program(&mut self, shown: &str) -> io::Result<Option<Vec<u8>>> {
        match &mut self.answers {
            Some(answers) => answers.read_for_program(shown),
            None => self.lines.read_for_program(shown),
        }
    }

    fn obey(&mut self, interrupter: Interrupter) {
        self.answers.iter_mut().for_each(|answers| answers.obey(interrupter.clone()));
        self.lines.obey(interrupter);
    }
}
