//! Routines that make a text from others.

use std::iter::repeat_n;

use crate::ir::layout::NULL;
use crate::runtime::fault::{Cause, Fallible, fail_if};
use crate::runtime::heap::OutOfMemory;
use crate::runtime::state::Runtime;
use crate::runtime::unicode::is_space;
use crate::runtime::value::list::slice_positions;
use crate::runtime::value::text::append;
use crate::runtime::value::{List, Text, Units};

/// Hands over the character with this code, in the narrowest form that holds it.
fn with_character<T>(code: i64, take: impl FnOnce(Units) -> T) -> T {
    match u8::try_from(code) {
        Ok(latin1) => take(Units::Narrow(&[latin1])),
        Err(_) => take(Units::Wide(&[code as u32])),
    }
}

pub fn join(runtime: &mut Runtime, left: Text, right: Text) -> Fallible<Text> {
    if left.len() == 0 { Ok(right) } else { append(runtime, left, right.units()) }
}

pub fn from_code(runtime: &mut Runtime, code: i64) -> Fallible<Text> {
    runtime.prepare(64);
    with_character(code, |character| runtime.maker().units(character))
}

pub fn from_char(runtime: &mut Runtime, code: i64) -> Fallible<Text> {
    if code == 0 { runtime.text("") } else { from_code(runtime, code) }
}

pub fn push_code(runtime: &mut Runtime, text: Text, code: i64) -> Fallible<Text> {
    with_character(code, |last| append(runtime, text, last))
}

pub fn push_char(runtime: &mut Runtime, text: Text, code: i64) -> Fallible<Text> {
    if code == 0 { Ok(text) } else { push_code(runtime, text, code) }
}

fn part(runtime: &mut Runtime, text: Text, range: std::ops::Range<usize>) -> Fallible<Text> {
    if range.len() == text.len() {
        return Ok(text);
    }
    runtime.prepare(range.len());
    runtime.maker().units(text.units().slice(range))
}

pub fn slice(runtime: &mut Runtime, text: Text, start: i64, stop: i64, step: i64) -> Fallible<Text> {
    let (first, count, step) = slice_positions(text.len(), start, stop, step)?;
    if step == 1 {
        return part(runtime, text, first as usize..first as usize + count);
    }
    runtime.prepare(count);
    let units = text.units();
    let positions = (0..count).map(|index| (first + index as i64 * step) as usize);
    match units.few_bytes() {
        Some(bytes) => runtime.maker().latin1(positions.map(|at| bytes[at])),
        None => runtime.maker().chars(positions.map(|at| units.get(at))),
    }
}

pub fn substring(runtime: &mut Runtime, text: Text, start: i64, count: i64) -> Fallible<Text> {
    let length = text.len() as i64;
    fail_if(start < 0 || count < 0 || count > length - start, || Cause::Substring { length, start, count })?;
    part(runtime, text, start as usize..(start + count) as usize)
}

pub fn upper(runtime: &mut Runtime, text: Text) -> Fallible<Text> {
    runtime.prepare(text.len());
    match text.units().few_bytes().filter(|bytes| bytes.is_ascii()) {
        Some(ascii) => runtime.maker().latin1(ascii.iter().map(u8::to_ascii_uppercase)),
        None => runtime.maker().chars(text.units().chars().flat_map(char::to_uppercase)),
    }
}

pub fn lower(runtime: &mut Runtime, text: Text) -> Fallible<Text> {
    runtime.prepare(text.len());
    let units = text.units();
    if let Some(ascii) = units.few_bytes().filter(|bytes| bytes.is_ascii()) {
        return runtime.maker().latin1(ascii.iter().map(u8::to_ascii_lowercase));
    }
    // Greek has another small sigma for the end of a word, so only that letter needs its neighbours.
    if runtime.interrupter.watch(units.chars()).any(|c| c == 'Σ') {
        return runtime.maker().str(&text.to_string().to_lowercase());
    }
    runtime.maker().chars(units.chars().flat_map(char::to_lowercase))
}

pub fn strip(runtime: &mut Runtime, text: Text, characters: Option<Text>) -> Fallible<Text> {
    let (stop, chars) = (&runtime.interrupter, text.units().chars());
    let is_dropped =
        |c: &char| characters.map_or(is_space(*c), |set| stop.watch(set.units().chars()).any(|other| other == *c));
    let start = stop.watch(chars.clone()).take_while(is_dropped).count();
    let end = text.len() - stop.watch(chars.rev()).take(text.len() - start).take_while(is_dropped).count();
    stop.poll()?;
    part(runtime, text, start..end)
}

/// # Safety
/// The elements must be texts or null.
pub unsafe fn join_list(runtime: &mut Runtime, separator: Text, list: List) -> Fallible<Text> {
    // SAFETY: a text is its word, and nulls are refused before any is looked into. Nothing changes the list here.
    let texts: &[Text] = unsafe { list.as_slice() };
    let mut length = 0usize;
    for text in texts {
        runtime.interrupter.poll()?;
        fail_if(text.word() == NULL, || Cause::NullInJoin)?;
        length = length.saturating_add(separator.len() + text.len());
    }
    runtime.prepare(length);
    runtime.maker().pieces(texts.iter().flat_map(|text| [separator.units(), text.units()]).skip(1), 0)
}

pub fn repeat(runtime: &mut Runtime, text: Text, times: i64) -> Fallible<Text> {
    let times = if text.len() == 0 { 0 } else { usize::try_from(times).unwrap_or(0) };
    let length = times.checked_mul(text.len()).filter(|&length| length <= runtime.heap.limit).ok_or(OutOfMemory)?;
    runtime.prepare(length);
    // Whole runs of a short text are copied at once, so that the pieces are few.
    let per_run = times.isqrt().max(1);
    let run = runtime.maker().pieces(repeat_n(text.units(), per_run), 0)?;
    let pieces = repeat_n(run.units(), times / per_run).chain(repeat_n(text.units(), times % per_run));
    runtime.maker().pieces(pieces, 0)
}

pub fn pad(runtime: &mut Runtime, text: Text, width: i64, fill: Text) -> Fallible<Text> {
    fail_if(fill.len() != 1, || Cause::LongFilling)?;
    let missing = width.unsigned_abs().saturating_sub(text.len() as u64);
    let padding = repeat(runtime, fill, i64::try_from(missing).map_err(|_| OutOfMemory)?)?;
    let [first, second] = if width < 0 { [text, padding] } else { [padding, text] };
    runtime.maker().two(first.units(), second.units(), 0)
}

pub fn space_word(runtime: &mut Runtime, text: Text, before: bool, after: bool) -> Fallible<Text> {
    let gap = |wanted: bool, end: Option<char>| {
        Units::Narrow(if wanted && end.is_some_and(char::is_alphanumeric) { b" " } else { b"" })
    };
    let units = text.units();
    runtime.prepare(units.len());
    let pieces = [gap(before, units.chars().next()), units, gap(after, units.chars().next_back())];
    runtime.maker().pieces(pieces.into_iter(), 0)
}
