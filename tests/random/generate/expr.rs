//! Expressions of a given type.

use super::definition::is_value;
use super::{Generator, INTS, SMALL};
use crate::program::*;

const EDGES: [i64; 9] =
    [i64::MAX, i64::MIN, i64::MAX - 3, i64::MIN + 2, 1 << 62, 1 << 32, (1 << 32) - 1, 3_037_000_500, -(1 << 31)];
/// Up to seven Latin-1 characters fit in a word. Others are objects, with one byte or four for each character.
const TEXTS: [&str; 9] =
    ["", "a", "é", "seven_7", "eight__8", "a→b", "a longer piece", "déjà vu, twice", "→ wide and long ←"];
const COMPARISONS: [&str; 6] = ["<", "<=", ">", ">=", "==", "!="];

impl Generator {
    /// It can't fault.
    pub(super) fn constant(&mut self, ty: Type) -> Expr {
        match ty {
            Type::Int if self.dares() => Expr::Int(self.random.pick(&EDGES)),
            Type::Int if self.random.one_in(2) => Expr::Int(self.random.pick(&SMALL)),
            Type::Int => Expr::Int(self.random.within(-3..12)),
            Type::Double => Expr::Double(self.random.pick(&[0.0, 0.1, 0.5, -1.5, 3.0, 7.25, 1e15])),
            Type::Bool => Expr::Bool(self.random.one_in(2)),
            Type::Text => Expr::Text(self.random.pick(&TEXTS).into()),
            Type::List(&element) => {
                let length = if is_dense(element) { self.random.within(7..10) } else { self.random.within(1..4) };
                Op::List.of((0..length).map(|_| self.constant(element)).collect::<Vec<_>>())
            }
            Type::Dict(&key, &value) => {
                let types = [key, value].repeat(1 + self.random.below(3));
                Op::Dict.of(types.into_iter().map(|ty| self.constant(ty)).collect::<Vec<_>>())
            }
            Type::Object => {
                let class = self.random.pick(&self.classes);
                self.construction(&class, &Self::constant)
            }
            Type::Function(&result) => self.lambda(result),
            Type::Generator(_) => {
                // The first takes no generator of its own type.
                let first = self.functions.iter().find(|known| known.yields && known.result == ty).unwrap().clone();
                let arguments = first.parameters.iter().map(|parameter| self.constant(parameter.ty));
                Op::Call.of([Expr::Name(first.name.clone())].into_iter().chain(arguments).collect::<Vec<_>>())
            }
        }
    }

    /// It may be null.
    pub(super) fn expr(&mut self, ty: Type, depth: usize) -> Expr {
        loop {
            let made = match self.random.below(if depth == 0 { 6 } else { 24 }) {
                0 if self.has_constant(ty) => Some(self.constant(ty)),
                1 if ty == Type::Int => self.counter(),
                1..6 => self.find(|binding| binding.variable.ty == ty).map(|binding| binding.variable.read()),
                6..10 => self.part(ty, depth - 1),
                10..13 if !self.body.is_leaf => self.call(ty, depth - 1),
                13 if self.is_spyc && self.random.one_in(2) => {
                    let is_null = self.has_null && ty != Type::Bool && self.dares();
                    let other = if is_null { Expr::Null } else { self.expr(ty, 0) };
                    Some(Op::Choose.of([self.expr(Type::Bool, 1), self.expr(ty, depth - 1), other]))
                }
                14.. => self.operation(ty, depth - 1),
                _ => None,
            };
            if let Some(made) = made {
                return made;
            }
        }
    }

    fn has_constant(&self, ty: Type) -> bool {
        !matches!(ty, Type::Generator(_)) || self.functions.iter().any(|known| known.yields && known.result == ty)
    }

    /// It is needed as a value.
    pub(super) fn operand(&mut self, ty: Type, depth: usize) -> Expr {
        let operand = self.expr(ty, depth);
        self.present(operand)
    }

    pub(super) fn present(&mut self, operand: Expr) -> Expr {
        self.require_present(&operand);
        operand
    }

