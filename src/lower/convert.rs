//! Conversions, and the checks that are written as conversions.

use std::ops::Range;

use super::Lowering;
use super::compare::TypedValue;
use crate::ir::layout::{EXCEPTION_MESSAGE, NULL};
use crate::ir::{Args, Cond, Failure, IntOp, Op, Region, Repr, Routine, Value, Zero};
use crate::typed::{BOOL, CHAR, Conversion, Expr, FLOAT, INT, INT32, Kind, Requirement, TEXT, Type};

const SURROGATES: Range<i64> = 0xD800..0xE000;

/// Whether a tuple has a part that is stored in another form as the wider type.
fn needs_rebuilding(from: &[Type], to: &[Type]) -> bool {
    from.iter().zip(to).any(|(from, to)| match (&from.kind, &to.kind) {
        (Kind::Tuple(from), Kind::Tuple(to)) => needs_rebuilding(from, to),
        _ => from.is_integer() && to.kind == FLOAT,
    })
}

impl<'p> Lowering<'p> {
    pub fn conversion(&mut self, conversion: Conversion, operand: &'p Expr, to: &Type) -> Value {
        let (value, from) = (self.expr(operand), &operand.ty);
        match conversion {
            Conversion::Widen => self.widen((value, from), to),
            Conversion::Narrow => {
                self.unless_null((value, from), (NULL, Repr::Word), &|this, value| this.narrow((value, from), to))
            }
            Conversion::Truncate => self.truncate(value),
            Conversion::Truth => {
                self.unless_null((value, from), (0, Repr::Word), &|this, value| this.truth((value, from)))
            }
            Conversion::ParseLiteral if to.kind == FLOAT => self.routine(Routine::ParseFloat, &[value]),
            Conversion::ParseLiteral => {
                let base = self.word(10);
                self.routine(Routine::ParseInt, &[value, base])
            }
            Conversion::Parse => self.described(Routine::FromText, (value, to)),
            Conversion::Print => self.described(Routine::ToText, (value, from)),
            Conversion::Quote => self.described(Routine::ToLiteral, (value, from)),
            Conversion::Letter => self.op(Op::TextFromChar(Zero::Nul), &[value]),
            Conversion::Spaced { before, after } => {
                let [before, after] = [before, after].map(|side| self.word(side.into()));
                self.routine(Routine::SpaceWord, &[value, before, after])
            }
            Conversion::Message => self.load_word(Region::Field(EXCEPTION_MESSAGE), value),
            Conversion::Assume => self.pin(value, to),
            Conversion::Require(requirement) => self.requirement(requirement, (value, from), to),
        }
    }

    /// Calls a routine with a value and a type's descriptor.
    pub fn described(&mut self, routine: Routine, (value, ty): TypedValue) -> Value {
        let descriptor = self.descriptor(ty);
        self.routine(routine, &[value, descriptor])
    }

    /// The value as a place of a wider type holds it.
    pub fn stored_as(&mut self, (value, from): TypedValue, to: &Type) -> Value {
        if from.kind == INT && to.kind == INT && to.nullable && !from.nullable {
            return self.requirement(Requirement::NotReserved, (value, from), from);
        }
        let value = self.widen((value, from), to);
        self.code.cast(value, to.repr())
    }

    fn widen(&mut self, (value, from): TypedValue, to: &Type) -> Value {
        let mut keeping_null =
            |change: &dyn Fn(&mut Self, Value) -> Value| self.unless_null((value, from), (NULL, to.repr()), change);
        match (&from.kind, &to.kind) {
            (&INT | &INT32, &FLOAT) => keeping_null(&|this, integer| this.op(Op::IntToFloat, &[integer])),
            (&CHAR, &TEXT) => keeping_null(&|this, code| this.op(Op::TextFromChar(Zero::Empty), &[code])),
            (Kind::Tuple(from), Kind::Tuple(to)) if needs_rebuilding(from, to) => keeping_null(&|this, tuple| {
                let part = |(word, (from, to)): (u32, (&Type, &Type))| {
                    let part = this.load(Region::Fixed(word), &[tuple], from.repr());
                    this.stored_as((part, from), to)
                };
                let parts: Args = (0..).zip(from.iter().zip(&to[..])).map(part).collect();
                this.allocate(&parts)
            }),
            (Kind::Void, _) => self.word(NULL),
            _ => value,
        }
    }

