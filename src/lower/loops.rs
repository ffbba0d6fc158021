//! Loops, and how one steps through each kind of sequence. None is copied first, so the loop sees changes to it.

use super::exception::Enclosing;
use super::variable::Hidden;
use super::{Lowering, RESUME};
use crate::ir::layout::{ENTRY_HASH, ENTRY_KEY, ENTRY_VALUE, ENTRY_WORDS, GENERATOR_YIELDED};
use crate::ir::{BlockId, Cond, Edge, Effects, Exit, Failure, FuncId, IntOp, Op, Region, Repr, Value};
use crate::typed::{Expr, For, ForEach, InstanceId, Kind, Sequence, Stmt, Type, View};

impl<'p> Lowering<'p> {
    /// Repeats a round until it jumps to the block that it is given.
    pub fn repeat(&mut self, round: &mut dyn FnMut(&mut Self, BlockId)) {
        let done = self.code.block();
        self.anchored(|this| {
            let header = this.code.block();
            this.code.jump(header, header);
            round(this, done);
            this.code.perform(Op::Poll, &[], this.span);
            this.code.leave(Exit::Jump(Edge::to(header)));
        });
        self.code.exit(Exit::Unreachable, done);
    }

    fn loop_body(&mut self, body: &'p [Stmt], done: BlockId) {
        let next_round = self.code.block();
        self.enclosing.push(Enclosing::Breakable { done, next_round: Some(next_round) });
        self.statements(body);
        self.enclosing.pop();
        self.code.jump(next_round, next_round);
    }

    fn leave_unless(&mut self, condition: &'p Expr, done: BlockId) {
        let next = self.code.block();
        self.branch(condition, next, done, next);
    }

    pub fn for_loop(&mut self, header: &'p For) {
        self.statements(&header.init);
        self.repeat(&mut |this, done| {
            header.condition.iter().for_each(|condition| this.leave_unless(condition, done));
            this.loop_body(&header.body, done);
            this.effects(&header.step);
        });
    }

    pub fn do_while(&mut self, body: &'p [Stmt], condition: &'p Expr) {
        self.repeat(&mut |this, done| {
            this.loop_body(body, done);
            this.leave_unless(condition, done);
        });
    }

    pub fn for_each(&mut self, header: &'p ForEach) {
        match &header.sequence {
            Sequence::Range(bounds) => self.walk_range(bounds, header),
            Sequence::View(dict, view) => self.walk_dict(dict, *view, header),
            Sequence::Value(sequence) => self.walk_value(sequence, header),
        }
    }

    fn round(&mut self, header: &'p ForEach, element: Value, done: BlockId) {
        self.assign(&header.target, element);
        self.loop_body(&header.body, done);
    }

