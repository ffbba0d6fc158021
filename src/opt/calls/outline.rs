//! Outlining. Cuts a huge function into pieces, since allocating registers takes more than linear time.
//!
//! Each piece is a function that is told where to start and gives where to go next. What is left of
//! the original calls them in turn, with an area for the values that pass between them. The same
//! operations run in the same order, and those calls add nothing to a fault's chain.

use std::rc::Rc;

use cranelift_entity::{PrimaryMap, SecondaryMap};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::ir::cfg::Cfg;
use crate::ir::layout::Element;
use crate::ir::{Block, BlockId, Cond, Edge, Effects, Emitter, Exit, Function, Inst, IntOp, Op, Region, Repr};
use crate::ir::{Routine, SiteData, Value};
use crate::opt::analysis::Loops;
use crate::source::Span;

const LARGEST_WHOLE: usize = 5000;
const PIECE: usize = 800;
/// A loop up to this size stays in one piece.
const LARGEST_LOOP: usize = 4000;
/// A place to go to is a piece's number, and below these bits one of its entrances.
const ENTRANCE_BITS: i64 = 32;
const FINISHED: i64 = -1;
const RESULT_WORD: u32 = 0;

/// Gives the pieces, which still need `ssa`, or none if the function is small enough.
pub fn run(function: &mut Function) -> Vec<Function> {
    if function.size() <= LARGEST_WHOLE {
        return Vec::new();
    }
    let entry = &mut function.blocks[BlockId::ENTRY];
    let stack_check: Vec<Inst> = entry.insts.extract_if(.., |inst| inst.op == Op::Enter).collect();
    let constants = entry.insts.extract_if(.., |inst| inst.op.is_constant());
    let constants = constants.filter_map(|inst| Some((inst.result?, inst.op))).collect();
    shorten_blocks(function);
    let members = partition(function);
    let driver = Function::new(function.id, Rc::clone(&function.owner), function.result);
    let mut splitter = Splitter::new(std::mem::replace(function, driver), &members, constants);
    let params = splitter.whole.params().to_vec();
    let mut pieces: Vec<_> = members.iter().enumerate().map(|(index, blocks)| splitter.cut(index, blocks)).collect();
    pieces.iter_mut().for_each(|piece| splitter.load_foreign_values(piece));
    let pieces: Vec<Function> = pieces.into_iter().map(|piece| splitter.store_shared_values(piece)).collect();
    function.blocks[BlockId::ENTRY].insts = stack_check;
    splitter.drive(function, &params, &pieces);
    pieces
}

fn shorten_blocks(function: &mut Function) {
    for id in function.blocks.keys() {
        while function.blocks[id].insts.len() > PIECE {
            function.split_block(id, function.blocks[id].insts.len() - PIECE / 2);
        }
    }
}

/// For each block on the way from a `try` to a block that faults to its handler: that handler.
fn handlers_ahead(function: &Function, cfg: &Cfg) -> SecondaryMap<BlockId, Option<BlockId>> {
    let (mut ahead, mut seen) = (SecondaryMap::new(), FxHashSet::default());
    let mut pending: Vec<_> = cfg.order.iter().filter_map(|&id| Some((id, function.blocks[id].catch?))).collect();
    while let Some((id, handler)) = pending.pop() {
        if !cfg.predecessors[handler].contains(&id) && seen.insert((id, handler)) {
            ahead[id] = Some(handler);
            pending.extend(cfg.predecessors[id].iter().map(|&from| (from, handler)));
        }
    }
    ahead
}

/// Each piece's blocks. A handler uses the values that its `try` had, so the piece is never left between that `try` and
/// a block that faults to it.
fn partition(function: &Function) -> Vec<Vec<BlockId>> {
    let cfg = Cfg::new(function);
    let (loops, handlers) = (Loops::find(&cfg), handlers_ahead(function, &cfg));
    let mut piece_of: SecondaryMap<BlockId, Option<usize>> = SecondaryMap::new();
    let (mut pieces, mut room) = (Vec::<Vec<BlockId>>::new(), 0);
    for &id in &cfg.order {
        let block = &function.blocks[id];
        let piece = handlers[id].map_or(piece_of[id], |handler| piece_of[handler]).unwrap_or_else(|| {
            if room == 0 {
                pieces.push(Vec::new());
                room = PIECE;
            }
            pieces.len() - 1
        });
        if let Some(small) = loops.headed_by(id).filter(|found| found.size(function) <= LARGEST_LOOP) {
            small.blocks.iter().for_each(|&inside| _ = piece_of[inside].get_or_insert(piece));
        }
        if let Exit::Try(edges) = &block.exit {
            edges.iter().for_each(|edge| piece_of[edge.to] = Some(piece));
        }
        pieces[piece].push(id);
        room = usize::saturating_sub(room, 1 + block.insts.len());
    }
    pieces
}

