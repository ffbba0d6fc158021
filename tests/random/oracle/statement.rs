//! What each statement does.

use std::rc::Rc;
use std::task::Poll;

use super::operation::holds;
use super::{Cause, Frame, Run, Running, Scope, Stop, Value};
use crate::program::*;

impl Frame {
    pub(super) fn block<'a>(&'a self, block: &'a [Statement]) -> Running<'a> {
        Box::pin(async move {
            for statement in block {
                self.spend_fuel()?;
                self.line.set(statement.line.get());
                self.statement(&statement.kind).await?;
            }
            Ok(())
        })
    }

    async fn statement(&self, kind: &Kind) -> Run<()> {
        match kind {
            Kind::Declare(variable, value) => self.scope.declare(&variable.name, self.expr(value)?),
            Kind::Assign(place, value) => self.assign(place, value)?,
            Kind::Update(place, op, value) => self.update(place, op, value)?,
            Kind::Evaluate(value) => _ = self.expr(value)?,
            Kind::Show(value) => {
                let text = self.expr(value)?.written(self.dialect());
                self.world.output.borrow_mut().extend([&text, "\n"]);
            }
            Kind::If(condition, yes, no) => self.block(if self.truth(condition)? { yes } else { no }).await?,
            Kind::While(condition, body) => while self.truth(condition)? && self.round(body).await? {},
            Kind::Count(count, body) if self.world.is_spyc => self.count_through_scope(count, body).await?,
            Kind::Count(count, body) => self.count(count, body).await?,
            Kind::ForEach(name, items, body) => {
                let mut next = self.items(self.expr(items)?)?;
                while let Some(item) = next()? {
                    self.scope.declare(name, item);
                    if !self.round(body).await? {
                        break;
                    }
                }
            }
            Kind::Try { body, class, handler, cleanup } => {
                let ended = match self.block(body).await {
                    Err(Stop::Fault(fault)) if ["Exception", fault.cause.class].contains(class) => {
                        self.block(handler).await
                    }
                    ended => ended,
                };
                if !matches!(ended, Err(Stop::Unpredictable)) {
                    self.block(cleanup).await?;
                }
                ended?;
            }
            Kind::Raise(class) => return Err(self.fault(Cause { code: "uncaught-exception", class })),
            Kind::Break => return Err(Stop::Break),
            Kind::Continue => return Err(Stop::Continue),
            Kind::Return(value) => return Err(Stop::Return(self.expr(value)?)),
            Kind::Yield(value) => {
                self.yielded.set(Some(self.expr(value)?));
                let mut states = [Poll::Pending, Poll::Ready(())].into_iter();
                std::future::poll_fn(|_| states.next().unwrap()).await;
            }
            Kind::Function(function) => {
                self.scope.declare(&function.signature.name, Value::Function(function.clone(), self.scope.clone()));
            }
            Kind::Class(class) => {
                let outer = class.parent.as_ref().map(|parent| self.shared_fields(parent)).transpose()?;
                let fields = Scope { outer, ..Scope::default() };
                for (field, value) in &class.shared {
                    fields.declare(&field.name, self.expr(value)?);
                }
                self.scope.declare(&class.name, Value::Object(class.name.clone(), Rc::new(fields)));
                self.world.classes.borrow_mut().push(class.clone());
            }
        }
        Ok(())
    }

    /// Runs a loop's body, and tells whether the loop goes on.
    async fn round(&self, body: &Block) -> Run<bool> {
        self.spend_fuel()?;
        let header = self.line.get();
        let ended = self.block(body).await;
        self.line.set(header);
        match ended {
            Ok(()) | Err(Stop::Continue) => Ok(true),
            Err(Stop::Break) => Ok(false),
            Err(stop) => Err(stop),
        }
    }

    async fn count(&self, Count { counter, start, comparison, limit, step }: &Count, body: &Block) -> Run<()> {
        let place = Expr::Name(counter.clone());
        let condition = Op::Compare(comparison).of([place.clone(), limit.clone()]);
        self.scope.declare(counter, self.expr(start)?);
        while self.truth(&condition)? && self.round(body).await? {
            self.update(&place, &Op::Int("+"), step)?;
        }
        Ok(())
    }

    async fn count_through_scope(&self, count: &Count, body: &Block) -> Run<()> {
        let bounds = self.operands([&count.start, &count.limit, &count.step], |_| true)?;
        let [Value::Int(start), Value::Int(limit), Value::Int(step)] = bounds[..] else { unreachable!() };
        let all = std::iter::successors(Some(start), |value| value.checked_add(step));
        for value in all.take_while(|value| holds(if step > 0 { "<" } else { ">" }, value, &limit)) {
            self.scope.declare(&count.counter, Value::Int(value));
            if !self.round(body).await? {
                break;
            }
        }
        Ok(())
    }

    fn assign(&self, place: &Expr, value: &Expr) -> Run<()> {
        match place {
            Expr::Apply(op, parts) if self.world.is_spyc => {
                // As in Python, the value comes first.
                let value = self.expr(value)?;
                self.store(op, &self.operands(parts, |_| true)?, value)
            }
            Expr::Apply(op, parts) => {
                let mut values = self.operands(parts.iter().chain([value]), |position| position < parts.len())?;
                let value = values.pop().unwrap();
                self.store(op, &values, value)
            }
            Expr::Name(name) => {
                let value = self.expr(value)?;
                self.scope.with(name, |variable| *variable = value)
            }
            _ => unreachable!("nothing else is a place"),
        }
    }

    fn update(&self, place: &Expr, op: &Op, value: &Expr) -> Run<()> {
        let combined = |old: Value| match old {
            Value::Null => Err(self.null_before([value])),
            _ => self.apply(op, &[old, self.operands([value], |_| true)?.remove(0)]),
        };
        match place {
            Expr::Apply(access, parts) => {
                let parts = self.operands(parts, |_| true)?;
                self.store(access, &parts, combined(self.apply(access, &parts)?)?)
            }
            Expr::Name(name) => {
                let value = combined(self.expr(place)?)?;
                self.scope.with(name, |variable| *variable = value)
            }
            _ => unreachable!("nothing else is a place"),
        }
    }
}
