//! Values that don't fit where they are going, and how to make them fit.

use super::{Speaker, with_article};
use crate::ast::Scalar;
use crate::check::problem::TypeProblem::{self, *};
use crate::check::problem::{self as facts, Demand, Goal, Holder, MismatchClue, Need, NonValue};
use crate::diagnostic::Diagnostic;
use crate::lang::Terms;
use crate::typed::{BOOL, CHAR, FLOAT, Kind, TEXT, Type, prefix_word, signature, type_name};

pub(super) const MAKE_AGAIN: &str = "a value keeps the definition that it was made with, so make it again";

const UNCONVERTIBLE: &str = "sct can't convert a dict's keys, a field's tuple, or what a generator, a function value, \
                             a default argument or a module may hold";

pub(super) fn word(problem: TypeProblem, s: &Speaker) -> Diagnostic {
    match problem {
        Mismatch(facts) => mismatch(*facts, true, s),
        Conflict(facts) => mismatch(*facts, false, s),
        AlreadyStored { held, found } => s
            .say(format!("an earlier input has left {} where this puts {}", s.noun(&held), s.noun(&found)))
            .hint("assign the variable a new value that has both, or for a field, define its class again")
            .note(UNCONVERTIBLE),
        EndlessType => s.say("this value would have to contain its own type, without end"),
        WrongScalar { demand, wanted, found, is_quotient } => {
            let wanted = Type::from(if wanted == Scalar::Int { s.language.rules.whole_number } else { wanted });
            let (subject, noun) = (demanded(demand), s.noun(&wanted));
            let wrong = s.say(format!("{subject} must be {noun}, but this is {}", s.noun(&found)));
            match is_quotient && wanted.is_integer() {
                true => wrong.hint("`/` always keeps the fraction, and `//` divides whole numbers"),
                false => with_remedy(wrong, &found, &wanted, s),
            }
        }
        Unfit(need, found) => unfit(need, &found, s),
        NotACondition { found, is_numeric } => {
            let Terms { join, and, .. } = s.language.words;
            let advice = match is_numeric {
                _ if !s.language.rules.plus_joins && s.text(s.at).contains(join) => {
                    format!("`{join}` joins texts: conditions are joined with `{and}`")
                }
                true => format!("compare it with something, as in `{} > 0`", s.quoted()),
                false => "compare it with something".to_owned(),
            };
            let (truth, found) = (s.scalar_noun(Scalar::Bool), s.noun(&found));
            s.say(format!("a condition must be {truth}, but this is {found}")).hint(advice)
        }
        NotAValue(what) => non_value(what, s.quoted(), s),
        InfiniteLiteral => s.say("this number is too large"),
        LiteralOutOfRange { bits } => {
            let (noun, limit) = (s.scalar_noun(s.language.rules.whole_number), 1i128 << (bits - 1));
            let range = format!("the range is {} to {}", -limit, limit - 1);
            s.say(format!("this number is too large to fit in {noun}, which has {bits} bits")).hint(range)
        }
        NotOneCharacter { length } => s.say(format!("one character is needed here, but this has {length}")),
        MixedTuple(one, other) => {
            let (one, other) = (s.noun(&one), s.noun(&other));
            s.say(format!("this tuple holds both {one} and {other}, so it is no sequence of one type"))
                .hint("unpack it into variables, or index it with a plain number")
        }
        TwoSignatures { name, functions } => {
            let keyword = s.language.words.function;
            let [one, two] = functions.each_ref().map(|own| signature(own, s.language).replacen(keyword, "", 1));
            s.say(format!("`{name}` has one signature, so it can't hold both `{one}` and `{two}`"))
                .label(functions[0].ast.name.span, "the first function")
        }
        LargeTuple { limit } => s.say(format!("a tuple's type can have at most {limit} parts")),
        LargeRecord { limit } => s.say(format!("a new record can have at most {limit} records inside it")),
    }
}

fn non_value(what: NonValue, text: &str, s: &Speaker) -> Diagnostic {
    match what {
        NonValue::Type => s.say(format!("`{text}` is a type, but a value is needed here")),
        NonValue::Module => s.say(format!("`{text}` is a module, so name one of its members")),
        NonValue::Function => s
            .say(format!("`{text}` is a function, so call it with parentheses: `{text}()`"))
            .fix(s.at, format!("{text}()")),
        NonValue::Void(declared) => s
            .say(format!("`{text}` gives no value, so there is nothing to use here"))
            .label_if(declared, format!("declared `{}` here", s.language.words.void)),
    }
}

