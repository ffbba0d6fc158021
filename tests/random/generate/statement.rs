//! Statements other than loops.

use super::{Binding, Generator, SMALL};
use crate::program::*;

pub const SHOW_FIELDS: &str = "showFields";
const CAUGHT: [&str; 7] =
    ["Exception", "Exception", "IndexError", "OverflowError", "ZeroDivisionError", "KeyError", "TypeError"];

impl Generator {
    pub(super) fn block(&mut self) -> Block {
        self.nested(|this| (0..=this.random.below(this.size)).flat_map(|_| this.statement()).collect())
    }

    pub(super) fn nested(&mut self, make: impl FnOnce(&mut Self) -> Block) -> Block {
        self.body.depth += 1;
        let block = self.scoped(make);
        self.body.depth -= 1;
        block
    }

    /// Some kinds take several statements. At the very top none declares a variable, since a fault would leave it out.
    pub(super) fn statement(&mut self) -> Block {
        if self.body.level + self.body.depth == 0 {
            let block = self.nested(Self::statement);
            let declares = block.iter().any(|statement| statement.kind.is_declaration());
            return if declares { vec![Kind::when(Expr::Bool(true), block).into()] } else { block };
        }
        self.guarded(|this| {
            loop {
                if let Some(block) = this.try_statement() {
                    return block;
                }
            }
        })
    }

    fn try_statement(&mut self) -> Option<Block> {
        let can_nest = self.body.depth + self.body.level < 4;
        let yields = self.body.signature.as_ref().map(|signature| signature.yields);
        let kind = match self.random.below(32) {
            0..5 if can_nest => return Some(self.loop_statement()),
            5..7 if can_nest => {
                let (condition, yes) = (self.condition(), self.block());
                Kind::If(condition, yes, if self.random.one_in(2) { self.block() } else { Vec::new() })
            }
            7 => self.short_choice()?,
            8..11 if can_nest && self.has_exceptions => self.attempt(),
            11 if self.has_exceptions => {
                Kind::when(self.condition(), vec![Kind::Raise(self.random.pick(&CAUGHT)).into()])
            }
            12..14 if can_nest => return self.class_test(),
            14 if self.body.loops > 0 => {
                Kind::when(self.condition(), vec![self.random.pick(&[Kind::Break, Kind::Continue]).into()])
            }
            15..17 if yields == Some(true) => return Some(self.yielding()),
            15 if yields == Some(false) => Kind::when(self.condition(), self.scoped(Self::returning)),
            17..19 if self.has_closures && self.body.level == 1 => return Some(self.closure()),
            19 => return Some(self.declaration()),
            20 => {
                let ty = self.any_type();
                let value = self.expr(ty, self.size);
                return Some(self.show(value, ty));
            }
            21..23 if self.is_spyc => self.resizing()?,
            23..27 => self.update()?,
            27.. => self.assignment()?,
            _ => return None,
        };
        Some(vec![kind.into()])
    }

    pub(super) fn declaration(&mut self) -> Block {
        let ty = self.any_type();
        self.declaration_of(ty)
    }

    pub(super) fn declaration_of(&mut self, ty: Type) -> Block {
        let (variable, value, is_fixed) = (self.variable(ty), self.expr(ty, self.size - 1), self.random.one_in(3));
        self.bind(&variable, is_fixed);
        vec![Kind::Declare(variable, value).into()]
    }

    pub(super) fn returning(&mut self) -> Block {
        let result = self.body.signature.as_ref().unwrap().result;
        let mut block = self.guarded(|this| vec![Kind::Return(this.expr(result, this.size - 1)).into()]);
        if !matches!(block.last().unwrap().kind, Kind::Return(_)) {
            block.push(Kind::Return(self.constant(result)).into());
        }
        block
    }

    pub(super) fn yielding(&mut self) -> Block {
        let Some(Signature { result: Type::Generator(&item), .. }) = self.body.signature else { unreachable!() };
        let value = match item {
            _ if self.body.loops > 0 || self.random.one_in(4) => self.expr(item, 1),
            Type::Int => Expr::Int(self.random.pick(&SMALL)),
            _ => self.constant(item),
        };
        vec![Kind::Yield(value).into()]
    }

    /// A variable that can be assigned to, which is then declared `global` or `nonlocal` if it has to be.
    pub(super) fn assignable(&mut self, suits: impl Fn(&Binding) -> bool) -> Option<Binding> {
        let dares = self.dares();
        let binding = self.find(|binding| suits(binding) && (!binding.is_fixed || binding.is_counter && dares))?;
        let declaration = (if binding.level == 0 { "global" } else { "nonlocal" }, binding.variable.name.clone());
        if binding.level < self.body.level && !self.body.assigns.contains(&declaration) {
            self.body.assigns.push(declaration);
        }
        Some(binding)
    }

    pub(super) fn place(&mut self, ty: Type) -> Option<Expr> {
        let part = if self.random.one_in(2) { self.part(ty, 0) } else { None };
        part.or_else(|| Some(self.assignable(|binding| binding.variable.ty == ty)?.variable.read()))
    }

