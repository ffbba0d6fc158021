//! Changes to a function that several passes make.

use rustc_hash::FxHashMap;

use super::{Block, BlockId, Cond, Edge, Exit, Function, Inst, Op, Proof, Repr, Value};
use crate::source::Span;

impl Function {
    /// A new value that needs the same kind of register as this one.
    pub fn value_like(&mut self, value: Value) -> Value {
        self.values.push(self.values[value])
    }

    pub fn at(&mut self, block: BlockId, span: Span) -> Emitter<'_> {
        Emitter { function: self, block, span, side_exit: None }
    }

    /// As `at`, for code whose failed tests go to `side_exit`.
    pub fn testing_at(&mut self, block: BlockId, side_exit: BlockId) -> Emitter<'_> {
        Emitter { side_exit: Some(side_exit), ..self.at(block, Span::default()) }
    }

    /// A new block that only takes this edge.
    pub fn trampoline(&mut self, edge: Edge, cold: bool) -> BlockId {
        self.blocks.push(Block { exit: Exit::Jump(edge), cold, ..Block::default() })
    }

    /// Puts a new block on one of a block's edges.
    pub fn split_edge(&mut self, from: BlockId, which: usize, cold: bool) -> BlockId {
        let between = self.trampoline(self.blocks[from].exit.edges()[which].clone(), cold);
        self.blocks[from].exit.edges_mut()[which] = Edge::to(between);
        between
    }

    /// Moves the rest of a block, from a position on, to a new one that it jumps to.
    pub fn split_block(&mut self, id: BlockId, position: usize) -> BlockId {
        let block = &mut self.blocks[id];
        let (insts, exit) = (block.insts.split_off(position), std::mem::take(&mut block.exit));
        let rest = Block { params: Vec::new(), insts, exit, catch: block.catch, cold: block.cold };
        let rest = self.blocks.push(rest);
        self.blocks[id].exit = Exit::Jump(Edge::to(rest));
        rest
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
        copies.values().for_each(|&copy| self.blocks[copy].map_targets(|to| *copies.get(&to).unwrap_or(&to)));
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

/// Adds operations that cannot fault to the end of a block.
pub struct Emitter<'f> {
    pub function: &'f mut Function,
    pub block: BlockId,
    pub span: Span,
    pub side_exit: Option<BlockId>,
}

impl Emitter<'_> {
    pub fn push(&mut self, inst: Inst) {
        self.function.blocks[self.block].insts.push(inst);
    }

    pub fn assign(&mut self, register: Value, op: Op, args: &[Value]) {
        self.push(Inst::new(register, op, args, self.span));
    }

    pub fn emit_as(&mut self, repr: Repr, op: Op, args: &[Value]) -> Value {
        let result = self.function.values.push(repr);
        self.assign(result, op, args);
        result
    }

    pub fn emit(&mut self, op: Op, args: &[Value]) -> Value {
        self.emit_as(Repr::Word, op, args)
    }

    pub fn word(&mut self, word: i64) -> Value {
        self.emit(Op::Word(word), &[])
    }

    /// An operation whose second operand is a constant.
    pub fn with_word(&mut self, op: Op, value: Value, word: i64) -> Value {
        let word = self.word(word);
        self.emit(op, &[value, word])
    }

    /// Marks the place from which something is known.
    pub fn anchor(&mut self, proof: Proof) -> Value {
        self.function.at(self.block, Span::default()).emit(Op::Anchor(proof), &[])
    }

    /// An operation that is safe only from here on.
    pub fn anchored(&mut self, proof: Proof, repr: Repr, op: Op, args: &[Value]) -> Value {
        let (guard, result) = (Some(self.anchor(proof)), self.function.values.push(repr));
        self.push(Inst { guard, ..Inst::new(result, op, args, self.span) });
        result
    }

    pub fn end(&mut self, exit: Exit) {
        self.function.blocks[self.block].exit = exit;
    }

    /// Goes on in a new block if the condition has this truth, and otherwise to `other`.
    pub fn branch(&mut self, condition: Value, truth: bool, other: BlockId) {
        let next = self.function.blocks.push(Block::default());
        let mut edges = [Edge::to(next), Edge::to(other)];
        edges.rotate_left(usize::from(!truth));
        self.end(Exit::Branch(condition, edges));
        self.block = next;
    }

    /// Takes the side exit unless the condition has this truth.
    pub fn expect(&mut self, condition: Value, truth: bool) {
        self.branch(condition, truth, self.side_exit.expect("code with tests has a side exit"));
    }

    pub fn require(&mut self, cond: Cond, left: Value, right: Value) {
        let holds = self.emit(Op::Compare(cond), &[left, right]);
        self.expect(holds, true);
    }

    pub fn require_word(&mut self, cond: Cond, left: Value, right: i64) {
        let right = self.word(right);
        self.require(cond, left, right);
    }
}