    pub(super) fn require_present(&mut self, operand: &Expr) {
        let may_be_null = match operand {
            Expr::Name(name) => self.scope.iter().any(|binding| binding.may_be_null && binding.variable.name == *name),
            Expr::Apply(Op::Field(name), _) => name.starts_with(ROOT),
            _ => false,
        };
        if may_be_null {
            self.require(Op::Not.of([Op::IsNull.of([operand.clone()])]));
        }
    }

    pub(super) fn condition(&mut self) -> Expr {
        self.expr(Type::Bool, self.size.min(2))
    }

    pub(super) fn counter(&mut self) -> Option<Expr> {
        Some(self.find(|binding| binding.is_counter)?.variable.read())
    }

    /// An element, a dict's value or a field.
    pub(super) fn part(&mut self, ty: Type, depth: usize) -> Option<Expr> {
        let fields_of = |class: &Class| class.all_fields().filter(|field| field.ty == ty).cloned().collect::<Vec<_>>();
        if let Some(class) = self.random.recent(&self.classes)
            && let Some((field, _)) = self.classes[0].shared.iter().find(|(field, _)| field.ty == ty)
            && self.random.one_in(8)
        {
            return Some(Op::Field(field.name.clone()).of([Expr::Name(class.name.clone())]));
        }
        if let Some((object, class)) = self.random.recent(&self.body.narrowed)
            && let Some(field) = self.random.recent(&fields_of(&class))
        {
            return Some(Op::Field(field.name).of([Expr::Name(object)]));
        }
        let fields = self.classes.first().map(|root| fields_of(root)).unwrap_or_default();
        let holds = |whole: Type| match whole {
            Type::List(&part) | Type::Dict(_, &part) => part == ty,
            _ => whole == Type::Object && !fields.is_empty(),
        };
        let (mut whole_type, mut whole) = (self.any_type(), None);
        if holds(whole_type) && whole_type != ty {
            whole = self.part(whole_type, depth);
        }
        let whole = whole.or_else(|| {
            let variable = self.find(|binding| holds(binding.variable.ty))?.variable;
            whole_type = variable.ty;
            Some(variable.read())
        })?;
        self.require_present(&whole);
        Some(match whole_type {
            Type::List(&element) => {
                let index = self.index(&whole, is_dense(element), depth);
                Op::Element.of([whole, index])
            }
            Type::Dict(&key, _) => {
                let key = self.key(&whole, key);
                Op::Element.of([whole, key])
            }
            _ => Op::Field(self.random.pick(&fields).name).of([whole]),
        })
    }

    /// Where the sequence is `long`, most indexes are left to chance.
    fn index(&mut self, sequence: &Expr, is_long: bool, depth: usize) -> Expr {
        let small = Expr::Int(self.random.within(1..3));
        let (index, is_likely_inside) = match (self.random.below(10), self.counter()) {
            (0..4, Some(counter)) => (counter, is_long),
            (4, Some(counter)) => (Op::Int(self.random.pick(&["+", "-", "*", "/"])).of([counter, small]), false),
            (5, Some(counter)) => (Op::Int("-").of([Expr::Int(6), counter]), is_long),
            (6 | 7, _) => (self.operand(Type::Int, depth), false),
            _ => (Expr::Int(self.random.within(0..if is_long { 7 } else { 1 })), true),
        };
        if !is_likely_inside {
            self.require(Op::Compare(">=").of([index.clone(), Expr::Int(0)]));
            self.require(Op::Compare("<").of([index.clone(), Op::Length.of([sequence.clone()])]));
        }
        index
    }

    pub(super) fn key(&mut self, dict: &Expr, ty: Type) -> Expr {
        let key = self.operand(ty, 0);
        self.require(Op::In.of([key.clone(), dict.clone()]));
        key
    }