    fn narrow(&mut self, (value, from): TypedValue, to: &Type) -> Value {
        let (holds, failure, result) = match &to.kind {
            _ if from.kind == FLOAT => {
                let integer = self.op(Op::FloatToInt, &[value]);
                let back = self.op(Op::IntToFloat, &[integer]);
                (self.compare(Cond::Equal, back, value), Failure::NotWhole, integer)
            }
            &CHAR => {
                let exists = self.compare_word(Cond::Below, value, i64::from(u32::from(char::MAX)) + 1);
                let offset = self.plus(value, -SURROGATES.start);
                let is_whole = self.compare_word(Cond::NotBelow, offset, SURROGATES.end - SURROGATES.start);
                (self.int(IntOp::And, exists, is_whole), Failure::NoSuchCharacter, value)
            }
            Kind::Member(enumeration) => {
                (self.compare_word(Cond::Below, value, enumeration.members.len() as i64), Failure::NoSuchMember, value)
            }
            _ => return self.op(Op::NARROW, &[value]),
        };
        self.require(holds, failure, &[value]);
        result
    }

    pub fn truncate(&mut self, double: Value) -> Value {
        let is_high_enough = self.compare_double(Cond::GreaterEqual, double, i64::MIN as f64);
        let is_low_enough = self.compare_double(Cond::Less, double, -(i64::MIN as f64));
        let fits = self.int(IntOp::And, is_high_enough, is_low_enough);
        self.require(fits, Failure::DoubleOutOfRange, &[double]);
        self.op(Op::FloatToInt, &[double])
    }

    fn truth(&mut self, (value, ty): TypedValue) -> Value {
        match &ty.kind {
            &BOOL | Kind::Unknown => value,
            &FLOAT => self.compare_double(Cond::NotEqual, value, 0.0),
            &TEXT | Kind::List(_) | Kind::Dict(..) => {
                let length = self.length((value, ty));
                self.compare_word(Cond::NotEqual, length, 0)
            }
            Kind::Scalar(_) | Kind::Member(_) => self.compare_word(Cond::NotEqual, value, 0),
            Kind::Tuple(parts) => self.word((!parts.is_empty()).into()),
            _ => self.word(1),
        }
    }

    fn requirement(&mut self, requirement: Requirement, (value, from): TypedValue, to: &Type) -> Value {
        let mut require_unlike = |word, failure| {
            let differs = self.compare_word(Cond::NotEqual, value, word);
            self.require(differs, failure, &[]);
        };
        match requirement {
            Requirement::NotNull => {
                let (word, result) = (self.code.cast(value, Repr::Word), self.code.value(Repr::Word));
                self.code.push(Some(result), Op::Present, &[word], self.span, Some(self.span));
                return result;
            }
            Requirement::IsText => require_unlike(NULL, Failure::NoText),
            Requirement::NotReserved => require_unlike(NULL, Failure::ReservedInteger),
            Requirement::NonZero => require_unlike(0, Failure::ZeroStep),
            Requirement::OfClass => {
                let holds = self.is_instance((value, from), to.class().expect("it is narrowed to a class"));
                self.require(holds, Failure::WrongClass, &[]);
                return self.pin(value, to);
            }
            Requirement::OneCharacter => {
                return self.unless_null((value, from), (NULL, Repr::Word), &|this, text| {
                    let length = this.length((text, from));
                    let is_short = this.compare_word(Cond::LessEqual, length, 1);
                    this.require(is_short, Failure::NotOneCharacter, &[length]);
                    text
                });
            }
            Requirement::Length(count) => {
                let (length, count) = (self.length((value, from)), self.word(count.into()));
                let fits = self.compare(Cond::Equal, length, count);
                self.require(fits, Failure::Unpacking, &[length, count]);
            }
        }
        value
    }
}