struct Outlined {
    function: Function,
    area: Value,
    /// What each of its values was in the whole function, and back.
    originals: SecondaryMap<Value, Option<Value>>,
    copies: FxHashMap<Value, Value>,
}

struct Splitter {
    whole: Function,
    constants: FxHashMap<Value, Op>,
    /// Each block's piece, and its position there.
    homes: SecondaryMap<BlockId, (usize, u32)>,
    /// The parameters of each block that is entered from another piece.
    entrances: FxHashMap<BlockId, Vec<Value>>,
    words: FxHashMap<Value, u32>,
}

fn store(area: Value, word: u32, value: Value) -> Inst {
    Inst { result: None, ..Inst::new(value, Op::Store(Region::Spill(word)), &[area, value], Span::default()) }
}

/// Goes to `then` if `value` is `wanted`, and otherwise on.
fn case(code: &mut Emitter, value: Value, wanted: i64, then: BlockId) {
    let is_equal = code.with_word(Op::Compare(Cond::Equal), value, wanted);
    code.branch(is_equal, false, then);
}

impl Outlined {
    fn copy(&mut self, original: Value, reprs: &PrimaryMap<Value, Repr>) -> Value {
        let copy = *self.copies.entry(original).or_insert_with(|| self.function.values.push(reprs[original]));
        self.originals[copy] = Some(original);
        copy
    }

    fn leave(&mut self, insts: Vec<Inst>, place: i64) -> Edge {
        let block = self.function.blocks.push(Block { insts, ..Block::default() });
        let mut code = self.function.at(block, Span::default());
        let place = code.word(place);
        code.end(Exit::Return(place));
        Edge::to(block)
    }
}

impl Splitter {
    fn new(whole: Function, members: &[Vec<BlockId>], constants: FxHashMap<Value, Op>) -> Self {
        let mut homes = SecondaryMap::new();
        for (piece, blocks) in members.iter().enumerate() {
            blocks.iter().zip(1..).for_each(|(&block, position)| homes[block] = (piece, position));
        }
        let edges = |&from: &BlockId| whole.blocks[from].exit.edges().iter().map(move |edge| (from, edge.to));
        let crossing = members.iter().flatten().flat_map(edges).filter(|&(from, to)| homes[from].0 != homes[to].0);
        let entered: FxHashSet<_> = crossing.map(|(_, to)| to).chain([BlockId::ENTRY]).collect();
        let entrances = entered.into_iter().map(|to| (to, whole.blocks[to].params.clone())).collect();
        Self { whole, constants, homes, entrances, words: FxHashMap::default() }
    }

    fn word_of(&mut self, value: Value) -> u32 {
        let next = RESULT_WORD + 1 + self.words.len() as u32;
        *self.words.entry(value).or_insert(next)
    }

    fn load_of(&mut self, value: Value) -> Op {
        Op::Load(Region::Spill(self.word_of(value)))
    }

    fn place(&self, block: BlockId) -> i64 {
        (self.homes[block].0 as i64) << ENTRANCE_BITS | i64::from(self.homes[block].1)
    }

    fn cut(&mut self, index: usize, blocks: &[BlockId]) -> Outlined {
        crate::cancel::poll();
        let id = self.whole.id.piece(index);
        let mut function = Function::new(id, Rc::clone(&self.whole.owner), Repr::Word);
        let [area, start] = [(); 2].map(|()| function.values.push(Repr::Word));
        function.blocks[BlockId::ENTRY].params = vec![area, start];
        blocks.iter().for_each(|_| _ = function.blocks.push(Block::default()));
        let mut piece = Outlined { function, area, originals: SecondaryMap::new(), copies: FxHashMap::default() };
        let mut dispatch = BlockId::ENTRY;
        for &original in blocks {
            let own = BlockId::from_u32(self.homes[original].1);
            piece.function.blocks[own] = self.move_block(original, index, &mut piece);
            if let Some(params) = self.entrances.get(&original).cloned() {
                let stub = piece.function.blocks.push(Block::default());
                let mut code = piece.function.at(stub, Span::default());
                let load = |param| code.emit_as(self.whole.values[param], self.load_of(param), &[area]);
                let args = params.into_iter().map(load).collect();
                code.end(Exit::Jump(Edge { to: own, args }));
                code.block = dispatch;
                case(&mut code, start, self.place(original), stub);
                dispatch = code.block;
            }
        }
        piece
    }

