//! Loops: counted, over a collection or a generator, along links, and nests that reduce.

use super::{Generator, SMALL};
use crate::program::*;

/// Makes the statements that a loop is there for.
type Core<'a> = &'a dyn Fn(&mut Generator) -> Block;

pub fn upwards(counter: &Variable, start: Expr, limit: Expr) -> Count {
    Count { counter: counter.name.clone(), start, comparison: "<", limit, step: Expr::Int(1) }
}

impl Generator {
    pub(super) fn loop_statement(&mut self) -> Block {
        if self.body.loops == 0 && self.random.one_in(3) { self.reduction() } else { self.any_loop(&Self::statement) }
    }

    pub(super) fn any_loop(&mut self, core: Core) -> Block {
        let yields = self.body.signature.as_ref().is_some_and(|signature| signature.yields);
        let has_generator = self.types.iter().any(|ty| matches!(ty, Type::Generator(_)));
        let kind = match self.random.below(10) {
            0 => return self.while_loop(core),
            1 if !self.classes.is_empty() => return self.walk(core),
            2 if yields => Kind::While(Expr::Bool(true), self.loop_body(None, core)),
            3 | 8 if self.is_spyc => self.loop_over(|ty| !matches!(ty, Type::Generator(_)), core),
            4..8 if has_generator && !yields => self.loop_over(|ty| matches!(ty, Type::Generator(_)), core),
            _ => self.counted_loop(core),
        };
        vec![kind.into()]
    }

    /// Often a test leaves the loop when its variable has some small value, and the rest of the body may rely on that.
    fn loop_body(&mut self, variable: Option<&Variable>, core: Core) -> Block {
        self.body.loops += 1;
        let body = self.nested(|this| {
            let mut exit = None;
            if let Some(variable) = variable {
                let last = (variable.ty == Type::Int && this.random.below(3) < 2).then(|| this.random.pick(&SMALL));
                let binding = this.bind(variable, true);
                (binding.is_counter, binding.last) = (variable.ty == Type::Int, last);
                binding.may_be_null &= !binding.is_counter;
                exit = last.map(|last| {
                    let (comparison, bound) = this.random.pick(&[("==", last), (">=", last), (">", last - 1)]);
                    let test = Op::Compare(comparison).of([variable.read(), Expr::Int(bound)]);
                    Kind::when(test, vec![Kind::Break.into()]).into()
                });
            }
            let mut body = this.guarded(core);
            let more = if this.random.one_in(3) { 0 } else { this.random.below(this.size) };
            body.extend((0..more).flat_map(|_| this.statement()));
            let position = if this.random.one_in(4) { this.random.below(body.len() + 1) } else { body.len() };
            body.splice(position..position, exit);
            body
        });
        self.body.loops -= 1;
        body
    }

    fn counted_loop(&mut self, core: Core) -> Kind {
        let (counter, outer) = (self.variable(Type::Int), self.counter());
        let (low, high) = match (self.random.below(8), outer) {
            _ if self.dares() => {
                self.random.pick(&[[i64::MAX - 6, i64::MAX], [i64::MIN, i64::MIN + 6], [-2, 14]]).map(Expr::Int).into()
            }
            (0, Some(outer)) => (Op::Int("+").of([outer, Expr::Int(1)]), Expr::Int(6)),
            (1, Some(outer)) => (Expr::Int(0), outer),
            (2, _) => (Expr::Int(1), Op::Int("-").of([self.length(), Expr::Int(self.random.within(1..4))])),
            (3, _) => (Expr::Int(self.random.within(0..3)), Expr::Int(self.random.within(0..7))),
            _ => (Expr::Int(0), self.limit()),
        };
        let size = self.random.pick(&[1, 1, 1, 1, 2, 3]);
        let count = match self.random.below(12) {
            0..2 => {
                let comparison = self.random.pick(&[">", ">="]);
                Count { comparison, step: Expr::Int(-size), ..upwards(&counter, high, low) }
            }
            2 => Count {
                step: Op::Int("max").of([self.operand(Type::Int, 0), Expr::Int(1)]),
                ..upwards(&counter, low, high)
            },
            3 => Count { comparison: "<=", ..upwards(&counter, low, high) },
            _ => Count { step: Expr::Int(size), ..upwards(&counter, low, high) },
        };
        Kind::Count(count, self.loop_body(Some(&counter), core))
    }

    /// A variable's, since a literal would be made anew in each round.
    fn list_of(&mut self, element: Type) -> Expr {
        let list = self.find(|binding| matches!(binding.variable.ty, Type::List(&own) if own == element));
        self.present(list.expect("there is a global of each type").variable.read())
    }

    fn length(&mut self) -> Expr {
        Op::Length.of([self.list_of(Type::Int)])
    }

    fn limit(&mut self) -> Expr {
        match self.random.below(7) {
            0 => Expr::Int(self.random.within(3..8)),
            1 => Op::Int("min").of([self.operand(Type::Int, 0), Expr::Int(7)]),
            _ => self.length(),
        }
    }

