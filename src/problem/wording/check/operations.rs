//! Operators and calls that are given the wrong things.

use std::ops::RangeInclusive;

use super::types::MAKE_AGAIN;
use super::{Speaker, counted};
use crate::check::problem::OperationProblem::{self, *};
use crate::check::problem::WrongArgument as Argument;
use crate::diagnostic::Diagnostic;
use crate::source::Span;
use crate::typed::{CHAR, FLOAT, Kind, TEXT, Type, signature, type_name};

pub(super) fn word(problem: OperationProblem, s: &Speaker) -> Diagnostic {
    let text = s.quoted();
    match problem {
        WrongOperands { sign, operands, follows_join } => wrong_operands(sign, operands, follows_join, s),
        WrongSign(found) => s.say(format!("a sign needs a number, but this is {}", s.noun(&found))),
        NotSteppable(held) => s.say(format!("{} can't be counted up or down", s.noun(&held))),
        UpdateChangesType { held, new, parts } => {
            let ([target, sign, operand], own) = (parts.map(|part| s.quote(part)), type_name(&held, s.language));
            let sign = sign.trim().trim_end_matches('=');
            let term = if operand.contains(' ') { &format!("({operand})") } else { operand };
            let advice = match new.kind {
                FLOAT => format!("`{target} = {own}({target} {sign} {term})` drops the fraction"),
                _ => format!("`{own}({operand})` turns the text into a number"),
            };
            s.say(format!("`{target}` is {}, but this would make it {}", s.noun(&held), s.noun(&new)))
                .hint_if((s.language.rules.conversions && held.is_number()).then_some(advice))
        }
        ChainedComparison(both) => s.say("comparisons can't be chained").hint(s.write_both(both)),
        NotBeforeComparison { operand } => s.misread_not(operand, "so the comparison needs parentheses"),
        Renumbered(left, right) => {
            let [first, second] = s.contrasted(&left, &right);
            s.say(format!("{first} can't be compared with {second}")).hint(MAKE_AGAIN)
        }
        NotIndexable(Type { kind: Kind::Function(_), .. }, base) => {
            s.say(format!("`{0}` is a function, so its arguments go in parentheses: `{0}(…)`", s.quote(base)))
        }
        NotIndexable(found, base) => {
            s.say(format!("`{}` is {}, which has no elements to index", s.quote(base), s.noun(&found)))
        }
        NoSuchPart { parts, index } => {
            s.say(format!("this tuple has {}, so it has no index {index}", counted(parts, "part")))
        }
        VariableTupleSlice => s.say("a tuple can be sliced only by plain numbers, since they decide its type"),
        VariableTupleRepeat { limit } => s
            .say(format!("a tuple can only be repeated by a number that is written out, up to {limit}"))
            .hint("a list can have any length"),
        NotCallable(found) => {
            s.say(format!("`{text}` is {}, not a function", s.noun(&found))).hint_if(match found.kind {
                TEXT if text.starts_with(['"', '\'']) => {
                    Some("to join it with what follows, put a `+` between them".to_owned())
                }
                Kind::List(_) | Kind::Dict(..) | TEXT => Some(format!("an index goes in square brackets: `{text}[…]`")),
                _ => found.is_number().then(|| format!("to multiply, write `{text} * (…)`")),
            })
        }
        RecordCalled(name) => s
            .say(format!("`{name}` is a type, not a function"))
            .hint(format!("declare one with `{name} name = {{…}};`")),
        ConstantCalled(name) => s.say(format!("`{name}` is a number, so it needs no parentheses")),
        DeepSpecialisation { name, limit } => s
            .say(format!("`{name}` would have to be specialised more than {limit} levels deep"))
            .hint("each call passes it a larger type than it was given"),
        ManySpecialisations { name, limit } => s
            .say(format!("`{name}` is given too many different types: the limit is {limit}"))
            .hint("its calls may pass it ever larger types; each function or generator also counts as one"),
    }
}

impl Speaker<'_> {
    pub(super) fn write_both(&self, [left, right]: [Span; 2]) -> String {
        format!("write `{} {} {}`", self.quote(left), self.language.words.and, self.quote(right))
    }

    /// Of a comparison that starts with "not".
    pub(super) fn misread_not(&self, operand: Span, outcome: &str) -> Diagnostic {
        let word = self.quote(Span { end: operand.start, ..self.at });
        self.say(format!("`{}` applies to `{}` alone, {outcome}", word.trim(), self.quote(operand)))
            .hint(format!("write `{word}({})`", self.quote(operand.to(self.at))))
    }
}

