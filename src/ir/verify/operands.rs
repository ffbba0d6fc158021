//! That each operation has the operands and the result that it should, in the right kinds of register.

use smallvec::SmallVec;

use super::{Verified, ensure};
use crate::ir::Repr::{Float, Pair, Word};
use crate::ir::layout::Element;
use crate::ir::{Function, Inst, Op, Region, Repr};

pub fn examine(function: &Function, inst: &Inst) -> Verified {
    ensure(inst.site.is_some() == inst.op.can_fault(), || "must have a site exactly if it can fault".into())?;
    let operands: SmallVec<[Repr; 4]> = inst.args.iter().map(|&arg| function.values[arg]).collect();
    let result = inst.result.map(|result| function.values[result]);
    ensure(fits(&inst.op, &operands, result), || format!("can't take {operands:?} and give {result:?}"))
}

fn fits(op: &Op, operands: &[Repr], result: Option<Repr>) -> bool {
    let is = |takes: &[Repr], gives: Repr| operands == takes && result == Some(gives);
    let on_words = |count: usize| operands.len() == count && operands.iter().all(|&repr| repr == Word);
    let is_scalar = |repr: &Repr| *repr != Pair;
    match op {
        Op::Word(_) | Op::Text(_) | Op::Describe(_) | Op::Anchor(_) => is(&[], Word),
        Op::Double(_) => is(&[], Float),
        Op::Copy | Op::Pin => result.is_some_and(|repr| operands == [repr]),
        Op::Select => result.is_some_and(|repr| operands == [Word, repr, repr]),
        Op::Assigned | Op::IsAmong { .. } | Op::Present | Op::Narrow { .. } => is(&[Word], Word),
        Op::TextLength | Op::TextBytes | Op::TextFromChar(_) => is(&[Word], Word),
        Op::Int(_) | Op::Checked(_) | Op::Overflows(_) | Op::Divide(_) | Op::CheckedDivide(_) => is(&[Word; 2], Word),
        Op::Compare(_) | Op::TestBits { .. } | Op::Index { .. } => is(&[Word; 2], Word),
        Op::TextJoin | Op::TextPush(_) | Op::TextEqual | Op::TextRoomEnd | Op::TextSeal => is(&[Word; 2], Word),
        Op::Speculated(_) | Op::TextAt | Op::TextCursor => is(&[Word; 3], Word),
        Op::Float(_) => is(&[Float; 2], Float) || is(&[Pair; 2], Pair),
        Op::FloatUnary(_) => is(&[Float], Float) || is(&[Pair], Pair),
        Op::FloatCompare(_) => is(&[Float; 2], Word),
        Op::FloatRemainder => is(&[Float; 2], Float),
        Op::IntToFloat => is(&[Word], Float),
        Op::FloatToInt => is(&[Float], Word),
        Op::Bitcast => is(&[Word], Float) || is(&[Float], Word),
        Op::Pair => is(&[Float; 2], Pair),
        Op::Half(_) => is(&[Pair], Float),
        Op::LoadPair => is(&[Word; 2], Pair),
        Op::StorePair => operands == [Word, Word, Pair] && result.is_none(),
        Op::Require(_) => (1..=3).any(on_words) && result.is_none(),
        Op::Poll | Op::Enter => on_words(0) && result.is_none(),
        Op::TextPut => on_words(2) && result.is_none(),
        Op::Load(region) => on_words(address_length(*region)) && result.is_some_and(|repr| holds(*region, repr)),
        Op::Store(region) => operands
            .split_last()
            .is_some_and(|(&value, address)| fits(&Op::Load(*region), address, Some(value)) && result.is_none()),
        Op::New => operands.iter().all(is_scalar) && result == Some(Word),
        Op::Call(..) => operands.iter().all(is_scalar) && result.as_ref().is_some_and(is_scalar),
        Op::Runtime(routine) => on_words(routine.params().len()) && result.is_none_or(|repr| repr == Word),
    }
}

fn address_length(region: Region) -> usize {
    match region {
        Region::Global(_) => 0,
        Region::Element(_) | Region::DictWord => 2,
        Region::DictPosition(_) => 3,
        _ => 1,
    }
}

fn holds(region: Region, repr: Repr) -> bool {
    match region {
        Region::ListLength | Region::ListData | Region::ListCapacity | Region::Element(Element::Byte) => repr == Word,
        Region::DictLength | Region::DictUsed | Region::DictEntries | Region::DictPosition(_) => repr == Word,
        _ => repr != Pair,
    }
}
