//! Lets a loop that only appends to a text, as with `result += c`, write straight into its buffer.
//!
//! An append that changes a text gives a new one, which is the longest in its buffer. While nothing
//! else sees that text, the next appends can put their characters after it, and leave its length behind.
//! The length catches up before any other append, and on each way out of the loop.

mod chain;

use crate::ir::cfg::Cfg;
use crate::ir::layout::SHORT_TEXT;
use crate::ir::{Block, BlockId, Cond, Edge, Exit, Function, Inst, IntOp, Op, Repr, Value};
use crate::opt::analysis::Loops;
use chain::Chain;

const LARGEST_LOOP: usize = 400;
const MOST_LOOPS: usize = 8;

pub fn run(function: &mut Function) -> bool {
    if !function.insts().any(chain::is_append) {
        return false;
    }
    let (cfg, loops) = Loops::canonical(function);
    let chosen = choose(function, &cfg, &loops);
    for (index, chain) in &chosen {
        let [cursor, end] = [(); 2].map(|()| function.values.push(Repr::Word));
        let mut builder = Builder { function, cursor, end };
        builder.close(loops.all[*index].preheader);
        chain.exits.iter().for_each(|&(block, which, text)| builder.seal_on_exit(block, which, text));
        // Backwards, so that cutting a block moves no append that is still to come.
        chain.appends.iter().rev().for_each(|&(block, position)| builder.append(block, position));
    }
    !chosen.is_empty()
}

/// At most one chain in each nest of loops.
fn choose(function: &Function, cfg: &Cfg, loops: &Loops) -> Vec<(usize, Chain)> {
    let (mut chosen, mut done) = (Vec::new(), vec![false; loops.all.len()]);
    for (index, found) in loops.all.iter().enumerate() {
        done[index] = found.parent.is_some_and(|parent| done[parent]);
        if done[index] || chosen.len() == MOST_LOOPS || found.size(function) > LARGEST_LOOP || !found.can_grow(function)
        {
            continue;
        }
        let params = &function.blocks[found.header].params;
        if let Some(chain) = params.iter().find_map(|&param| Chain::find(function, cfg, loops, index, param)) {
            chosen.push((index, chain));
            done[index] = true;
        }
    }
    chosen
}

struct Builder<'f> {
    function: &'f mut Function,
    /// Where the next character goes, and where a whole word stops fitting. Both are 0 unless the text is ours.
    cursor: Value,
    end: Value,
}

impl Builder<'_> {
    fn close(&mut self, block: BlockId) {
        let zeroes = [self.cursor, self.end].map(|register| Inst::new(register, Op::Word(0), &[], Default::default()));
        self.function.blocks[block].insts.extend(zeroes);
    }

    fn seal_on_exit(&mut self, block: BlockId, which: usize, text: Value) {
        let edge = self.function.blocks[block].exit.edges()[which].clone();
        let insts = vec![Inst::new(text, Op::TextSeal, &[text, self.cursor], Default::default())];
        let cold = self.function.blocks[edge.to].cold;
        let sealing = self.function.blocks.push(Block { insts, exit: Exit::Jump(edge), cold, ..Block::default() });
        self.function.blocks[block].exit.edges_mut()[which] = Edge::to(sealing);
    }

    fn append(&mut self, id: BlockId, position: usize) {
        let block = &mut self.function.blocks[id];
        let (insts, exit, catch, cold) =
            (block.insts.split_off(position + 1), std::mem::take(&mut block.exit), block.catch, block.cold);
        let append = block.insts.pop().expect("the append is there");
        let (&[text, more], Some(longer), span) = (&append.args[..], append.result, append.span) else {
            unreachable!("an append has two operands and a result")
        };
        let rest = self.function.blocks.push(Block { params: Vec::new(), insts, exit, catch, cold });
        let [quick, usual, opening] = [(); 3].map(|()| {
            self.function.blocks.push(Block { exit: Exit::Jump(Edge::to(rest)), catch, cold, ..Block::default() })
        });

        let has_room = self.function.append(id, Op::Compare(Cond::Below), &[self.cursor, self.end], Repr::Word, span);
        let testing = self.function.proceed_if(id, has_room, true, usual);
        let [fits, characters, count] = self.as_bytes(testing, &append);
        self.function.blocks[testing].exit = Exit::Branch(fits, [Edge::to(quick), Edge::to(usual)]);
        self.function.blocks[quick].insts = vec![
            Inst { result: None, ..Inst::new(longer, Op::TextPut, &[self.cursor, characters], span) },
            Inst::new(self.cursor, Op::Int(IntOp::Add), &[self.cursor, count], span),
            Inst::new(longer, Op::Copy, &[text], span),
        ];

        let sealed = self.function.append(usual, Op::TextSeal, &[text, self.cursor], Repr::Word, span);
        self.function.blocks[usual].insts.push(Inst { args: [sealed, more][..].into(), ..append });
        self.close(usual);
        let mark = self.function.append(usual, Op::Word(1), &[], Repr::Word, span);
        let is_short = self.function.append(usual, Op::TestBits { set: true }, &[longer, mark], Repr::Word, span);
        self.function.blocks[usual].exit = Exit::Branch(is_short, [Edge::to(rest), Edge::to(opening)]);
        self.function.blocks[opening].insts = vec![
            Inst::new(self.cursor, Op::TextCursor, &[longer, sealed, more], span),
            Inst::new(self.end, Op::TextRoomEnd, &[longer, self.cursor], span),
        ];
    }

    /// Whether what is appended is a few bytes, then those, and how many.
    fn as_bytes(&mut self, block: BlockId, append: &Inst) -> [Value; 3] {
        let mut with = |op, value, word| {
            let word = self.function.append(block, Op::Word(word), &[], Repr::Word, append.span);
            self.function.append(block, op, &[value, word], Repr::Word, append.span)
        };
        let more = append.args[1];
        if matches!(append.op, Op::TextPush(_)) {
            // Code 0 can be the empty character.
            let before = with(Op::Int(IntOp::Add), more, -1);
            let is_latin1 = with(Op::Compare(Cond::Below), before, 0xFF);
            return [is_latin1, more, self.function.append(block, Op::Word(1), &[], Repr::Word, append.span)];
        }
        let [characters, length] = [8, 1].map(|bits| with(Op::Int(IntOp::ShiftRight), more, bits));
        [with(Op::TestBits { set: true }, more, 1), characters, with(Op::Int(IntOp::And), length, SHORT_TEXT as i64)]
    }
}
