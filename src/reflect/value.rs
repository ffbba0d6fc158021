//! Walks the values that generated code has left behind, by the types that the checker gave them.

use std::marker::PhantomData;
use std::rc::Rc;

use super::globals::word_with_value;
use crate::ir::layout::{EXCEPTION_MESSAGE, NULL, TAG, UNSET};
use crate::lower::{FieldHome, describe, element_of};
use crate::notation::Notation;
use crate::runtime::{Runtime, words};
use crate::typed::{Class, FLOAT, Field, Kind, TEXT, Type, Variable};

/// A live value of its type. It borrows the runtime, so no code can change it or collect it.
#[derive(Clone)]
pub struct LiveValue<'r> {
    word: i64,
    ty: Type,
    runtime: PhantomData<&'r Runtime>,
}

impl<'r> LiveValue<'r> {
    /// What a global holds, if anything.
    pub fn of(runtime: &'r Runtime, variable: &Variable) -> Option<Self> {
        let word = runtime.globals.get(word_with_value(runtime, variable)?);
        Some(Self { word, ty: variable.type_var.peek(), runtime: PhantomData })
    }

    fn part(word: i64, ty: Type) -> Self {
        Self { word, ty, runtime: PhantomData }
    }

    /// The type of the place that holds it.
    pub fn ty(&self) -> &Type {
        &self.ty
    }

    pub fn is_null(&self) -> bool {
        matches!(self.ty.kind, Kind::Unknown | Kind::Void)
            || self.word == NULL && (self.ty.nullable || !self.ty.is_integer())
    }

    /// What tells a list, a dict, a record or an object from an equal one.
    pub fn identity(&self) -> Option<i64> {
        (matches!(self.ty.kind, Kind::List(_) | Kind::Dict(..) | Kind::Object(_)) && !self.is_null())
            .then_some(self.word)
    }

    pub fn decimal(&self) -> Option<f64> {
        (self.ty.kind == FLOAT && !self.is_null()).then(|| f64::from_bits(self.word as u64))
    }

    /// As its language reads it back, unless that is longer than `most` bytes.
    pub fn literal(&self, notation: &'static Notation, most: usize) -> Option<String> {
        // SAFETY: it is described by its own type.
        unsafe { words::literal(self.word, &describe(&self.ty, notation), most) }
    }

    /// The elements of a list or a tuple, or a dict's keys and values in turn.
    pub fn elements(&self) -> Box<dyn Iterator<Item = Self> + 'r> {
        let (word, types) = (self.word, self.ty.parts());
        // SAFETY: it is not null, and each arm reads it as what its type says it is.
        let found: Box<dyn Iterator<Item = i64>> = unsafe {
            match self.ty.kind {
                _ if self.is_null() => Box::new(std::iter::empty()),
                Kind::List(_) => Box::new(words::elements(word, element_of(&self.ty))),
                Kind::Dict(..) => Box::new(words::entries(word).flatten()),
                Kind::Tuple(_) => Box::new((0..types.len() as u32).map(move |index| words::word_at(word, index))),
                _ => Box::new(std::iter::empty()),
            }
        };
        Box::new(found.zip(types.into_iter().cycle()).map(|(word, ty)| Self::part(word, ty)))
    }

    /// The class of a record or an object, which may extend that of its type.
    pub fn class(&self) -> Option<Rc<Class>> {
        let Kind::Object(declared) = &self.ty.kind else { return None };
        // SAFETY: every record and object has a tag.
        let tag = unsafe { words::word_at(self.identity()?, TAG) };
        let is_own = |class: &Rc<Class>| i64::from(class.tag) == tag;
        Some(Rc::clone(declared)).filter(is_own).or_else(|| declared.family().into_iter().find(is_own))
    }

    /// The fields that a record or an object has been given.
    pub fn fields(&self) -> Vec<(Field, Self)> {
        let given = |field: Field| {
            // SAFETY: it is a field of the object's own class, and is read where that keeps it.
            let word = unsafe {
                match field.home() {
                    FieldHome::Word(index) => words::word_at(self.word, index),
                    FieldHome::Late { word, key } => {
                        let dict = Some(words::word_at(self.word, word)).filter(|&dict| dict != UNSET)?;
                        words::entries(dict).find(|&[own, _]| own == key)?[1]
                    }
                }
            };
            let variable = field.variable();
            let is_unset = word == UNSET && (variable.may_be_unset.get() || !variable.type_var.peek().is_integer());
            (!is_unset).then(|| (field, Self::part(word, variable.type_var.peek())))
        };
        self.class().iter().flat_map(Class::all_fields).filter_map(given).collect()
    }

    /// What an exception says.
    pub fn message(&self) -> Option<Self> {
        self.class().filter(|class| class.is_exception)?;
        // SAFETY: every exception has a text there.
        Some(Self::part(unsafe { words::word_at(self.word, EXCEPTION_MESSAGE) }, TEXT.into()))
    }
}
