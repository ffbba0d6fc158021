//! Objects and function values: making them, their fields, and choosing by their tags. A field that an object lacks
//! reads as `UNSET`.

use std::rc::Rc;

use super::compare::TypedValue;
use super::{FieldHome, Lowering};
use crate::ir::layout::{TAG, UNSET};
use crate::ir::{Cond, Failure, IntOp, Op, Region, Repr, Routine, Value};
use crate::source::Span;
use crate::typed::{Absence, Callable, Class, Expr, ExprKind, Field, INT, Kind, Object, Target, Type};

impl From<Absence> for Failure {
    fn from(absence: Absence) -> Self {
        match absence {
            Absence::Method => Failure::NoSuchMethod,
            Absence::Field => Failure::NoSuchField,
            Absence::SkippedInit => Failure::SkippedInit,
            Absence::FieldOfOtherType => Failure::FieldOfOtherType,
        }
    }
}

impl<'p> Lowering<'p> {
    pub fn new_object(&mut self, Object { message, fields }: &'p Object, ty: &Type) -> Value {
        let class = ty.class().expect("an object has a class");
        let mut words = vec![self.word(class.tag.into())];
        if let Some(message) = message {
            words.extend([self.expr(message), self.word(0)]);
        }
        words.extend(class.has_spare_word.then(|| self.word(UNSET)));
        for (value, field) in fields.iter().zip(class.all_fields().iter().filter(|field| !field.is_late())) {
            let word = if let Some(value) = value { self.expr(value) } else { self.word(UNSET) };
            words.push(self.code.cast(word, field.variable().type_var.peek().repr()));
        }
        self.allocate(&words)
    }

    pub fn function_value(&mut self, callable: &Callable, held: &'p [Expr]) -> Value {
        if let Some(word) = callable.word() {
            return self.word(word);
        }
        let mut words = vec![self.word(callable.tag.into())];
        if let Target::Function(definition) = &callable.target {
            words.extend(definition.captures.iter().map(|variable| self.cell_of(variable)));
        }
        words.extend(self.exprs(held));
        self.allocate(&words)
    }

    pub fn field(&mut self, object: &'p Expr, field: &Field, absence: Option<(Absence, Span)>, ty: &Type) -> Value {
        let object = self.expr(object);
        let value = match field.home() {
            FieldHome::Word(word) => self.load(Region::Field(word), &[object], ty.repr()),
            FieldHome::Late { word, key } => self.late_value(object, Region::Field(word), key),
        };
        let Some((absence, at)) = absence else { return value };
        self.require_set(value, absence.into(), at);
        self.pin(value, ty)
    }

    fn require_set(&mut self, value: Value, failure: Failure, at: Span) {
        let is_set = self.compare_word(Cond::NotEqual, value, UNSET);
        self.at(at, |this| this.require(is_set, failure, &[]));
    }

    pub fn has_value(&mut self, holder: &'p Expr) -> Value {
        if let ExprKind::Variable { variable, .. } = &holder.kind {
            return self.is_declared(variable);
        }
        let word = self.expr(holder);
        self.compare_word(Cond::NotEqual, word, UNSET)
    }

    pub fn store_field(&mut self, object: &'p Expr, field: &Field, written: &'p Expr) -> Value {
        let (object, value) = (self.expr(object), self.expr(written));
        if field.variable().may_be_unset.get() && written.ty.kind == INT {
            self.require_set(value, Failure::ReservedInField, written.span);
        }
        match field.home() {
            FieldHome::Word(word) => self.store(Region::Field(word), &[object, value]),
            FieldHome::Late { word, key } => {
                let (dict, key) = (self.late_fields(object, Region::Field(word)), self.word(key));
                self.store_under(dict, (key, &INT.into()), value);
            }
        }
        value
    }

