//! Global value numbering. One walk that folds constants, follows only the branches that can be taken, and reuses what
//! has already been computed, checked, loaded or stored.
//!
//! An operation is replaced only by an equal one that dominates it, so a check that goes has already
//! been passed. Memory is dated instead of compared: the walk is in reverse postorder, so whatever
//! can run between two points is met between them, or lies in a loop whose header is. A load is
//! reused only if nothing met since could have written its region.

use cranelift_entity::{EntitySet, SecondaryMap};
use rustc_hash::FxHashMap;

use super::fold::{Folded, Folder};
use crate::ir::cfg::Cfg;
use crate::ir::layout::Element;
use crate::ir::{Args, BlockId, Effects, Exit, Function, Inst, Op, Region, Routine, Value};
use crate::opt::analysis::Loops;

#[derive(Clone, Copy)]
struct Available {
    value: Option<Value>,
    block: BlockId,
    time: u32,
}

struct Simplifier<'f> {
    folder: Folder<'f>,
    cfg: &'f Cfg,
    replaced: SecondaryMap<Value, Option<Value>>,
    available: FxHashMap<(Op, Args), Available>,
    /// When each new object was made.
    made_at: FxHashMap<Value, u32>,
    time: u32,
    stored_at: FxHashMap<Region, u32>,
    /// By bit of [`Effects`].
    called_at: [u32; 64],
    /// What every edge taken so far passes to a block's parameters, where they agree.
    incoming: SecondaryMap<BlockId, Option<Vec<Option<Value>>>>,
    landings: EntitySet<BlockId>,
}

pub fn run(function: &mut Function) {
    let cfg = Cfg::new(function);
    let loops = Loops::find(&cfg);
    let writes: FxHashMap<BlockId, _> = loops.all.iter().map(|found| (found.header, found.writes(function))).collect();
    let mut simplifier = Simplifier {
        replaced: SecondaryMap::with_capacity(function.values.len()),
        folder: Folder::new(&mut function.values),
        cfg: &cfg,
        available: FxHashMap::default(),
        made_at: FxHashMap::default(),
        time: 0,
        stored_at: FxHashMap::default(),
        called_at: [0; 64],
        incoming: SecondaryMap::new(),
        landings: EntitySet::new(),
    };
    simplifier.incoming[BlockId::ENTRY] = Some(Vec::new());
    for &id in &cfg.order {
        let block = &mut function.blocks[id];
        let comes_back = |from: &&BlockId| cfg.position(**from) >= cfg.position(id);
        let has_other_entrance = cfg.predecessors[id].iter().filter(comes_back).any(|&from| !cfg.dominates(id, from));
        let Some(agreed) = simplifier.incoming[id].take().or_else(|| has_other_entrance.then(Vec::new)) else {
            (block.insts, block.exit) = Default::default();
            continue;
        };
        if has_other_entrance || simplifier.landings.contains(id) {
            simplifier.note_call(Effects::ALL);
        } else if let Some(writes) = writes.get(&id) {
            simplifier.note_call(writes.calls);
            writes.stores.iter().for_each(|&region| simplifier.note_store(region));
        } else {
            block.params.iter().zip(agreed).for_each(|(&param, value)| simplifier.replaced[param] = value);
        }
        // What follows a certain fault never runs, and may be unsafe for the operands that are now known.
        let mut has_faulted = false;
        block.insts.retain_mut(|inst| {
            crate::cancel::poll();
            let stays = !has_faulted && simplifier.keeps(inst, id);
            has_faulted |= stays && simplifier.folder.always_faults(inst);
            stays
        });
        if has_faulted {
            block.exit = Exit::Unreachable;
        }
        simplifier.exit(&mut block.exit);
    }
    function.blocks[BlockId::ENTRY].insts.splice(0..0, simplifier.folder.constants);
}