    fn assignment(&mut self) -> Option<Kind> {
        if self.has_null && self.random.one_in(5) {
            return Some(Kind::Assign(self.assignable(|binding| binding.may_be_null)?.variable.read(), Expr::Null));
        }
        let (ty, depth) = (self.any_type(), self.random.below(self.size + 1));
        let place = self.place(ty)?;
        let is_null = self.has_null && ty != Type::Bool && self.dares();
        Some(Kind::Assign(place, if is_null { Expr::Null } else { self.expr(ty, depth) }))
    }

    /// What people type at a prompt: a constant for a part of something older.
    pub(super) fn assignment_alone(&mut self) -> Block {
        self.guarded(|this| {
            loop {
                // Storing a number is nothing to the collector.
                let ty = if this.types.contains(&Type::Text) && this.random.one_in(2) {
                    Type::Text
                } else {
                    this.any_type()
                };
                if let Some(place) = this.part(ty, 0) {
                    return vec![Kind::Assign(place, this.constant(ty)).into()];
                }
            }
        })
    }

    pub(super) fn accumulation(&mut self, place: Expr, ty: Type, value: Expr) -> Kind {
        let op = match ty {
            Type::Int => Op::Int(self.random.pick(&["+", "+", "+", "-"])),
            Type::Double => Op::Double(self.random.pick(&["+", "+", "-", "*"])),
            _ => Op::Join,
        };
        Kind::Update(place, op, value)
    }

    fn update(&mut self) -> Option<Kind> {
        let ty = Some(self.any_type()).filter(|ty| matches!(ty, Type::Int | Type::Double | Type::Text))?;
        let (place, value) = (self.place(ty)?, self.expr(ty, self.size - 1));
        self.require_present(&place);
        Some(self.accumulation(place, ty, value))
    }

    fn resizing(&mut self) -> Option<Kind> {
        let Variable { name, ty } =
            self.find(|found| matches!(found.variable.ty, Type::List(_) | Type::Dict(..)))?.variable;
        let collection = self.present(Expr::Name(name));
        Some(match (ty, self.random.below(3)) {
            (Type::List(_), 0) => {
                let length = Op::Length.of([collection.clone()]);
                self.require(Op::Compare(">").of([length, Expr::Int(3)]));
                Kind::Evaluate(Op::Pop.of([collection]))
            }
            (Type::List(&element), _) => Kind::Evaluate(Op::Append.of([collection, self.expr(element, 1)])),
            (Type::Dict(&key, _), 0) => {
                let key = self.key(&collection, key);
                Kind::Evaluate(Op::Remove.of([collection, key]))
            }
            (Type::Dict(&key, &value), _) => {
                Kind::Assign(Op::Element.of([collection, self.operand(key, 0)]), self.expr(value, 1))
            }
            _ => unreachable!(),
        })
    }

    /// Two arms that differ only in the value that they keep.
    fn short_choice(&mut self) -> Option<Kind> {
        let (place, condition) = (self.place(Type::Int)?, self.expr(Type::Bool, 1));
        let [yes, no] = [(); 2].map(|()| vec![Kind::Assign(place.clone(), self.expr(Type::Int, 1)).into()]);
        Some(Kind::If(condition, yes, if self.random.one_in(2) { no } else { Vec::new() }))
    }

    fn attempt(&mut self) -> Kind {
        let caution = std::mem::replace(&mut self.caution, 3);
        let body = self.block();
        self.caution = caution;
        let cleanup = if self.random.one_in(2) { self.block() } else { Vec::new() };
        Kind::Try { body, class: self.random.pick(&CAUGHT), handler: self.block(), cleanup }
    }

    /// The function that `show` calls for an object.
    pub(super) fn showing_fields(&mut self, object: &Variable) -> Block {
        let mut block =
            vec![Kind::when(Op::IsNull.of([object.read()]), vec![Kind::Return(Expr::Int(0)).into()]).into()];
        for field in self.classes[0].clone().all_fields().filter(|field| field.ty != Type::Object) {
            block.extend(self.show(Op::Field(field.name.clone()).of([object.read()]), field.ty));
        }
        block.push(Kind::Return(Expr::Int(1)).into());
        block
    }

    /// Writes a value, or what can be got from it. Each statement stands alone, so it can be an input.
    pub(super) fn show(&mut self, value: Expr, ty: Type) -> Block {
        let kind = match ty {
            Type::Function(_) => Kind::Show(Op::Call.of([value, self.constant(Type::Int)])),
            Type::Generator(&item) | Type::List(&item @ (Type::Object | Type::Function(_))) => {
                self.for_each(value, item, &|this, item| this.show(item.read(), item.ty))
            }
            Type::Object => Kind::Evaluate(Op::Call.of([Expr::Name(SHOW_FIELDS.into()), value])),
            _ => Kind::Show(value),
        };
        vec![kind.into()]
    }
}
