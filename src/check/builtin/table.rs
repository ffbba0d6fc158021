//! The built-ins that are one routine, with scalars in and out.

use super::public_name;
use crate::ast::Scalar::{self, Bool, Float, Int, Text};
use crate::check::expr::{build, wrong_count};
use crate::check::unit::Checker;
use crate::ir::Routine;
use crate::ir::layout::{self, NULL};
use crate::source::Span;
use crate::typed::{Expr, Stmt, TEXT};

/// An operand of the routine.
#[derive(Clone, Copy)]
enum Operand {
    Required(Scalar),
    /// With the word that stands in when it is left out.
    Optional(Scalar, i64),
    Constant(i64),
}

use Operand::{Constant, Optional, Required};

const NUMBER: Operand = Required(Float);
const WHOLE: Operand = Required(Int);
const WORDS: Operand = Required(Text);

/// The routine, its operands, and its result, which is `None` for a list of texts or for nothing.
fn entry(name: &str) -> (Routine, Vec<Operand>, Option<Scalar>) {
    let space = layout::pack_text(*b" ");
    let (routine, operands, result) = match name {
        "pow" => (Routine::FloatPower, vec![NUMBER, NUMBER], Float),
        "sin" => (Routine::Sin, vec![NUMBER], Float),
        "cos" => (Routine::Cos, vec![NUMBER], Float),
        "tan" => (Routine::Tan, vec![NUMBER], Float),
        "atan2" => (Routine::Atan2, vec![NUMBER, NUMBER], Float),
        "exp" => (Routine::Exp, vec![NUMBER], Float),
        "log" => (Routine::Log, vec![NUMBER], Float),
        "log10" => (Routine::Log10, vec![NUMBER], Float),
        "random" | "random__randint" => (Routine::RandomBetween, vec![WHOLE, WHOLE], Int),
        "random__random" => (Routine::RandomFraction, vec![], Float),
        "random__seed" => return (Routine::RandomSeed, vec![WHOLE], None),
        "clock" => (Routine::Clock, vec![], Float),
        "upper" | "str__upper" => (Routine::Upper, vec![WORDS], Text),
        "lower" | "str__lower" => (Routine::Lower, vec![WORDS], Text),
        "trim" => (Routine::Strip, vec![WORDS, Constant(NULL)], Text),
        "substring" => (Routine::Substring, vec![WORDS, WHOLE, WHOLE], Text),
        "find" => (Routine::TextFind, vec![WORDS, WORDS, Constant(0)], Int),
        "fixed" => (Routine::Fixed, vec![NUMBER, WHOLE], Text),
        "pad" => (Routine::Pad, vec![WORDS, WHOLE, Constant(space)], Text),
        "str__pad" => (Routine::Pad, vec![WORDS, WHOLE, WORDS], Text),
        "str__strip" => (Routine::Strip, vec![WORDS, Optional(Text, NULL)], Text),
        "str__split" => return (Routine::Split, vec![WORDS, Optional(Text, NULL), Optional(Int, -1)], None),
        "str__replace" => (Routine::Replace, vec![WORDS, WORDS, WORDS, Optional(Int, -1)], Text),
        "str__find" => (Routine::TextFind, vec![WORDS, WORDS, Optional(Int, 0)], Int),
        "str__count" => (Routine::TextCount, vec![WORDS, WORDS], Int),
        "str__startswith" => (Routine::StartsWith, vec![WORDS, WORDS], Bool),
        "str__endswith" => (Routine::EndsWith, vec![WORDS, WORDS], Bool),
        "str__isdigit" => (Routine::IsDigit, vec![WORDS], Bool),
        "str__isalpha" => (Routine::IsAlpha, vec![WORDS], Bool),
        _ => unreachable!("every built-in is either tabled or has code of its own, but not {name}"),
    };
    (routine, operands, Some(result))
}

impl Checker<'_> {
    pub(super) fn tabled(&mut self, name: &str, values: Vec<Expr>, span: Span) -> Expr {
        let (routine, operands, result) = entry(name);
        let count = |test: fn(&&Operand) -> bool| operands.iter().filter(test).count();
        let (least, most) =
            (count(|operand| matches!(operand, Required(_))), count(|operand| !matches!(operand, Constant(_))));
        if !(least..=most).contains(&values.len()) {
            let receiver = usize::from(name.starts_with("str__"));
            return self.fail(wrong_count(
                public_name(name),
                least - receiver..=most - receiver,
                values.len() - receiver,
                span,
            ));
        }
        let (mut values, what) = (values.into_iter(), format!("this argument of `{}`", public_name(name)));
        let operand = |operand: Operand| match (operand, values.next()) {
            (Optional(scalar, NULL), Some(value)) => {
                self.keeping_null(value, |checker, value| checker.scalar(value, scalar, &what))
            }
            (Required(scalar) | Optional(scalar, _), Some(value)) => self.scalar(value, scalar, &what),
            (Optional(_, word) | Constant(word), _) => build::int(word, span),
            (Required(_), None) => unreachable!("they were counted"),
        };
        let operands = operands.into_iter().map(operand).collect();
        match result {
            Some(Int) => self.as_own_number(build::call(routine, operands, Int, span)),
            Some(scalar) => build::call(routine, operands, scalar, span),
            None if routine == Routine::Split => self.new_list(routine, operands, &TEXT.into(), span),
            None => build::then(vec![Stmt::Eval(build::call(routine, operands, Int, span))], build::null(span)),
        }
    }
}
