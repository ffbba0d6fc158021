//! Carries a widening along plain copies at once.
//!
//! A check reads from the top, so it moves what it learns only one step against the order of the text. In
//! `a = b; b = c; c = null;` each link would cost another check of the whole body. This is only a shortcut: the check
//! that follows it would find the same types, and reports any conflict.

use rustc_hash::FxHashMap;

use super::Program;
use super::unit::Checker;
use crate::ir::Op;
use crate::source::Span;
use crate::typed::{Expr, ExprKind, InstanceId, Place, Slot, Type};

/// A value that goes unchanged from one slot into another.
struct Transfer {
    from: Slot,
    to: Slot,
    at: Span,
}

/// The slot of the place that a value is read from, directly or through the temporary that was last set.
fn source(value: &Expr, kept: &Option<(u32, Slot)>) -> Option<Slot> {
    match &value.kind {
        ExprKind::Get(Place::Variable(variable)) => Some(variable.slot.clone()),
        ExprKind::Get(Place::Field { field, .. }) => Some(field.variable().slot.clone()),
        ExprKind::Get(Place::Element { list, .. }) => list.ty.slots().pop(),
        ExprKind::Get(Place::Temporary(number)) => {
            kept.as_ref().filter(|(own, _)| own == number).map(|(_, slot)| slot.clone())
        }
        ExprKind::Op(Op::Pin, operands) => source(&operands[0], kept),
        ExprKind::Then(_, value) => source(value, kept),
        _ => None,
    }
}

/// The transfers that one check of a body has seen.
#[derive(Default)]
pub struct Copies {
    transfers: Vec<Transfer>,
    /// The latest temporary that holds a place's value.
    kept: Option<(u32, Slot)>,
}

impl Checker<'_> {
    pub fn note_kept(&mut self, temporary: u32, value: &Expr) {
        if let Some(slot) = source(value, &self.copies.kept) {
            self.copies.kept = Some((temporary, slot));
        }
    }

    pub fn note_copy(&mut self, value: &Expr, to: &Slot) {
        // A value that has been converted or tested on its way no longer has its slot's type.
        if let Some(from) = source(value, &self.copies.kept).filter(|from| from.peek() == value.ty) {
            self.copies.transfers.push(Transfer { from, to: to.clone(), at: value.span });
        }
    }
}

impl Program {
    pub(super) fn follow_copies(&mut self, instances: &[InstanceId]) {
        let copies = std::mem::take(&mut self.transaction.copies);
        let transfers = instances.iter().filter_map(|id| copies.get(id)).flat_map(|own| &own.transfers);
        self.follow(transfers.rev().collect());
        self.transaction.copies = copies;
    }

    fn follow(&mut self, mut pending: Vec<&Transfer>) {
        let mut by_source = FxHashMap::<usize, Vec<&Transfer>>::default();
        for &transfer in &pending {
            by_source.entry(transfer.from.identity()).or_default().push(transfer);
        }
        while let Some(Transfer { from, to, at }) = pending.pop() {
            let (value, held) = (from.peek(), to.peek());
            if value.guess.is_some() || held.guess.is_some() {
                continue;
            }
            // Other kinds may be converted or linked by the store, which is the check's business.
            let takes_kind = value.scalar().is_some() && (held.is_unknown() || !to.root().state().fixed);
            let value = if takes_kind { value } else { Type::default().or_null(value.nullable) };
            if self.flow(&value, to, *at).is_ok() && to.peek() != held {
                pending.extend(by_source.get(&to.identity()).into_iter().flatten());
            }
        }
    }
}
