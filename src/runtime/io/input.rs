//! Reading lines, and turning text into values.

use std::borrow::Cow;
use std::io::ErrorKind;

use crate::diagnostic::Code;
use crate::ir::{Descriptor, Shape};
use crate::runtime::Runtime;
use crate::runtime::fault::{Fault, Outcome};
use crate::runtime::text::{Text, Units};
use crate::source::decode_line;

/// The word that `text` means as a number, a truth value or a character.
fn parse(text: &str, shape: &Shape) -> Option<i64> {
    let trimmed = text.trim();
    let unquoted = |quote| trimmed.strip_prefix(quote).and_then(|rest| rest.strip_suffix(quote)).unwrap_or(trimmed);
    let only = |text: &str| text.parse::<char>().ok().map(|c| i64::from(u32::from(c)));
    match shape {
        Shape::Int { narrow: true, .. } => trimmed.parse::<i32>().ok().map(i64::from),
        Shape::Int { .. } => trimmed.parse().ok(),
        Shape::Float => trimmed.parse::<f64>().ok().map(|number| number.to_bits() as i64),
        Shape::Bool => {
            ["false", "true"].iter().position(|word| unquoted('"').eq_ignore_ascii_case(word)).map(|at| at as i64)
        }
        Shape::Char => only(text).or_else(|| only(trimmed)).or_else(|| only(unquoted('\''))),
        _ => None,
    }
}

/// As [`parse`], but `inf` and `nan` are words that someone typed, not numbers.
fn parse_typed(text: &str, shape: &Shape) -> Option<i64> {
    parse(text, shape).filter(|&word| *shape != Shape::Float || f64::from_bits(word as u64).is_finite())
}

fn wanted(descriptor: &Descriptor) -> String {
    let notation = descriptor.notation;
    match descriptor.root() {
        Shape::Int { .. } => "a whole number".to_owned(),
        Shape::Float => "a number".to_owned(),
        Shape::Bool => format!("{} or {}", notation.true_word, notation.false_word),
        _ => "one character".to_owned(),
    }
}

pub fn quoted(text: &str) -> String {
    let start: String = text.chars().take(80).collect();
    format!("\"{start}{}\"", if start.len() < text.len() { "…" } else { "" })
}

fn mismatch(code: Code, text: &str, descriptor: &Descriptor) -> Fault {
    let digits = text.trim().trim_start_matches(['-', '+']);
    let is_whole = !digits.is_empty() && digits.bytes().all(|byte| byte.is_ascii_digit());
    match descriptor.root() {
        Shape::Int { narrow, .. } if is_whole && digits.len() > 9 => {
            Fault::new(code, format!("{} is too large for {} bits", quoted(text), if *narrow { 32 } else { 64 }))
        }
        _ => Fault::new(code, format!("expected {}, but got {}", wanted(descriptor), quoted(text))),
    }
}

fn typed_word(text: &str, descriptor: &Descriptor) -> Outcome<i64> {
    parse_typed(text, descriptor.root()).ok_or_else(|| mismatch(Code::BadInput, text, descriptor))
}

impl Runtime {
    fn next_line(&mut self) -> Outcome<String> {
        let io = &mut self.io;
        io.flush()?;
        let read = io.console.read_line(&String::from_utf8_lossy(&io.unfinished_line));
        if io.console.is_interactive() {
            io.unfinished_line.clear();
            io.is_mid_line &= !io.watched;
        }
        self.interrupter.poll()?;
        match read {
            Ok(Some(bytes)) => {
                let line = bytes.strip_suffix(b"\n").unwrap_or(&bytes);
                Ok(decode_line(line.strip_suffix(b"\r").unwrap_or(line)))
            }
            Ok(None) => Err(Fault::new(Code::EndOfInput, "the program wants to read, but there is no more input")),
            Err(error) if error.kind() == ErrorKind::Interrupted => Err(Fault::interrupted()),
            Err(error) => Err(Fault::new(Code::EndOfInput, format!("the input can't be read: {error}"))),
        }
    }

    /// The line that earlier reads have not used up, or the next one, and where its unread part starts.
    fn read_line(&mut self) -> Outcome<(String, usize)> {
        self.io.unread.take().map_or_else(|| Ok((self.next_line()?, 0)), Ok)
    }

