//! Expressions and conditions.

use std::rc::Rc;

use super::{Lowering, RESUME, describe, entry_of, parameters_of, result_of};
use crate::ir::{Args, BlockId, Cond, Edge, Effects, Exit, FuncId, Op, Repr, Routine, Value};
use crate::typed::{Expr, ExprKind, InstanceId};

impl<'p> Lowering<'p> {
    pub fn expr(&mut self, expr: &'p Expr) -> Value {
        crate::cancel::poll();
        // A long sum is a deep tree.
        let value = stacker::maybe_grow(64 << 10, 4 << 20, || self.in_any_register(expr));
        self.code.cast(value, expr.ty.repr())
    }

    pub fn expr_as(&mut self, expr: &'p Expr, repr: Repr) -> Value {
        let value = self.expr(expr);
        self.code.cast(value, repr)
    }

    fn in_any_register(&mut self, expr: &'p Expr) -> Value {
        let span = expr.span;
        match &expr.kind {
            ExprKind::Op(Op::Runtime(routine @ (Routine::DictFind | Routine::DictLocate)), operands) => {
                self.find_key(*routine, operands, span)
            }
            ExprKind::Op(Op::Runtime(Routine::DictStore), operands) => self.store_under_key(operands, span),
            ExprKind::Op(op, operands) => self.operation(op, operands, expr),
            ExprKind::Get(place) => self.get(place, expr),
            ExprKind::Set(place, value) => self.set(place, value, span),
            ExprKind::Then(statements, value) => {
                self.statements(statements);
                self.expr(value)
            }
            ExprKind::If(parts) => {
                let [yes, no, end] = [(); 3].map(|()| self.code.block());
                self.branch(&parts[0], yes, no, yes);
                for (arm, next) in [(&parts[1], no), (&parts[2], end)] {
                    let value = self.expr_as(arm, expr.ty.repr());
                    self.code.exit(Exit::Jump(Edge { to: end, args: [value][..].into() }), next);
                }
                self.code.parameter(end, expr.ty.repr())
            }
            ExprKind::Call(instance, operands) => {
                let callee = self.program.body(*instance);
                let pairs = operands.iter().zip(parameters_of(callee));
                let args: Args = pairs.map(|(operand, repr)| self.expr_as(operand, repr)).collect();
                self.code.emit(Op::Call(entry_of(*instance), Effects::ALL), &args, result_of(callee), span)
            }
            ExprKind::Resume(InstanceId(instance), generator) => {
                let (frame, callee) = (self.expr(generator), FuncId { instance: *instance, part: RESUME });
                self.code.emit(Op::Call(callee, Effects::ALL), &[frame], Repr::Word, span)
            }
            ExprKind::List(elements) => self.new_list(elements, expr),
            ExprKind::Append(parts) => self.append(&parts[0], &parts[1], span),
            ExprKind::Shorten(list) => self.shorten(list, span),
            ExprKind::Cell(variable) => self.cell_of(variable),
            ExprKind::Describe(ty) => {
                let descriptor = Rc::new(describe(ty, self.body.owner.notation));
                self.code.emit(Op::Describe(descriptor), &[], Repr::Word, span)
            }
            ExprKind::ElementOf(list) => self.code.word(super::place::element_of(list) as i64),
        }
    }

    fn operation(&mut self, op: &Op, operands: &'p [Expr], expr: &'p Expr) -> Value {
        let (takes, gives) = registers(op, expr.ty.repr());
        let lower = |(position, operand): (usize, &'p Expr)| match takes {
            Some(repr) if !(*op == Op::Select && position == 0) => self.expr_as(operand, repr),
            _ => self.expr(operand),
        };
        let args: Args = operands.iter().enumerate().map(lower).collect();
        let subject = match op {
            Op::Copy | Op::Bitcast => return args[0],
            Op::Index { .. } => Some(operands[1].span),
            Op::Present | Op::Require(_) => Some(expr.span),
            _ => None,
        };
        let result = gives.map(|repr| self.code.value(repr));
        self.code.push(result, op.clone(), &args, expr.span, subject);
        result.unwrap_or_else(|| self.code.word(0))
    }

    /// Goes to `yes` or `no`, without making a truth value where jumps will do. Lowering goes on in `next`.
    pub fn branch(&mut self, condition: &'p Expr, yes: BlockId, no: BlockId, next: BlockId) {
        stacker::maybe_grow(64 << 10, 4 << 20, || match &condition.kind {
            ExprKind::Op(Op::Word(word), _) => self.code.jump(if *word != 0 { yes } else { no }, next),
            ExprKind::Op(Op::Compare(Cond::Equal), sides) if matches!(sides[1].kind, ExprKind::Op(Op::Word(0), _)) => {
                self.branch(&sides[0], no, yes, next);
            }
            ExprKind::Then(statements, value) => {
                self.statements(statements);
                self.branch(value, yes, no, next);
            }
            ExprKind::If(parts) => {
                let (first, second) = (self.code.block(), self.code.block());
                self.branch(&parts[0], first, second, first);
                self.branch(&parts[1], yes, no, second);
                self.branch(&parts[2], yes, no, next);
            }
            _ => {
                let value = self.expr_as(condition, Repr::Word);
                self.code.exit(Exit::Branch(value, [Edge::to(yes), Edge::to(no)]), next);
            }
        });
    }
}

/// The kind of register that an operation's operands must be in, if it matters, and that of its
/// result, if it has one. `wanted` is the kind that suits the expression's type.
fn registers(op: &Op, wanted: Repr) -> (Option<Repr>, Option<Repr>) {
    use Repr::{Float, Word};
    match op {
        Op::Double(_) | Op::Float(_) | Op::FloatUnary(_) | Op::FloatRemainder => (Some(Float), Some(Float)),
        Op::FloatCompare(_) | Op::FloatToInt => (Some(Float), Some(Word)),
        Op::IntToFloat => (Some(Word), Some(Float)),
        Op::Copy | Op::Bitcast | Op::Pin | Op::Select => (Some(wanted), Some(wanted)),
        Op::Load(_) => (Some(Word), Some(wanted)),
        Op::Store(_) => (None, None),
        Op::New => (None, Some(Word)),
        Op::Require(_) => (Some(Word), None),
        _ => (Some(Word), Some(Word)),
    }
}
