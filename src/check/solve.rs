//! Checks an input until nothing that it can reach is stale, and gathers what was found.

use std::rc::Rc;

use rustc_hash::FxHashSet;

use super::instance::Instance;
use super::redeclare::Redeclared;
use super::reopen::{Reopened, Surveyor};
use super::symbols::Index;
use super::unit::{Checker, TopLevel};
use super::{Loader, MAIN, Program};
use crate::ast;
use crate::diagnostic::{Code, Diagnostic, Severity};
use crate::lang::{Doubts, Language};
use crate::source::SourceFile;
use crate::typed::{Definition, InstanceId, Origin, Type, Variable};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Purpose {
    /// A whole program, after which nothing else runs.
    Run,
    /// A whole program whose definitions stay.
    Load,
    Prompt,
}

pub struct Input<'a> {
    pub source: Rc<SourceFile>,
    pub language: &'static Language,
    pub statements: Vec<ast::Stmt>,
    pub doubts: Doubts,
    pub loader: Rc<dyn Loader>,
    pub purpose: Purpose,
    /// Whether to note every name's declaration and uses.
    pub indexing: bool,
    /// For a program whose earlier inputs have left values.
    pub surveyor: Option<Surveyor<'a>>,
}

pub struct Checked {
    pub top: InstanceId,
    pub diagnostics: Vec<Diagnostic>,
    pub results: Results,
    pub index: Index,
    /// Their values must be converted once the input is committed, and before it runs.
    pub widened: Vec<Reopened>,
}

/// What a top level leaves for the session.
#[derive(Clone, Default)]
pub struct Results {
    /// The type of a prompt input's last expression.
    pub last_type: Option<Type>,
    /// The global that holds the value to show.
    pub shown: Option<Rc<Variable>>,
    /// The global that holds its text, where only the program's own methods can make that.
    pub shown_text: Option<Rc<Variable>>,
    /// New variables that take their type from what is typed.
    pub typed_in: Vec<Rc<Variable>>,
}

impl Program {
    /// The caller then rolls the input back, or commits, runs and settles it.
    pub fn check(&mut self, input: Input) -> Checked {
        let Input { source, language, statements, doubts, loader, purpose, indexing, surveyor } = input;
        if !self.languages.contains(&language) {
            self.languages.push(language);
        }
        let statements: Rc<[ast::Stmt]> = statements.into();
        let mut redeclared = Redeclared::new(if purpose == Purpose::Prompt { &statements } else { &[] });
        let mut reopening = None;
        loop {
            self.input += 1;
            self.transaction =
                super::Transaction::new(doubts.clone(), Rc::clone(&loader), indexing, purpose != Purpose::Run);
            let reopened = reopening.map(|surveyor| self.reopen(surveyor)).unwrap_or_default();
            if purpose != Purpose::Prompt {
                self.begin_load(&source);
            }
            let origin =
                Origin { source: Rc::clone(&source), language, namespace: MAIN, input: self.input, built_in: false };
            let top = TopLevel::new(Rc::clone(&statements), purpose, false, redeclared.clone());
            let (checked, needs_reopening) = self.solve(Rc::new(origin), top, reopened);
            if !self.revise(&mut redeclared, checked.top) {
                if !needs_reopening || reopening.is_some() || surveyor.is_none() {
                    return checked;
                }
                reopening = surveyor;
            }
            self.roll_back();
        }
    }

    pub(super) fn add_top_level(&mut self, origin: Rc<Origin>, top: TopLevel) -> InstanceId {
        let span = origin.source.span(0, 0);
        let result = self.new_slot(ast::Scalar::Int.into(), true, span);
        self.add_instance(Instance { top_level: Some(Rc::new(top)), ..Instance::new(origin, result, self.input, span) })
    }

