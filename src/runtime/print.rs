//! Values as text, the way a language prints them or spells them in source.

use std::fmt::Write;

use rustc_hash::FxHashSet;

use super::Runtime;
use super::fault::Outcome;
use super::heap::OutOfMemory;
use super::number::push_decimal;
use super::text::Text;
use super::typed::{Typed, View};
use crate::ir::Descriptor;
use crate::notation::Notation;
use crate::process::fallibly;

/// A list, dict, tuple or record whose parts are being written.
struct Open<'a> {
    value: Typed<'a>,
    cursor: usize,
    written: usize,
    close: &'static str,
}

/// Works without recursion, since records can form long chains and cycles.
struct Printer<'a> {
    out: String,
    literal: bool,
    open: Vec<Open<'a>>,
    open_records: FxHashSet<i64>,
    is_stopped: &'a dyn Fn() -> bool,
    most: usize,
}

impl<'a> Printer<'a> {
    /// The text, and whether it is whole. It ends early after about `most` bytes, or once it `is_stopped`.
    fn print(value: Typed<'a>, literal: bool, most: usize, is_stopped: &'a dyn Fn() -> bool) -> (String, bool) {
        let (out, open, open_records) = Default::default();
        let mut printer = Printer { out, literal, open, open_records, is_stopped, most };
        printer.start(value);
        while let Some(open) = printer.open.last_mut() {
            if printer.out.len() > most || fallibly(|| printer.out.try_reserve(64)).is_err() || is_stopped() {
                return (printer.out, false);
            }
            let Some(part) = open.value.next_part(&mut open.cursor) else {
                let is_single_tuple = open.written == 1 && matches!(open.value.view(), View::Tuple);
                printer.out.push_str(if is_single_tuple { ",)" } else { open.close });
                printer.open_records.remove(&open.value.word());
                printer.open.pop();
                continue;
            };
            printer.out.push_str(match open.value.view() {
                _ if open.written == 0 => "",
                View::Dict if open.written % 2 == 1 => ": ",
                _ => ", ",
            });
            open.written += 1;
            printer.start(part);
        }
        (printer.out, true)
    }

    fn start(&mut self, value: Typed<'a>) {
        let notation = value.notation();
        let quoted = self.literal || !(self.open.is_empty() || notation.bare_lists);
        let out = &mut self.out;
        let (open, close) = match value.view() {
            View::Null => (notation.null_word, None),
            View::Bool(truth) => {
                let word = if truth { notation.true_word } else { notation.false_word };
                let quote = if self.literal && notation.bracket_escapes { "\"" } else { "" };
                return out.extend([quote, word, quote]);
            }
            View::Int(number) => return out.push_str(itoa::Buffer::new().format(number)),
            View::Float(number) => return push_decimal(out, number, notation.bare_whole_decimals),
            View::Char(c) if quoted => return push_char_literal(out, c, notation),
            View::Char(c) => return out.extend(Some(c).filter(|&c| c != '\0')),
            View::Text(text) => {
                let chars = text.units().chars().take(self.most.saturating_add(1)).take_while(|_| !(self.is_stopped)());
                return if quoted { push_text_literal(out, chars, notation) } else { out.extend(chars) };
            }
            View::Member(name, member) if self.literal => return out.extend([name, ".", member]),
            View::Member(..) => return out.push_str(itoa::Buffer::new().format(value.word())),
            View::Object(class) => return out.extend(["<", class, " object>"]),
            View::Opaque(what) => return out.extend(["<", what, ">"]),
            View::Record(_) if !self.open_records.insert(value.word()) => ("...", None),
            View::Record(_) if self.literal => ("{", Some("}")),
            View::Record(name) => {
                out.push_str(name);
                (" {", Some("}"))
            }
            View::List if !notation.bare_lists => ("[", Some("]")),
            // Inside another value, a bare list needs braces to show where it ends.
            View::List if !self.literal && self.open.is_empty() => ("", Some("")),
            View::List | View::Dict => ("{", Some("}")),
            View::Tuple => ("(", Some(")")),
        };
        out.push_str(open);
        self.open.extend(close.map(|close| Open { value, cursor: 0, written: 0, close }));
    }
}

fn push_char_literal(out: &mut String, c: char, notation: &Notation) {
    out.push('\'');
    match c {
        '\0' if notation.bracket_escapes => {}
        '\'' | '[' if notation.bracket_escapes => out.extend(['[', c, ']']),
        _ if notation.bracket_escapes => out.push(c),
        _ => push_escaped(out, c, '\''),
    }
    out.push('\'');
}

fn push_text_literal(out: &mut String, chars: impl Iterator<Item = char> + Clone, notation: &Notation) {
    let has = |wanted: char| chars.clone().any(|c| c == wanted);
    // Python's way: the other quote, where that saves an escape.
    let quote = if notation.quote == '\'' && has('\'') && !has('"') { '"' } else { notation.quote };
    out.push(quote);
    for c in chars {
        match c {
            '\n' if notation.bracket_escapes => out.push('#'),
            '#' | '[' | ']' | '"' if notation.bracket_escapes => out.extend(['[', c, ']']),
            _ if notation.bracket_escapes => out.push(c),
            _ => push_escaped(out, c, quote),
        }
    }
    out.push(quote);
}

fn push_escaped(out: &mut String, c: char, quote: char) {
    match c {
        '\n' | '\t' | '\r' | '\\' | '\0' => write!(out, "{}", c.escape_debug()).expect("a string takes any text"),
        _ if c == quote => out.extend(['\\', c]),
        _ => out.push(c),
    }
}

/// Ends in `…` if it would be much longer than `most` bytes.
pub fn shortened_literal(value: Typed, most: usize) -> String {
    let (mut text, whole) = Printer::print(value, true, most, &|| false);
    if !whole || text.len() > most {
        text.truncate(text.floor_char_boundary(most));
        text.push('…');
    }
    text
}

/// Shared parts can make a small value's text endless, so it is held to the memory limit.
pub fn printed(runtime: &Runtime, value: Typed, literal: bool) -> Outcome<String> {
    let (text, whole) = Printer::print(value, literal, runtime.heap.limit, &|| runtime.interrupter.is_pending());
    runtime.interrupter.poll()?;
    if whole { Ok(text) } else { Err(OutOfMemory.into()) }
}

pub fn to_text(runtime: &mut Runtime, value: Typed, _: &Descriptor) -> Outcome<Text> {
    match value.view() {
        View::Text(text) => Ok(text),
        View::Int(number) => runtime.text(itoa::Buffer::new().format(number)),
        _ => runtime.text(&printed(runtime, value, false)?),
    }
}

pub fn to_literal(runtime: &mut Runtime, value: Typed, _: &Descriptor) -> Outcome<Text> {
    runtime.text(&printed(runtime, value, true)?)
}
