//! Ending an input: undoing it, or making it lasting and recording what its run has left.

use std::rc::Rc;

use crate::ast::{Name, Scalar};
use crate::check::program::{Journal, KeyPart, Program, Undo};
use crate::check::resolve::{Binding, MAIN, NameEntry};
use crate::source::Span;
use crate::typed::{Global, InstanceId, Variable};

impl Program {
    /// Forgets how to undo what has been done so far, and gives the journal of it.
    pub(super) fn end_transaction(&mut self) -> Journal {
        self.solver.commit();
        (self.namespaces.current, self.scratch) = Default::default();
        std::mem::take(&mut self.journal)
    }

    /// Undoes the last input, which has not run.
    pub fn roll_back(&mut self) {
        self.solver.roll_back();
        self.namespaces.roll_back();
        let own = self.namespaces.current.declared.iter().filter_map(|(variable, _)| variable.global.as_ref());
        self.free_global_words.extend(own.map(|global| global.word));
        let mut journal = self.end_transaction();
        while let Some(undo) = journal.undo.pop() {
            match undo {
                Undo::Subclass(base) => _ = base.subclasses.borrow_mut().pop(),
                Undo::Subclasses(base, all) => _ = base.subclasses.replace(all),
                Undo::Imports(all, own) => (self.modules, self.namespaces[MAIN].modules) = (all, own),
                Undo::LateField(class) => {
                    class.fields.borrow_mut().pop();
                    class.late_fields.update(|count| count - 1);
                }
                Undo::Static(class) => _ = class.statics.borrow_mut().pop(),
                Undo::Module(path) => {
                    let module = self.modules.remove(&path);
                    let is_other = |other: &Rc<_>| !module.as_ref().is_some_and(|module| Rc::ptr_eq(module, other));
                    self.namespaces.ids().for_each(|id| self.namespaces[id].modules.retain(is_other));
                }
            }
        }
        for id in journal.checked {
            self.solver.set_stale(id, true);
            self.instances.entry(id).and_modify(|instance| instance.in_progress = false);
        }
        journal.made.into_iter().for_each(|id| self.discard(id));
    }

    /// Accepts the last input, which is about to run.
    pub fn commit(&mut self) {
        for id in std::mem::take(&mut self.journal.checked) {
            let Some(instance) = self.instances.get_mut(&id).filter(|_| !self.solver.is_stale(id)) else { continue };
            // A later input may widen either side, and the other must then follow.
            for (argument, parameter) in std::mem::take(&mut instance.findings.aliases) {
                for (left, right) in argument.type_vars().iter().zip(&parameter.type_vars()) {
                    let unified = self.solver.unify(left, right, Span::default());
                    debug_assert!(unified.is_ok(), "mirroring has made the two sides agree");
                }
            }
        }
        // Two lists that are both still empty need not come to hold the same type.
        for id in std::mem::take(&mut self.journal.made) {
            let key = self.instances.get(&id).and_then(|instance| instance.key.as_ref());
            if key.is_some_and(|key| key.call.is_none() && key.arguments.contains(&KeyPart::Unknown)) {
                self.unlist(id);
            }
        }
    }

    /// Records which of the input's globals got a value, and takes back the names of those that did
    /// not. Gives the words of the globals that no longer exist, for the caller to clear.
    pub fn settle(&mut self, top: InstanceId, has_value: impl Fn(&Global) -> bool, faulted: bool) -> Vec<u32> {
        let (declared, journal) = (std::mem::take(&mut self.namespaces.current.declared), self.end_transaction());
        self.discard(top);
        // Whatever is checked against a name from here on belongs to an earlier input.
        self.solver.input += 1;
        for variable in &journal.globals {
            let global = variable.global.as_ref().expect("only globals are listed");
            let ready = has_value(global) && !global.deletable.get();
            if global.ready.replace(ready) && !ready {
                self.solver.touch(&variable.type_var);
            }
        }
        let forgotten = journal.forgotten.iter().filter_map(|variable| variable.global.as_ref());
        let mut gone: Vec<u32> = forgotten.map(|global| global.word).collect();
        for (variable, replaced) in declared.into_iter().rev() {
            let key = &variable.name.key;
            let global = variable.global.as_ref().expect("only globals are declared");
            // A variable's type goes on listing a closure that was never made, so its calls must still pass the check.
            let is_needed = replaced.is_none() && journal.used_by_closures.contains(key);
            if self.namespaces.is_bound(key, &variable) && !has_value(global) && !is_needed {
                self.rebind(MAIN, key, replaced);
                gone.push(global.word);
            } else if let Some(NameEntry { binding: Binding::Variable(old), .. }) = replaced {
                // The name may have gone back from a loop's variable to the one that it replaced.
                let unnamed = if self.namespaces.is_bound(key, &old) { &variable } else { &old };
                gone.extend(unnamed.global.as_ref().filter(|_| old != variable).map(|global| global.word));
            }
        }
        gone.sort_unstable();
        gone.dedup();
        if faulted {
            self.modules.clear();
        }
        self.free_global_words.extend(&gone);
        self.sweep_instances();
        self.end_transaction();
        gone
    }

    /// Frees a settled input's global that has no name, and gives its word for the caller to clear.
    pub fn release(&mut self, hidden: &Variable) -> Option<u32> {
        let word = hidden.global.as_ref()?.word;
        self.free_global_words.push(word);
        Some(word)
    }

    /// Gives a new variable that nothing has used the type of what was typed into it.
    pub fn retype(&mut self, variable: &Rc<Variable>, scalar: Scalar) {
        let Name { key, span, .. } = &variable.name;
        self.solver.set(&variable.type_var, scalar.into(), *span);
        self.name_changed(MAIN, key);
        self.end_transaction();
    }
}
