//! Equality, order and hashes of whole values.

use std::cmp::Ordering;
use std::hash::Hasher;
use std::mem::discriminant;

use rustc_hash::{FxHashSet, FxHasher};

use super::typed::{Typed, Unpacked};
use crate::ir::Descriptor;
use crate::ir::layout::hash_word;
use crate::runtime::fault::{Cause, Fallible};
use crate::runtime::state::{Interrupter, Runtime};

pub fn equal_values(runtime: &mut Runtime, left: Typed, right: Typed, _: &Descriptor) -> Fallible<bool> {
    let same = equal_while(left, right, &|| !runtime.interrupter.is_pending());
    runtime.interrupter.poll().map(|()| same)
}

pub fn order_values(runtime: &mut Runtime, left: Typed, right: Typed, _: &Descriptor) -> Fallible<f64> {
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
            let same = match (left.unpack(), right.unpack()) {
                (a, b) if let Some((a, b)) = as_decimals(&a, &b) => a == b,
                (Unpacked::Null, Unpacked::Null) => true,
                (Unpacked::Null, _) | (_, Unpacked::Null) => false,
                _ if left.word() == right.word() => true,
                (Unpacked::Text(a), Unpacked::Text(b)) => a == b,
                _ if let Some(same) = left.equal_bits(right) => same,
                (Unpacked::Record(_), Unpacked::Record(_)) if !records_met.insert((left.word(), right.word())) => true,
                (Unpacked::Dict, Unpacked::Dict) if left.parts().count() != right.parts().count() => false,
                (Unpacked::Dict, Unpacked::Dict) => {
                    let mut entries = left.parts();
                    std::iter::from_fn(|| entries.next().zip(entries.next()))
                        .all(|(key, value)| lookup(right, key).is_some_and(|other| equal_while(value, other, going_on)))
                }
                (a, b) if discriminant(&a) != discriminant(&b) => false,
                (Unpacked::List | Unpacked::Tuple | Unpacked::Record(_), _) => {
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

fn lookup<'a>(dict: Typed<'a>, key: Typed) -> Option<Typed<'a>> {
    dict.find_value(hash(key), |other| equal(key, other))
}

/// The double nearest to `whole`, or its neighbour if that is `other` only by rounding.
pub fn beside(whole: i64, other: f64) -> f64 {
    let nearest = whole as f64;
    match i128::from(whole).cmp(&(nearest as i128)) {
        Ordering::Less if nearest == other => nearest.next_down(),
        Ordering::Greater if nearest == other => nearest.next_up(),
        _ => nearest,
    }
}

/// Two numbers, at least one of which is a decimal, as decimals that compare as they do.
fn as_decimals(left: &Unpacked, right: &Unpacked) -> Option<(f64, f64)> {
    match (left, right) {
        (&Unpacked::Float(a), &Unpacked::Float(b)) => Some((a, b)),
        (&Unpacked::Int(a), &Unpacked::Float(b)) => Some((beside(a, b), b)),
        (&Unpacked::Float(a), &Unpacked::Int(b)) => Some((a, beside(b, a))),
        _ => None,
    }
}

/// Lists and tuples are ordered by their first difference, and not at all if that has a NaN.
fn order(left: Typed, right: Typed, stop: &Interrupter) -> Fallible<Option<Ordering>> {
    stop.poll()?;
    Ok(Some(match (left.unpack(), right.unpack()) {
        (a, b) if let Some((a, b)) = as_decimals(&a, &b) => return Ok(a.partial_cmp(&b)),
        _ if left.word() == right.word() => Ordering::Equal,
        (Unpacked::Null, _) | (_, Unpacked::Null) => Err(Cause::NullInOrder { notation: left.notation() })?,
        (Unpacked::Text(a), Unpacked::Text(b)) => a.compare(&b),
        (Unpacked::List | Unpacked::Tuple, _) => {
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
        (Unpacked::Object(_) | Unpacked::Dict | Unpacked::Opaque(_), _) => Err(Cause::Unordered)?,
        _ => left.word().cmp(&right.word()),
    }))
}

/// Equal keys have equal hashes.
#[inline(always)]
pub fn hash(key: Typed) -> u64 {
    let word = match key.unpack() {
        Unpacked::Text(text) if !text.is_short() => {
            let mut hasher = FxHasher::default();
            hasher.write(text.units().bytes());
            hasher.finish()
        }
        // Adding zero makes one of the two zeros.
        Unpacked::Float(number) => (number + 0.0).to_bits(),
        Unpacked::Tuple => hash_parts(key),
        _ => key.word() as u64,
    };
    hash_word(word)
}

#[inline(never)]
fn hash_parts(tuple: Typed) -> u64 {
    tuple.parts().fold(0, |so_far, part| so_far.rotate_left(21) ^ hash(part))
}
