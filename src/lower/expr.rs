//! Expressions, conditions and assignments.

use std::rc::Rc;

use super::{Lowering, entry_of, parameters_of, result_of};
use crate::ast::{BinaryOp, UnaryOp};
use crate::ir::layout::{EXCEPTION_MESSAGE, NULL, TAG};
use crate::ir::{Args, BlockId, Effects, Failure, Op, Region, Repr, Value};
use crate::typed::{Assignment, Expr, ExprKind, InstanceId, Kind, Literal, Operands, Place};

/// A long sum is a deep tree.
fn with_stack<T>(lower: impl FnOnce() -> T) -> T {
    stacker::maybe_grow(64 << 10, 4 << 20, lower)
}

impl<'p> Lowering<'p> {
    pub fn expr(&mut self, expr: &'p Expr) -> Value {
        crate::cancel::poll();
        let value = self.at(expr.span, |this| with_stack(|| this.in_any_register(expr)));
        self.code.cast(value, expr.ty.repr())
    }

    pub fn exprs(&mut self, exprs: impl IntoIterator<Item = &'p Expr>) -> Args {
        exprs.into_iter().map(|expr| self.expr(expr)).collect()
    }

    pub fn effects(&mut self, exprs: &'p [Expr]) {
        exprs.iter().for_each(|expr| _ = self.expr(expr));
    }

    fn in_any_register(&mut self, expr: &'p Expr) -> Value {
        let repr = expr.ty.repr();
        match &expr.kind {
            ExprKind::Literal(Literal::Null) => self.word(NULL),
            ExprKind::Literal(Literal::Float(double)) => self.double(*double),
            ExprKind::Literal(Literal::Text(text)) => self.text(text),
            ExprKind::Literal(_) => self.word(expr.integer().expect("the other literals are integers")),
            ExprKind::Variable { variable, may_be_early: false } => self.read_variable(variable, repr),
            ExprKind::Variable { variable, may_be_early: true } => {
                self.require_declared(variable);
                let value = self.read_variable(variable, repr);
                self.pin(value, &expr.ty)
            }
            ExprKind::Convert(conversion, operand) => self.conversion(*conversion, operand, &expr.ty),
            ExprKind::Unary(op, operand) => {
                let value = self.expr(operand);
                if *op == UnaryOp::Not { self.not(value) } else { self.negate(value, &operand.ty) }
            }
            ExprKind::Binary(op, _, operands) => self.binary(*op, operands, expr),
            ExprKind::Comparisons(_) => self.choose_by(expr, Repr::Word, [&|this| this.word(1), &|this| this.word(0)]),
            ExprKind::Conditional(parts) => {
                self.choose_by(&parts[0], repr, [&|this| this.expr(&parts[1]), &|this| this.expr(&parts[2])])
            }
            ExprKind::List(elements) => self.new_list(elements, &expr.ty),
            ExprKind::Array(array) => self.new_array(array, &expr.ty),
            ExprKind::Tuple(parts) => {
                let words = self.exprs(parts);
                self.allocate(&words)
            }
            ExprKind::Dict(entries) => self.new_dict(entries, &expr.ty),
            ExprKind::Index(operands) => self.index(operands, expr),
            ExprKind::Slice(base, bounds) => self.slice(base, bounds, &expr.ty),
            ExprKind::Part(tuple, position) => self.fixed_word(tuple, *position, repr),
            ExprKind::Object(object) => self.new_object(object, &expr.ty),
            ExprKind::Field(parts, absence) => self.field(&parts.0, &parts.1, *absence, &expr.ty),
            ExprKind::HasValue(holder) => self.has_value(holder),
            ExprKind::IsInstance(operand, classes) => self.is_instance_of_any(operand, classes),
            ExprKind::Function(callable, held) => self.function_value(callable, held),
            ExprKind::Held(function, position) => self.fixed_word(function, TAG + 1 + position, repr),
            ExprKind::Call(instance, operands) => self.call(*instance, operands),
            ExprKind::Builtin(builtin, operands) => self.builtin(builtin, operands, &expr.ty),
            ExprKind::Dispatch(subject, cases) => self.dispatch(subject, cases, repr),
            ExprKind::Store(parts) => self.store_in(&parts.0, &parts.1),
            ExprKind::Assign(assignment) => {
                let value = self.expr(&assignment.value);
                self.assign(assignment, value)
            }
            ExprKind::Update(update) => {
                self.share_all(&update.operands);
                let stored = self.expr(&update.store);
                update.old.as_ref().map_or(stored, |old| self.expr(old))
            }
            ExprKind::Delete(place) => self.delete(place),
            ExprKind::Input(input) => self.input(input, &expr.ty),
            ExprKind::Output(output) => self.output(output),
            ExprKind::Shared(value) => self.shared[&Rc::as_ptr(value)],
            ExprKind::Let(value, operands) => {
                self.share_all(operands);
                self.expr(value)
            }
            ExprKind::Supplied => unreachable!("its statement gives it a value"),
            ExprKind::Absent(absence) => self.fault((*absence).into()),
            ExprKind::Never(operands) => {
                self.effects(operands);
                let subject = operands.iter().find(|operand| operand.ty.is_unknown()).unwrap_or(expr);
                self.at(subject.span, |this| this.fault(Failure::Null))
            }
        }
    }

