//! The names that a body has declared so far.

use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};
use smol_str::SmolStr;

use super::Binding;
use crate::ast::Name;
use crate::check::problem::BlockKind;
use crate::source::Span;
use crate::typed::Variable;

#[derive(Clone)]
pub struct Local {
    pub name: Name,
    pub binding: Binding,
    /// Its first assignment declared it.
    pub implicit: bool,
    /// For the variable of a finished loop: the one that it hides, and the loop's conditional depth.
    pub hides: Option<(Binding, usize)>,
}

/// A name in the source, and what it turned out to mean.
#[derive(Clone)]
pub struct Mention {
    pub span: Span,
    pub binding: Binding,
    /// The class, for a field or a method.
    pub member_of: Option<SmolStr>,
}

#[derive(Clone, Default)]
pub struct Scopes {
    outermost: FxHashMap<SmolStr, Local>,
    /// Outermost first.
    blocks: Vec<FxHashMap<SmolStr, Local>>,
    /// In the body of a class: its variables so far.
    pub of_class: FxHashMap<SmolStr, Rc<Variable>>,
    /// Names that the function declares `global`.
    pub global: FxHashSet<SmolStr>,
    /// Variables whose block has ended.
    pub expired: FxHashMap<SmolStr, (Span, BlockKind)>,
    /// Names that have been reported as unknown.
    pub undeclared: FxHashSet<SmolStr>,
    /// Variables that only loops and `as` bind, and that none of those has taken yet.
    pub unclaimed: FxHashSet<SmolStr>,
    /// The variables of earlier inputs that this one declares again.
    pub redeclared: FxHashSet<SmolStr>,
    /// The names that have gone back from a loop's own variable to the one that it hid.
    pub uncovered: Vec<SmolStr>,
    /// `None` unless the input asks for its symbols.
    pub mentions: Option<Vec<Mention>>,
}

impl Scopes {
    pub fn get(&self, key: &str) -> Option<&Local> {
        self.blocks.iter().rev().chain([&self.outermost]).find_map(|scope| scope.get(key))
    }

    pub fn locals(&self) -> impl Iterator<Item = &Local> {
        [&self.outermost].into_iter().chain(&self.blocks).flat_map(|scope| scope.values())
    }

    /// False for the globals that hold a class's variables and a function's defaults.
    pub fn has(&self, variable: &Rc<Variable>) -> bool {
        matches!(self.get(&variable.name.key), Some(Local { binding: Binding::Variable(own), .. }) if own == variable)
    }

    pub fn innermost(&mut self) -> &mut FxHashMap<SmolStr, Local> {
        self.blocks.last_mut().unwrap_or(&mut self.outermost)
    }

    /// How many blocks are open.
    pub fn depth(&self) -> usize {
        self.blocks.len()
    }

    pub fn open_block(&mut self) {
        self.blocks.push(FxHashMap::default());
    }

    pub fn close_block(&mut self, kind: BlockKind) {
        let ended = self.blocks.pop().into_iter().flatten();
        self.expired.extend(ended.map(|(key, local)| (key, (local.name.span, kind))));
    }

    pub fn add(&mut self, name: &Name, binding: Binding, implicit: bool) -> &mut Local {
        self.mention(name.span, &binding, None);
        let local = Local { name: name.clone(), binding, implicit, hides: None };
        self.innermost().entry(name.key.clone()).insert_entry(local).into_mut()
    }

    pub fn mention(&mut self, span: Span, binding: &Binding, member_of: Option<&Name>) {
        if let Some(mentions) = &mut self.mentions {
            mentions.push(Mention { span, binding: binding.clone(), member_of: member_of.map(|own| own.text.clone()) });
        }
    }

    /// As much of these as a statement with only some names can tell from the whole.
    pub fn excerpt(&self, keys: &[SmolStr]) -> Self {
        let among = |set: &FxHashSet<SmolStr>| keys.iter().filter(|key| set.contains(*key)).cloned().collect();
        Self {
            outermost: keys.iter().filter_map(|key| Some((key.clone(), self.get(key)?.clone()))).collect(),
            blocks: vec![FxHashMap::default(); self.depth().min(1)],
            of_class: self.of_class.clone(),
            global: among(&self.global),
            undeclared: among(&self.undeclared),
            unclaimed: among(&self.unclaimed),
            redeclared: among(&self.redeclared),
            // The rest serves only what is reported afterwards.
            ..Self::default()
        }
    }
}