    /// Also tells whether [reopening](super::reopen) may mend an error.
    fn solve(&mut self, origin: Rc<Origin>, top_level: TopLevel, mut widened: Vec<Reopened>) -> (Checked, bool) {
        let purpose = top_level.purpose;
        let top = self.add_top_level(origin, top_level);
        let mut roots = vec![top];
        let mut probed = FxHashSet::default();
        let reached = loop {
            let reached = self.refresh(&roots);
            // A function that nothing calls is still checked, as far as its header allows.
            let instances = || reached.iter().map(|id| &self.instances[id]);
            probed.extend(instances().filter_map(|instance| Some(instance.definition.as_ref()?.tag)));
            let defined =
                instances().filter(|instance| instance.origin.input == self.input).flat_map(|i| &i.findings.defined);
            let mut uncalled: Vec<Rc<Definition>> = defined.cloned().collect();
            let affected = std::mem::take(&mut self.transaction.affected);
            uncalled.extend(affected.into_iter().filter(|definition| self.is_current(definition)));
            uncalled.retain(|definition| probed.insert(definition.tag));
            if uncalled.is_empty() && !self.decide_guesses() {
                break reached;
            }
            roots.extend(uncalled.iter().filter_map(|definition| Checker::new(self, top).least_instance(definition)));
        };
        let used: FxHashSet<InstanceId> = if roots.len() == 1 {
            reached.iter().copied().collect()
        } else {
            self.refresh(&[top]).into_iter().collect()
        };
        widened.retain(Reopened::needs_converting);
        let diagnostics = [self.gather(&reached, &used, purpose), self.widened_lists(top, &reached, &widened)].concat();
        let results = self.instances[&top].top_level.as_ref().map(|top| top.results.take()).unwrap_or_default();
        let needs_reopening = diagnostics.iter().any(Diagnostic::is_error)
            && reached.iter().any(|id| self.instances[id].findings.needs_reopening);
        (Checked { top, diagnostics, results, index: self.index(&reached), widened }, needs_reopening)
    }

    /// A function's instances, ready to compile, or the first error in what they reach. One that nothing has called
    /// gets an instance from its header alone. `top` is the present input, which is then rolled back.
    pub fn instances_of(
        &mut self,
        definition: &Rc<Definition>,
        top: InstanceId,
    ) -> Result<Vec<InstanceId>, Diagnostic> {
        let own = self.by_key.iter().filter(|(key, _)| key.function == definition.tag);
        let mut roots: Vec<InstanceId> = own.map(|(_, &id)| id).collect();
        roots.sort_unstable();
        if roots.is_empty() {
            roots.extend(Checker::new(self, top).least_instance(definition));
        }
        let mut reached = self.refresh(&roots);
        while self.decide_guesses() {
            reached = self.refresh(&roots);
        }
        roots.retain(|root| reached.contains(root));
        let diagnostics = self.gather(&reached, &reached.iter().copied().collect(), Purpose::Prompt);
        diagnostics.into_iter().find(Diagnostic::is_error).map_or(Ok(roots), Err)
    }

    /// Whether its name still means this function or method.
    pub(super) fn is_current(&self, definition: &Rc<Definition>) -> bool {
        let namespace = &self.namespaces[definition.origin.namespace.0];
        let class = definition.class.upgrade();
        match namespace
            .get(&class.as_ref().map_or(&definition.ast.name, |class| &class.name).key)
            .map(|entry| &entry.binding)
        {
            Some(super::Binding::Function(bound)) => Rc::ptr_eq(bound, definition),
            Some(super::Binding::Class(bound)) => class.as_ref() == Some(bound),
            _ => false,
        }
    }

