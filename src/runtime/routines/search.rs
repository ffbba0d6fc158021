//! Routines that look inside texts.

use std::ops::Range;

use crate::ir::layout::{Element, NULL};
use crate::process::fallibly;
use crate::runtime::fault::{Cause, Fallible, fail_if};
use crate::runtime::heap::OutOfMemory;
use crate::runtime::state::{Interrupter, Runtime};
use crate::runtime::unicode;
use crate::runtime::value::{List, Text, Units};

const USUAL_PIECES: usize = 32;

fn stands_at(text: Units, at: usize, part: Units) -> bool {
    at + part.len() <= text.len()
        && match (text.slice(at..at + part.len()), part) {
            (Units::Narrow(left), Units::Narrow(right)) => left == right,
            (left, right) => left.chars().eq(right.chars()),
        }
}

/// Where `part` occurs from `from` on, without overlaps. It ends early if the program must stop.
fn occurrences(text: Units, part: Units, mut from: usize, stop: &Interrupter) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let at = from + position(text.slice(Some(from).filter(|&from| from <= text.len())?..text.len()), part, stop)?;
        from = at + part.len().max(1);
        Some(at).filter(|_| !stop.is_pending())
    })
}

#[inline]
fn position(text: Units, part: Units, stop: &Interrupter) -> Option<usize> {
    match (text, part) {
        (Units::Narrow(text), Units::Narrow(&[only])) => memchr::memchr(only, text),
        (Units::Narrow(text), Units::Narrow(part)) => memchr::memmem::find(text, part),
        _ => {
            let (first, starts) = (part.chars().next(), 0..(text.len() + 1).saturating_sub(part.len()));
            let mut candidates = stop.watch(starts).filter(|&at| first.is_none_or(|c| text.get(at) == c));
            candidates.find(|&at| stands_at(text, at, part))
        }
    }
}

/// The ranges between the first `most` occurrences, or between all if `most` is negative.
fn between(runtime: &Runtime, text: Text, part: Text, most: i64) -> Fallible<Vec<Range<usize>>> {
    let (mut ranges, mut start) = (Vec::with_capacity(USUAL_PIECES), 0);
    for at in occurrences(text.units(), part.units(), 0, &runtime.interrupter).take(most as usize) {
        note(runtime, &mut ranges, start..at)?;
        start = at + part.len();
    }
    ranges.push(start..text.len());
    runtime.interrupter.poll().map(|()| ranges)
}

fn words(runtime: &Runtime, text: Units, most: i64) -> Fallible<Vec<Range<usize>>> {
    let stop = &runtime.interrupter;
    let next = |from, space| stop.watch(from..text.len()).find(|&at| unicode::is_space(text.get(at)) == space);
    let (mut ranges, mut end) = (Vec::with_capacity(USUAL_PIECES), 0);
    while let Some(start) = next(end, false) {
        end = next(start, true).filter(|_| ranges.len() != most as usize).unwrap_or(text.len());
        note(runtime, &mut ranges, start..end)?;
    }
    stop.poll().map(|()| ranges)
}

/// The ranges lie outside the heap, but are held to its limit too.
fn note(runtime: &Runtime, ranges: &mut Vec<Range<usize>>, range: Range<usize>) -> Fallible<()> {
    let is_full = size_of_val(&ranges[..]) > runtime.heap.limit || fallibly(|| ranges.try_reserve(1)).is_err();
    fail_if(is_full, || OutOfMemory)?;
    ranges.push(range);
    Ok(())
}

/// Where `part` occurs between two bounds. Unlike a slice's, a start is not drawn back to the stop, so that even the
/// empty text is not found past it.
fn occurrences_within(runtime: &Runtime, text: &Text, part: &Text, bounds: [i64; 2]) -> impl Iterator<Item = usize> {
    let length = text.len() as i64;
    let position = |bound, otherwise| match bound {
        NULL => otherwise,
        ..0 => (bound + length).max(0),
        _ => bound,
    } as usize;
    let before_stop = text.units().slice(0..position(bounds[1], length).min(text.len()));
    occurrences(before_stop, part.units(), position(bounds[0], 0), &runtime.interrupter)
}

pub fn find(runtime: &mut Runtime, text: Text, part: Text, start: i64, stop: i64) -> Fallible<i64> {
    let found = occurrences_within(runtime, &text, &part, [start, stop]).next();
    runtime.interrupter.poll().map(|()| found.map_or(-1, |at| at as i64))
}

pub fn count(runtime: &mut Runtime, text: Text, part: Text, start: i64, stop: i64) -> Fallible<i64> {
    let count = occurrences_within(runtime, &text, &part, [start, stop]).count();
    runtime.interrupter.poll().map(|()| count as i64)
}

pub fn split(runtime: &mut Runtime, text: Text, separator: Option<Text>, most: i64) -> Fallible<List> {
    let ranges = match separator {
        None => words(runtime, text.units(), most)?,
        Some(separator) if separator.len() == 0 => return Err(Cause::EmptySeparator.into()),
        Some(separator) => between(runtime, text, separator, most)?,
    };
    runtime.prepare(text.len() + 8 * ranges.len());
    let mut pieces = Vec::with_capacity(ranges.len());
    for range in ranges {
        runtime.interrupter.poll()?;
        pieces.push(runtime.maker().units(text.units().slice(range))?.word());
    }
    List::from_words(&mut runtime.heap, pieces.into_iter(), Element::Reference)
}

pub fn replace(runtime: &mut Runtime, text: Text, old: Text, new: Text, most: i64) -> Fallible<Text> {
    let kept = between(runtime, text, old, most)?;
    runtime.prepare(text.len() + kept.len() * new.len());
    let pieces = kept.iter().flat_map(|range| [new.units(), text.units().slice(range.clone())]).skip(1);
    runtime.maker().pieces(pieces, 0)
}

pub fn starts_with(text: Text, part: Text) -> bool {
    stands_at(text.units(), 0, part.units())
}

pub fn ends_with(text: Text, part: Text) -> bool {
    stands_at(text.units(), text.len().saturating_sub(part.len()), part.units())
}

fn consists_of(runtime: &Runtime, text: Text, test: impl Fn(char) -> bool) -> Fallible<bool> {
    let holds = text.len() > 0 && runtime.interrupter.watch(text.units().chars()).all(test);
    runtime.interrupter.poll().map(|()| holds)
}

pub fn is_digit(runtime: &Runtime, text: Text) -> Fallible<bool> {
    consists_of(runtime, text, unicode::is_digit)
}

pub fn is_alpha(runtime: &Runtime, text: Text) -> Fallible<bool> {
    consists_of(runtime, text, unicode::is_letter)
}

pub fn equal(left: Option<Text>, right: Option<Text>) -> bool {
    left == right
}

pub fn compare(left: Text, right: Text) -> i64 {
    left.compare(&right) as i64
}
