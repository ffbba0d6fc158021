//! Functions, closures, generators and classes.

use std::rc::Rc;

use super::statement::SHOW_FIELDS;
use super::{Body, Generator, INTS};
use crate::program::*;

impl Generator {
    /// A definition for the top level, and statements that use it.
    pub(super) fn definition(&mut self, redefines: bool) -> Block {
        if self.has_classes && (self.classes.is_empty() || self.random.one_in(4)) {
            return self.class();
        }
        let known = self.random.recent(&self.functions).filter(|known| !known.yields && !is_value(known));
        let function = match known {
            Some(known) if redefines && self.random.one_in(3) => self.redefinition(known),
            _ => self.new_function(),
        };
        let Signature { result, yields, .. } = function.signature;
        if yields && !self.types.contains(&result) {
            self.types.extend([result; 2]);
        }
        let mut block = vec![Kind::Function(function.clone()).into()];
        for _ in 0..=self.random.below(2) {
            if yields && !self.random.one_in(4) {
                block.extend(self.consumer(&function.signature));
                continue;
            }
            block.extend(self.guarded(|this| {
                let call = this.call_of(&function.signature, 0);
                this.show(call, result)
            }));
        }
        block
    }

    /// A function that loops over a generator, and a call that gives it a new one.
    fn consumer(&mut self, producer: &Signature) -> Block {
        let generator = self.variable(producer.result);
        let signature =
            Signature { name: self.name("f"), parameters: vec![generator.clone()], result: Type::Int, yields: false };
        let function = self.function_with(signature.clone(), |this| {
            [this.guarded(|this| this.consuming_loop(&generator)), this.returning()].concat()
        });
        let call = Op::Call.of([Expr::Name(signature.name.clone()), self.call_of(producer, 0)]);
        self.functions.push(signature);
        vec![Kind::Function(function).into(), Kind::Show(call).into()]
    }

    /// It calls only what the first definition could, so it makes no recursion.
    fn redefinition(&mut self, signature: Signature) -> Rc<Function> {
        let position = self.functions.iter().position(|known| known.name == signature.name).unwrap();
        let (later, types) = (self.functions.split_off(position), self.types.clone());
        let is_yielded = |ty: &Type| self.functions.iter().any(|known| known.yields && known.result == *ty);
        self.types.retain(|ty| !matches!(ty, Type::Generator(_)) || is_yielded(ty));
        let function = self.function(signature);
        self.functions.extend(later);
        self.types = types;
        function
    }

    pub(super) fn new_function(&mut self) -> Rc<Function> {
        let signature = self.signature("f");
        let function = self.function(signature.clone());
        self.functions.push(signature);
        function
    }

    fn signature(&mut self, start: &str) -> Signature {
        let yields = self.has_generators && self.random.below(5) < 2;
        let result = match self.random.below(8) {
            0 if yields => Type::Generator(self.random.pick(&[&Type::Text, &INTS])),
            _ if yields => Type::Generator(&Type::Int),
            0..4 => Type::Int,
            _ => self.any_type(),
        };
        let types: Vec<_> = (0..=self.random.below(3)).map(|_| self.any_type()).collect();
        let parameters = types.into_iter().map(|ty| self.variable(ty)).collect();
        Signature { name: self.name(start), parameters, result, yields }
    }

    fn function(&mut self, signature: Signature) -> Rc<Function> {
        self.function_with(signature.clone(), |this| {
            let mut block: Block = (0..this.random.below(3)).flat_map(|_| this.guarded(Self::declaration)).collect();
            let Signature { parameters, result, yields, .. } = &signature;
            if parameters[0].ty == Type::Int && *result == Type::Int && this.random.one_in(4) {
                block.extend(this.recursion(&signature));
            } else if *yields {
                // A generator is mostly there to go through something that it keeps.
                block.extend(this.guarded(|this| this.declaration_of(INTS)));
                let first = (!this.random.one_in(3)).then(|| this.guarded(Self::yielding));
                block.extend(first.into_iter().flatten());
                block.extend(this.any_loop(&Self::yielding));
                block.extend((0..this.random.below(this.size)).flat_map(|_| this.statement()));
            } else {
                block.extend((0..this.random.below(this.size)).flat_map(|_| this.statement()));
                block.extend(if this.random.one_in(3) { this.statement() } else { this.loop_statement() });
                block.extend(this.returning());
            }
            block
        })
    }

    fn function_with(&mut self, signature: Signature, make: impl FnOnce(&mut Self) -> Block) -> Rc<Function> {
        let (level, is_leaf) = (self.body.level + 1, self.random.one_in(2));
        let inner = Body { level, is_leaf, signature: Some(signature.clone()), ..Body::default() };
        let outer = std::mem::replace(&mut self.body, inner);
        let body = self.scoped(|this| {
            for parameter in &signature.parameters {
                let (is_self, is_fixed) = (&*parameter.name == "self", this.random.one_in(2));
                this.bind(parameter, is_self || is_fixed).may_be_null &= !is_self;
            }
            make(this)
        });
        Rc::new(Function { signature, assigns: std::mem::replace(&mut self.body, outer).assigns, body })
    }

    /// A base case, and then calls with a smaller first argument.
    fn recursion(&mut self, signature: &Signature) -> Block {
        let depth = signature.parameters[0].read();
        let is_base = Op::Compare("<").of([depth.clone(), Expr::Int(self.random.within(1..3))]);
        let mut block = vec![Kind::when(is_base, self.scoped(Self::returning)).into()];
        block.extend((0..self.random.below(2)).flat_map(|_| self.statement()));
        let mut result = self.expr(Type::Int, 1);
        for less in 1..self.random.within(2..4) {
            let mut operands =
                vec![Expr::Name(signature.name.clone()), Op::Int("-").of([depth.clone(), Expr::Int(less)])];
            operands.extend(self.arguments(&signature.parameters[1..], 0));
            result = Op::Int(self.random.pick(&["+", "-", "max"])).of([result, Op::Call.of(operands)]);
        }
        block.push(Kind::Return(result).into());
        block
    }

