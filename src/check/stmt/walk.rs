//! How a `for` loop steps through each kind of sequence. None is copied first, so the loop sees changes to it.

use crate::check::convert::Goal;
use crate::check::expr::{Sequence, View, build, full_bounds};
use crate::check::unit::Checker;
use crate::diagnostic::{Code, Diagnostic};
use crate::ir::layout::{ENTRY_HASH, ENTRY_KEY, ENTRY_VALUE, ENTRY_WORDS, GENERATOR_YIELDED};
use crate::ir::{Cond, Failure, IntOp, Op, Region};
use crate::source::Span;
use crate::typed::*;

/// How a `for` loop gets its elements.
pub struct Walk {
    pub has_next: Expr,
    pub element: Expr,
    /// Runs after each round, and may leave the loop.
    pub advance: Vec<Stmt>,
}

fn wrapping(op: IntOp, left: &Expr, right: &Expr) -> Expr {
    build::apply(Op::Int(op), [left.clone(), right.clone()], INT)
}

impl Checker<'_> {
    /// `done` ends the loop, and `out` takes what runs before it.
    pub(super) fn walk(&mut self, sequence: Sequence, span: Span, done: Label, out: &mut Vec<Stmt>) -> Walk {
        match sequence {
            Sequence::Range(bounds) => self.walk_range(full_bounds(bounds), span, done, out),
            Sequence::View(dict, view) => self.walk_dict(dict, view, span, done, out),
            Sequence::Value(value) => match self.present(value) {
                dict if matches!(dict.ty.kind, Kind::Dict(..)) => self.walk_dict(dict, View::Keys, span, done, out),
                value => self.walk_value(value, span, out),
            },
        }
    }

    /// A count that lasts for the whole loop, and the statement that adds `step` to it.
    fn counter(&mut self, first: Expr, step: i64, span: Span, role: &'static str, out: &mut Vec<Stmt>) -> (Expr, Stmt) {
        let (variable, now) = self.keep_lasting(first, span, role, out);
        let next = wrapping(IntOp::Add, &now, &build::int(step, now.span));
        (now, Stmt::Eval(build::set(Place::Variable(variable), next)))
    }

    /// Goes through the entries where they lie, and passes over the removed ones.
    fn walk_dict(&mut self, dict: Expr, view: View, span: Span, done: Label, out: &mut Vec<Stmt>) -> Walk {
        let at = dict.span;
        let number = |value: i64| build::int(value, at);
        let (_, dict) = self.keep_lasting(dict, span, "the dict", out);
        let length = build::length(dict.clone());
        let (_, size) = self.keep_lasting(length.clone(), span, "the size", out);
        let (left, count_down) = self.counter(size.clone(), -1, span, "the entries to come", out);
        let (position, step) = self.counter(number(0), ENTRY_WORDS as i64, span, "the position", out);
        let word = |offset: u32, ty: Type| {
            let index = build::apply(Op::Pin, [wrapping(IntOp::Add, &position, &number(offset.into()))], INT);
            build::apply(Op::Load(Region::DictWord), [build::load(Region::DictEntries, dict.clone(), INT), index], ty)
        };

        let end = wrapping(IntOp::Mul, &build::load(Region::DictUsed, dict.clone(), INT), &number(ENTRY_WORDS as i64));
        let found = Label(self.fresh_number());
        let mut search = build::leave_unless(build::compare(Cond::Less, position.clone(), end), done);
        search.extend(build::leave_unless(build::compare(Cond::Equal, word(ENTRY_HASH, INT.into()), number(0)), found));
        search.push(step.clone());
        let unchanged = |holds| build::require(holds, Failure::DictChanged, vec![size.clone(), length.clone()], at);
        let seek = vec![
            unchanged(build::compare(Cond::Equal, size.clone(), length.clone())),
            Stmt::Block(found, vec![Stmt::Loop(span, search)]),
            // Replacing one key with another keeps the size, and could go on for ever.
            unchanged(build::compare(Cond::NotEqual, left, number(0))),
        ];
        let part = |which: usize, offset| {
            word(offset, dict.ty.slots().get(which).map(|slot| self.read(slot)).unwrap_or_default())
        };
        let (key, value) = (part(0, ENTRY_KEY), part(1, ENTRY_VALUE));
        let element = match view {
            View::Keys => key,
            View::Values => value,
            View::Items => self.tuple(vec![key, value], at),
        };
        Walk { has_next: build::then(seek, build::truth(true, at)), element, advance: vec![step, count_down] }
    }

    fn walk_range(&mut self, [start, stop, step]: [Expr; 3], span: Span, done: Label, out: &mut Vec<Stmt>) -> Walk {
        let (counter, now) = self.keep_lasting(start, span, "the counter", out);
        let [stop, step] = [(stop, "the limit"), (step, "the step")].map(|(bound, role)| match bound {
            literal if build::constant(&literal).is_some() => literal,
            value => self.keep_lasting(value, span, role, out).1,
        });
        let known_step = build::constant(&step);
        // Flipping every bit reverses the order, so one test serves steps of either sign.
        let flip = wrapping(IntOp::ShiftRight, &step, &build::int(63, span));
        let precedes = |left: &Expr, right: &Expr| match known_step {
            Some(step) => {
                build::compare(if step > 0 { Cond::Less } else { Cond::Greater }, left.clone(), right.clone())
            }
            None => build::compare(Cond::Less, wrapping(IntOp::Xor, left, &flip), wrapping(IntOp::Xor, right, &flip)),
        };
        let next = wrapping(IntOp::Add, &now, &step);
        // A step of one stops at the limit; a longer one may wrap round past it.
        let mut advance = if matches!(known_step, Some(1 | -1)) {
            Vec::new()
        } else {
            build::leave_unless(precedes(&now, &next), done)
        };
        advance.push(Stmt::Eval(build::set(Place::Variable(counter), next)));
        Walk { has_next: precedes(&now, &stop), element: now, advance }
    }

    fn walk_value(&mut self, sequence: Expr, span: Span, out: &mut Vec<Stmt>) -> Walk {
        let at = sequence.span;
        let sequence = match &sequence.ty.kind {
            Kind::Tuple(_) => self.tuple_as_list(sequence),
            Kind::List(_) | &TEXT | Kind::Generator(_) => sequence,
            Kind::Unknown => build::never(vec![sequence], at),
            _ => {
                let diagnostic = Diagnostic::error(
                    Code::TypeMismatch,
                    at,
                    format!("{} has no elements to go through", self.a(&sequence.ty)),
                );
                let counts =
                    sequence.ty.is_whole().then(|| format!("to count up to it, write `scope({})`", self.quote(at)));
                self.fail(counts.into_iter().fold(diagnostic, Diagnostic::hint))
            }
        };
        let (_, sequence) = self.keep_lasting(sequence, span, "the sequence", out);
        let (now, step) = self.counter(build::int(0, at), 1, span, "the position", out);
        let element = match &sequence.ty.kind {
            Kind::Generator(generators) => return self.walk_generator(&sequence, generators),
            Kind::Unknown => {
                return Walk {
                    has_next: build::truth(false, at),
                    element: build::never(Vec::new(), at),
                    advance: Vec::new(),
                };
            }
            _ => self.item(sequence.clone(), now.clone(), at),
        };
        Walk { has_next: build::compare(Cond::Less, now, build::length(sequence)), element, advance: vec![step] }
    }

    /// The type that holds what any of these generators yields.
    pub fn yielded_by(&mut self, generators: &[InstanceId], span: Span) -> Slot {
        let slot = self.slot_at(span, "yielded");
        for &generator in generators {
            let result = self.program.instance(generator).result.clone();
            let ty = self.read(&result);
            if let Err(conflict) = self.program.flow(&ty, &slot, result.root().state().cause) {
                self.conflict(conflict, &ty, &slot, Goal::Part("what each generator here yields"), span);
            }
        }
        slot
    }

    fn walk_generator(&mut self, generator: &Expr, instances: &[InstanceId]) -> Walk {
        let (span, place) = (generator.span, Place::Temporary(self.fresh_number()));
        instances.iter().for_each(|&instance| self.note_call(instance));
        let slot = self.yielded_by(instances, span);
        let ty = self.read(&slot);
        let case = |&instance: &InstanceId| {
            let result = self.program.instance(instance).result.clone();
            let known = if instances.len() == 1 { generator.clone() } else { build::pinned(generator.clone()) };
            let yielded = build::load(
                Region::Frame { instance: instance.0, word: GENERATOR_YIELDED },
                known.clone(),
                self.read(&result),
            );
            let taken = Stmt::Eval(build::set(place.clone(), self.convert(build::pinned(yielded), &ty)));
            let resumed = Expr { kind: ExprKind::Resume(instance, Box::new(known)), ty: BOOL.into(), span };
            (
                vec![instance.0],
                build::choose(
                    resumed,
                    build::then(vec![taken], build::truth(true, span)),
                    build::truth(false, span),
                    BOOL,
                ),
            )
        };
        let cases = instances.iter().map(case).collect();
        let element = build::get(place, ty, span);
        Walk {
            has_next: self.by_tag(generator, cases, span, "resumed"),
            // The cases meet before the test of whether there is an element.
            element: if instances.len() == 1 { element } else { build::pinned(element) },
            advance: Vec::new(),
        }
    }
}