    fn divisor(&mut self, depth: usize) -> Expr {
        match self.find(|binding| binding.last.is_some()) {
            // It would be zero in a round that the loop never reaches.
            Some(counter) if !self.random.one_in(4) => {
                let beyond = Expr::Int(counter.last.unwrap() + self.random.within(1..3));
                let mut operands = [beyond, counter.variable.read()];
                operands.rotate_left(usize::from(self.random.one_in(4)));
                Op::Int("-").of(operands)
            }
            _ if self.random.one_in(2) => Expr::Int(self.random.pick(&[1, 2, 3, 4, 7, 8, -1, -2, -5, 1 << 33])),
            _ => {
                let (divisor, comparison) = (self.operand(Type::Int, depth), self.random.pick(&["!=", ">"]));
                self.require(Op::Compare(comparison).of([divisor.clone(), Expr::Int(0)]));
                divisor
            }
        }
    }

    pub(super) fn arguments(&mut self, parameters: &[Variable], depth: usize) -> Vec<Expr> {
        parameters.iter().map(|parameter| self.expr(parameter.ty, depth)).collect()
    }

    pub(super) fn call_of(&mut self, function: &Signature, depth: usize) -> Expr {
        Op::Call.of([vec![Expr::Name(function.name.clone())], self.arguments(&function.parameters, depth)].concat())
    }

    fn call(&mut self, ty: Type, depth: usize) -> Option<Expr> {
        let giving = |all: &[Signature]| all.iter().filter(|known| known.result == ty).cloned().collect::<Vec<_>>();
        match self.random.below(3) {
            0 => {
                let function = self.random.recent(&giving(&self.functions))?;
                Some(self.call_of(&function, depth))
            }
            1 => {
                let method = self.random.recent(&giving(&self.methods))?;
                let object = self.operand(Type::Object, depth);
                Some(
                    Op::Method(method.name).of([vec![object], self.arguments(&method.parameters[1..], depth)].concat()),
                )
            }
            _ => {
                let function =
                    *self.types.iter().find(|other| matches!(other, Type::Function(result) if **result == ty))?;
                Some(Op::Call.of([self.operand(function, depth), self.expr(Type::Int, depth)]))
            }
        }
    }

    pub(super) fn arithmetic(&mut self, ty: Type, left: Expr, depth: usize) -> Expr {
        let is_bounded = self.scope.iter().any(|binding| binding.last.is_some());
        let signs: &[_] = if is_bounded && self.random.one_in(2) {
            &["/", "%"]
        } else {
            &["+", "+", "-", "-", "*", "/", "%", "min", "max"]
        };
        let (sign, depth) = (self.random.pick(signs), self.random.below(depth + 1));
        match (ty, sign) {
            (Type::Int, "/" | "%") => Op::Int(sign).of([left, self.divisor(depth)]),
            (Type::Int, _) => Op::Int(sign).of([left, self.operand(ty, depth)]),
            (_, "/" | "%") => Op::Double(sign).of([left, Op::ToDouble.of([self.divisor(depth)])]),
            (_, "min" | "max") => Op::Double("*").of([left, self.operand(ty, depth)]),
            _ => Op::Double(sign).of([left, self.operand(ty, depth)]),
        }
    }

