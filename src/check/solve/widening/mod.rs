//! Integers that become decimals in a list because of what happens to another list, or in another function.
//!
//! Lists that meet share one element type, and so do those that are made at one place. That is only known once a whole
//! input has settled, so each store into an inferred element is noted, and the notes are compared at the end.

mod changes;

use std::rc::Rc;

use rustc_hash::FxHashSet;

use crate::check::problem::{Found, Report, Suspicion};
use crate::check::program::{ElementStore, Program};
use crate::typed::{InstanceId, Origin, TypeVar, Variable};
use changes::Changes;

impl Program {
    /// For the integers that earlier inputs have stored: each element that has widened, with what holds its lists.
    pub(in crate::check) fn converted_elements<'a>(
        &self,
        top: InstanceId,
        reached: &[InstanceId],
        earlier: impl Iterator<Item = (&'a TypeVar, &'a [Rc<Variable>])>,
    ) -> Vec<Report> {
        let (origin, mut earlier) = (&self.instances[&top].origin, earlier.peekable());
        if earlier.peek().is_none() || !origin.language.rules.warns_widening {
            return Vec::new();
        }
        let (changes, input) = (self.changes(reached, |_| true), &origin.source);
        let warnings = earlier.filter_map(|(element, holders)| {
            let (cause, mut names) = (element.cause(), holders.iter().map(|holder| &*holder.name.key));
            let is_own = changes.around(cause).is_some_and(|change| names.any(|name| changes.is_to(change, name)));
            let at = if cause.file == input.id { cause } else { input.span(0, input.text.trim_end().len()) };
            (!is_own).then(|| Found::new(at, Suspicion::ConvertedElements(holders[0].name.text.clone())))
        });
        warnings.map(|found| Report::new(found, origin)).collect()
    }

    /// For the integers that this input stores: one warning for each use that turns another list's into decimals.
    pub(super) fn widened_elements(&self, top: InstanceId, reached: &[InstanceId]) -> Vec<Report> {
        let stores = self.element_stores(reached);
        if !stores.iter().any(|store| store.is_integer) {
            return Vec::new();
        }
        let changes = self.changes(reached, |origin| origin.input == self.input());
        let stores = stores.into_iter().filter_map(|store| Some((store, changes.around(store.at)?)));
        // `counts[i] += 1` stores a decimal only because it finds one there.
        let (whole, decimal): (Vec<_>, Vec<_>) = stores.partition(|(store, change)| store.is_integer || change.counts);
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
                warnings.push(Found::new(at, Suspicion::WidenedElements { cause }));
            }
        }
        warnings.into_iter().map(|found| Report::new(found, &self.instances[&top].origin)).collect()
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

    fn changes(&self, reached: &[InstanceId], counts: impl Fn(&Origin) -> bool) -> Changes<'_> {
        let mut seen = FxHashSet::default();
        let instances = reached.iter().map(|id| &self.instances[id]);
        let written = instances.filter(|instance| counts(&instance.origin) && !instance.origin.built_in);
        Changes::of(written.filter_map(|instance| match instance.definition.as_ref().map(|own| &*own.ast) {
            Some(function) => seen.insert(function.span).then(|| (&function.body.statements[..], Some(function))),
            None => Some((&instance.top_level.as_ref()?.statements[..], None)),
        }))
    }
}
