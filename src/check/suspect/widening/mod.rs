//! Integers that become decimals in a list because of what happens to another list, or in another function.
//!
//! Lists that meet share one element type, and so do those that are made at one place. That is only known once a whole
//! input has settled, so each store into an inferred element is noted, and the notes are compared at the end.

mod changes;

use rustc_hash::FxHashSet;

use crate::check::Program;
use crate::check::convert::Goal;
use crate::check::unit::Checker;
use crate::diagnostic::{Code, Diagnostic};
use crate::source::Span;
use crate::typed::*;
use changes::Changes;

/// A number that goes into an element which holds decimals.
#[derive(Clone, Copy)]
pub struct ElementStore {
    at: Span,
    is_whole: bool,
    /// The use that made the element one for decimals.
    cause: Span,
}

impl Checker<'_> {
    /// Notes a value that has been let into a slot.
    pub fn note_store(&mut self, value: &Expr, slot: &Slot, into: Goal) {
        if matches!(into, Goal::Part(_)) && self.has_prefixes() && value.ty.is_number() && slot.peek().kind == FLOAT {
            let cause = slot.root().state().cause;
            self.findings.element_stores.push(ElementStore { at: value.span, is_whole: value.ty.is_whole(), cause });
        }
    }
}

impl Program {
    /// One warning for each use that turns another list's integers into decimals.
    pub(in crate::check) fn widened_lists(&self, reached: &[InstanceId]) -> Vec<Diagnostic> {
        let stores = self.element_stores(reached);
        if !stores.iter().any(|store| store.is_whole) {
            return Vec::new();
        }
        let changes = self.changes(reached);
        let stores = stores.into_iter().filter_map(|store| Some((store, changes.around(store.at)?)));
        // `counts[i] += 1` stores a decimal only because it finds one there.
        let (whole, decimal): (Vec<_>, Vec<_>) = stores.partition(|(store, change)| store.is_whole || change.counts);
        let given_decimals: FxHashSet<_> = decimal.iter().filter_map(|(_, change)| change.holder).collect();

        let (mut warnings, mut blamed) = (Vec::new(), FxHashSet::default());
        for (ElementStore { at, cause, .. }, own) in whole {
            if blamed.contains(&cause) || own.holder.is_some_and(|holder| given_decimals.contains(&holder)) {
                continue;
            }
            let is_zero = self.sources.get(at.file).is_some_and(|source| source.slice(at) == "0");
            let is_foreign = match changes.around(cause) {
                Some(other) => changes.is_foreign(own, other, is_zero),
                // It is a parameter, which some call has given a list of decimals.
                None => cause.file == at.file && !is_zero && !own.counts && !own.is_to_parameter(),
            };
            if is_foreign {
                blamed.insert(cause);
                warnings.push(widened(at, cause));
            }
        }
        warnings
    }

    /// In the order of the text. What a built-in stores, its call does.
    fn element_stores(&self, reached: &[InstanceId]) -> Vec<ElementStore> {
        let mut stores = Vec::new();
        for id in reached {
            let instance = &self.instances[id];
            let call = instance.origin.built_in.then(|| self.instances[&self.outermost_built_in(*id)].asked_at);
            let own = instance.findings.element_stores.iter();
            stores.extend(own.map(|&store| ElementStore { at: call.unwrap_or(store.at), ..store }));
        }
        stores.sort_by_key(|store| store.at);
        stores
    }

    fn changes(&self, reached: &[InstanceId]) -> Changes<'_> {
        let mut seen = FxHashSet::default();
        let instances = reached.iter().map(|id| &self.instances[id]);
        let written = instances.filter(|instance| instance.origin.input == self.input && !instance.origin.built_in);
        Changes::of(written.filter_map(|instance| match instance.definition.as_ref().map(|own| &*own.ast) {
            Some(function) => seen.insert(function.span).then(|| (&function.body.statements[..], Some(function))),
            None => Some((&instance.top_level.as_ref()?.statements[..], None)),
        }))
    }
}

fn widened(at: Span, cause: Span) -> Diagnostic {
    Diagnostic::warning(Code::WidenedElements, at, "this int is stored as a double, for a reason that lies elsewhere")
        .label(cause, "this makes the elements doubles")
        .hint("lists that meet, or that are made at one place, hold one type")
        .hint("if doubles are meant, write them here too, as in `1.0`")
}
