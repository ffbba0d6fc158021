//! The built-in functions, methods and constants. Each is one row of [`table`].
//!
//! A row's implementation is of one of three kinds. A *routine* of the runtime takes and gives scalars, and the
//! built-in's types are the routine's. A function of the [`library`] is written in sPyC, and is specialised like any
//! other. An *intrinsic* has a typing rule in `check` and code in `lower`.

pub mod library;
mod table;

pub use crate::ir::layout::{Exception, NULL as RESERVED_INTEGER, slice_positions};

use std::ops::RangeInclusive;

use crate::ast::Scalar;
use crate::ir::{Routine, RoutineKind};
use crate::lang::{Language, Library};
use table::TABLE;

pub struct Builtin {
    pub home: Home,
    pub name: &'static str,
    /// Without a method's receiver. One that ends in `?` may be left out, and one that ends in `…` stands for any number.
    pub parameters: &'static str,
    pub purity: Purity,
    pub implementation: Implementation,
    #[cfg_attr(not(test), expect(dead_code, reason = "no command shows it"))]
    pub help: &'static str,
}

/// Who has a built-in.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Home {
    /// The languages with [`Library::Common`],
    Common,
    /// and those of them whose lists can grow.
    Growing,
    /// The languages with [`Library::Python`].
    Python,
    /// The languages that give this name to their input function.
    Input,
    /// The modules.
    Math,
    Random,
    /// The types that have methods.
    Text,
    List,
    Dict,
    Tuple,
    /// The library, which calls it `op__name`, and the checker.
    Internal,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Purity {
    /// A call does nothing but give its result.
    Pure,
    /// Likewise, of a method that is easily taken to change its receiver.
    Copies,
    /// It changes its first operand, and gives nothing.
    InPlace,
    Effectful,
}

#[derive(Clone, Copy)]
pub enum Implementation {
    Constant(f64),
    /// With the words for the routine's last operands, where a call gives none.
    Routine(Routine, &'static [i64], Adapter),
    Library(&'static str, Walks),
    Intrinsic(Intrinsic),
}

/// How a built-in differs from its routine.
#[derive(Clone, Copy, PartialEq)]
pub enum Adapter {
    Plain,
    /// An infinite angle is a fault, where the routine gives a NaN.
    FiniteAngle,
    /// The first argument may have any type, and is taken as it prints.
    Prints,
    /// A character gives a character, where one is expected.
    KeepsCharacter,
    /// This function of the library serves a call with one more argument.
    Longer(&'static str),
    /// This one serves a call with a tuple.
    ForTuple(&'static str),
}

/// Which arguments are only walked, so that a range or a view need not become a list.
#[derive(Clone, Copy, PartialEq)]
pub enum Walks {
    None,
    First,
    /// The generator that it gives walks them all.
    Lazily,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Intrinsic {
    Convert(Scalar),
    Abs,
    Sqrt,
    Floor,
    Ceil,
    /// Halves go away from zero.
    Round,
    RoundToEven,
    /// Of several values.
    Extreme(Extreme),
    /// Of several values, or of a sequence.
    ExtremeOfAny(Extreme),
    Length,
    Ord,
    Format,
    FormatLikeC,
    IsInstance,
    Range,
    Write,
    Read,
    ToList,
    Sum,
    Filter,
    Reversed,
    Join,
    Append,
    Insert,
    RemoveAt,
    Pop,
    Copy,
    Clear,
    Keys,
    Values,
    Get,
    PopKey,
    Stride,
    Term,
    Snapshot,
    Quote,
}

#[derive(Clone, Copy, PartialEq)]
pub enum Extreme {
    Least,
    Greatest,
}

/// The type of one of a routine's operands, or of its result.
#[derive(Clone, Copy, PartialEq)]
pub enum OperandType {
    Nothing,
    Scalar(Scalar),
    Nullable(Scalar),
    Texts,
}

pub const MODULES: [(&str, Home); 2] = [("math", Home::Math), ("random", Home::Random)];

pub fn module(name: &str) -> Option<Home> {
    MODULES.into_iter().find(|&(own, _)| own == name).map(|(_, home)| home)
}

/// The functions that a language has without an import.
pub fn functions(language: &Language) -> impl Iterator<Item = &'static Builtin> {
    let (rules, input) = (&language.rules, language.words.input_function);
    TABLE.iter().filter(move |row| match row.home {
        Home::Common => rules.library == Library::Common,
        Home::Growing => rules.library == Library::Common && rules.growable_lists,
        Home::Python => rules.library == Library::Python,
        Home::Input => input == Some(row.name),
        _ => false,
    })
}

pub fn function(language: &Language, name: &str) -> Option<&'static Builtin> {
    functions(language).find(|row| row.name == name)
}

/// What the library calls `op__stride` or `math__log`.
pub fn qualified(name: &str) -> Option<&'static Builtin> {
    let (owner, name) = name.split_once("__")?;
    module(owner).unwrap_or(Home::Internal).find(name)
}

/// Whether a built-in in one of some homes has this name and this purity.
pub fn any_is(purity: Purity, homes: &[Home], name: &str) -> bool {
    homes.iter().any(|home| home.find(name).is_some_and(|row| row.purity == purity))
}

impl Home {
    pub fn rows(self) -> impl Iterator<Item = &'static Builtin> {
        TABLE.iter().filter(move |row| row.home == self)
    }

    pub fn find(self, name: &str) -> Option<&'static Builtin> {
        self.rows().find(|row| row.name == name)
    }
}

