//! The shape of a function's control flow: order, predecessors and dominators.

use cranelift_entity::SecondaryMap;
use smallvec::SmallVec;

use super::{BlockId, Function};

const UNREACHED: u32 = u32::MAX;

/// A snapshot, which a pass that changes edges must take again.
pub struct Cfg {
    /// The reachable blocks in reverse postorder, with a branch's first edge placed first.
    pub order: Vec<BlockId>,
    /// One entry for each edge from a reachable block.
    pub predecessors: SecondaryMap<BlockId, SmallVec<[BlockId; 2]>>,
    position: SecondaryMap<BlockId, u32>,
    /// By position: the position of the immediate dominator.
    parent: Vec<u32>,
    /// By position: the block's number in a preorder walk of the dominator tree, and its subtree's size.
    subtree: Vec<(u32, u32)>,
}

impl Cfg {
    pub fn new(function: &Function) -> Self {
        let order = reverse_postorder(function);
        let mut position = SecondaryMap::with_default(UNREACHED);
        let mut predecessors: SecondaryMap<BlockId, SmallVec<_>> = SecondaryMap::new();
        for (index, &block) in order.iter().enumerate() {
            position[block] = index as u32;
            for edge in function.blocks[block].exit.edges() {
                predecessors[edge.to].push(block);
            }
        }
        let mut cfg = Self { order, predecessors, position, parent: Vec::new(), subtree: Vec::new() };
        cfg.find_dominators();
        cfg.number_subtrees();
        cfg
    }

    /// Cooper, Harvey and Kennedy's iteration.
    fn find_dominators(&mut self) {
        let mut parent = vec![UNREACHED; self.order.len()];
        parent[0] = 0;
        let (mut changed, mut walk, mut walked_in) = (true, 0_usize, vec![0; parent.len()]);
        while std::mem::take(&mut changed) {
            for (index, &block) in self.order.iter().enumerate().skip(1) {
                // A walk up from one predecessor can stop where it meets that from another, which keeps
                // the end of a long `else if` chain linear.
                walk += 1;
                let sources = self.predecessors[block].iter().map(|&from| self.position[from]);
                let known = sources.filter(|&from| parent[from as usize] != UNREACHED);
                let common = known.reduce(|mut common, mut other| {
                    while common != other && !(other > common && walked_in[other as usize] == walk) {
                        let deeper = if common > other { &mut common } else { &mut other };
                        walked_in[*deeper as usize] = walk;
                        *deeper = parent[*deeper as usize];
                    }
                    common
                });
                let common = common.expect("a reachable block has an earlier predecessor");
                changed |= std::mem::replace(&mut parent[index], common) != common;
            }
        }
        self.parent = parent;
    }

    fn number_subtrees(&mut self) {
        let mut subtree = vec![(0, 1); self.order.len()];
        for index in (1..subtree.len()).rev() {
            subtree[self.parent[index] as usize].1 += subtree[index].1;
        }
        let mut next_child = vec![1; subtree.len()];
        for index in 1..subtree.len() {
            let parent = self.parent[index] as usize;
            subtree[index].0 = next_child[parent];
            next_child[parent] += subtree[index].1;
            next_child[index] = subtree[index].0 + 1;
        }
        self.subtree = subtree;
    }

    pub fn is_reachable(&self, block: BlockId) -> bool {
        self.position[block] != UNREACHED
    }

    pub fn position(&self, block: BlockId) -> u32 {
        self.position[block]
    }

    /// The entry is its own.
    pub fn dominator(&self, block: BlockId) -> BlockId {
        self.order[self.parent[self.position[block] as usize] as usize]
    }

    /// A block dominates itself.
    pub fn dominates(&self, above: BlockId, below: BlockId) -> bool {
        let (first, size) = self.subtree[self.position[above] as usize];
        (first..first + size).contains(&self.subtree[self.position[below] as usize].0)
    }

    /// The reachable blocks, each followed by those that it dominates, with its depth in that tree.
    pub fn dominator_walk(&self) -> Vec<(BlockId, usize)> {
        let mut walk = vec![(BlockId::ENTRY, 0); self.order.len()];
        for (index, &block) in self.order.iter().enumerate().skip(1) {
            let depth = walk[self.subtree[self.parent[index] as usize].0 as usize].1 + 1;
            walk[self.subtree[index].0 as usize] = (block, depth);
        }
        walk
    }
}

pub fn reverse_postorder(function: &Function) -> Vec<BlockId> {
    crate::cancel::poll();
    let mut seen = vec![false; function.blocks.len()];
    let mut order = Vec::with_capacity(seen.len());
    let edges = |block: BlockId| function.blocks[block].exit.edges().iter();
    let mut stack = vec![(BlockId::ENTRY, edges(BlockId::ENTRY))];
    while let Some((_, rest)) = stack.last_mut() {
        match rest.next_back() {
            Some(edge) if std::mem::replace(&mut seen[edge.to.as_u32() as usize], true) => {}
            Some(edge) => stack.push((edge.to, edges(edge.to))),
            None => order.extend(stack.pop().map(|(block, _)| block)),
        }
    }
    order.reverse();
    order
}
