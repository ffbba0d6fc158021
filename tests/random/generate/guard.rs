//! Tests that make an operation safe, above which the optimiser must not move it.
//!
//! Whatever makes an operation that may well fault notes its precondition. A statement around it then usually tests
//! that: the innermost, or one further out.

use super::Generator;
use crate::program::*;

impl Generator {
    pub(super) fn require(&mut self, precondition: Expr) {
        self.body.preconditions.push(precondition);
    }

    pub(super) fn guarded(&mut self, make: impl FnOnce(&mut Self) -> Block) -> Block {
        let (first, variables) = (self.body.preconditions.len(), self.scope.len());
        let block = make(self);
        let mut own = self.body.preconditions.split_off(first);
        let declared = self.scope.split_off(variables);
        own.retain(|precondition| self.can_see(precondition));
        let guarded = if own.is_empty() || self.dares() {
            block
        } else if self.body.depth > 0 && self.random.one_in(5) {
            self.body.preconditions.extend(own);
            block
        } else {
            self.guard(own.into_iter().reduce(|all, next| Op::And.of([all, next])).unwrap(), block)
        };
        self.scope.extend(declared);
        guarded
    }

    /// The block goes inside a test, or after one that leaves.
    fn guard(&mut self, precondition: Expr, mut block: Block) -> Block {
        let declares = block.iter().any(|statement| statement.kind.is_declaration());
        let exit = match self.body.signature.clone() {
            _ if !declares && self.random.one_in(2) => None,
            _ if self.body.loops > 0 => Some(self.random.pick(&[Kind::Break, Kind::Continue])),
            Some(Signature { yields: false, result, .. }) => Some(Kind::Return(self.constant(result))),
            _ => None,
        };
        match exit {
            Some(exit) => block.insert(0, Kind::when(Op::Not.of([precondition]), vec![exit.into()]).into()),
            None if declares => {}
            None => return vec![Kind::when(precondition, block).into()],
        }
        block
    }

    fn can_see(&self, expr: &Expr) -> bool {
        match expr {
            Expr::Name(name) => {
                self.scope.iter().any(|binding| binding.variable.name == *name)
                    || self.functions.iter().any(|function| function.name == *name)
                    || self.classes.iter().any(|class| class.name == *name)
            }
            // A second copy would declare its parameter again, and be on another line.
            Expr::Lambda(_) => false,
            Expr::Apply(_, operands) => operands.iter().all(|operand| self.can_see(operand)),
            _ => true,
        }
    }

    /// A test of an object's class, under which its class's own fields can be used.
    pub(super) fn class_test(&mut self) -> Option<Block> {
        let class = self.random.recent(self.classes.get(1..)?)?;
        let (object, value) = (self.variable(Type::Object), self.expr(Type::Object, 1));
        let test = Op::IsInstance(class.name.clone()).of([object.read()]);
        self.bind(&object, true).may_be_null = false;
        self.body.narrowed.push((object.name.clone(), class));
        let outside = std::mem::take(&mut self.body.preconditions);
        let block = self.block();
        self.body.preconditions = outside;
        self.body.narrowed.pop();
        self.scope.last_mut()?.may_be_null = true;
        Some(vec![Kind::Declare(object, value).into(), Kind::when(test, block).into()])
    }
}
