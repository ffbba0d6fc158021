//! Routines that make a text from others.

use super::{Text, Units};
use crate::diagnostic::Code;
use crate::ir::layout::Element;
use crate::runtime::Runtime;
use crate::runtime::fault::{Fault, Outcome};
use crate::runtime::heap::OutOfMemory;
use crate::runtime::list::{List, slice_positions};

pub fn from_char(runtime: &mut Runtime, code: i64) -> Outcome<Text> {
    runtime.prepare(64);
    let units = [code as u32];
    Text::from_units(&mut runtime.heap, Units::Wide(if code == 0 { &[] } else { &units }))
}

pub fn part(runtime: &mut Runtime, text: Text, range: std::ops::Range<usize>) -> Outcome<Text> {
    if range.len() == text.len() {
        return Ok(text);
    }
    runtime.prepare(range.len());
    Text::from_units(&mut runtime.heap, text.units().slice(range))
}

pub fn slice(runtime: &mut Runtime, text: Text, start: i64, stop: i64, step: i64) -> Outcome<Text> {
    let (first, count, step) = slice_positions(text.len(), start, stop, step)?;
    if step == 1 {
        return part(runtime, text, first as usize..first as usize + count);
    }
    runtime.prepare(count);
    let units = text.units();
    Text::from_chars(&mut runtime.heap, (0..count as i64).map(|index| units.get((first + index * step) as usize)))
}

pub fn substring(runtime: &mut Runtime, text: Text, start: i64, count: i64) -> Outcome<Text> {
    let length = text.len() as i64;
    if start < 0 || count < 0 || count > length - start {
        let message = format!("the text has {length} characters, so {count} can't be taken from position {start}");
        return Err(Fault::new(Code::IndexOutOfRange, message));
    }
    part(runtime, text, start as usize..(start + count) as usize)
}

pub fn upper(runtime: &mut Runtime, text: Text) -> Outcome<Text> {
    runtime.text(&text.to_string().to_uppercase())
}

pub fn lower(runtime: &mut Runtime, text: Text) -> Outcome<Text> {
    runtime.text(&text.to_string().to_lowercase())
}

pub fn strip(runtime: &mut Runtime, text: Text, characters: Option<Text>) -> Outcome<Text> {
    let is_kept = |c: char| characters.map_or(!c.is_whitespace(), |set| set.units().chars().all(|other| other != c));
    let start = text.units().chars().position(is_kept).unwrap_or(0);
    let end = text.units().chars().rposition(is_kept).map_or(0, |last| last + 1);
    part(runtime, text, start..end)
}

pub fn join_list(runtime: &mut Runtime, separator: Text, list: List) -> Outcome<Text> {
    let words = (0..list.len()).filter_map(|index| list.get(index, Element::Reference));
    // SAFETY: the checker passes a list of texts.
    let texts: Option<Vec<Text>> = words.map(|word| unsafe { Text::from_nullable(word) }).collect();
    let texts = texts.ok_or_else(|| Fault::new(Code::NullValue, "an item has no value, so it can't be joined"))?;
    let pieces = texts.iter().flat_map(|text| [separator.units(), text.units()]).skip(1);
    runtime.prepare(pieces.clone().map(Units::len).sum());
    let joined = Text::from_pieces(&mut runtime.heap, pieces, 0);
    // The list is what keeps the copies in `texts` alive.
    std::hint::black_box(list);
    joined
}

pub fn repeat(runtime: &mut Runtime, text: Text, times: i64) -> Outcome<Text> {
    let length = usize::try_from(times).unwrap_or(0).checked_mul(text.len()).ok_or(OutOfMemory)?;
    runtime.prepare(length);
    let (units, mut left) = (text.units(), length);
    if length <= super::SHORT_TEXT {
        return Text::from_pieces(&mut runtime.heap, std::iter::repeat_n(units, length / units.len().max(1)), 0);
    }
    let header = super::Header::allocate(&mut runtime.heap, length, units.is_wide())?;
    while left > 0 {
        runtime.interrupter.poll()?;
        // SAFETY: the header is new.
        unsafe { (*header).push(units) };
        left -= units.len();
    }
    Ok(Text((header as i64).to_le_bytes()))
}

pub fn pad(runtime: &mut Runtime, text: Text, width: i64, fill: Text) -> Outcome<Text> {
    if fill.len() != 1 {
        return Err(Fault::bad_value("the filling must be one character"));
    }
    let missing = width.unsigned_abs().saturating_sub(text.len() as u64);
    let padding = repeat(runtime, fill, i64::try_from(missing).map_err(|_| OutOfMemory)?)?;
    let pieces = if width < 0 { [text.units(), padding.units()] } else { [padding.units(), text.units()] };
    Text::from_pieces(&mut runtime.heap, pieces.into_iter(), 0)
}

pub fn space_word(runtime: &mut Runtime, text: Text, before: bool, after: bool) -> Outcome<Text> {
    let gap = |wanted: bool, end: Option<char>| {
        Units::Narrow(if wanted && end.is_some_and(char::is_alphanumeric) { b" " } else { b"" })
    };
    let units = text.units();
    runtime.prepare(units.len());
    let pieces = [gap(before, units.chars().next()), units, gap(after, units.chars().next_back())];
    Text::from_pieces(&mut runtime.heap, pieces.into_iter(), 0)
}