    fn binary(&mut self, op: BinaryOp, operands: &'p [Expr; 2], expr: &'p Expr) -> Value {
        use BinaryOp::*;
        let [left, right] = operands;
        match op {
            And => self.choose_by(left, Repr::Word, [&|this| this.expr(right), &|this| this.word(0)]),
            Or => self.choose_by(left, Repr::Word, [&|this| this.word(1), &|this| this.expr(right)]),
            NotEqual | IsNot | NotIn => {
                let opposite = self.relation(op, operands);
                self.not(opposite)
            }
            Equal | Is | In | Less | LessEqual | Greater | GreaterEqual => self.relation(op, operands),
            _ => self.arithmetic(op, operands, &expr.ty),
        }
    }

    fn choose_by(&mut self, condition: &'p Expr, repr: Repr, arms: [super::emit::Arm<'_, 'p>; 2]) -> Value {
        let (yes, no) = (self.code.block(), self.code.block());
        self.branch(condition, yes, no, yes);
        self.merge(no, repr, arms)
    }

    /// Goes to `yes` or `no`, without making a truth value where jumps will do. Lowering goes on in `next`.
    pub fn branch(&mut self, condition: &'p Expr, yes: BlockId, no: BlockId, next: BlockId) {
        self.at(condition.span, |this| with_stack(|| this.branch_here(condition, [yes, no], next)));
    }

    fn branch_here(&mut self, condition: &'p Expr, [yes, no]: [BlockId; 2], next: BlockId) {
        use BinaryOp::*;
        match &condition.kind {
            _ if let Some(known) = condition.integer() => self.code.jump(if known != 0 { yes } else { no }, next),
            ExprKind::Unary(UnaryOp::Not, opposite) => self.branch(opposite, no, yes, next),
            ExprKind::Let(value, operands) => {
                self.share_all(operands);
                self.branch(value, yes, no, next);
            }
            ExprKind::Binary(op @ (And | Or), _, operands) => {
                let second = self.code.block();
                let [holds, fails] = if *op == And { [second, no] } else { [yes, second] };
                self.branch(&operands[0], holds, fails, second);
                self.branch(&operands[1], yes, no, next);
            }
            ExprKind::Binary(op @ (Equal | NotEqual | IsNot | NotIn), _, operands) => {
                let [yes, no] = if *op == Equal { [yes, no] } else { [no, yes] };
                if matches!(op, Equal | NotEqual) && operands[1].integer() == Some(0) && operands[0].ty.is_integer() {
                    let number = self.expr(&operands[0]);
                    return self.branch_on(number, no, yes, next);
                }
                let holds = self.relation(*op, operands);
                self.branch_on(holds, yes, no, next);
            }
            ExprKind::Comparisons(links) => {
                for link in links {
                    let holds = self.code.block();
                    self.branch(link, holds, no, holds);
                }
                self.code.jump(yes, next);
            }
            ExprKind::Conditional(parts) => {
                let (first, second) = (self.code.block(), self.code.block());
                self.branch(&parts[0], first, second, first);
                self.branch(&parts[1], yes, no, second);
                self.branch(&parts[2], yes, no, next);
            }
            _ => {
                let value = self.expr(condition);
                let value = self.code.cast(value, Repr::Word);
                self.branch_on(value, yes, no, next);
            }
        }
    }