    fn operation(&mut self, ty: Type, depth: usize) -> Option<Expr> {
        let (choice, other) = (self.random.below(8), self.any_type());
        Some(match (ty, choice) {
            (Type::Bool, _) => return self.test(other, depth),
            (Type::Int, 0) if has_length(other) => Op::Length.of([self.operand(other, depth)]),
            (Type::Int, 0..3) => {
                let sized = self.find(|binding| has_length(binding.variable.ty))?.variable.read();
                Op::Length.of([self.present(sized)])
            }
            (Type::Int, 3) => match other {
                Type::Dict(&key, Type::Int) => {
                    Op::Get.of([self.operand(other, 0), self.operand(key, 0), self.constant(ty)])
                }
                INTS | Type::Generator(Type::Int) if self.is_spyc && !self.body.is_leaf => {
                    Op::Sum.of([self.operand(other, depth)])
                }
                _ => return None,
            },
            (Type::Double, 0) => Op::ToDouble.of([self.operand(Type::Int, depth)]),
            (Type::Int | Type::Double, _) => {
                let left = self.operand(ty, depth);
                self.arithmetic(ty, left, depth)
            }
            (Type::Text, 0) => Op::ToText.of([self.expr(Type::Int, depth)]),
            (Type::Text, 1 | 2) => {
                let text = self.operand(ty, 0);
                let index = self.index(&text, false, depth);
                Op::Character.of([text, index])
            }
            (Type::Text | Type::List(_), 3) if self.is_spyc => {
                let [start, end] = [0..2, -2..12].map(|range| Expr::Int(self.random.within(range)));
                Op::Slice.of([self.operand(ty, depth), start, end])
            }
            (Type::Text, 4) => Op::Join.of([self.operand(ty, depth), self.operand(Type::Int, depth)]),
            (Type::Text, _) => Op::Join.of([self.operand(ty, depth), self.operand(ty, depth)]),
            (Type::List(_), 4) if self.is_spyc => Op::Join.of([self.operand(ty, depth), self.operand(ty, 0)]),
            (Type::List(element), 0..3) if other == Type::Generator(element) => {
                Op::Collect.of([self.operand(other, depth)])
            }
            (Type::List(&element), 5) if !is_dense(element) || self.dares() => {
                Op::List.of([self.expr(element, depth), self.expr(element, 0)])
            }
            (Type::Object, 0..4) => {
                let class = self.random.pick(&self.classes);
                self.construction(&class, &|this, ty| this.expr(ty, 0))
            }
            (Type::Function(&result), 0..4) => self.lambda(result),
            (Type::Function(&result), _) => {
                let named: Vec<_> =
                    self.functions.iter().filter(|known| known.result == result && is_value(known)).collect();
                Expr::Name(self.random.recent(&named)?.name.clone())
            }
            _ => return None,
        })
    }

    /// Something about a value of this type.
    fn test(&mut self, ty: Type, depth: usize) -> Option<Expr> {
        let (comparison, equality) = (self.random.pick(&COMPARISONS), self.random.pick(&["==", "!="]));
        Some(match (ty, self.random.below(8)) {
            (_, 0 | 1) if depth > 0 => {
                self.random.pick(&[Op::And, Op::Or]).of([self.expr(Type::Bool, depth), self.expr(Type::Bool, depth)])
            }
            (_, 2) if depth > 0 => Op::Not.of([self.expr(Type::Bool, depth)]),
            (_, 3) if self.has_null => Op::IsNull.of([self.find(|binding| binding.may_be_null)?.variable.read()]),
            (Type::Int, 4) => {
                let remainder = Op::Int("%").of([self.operand(ty, 0), self.divisor(0)]);
                Op::Compare(equality).of([remainder, Expr::Int(0)])
            }
            (Type::Text, 4) if self.is_spyc => Op::In.of([self.operand(ty, 0), self.operand(ty, depth)]),
            (Type::Int | Type::Double | Type::Text, _) => {
                Op::Compare(comparison).of([self.operand(ty, 1), self.operand(ty, 0)])
            }
            (Type::List(Type::Int | Type::Text), 4) => {
                Op::Compare(equality).of([self.expr(ty, depth), self.expr(ty, 0)])
            }
            (Type::List(&item @ (Type::Int | Type::Text)) | Type::Dict(&item, _), 5) if self.is_spyc => {
                Op::In.of([self.operand(item, 0), self.operand(ty, depth)])
            }
            (Type::Object, _) => {
                Op::IsInstance(self.random.pick(&self.classes).name.clone()).of([self.expr(ty, depth)])
            }
            _ => return None,
        })
    }
}

fn has_length(ty: Type) -> bool {
    matches!(ty, Type::Text | Type::List(_) | Type::Dict(..))
}

/// Lists of these are made long enough for most loops.
fn is_dense(element: Type) -> bool {
    matches!(element, Type::Int | Type::Double | Type::Bool)
}
