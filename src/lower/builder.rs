//! Appends operations to a function, and keeps its faults connected to their handlers.

use std::rc::Rc;

use crate::ir::{Block, BlockId, Edge, Exit, Function, Inst, Op, Proof, Repr, SiteData, Value};
use crate::source::Span;

pub struct Builder {
    function: Function,
    current: BlockId,
    /// Where faults go, innermost last.
    handlers: Vec<BlockId>,
    /// Whether the current block's `catch` still leads to the handler with every variable up to date.
    guarded: bool,
}

pub struct Anchor {
    value: Value,
    first_block: usize,
}

impl Builder {
    pub fn new(mut function: Function) -> Self {
        // The entry stays free of handlers and of jumps back, whatever the first statement is.
        let current = function.blocks.push(Block::default());
        function.blocks[BlockId::ENTRY].exit = Exit::Jump(Edge::to(current));
        Self { function, current, handlers: Vec::new(), guarded: false }
    }

    pub fn finish(self) -> Function {
        self.function
    }

    pub fn function(&self) -> &Function {
        &self.function
    }

    pub fn value(&mut self, repr: Repr) -> Value {
        self.function.values.push(repr)
    }

    pub fn block(&mut self) -> BlockId {
        self.function.blocks.push(Block::default())
    }

    pub fn cold_block(&mut self) -> BlockId {
        self.function.blocks.push(Block { cold: true, ..Block::default() })
    }

    pub fn parameter(&mut self, block: BlockId, repr: Repr) -> Value {
        let value = self.value(repr);
        self.function.blocks[block].params.push(value);
        value
    }

    pub fn enter(&mut self, block: BlockId) {
        (self.current, self.guarded) = (block, false);
    }

    /// Ends the current block, and goes on in `next`.
    pub fn exit(&mut self, exit: Exit, next: BlockId) {
        self.function.blocks[self.current].exit = exit;
        self.enter(next);
    }

    /// Ends the current block. Whatever is added before the next `enter` can't be reached.
    pub fn leave(&mut self, exit: Exit) {
        let unreachable = self.block();
        self.exit(exit, unreachable);
    }

    pub fn jump(&mut self, to: BlockId, next: BlockId) {
        self.exit(Exit::Jump(Edge::to(to)), next);
    }

    pub fn push_handler(&mut self, handler: BlockId) {
        self.handlers.push(handler);
        self.guarded = false;
    }

    /// The caller then ends the block, whose faults still go to that handler.
    pub fn pop_handler(&mut self) {
        self.handlers.pop();
    }

    fn guard(&mut self) {
        let Some(&handler) = self.handlers.last().filter(|_| !self.guarded) else { return };
        let landing = self.cold_block();
        self.function.blocks[landing].exit = Exit::Jump(Edge::to(handler));
        let body = self.function.blocks.push(Block { catch: Some(landing), ..Block::default() });
        self.exit(Exit::Try([Edge::to(body), Edge::to(landing)]), body);
        self.guarded = true;
    }

    /// `subject` is what a fault's message is about.
    pub fn push(&mut self, result: Option<Value>, op: Op, args: &[Value], span: Span, subject: Option<Span>) {
        let site = op.can_fault().then(|| {
            self.guard();
            let (owner, span) = (Rc::clone(&self.function.owner), Some(span).filter(|&span| span != Span::default()));
            Rc::new(SiteData { owner, span, subject, inlined_at: None })
        });
        self.function.blocks[self.current].cold |= matches!(op, Op::Runtime(routine) if routine.is_rare());
        self.function.blocks[self.current].insts.push(Inst { result, op, args: args.into(), span, site, guard: None });
    }

    pub fn emit(&mut self, op: Op, args: &[Value], repr: Repr, span: Span) -> Value {
        let result = self.value(repr);
        self.push(Some(result), op, args, span, None);
        result
    }

    pub fn perform(&mut self, op: Op, args: &[Value], span: Span) {
        self.push(None, op, args, span, None);
    }

    pub fn word(&mut self, word: i64) -> Value {
        self.emit(Op::Word(word), &[], Repr::Word, Span::default())
    }

    /// The same bits in the given kind of register.
    pub fn cast(&mut self, value: Value, repr: Repr) -> Value {
        if self.function.values[value] == repr {
            value
        } else {
            self.emit(Op::Bitcast, &[value], repr, Span::default())
        }
    }

    pub fn assign(&mut self, register: Value, value: Value) {
        let value = self.cast(value, self.function.values[register]);
        self.push(Some(register), Op::Copy, &[value], Span::default(), None);
        self.guarded = false;
    }

    /// Marks the start of a stretch of code, for [`Self::let_rise`].
    pub fn anchor(&mut self) -> Anchor {
        let value = self.emit(Op::Anchor(Proof::History), &[], Repr::Word, Span::default());
        Anchor { value, first_block: self.function.blocks.len() }
    }

    /// Lets each read of a generator's variable in the blocks made since the anchor rise as far as that.
    pub fn let_rise(&mut self, anchor: Anchor) {
        let insts = self.function.blocks.values_mut().skip(anchor.first_block).flat_map(|block| &mut block.insts);
        insts.filter(|inst| inst.op == Op::Assigned).for_each(|inst| inst.guard = Some(anchor.value));
    }

    /// A register's present value, which later assignments leave alone.
    pub fn snapshot(&mut self, register: Value) -> Value {
        self.emit(Op::Copy, &[register], self.function.values[register], Span::default())
    }
}
