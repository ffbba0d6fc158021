//! Scalar replacement of aggregates. Keeps an object's words in registers where it only goes from block to block, as a
//! tuple that an inlined function returns from two places does, or a point that a loop replaces each round.
//!
//! Such objects are written only in the block that makes them, and are otherwise only read. So copying
//! their words along each edge gives every load what it would have found.

use cranelift_entity::EntitySet;
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use crate::ir::{Definitions, Function, Inst, Op, PerValue, Region, Repr, Value};

const MOST_WORDS: usize = 8;

type ObjectWords = SmallVec<[Value; 4]>;

pub fn run(function: &mut Function) -> bool {
    let passes_on = function.blocks.values().flat_map(|block| block.exit.edges()).any(|edge| !edge.args.is_empty());
    if !passes_on || !function.insts().any(|inst| inst.op == Op::New) {
        return false;
    }
    let mut analysis = EscapeAnalysis::new(function);
    let made = function.insts().filter(|inst| inst.op == Op::New);
    let families: Vec<_> = made.filter_map(|inst| analysis.family_of(inst.result?)).collect();
    let mut words = FxHashMap::<Value, ObjectWords>::default();
    for (members, reprs) in families {
        for member in members {
            words.insert(member, reprs.iter().map(|&repr| function.values.push(repr)).collect());
        }
    }
    if !words.is_empty() {
        rewrite(function, &words);
    }
    !words.is_empty()
}

struct EscapeAnalysis<'f> {
    definitions: Definitions<'f>,
    /// The values that each one is passed to or from.
    linked: PerValue<Value>,
    loaded: PerValue<(u32, Repr)>,
    escapes: EntitySet<Value>,
    seen: EntitySet<Value>,
}

impl<'f> EscapeAnalysis<'f> {
    fn new(function: &'f Function) -> Self {
        let definitions = Definitions::new(function);
        let (mut linked, mut loaded, mut escapes) = (PerValue::new(), PerValue::new(), EntitySet::new());
        let mut link = |one: Value, other: Value| {
            linked[one].push(other);
            linked[other].push(one);
        };
        for (id, block) in &function.blocks {
            for inst in &block.insts {
                let is_made_here = |object| definitions.block(object) == id && definitions.op(object) == Some(&Op::New);
                match (&inst.op, inst.result) {
                    (Op::Pin | Op::Assigned | Op::Present, Some(same)) => link(inst.args[0], same),
                    (&Op::Load(Region::Field(word) | Region::Fixed(word)), Some(result)) => {
                        loaded[inst.args[0]].push((word, function.values[result]));
                    }
                    (Op::Store(Region::Field(_)), _) if is_made_here(inst.args[0]) => _ = escapes.insert(inst.args[1]),
                    _ => inst.args.iter().for_each(|&arg| _ = escapes.insert(arg)),
                }
            }
            block.exit.operand().map(|operand| escapes.insert(operand));
            function.bindings(block).for_each(|(param, arg)| link(arg, param));
        }
        function.params().iter().for_each(|&param| _ = escapes.insert(param));
        Self { definitions, linked, loaded, escapes, seen: EntitySet::new() }
    }

    /// Every value that may be this object or take its place, and the registers that their words need.
    fn family_of(&mut self, object: Value) -> Option<(Vec<Value>, Vec<Repr>)> {
        let (mut members, mut pending) = (Vec::new(), vec![object]);
        while let Some(member) = pending.pop() {
            if self.seen.insert(member) {
                members.push(member);
                pending.extend(&self.linked[member]);
            }
        }
        let mut reprs = [None; MOST_WORDS];
        for &member in &members {
            let is_own = |op: &Op| matches!(op, Op::New | Op::Pin | Op::Assigned | Op::Present);
            if self.escapes.contains(member) || !self.definitions.op(member).is_none_or(is_own) {
                return None;
            }
            for &(word, repr) in &self.loaded[member] {
                (*reprs.get_mut(word as usize)?.get_or_insert(repr) == repr).then_some(())?;
            }
        }
        let used = reprs.iter().rposition(Option::is_some)?;
        self.are_alike(&members, used).then_some(())?;
        Some((members, reprs[..=used].iter().map(|repr| repr.unwrap_or(Repr::Word)).collect()))
    }

    /// Objects of different classes mean different things by a word, and only a pin on the object keeps a look inside
    /// that word below the test of the tag.
    fn are_alike(&self, members: &[Value], last_word: usize) -> bool {
        let insts = || members.iter().filter_map(|&member| self.definitions.inst(member));
        let made = || insts().filter(|inst| inst.op == Op::New);
        let mut tags = made().filter_map(|inst| self.definitions.word(*inst.args.first()?));
        let has_one_tag = tags.next().is_none_or(|first| tags.all(|tag| tag == first));
        made().all(|inst| inst.args.len() > last_word) && (has_one_tag || insts().all(|inst| inst.op != Op::Pin))
    }
}

/// Removes the last assignment to a word that is about to be stored, unless it has been read. It may be a placeholder.
fn drop_overwritten(insts: &mut Vec<Inst>, word: Value) {
    let last = insts.iter().rposition(|inst| inst.result == Some(word) || inst.uses().any(|used| used == word));
    if let Some(last) = last.filter(|&last| insts[last].result == Some(word)) {
        insts.remove(last);
    }
}

fn rewrite(function: &mut Function, words: &FxHashMap<Value, ObjectWords>) {
    let spread = |value: Value| words.get(&value).cloned().unwrap_or_else(|| [value][..].into());
    for id in function.blocks.keys() {
        let mut insts = Vec::new();
        for inst in std::mem::take(&mut function.blocks[id].insts) {
            let Some(moves) = moves(&inst, words) else {
                insts.push(inst);
                continue;
            };
            for (to, from) in moves {
                if matches!(inst.op, Op::Store(_)) {
                    drop_overwritten(&mut insts, to);
                }
                insts.push(function.transfer(to, from, inst.span));
            }
        }
        let block = &mut function.blocks[id];
        (block.insts, block.params) = (insts, block.params.iter().copied().flat_map(spread).collect());
        for edge in block.exit.edges_mut() {
            edge.args = edge.args.iter().copied().flat_map(spread).collect();
        }
    }
}

/// The assignments that stand for an operation on one of the objects.
fn moves(inst: &Inst, words: &FxHashMap<Value, ObjectWords>) -> Option<Vec<(Value, Value)>> {
    let (made, used) = (|| words.get(&inst.result?), || words.get(inst.args.first()?));
    Some(match inst.op {
        Op::New => made()?.iter().copied().zip(inst.args.iter().copied()).collect(),
        Op::Pin | Op::Assigned | Op::Present => made()?.iter().copied().zip(used()?.iter().copied()).collect(),
        Op::Load(region) => vec![(inst.result?, used()?[region.word() as usize])],
        Op::Store(region) => Vec::from_iter(used()?.get(region.word() as usize).map(|&word| (word, inst.args[1]))),
        _ => return None,
    })
}
