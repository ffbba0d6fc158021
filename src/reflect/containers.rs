//! The lists, dicts and objects that earlier inputs have left: who holds them, and giving elements a wider type.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::LiveValue;
use crate::check::{Container, Holdings, Reopened};
use crate::lower::describe;
use crate::notation::Notation;
use crate::runtime::Runtime;
use crate::typed::{Kind, TypeVar, Variable};

/// The global or the field that a value is in, through any lists, dicts and tuples.
type HoldingVariable = Rc<Variable>;

/// Of all that the globals lead to.
pub fn holdings(runtime: &Runtime, globals: &[HoldingVariable]) -> Holdings {
    let with_value = |global: &HoldingVariable| Some((Rc::clone(global), LiveValue::of(runtime, global)?));
    let mut pending: Vec<_> = globals.iter().filter_map(with_value).collect();
    let (mut holdings, mut last_holders) = (Holdings::default(), FxHashMap::<i64, HoldingVariable>::default());
    while let Some((holder, value)) = pending.pop() {
        crate::cancel::poll();
        if let Some(address) = value.identity() {
            let (own, earlier) = (holder.type_var.identity(), last_holders.insert(address, Rc::clone(&holder)));
            let mut list = |slot: &TypeVar, it| holdings.containers.entry([own, slot.identity()]).or_default().push(it);
            match (&value.ty().kind, &earlier) {
                (Kind::Object(class), _) => _ = holdings.objects.insert((own, class.tag)),
                (Kind::List(element), None) => list(element, Container::List(address)),
                (Kind::Dict(_, value), None) => list(value, Container::Dict(address)),
                (_, Some(other)) if *other != holder => holdings.sharing.push([other, &holder].map(Rc::clone)),
                _ => {}
            }
            if earlier.is_some() {
                continue;
            }
        }
        if matches!(value.ty().kind, Kind::Object(_)) {
            pending.extend(value.fields().into_iter().map(|(field, value)| (field.variable(), value)));
        } else if value.ty().parts().iter().any(|part| part.scalar().is_none()) {
            pending.extend(value.elements().map(|part| (Rc::clone(&holder), part)));
        }
    }
    holdings
}

/// Gives the values the form of their elements' new types. It never polls, so it is done whole.
pub fn convert(runtime: &mut Runtime, widened: &[Reopened], notation: &'static Notation) {
    for Reopened { type_var, old, containers, .. } in widened {
        let new = type_var.peek();
        let [from, to] = [old, &new].map(|ty| describe(ty, notation));
        for &container in containers {
            // SAFETY: no code has run since `holdings` found it, once, with elements of the old type.
            unsafe {
                match container {
                    Container::List(list) => runtime.widen_list(list, new.as_element(), &from, &to),
                    Container::Dict(dict) => runtime.widen_dict(dict, &from, &to),
                }
            }
        }
    }
}