    /// The instances that the roots can reach, once none of them is stale.
    pub(super) fn refresh(&mut self, roots: &[InstanceId]) -> Vec<InstanceId> {
        /// Ordinary programs settle in fewer.
        const ROUNDS_BETWEEN_REPLAYS: usize = 6;

        loop {
            if let Some(reached) = (0..ROUNDS_BETWEEN_REPLAYS).find_map(|_| self.round(roots)) {
                return reached;
            }
            self.start_recording();
            self.round(roots);
            self.replay();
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
            if self.instances[&id].stale {
                Checker::check_instance(self, id);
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

    fn gather(&self, reached: &[InstanceId], used: &FxHashSet<InstanceId>, purpose: Purpose) -> Vec<Diagnostic> {
        let mut all = Vec::new();
        for id in reached {
            let (instance, findings) = (self.written_by_user(*id), &self.instances[id].findings);
            let untyped = &self.transaction.untyped_members;
            let unread = findings
                .if_unread
                .iter()
                .filter(|(variable, _)| !variable.read.get() && !untyped.contains(&variable.name.key))
                .map(|(_, typo)| typo);
            for (position, found) in findings.diagnostics.iter().chain(unread).enumerate() {
                let mut diagnostic = found.clone();
                if self.instances[id].origin.built_in {
                    if !found.is_error() {
                        continue;
                    }
                    diagnostic = self.blame_built_in(*id, found);
                } else if depends_on_types(found) && used.contains(id) && instance.is_specialised() {
                    diagnostic = diagnostic.label(instance.asked_at, "with the arguments of this call");
                }
                let name = instance.definition.as_ref().map_or("", |definition| &definition.ast.name.text);
                let can_wait = purpose == Purpose::Prompt && findings.awaited.contains(&position);
                let is_new = instance.origin.input == self.input;
                all.push(match (is_new, used.contains(id)) {
                    (true, false) if can_wait => {
                        warning(diagnostic).note(format!("`{name}` can't be used until it is defined"))
                    }
                    (true, _) => diagnostic,
                    (false, _) if !diagnostic.is_error() => continue,
                    (false, true) if self.is_superseded_generator(instance) => {
                        let hints = vec![format!("call `{name}` again for a new one")];
                        Diagnostic { hints, fix: None, ..diagnostic }.note(format!(
                            "this is in a generator that `{name}` made before a change that it can't follow"
                        ))
                    }
                    (false, true) => {
                        diagnostic.note(format!("this is in `{name}`, which can't run until it is mended"))
                    }
                    (false, false) if instance.born != self.input || can_wait => continue,
                    (false, false) => {
                        let message = format!("`{name}` no longer fits: {}", diagnostic.message);
                        warning(Diagnostic { code: Code::BrokenFunction, message, ..diagnostic })
                    }
                });
                // One reason is enough to say why an older function can't run.
                if !is_new {
                    break;
                }
            }
        }
        let mut seen = FxHashSet::default();
        all.retain(|diagnostic| {
            !self.transaction.doubts.explain(diagnostic) && seen.insert((diagnostic.at, diagnostic.code))
        });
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
        outermost.key.as_ref().and_then(|key| self.instances.get(&key.call?.0)).unwrap_or(outermost)
    }

    pub(super) fn outermost_built_in(&self, id: InstanceId) -> InstanceId {
        let caller = self.instances[&id].key.as_ref().and_then(|key| key.call).map(|(caller, ..)| caller);
        let is_built_in = |caller: &InstanceId| self.instances.get(caller).is_some_and(|caller| caller.origin.built_in);
        caller.filter(is_built_in).map_or(id, |caller| self.outermost_built_in(caller))
    }

    /// A mistake inside a built-in is one in the arguments of its call.
    fn blame_built_in(&self, id: InstanceId, inner: &Diagnostic) -> Diagnostic {
        let call = &self.instances[&self.outermost_built_in(id)];
        let name =
            call.definition.as_ref().map_or("", |definition| super::builtin::public_name(&definition.ast.name.text));
        let message = format!("`{name}` can't work with these values: {}", inner.message);
        Diagnostic::error(Code::WrongArguments, call.asked_at, message)
    }
}

fn depends_on_types(diagnostic: &Diagnostic) -> bool {
    use Code::*;
    matches!(
        diagnostic.code,
        TypeMismatch | ConflictingTypes | WrongOperands | NotACondition | NotCallable | UnknownMember | TooLarge
    )
}

fn warning(diagnostic: Diagnostic) -> Diagnostic {
    Diagnostic { severity: Severity::Warning, ..diagnostic }
}
