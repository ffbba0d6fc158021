//! The explicit form of a program, with no language left in it: blocks of operations on machine
//! words and doubles.
//!
//! A function is a control-flow graph whose blocks have parameters in place of phi nodes. A [`Value`] is a virtual
//! register: lowering and the passes may assign one several times, and the pass `ssa` then restores single assignment.
//!
//! `op`, `region` and `routine` say what each operation does and may touch, and `safety` what keeps it below its check.
//! `layout`, `shape` and `site` are what the runtime reads. `cfg`, `definitions` and `flow` analyse a function, `edit`
//! changes one, and `verify` checks it.

pub mod cfg;
mod definitions;
mod edit;
mod flow;
pub mod layout;
mod op;
mod print;
mod region;
mod routine;
mod safety;
mod shape;
mod site;
mod verify;

pub use definitions::Definitions;
pub use edit::Emitter;
pub use flow::{PerValue, possible_addresses};
pub use op::*;
pub use region::{Effects, Region};
pub(crate) use routine::declare_routines;
pub use routine::{Routine, RoutineKind};
pub use safety::{Premise, Proof};
pub use shape::{Descriptor, Shape, ShapeId};
pub use site::{Owner, Site, SiteData};
pub use verify::{Form, verify};

use std::rc::Rc;

use cranelift_entity::{PrimaryMap, entity_impl};
use smallvec::SmallVec;

use crate::source::Span;

#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Value(u32);
entity_impl!(Value, "v");

#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct BlockId(u32);
entity_impl!(BlockId, "block");

/// One of the machine functions that a checked function becomes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct FuncId {
    pub instance: u32,
    /// 0 is what callers call, and a generator's 1 resumes it. Higher ones are pieces of those two.
    pub part: u32,
}

/// The kind of register that a value needs.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Repr {
    Word,
    Float,
    /// Two doubles.
    Pair,
}

pub type Args = SmallVec<[Value; 4]>;

#[derive(Clone)]
pub struct Function {
    pub id: FuncId,
    pub owner: Rc<Owner>,
    pub result: Repr,
    pub blocks: PrimaryMap<BlockId, Block>,
    pub values: PrimaryMap<Value, Repr>,
}

#[derive(Clone, Default)]
pub struct Block {
    pub params: Vec<Value>,
    pub insts: Vec<Inst>,
    pub exit: Exit,
    /// Where a fault in this block goes, instead of leaving the function. See [`Exit::Try`].
    pub catch: Option<BlockId>,
    /// It seldom runs, so it is placed out of the way and not worth making larger.
    pub cold: bool,
}

#[derive(Clone)]
pub struct Inst {
    pub result: Option<Value>,
    pub op: Op,
    pub args: Args,
    pub span: Span,
    /// Present exactly when the operation can fault.
    pub site: Option<Site>,
    /// The anchor that it may not rise above, where the check that made it safe has gone.
    pub guard: Option<Value>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Edge {
    pub to: BlockId,
    pub args: Args,
}

#[derive(Clone, Default)]
pub enum Exit {
    /// Follows an operation that always faults.
    #[default]
    Unreachable,
    Jump(Edge),
    /// The first edge is taken when the value is not zero.
    Branch(Value, [Edge; 2]),
    /// Always takes the first edge. The second stands for every fault in the blocks that name its
    /// target as their `catch`, so a handler sees the values as they were here.
    Try([Edge; 2]),
    Return(Value),
}

impl FuncId {
    pub fn piece(self, index: usize) -> FuncId {
        FuncId { part: self.part + 2 * (index as u32 + 1), ..self }
    }

    pub fn is_piece(self) -> bool {
        self.part > 1
    }
}

impl BlockId {
    /// Its parameters are the function's, and no edge leads to it.
    pub const ENTRY: BlockId = BlockId(0);
}

impl Edge {
    pub fn to(to: BlockId) -> Self {
        Self { to, args: Args::new() }
    }

    pub fn with(to: BlockId, args: &[Value]) -> Self {
        Self { to, args: args.into() }
    }
}

impl Inst {
    /// An operation that cannot fault.
    pub fn new(result: Value, op: Op, args: &[Value], span: Span) -> Self {
        Self { result: Some(result), op, args: args.into(), span, site: None, guard: None }
    }

    /// Replaces the operation by one that cannot fault, and needs no guard.
    pub fn rewrite(&mut self, op: Op, args: &[Value]) {
        (self.op, self.args, self.site, self.guard) = (op, args.into(), None, None);
    }

