//! Loop vectorisation. Does two rounds at once in a loop that works on doubles element by element, with no check left.
//!
//! Each half of a vector does just what its round did, so every result has the same bits. Two rounds
//! are independent if a list that is written is otherwise touched only at the same index, and where
//! that depends on which lists are the same, it is tested first.

use rustc_hash::FxHashMap;

use super::counted::Batches;
use crate::ir::{BlockId, Edge, Emitter, Exit, FloatUnary, Function, Inst, IntOp, Op, Region, Repr, Value};
use crate::source::Span;
use Evolution::{Double, Fixed, Index};

const VECTORS_IN_A_BATCH: usize = 4;

/// How a value changes from round to round.
#[derive(Clone, Copy, PartialEq)]
enum Evolution {
    Fixed,
    /// The counter plus something fixed.
    Index,
    Double,
}

/// False if the loop is not of that kind, and then nothing has changed.
pub fn run(function: &mut Function, batches: &Batches) -> bool {
    let Some((body, distinct)) = vectorisable(batches) else { return false };
    let [header, block] = batches.add_loop(function, 2 * VECTORS_IN_A_BATCH, &distinct);
    let (mut code, mut counter) = (function.at(block, Span::default()), batches.counter.value);
    for _ in 0..VECTORS_IN_A_BATCH {
        let mut names = FxHashMap::from_iter([(batches.counter.value, counter)]);
        for inst in body.iter().filter(|inst| inst.op != Op::Poll) {
            widen(&mut code.function.at(block, inst.span), inst.clone(), &mut names);
        }
        counter = code.with_word(Op::Int(IntOp::Add), counter, 2);
    }
    body.iter().filter(|inst| inst.op == Op::Poll).for_each(|poll| code.push(poll.clone()));
    code.end(Exit::Jump(Edge::with(header, &[counter])));
    true
}

/// The loop's body, and the pairs of lists that must not be the same.
fn vectorisable<'f>(batches: &Batches<'f>) -> Option<(&'f [Inst], Vec<[Value; 2]>)> {
    let (Batches { analysis, found, .. }, function) = (batches, batches.analysis.function);
    let [header, body] = <[BlockId; 2]>::try_from(&found.blocks[..]).ok()?.map(|id| &function.blocks[id]);
    if header.params.len() != 1 || header.insts.len() != 1 || batches.step != 1 || !matches!(body.exit, Exit::Jump(_)) {
        return None;
    }
    let (mut evolutions, mut accesses) = (FxHashMap::from_iter([(batches.counter.value, Index)]), Vec::new());
    for inst in &body.insts {
        let evolution = |arg| if analysis.is_outside(found, arg) { Some(Fixed) } else { evolutions.get(&arg).copied() };
        let evolution = match (&inst.op, &inst.args.iter().copied().map(evolution).collect::<Option<Vec<_>>>()?[..]) {
            (Op::Int(IntOp::Add | IntOp::Sub), [Index, Fixed]) | (Op::Int(IntOp::Add), [Fixed, Index]) => Index,
            (Op::Anchor(_), _) => Fixed,
            (Op::Load(Region::DOUBLES), [Fixed, Index | Fixed]) | (Op::Store(Region::DOUBLES), [Fixed, Index, _]) => {
                accesses.push(inst);
                Double
            }
            (Op::Float(_) | Op::Poll, _) => Double,
            (Op::FloatUnary(FloatUnary::Negate | FloatUnary::Abs | FloatUnary::Sqrt), _) => Double,
            _ => return None,
        };
        evolutions.extend(inst.result.map(|result| (result, evolution)));
    }
    let stores = accesses.iter().filter(|access| access.result.is_none());
    let pairs = stores.flat_map(|store| accesses.iter().map(move |other| (store, other)));
    let apart = pairs.filter(|(store, other)| store.args[1] != other.args[1]);
    let distinct: Vec<[Value; 2]> = apart.map(|(store, other)| [store.args[0], other.args[0]]).collect();
    let is_double = |access: &&Inst| function.values[access.result.unwrap_or_else(|| access.args[2])] == Repr::Float;
    (accesses.iter().all(is_double) && distinct.iter().all(|[list, other]| list != other))
        .then_some((&body.insts, distinct))
}

/// Adds one operation's version for two rounds.
fn widen(code: &mut Emitter, mut inst: Inst, names: &mut FxHashMap<Value, Value>) {
    let is_fixed_element = inst.op == Op::Load(Region::DOUBLES) && !names.contains_key(&inst.args[1]);
    inst.map_uses(|used| names.get(&used).copied().unwrap_or(used));
    for arg in &mut inst.args {
        if code.function.values[*arg] == Repr::Float {
            *arg = code.emit_as(Repr::Pair, Op::Pair, &[*arg; 2]);
        }
    }
    let (op, repr) = match inst.op {
        Op::Int(_) | Op::Anchor(_) => (inst.op, Repr::Word),
        Op::Load(_) if is_fixed_element => (inst.op, Repr::Float),
        Op::Load(_) => (Op::LoadPair, Repr::Pair),
        Op::Store(_) => (Op::StorePair, Repr::Pair),
        op => (op, Repr::Pair),
    };
    if let Some(result) = &mut inst.result {
        let own = code.function.values.push(repr);
        names.insert(std::mem::replace(result, own), own);
    }
    code.push(Inst { op, ..inst });
}
