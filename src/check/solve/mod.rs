//! The fixed point. A round walks the call graph from an input's top level, and checks each stale instance on the way.
//! Rounds go on until one finds none. Then each function that nothing calls gets an instance from its header alone, each
//! pending input is given its type, and the rounds start again. Type variables only widen, within limits, so it ends.
//!
//! What the instances have found is then gathered: their problems (`report`, `widening`) and their names (`symbols`).

mod components;
mod members;
mod report;
mod symbols;
mod widening;

pub use components::components;
pub use members::Member;
pub use symbols::{Index, Symbol, SymbolKind};

use std::rc::Rc;

use rustc_hash::FxHashSet;

use super::body::{check_instance, check_step, least_instance};
use super::infer::Agenda;
use super::problem::Report;
use super::program::{NodeKey, Program, Purpose};
use crate::ast::Scalar;
use crate::source::Span;
use crate::typed::{Definition, InstanceId, Origin};

/// Ordinary programs settle in fewer.
const ROUNDS_BETWEEN_REPLAYS: usize = 6;

impl Program {
    /// Gives the instances that the top level has brought in, and their problems.
    pub(super) fn solve(&mut self, top: InstanceId, purpose: Purpose) -> (Vec<InstanceId>, Vec<Report>) {
        let (mut roots, mut probed) = (vec![top], FxHashSet::default());
        let reached = loop {
            let reached = self.refresh(&roots);
            let instances = || reached.iter().map(|id| &self.instances[id]);
            probed.extend(instances().filter_map(|instance| Some(instance.definition.as_ref()?.tag)));
            let own = instances().filter(|instance| instance.origin.input == self.input());
            let mut uncalled: Vec<Rc<Definition>> = own.flat_map(|own| &own.findings.defined).cloned().collect();
            uncalled.extend(self.journal.affected.drain(..).filter(|older| self.namespaces.is_current(older)));
            uncalled.retain(|definition| probed.insert(definition.tag));
            if uncalled.is_empty() && !self.solver.settle_inputs() {
                break reached;
            }
            roots.extend(uncalled.iter().filter_map(|definition| least_instance(self, top, definition)));
        };
        let used = if roots.len() == 1 { reached.clone() } else { self.refresh(&[top]) };
        let mut reports = self.gather(&reached, &used.into_iter().collect(), purpose);
        reports.extend(self.widened_elements(top, &reached));
        (reached, reports)
    }

    /// A function's instances, ready to compile, or the first error in what they reach. One that nothing has called
    /// gets an instance from its header alone. `top` is the present input, which is then rolled back.
    pub fn instances_of(&mut self, function: &Rc<Definition>, top: InstanceId) -> Result<Vec<InstanceId>, Box<Report>> {
        let own = self.by_key.iter().filter(|(key, _)| key.function == function.tag);
        let mut roots: Vec<InstanceId> = own.map(|(_, &id)| id).collect();
        roots.sort_unstable();
        if roots.is_empty() {
            roots.extend(least_instance(self, top, function));
        }
        let mut reached = self.refresh(&roots);
        while self.solver.settle_inputs() {
            reached = self.refresh(&roots);
        }
        roots.retain(|root| reached.contains(root));
        let reports = self.gather(&reached, &reached.iter().copied().collect(), Purpose::Prompt);
        reports.into_iter().find(Report::is_error).map_or(Ok(roots), |report| Err(Box::new(report)))
    }

    /// The type of the input at a place, if only its uses have decided that, and the code that it is in.
    pub fn inferred_input(&self, span: Span) -> Option<(Scalar, &Origin)> {
        self.instances.values().find_map(|instance| {
            let input = instance.memo.inputs.get(&NodeKey { span, case: 0 })?;
            Some((input.verdict()?, &*instance.origin))
        })
    }

    /// The instances that the roots can reach, once none of them is stale.
    pub(super) fn refresh(&mut self, roots: &[InstanceId]) -> Vec<InstanceId> {
        loop {
            if let Some(reached) = (0..ROUNDS_BETWEEN_REPLAYS).find_map(|_| self.round(roots)) {
                return reached;
            }
            self.replay(roots);
        }
    }

    /// Checks the stale instances that the roots can reach. If there are none, gives all that they reach.
    fn round(&mut self, roots: &[InstanceId]) -> Option<Vec<InstanceId>> {
        let (mut reached, mut seen) = (Vec::new(), FxHashSet::default());
        let mut pending: Vec<(InstanceId, bool)> = roots.iter().rev().map(|&root| (root, true)).collect();
        let mut is_settled = true;
        // Each is looked at before and after its callees, so results travel up a chain in one walk.
        while let Some((id, entering)) = pending.pop() {
            if !self.instances.contains_key(&id) || entering && !seen.insert(id) {
                continue;
            }
            if self.solver.is_stale(id) {
                check_instance(self, id);
                is_settled = false;
            }
            if let Some(instance) = self.instances.get(&id).filter(|_| entering) {
                reached.push(id);
                pending.push((id, false));
                pending.extend(instance.findings.callees.iter().rev().map(|&callee| (callee, true)));
            }
        }
        is_settled.then_some(reached)
    }

    /// Settles a slow input statement by statement, rather than body by body.
    ///
    /// A check reads from the top, so it moves what it learns only one step against the order of the text. In
    /// `a = b + 1; b = c + 1; c = 2;` each step would cost another check of the whole body. So one round records what
    /// each simple statement reads, and a statement is then checked again, alone, whenever one of those widens.
    ///
    /// This is only a shortcut. It keeps nothing but the wider types, and the next whole check reports any conflict.
    fn replay(&mut self, roots: &[InstanceId]) {
        self.solver.agenda = Some(Agenda::default());
        self.journal.checked.iter().for_each(|&id| self.solver.set_stale(id, true));
        self.round(roots);
        while let Some(step) = self.solver.agenda.as_mut().and_then(Agenda::pop) {
            check_step(self, step);
        }
        (self.solver.agenda, self.scratch.steps) = Default::default();
    }
}
