//! Loading a file again starts by forgetting what it defined before, so that it means what it would mean on its own.
//!
//! A name belongs to the file or the input that last defined it. The forgetting is part of the load's transaction, so a
//! file with an error changes nothing.

use std::rc::Rc;

use crate::check::program::{Program, Undo};
use crate::check::resolve::{Binding, MAIN, NameEntry};
use crate::source::{self, ResolvedPath, SourceFile};
use crate::typed::Class;

impl Program {
    /// The session's imports that lead to a module's file, directly or through other modules.
    pub fn importers_of(&self, path: &ResolvedPath) -> Vec<&NameEntry> {
        let mut seen = Vec::new();
        let mut modules = self.namespaces[MAIN].modules.clone();
        modules.retain(|module| {
            let mut pending = vec![Rc::clone(module)];
            seen.clear();
            while let Some(module) = pending.pop() {
                let Some(origin) = module.origin().filter(|origin| !seen.contains(&origin.namespace)) else { continue };
                if origin.source.is_at(path) {
                    return true;
                }
                seen.push(origin.namespace);
                pending.extend(self.namespaces[origin.namespace].modules.iter().cloned());
            }
            false
        });
        self.entries().filter(|entry| modules.iter().any(|module| entry.imports(&module.name.text))).collect()
    }

    /// The next import of each module reads its file again.
    pub fn forget_modules(&mut self) {
        self.modules.clear();
    }

    /// Takes back whatever earlier loads of this source's file have left.
    pub(super) fn begin_load(&mut self, source: &Rc<SourceFile>) {
        let imported = self.namespaces[MAIN].modules.clone();
        self.journal.undo.push(Undo::Imports(std::mem::take(&mut self.modules), imported));
        let Some(path) = &source.resolved else { return };
        let entries: Vec<NameEntry> = self.entries().cloned().collect();
        self.loaded.retain(|file| entries.iter().any(|entry| entry.name.span.file == file.id));
        let earlier: Vec<_> = self.loaded.iter().filter(|file| file.is_at(path)).cloned().collect();
        self.loaded.push(Rc::clone(source));

        let (forgotten, kept): (Vec<_>, Vec<_>) =
            entries.into_iter().partition(|entry| earlier.iter().any(|file| file.id == entry.name.span.file));
        self.namespaces[MAIN].modules.retain(|module| {
            let name = &module.name.text;
            kept.iter().any(|entry| entry.imports(name)) || !earlier.iter().any(|file| mentions(&file.text, name))
        });
        let mut classes = Vec::new();
        let is_in_main = |class: &Class| class.origin.as_ref().is_some_and(|origin| origin.namespace == MAIN);
        for NameEntry { name, binding, .. } in forgotten {
            self.rebind(MAIN, &name.key, None);
            match binding {
                Binding::Variable(variable) => self.journal.forgotten.push(variable),
                Binding::Class(class) if class.base.is_some() && is_in_main(&class) => classes.push(class),
                _ => {}
            }
        }
        self.disown(classes);
    }

    /// A method call is checked for every subclass of its receiver, and a forgotten class's methods may use what is
    /// gone. So it leaves its base's family, unless an object of it may still exist.
    fn disown(&mut self, mut classes: Vec<Rc<Class>>) {
        if classes.is_empty() {
            return;
        }
        let in_use = self.tags_in_use();
        let is_named = |heir: &Rc<Class>| self.entries().any(|entry| entry.binding.class() == Some(heir));
        classes.retain(|class| !in_use.contains(&class.tag) && !class.family().iter().any(is_named));
        for class in classes {
            let Some(base) = &class.base else { continue };
            let before = base.subclasses.borrow().clone();
            base.subclasses.borrow_mut().retain(|heir| *heir != class);
            self.journal.undo.push(Undo::Subclasses(Rc::clone(base), before));
            base.lineage().for_each(|ancestor| self.solver.touch(&ancestor.changes));
        }
    }
}

impl NameEntry {
    fn imports(&self, module: &str) -> bool {
        self.import.as_ref().is_some_and(|statement| mentions(statement, module))
    }
}

fn mentions(text: &str, name: &str) -> bool {
    source::words(text).any(|word| word == name)
}
