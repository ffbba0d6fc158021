//! Whose fault a problem is: the input's, a call's, or that of a function which was typed earlier.

use std::rc::Rc;

use rustc_hash::FxHashSet;

use crate::check::problem::{Found, Report, Standing};
use crate::check::program::{Instance, Program, Purpose};
use crate::diagnostic::Code;
use crate::typed::{InstanceId, Origin};

fn depends_on_types(code: Code) -> bool {
    use Code::*;
    matches!(
        code,
        TypeMismatch | ConflictingTypes | WrongOperands | NotACondition | NotCallable | UnknownMember | TooLarge
    )
}

impl Report {
    pub(super) fn new(Found { problem, .. }: Found, origin: &Rc<Origin>) -> Self {
        Self { problem, origin: Rc::clone(origin), in_builtin: None, call: None, standing: None }
    }
}

impl Program {
    /// `used` are the instances that the input can run.
    pub(super) fn gather(&self, reached: &[InstanceId], used: &FxHashSet<InstanceId>, purpose: Purpose) -> Vec<Report> {
        let mut all = Vec::new();
        for id in reached {
            let (own, is_used) = (&self.instances[id], used.contains(id));
            let (user, problems) = (self.written_by_user(*id), &own.findings.problems);
            let is_new = user.origin.input == self.input();
            let unread = problems.if_unread.iter().filter(|(variable, _)| {
                !variable.read.get() && !self.scratch.untyped_members.contains(&variable.name.key)
            });
            let unread = unread.map(|(_, warning)| Found::new(warning.at, warning.kind.clone()));
            for found in problems.found.iter().cloned().chain(unread) {
                let can_wait = found.can_wait && purpose == Purpose::Prompt;
                let mut report = Report::new(found, &own.origin);
                if !report.is_error() && (own.origin.built_in || !is_new) {
                    continue;
                }
                if own.origin.built_in {
                    // A mistake inside a built-in is one in the arguments of its call.
                    let call = &self.instances[&self.outermost_built_in(*id)];
                    report.in_builtin = call.definition.as_ref().map(|callee| (callee.public_name(), call.asked_at));
                } else if depends_on_types(report.code()) && is_used && user.is_specialised() {
                    report.call = Some(user.asked_at);
                }

                let standing = match (is_new, is_used) {
                    (true, false) if can_wait => Some(Standing::Waiting),
                    (true, _) => None,
                    (false, true) if self.is_superseded_generator(user) => Some(Standing::OldGenerator),
                    (false, true) => Some(Standing::Blocking),
                    (false, false) if user.born != self.input() || can_wait => continue,
                    (false, false) => Some(Standing::Broken),
                };
                let name = user.definition.as_ref().map(|definition| definition.ast.name.text.clone());
                all.push(Report { standing: standing.map(|standing| (standing, name.unwrap_or_default())), ..report });
                // One reason is enough to say why an older function can't run.
                if !is_new {
                    break;
                }
            }
        }
        // The instances of one function find the same.
        let mut seen = FxHashSet::default();
        all.retain(|report| seen.insert((report.at(), report.code())));
        all
    }

    /// Whether only its values still use an instance, since a new call would get another.
    fn is_superseded_generator(&self, instance: &Instance) -> bool {
        let listed = instance.key.as_ref().and_then(|key| self.instances.get(self.by_key.get(key)?));
        instance.is_generator && !listed.is_some_and(|listed| std::ptr::eq(listed, instance))
    }

    /// The instance itself, or the one whose call of a built-in led to it.
    fn written_by_user(&self, id: InstanceId) -> &Instance {
        let outermost = &self.instances[&self.outermost_built_in(id)];
        outermost.only_caller().and_then(|caller| self.instances.get(&caller)).unwrap_or(outermost)
    }

    pub(super) fn outermost_built_in(&self, id: InstanceId) -> InstanceId {
        let is_built_in = |caller: &InstanceId| self.instances.get(caller).is_some_and(|caller| caller.origin.built_in);
        self.instances[&id].only_caller().filter(is_built_in).map_or(id, |caller| self.outermost_built_in(caller))
    }
}
