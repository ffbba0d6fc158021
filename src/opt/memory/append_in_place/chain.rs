//! The versions of one text through a loop, if each is used only to make the next.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::ir::{BlockId, Inst, Op, Value};
use crate::opt::analysis::{Loop, LoopAnalysis};

#[derive(Default)]
pub struct Chain {
    /// By block and position.
    pub appends: Vec<(BlockId, usize)>,
    /// Each edge that leaves the loop, with the latest version there.
    pub exits: Vec<(BlockId, usize, Value)>,
}

pub fn is_append(inst: &Inst) -> bool {
    matches!(inst.op, Op::TextJoin | Op::TextPush(_))
}

impl Chain {
    /// `first` is a parameter of the loop's header.
    pub fn find(analysis: &LoopAnalysis, found: &Loop, first: Value) -> Option<Chain> {
        let (function, mut chain) = (analysis.function, Chain::default());
        let mut versions = FxHashSet::from_iter([first]);
        // The latest version on the way into each block: a parameter, or one that every way agrees on.
        let mut arriving = FxHashMap::from_iter([(found.header, first)]);
        for &id in &found.blocks {
            let (block, mut latest) = (&function.blocks[id], *arriving.get(&id)?);
            for (position, inst) in block.insts.iter().enumerate() {
                let continues = is_append(inst) && inst.args[0] == latest;
                if inst.args[usize::from(continues)..].iter().any(|arg| versions.contains(arg)) {
                    return None;
                }
                if continues {
                    latest = inst.result?;
                    versions.insert(latest);
                    chain.appends.push((id, position));
                }
            }
            if block.exit.operand().is_some_and(|operand| versions.contains(&operand)) {
                return None;
            }
            for (which, edge) in block.exit.edges().iter().enumerate() {
                let given = edge.args.iter().zip(&function.blocks[edge.to].params);
                let passed: Vec<_> = given.filter(|(arg, _)| versions.contains(*arg)).collect();
                if passed.iter().any(|&(&arg, _)| arg != latest) {
                    return None;
                }
                if !analysis.loops.contains(found.index, edge.to) {
                    chain.exits.push((id, which, latest));
                    continue;
                }
                let next = passed.first().map_or(latest, |&(_, &param)| param);
                if passed.len() > 1 || *arriving.entry(edge.to).or_insert(next) != next {
                    return None;
                }
                // A parameter that is not given the latest version gets some other text.
                if passed.is_empty() && function.blocks[edge.to].params.contains(&next) {
                    return None;
                }
                versions.insert(next);
            }
        }
        (!chain.appends.is_empty() && chain.leaves_only_the_latest(analysis, found, &versions)).then_some(chain)
    }

    /// Whether each use after the loop is reached only by ways out at which its version is the latest.
    fn leaves_only_the_latest(&self, analysis: &LoopAnalysis, found: &Loop, versions: &FxHashSet<Value>) -> bool {
        let LoopAnalysis { function, cfg, loops, .. } = analysis;
        let is_inside = |block| loops.contains(found.index, block);
        let mut pending = Vec::new();
        for &id in cfg.order.iter().filter(|&&id| !is_inside(id)) {
            let block = &function.blocks[id];
            let uses = block.insts.iter().flat_map(|inst| inst.args.iter().copied()).chain(block.exit.uses());
            pending.extend(uses.filter(|used| versions.contains(used)).map(|used| (id, used)));
        }
        let mut seen = FxHashSet::default();
        while let Some((id, used)) = pending.pop() {
            if is_inside(id) {
                if self.exits.iter().any(|&(from, _, latest)| from == id && latest != used) {
                    return false;
                }
            } else if seen.insert((id, used)) {
                pending.extend(cfg.predecessors[id].iter().map(|&from| (from, used)));
            }
        }
        true
    }
}
