//! Routines that look inside texts.

use std::ops::Range;

use super::{Text, Units};
use crate::ir::layout::{Element, NULL};
use crate::runtime::fault::{Fault, Outcome};
use crate::runtime::list::{List, slice_positions};
use crate::runtime::{Interrupter, Runtime};

fn stands_at(text: Units, at: usize, part: Units) -> bool {
    at + part.len() <= text.len()
        && match (text.slice(at..at + part.len()), part) {
            (Units::Narrow(left), Units::Narrow(right)) => left == right,
            (left, right) => left.chars().eq(right.chars()),
        }
}

/// Where `part` occurs from `from` on, without overlaps. It ends early if the program must stop.
fn occurrences<'a>(
    text: Units<'a>,
    part: Units<'a>,
    mut from: usize,
    stop: &'a Interrupter,
) -> impl Iterator<Item = usize> + 'a {
    let first = part.chars().next();
    std::iter::from_fn(move || {
        let candidates = (from..(text.len() + 1).saturating_sub(part.len())).take_while(|_| !stop.is_pending());
        let at =
            candidates.filter(|&at| first.is_none_or(|c| text.get(at) == c)).find(|&at| stands_at(text, at, part))?;
        from = at + part.len().max(1);
        Some(at)
    })
}

/// The ranges between the first `most` occurrences, or between all if `most` is negative.
fn between(runtime: &Runtime, text: Text, part: Text, most: i64) -> Outcome<Vec<Range<usize>>> {
    let (mut ranges, mut start) = (Vec::new(), 0);
    for at in occurrences(text.units(), part.units(), 0, &runtime.interrupter).take(most as usize) {
        ranges.push(start..at);
        start = at + part.len();
    }
    ranges.push(start..text.len());
    runtime.interrupter.poll().map(|()| ranges)
}

fn words(text: Units, most: i64) -> Vec<Range<usize>> {
    let next = |from: usize, space: bool| (from..text.len()).find(|&at| text.get(at).is_whitespace() == space);
    let (mut ranges, mut end) = (Vec::new(), 0);
    while let Some(start) = next(end, false) {
        end = next(start, true).filter(|_| ranges.len() != most as usize).unwrap_or(text.len());
        ranges.push(start..end);
    }
    ranges
}

pub fn find(runtime: &mut Runtime, text: Text, part: Text, from: i64) -> Outcome<i64> {
    let from = if from < 0 { slice_positions(text.len(), from, NULL, 1)?.0 } else { from };
    let found = occurrences(text.units(), part.units(), from as usize, &runtime.interrupter).next();
    runtime.interrupter.poll().map(|()| found.map_or(-1, |at| at as i64))
}

pub fn count(runtime: &mut Runtime, text: Text, part: Text) -> Outcome<i64> {
    let count = occurrences(text.units(), part.units(), 0, &runtime.interrupter).count();
    runtime.interrupter.poll().map(|()| count as i64)
}

pub fn split(runtime: &mut Runtime, text: Text, separator: Option<Text>, most: i64) -> Outcome<List> {
    let ranges = match separator {
        None => words(text.units(), most),
        Some(separator) if separator.len() == 0 => return Err(Fault::bad_value("the separator can't be empty")),
        Some(separator) => between(runtime, text, separator, most)?,
    };
    runtime.prepare(text.len() + 8 * ranges.len());
    let mut pieces = Vec::with_capacity(ranges.len());
    for range in ranges {
        runtime.interrupter.poll()?;
        pieces.push(Text::from_units(&mut runtime.heap, text.units().slice(range))?.word());
    }
    List::from_words(&mut runtime.heap, pieces.into_iter(), Element::Reference)
}

pub fn replace(runtime: &mut Runtime, text: Text, old: Text, new: Text, most: i64) -> Outcome<Text> {
    let kept = between(runtime, text, old, most)?;
    runtime.prepare(text.len() + kept.len() * new.len());
    let pieces = kept.iter().flat_map(|range| [new.units(), text.units().slice(range.clone())]).skip(1);
    Text::from_pieces(&mut runtime.heap, pieces, 0)
}

pub fn starts_with(_: &mut Runtime, text: Text, part: Text) -> Outcome<bool> {
    Ok(stands_at(text.units(), 0, part.units()))
}

pub fn ends_with(_: &mut Runtime, text: Text, part: Text) -> Outcome<bool> {
    Ok(stands_at(text.units(), text.len().saturating_sub(part.len()), part.units()))
}

pub fn is_digit(_: &mut Runtime, text: Text) -> Outcome<bool> {
    let is_fraction = |c| matches!(c, '¼'..='¾' | '⅐'..='ↈ');
    Ok(text.len() > 0 && text.units().chars().all(|c| c.is_numeric() && !is_fraction(c)))
}

pub fn is_alpha(_: &mut Runtime, text: Text) -> Outcome<bool> {
    Ok(text.len() > 0 && text.units().chars().all(char::is_alphabetic))
}

pub fn equal(_: &mut Runtime, left: Option<Text>, right: Option<Text>) -> Outcome<bool> {
    Ok(left == right)
}

pub fn compare(_: &mut Runtime, left: Text, right: Text) -> Outcome<i64> {
    Ok(left.compare(&right) as i64)
}