    fn late_value(&mut self, object: Value, spare: Region, key: i64) -> Value {
        let (dict, missing) = (self.load_word(spare, object), self.code.block());
        let has_any = self.compare_word(Cond::NotEqual, dict, UNSET);
        self.jump_unless(has_any, missing);
        let (dict, key) = (self.op(Op::Pin, &[dict]), self.word(key));
        let position = self.position(Routine::DictFind, dict, (key, &INT.into()));
        let is_found = self.compare_word(Cond::NotEqual, position, -1);
        self.jump_unless(is_found, missing);
        self.merge(missing, Repr::Word, [&|this| this.entry_word(dict, position, Repr::Word), &|this| this.word(UNSET)])
    }

    /// An object's dict of late fields, which is made if it has none yet.
    fn late_fields(&mut self, object: Value, spare: Region) -> Value {
        let (make, end, held) = (self.code.cold_block(), self.code.block(), self.load_word(spare, object));
        self.branch_on_equal(held, UNSET, make, end, make);
        let dict = self.routine(Routine::NewDict, &[]);
        self.store(spare, &[object, dict]);
        self.code.jump(end, end);
        let dict = self.load_word(spare, object);
        self.op(Op::Pin, &[dict])
    }

    pub fn any(&mut self, tests: Vec<Value>) -> Value {
        tests.into_iter().reduce(|left, right| self.int(IntOp::Or, left, right)).unwrap_or_else(|| self.word(0))
    }

    pub fn has_tag(&mut self, object: Value, tags: &[u32]) -> Value {
        let own = self.load_word(Region::Fixed(TAG), object);
        let tests = tags.iter().map(|&tag| self.compare_word(Cond::Equal, own, tag.into())).collect();
        self.any(tests)
    }

    pub fn is_instance_of_any(&mut self, operand: &'p Expr, classes: &[Option<Rc<Class>>]) -> Value {
        let value = (self.expr(operand), &operand.ty);
        let test = |class: &Option<Rc<Class>>| match class {
            Some(class) => self.is_instance(value, class),
            None => self.is_present(value),
        };
        let tests = classes.iter().map(test).collect();
        self.any(tests)
    }

    fn is_present(&mut self, (value, ty): TypedValue) -> Value {
        let is_null = self.is_null(value, ty);
        self.not(is_null)
    }

    pub fn is_instance(&mut self, value: TypedValue, class: &Rc<Class>) -> Value {
        match value.1.class() {
            Some(known) if known.extends(class) => self.is_present(value),
            Some(known) if class.extends(known) => {
                let tags: Vec<u32> = class.family().iter().map(|heir| heir.tag).collect();
                self.unless_null(value, (0, Repr::Word), &|this, object| this.has_tag(object, &tags))
            }
            _ => self.word(0),
        }
    }

    /// Functions that are plain words come first, since only what is none of them has a tag to load.
    pub fn dispatch(&mut self, subject: &'p Expr, cases: &'p [(Vec<u32>, Expr)], repr: Repr) -> Value {
        let (value, end) = (self.expr(subject), self.code.block());
        for (position, (tags, result)) in cases.iter().enumerate() {
            let next = if position + 1 == cases.len() { end } else { self.code.block() };
            if next != end {
                let is_this = match &subject.ty.kind {
                    Kind::Function(callables) => {
                        let own = callables.binary_search_by_key(&tags[0], |callable| callable.tag).ok();
                        self.is_function(value, &callables[own.expect("its type lists each case")])
                    }
                    _ => self.has_tag(value, tags),
                };
                self.jump_unless(is_this, next);
            }
            let result = self.expr(result);
            self.jump_with(end, result, repr, next);
        }
        self.code.parameter(end, repr)
    }

    fn is_function(&mut self, function: Value, callable: &Callable) -> Value {
        match callable.word() {
            Some(word) => self.compare_word(Cond::Equal, function, word),
            None => {
                let object = self.op(Op::Pin, &[function]);
                self.has_tag(object, &[callable.tag])
            }
        }
    }
}