    fn loop_over(&mut self, suits: impl Fn(Type) -> bool, core: Core) -> Kind {
        loop {
            let ty = self.any_type();
            let (view, item) = match ty {
                _ if !suits(ty) => continue,
                Type::List(&item) if self.random.one_in(4) => (Some(Op::Reversed), item),
                Type::Dict(_, &item) if self.random.one_in(2) => (Some(Op::Values), item),
                Type::List(&item) | Type::Dict(&item, _) | Type::Generator(&item) => (None, item),
                Type::Text => (None, Type::Text),
                _ => continue,
            };
            let items = view.into_iter().fold(self.operand(ty, 1), |items, view| view.of([items]));
            return self.for_each(items, item, &|this, _| core(this));
        }
    }

    /// Adds up or shows what a generator gives.
    pub(super) fn consuming_loop(&mut self, generator: &Variable) -> Block {
        let Type::Generator(&item) = generator.ty else { unreachable!() };
        let items = self.present(generator.read());
        let kind = self.for_each(items, item, &|this, item| match this.place(item.ty) {
            Some(place) if matches!(item.ty, Type::Int | Type::Text) && !this.random.one_in(3) => {
                vec![this.accumulation(place, item.ty, item.read()).into()]
            }
            _ => this.show(item.read(), item.ty),
        });
        vec![kind.into()]
    }

    pub(super) fn for_each(&mut self, items: Expr, item: Type, core: &dyn Fn(&mut Self, &Variable) -> Block) -> Kind {
        let item = self.variable(item);
        Kind::ForEach(item.name.clone(), items, self.loop_body(Some(&item), &|this| core(this, &item)))
    }

    fn while_loop(&mut self, core: Core) -> Block {
        let (variable, start) = (self.variable(Type::Int), Op::Int("%").of([self.operand(Type::Int, 0), Expr::Int(9)]));
        self.bind(&variable, true).may_be_null = false;
        let (comparison, bound, sign, by) =
            self.random.pick(&[("<", 7, "+", 1), ("<=", 6, "+", 2), (">", 0, "-", 1), (">", 0, "/", 2)]);
        let mut condition = Op::Compare(comparison).of([variable.read(), Expr::Int(bound)]);
        if self.random.one_in(2) {
            condition = Op::And.of([condition, self.expr(Type::Bool, 1)]);
        }
        let (mut body, step) = (self.loop_body(None, core), Op::Int(sign).of([variable.read(), Expr::Int(by)]));
        body.insert(self.random.pick(&[0, body.len()]), Kind::Assign(variable.read(), step).into());
        vec![Kind::Declare(variable, start).into(), Kind::While(condition, body).into()]
    }

    /// From one object to the next, until there is none.
    fn walk(&mut self, core: Core) -> Block {
        let (object, start) = (self.variable(Type::Object), self.expr(Type::Object, 1));
        let link = self.classes[0].fields.last().unwrap().name.clone();
        let mut body = self.scoped(|this| {
            this.bind(&object, true).may_be_null = false;
            this.loop_body(None, core)
        });
        body.push(Kind::Assign(object.read(), Op::Field(link).of([object.read()])).into());
        let is_present = Op::Not.of([Op::IsNull.of([object.read()])]);
        vec![Kind::Declare(object, start).into(), Kind::While(is_present, body).into()]
    }

    /// As in a matrix product, each round of an outer loop sums over an inner one, and then keeps the sum.
    fn reduction(&mut self) -> Block {
        let has_doubles = self.types.contains(&Type::Double);
        let ty = if has_doubles && self.random.one_in(2) { Type::Double } else { Type::Int };
        let (outer, limit) = (self.variable(Type::Int), self.limit());
        let body = self.loop_body(Some(&outer), &|this| {
            let (sum, inner, limit) = (this.variable(ty), this.variable(Type::Int), this.limit());
            let adding = this.nested(|this| {
                let binding = this.bind(&inner, true);
                (binding.is_counter, binding.may_be_null) = (true, false);
                let list = this.list_of(ty);
                let term = this.arithmetic(ty, Op::Element.of([list, inner.read()]), 1);
                vec![this.accumulation(sum.read(), ty, term).into()]
            });
            let place = match this.random.below(4) {
                0 => this.place(ty),
                1 => Some(Op::Element.of([this.list_of(ty), outer.read()])),
                _ => this.assignable(|binding| binding.variable.ty == ty).map(|binding| binding.variable.read()),
            };
            let keep = match place {
                Some(place) if this.random.one_in(2) => Kind::Assign(place, sum.read()),
                Some(place) => this.accumulation(place, ty, sum.read()),
                None => Kind::Show(sum.read()),
            };
            let (start, inner) = (this.constant(ty), Kind::Count(upwards(&inner, Expr::Int(0), limit), adding));
            vec![Kind::Declare(sum, start).into(), inner.into(), keep.into()]
        });
        vec![Kind::Count(upwards(&outer, Expr::Int(0), limit), body).into()]
    }
}