fn demanded(demand: Demand) -> String {
    String::from(match demand {
        Demand::Index => "an index",
        Demand::Size => "a size",
        Demand::SliceBound => "a slice's bound",
        Demand::RangeBound => "each bound of `scope`",
        Demand::Message => "a message",
        Demand::MemberNumber => "a member's number",
        Demand::SoughtText => "what is looked for in a text",
        Demand::OwnText => "what `str` returns",
        Demand::Format => "a format",
        Demand::Places => "the number of places",
        Demand::OnlyArgument(name) => return format!("the argument of `{name}`"),
        Demand::FirstArgument(name) => return format!("the first argument of `{name}`"),
        Demand::Argument(name) => return format!("this argument of `{name}`"),
        Demand::Conversion(conversion) => return conversion.into(),
    })
}

fn held_by(holder: Holder, s: &Speaker) -> String {
    String::from(match holder {
        Holder::Unnamed => "this",
        Holder::Element | Holder::CopiedElement => return format!("each element of this {}", s.language.words.list),
        Holder::TuplePart => "each part of this tuple",
        Holder::Key => "each key of this dict",
        Holder::DictValue => "each value of this dict",
        Holder::Replacement => "what replaces a slice",
        Holder::Receiver => "the object",
        Holder::Default => "the default",
        Holder::Choice => "each result of this choice",
        Holder::Compared => "each value that is compared",
        Holder::Yielded => "what each generator here yields",
        Holder::OverrideResult => "what each override of this method returns",
        Holder::CalleeResult => "what each function that can be called here returns",
        Holder::SubclassField => "this field of each subclass",
        Holder::HidingField => "a field that hides a variable of its class",
        Holder::HidingVariable => "a variable that hides one of a base class",
        Holder::Sequence => "the sequence",
        Holder::Dict => "the dict",
        Holder::Manager => "the manager",
    })
}

fn unfit(need: Need, ty: &Type, s: &Speaker) -> Diagnostic {
    let (found, text, list) = (s.noun(ty), s.quoted(), with_article(s.language.words.list));
    match need {
        Need::Key => s.say(format!("{found} can change, so it can't be a key")),
        Need::Sequence => s
            .say(format!("{found} has no elements to go through"))
            .hint_if(ty.is_integer().then(|| format!("to count up to it, write `scope({text})`"))),
        Need::Counter(name) => s.say(format!("`{name}` is {found}, so it can't count")),
        Need::Subject => {
            let [number, text] = [s.language.rules.whole_number, Scalar::Text].map(|scalar| s.scalar_noun(scalar));
            s.say(format!("a `switch` chooses by {number} or {text}, but this is {found}"))
        }
        Need::Label(subject) => {
            s.say(format!("this label is {found}, but the `switch` chooses by {}", s.noun(&subject)))
        }
        Need::Exception => s.say(format!("{found} is not an exception")).hint(match ty.class() {
            Some(class) => format!("make it one with `class {}(Exception)`", class.name.text),
            None => format!("write `Exception({text})`"),
        }),
        Need::Manager => {
            s.say(format!("`with` needs an object with the methods `enter` and `exit`, but this is {found}"))
        }
        Need::Readable => s.say(format!("{found} can't be read all at once, so read its parts one by one")),
        Need::Convertible(scalar) => s.say(format!("{found} can't be converted to {}", s.scalar_noun(scalar))),
        Need::Term => s.say(format!("{found} is not a number")),
        Need::Texts => {
            s.say(format!("`join` joins texts, but this is {found}")).hint(format!("`map(str, {text})` converts them"))
        }
        Need::Length(name) => s.say(format!("{found} has no length for `{name}` to give")),
        Need::Number(name) => s.say(format!("`{name}` needs a number, but this is {found}")),
        Need::List(name) => s.say(format!("`{name}` needs {list} first, but this is {found}")),
        Need::ListParameter(function, parameter) => s
            .say(format!("`{function}` takes {list} as `{}`, but this is {found}", parameter.text))
            .label(parameter.span, "declared here"),
    }
}