    fn walk_range(&mut self, bounds: &'p [Expr], header: &'p ForEach) {
        let (start, stop) = if let [stop] = bounds { (None, stop) } else { (bounds.first(), &bounds[1]) };
        let start = if let Some(start) = start { self.expr(start) } else { self.word(0) };
        let counter = self.counter(start);
        // A literal stays one, so that a generator need not load it.
        let mut keep = |bound: &'p Expr| {
            let value = self.expr(bound);
            bound.integer().ok_or_else(|| self.counter(value))
        };
        let (stop, step) = (keep(stop), bounds.get(2).map_or(Ok(1), keep));
        let read = |this: &mut Self, bound: Result<i64, Hidden>| match bound {
            Ok(literal) => this.word(literal),
            Err(hidden) => this.read_hidden(hidden),
        };
        let precedes = |this: &mut Self, left, right| match step {
            Ok(step) => this.compare(if step > 0 { Cond::Less } else { Cond::Greater }, left, right),
            // Flipping every bit reverses the order, so one test serves steps of either sign.
            Err(_) => {
                let (step, sign) = (read(this, step), this.word(63));
                let flip = this.int(IntOp::ShiftRight, step, sign);
                let [left, right] = [left, right].map(|side| this.int(IntOp::Xor, side, flip));
                this.compare(Cond::Less, left, right)
            }
        };
        self.repeat(&mut |this, done| {
            let (now, stop) = (this.read_hidden(counter), read(this, stop));
            let is_inside = precedes(this, now, stop);
            this.jump_unless(is_inside, done);
            this.round(header, now, done);
            let (now, stride) = (this.read_hidden(counter), read(this, step));
            let next = this.int(IntOp::Add, now, stride);
            // A step of one stops at the limit; a longer one may wrap round past it.
            if !matches!(step, Ok(1 | -1)) {
                let goes_on = precedes(this, now, next);
                this.jump_unless(goes_on, done);
            }
            this.write_hidden(counter, next);
        });
    }

    /// Goes through the entries where they lie, and passes over the removed ones.
    fn walk_dict(&mut self, written: &'p Expr, view: View, header: &'p ForEach) {
        let (dict, zero) = (self.expr(written), self.word(0));
        let size = self.length((dict, &written.ty));
        let (dict, [size, left, position]) =
            (self.hide(dict, &written.ty), [size, size, zero].map(|n| self.counter(n)));
        let word = |this: &mut Self, offset: u32, repr| {
            let (dict, position) = (this.read_hidden(dict), this.read_hidden(position));
            let position = this.plus(position, offset.into());
            this.entry_word(dict, position, repr)
        };
        let require_unchanged = |this: &mut Self, test: &dyn Fn(&mut Self, [Value; 2]) -> Value| {
            let dict = this.read_hidden(dict);
            let sizes = [this.read_hidden(size), this.length((dict, &written.ty))];
            let holds = test(this, sizes);
            this.at(written.span, |this| this.require(holds, Failure::DictChanged, &sizes));
        };
        self.repeat(&mut |this, done| {
            require_unchanged(this, &|this, [before, now]| this.compare(Cond::Equal, before, now));
            this.repeat(&mut |this, found| {
                let (now, dict, words) =
                    (this.read_hidden(position), this.read_hidden(dict), this.word(ENTRY_WORDS as i64));
                let used = this.load_word(Region::DictUsed, dict);
                let end = this.int(IntOp::Mul, used, words);
                let is_inside = this.compare(Cond::Less, now, end);
                this.jump_unless(is_inside, done);
                let (hash, removed) = (word(this, ENTRY_HASH, Repr::Word), this.code.block());
                this.branch_on(hash, found, removed, removed);
                this.count(position, ENTRY_WORDS as i64);
            });
            // Replacing one key with another keeps the size, and could go on for ever.
            require_unchanged(this, &|this, _| {
                let left = this.read_hidden(left);
                this.compare_word(Cond::NotEqual, left, 0)
            });
            let types = written.ty.parts();
            let mut part = |which: usize| word(this, [ENTRY_KEY, ENTRY_VALUE][which], types[which].repr());
            let element = match view {
                View::Keys => part(0),
                View::Values => part(1),
                View::Items => {
                    let pair = [part(0), part(1)];
                    this.allocate(&pair)
                }
            };
            this.round(header, element, done);
            this.count(position, ENTRY_WORDS as i64);
            this.count(left, -1);
        });
    }

    fn walk_value(&mut self, written: &'p Expr, header: &'p ForEach) {
        let (sequence, zero, ty) = (self.expr(written), self.word(0), &header.target.value.ty);
        let (sequence, position) = (self.hide(sequence, &written.ty), self.counter(zero));
        self.repeat(&mut |this, done| {
            let sequence = this.read_hidden(sequence);
            let element = this.at(written.span, |this| match &written.ty.kind {
                Kind::Generator(instances) => this.resume_any(sequence, instances, ty, done),
                Kind::Unknown => this.fault(Failure::Null),
                _ => {
                    let (now, length) = (this.read_hidden(position), this.length((sequence, &written.ty)));
                    let is_inside = this.compare(Cond::Less, now, length);
                    this.jump_unless(is_inside, done);
                    this.element((sequence, written), (now, written.span), ty)
                }
            });
            this.round(header, element, done);
            if !matches!(written.ty.kind, Kind::Generator(_)) {
                this.count(position, 1);
            }
        });
    }

    /// The next element of a generator of one of some instances, as the type that holds what any of them yields.
    fn resume_any(&mut self, generator: Value, instances: &[InstanceId], ty: &Type, done: BlockId) -> Value {
        let end = self.code.block();
        for (position, &instance) in instances.iter().enumerate() {
            let next = if position + 1 == instances.len() { end } else { self.code.block() };
            if next != end {
                let is_this = self.has_tag(generator, &[instance.0]);
                self.jump_unless(is_this, next);
            }
            let known = if instances.len() == 1 { generator } else { self.op(Op::Pin, &[generator]) };
            let has_more = self.op(Op::Call(FuncId { instance: instance.0, part: RESUME }, Effects::ALL), &[known]);
            self.jump_unless(has_more, done);
            let own = &(self.bodies)(instance).result;
            let yielded =
                self.load(Region::Frame { instance: instance.0, word: GENERATOR_YIELDED }, &[known], own.repr());
            let yielded = self.pin(yielded, own);
            let element = self.stored_as((yielded, own), ty);
            self.jump_with(end, element, ty.repr(), next);
        }
        self.code.parameter(end, ty.repr())
    }
}
