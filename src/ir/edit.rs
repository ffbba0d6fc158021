//! Changes to a function that several passes make.

use rustc_hash::FxHashMap;

use super::{Block, BlockId, Edge, Exit, Function, Inst, Op, Proof, Repr, Value};
use crate::source::Span;

impl Function {
    /// A new value that needs the same kind of register as this one.
    pub fn value_like(&mut self, value: Value) -> Value {
        self.values.push(self.values[value])
    }

    /// Adds an operation that cannot fault to the end of a block.
    pub fn append(&mut self, block: BlockId, op: Op, args: &[Value], repr: Repr, span: Span) -> Value {
        let result = self.values.push(repr);
        self.blocks[block].insts.push(Inst::new(result, op, args, span));
        result
    }

    /// Marks the end of a block as the place from which something is known.
    pub fn anchor(&mut self, block: BlockId, proof: Proof) -> Value {
        self.append(block, Op::Anchor(proof), &[], Repr::Word, Span::default())
    }

    /// As `append`, for an operation that is safe only from there on.
    pub fn append_anchored(&mut self, block: BlockId, op: Op, args: &[Value], repr: Repr, span: Span) -> Value {
        let (guard, result) = (Some(self.anchor(block, Proof::History)), self.values.push(repr));
        self.blocks[block].insts.push(Inst { guard, ..Inst::new(result, op, args, span) });
        result
    }

    /// Ends `from` with a branch to `otherwise` unless the condition has this truth, and gives the block for when it has.
    pub fn proceed_if(&mut self, from: BlockId, condition: Value, truth: bool, otherwise: BlockId) -> BlockId {
        let next = self.blocks.push(Block::default());
        let mut edges = [Edge::to(next), Edge::to(otherwise)];
        edges.rotate_left(usize::from(!truth));
        self.blocks[from].exit = Exit::Branch(condition, edges);
        next
    }

    /// Assigns a value's bits to a register of either kind.
    pub fn transfer(&self, to: Value, from: Value, span: Span) -> Inst {
        Inst::new(to, if self.values[to] == self.values[from] { Op::Copy } else { Op::Bitcast }, &[from], span)
    }

    pub fn redirect(&mut self, from: BlockId, old: BlockId, new: BlockId) {
        self.blocks[from].exit.edges_mut().iter_mut().filter(|edge| edge.to == old).for_each(|edge| edge.to = new);
    }

    /// Copies blocks, with the edges between them, and gives each one's copy. The copies assign the
    /// same values as the originals, which `ssa` then tells apart.
    pub fn copy_blocks(&mut self, originals: &[BlockId]) -> FxHashMap<BlockId, BlockId> {
        let copy = |&original: &BlockId| (original, self.blocks.push(self.blocks[original].clone()));
        let copies: FxHashMap<BlockId, BlockId> = originals.iter().map(copy).collect();
        for &copy in copies.values() {
            for edge in self.blocks[copy].exit.edges_mut() {
                edge.to = copies.get(&edge.to).copied().unwrap_or(edge.to);
            }
        }
        copies
    }

    /// A new block that passes whatever it is given on to `target`.
    pub fn forwarder(&mut self, target: BlockId) -> BlockId {
        let Block { params, cold, .. } = &self.blocks[target];
        let params: Vec<Value> = params.iter().map(|&param| self.values.push(self.values[param])).collect();
        let exit = Exit::Jump(Edge { to: target, args: params[..].into() });
        self.blocks.push(Block { params, exit, cold: *cold, ..Block::default() })
    }

    /// Whether any of these blocks starts a `try`. Its handler can have no other way in, so such
    /// blocks can't be copied, and their registers don't follow a fault.
    pub fn tries_in(&self, blocks: impl IntoIterator<Item = BlockId>) -> bool {
        blocks.into_iter().any(|block| matches!(self.blocks[block].exit, Exit::Try(_)))
    }
}
