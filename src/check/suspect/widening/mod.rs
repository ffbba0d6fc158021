//! Integers that become decimals in a list because of what happens to another list, or in another function.
//!
//! Lists that meet share one element type, and so do those that are made at one place. That is only known once a whole
//! input has settled, so each store into an inferred element is noted, and the notes are compared at the end.

mod changes;

use rustc_hash::FxHashSet;

use crate::check::convert::Goal;
use crate::check::unit::Checker;
use crate::check::{Program, Reopened};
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
    pub(in crate::check) fn widened_lists(
        &self,
        top: InstanceId,
        reached: &[InstanceId],
        earlier: &[Reopened],
    ) -> Vec<Diagnostic> {
        [self.widened_stores(reached), self.widened_values(top, reached, earlier)].concat()
    }

    /// For the integers that earlier inputs have stored.
    fn widened_values(&self, top: InstanceId, reached: &[InstanceId], earlier: &[Reopened]) -> Vec<Diagnostic> {
        let origin = &self.instances[&top].origin;
        if earlier.is_empty() || origin.language.rules.prefixes.is_none() {
            return Vec::new();
        }
        let changes = self.changes(reached, |_| true);
        let input = &origin.source;
        let had_integers = earlier.iter().filter(|element| element.old.any(&Type::is_whole));
        let warnings = had_integers.filter_map(|element| {
            let cause = element.slot.root().state().cause;
            let mut names = element.holders.iter().map(|holder| &*holder.name.key);
            let is_own = changes.around(cause).is_some_and(|change| names.any(|name| changes.is_to(change, name)));
            let at = if cause.file == input.id { cause } else { input.span(0, input.text.trim_end().len()) };
            (!is_own).then(|| converted(at, &element.holders[0].name.text))
        });
        warnings.collect()
    }

    /// For the integers that this input stores.
    fn widened_stores(&self, reached: &[InstanceId]) -> Vec<Diagnostic> {
        let stores = self.element_stores(reached);
        if !stores.iter().any(|store| store.is_whole) {
            return Vec::new();
        }
        let changes = self.changes(reached, |origin| origin.input == self.input);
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

fn widened(at: Span, cause: Span) -> Diagnostic {
    Diagnostic::warning(Code::WidenedElements, at, "this int is stored as a double, for a reason that lies elsewhere")
        .label(cause, "this makes the elements doubles")
        .hint("lists that meet, or that are made at one place, hold one type")
        .hint("if doubles are meant, write them here too, as in `1.0`")
}

fn converted(cause: Span, name: &str) -> Diagnostic {
    Diagnostic::warning(Code::WidenedElements, cause, format!("this turns the ints in `{name}` into doubles"))
        .hint("a list or a dict holds one type, and so do those that meet")
}
