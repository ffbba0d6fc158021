//! The type of an input that goes into no variable of a known type. Its uses leave evidence, and once all have been
//! seen, the strongest decides.

use std::rc::Rc;

use super::Solver;
use crate::ast::Scalar;
use crate::typed::{Evidence, InstanceId, PendingInput, Type};

impl PendingInput {
    pub fn verdict(&self) -> Option<Scalar> {
        self.settled.get().then(|| match self.evidence.get() {
            Evidence::None | Evidence::Text => Scalar::Text,
            Evidence::Condition => Scalar::Bool,
            Evidence::MeetsInteger | Evidence::NeedsInteger => Scalar::Int,
            Evidence::Arithmetic | Evidence::MeetsDecimal => Scalar::Float,
            Evidence::NeedsCharacter => Scalar::Char,
        })
    }

    fn add(&self, evidence: Evidence) {
        if !self.settled.get() {
            self.evidence.set(self.evidence.get().max(evidence));
        }
    }
}

impl Type {
    pub fn note(&self, evidence: Evidence) {
        self.pending.iter().for_each(|input| input.add(evidence));
    }

    /// Notes that a pending input meets a value of another type.
    pub fn note_meeting(&self, other: &Type) {
        self.note(match other.scalar() {
            Some(Scalar::Int | Scalar::Int32) => Evidence::MeetsInteger,
            Some(Scalar::Float) => Evidence::MeetsDecimal,
            Some(Scalar::Text | Scalar::Char) => Evidence::Text,
            Some(Scalar::Bool) => Evidence::Condition,
            None => Evidence::None,
        });
    }

    /// Notes that a pending input goes into a place of a type.
    pub fn note_need(&self, place: &Type) {
        match place.scalar() {
            Some(Scalar::Int | Scalar::Int32) => self.note(Evidence::NeedsInteger),
            Some(Scalar::Char) => self.note(Evidence::NeedsCharacter),
            _ => self.note_meeting(place),
        }
    }
}

impl Solver {
    pub fn pending_input(&mut self, reader: InstanceId) -> Rc<PendingInput> {
        let input = Rc::new(PendingInput::default());
        self.pending.push((Rc::clone(&input), reader));
        input
    }

    /// Notes what two operands say of one another. If both are pending, gives their result's type, which is too.
    pub fn note_operands(&mut self, left: &Type, right: &Type, is_numeric: bool) -> Option<Type> {
        for (one, other) in [(left, right), (right, left)] {
            one.note_meeting(other);
            if is_numeric && !matches!(other.scalar(), Some(Scalar::Text | Scalar::Char)) {
                one.note(Evidence::Arithmetic);
            }
        }
        let open = |operand: &Type| operand.pending.clone().filter(|input| !input.settled.get());
        let (first, second) = open(left).zip(open(right))?;
        self.partners.push([Rc::clone(&first), second]);
        Some(Type { pending: Some(first), ..Type::default() })
    }

    /// Settles the inputs met so far, now that all their uses have been seen. False if there are none.
    pub fn settle_inputs(&mut self) -> bool {
        let (partners, pending) = (std::mem::take(&mut self.partners), std::mem::take(&mut self.pending));
        while partners.iter().any(|[left, right]| left.evidence != right.evidence) {
            for [left, right] in partners.iter().chain(partners.iter().rev()) {
                left.add(right.evidence.get());
                right.add(left.evidence.get());
            }
        }
        for (input, reader) in &pending {
            input.settled.set(true);
            self.set_stale(*reader, true);
        }
        !pending.is_empty()
    }
}