    fn move_block(&mut self, original: BlockId, index: usize, piece: &mut Outlined) -> Block {
        let mut block = std::mem::take(&mut self.whole.blocks[original]);
        block.map_values(|value| piece.copy(value, &self.whole.values));
        block.catch = block.catch.map(|handler| BlockId::from_u32(self.homes[handler].1));
        for edge in block.exit.edges_mut() {
            if self.homes[edge.to].0 == index {
                edge.to = BlockId::from_u32(self.homes[edge.to].1);
                continue;
            }
            let passed = self.entrances[&edge.to].clone().into_iter().zip(&edge.args);
            let stores = passed.map(|(param, &arg)| store(piece.area, self.word_of(param), arg)).collect();
            *edge = piece.leave(stores, self.place(edge.to));
        }
        if let Exit::Return(result) = block.exit {
            block.exit = Exit::Jump(piece.leave(vec![store(piece.area, RESULT_WORD, result)], FINISHED));
        }
        block
    }

    /// A use that the piece can reach without passing its definition reads the area, at the start of
    /// its block: before the stores of an edge that leaves, which may write the same word.
    fn load_foreign_values(&mut self, piece: &mut Outlined) {
        let (cfg, function) = (Cfg::new(&piece.function), &mut piece.function);
        let mut defined_in: SecondaryMap<Value, Option<BlockId>> = SecondaryMap::new();
        for &id in &cfg.order {
            let block = &mut function.blocks[id];
            block.definitions().for_each(|value| defined_in[value] = Some(id));
            let mut loads = Vec::new();
            block.map_uses(|value| {
                let is_at_hand = defined_in[value].is_some_and(|home| cfg.dominates(home, id));
                let Some(original) = piece.originals[value].filter(|_| !is_at_hand) else { return value };
                let loaded = function.values.push(function.values[value]);
                loads.push(match self.constants.get(&original) {
                    Some(constant) => Inst::new(loaded, constant.clone(), &[], Span::default()),
                    None => Inst::new(loaded, self.load_of(original), &[piece.area], Span::default()),
                });
                loaded
            });
            block.insts.splice(0..0, loads);
        }
    }

    fn store_shared_values(&self, Outlined { mut function, area, originals, .. }: Outlined) -> Function {
        let keep = |value: Value| Some(store(area, *self.words.get(&originals[value]?)?, value));
        for block in function.blocks.values_mut() {
            let insts = std::mem::take(&mut block.insts).into_iter().flat_map(|inst| {
                let kept = inst.result.and_then(keep);
                std::iter::once(inst).chain(kept)
            });
            block.insts = block.params.iter().copied().filter_map(keep).chain(insts).collect();
        }
        function
    }

    fn drive(&mut self, driver: &mut Function, params: &[Value], pieces: &[Function]) {
        let site = Rc::new(SiteData::unnamed(&driver.owner));
        let call = |code: &mut Emitter, result: Value, op: Op, args: &[Value]| {
            code.push(Inst { site: Some(Rc::clone(&site)), ..Inst::new(result, op, args, Span::default()) });
        };
        let (entry, [list, place]) = (BlockId::ENTRY, [(); 2].map(|()| driver.values.push(Repr::Word)));
        let code = &mut driver.at(entry, Span::default());
        let shape = [self.words.len() as i64 + 1, 0, Element::Reference as i64].map(|part| code.word(part));
        call(code, list, Op::Runtime(Routine::NewList), &shape);
        let area = code.emit(Op::Load(Region::ListData), &[list]);
        for &original in params {
            let param = code.function.values.push(self.whole.values[original]);
            code.function.blocks[entry].params.push(param);
            code.push(store(area, self.word_of(original), param));
        }
        code.assign(place, Op::Word(self.place(entry)), &[]);

        let [first, end] = [(); 2].map(|()| code.function.blocks.push(Block::default()));
        code.end(Exit::Jump(Edge::to(first)));
        code.block = first;
        for (index, piece) in (0..).zip(pieces) {
            let run = code.function.blocks.push(Block::default());
            let wanted = code.with_word(Op::Int(IntOp::ShiftRight), place, ENTRANCE_BITS);
            case(code, wanted, index, run);
            let running = &mut code.function.at(run, Span::default());
            call(running, place, Op::Call(piece.id, Effects::ALL), &[area, place]);
            running.end(Exit::Jump(Edge::to(code.block)));
        }
        case(code, place, FINISHED, end);
        code.end(Exit::Jump(Edge::to(first)));
        code.block = end;
        let result = code.emit_as(code.function.result, Op::Load(Region::Spill(RESULT_WORD)), &[area]);
        code.end(Exit::Return(result));
    }
}
