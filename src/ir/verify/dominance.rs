//! That every way to a use passes a definition.

use cranelift_entity::SecondaryMap;
use rustc_hash::FxHashSet;
use smallvec::SmallVec;

use super::{Form, Verified, ensure};
use crate::ir::cfg::Cfg;
use crate::ir::{BlockId, Function, Value};

type Homes = SmallVec<[BlockId; 1]>;

pub fn examine(function: &Function, cfg: &Cfg, form: Form) -> Verified {
    let mut homes: SecondaryMap<Value, Homes> = SecondaryMap::with_capacity(function.values.len());
    let mut from_outside = Vec::new();
    for &id in &cfg.order {
        let block = &function.blocks[id];
        block.params.iter().for_each(|&param| homes[param].push(id));
        for inst in &block.insts {
            from_outside.extend(inst.uses().filter(|&used| homes[used].last() != Some(&id)).map(|used| (used, id)));
            inst.result.into_iter().for_each(|result| homes[result].push(id));
        }
        from_outside.extend(block.exit.uses().filter(|&used| homes[used].last() != Some(&id)).map(|used| (used, id)));
    }
    if let Some((value, _)) = homes.iter().find(|(_, homes)| form == Form::Single && homes.len() > 1) {
        return Err(format!("{value} is assigned more than once"));
    }
    // Each pair is a value, and a block that it is known to be assigned on the way into.
    let mut settled = FxHashSet::default();
    while let Some((used, user)) = from_outside.pop() {
        let homes = &homes[used];
        if homes.iter().any(|&home| home != user && cfg.dominates(home, user)) || !settled.insert((used, user)) {
            continue;
        }
        ensure(user != BlockId::ENTRY, || format!("{used} can be used before it is assigned"))?;
        from_outside
            .extend(cfg.predecessors[user].iter().filter(|from| !homes.contains(from)).map(|&from| (used, from)));
    }
    Ok(())
}
