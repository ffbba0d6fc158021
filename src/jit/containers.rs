//! The lists and dicts that earlier inputs have left: who shares them, and giving their elements a wider type.

use std::collections::hash_map::Entry;
use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::Value;
use crate::check::{Contents, Conversions};
use crate::lower::{describe, element_of};
use crate::notation::Notation;
use crate::runtime::Runtime;
use crate::typed::{Kind, Slot, Variable};

/// The global or the field that a value is in, through any lists, dicts and tuples.
type Holder = Rc<Variable>;

/// Visits each reference to a list, a dict or an object, with its holder and, from the second on, the holder of the first.
fn walk<'r>(runtime: &'r Runtime, globals: &[Holder], mut visit: impl FnMut(&Value<'r>, &Holder, Option<&Holder>)) {
    let with_value = |global: &Holder| Some((Rc::clone(global), Value::of(runtime, global)?));
    let mut pending: Vec<_> = globals.iter().filter_map(with_value).collect();
    let mut first_holders: FxHashMap<i64, Holder> = FxHashMap::default();
    while let Some((holder, value)) = pending.pop() {
        crate::cancel::poll();
        match value.identity().map(|identity| first_holders.entry(identity)) {
            Some(Entry::Occupied(first)) => {
                visit(&value, &holder, Some(first.get()));
                continue;
            }
            Some(Entry::Vacant(entry)) => {
                visit(&value, &holder, None);
                entry.insert(Rc::clone(&holder));
            }
            None => {}
        }
        if matches!(value.ty().kind, Kind::Object(_)) {
            pending.extend(value.fields().into_iter().map(|(field, value)| (field.variable(), value)));
        } else if value.ty().parts().iter().any(|part| part.scalar().is_none()) {
            pending.extend(value.elements().map(|part| (Rc::clone(&holder), part)));
        }
    }
}

/// Of all that the globals lead to.
pub fn contents(runtime: &Runtime, globals: &[Holder]) -> Contents {
    let mut contents = Contents::default();
    walk(runtime, globals, |value, holder, first| match (&value.ty().kind, first) {
        (Kind::Object(class), _) => _ = contents.objects.insert((holder.slot.identity(), class.tag)),
        (_, Some(first)) if first != holder => contents.sharing.push([first, holder].map(Rc::clone)),
        _ => {}
    });
    contents
}

/// The lists and dicts whose elements an input has widened, by the position of their conversion.
pub struct Outdated(Vec<(usize, i64, Kind)>);

impl Outdated {
    /// No code may run from here until they are converted.
    pub fn find(runtime: &Runtime, conversions: &Conversions) -> Self {
        let mut found = Vec::new();
        let position = |slot: &Slot| conversions.elements.iter().position(|element| element.slot == *slot);
        walk(runtime, &conversions.globals, |value, _, first| {
            let conversion = value.ty().slots().last().and_then(position).filter(|_| first.is_none());
            found.extend(conversion.zip(value.identity()).map(|(at, word)| (at, word, value.ty().kind.clone())));
        });
        Self(found)
    }

    /// Can't be cancelled, so it is done whole once the input has been committed.
    pub fn convert(self, runtime: &mut Runtime, conversions: &Conversions, notation: &'static Notation) {
        let types = conversions.elements.iter().map(|element| [element.old.clone(), element.slot.peek()]);
        let descriptors: Vec<_> = types.map(|pair| pair.map(|ty| describe(&ty, notation))).collect();
        for (position, word, kind) in self.0 {
            let [from, to] = &descriptors[position];
            // SAFETY: each is a live container of this kind, is listed once, and still holds values of the old type.
            unsafe {
                match kind {
                    Kind::List(_) => runtime.widen_list(word, element_of(&kind.into()), from, to),
                    _ => runtime.widen_dict(word, from, to),
                }
            }
        }
    }
}