impl Simplifier<'_> {
    fn current(&self, value: Value) -> Value {
        self.replaced[value].unwrap_or(value)
    }

    fn note_store(&mut self, region: Region) {
        self.time += 1;
        self.stored_at.insert(region, self.time);
    }

    fn note_call(&mut self, effects: Effects) {
        self.time += 1;
        effects.bits().for_each(|bit| self.called_at[bit] = self.time);
    }

    fn is_unchanged(&self, region: Region, since: u32) -> bool {
        self.stored_at.get(&region).is_none_or(|&time| time <= since)
            && region.effect().bits().all(|bit| self.called_at[bit] <= since)
    }

    /// Whether the operation stays.
    fn keeps(&mut self, inst: &mut Inst, block: BlockId) -> bool {
        inst.map_uses(|value| self.current(value));
        if let Op::Load(region) = inst.op
            && let (Some(result), Some(known)) = (inst.result, self.content(region, &inst.args, block))
        {
            let is_same_kind = self.folder.values[result] == self.folder.values[known];
            inst.rewrite(if is_same_kind { Op::Copy } else { Op::Bitcast }, &[known]);
        }
        let folded = match self.folder.fold(inst) {
            Folded::Stays => self.reuse(inst, block),
            folded => folded,
        };
        match (&folded, inst.result) {
            (Folded::Stays, _) => self.folder.define(inst),
            (&Folded::Value(value), Some(result)) => self.replaced[result] = Some(value),
            _ => {}
        }
        matches!(folded, Folded::Stays)
    }

    /// The result of an earlier operation that makes this one needless. Otherwise records this one.
    fn reuse(&mut self, inst: &Inst, block: BlockId) -> Folded {
        let is_repeatable = |op: &Op| op.is_pure() || op.is_check();
        let (op, args, value) = match inst.op {
            Op::Store(region) => {
                let (&value, address) = inst.args.split_last().expect("a store has a value");
                if self.content(region, address, block) == Some(value) {
                    return Folded::Nothing;
                }
                self.note_store(region);
                (Op::Load(region), address.into(), Some(value))
            }
            Op::Load(_) => (inst.op.clone(), inst.args.clone(), inst.result),
            _ if is_repeatable(&inst.op) || matches!(inst.op, Op::Pin | Op::Assigned | Op::Divide(_)) => {
                let key = (inst.op.clone(), inst.args.clone());
                // A pin further up may stand for another proof, which would let a load rise too far.
                let serves = |earlier: &&Available| {
                    if inst.op == Op::Pin { earlier.block == block } else { self.cfg.dominates(earlier.block, block) }
                };
                if let Some(earlier) = self.available.get(&key).filter(serves) {
                    return earlier.value.map_or(Folded::Nothing, Folded::Value);
                }
                (key.0, key.1, inst.result)
            }
            _ => {
                self.note_call(inst.op.writes());
                if matches!(inst.op, Op::New | Op::Runtime(Routine::NewList)) {
                    self.made_at.extend(inst.result.map(|object| (object, self.time)));
                }
                return Folded::Stays;
            }
        };
        self.available.insert((op, args), Available { value, block, time: self.time });
        Folded::Stays
    }

    /// What a load would give, if that is known.
    fn content(&self, region: Region, address: &[Value], block: BlockId) -> Option<Value> {
        let earlier = self.available.get(&(Op::Load(region), address.into()));
        let holds =
            |earlier: &&Available| self.cfg.dominates(earlier.block, block) && self.is_unchanged(region, earlier.time);
        if let Some(earlier) = earlier.filter(holds) {
            // Null takes a byte in a list of truth values, and a whole word outside it.
            let is_null = |&value: &Value| self.folder.word(value).is_some_and(|word| word > 1);
            return earlier.value.filter(|value| region != Region::Element(Element::Byte) || !is_null(value));
        }
        let &[object] = address else { return None };
        self.made_at.get(&object).filter(|&&time| self.is_unchanged(region, time))?;
        match (self.folder.definition(object)?, region) {
            ((Op::New, words), _) => words.get(region.word() as usize).copied(),
            ((Op::Runtime(Routine::NewList), operands), Region::ListLength) => Some(operands[0]),
            _ => None,
        }
    }

    fn exit(&mut self, exit: &mut Exit) {
        exit.map_uses(|value| self.current(value));
        self.folder.fold_exit(exit);
        if let Exit::Try([_, landing]) = exit {
            self.landings.insert(landing.to);
        }
        for edge in exit.edges() {
            let agreed = self.incoming[edge.to].get_or_insert_with(|| edge.args.iter().copied().map(Some).collect());
            agreed.iter_mut().zip(&edge.args).for_each(|(agreed, &arg)| *agreed = agreed.filter(|&value| value == arg));
        }
    }
}
