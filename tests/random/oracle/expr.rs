//! The order in which an expression's parts are worked out, and where null stops that.

use super::{Frame, NULL, Run, Stop, Value};
use crate::program::*;

/// Whether it is a fault for this operand to be null.
fn needs_value(op: &Op, position: usize) -> bool {
    match op {
        Op::Compare("==" | "!=") | Op::IsNull | Op::IsInstance(_) | Op::ToText | Op::List | Op::New(_) => false,
        Op::Call | Op::Method(_) | Op::Super { .. } | Op::Append | Op::Get | Op::Remove => position == 0,
        Op::In => position == 1,
        Op::Dict => false,
        _ => true,
    }
}

impl Frame {
    pub(super) fn expr(&self, expr: &Expr) -> Run<Value> {
        Ok(match expr {
            Expr::Int(int) => Value::Int(*int),
            Expr::Double(double) => Value::Double(*double),
            Expr::Bool(truth) => Value::Bool(*truth),
            Expr::Text(text) => Value::Text(text.clone()),
            Expr::Null => Value::Null,
            Expr::Name(name) => self.scope.with(name, |value| value.clone())?,
            Expr::Lambda(function) => Value::Function(function.clone(), self.scope.clone()),
            Expr::Apply(Op::And, tests) => Value::Bool(self.truth(&tests[0])? && self.truth(&tests[1])?),
            Expr::Apply(Op::Or, tests) => Value::Bool(self.truth(&tests[0])? || self.truth(&tests[1])?),
            Expr::Apply(Op::Choose, parts) => self.expr(&parts[if self.truth(&parts[0])? { 1 } else { 2 }])?,
            Expr::Apply(op, operands) => {
                self.apply(op, &self.operands(operands, |position| needs_value(op, position))?)?
            }
        })
    }

    pub(super) fn truth(&self, condition: &Expr) -> Run<bool> {
        Ok(self.expr(condition)? == Value::Bool(true))
    }

    pub(super) fn operands<'e>(
        &self,
        operands: impl IntoIterator<Item = &'e Expr>,
        needs_value: impl Fn(usize) -> bool,
    ) -> Run<Vec<Value>> {
        let (mut operands, mut values) = (operands.into_iter(), Vec::new());
        while let Some(operand) = operands.next() {
            match self.expr(operand)? {
                // Whether null can be a key is left open.
                Value::Null if matches!(values[..], [Value::Dict(_)]) && needs_value(1) => {
                    return Err(Stop::Unpredictable);
                }
                Value::Null if needs_value(values.len()) => return Err(self.null_before(operands)),
                value => values.push(value),
            }
        }
        Ok(values)
    }

    /// The fault for a null operand. Whether it comes before or after the later operands is left open.
    pub(super) fn null_before<'e>(&self, later: impl IntoIterator<Item = &'e Expr>) -> Stop {
        let effects = self.world.effects.get();
        let makes_no_difference = later.into_iter().all(|operand| match self.expr(operand) {
            Err(Stop::Fault(fault)) => fault.cause == NULL,
            result => result.is_ok(),
        });
        if makes_no_difference && self.world.effects.get() == effects { self.fault(NULL) } else { Stop::Unpredictable }
    }
}
