//! The type of an input that goes into no variable of a known type: its uses decide.

use std::rc::Rc;

use super::Program;
use super::expr::build;
use super::unit::{Checker, Fact};
use crate::ast::Scalar;
use crate::source::Span;
use crate::typed::{Evidence, Expr, Guess, Type};

impl Guess {
    pub(super) fn verdict(&self) -> Option<Scalar> {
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
    pub(super) fn note(&self, evidence: Evidence) {
        self.guess.iter().for_each(|guess| guess.add(evidence));
    }

    /// Notes that an undecided input meets a value of another type.
    pub(super) fn note_meeting(&self, other: &Type) {
        self.note(match other.scalar() {
            Some(Scalar::Int | Scalar::Int32) => Evidence::MeetsInteger,
            Some(Scalar::Float) => Evidence::MeetsDecimal,
            Some(Scalar::Text | Scalar::Char) => Evidence::Text,
            Some(Scalar::Bool) => Evidence::Condition,
            None => Evidence::None,
        });
    }

    /// Notes that an undecided input goes into a place of a type.
    pub(super) fn note_need(&self, place: &Type) {
        match place.scalar() {
            Some(Scalar::Int | Scalar::Int32) => self.note(Evidence::NeedsInteger),
            Some(Scalar::Char) => self.note(Evidence::NeedsCharacter),
            _ => self.note_meeting(place),
        }
    }
}

impl Program {
    /// Settles the inputs met so far, now that all their uses have been seen. False if there are none.
    pub(super) fn decide_guesses(&mut self) -> bool {
        let partners = std::mem::take(&mut self.transaction.partners);
        let differ = |(left, right): &&(Rc<Guess>, Rc<Guess>)| left.evidence != right.evidence;
        while partners.iter().any(|pair| differ(&pair)) {
            for (left, right) in partners.iter().chain(partners.iter().rev()) {
                left.add(right.evidence.get());
                right.add(left.evidence.get());
            }
        }
        let guesses = std::mem::take(&mut self.transaction.guesses);
        for (guess, owner) in &guesses {
            guess.settled.set(true);
            self.make_stale(*owner);
        }
        !guesses.is_empty()
    }
}

impl Checker<'_> {
    /// The input's type once its uses have decided it; until then, a stand-in that collects them.
    pub fn guess_at(&mut self, span: Span) -> Result<Scalar, Expr> {
        let fact = self.fact(span, "guess", |checker| {
            let guess = Rc::new(Guess::default());
            checker.program.transaction.guesses.push((Rc::clone(&guess), checker.id));
            Fact::Guess(guess)
        });
        let Fact::Guess(guess) = fact else { unreachable!("a role has one kind of fact") };
        guess.verdict().ok_or_else(|| undecided(guess, span))
    }

    /// Whether the input at a place is text only because no use says otherwise.
    pub fn is_text_by_default(&self, span: Span) -> bool {
        let fact = self.facts.by_site.get(&(span, super::unit::Role("guess", 0)));
        matches!(fact, Some(Fact::Guess(guess)) if guess.settled.get() && guess.evidence.get() == Evidence::None)
    }

    /// Notes what two operands say of one another. If both are undecided, so is their result.
    pub fn note_operands(&mut self, left: &Expr, right: &Expr, is_numeric: bool) -> Option<Expr> {
        for (one, other) in [(left, right), (right, left)] {
            one.ty.note_meeting(&other.ty);
            if is_numeric && !matches!(other.ty.scalar(), Some(Scalar::Text | Scalar::Char)) {
                one.ty.note(Evidence::Arithmetic);
            }
        }
        let open = |operand: &Expr| operand.ty.guess.clone().filter(|guess| !guess.settled.get());
        let (first, second) = open(left).zip(open(right))?;
        self.program.transaction.partners.push((Rc::clone(&first), second));
        Some(undecided(first, left.span.to(right.span)))
    }
}

fn undecided(guess: Rc<Guess>, span: Span) -> Expr {
    Expr { ty: Type { guess: Some(guess), ..Type::default() }, ..build::never(Vec::new(), span) }
}