impl Builtin {
    pub fn is_method(&self) -> bool {
        matches!(self.home, Home::Text | Home::List | Home::Dict | Home::Tuple)
    }

    /// How many arguments it takes, without a method's receiver.
    pub fn arity(&self) -> RangeInclusive<usize> {
        let parameters = || self.parameters.split(", ").filter(|parameter| !parameter.is_empty());
        let least = parameters().filter(|parameter| !parameter.ends_with(['?', '…'])).count();
        least..=if self.parameters.ends_with('…') { usize::MAX } else { parameters().count() }
    }

    pub fn intrinsic(&self) -> Option<Intrinsic> {
        if let Implementation::Intrinsic(intrinsic) = self.implementation { Some(intrinsic) } else { None }
    }

    pub fn walks(&self) -> Walks {
        use Intrinsic::*;
        match self.implementation {
            Implementation::Library(_, walks) => walks,
            Implementation::Intrinsic(Sum | ToList | ExtremeOfAny(_)) => Walks::First,
            Implementation::Intrinsic(Filter) => Walks::Lazily,
            _ => Walks::None,
        }
    }

    /// The types of the operands and of the result, if it is a routine.
    pub fn signature(&self) -> Option<(impl Iterator<Item = OperandType>, OperandType)> {
        let Implementation::Routine(routine, ..) = self.implementation else { return None };
        let plain = |kind: &RoutineKind| match kind {
            RoutineKind::Nothing => OperandType::Nothing,
            RoutineKind::Int => OperandType::Scalar(Scalar::Int),
            RoutineKind::Bool => OperandType::Scalar(Scalar::Bool),
            RoutineKind::Float => OperandType::Scalar(Scalar::Float),
            RoutineKind::Text => OperandType::Scalar(Scalar::Text),
            RoutineKind::Bound => OperandType::Nullable(Scalar::Int),
            RoutineKind::NullableText => OperandType::Nullable(Scalar::Text),
            RoutineKind::Texts => OperandType::Texts,
            _ => unreachable!("a built-in's routine takes no {kind:?}"),
        };
        Some((routine.params().iter().map(plain), plain(&routine.result())))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_row_agrees_with_its_implementation() {
        for row in TABLE {
            let (name, receiver) = (row.name, usize::from(row.is_method()));
            assert!(std::ptr::eq(row, row.home.find(name).unwrap()), "{name} has two rows");
            assert!(!row.help.is_empty(), "{name} has no help");
            match row.implementation {
                Implementation::Routine(routine, presets, _) => {
                    assert_eq!(row.signature().unwrap().0.count(), routine.params().len());
                    assert_eq!(receiver + row.arity().start() + presets.len(), routine.params().len(), "{name}");
                }
                Implementation::Library(function, _) => {
                    assert!(library::overload(function, &[], 0).is_some(), "{name}")
                }
                _ => {}
            }
        }
    }
}
