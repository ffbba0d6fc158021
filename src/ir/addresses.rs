//! Which values may be addresses of objects, and so need the collector to be told where they are stored.

use cranelift_entity::{EntitySet, SecondaryMap};
use smallvec::SmallVec;

use super::layout::Element;
use super::{Function, Op, Region, Value};

/// The IR has no types, so this is every word that is not seen to come from arithmetic. A constant
/// doesn't count, since its code keeps it alive.
pub fn possible_addresses(function: &Function) -> EntitySet<Value> {
    let mut flows_to: SecondaryMap<Value, SmallVec<[Value; 2]>> = SecondaryMap::new();
    let mut pending = function.params().to_vec();
    for block in function.blocks.values() {
        for (inst, result) in block.insts.iter().filter_map(|inst| Some((inst, inst.result?))) {
            match inst.op {
                Op::Copy | Op::Pin | Op::Present | Op::Select | Op::Bitcast | Op::TextSeal => {
                    inst.args.iter().for_each(|&arg| flows_to[arg].push(result));
                }
                Op::Load(Region::ListLength | Region::DictLength | Region::DictPosition(_)) => {}
                Op::Load(Region::Element(element)) if element != Element::Reference => {}
                Op::Load(_)
                | Op::New
                | Op::TextFromChar
                | Op::TextJoin
                | Op::TextPush
                | Op::Call(..)
                | Op::Runtime(_) => {
                    pending.push(result);
                }
                _ => {}
            }
        }
        for edge in block.exit.edges() {
            edge.args.iter().zip(&function.blocks[edge.to].params).for_each(|(&arg, &param)| flows_to[arg].push(param));
        }
    }
    let mut addresses = EntitySet::new();
    while let Some(value) = pending.pop() {
        if addresses.insert(value) {
            pending.extend(&flows_to[value]);
        }
    }
    addresses
}
