//! Which values may be addresses of objects, and so need the collector to be told where they are stored.

use cranelift_entity::EntitySet;

use super::layout::Element;
use super::{Function, Op, Region, Value};

/// The IR has no types, so this is every word that is not seen to come from arithmetic. A text literal
/// counts too: its code keeps it alive, but an object may hold it after that code has been dropped.
pub fn possible_addresses(function: &Function) -> EntitySet<Value> {
    let passes_on = |op: &Op| matches!(op, Op::Pin | Op::Assigned | Op::Present | Op::Bitcast);
    function.flow_from(|op| !op.is_some_and(gives_number), passes_on)
}

/// An operation that is missing here only costs a needless mark.
fn gives_number(op: &Op) -> bool {
    match op {
        Op::Load(Region::Element(element)) => *element != Element::Reference,
        Op::Load(region) => matches!(region, Region::ListLength | Region::DictLength | Region::DictPosition(_)),
        Op::Word(_) | Op::Int(_) | Op::Checked(_) | Op::Speculated(_) | Op::Divide(_) | Op::CheckedDivide(_) => true,
        Op::Double(_) | Op::Float(_) | Op::FloatUnary(_) | Op::FloatRemainder | Op::Half(_) => true,
        Op::IntToFloat | Op::FloatToInt | Op::Narrow { .. } | Op::Index { .. } | Op::TextLength | Op::TextAt => true,
        Op::Runtime(routine) => !routine.result().may_be_address(),
        _ => op.gives_flag(),
    }
}