    pub fn share(&mut self, operand: &Rc<Expr>, value: Value) {
        self.shared.insert(Rc::as_ptr(operand), value);
    }

    pub fn share_all(&mut self, operands: &'p Operands) {
        for operand in &operands.0 {
            let value = self.expr(operand);
            self.share(operand, value);
        }
    }

    /// Makes an assignment's stores, once it has its value.
    pub fn assign(&mut self, assignment: &'p Assignment, value: Value) -> Value {
        self.share(&assignment.value, value);
        self.share_all(&assignment.parts);
        self.effects(&assignment.stores);
        value
    }

    fn store_in(&mut self, place: &'p Place, value: &'p Expr) -> Value {
        match place {
            Place::Variable { variable, may_be_early, is_first } => {
                may_be_early.inspect(|&at| self.at(at, |this| this.require_declared(variable)));
                let value = self.expr(value);
                self.write_variable(variable, value);
                if *is_first {
                    self.set_declared(variable, true);
                }
                value
            }
            Place::Element(operands) if matches!(operands[0].ty.kind, Kind::Dict(..)) => {
                let [dict, key, value] = [&operands[0], &operands[1], value].map(|operand| self.expr(operand));
                self.store_entry((dict, &operands[0].ty), key, value);
                value
            }
            // The index is checked last, since making the value may have changed the list.
            Place::Element(operands) => {
                let [list, index, value] = [&operands[0], &operands[1], value].map(|operand| self.expr(operand));
                self.store_element((list, &operands[0]), (index, operands[1].span), value);
                value
            }
            Place::Slice(parts) => {
                let (list, [start, stop]) = (self.expr(&parts.0), [0, 1].map(|at| self.bound(&parts.1[at])));
                let new = self.expr(value);
                self.on_list(crate::ir::Routine::Splice, &[list, start, stop, new], &parts.0.ty)
            }
            Place::Field(object, field) => self.store_field(object, field, value),
            Place::Message(exception) => {
                let operands = self.exprs([&**exception, value]);
                self.store(Region::Field(EXCEPTION_MESSAGE), &operands);
                operands[1]
            }
        }
    }

    fn delete(&mut self, place: &'p Place) -> Value {
        match place {
            Place::Variable { variable, .. } => self.set_declared(variable, false),
            Place::Element(operands) => {
                let [container, index] = operands.each_ref().map(|operand| self.expr(operand));
                match operands[0].ty.kind {
                    Kind::Dict(..) => self.remove_key((container, &operands[0].ty), (index, &operands[1].ty)),
                    _ => self.remove_element((container, &operands[0]), index),
                }
            }
            _ => unreachable!("only a global, an element or a key can be deleted"),
        }
        self.word(0)
    }

    /// A word that never changes once its object is made.
    fn fixed_word(&mut self, object: &'p Expr, word: u32, repr: Repr) -> Value {
        let object = self.expr(object);
        self.load(Region::Fixed(word), &[object], repr)
    }

    pub fn call(&mut self, instance: InstanceId, operands: &'p [Expr]) -> Value {
        let callee = (self.bodies)(instance);
        let argument = |(operand, repr)| {
            let value = self.expr(operand);
            self.code.cast(value, repr)
        };
        let args: Args = operands.iter().zip(parameters_of(callee)).map(argument).collect();
        self.code.emit(Op::Call(entry_of(instance), Effects::ALL), &args, result_of(callee), self.span)
    }
}