fn wrong_operands(sign: Span, [left, right]: [(Type, Span); 2], follows_join: bool, s: &Speaker) -> Diagnostic {
    let ([first, second], sign, join) = (s.contrasted(&left.0, &right.0), s.text(sign).trim(), s.language.words.join);
    let meeting = |test: fn(&Type, &Type) -> bool| {
        [(&left, &right), (&right, &left)].into_iter().find(|(one, other)| test(&one.0, &other.0))
    };
    let advice = if !s.language.rules.conversions {
        meeting(|one, _| matches!(one.kind, TEXT | CHAR))
            .filter(|_| sign == "+")
            .map(|_| format!("`{join}` joins values as text"))
    } else if sign == "%" && left.0.kind == TEXT && s.text(left.1).contains('%') {
        Some(format!("`%` fills in no format here: join the parts with `{join}`"))
    } else if follows_join && right.0.is_number() {
        Some(format!("`{join}` has already joined what is before the `{sign}`: put that operation in parentheses"))
    } else if let Some((text, number)) = meeting(|one, other| matches!(one.kind, TEXT | CHAR) && other.is_number()) {
        let result = if text.0.kind == TEXT { "turns the text into a number" } else { "gives its code" };
        Some(format!("`{}({})` {result}", type_name(&number.0, s.language), s.quote(text.1)))
    } else if let Some((function, _)) = meeting(|one, _| matches!(one.kind, Kind::Function(_))) {
        Some(format!("to call it, write `{}(…)`", s.quote(function.1)))
    } else {
        let list = meeting(|one, other| matches!(one.kind, Kind::List(_)) && other.scalar().is_some());
        list.map(|(list, _)| format!("for one element, add an index: `{}[…]`", s.quote(list.1)))
    };
    s.say(format!("`{sign}` can't be used between {first} and {second}")).hint_if(advice)
}

fn wrong_count(name: &str, wanted: RangeInclusive<usize>, given: usize, s: &Speaker) -> Diagnostic {
    let takes = match wanted.into_inner() {
        (0, 0) => "no arguments".to_owned(),
        (least, most) if least == most => counted(most, "argument"),
        (least, usize::MAX) => format!("at least {}", counted(least, "argument")),
        (least, most) => format!("{least} to {most} arguments"),
    };
    s.say(format!("`{name}` takes {takes}, but is given {given}"))
}

pub(super) fn wrong_argument(argument: Argument, s: &Speaker) -> Diagnostic {
    match argument {
        Argument::Count(name, wanted, given, None) => wrong_count(&name, wanted, given, s),
        Argument::Count(name, wanted, given, Some(own)) => wrong_count(&name, wanted, given, s)
            .label(own.ast.name.span, format!("declared as `{}`", signature(&own, s.language))),
        Argument::Prompts { name, given } => {
            wrong_count(&name, 0..=1, given, s).hint("join the parts of its prompt with `+`")
        }
        Argument::Repeated(name) => s.say(format!("`{name}` is given twice")),
        Argument::NoSuchParameter { function, name, near } => s
            .say(format!("`{function}` has no parameter named `{name}`"))
            .hint_if(near.map(|near| format!("did you mean `{near}`?"))),
        Argument::Named(function) => s.say(format!("`{function}` takes no arguments by name")),
        Argument::NamedForWrite(name) => s.say("`write` takes no arguments by name").hint_if(match &*name {
            "end" => Some("to stay on the line, end with a literal that ends in a space"),
            "sep" => Some("for another separator, join the items with `+` or `join`"),
            _ => None,
        }),
        Argument::Unnamed(class) => {
            s.say("`new` takes an object's fields by name").hint(format!("to run `init`, write `{class}(…)`"))
        }
        Argument::NoInit { class, other } => s
            .say(format!("`{class}` has no `init` method, so it takes no arguments"))
            .label_if(other, "name this `init`"),
        Argument::NoReceiver { method, class } => {
            s.say(format!("`{method}` is a method, so call it on an object of the class `{class}`"))
        }
    }
}