    pub(super) fn lambda(&mut self, result: Type) -> Expr {
        let parameters = vec![self.variable(Type::Int)];
        let signature = Signature { name: "lambda".into(), parameters, result, yields: false };
        let depth = usize::from(self.body.level < 2);
        Expr::Lambda(self.function_with(signature, |this| vec![Kind::Return(this.expr(result, depth)).into()]))
    }

    /// A function inside another, kept in a variable so that it can outlive the call.
    pub(super) fn closure(&mut self) -> Block {
        let (result, parameters) = (self.random.pick(&[&Type::Int, &Type::Text]), vec![self.variable(Type::Int)]);
        let signature = Signature { name: self.name("f"), parameters, result: *result, yields: false };
        let function = self.function_with(signature.clone(), |this| [this.statement(), this.returning()].concat());
        let mut block = vec![Kind::Function(function).into()];
        let place = self.place(Type::Function(result));
        block.extend(place.map(|place| Kind::Assign(place, Expr::Name(signature.name.clone())).into()));
        self.functions.push(signature);
        block
    }

    /// The root declares every method and shared field, and the others override some.
    fn class(&mut self) -> Block {
        let parent = self.random.recent(&self.classes);
        let mut fields = parent.as_ref().map_or_else(Vec::new, |parent| parent.fields.clone());
        let (inherited, mut types) = (fields.len(), vec![self.any_type(), self.any_type(), Type::Int]);
        // Making one of these could take other objects of this class, without end.
        types.retain(|ty| !matches!(ty, Type::Object | Type::List(Type::Object) | Type::Generator(_)));
        if parent.is_none() {
            types.push(Type::Object);
            self.types.extend([Type::Object, Type::Object, Type::List(&Type::Object)]);
        }
        fields.extend(types.into_iter().map(|ty| self.variable(ty)));
        let name = if parent.is_none() { ROOT.into() } else { self.name("Kind") };
        let parent = parent.map(|parent| parent.name.clone());
        let mut shared = match self.classes.first() {
            Some(root) => root.shared.iter().map(|(field, _)| field.clone()).collect(),
            None => vec![self.variable(Type::Int), self.variable(Type::Text)],
        };
        shared.retain(|field| self.types.contains(&field.ty) && self.random.one_in(2));
        let shared = shared.into_iter().map(|field| (field.clone(), self.constant(field.ty))).collect();
        let mut class = Class { name, parent, fields, inherited, shared, methods: Vec::new() };
        self.classes.push(Rc::new(class.clone()));

        let mut block = Block::new();
        if class.parent.is_none() {
            let object = self.variable(Type::Object);
            let signature = Signature {
                name: SHOW_FIELDS.into(),
                parameters: vec![object.clone()],
                result: Type::Int,
                yields: false,
            };
            block.push(Kind::Function(self.function_with(signature, |this| this.showing_fields(&object))).into());
        }

        // A method calls only earlier ones.
        let known = std::mem::take(&mut self.methods);
        for position in 0..if class.parent.is_none() { 2 } else { known.len() } {
            let signature = known.get(position).cloned().unwrap_or_else(|| {
                let mut signature = self.signature("m");
                signature.parameters[0] = Variable { name: "self".into(), ty: Type::Object };
                signature
            });
            if class.parent.is_none() || self.random.one_in(2) {
                class.methods.push(self.method(&class, signature.clone()));
            }
            self.methods.push(signature);
        }

        let (object, made) = (self.variable(Type::Object), self.construction(&class, &Self::constant));
        block.insert(0, Kind::Class(Rc::new(class)).into());
        block.push(Kind::Declare(object.clone(), made).into());
        for method in self.methods.clone() {
            let operands = [vec![object.read()], self.arguments(&method.parameters[1..], 0)].concat();
            block.extend(self.show(Op::Method(method.name).of(operands), method.result));
        }
        self.bind(&object, false);
        block
    }

    fn method(&mut self, class: &Class, signature: Signature) -> Rc<Function> {
        let Some(parent) = class.parent.clone().filter(|_| !signature.yields) else { return self.function(signature) };
        self.function_with(signature.clone(), |this| {
            this.body.narrowed.push(("self".into(), Rc::new(class.clone())));
            let (inherited, arguments) = (this.variable(signature.result), signature.parameters.iter());
            let mut block = Block::new();
            if this.random.one_in(2) {
                let call = Op::Super { parent, method: signature.name.clone() };
                this.bind(&inherited, true);
                block.push(Kind::Declare(inherited, call.of(arguments.map(Variable::read).collect::<Vec<_>>())).into());
            }
            [block, this.statement(), this.returning()].concat()
        })
    }

    pub(super) fn construction(&mut self, class: &Class, value: &dyn Fn(&mut Self, Type) -> Expr) -> Expr {
        let values = class.fields.iter().map(|field| match field.ty {
            Type::Object if !self.random.one_in(3) => Expr::Null,
            ty => value(self, ty),
        });
        Op::New(class.name.clone()).of(values.collect::<Vec<_>>())
    }
}

/// Whether a function's name can be used as a value, which would go on meaning its first definition.
pub fn is_value(signature: &Signature) -> bool {
    matches!(signature.parameters[..], [Variable { ty: Type::Int, .. }])
}
