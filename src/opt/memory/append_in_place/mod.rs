//! Lets a loop that only appends to a text, as with `result += c`, write straight into its buffer.
//!
//! An append that changes a text gives a new one, which is the longest in its buffer. While nothing
//! else sees that text, the next appends can put their characters after it, and leave its length behind.
//! The length catches up before any other append, and on each way out of the loop.

mod chain;

use crate::ir::layout::SHORT_TEXT;
use crate::ir::{Block, BlockId, Cond, Edge, Emitter, Exit, Function, Inst, IntOp, Op, Repr, Value};
use crate::opt::analysis::{LoopAnalysis, Loops};
use crate::source::Span;
use chain::Chain;

const LARGEST_LOOP: usize = 400;
const MOST_LOOPS: usize = 8;

pub fn run(function: &mut Function) -> bool {
    if !function.insts().any(chain::is_append) {
        return false;
    }
    let canonical = Loops::canonical(function);
    let chosen = choose(&LoopAnalysis::new(function, canonical));
    for (preheader, chain) in &chosen {
        let [cursor, end] = [(); 2].map(|()| function.values.push(Repr::Word));
        let mut code = function.at(*preheader, Span::default());
        [cursor, end].into_iter().for_each(|register| code.assign(register, Op::Word(0), &[]));
        let mut appender = Appender { function, cursor, end };
        chain.exits.iter().for_each(|&(block, which, text)| appender.seal_on_exit(block, which, text));
        // Backwards, so that cutting a block moves no append that is still to come.
        chain.appends.iter().rev().for_each(|&(block, position)| appender.append(block, position));
    }
    !chosen.is_empty()
}

/// At most one chain in each nest of loops, with its loop's preheader.
fn choose(analysis: &LoopAnalysis) -> Vec<(BlockId, Chain)> {
    let (function, mut chosen) = (analysis.function, Vec::new());
    analysis.loops.take_outermost(|found| {
        let is_suitable = chosen.len() < MOST_LOOPS && found.size(function) <= LARGEST_LOOP && found.can_grow(function);
        let mut params = function.blocks[found.header].params.iter().filter(|_| is_suitable);
        let chain = params.find_map(|&param| Chain::find(analysis, found, param));
        chain.map(|chain| chosen.push((found.preheader, chain))).is_some()
    });
    chosen
}

struct Appender<'f> {
    function: &'f mut Function,
    /// Where the next character goes, and where a whole word stops fitting. Both are 0 unless the text is ours.
    cursor: Value,
    end: Value,
}

impl Appender<'_> {
    fn seal_on_exit(&mut self, block: BlockId, which: usize, text: Value) {
        let cold = self.function.blocks[self.function.blocks[block].exit.edges()[which].to].cold;
        let sealing = self.function.split_edge(block, which, cold);
        self.function.at(sealing, Span::default()).assign(text, Op::TextSeal, &[text, self.cursor]);
    }

    fn append(&mut self, id: BlockId, position: usize) {
        let (rest, cursor) = (self.function.split_block(id, position + 1), self.cursor);
        let append = self.function.blocks[id].insts.pop().expect("the append is there");
        let (&[text, more], Some(longer), span) = (&append.args[..], append.result, append.span) else {
            unreachable!("an append has two operands and a result")
        };
        let Block { catch, cold, .. } = self.function.blocks[id];
        let [quick, usual, opening] = [(); 3].map(|()| self.function.trampoline(Edge::to(rest), cold));
        [quick, usual, opening].into_iter().for_each(|block| self.function.blocks[block].catch = catch);

        let mut code = Emitter { span, ..self.function.testing_at(id, usual) };
        code.require(Cond::Below, cursor, self.end);
        let [fits, characters, count] = as_bytes(&mut code, &append);
        code.end(Exit::Branch(fits, [Edge::to(quick), Edge::to(usual)]));

        code.block = quick;
        code.push(Inst { result: None, ..Inst::new(longer, Op::TextPut, &[cursor, characters], span) });
        code.assign(cursor, Op::Int(IntOp::Add), &[cursor, count]);
        code.assign(longer, Op::Copy, &[text]);

        code.block = usual;
        let sealed = code.emit(Op::TextSeal, &[text, cursor]);
        code.push(Inst { args: [sealed, more][..].into(), ..append });
        [cursor, self.end].into_iter().for_each(|register| code.assign(register, Op::Word(0), &[]));
        let is_short = code.with_word(Op::TestBits { set: true }, longer, 1);
        code.end(Exit::Branch(is_short, [Edge::to(rest), Edge::to(opening)]));

        code.block = opening;
        code.assign(cursor, Op::TextCursor, &[longer, sealed, more]);
        code.assign(self.end, Op::TextRoomEnd, &[longer, cursor]);
    }
}

/// Whether what is appended is a few bytes, then those, and how many.
fn as_bytes(code: &mut Emitter, append: &Inst) -> [Value; 3] {
    let more = append.args[1];
    if matches!(append.op, Op::TextPush(_)) {
        // Code 0 can be the empty character.
        let before = code.with_word(Op::Int(IntOp::Add), more, -1);
        return [code.with_word(Op::Compare(Cond::Below), before, 0xFF), more, code.word(1)];
    }
    let [characters, length] = [8, 1].map(|bits| code.with_word(Op::Int(IntOp::ShiftRight), more, bits));
    let is_short = code.with_word(Op::TestBits { set: true }, more, 1);
    [is_short, characters, code.with_word(Op::Int(IntOp::And), length, SHORT_TEXT as i64)]
}
