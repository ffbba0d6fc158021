//! Does two rounds at once in a loop that works on doubles element by element, with no check left.
//!
//! Each half of a vector does just what its round did, so every result has the same bits. Two rounds
//! are independent if a list that is written is otherwise touched only at the same index, and where
//! that depends on which lists are the same, it is tested first.

use rustc_hash::FxHashMap;

use super::counted::{Batches, Outline};
use crate::ir::{BlockId, Cond, Edge, Exit, FloatUnary, Function, Inst, IntOp, Op, Region, Repr, Value};

const VECTORS_IN_A_BATCH: usize = 4;

#[derive(Clone, Copy, PartialEq)]
enum Role {
    Fixed,
    /// The counter plus something fixed.
    Index,
    Double,
}

/// False if the loop is not of that kind, and then nothing has changed.
pub fn run(function: &mut Function, batches: &Batches) -> bool {
    let Some((body, distinct)) = survey(batches) else { return false };
    let guard = |function: &mut Function, block, skip| {
        distinct.iter().fold(block, |block, lists| {
            let differ = function.append(block, Op::Compare(Cond::NotEqual), lists, Repr::Word, Default::default());
            function.proceed_if(block, differ, true, skip)
        })
    };
    let Outline { header, body: block } = batches.outline(function, 2 * VECTORS_IN_A_BATCH, guard);
    let mut counter = batches.value;
    for _ in 0..VECTORS_IN_A_BATCH {
        let mut names = FxHashMap::from_iter([(batches.value, counter)]);
        body.iter()
            .filter(|inst| inst.op != Op::Poll)
            .for_each(|inst| widen(function, block, inst.clone(), &mut names));
        let two = function.append(block, Op::Word(2), &[], Repr::Word, Default::default());
        counter = function.append(block, Op::Int(IntOp::Add), &[counter, two], Repr::Word, Default::default());
    }
    function.blocks[block].insts.extend(body.iter().filter(|inst| inst.op == Op::Poll).cloned());
    function.blocks[block].exit = Exit::Jump(Edge { to: header, args: [counter][..].into() });
    true
}

/// The loop's body, and the pairs of lists that must not be the same.
fn survey<'f>(batches: &Batches<'f>) -> Option<(&'f [Inst], Vec<[Value; 2]>)> {
    let [header, body] =
        <[BlockId; 2]>::try_from(&batches.found.blocks[..]).ok()?.map(|id| &batches.original.blocks[id]);
    if header.params.len() != 1 || header.insts.len() != 1 || batches.step != 1 || !matches!(body.exit, Exit::Jump(_)) {
        return None;
    }
    let (mut roles, mut accesses) = (FxHashMap::from_iter([(batches.value, Role::Index)]), Vec::new());
    for inst in &body.insts {
        let role = |&arg: &Value| if batches.is_fixed(arg) { Some(Role::Fixed) } else { roles.get(&arg).copied() };
        let role = match (&inst.op, &inst.args.iter().map(role).collect::<Option<Vec<_>>>()?[..]) {
            (Op::Int(IntOp::Add), [Role::Index, Role::Fixed] | [Role::Fixed, Role::Index]) => Role::Index,
            (Op::Anchor(_), _) => Role::Fixed,
            (Op::Int(IntOp::Sub), [Role::Index, Role::Fixed]) => Role::Index,
            (Op::Load(Region::DOUBLES), [Role::Fixed, Role::Index | Role::Fixed])
            | (Op::Store(Region::DOUBLES), [Role::Fixed, Role::Index, _]) => {
                accesses.push(inst);
                Role::Double
            }
            (Op::Float(_) | Op::FloatUnary(FloatUnary::Negate | FloatUnary::Abs | FloatUnary::Sqrt) | Op::Poll, _) => {
                Role::Double
            }
            _ => return None,
        };
        roles.extend(inst.result.map(|result| (result, role)));
    }
    let stores = accesses.iter().filter(|access| access.result.is_none());
    let pairs = stores.flat_map(|store| accesses.iter().map(move |other| (store, other)));
    let distinct: Vec<[Value; 2]> = pairs
        .filter(|(store, other)| store.args[1] != other.args[1])
        .map(|(store, other)| [store.args[0], other.args[0]])
        .collect();
    let holds_doubles =
        |access: &&Inst| batches.original.values[access.result.unwrap_or_else(|| access.args[2])] == Repr::Float;
    (accesses.iter().all(holds_doubles) && distinct.iter().all(|[list, other]| list != other))
        .then_some((&body.insts, distinct))
}

/// Adds one operation's version for two rounds.
fn widen(function: &mut Function, block: BlockId, mut inst: Inst, names: &mut FxHashMap<Value, Value>) {
    let is_fixed_element = inst.op == Op::Load(Region::DOUBLES) && !names.contains_key(&inst.args[1]);
    inst.map_uses(|used| names.get(&used).copied().unwrap_or(used));
    for arg in &mut inst.args {
        if function.values[*arg] == Repr::Float {
            *arg = function.append(block, Op::Pair, &[*arg; 2], Repr::Pair, inst.span);
        }
    }
    let repr = match inst.op {
        Op::Int(_) | Op::Anchor(_) => Repr::Word,
        _ if is_fixed_element => Repr::Float,
        _ => Repr::Pair,
    };
    match inst.op {
        Op::Load(_) if !is_fixed_element => inst.op = Op::LoadPair,
        Op::Store(_) => inst.op = Op::StorePair,
        _ => {}
    }
    if let Some(result) = &mut inst.result {
        let own = function.values.push(repr);
        names.insert(std::mem::replace(result, own), own);
    }
    function.blocks[block].insts.push(inst);
}
