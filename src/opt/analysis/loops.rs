//! Finding a function's loops: those with one way in. A resumed generator can make others, which
//! the passes leave as they are.

use cranelift_entity::SecondaryMap;
use rustc_hash::FxHashSet;

use crate::ir::cfg::Cfg;
use crate::ir::{BlockId, Edge, Effects, Exit, Function, Inst, Op, Region};

#[derive(Clone)]
pub struct Loop {
    /// In [`Loops::all`].
    pub index: usize,
    pub header: BlockId,
    /// Its own and its inner loops', in reverse postorder.
    pub blocks: Vec<BlockId>,
    /// Where it is entered from, and where it goes round from. In canonical form there is one of
    /// each, and the preheader does nothing but jump to the header.
    pub preheader: BlockId,
    pub latch: BlockId,
    pub parent: Option<usize>,
    pub is_innermost: bool,
}

pub struct Loops {
    /// Each comes before those inside it.
    pub all: Vec<Loop>,
    innermost: SecondaryMap<BlockId, Option<usize>>,
}

/// What some blocks may write.
#[derive(Default)]
pub struct Writes {
    pub stores: FxHashSet<Region>,
    pub calls: Effects,
}

impl Writes {
    /// Whether an operation gives the same each round if its operands are the same, and can run early.
    pub fn leave_invariant(&self, inst: &Inst) -> bool {
        match inst.op {
            Op::Load(region) => !self.stores.contains(&region) && !self.calls.overlaps(region.effect()),
            Op::Pin | Op::Assigned => inst.guard.is_some(),
            _ => inst.op.is_pure(),
        }
    }
}

impl Loop {
    pub fn insts<'f>(&'f self, function: &'f Function) -> impl Iterator<Item = &'f Inst> {
        self.blocks.iter().flat_map(|&block| &function.blocks[block].insts)
    }

    /// The preheader's jump, in canonical form.
    pub fn way_in(&self, function: &Function) -> Edge {
        function.blocks[self.preheader].exit.edges()[0].clone()
    }

    pub fn size(&self, function: &Function) -> usize {
        self.blocks.iter().map(|&block| 1 + function.blocks[block].work()).sum()
    }

    pub fn writes(&self, function: &Function) -> Writes {
        let mut writes = Writes::default();
        // An attempt that comes round again only by faulting lies outside the loop's blocks.
        if function.tries_in(self.blocks.iter().copied()) {
            writes.calls = Effects::ALL;
        }
        for inst in self.insts(function) {
            match inst.op {
                Op::Store(region) => _ = writes.stores.insert(region),
                _ => writes.calls = writes.calls | inst.op.writes(),
            }
        }
        writes
    }

    /// Whether values are worth holding in registers throughout. Few registers survive a call or a large body, and
    /// reloading a spilled value is no cheaper than loading it.
    pub fn can_hold_registers(&self, function: &Function) -> bool {
        const LARGEST: usize = 2000;
        self.size(function) <= LARGEST && !self.insts(function).any(|inst| matches!(inst.op, Op::Call(..)))
    }

    /// Whether it is worth making larger, and can be copied.
    pub fn can_grow(&self, function: &Function) -> bool {
        !function.blocks[self.header].cold && !function.tries_in(self.blocks.iter().copied())
    }
}

/// The edges into a block from those that it dominates, and then the others.
fn ways_in(cfg: &Cfg, block: BlockId) -> (Vec<BlockId>, Vec<BlockId>) {
    cfg.predecessors[block].iter().partition(|&&from| cfg.dominates(block, from))
}

fn headers(cfg: &Cfg) -> impl Iterator<Item = BlockId> + '_ {
    cfg.order.iter().copied().filter(|&block| cfg.predecessors[block].iter().any(|&from| cfg.dominates(block, from)))
}

impl Loops {
    pub fn find(cfg: &Cfg) -> Self {
        let mut loops = Loops { all: Vec::new(), innermost: SecondaryMap::new() };
        for header in headers(cfg) {
            let (mut pending, entries) = ways_in(cfg, header);
            let (index, preheader, latch, mut blocks) = (loops.all.len(), entries[0], pending[0], vec![header]);
            let parent = loops.innermost[header].replace(index);
            while let Some(block) = pending.pop() {
                if loops.innermost[block].replace(index) != Some(index) {
                    blocks.push(block);
                    pending.extend(&cfg.predecessors[block]);
                }
            }
            blocks.sort_unstable_by_key(|&block| cfg.position(block));
            parent.into_iter().for_each(|parent| loops.all[parent].is_innermost = false);
            loops.all.push(Loop { index, header, blocks, preheader, latch, parent, is_innermost: true });
        }
        loops
    }

    /// Puts the loops in canonical form first.
    pub fn canonical(function: &mut Function) -> (Cfg, Self) {
        let (mut cfg, blocks) = (Cfg::new(function), function.blocks.len());
        for header in headers(&cfg) {
            let (latches, entries) = ways_in(&cfg, header);
            let has_preheader = matches!(entries[..], [only] if matches!(function.blocks[only].exit, Exit::Jump(_)));
            for (sources, is_canonical) in [(&entries, has_preheader), (&latches, latches.len() == 1)] {
                if !is_canonical {
                    let forwarder = function.forwarder(header);
                    sources.iter().for_each(|&source| function.redirect(source, header, forwarder));
                }
            }
        }
        if function.blocks.len() > blocks {
            cfg = Cfg::new(function);
        }
        let loops = Self::find(&cfg);
        (cfg, loops)
    }

    pub fn innermost(&self, block: BlockId) -> Option<usize> {
        self.innermost[block]
    }

    pub fn headed_by(&self, block: BlockId) -> Option<&Loop> {
        self.innermost[block].map(|index| &self.all[index]).filter(|found| found.header == block)
    }

    /// Offers each loop to `takes`, outermost first, but for those inside one that it has taken.
    pub fn take_outermost(&self, mut takes: impl FnMut(&Loop) -> bool) {
        let mut taken = vec![false; self.all.len()];
        for found in &self.all {
            taken[found.index] = found.parent.is_some_and(|parent| taken[parent]) || takes(found);
        }
    }

    pub fn contains(&self, index: usize, block: BlockId) -> bool {
        std::iter::successors(self.innermost[block], |&inner| self.all[inner].parent).any(|around| around == index)
    }
}
