//! The built-ins that are one routine, with scalars in and out.

use super::public_name;
use crate::ast::Scalar;
use crate::check::expr::{build, wrong_count};
use crate::check::unit::Checker;
use crate::ir::layout::{self, NULL};
use crate::ir::{Routine, RoutineKind};
use crate::source::Span;
use crate::typed::{Expr, Stmt, TEXT};

/// The word for one of a routine's last operands, which a call may leave out or must.
#[derive(Clone, Copy)]
enum Preset {
    Optional(i64),
    Constant(i64),
}

use Preset::{Constant, Optional};

fn entry(name: &str) -> (Routine, Vec<Preset>) {
    let routine = match name {
        "pow" => Routine::FloatPower,
        "sin" => Routine::Sin,
        "cos" => Routine::Cos,
        "tan" => Routine::Tan,
        "atan2" => Routine::Atan2,
        "exp" => Routine::Exp,
        "log" => Routine::Log,
        "log10" => Routine::Log10,
        "random" | "random__randint" => Routine::RandomBetween,
        "random__random" => Routine::RandomFraction,
        "random__seed" => Routine::RandomSeed,
        "clock" => Routine::Clock,
        "upper" | "str__upper" => Routine::Upper,
        "lower" | "str__lower" => Routine::Lower,
        "substring" => Routine::Substring,
        "fixed" => Routine::Fixed,
        "str__int" => Routine::ParseInt,
        "str__pad" => Routine::Pad,
        "str__startswith" => Routine::StartsWith,
        "str__endswith" => Routine::EndsWith,
        "str__isdigit" => Routine::IsDigit,
        "str__isalpha" => Routine::IsAlpha,
        "trim" => return (Routine::Strip, vec![Constant(NULL)]),
        "find" => return (Routine::TextFind, vec![Constant(NULL); 2]),
        "pad" => return (Routine::Pad, vec![Constant(layout::pack_text(*b" "))]),
        "str__strip" => return (Routine::Strip, vec![Optional(NULL)]),
        "str__split" => return (Routine::Split, vec![Optional(NULL), Optional(-1)]),
        "str__replace" => return (Routine::Replace, vec![Optional(-1)]),
        "str__find" => return (Routine::TextFind, vec![Optional(NULL); 2]),
        "str__count" => return (Routine::TextCount, vec![Optional(NULL); 2]),
        _ => unreachable!("every built-in is either tabled or has code of its own, but not {name}"),
    };
    (routine, Vec::new())
}

fn scalar_of(kind: RoutineKind) -> Scalar {
    match kind {
        RoutineKind::Int | RoutineKind::Bound => Scalar::Int,
        RoutineKind::Bool => Scalar::Bool,
        RoutineKind::Float => Scalar::Float,
        RoutineKind::Text | RoutineKind::NullableText => Scalar::Text,
        _ => unreachable!("a tabled routine takes and gives scalars, not {kind:?}"),
    }
}

impl Checker<'_> {
    pub(super) fn tabled(&mut self, name: &str, values: Vec<Expr>, span: Span) -> Expr {
        let (routine, presets) = entry(name);
        let least = routine.params().len() - presets.len();
        let most = least + presets.iter().filter(|preset| matches!(preset, Optional(_))).count();
        if !(least..=most).contains(&values.len()) {
            let receiver = usize::from(name.starts_with("str__"));
            return self.fail(wrong_count(
                public_name(name),
                least - receiver..=most - receiver,
                values.len() - receiver,
                span,
            ));
        }
        let (omitted, what) = (&presets[values.len() - least..], format!("this argument of `{}`", public_name(name)));
        let given = values.into_iter().zip(routine.params()).map(|(value, &kind)| {
            let convert = |checker: &mut Self, value| checker.scalar(value, scalar_of(kind), &what);
            if matches!(kind, RoutineKind::NullableText | RoutineKind::Bound) {
                self.keeping_null(value, convert)
            } else {
                convert(self, value)
            }
        });
        let operands = given.chain(omitted.iter().map(|&(Optional(word) | Constant(word))| build::int(word, span)));
        let operands = operands.collect();
        let routine = match routine {
            Routine::FloatPower if self.has_prefixes() => Routine::MathPower,
            Routine::Sin | Routine::Cos | Routine::Tan if self.has_prefixes() => {
                return self.of_finite_angle(routine, operands, span);
            }
            _ => routine,
        };
        match routine.result() {
            RoutineKind::Int => self.as_own_number(build::call(routine, operands, Scalar::Int, span)),
            RoutineKind::Texts => self.new_list(routine, operands, &TEXT.into(), span),
            RoutineKind::Nothing => {
                build::then(vec![Stmt::Eval(build::call(routine, operands, Scalar::Int, span))], build::null(span))
            }
            kind => build::call(routine, operands, scalar_of(kind), span),
        }
    }
}