/// Whether the place's type `is_written` or inferred.
fn mismatch(facts: facts::Mismatch, is_written: bool, s: &Speaker) -> Diagnostic {
    let facts::Mismatch { into, held, found, is_whole, cause, clue } = facts;
    let [wanted, given] = s.contrasted(&held, &found);
    let name = match &into {
        Goal::Variable(variable) | Goal::Argument(_, variable) => variable.name.text.to_string(),
        Goal::Result(function) => function.public_name().into(),
        Goal::Other(holder) => held_by(*holder, s),
    };
    let wrong = s.say(match &into {
        Goal::Variable(_) if is_written => format!("`{name}` is {wanted}, so it can't take {given}"),
        Goal::Argument(function, _) if is_whole => {
            format!("`{}` takes {wanted} as `{name}`, but this is {given}", function.public_name())
        }
        Goal::Variable(_) | Goal::Argument(..) => format!("`{name}` holds {wanted} where this has {given}"),
        Goal::Result(_) if is_written => format!("`{name}` returns {wanted}, but this is {given}"),
        Goal::Result(_) => format!("`{name}` gives {given} here, but {wanted} elsewhere"),
        Goal::Other(_) if is_whole => format!("{name} must be {wanted}, but this is {given}"),
        Goal::Other(_) => format!("this holds {given} where {wanted} is needed"),
    });
    let reason = if is_written { "declared here".to_owned() } else { format!("this makes it {wanted}") };
    let mut wrong = wrong.label_if(cause, reason);
    if is_whole {
        wrong = with_remedy(wrong, &found, &held, s);
    }
    match clue {
        MismatchClue::Superseded => wrong
            .hint("values of the earlier definition may still be here, so define this place's class or variable again"),
        MismatchClue::Namesakes => wrong.hint(MAKE_AGAIN),
        MismatchClue::Rename(better) => wrong.hint(format!("a variable for this would be named `{better}`")),
        MismatchClue::None if matches!(into, Goal::Variable(_)) && !is_whole => {
            wrong.hint("a variable has one type throughout, so put this in another")
        }
        MismatchClue::None => wrong,
    }
}

/// Adds the way to turn the problem's value, of the type `found`, into what is wanted.
fn with_remedy(wrong: Diagnostic, found: &Type, wanted: &Type, s: &Speaker) -> Diagnostic {
    let text = s.quoted();
    match (&found.kind, &wanted.kind) {
        (Kind::Scalar(_), Kind::Scalar(to)) => match text.strip_prefix('"').and_then(|rest| rest.strip_suffix('"')) {
            Some(inner) if !inner.contains('"') => with_respelling(wrong, inner, *to, s),
            _ => with_conversion(wrong, found, wanted, s),
        },
        (Kind::Function(_), _) => wrong.hint(format!("to call it, write `{text}(…)`")),
        (Kind::List(_), Kind::Scalar(_)) => wrong.hint(format!("for one element, add an index: `{text}[…]`")),
        (&TEXT, Kind::List(element)) if element.peek().kind == CHAR => {
            wrong.hint(format!("for text, declare it as {}", s.noun(found)))
        }
        (Kind::Scalar(_), Kind::Member(own)) if let Some(first) = own.members.first() => {
            wrong.hint(format!("name a member, as in `{}.{}`", own.name.text, first.text))
        }
        _ => wrong,
    }
}

/// For a text literal that spells a value of the wanted type.
fn with_respelling(wrong: Diagnostic, inner: &str, wanted: Scalar, s: &Speaker) -> Diagnostic {
    let notation = &s.language.notation;
    let truth = [notation.true_word, notation.false_word].into_iter().find(|word| word.eq_ignore_ascii_case(inner));
    let is_number = inner.parse::<f64>().is_ok() && inner.ends_with(|c: char| c.is_ascii_digit());
    let is_one = inner.chars().count() == 1;
    let (advice, better) = match (wanted, truth) {
        (Scalar::Char, _) if is_one => ("one character goes in single quotes", format!("'{inner}'")),
        (Scalar::Char, _) => return wrong.hint(format!("{} holds one character, not several", s.scalar_noun(wanted))),
        (Scalar::Bool, Some(word)) if notation.quoted_truth => ("it is written in capitals", format!("\"{word}\"")),
        (Scalar::Bool, Some(word)) => ("it is written without quotes", word.to_owned()),
        _ if is_number && Type::from(wanted).is_number() => ("it is written without quotes", inner.to_owned()),
        _ => return wrong,
    };
    wrong.hint(format!("{advice}: {better}")).fix(s.at, better)
}

fn with_conversion(wrong: Diagnostic, found: &Type, wanted: &Type, s: &Speaker) -> Diagnostic {
    let (rules, notation) = (&s.language.rules, &s.language.notation);
    match wanted.kind {
        _ if rules.conversions => {
            let name = if rules.prefixes.is_some() { prefix_word } else { type_name }(wanted, s.language);
            let effect = if found.kind == FLOAT && wanted.is_integer() { "drops the fraction" } else { "converts it" };
            let converted = format!("{name}({})", s.quoted());
            wrong.hint(format!("`{converted}` {effect}")).fix_if(s.at, s.can_quote(s.at).then_some(converted))
        }
        BOOL => wrong.hint(format!("it is either `\"{}\"` or `\"{}\"`", notation.true_word, notation.false_word)),
        _ if found.is_number() && wanted.is_number() => {
            wrong.hint(format!("to keep the fraction, declare it as {}", s.noun(found)))
        }
        _ => wrong,
    }
}