    /// Reads until `convert` accepts a line, and gives a value and the rest. Only a person is asked again.
    fn read_until(&mut self, convert: impl Fn(&str) -> Outcome<(i64, &str)>) -> Outcome<i64> {
        loop {
            self.io.flush()?;
            let prompt = if self.io.console.is_interactive() { self.io.unfinished_line.clone() } else { Vec::new() };
            let (line, start) = self.read_line()?;
            match convert(&line[start..]).map(|(word, rest)| (word, rest.trim_start().len())) {
                Ok((word, left)) => {
                    let start = line.len() - left;
                    self.io.unread = (left > 0).then_some((line, start));
                    return Ok(word);
                }
                Err(fault) if self.io.console.is_interactive() => {
                    self.io
                        .buffer
                        .extend(format!("({}; try again)\n", fault.message.replace(char::is_control, " ")).bytes());
                    self.io.buffer.extend(prompt);
                }
                Err(fault) => return Err(fault),
            }
        }
    }

    /// Makes a global that holds a text into the number or truth value that it spells, if any.
    ///
    /// # Safety
    /// The global must hold a text or null, and must from now on be read as the type that this gives.
    pub unsafe fn reinterpret_global(&mut self, global: u32) -> Option<Shape> {
        // SAFETY: the caller's promise.
        let text = unsafe { Text::from_nullable(self.globals.get(global)) }?.to_string();
        let shapes = [Shape::Int { nullable: false, narrow: false }, Shape::Float, Shape::Bool];
        let (word, shape) = shapes.into_iter().find_map(|shape| Some((parse_typed(&text, &shape)?, shape)))?;
        self.globals.set(global, word);
        Some(shape)
    }
}

/// The first number and the rest, where a number is wanted and spaces separate several.
fn first_of_several<'a>(line: &'a str, shape: &Shape) -> Option<(&'a str, &'a str)> {
    // Looking at the next number alone keeps a long line of them from being parsed over and over.
    let is_number = |word: &str| parse_typed(word, &Shape::Float).is_some();
    line.trim_start().split_once(char::is_whitespace).filter(|(first, rest)| {
        let next = rest.trim_start().split([' ', '\t', ',']).next();
        matches!(shape, Shape::Int { .. } | Shape::Float) && is_number(first) && next.is_some_and(is_number)
    })
}

pub fn read(runtime: &mut Runtime, descriptor: &Descriptor) -> Outcome<i64> {
    let shape = descriptor.root();
    if *shape == Shape::Text {
        let (line, start) = runtime.read_line()?;
        return Ok(runtime.text(&line[start..])?.word());
    }
    runtime.read_until(|line| {
        let (text, rest) = first_of_several(line, shape).unwrap_or((line, ""));
        Ok((typed_word(text, descriptor)?, rest))
    })
}

/// One of the values that commas separate, with `to_come` more after it.
pub fn read_listed(runtime: &mut Runtime, descriptor: &Descriptor, to_come: i64) -> Outcome<i64> {
    let shape = descriptor.root();
    runtime.read_until(|line| {
        if let Some((text, rest)) = first_of_several(line, shape) {
            return Ok((typed_word(text, descriptor)?, rest));
        }
        let start = line.len() - line.trim_start().len();
        let is_comma = |spelling: &&str| *shape == Shape::Char && line[start..].starts_with(*spelling);
        let own_comma = ["','", ","].into_iter().find(is_comma).map_or(0, |spelling| start + spelling.len());
        let end = line[own_comma..].find(',').map_or(line.len(), |at| own_comma + at);
        let (text, rest) = (&line[..end], line.get(end + 1..).unwrap_or("").trim_start());
        let word = typed_word(text, descriptor)?;
        if to_come == 0 && !rest.is_empty() {
            return Err(Fault::new(Code::BadInput, format!("there are too many values in {}", quoted(line))));
        }
        Ok((word, rest))
    })
}

pub fn from_text(_: &mut Runtime, text: Text, descriptor: &Descriptor) -> Outcome<i64> {
    let text: Cow<str> = match text.units() {
        Units::Narrow(bytes) if bytes.is_ascii() => String::from_utf8_lossy(bytes),
        _ => text.to_string().into(),
    };
    parse(&text, descriptor.root()).ok_or_else(|| mismatch(Code::BadValue, &text, descriptor))
}
