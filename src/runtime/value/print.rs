//! Values as text, the way a language prints them or spells them in source.

use std::fmt::Write;

use rustc_hash::FxHashSet;

use super::text::Text;
use super::typed::{Typed, Unpacked};
use crate::ir::Descriptor;
use crate::notation::Notation;
use crate::process::fallibly;
use crate::runtime::decimal::push_decimal;
use crate::runtime::fault::Fallible;
use crate::runtime::heap::OutOfMemory;
use crate::runtime::state::Runtime;
use crate::runtime::unicode::is_printable;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Style {
    /// As an output statement writes it.
    Plain,
    /// As a literal for a person to read, like Python's `repr`.
    Shown,
    /// As a literal that the language can read back.
    Source,
}

/// A list, dict, tuple or record whose parts are being written.
struct OpenValue<'a> {
    value: Typed<'a>,
    cursor: usize,
    written: usize,
    close: &'static str,
}

/// Works without recursion, since records can form long chains and cycles.
struct Printer<'a> {
    out: String,
    style: Style,
    open: Vec<OpenValue<'a>>,
    open_records: FxHashSet<i64>,
    is_stopped: &'a dyn Fn() -> bool,
    most: usize,
}

impl<'a> Printer<'a> {
    /// The text, and whether it is whole. It ends early after about `most` bytes, or once it `is_stopped`.
    fn print(value: Typed<'a>, style: Style, most: usize, is_stopped: &'a dyn Fn() -> bool) -> (String, bool) {
        let (out, open, open_records) = Default::default();
        let mut printer = Printer { out, style, open, open_records, is_stopped, most };
        printer.start(value);
        while let Some(open) = printer.open.last_mut() {
            if printer.out.len() > most || fallibly(|| printer.out.try_reserve(64)).is_err() || is_stopped() {
                return (printer.out, false);
            }
            let Some(part) = open.value.next_part(&mut open.cursor) else {
                let is_single_tuple = open.written == 1 && matches!(open.value.unpack(), Unpacked::Tuple);
                printer.out.push_str(if is_single_tuple { ",)" } else { open.close });
                printer.open_records.remove(&open.value.word());
                printer.open.pop();
                continue;
            };
            printer.out.push_str(match open.value.unpack() {
                _ if open.written == 0 => "",
                Unpacked::Dict if open.written % 2 == 1 => ": ",
                _ => ", ",
            });
            open.written += 1;
            printer.start(part);
        }
        (printer.out, true)
    }

    fn start(&mut self, value: Typed<'a>) {
        let notation = value.notation();
        let is_literal = self.style != Style::Plain;
        let quoted = is_literal || !(self.open.is_empty() || notation.bare_lists);
        let out = &mut self.out;
        let (open, close) = match value.unpack() {
            Unpacked::Null => (notation.null_word, None),
            Unpacked::Bool(truth) => {
                let word = if truth { notation.true_word } else { notation.false_word };
                let quote = if is_literal && notation.quoted_truth { "\"" } else { "" };
                return out.extend([quote, word, quote]);
            }
            Unpacked::Int(number) => return out.push_str(itoa::Buffer::new().format(number)),
            Unpacked::Float(number) => return push_decimal(out, number, notation.bare_whole_decimals),
            Unpacked::Char(c) if quoted => return push_char_literal(out, c, notation),
            Unpacked::Char(c) => return out.extend(Some(c).filter(|&c| c != '\0')),
            Unpacked::Text(text) => {
                let chars = text.units().chars().take(self.most.saturating_add(1)).take_while(|_| !(self.is_stopped)());
                return if quoted { push_text_literal(out, chars, notation, self.style) } else { out.extend(chars) };
            }
            Unpacked::Member(name, member) if is_literal => return out.extend([name, ".", member]),
            Unpacked::Member(..) => return out.push_str(itoa::Buffer::new().format(value.word())),
            Unpacked::Object(class) => return out.extend(["<", class, " object>"]),
            Unpacked::Opaque(what) => return out.extend(["<", what, ">"]),
            Unpacked::Record(_) if !self.open_records.insert(value.word()) => ("...", None),
            Unpacked::Record(_) if is_literal => ("{", Some("}")),
            Unpacked::Record(name) => {
                out.push_str(name);
                (" {", Some("}"))
            }
            Unpacked::List if !notation.bare_lists => ("[", Some("]")),
            // Inside another value, a bare list needs braces to show where it ends.
            Unpacked::List if !is_literal && self.open.is_empty() => ("", Some("")),
            Unpacked::List | Unpacked::Dict => ("{", Some("}")),
            Unpacked::Tuple => ("(", Some(")")),
        };
        out.push_str(open);
        self.open.extend(close.map(|close| OpenValue { value, cursor: 0, written: 0, close }));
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

fn push_text_literal(out: &mut String, chars: impl Iterator<Item = char> + Clone, notation: &Notation, style: Style) {
    let has = |wanted: char| chars.clone().any(|c| c == wanted);
    // Python's way: the other quote, where that saves an escape.
    let quote = if notation.has_python_literals() && has('\'') && !has('"') { '"' } else { notation.quote };
    out.push(quote);
    for c in chars {
        match c {
            '\n' if notation.bracket_escapes => out.push('#'),
            '#' | '[' | ']' | '"' if notation.bracket_escapes => out.extend(['[', c, ']']),
            _ if notation.bracket_escapes => out.push(c),
            '\n' | '\t' | '\r' => push_escaped(out, c, quote),
            _ if notation.has_python_literals() && style != Style::Source && !is_printable(c) => push_code(out, c),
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

fn push_code(out: &mut String, c: char) {
    let written = match u32::from(c) {
        code @ ..=0xFF => write!(out, "\\x{code:02x}"),
        code @ ..=0xFFFF => write!(out, "\\u{code:04x}"),
        code => write!(out, "\\U{code:08x}"),
    };
    written.expect("a string takes any text");
}

/// The text, or its start if it would be longer than `most` bytes.
pub fn literal(value: Typed, style: Style, most: usize) -> Result<String, String> {
    match Printer::print(value, style, most, &|| false) {
        (text, true) if text.len() <= most => Ok(text),
        (text, _) => Err(text[..text.floor_char_boundary(most)].to_owned()),
    }
}

pub fn shortened_literal(value: Typed, most: usize) -> String {
    literal(value, Style::Shown, most).unwrap_or_else(|start| start + "…")
}

/// Shared parts can make a small value's text endless, so it is held to the memory limit.
pub fn printed(runtime: &Runtime, value: Typed, style: Style) -> Fallible<String> {
    let (text, whole) = Printer::print(value, style, runtime.heap.limit, &|| runtime.interrupter.is_pending());
    runtime.interrupter.poll()?;
    if whole { Ok(text) } else { Err(OutOfMemory.into()) }
}

pub fn to_text(runtime: &mut Runtime, value: Typed, _: &Descriptor) -> Fallible<Text> {
    match value.unpack() {
        Unpacked::Text(text) => Ok(text),
        Unpacked::Int(number) => runtime.text(itoa::Buffer::new().format(number)),
        _ => runtime.text(&printed(runtime, value, Style::Plain)?),
    }
}

pub fn to_literal(runtime: &mut Runtime, value: Typed, _: &Descriptor) -> Fallible<Text> {
    runtime.text(&printed(runtime, value, Style::Shown)?)
}