    /// The values that must exist before it can run.
    pub fn uses(&self) -> impl Iterator<Item = Value> + '_ {
        self.args.iter().copied().chain(self.guard)
    }

    pub fn map_uses(&mut self, mut map: impl FnMut(Value) -> Value) {
        self.args.iter_mut().chain(&mut self.guard).for_each(|used| *used = map(*used));
    }
}

impl Exit {
    pub fn edges(&self) -> &[Edge] {
        match self {
            Exit::Jump(edge) => std::slice::from_ref(edge),
            Exit::Branch(_, edges) | Exit::Try(edges) => edges,
            Exit::Return(_) | Exit::Unreachable => &[],
        }
    }

    pub fn edges_mut(&mut self) -> &mut [Edge] {
        match self {
            Exit::Jump(edge) => std::slice::from_mut(edge),
            Exit::Branch(_, edges) | Exit::Try(edges) => edges,
            Exit::Return(_) | Exit::Unreachable => &mut [],
        }
    }

    /// The condition or the returned value.
    pub fn operand(&self) -> Option<Value> {
        if let Exit::Branch(value, _) | Exit::Return(value) = self { Some(*value) } else { None }
    }

    pub fn uses(&self) -> impl Iterator<Item = Value> + '_ {
        self.operand().into_iter().chain(self.edges().iter().flat_map(|edge| edge.args.iter().copied()))
    }

    pub fn map_uses(&mut self, mut map: impl FnMut(Value) -> Value) {
        if let Exit::Branch(value, _) | Exit::Return(value) = self {
            *value = map(*value);
        }
        self.edges_mut().iter_mut().flat_map(|edge| &mut edge.args).for_each(|arg| *arg = map(*arg));
    }
}

impl Block {
    pub fn definitions(&self) -> impl Iterator<Item = Value> + '_ {
        self.params.iter().copied().chain(self.insts.iter().filter_map(|inst| inst.result))
    }

    pub fn map_uses(&mut self, mut map: impl FnMut(Value) -> Value) {
        self.insts.iter_mut().for_each(|inst| inst.map_uses(&mut map));
        self.exit.map_uses(map);
    }

    /// Renames what it assigns as well as what it uses.
    pub fn map_values(&mut self, mut map: impl FnMut(Value) -> Value) {
        self.map_uses(&mut map);
        let results = self.insts.iter_mut().filter_map(|inst| inst.result.as_mut());
        results.chain(&mut self.params).for_each(|value| *value = map(*value));
    }

    /// Renames the blocks that its edges and its faults go to.
    pub fn map_targets(&mut self, map: impl Fn(BlockId) -> BlockId) {
        self.exit.edges_mut().iter_mut().map(|edge| &mut edge.to).chain(&mut self.catch).for_each(|to| *to = map(*to));
    }

    /// How many of its operations make machine code.
    pub fn work(&self) -> usize {
        self.insts.iter().filter(|inst| !inst.op.is_constant() && !inst.op.is_marker()).count()
    }
}

impl Function {
    pub fn new(id: FuncId, owner: Rc<Owner>, result: Repr) -> Self {
        let blocks = [Block::default()].into_iter().collect();
        Self { id, owner, result, blocks, values: PrimaryMap::new() }
    }

    pub fn params(&self) -> &[Value] {
        &self.blocks[BlockId::ENTRY].params
    }

    pub fn insts(&self) -> impl Iterator<Item = &Inst> {
        self.blocks.values().flat_map(|block| &block.insts)
    }

    /// Each parameter that the block's exit gives a value to, with that value.
    pub fn bindings<'f>(&'f self, block: &'f Block) -> impl Iterator<Item = (Value, Value)> {
        let of_edge = |edge: &'f Edge| self.blocks[edge.to].params.iter().copied().zip(edge.args.iter().copied());
        block.exit.edges().iter().flat_map(of_edge)
    }

    /// Every call's target, with repeats.
    pub fn callees(&self) -> impl Iterator<Item = FuncId> + '_ {
        self.insts().filter_map(|inst| if let Op::Call(callee, _) = inst.op { Some(callee) } else { None })
    }

    /// A rough measure of how much machine code it makes.
    pub fn size(&self) -> usize {
        self.blocks.len() + self.blocks.values().map(Block::work).sum::<usize>()
    }

    /// Lowering puts a poll on every way round a loop.
    pub fn has_loops(&self) -> bool {
        self.insts().any(|inst| inst.op == Op::Poll)
    }
}
