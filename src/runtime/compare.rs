//! Equality, order and hashes of whole values.

use std::cmp::Ordering;
use std::hash::Hasher;

use rustc_hash::{FxHashSet, FxHasher};

use super::fault::{Fault, Outcome};
use super::number::beside;
use super::typed::{Typed, View};
use super::{Interrupter, Runtime};
use crate::diagnostic::Code;
use crate::ir::Descriptor;
use crate::ir::layout::hash_word;

pub fn equal_values(runtime: &mut Runtime, left: Typed, right: Typed, _: &Descriptor) -> Outcome<bool> {
    let same = equal_while(left, right, &|| !runtime.interrupter.is_pending());
    runtime.interrupter.poll().map(|()| same)
}

pub fn order_values(runtime: &mut Runtime, left: Typed, right: Typed, _: &Descriptor) -> Outcome<f64> {
    order(left, right, &runtime.interrupter).map(|order| order.map_or(f64::NAN, |order| f64::from(order as i8)))
}

pub fn equal(left: Typed, right: Typed) -> bool {
    left.equal_bits(right).unwrap_or_else(|| equal_while(left, right, &|| true))
}

/// Without recursion, since records can form long chains and cycles.
fn equal_while(left: Typed, right: Typed, going_on: &impl Fn() -> bool) -> bool {
    let mut open = Vec::new();
    let mut records_met = FxHashSet::default();
    let mut pair = Some((left, right));
    while going_on() {
        if let Some((left, right)) = pair.take() {
            let same = match (left.view(), right.view()) {
                (a, b) if let Some((a, b)) = as_decimals(&a, &b) => a == b,
                (View::Null, View::Null) => true,
                (View::Null, _) | (_, View::Null) => false,
                _ if left.word() == right.word() => true,
                (View::Text(a), View::Text(b)) => a == b,
                _ if let Some(same) = left.equal_bits(right) => same,
                (View::Record(_), View::Record(_)) if !records_met.insert((left.word(), right.word())) => true,
                (View::Dict, View::Dict) if left.parts().count() != right.parts().count() => false,
                (View::Dict, View::Dict) => {
                    let mut entries = left.parts();
                    std::iter::from_fn(|| entries.next().zip(entries.next()))
                        .all(|(key, value)| right.lookup(key).is_some_and(|other| equal_while(value, other, going_on)))
                }
                (View::List, View::List) | (View::Tuple, View::Tuple) | (View::Record(_), View::Record(_)) => {
                    open.push((left.parts(), right.parts()));
                    true
                }
                _ => false,
            };
            if !same {
                return false;
            }
        }
        let Some((lefts, rights)) = open.last_mut() else { return true };
        match (lefts.next(), rights.next()) {
            (Some(left), Some(right)) => pair = Some((left, right)),
            (None, None) => drop(open.pop()),
            _ => return false,
        }
    }
    false
}

/// Two numbers, at least one of which is a decimal, as decimals that compare as they do.
fn as_decimals(left: &View, right: &View) -> Option<(f64, f64)> {
    match (left, right) {
        (&View::Float(a), &View::Float(b)) => Some((a, b)),
        (&View::Int(a), &View::Float(b)) => Some((beside(a, b), b)),
        (&View::Float(a), &View::Int(b)) => Some((a, beside(b, a))),
        _ => None,
    }
}

/// Lists and tuples are ordered by their first difference, and not at all if that has a NaN.
fn order(left: Typed, right: Typed, stop: &Interrupter) -> Outcome<Option<Ordering>> {
    stop.poll()?;
    Ok(Some(match (left.view(), right.view()) {
        (a, b) if let Some((a, b)) = as_decimals(&a, &b) => return Ok(a.partial_cmp(&b)),
        _ if left.word() == right.word() => Ordering::Equal,
        (View::Null, _) | (_, View::Null) => {
            return Err(Fault::new(Code::NullValue, format!("{} can't be put in order", left.notation().null_word)));
        }
        (View::Text(a), View::Text(b)) => a.compare(&b),
        (View::List | View::Tuple, _) => {
            let (mut lefts, mut rights) = (left.parts(), right.parts());
            loop {
                match (lefts.next(), rights.next()) {
                    (Some(left), Some(right)) => match order(left, right, stop)? {
                        Some(Ordering::Equal) => {}
                        different => return Ok(different),
                    },
                    (left, right) => break left.is_some().cmp(&right.is_some()),
                }
            }
        }
        (View::Object(_) | View::Dict | View::Opaque(_), _) => {
            return Err(Fault::new(Code::WrongClass, "the first parts that differ can't be put in order"));
        }
        _ => left.word().cmp(&right.word()),
    }))
}

/// Equal keys have equal hashes.
#[inline(always)]
pub fn hash(key: Typed) -> u64 {
    let word = match key.view() {
        View::Text(text) if !text.is_short() => {
            let mut hasher = FxHasher::default();
            hasher.write(text.units().bytes());
            hasher.finish()
        }
        // Adding zero makes one of the two zeros.
        View::Float(number) => (number + 0.0).to_bits(),
        View::Tuple => hash_parts(key),
        _ => key.word() as u64,
    };
    hash_word(word)
}

#[inline(never)]
fn hash_parts(tuple: Typed) -> u64 {
    tuple.parts().fold(0, |so_far, part| so_far.rotate_left(21) ^ hash(part))
}
