//! Legal code that is almost surely wrong.

use super::Speaker;
use crate::ast::Scalar;
use crate::builtin;
use crate::check::problem::Suspicion::{self, *};
use crate::check::problem::{Fate, FractionUse, Outer, Placeholder, Unequal};
use crate::diagnostic::Diagnostic;
use crate::source::Span;

pub(super) fn word(problem: Suspicion, s: &Speaker) -> Diagnostic {
    let (text, words, null) = (s.quoted(), &s.language.words, s.language.notation.null_word);
    let has = |function| builtin::function(s.language, function).is_some();
    match problem {
        FunctionAsCondition => {
            s.say(format!("this condition always holds: `{text}` is a function, so call it with `{text}(…)`"))
        }
        FunctionShown => s
            .say(format!("`{text}` is a function, so this shows no result of it"))
            .hint(format!("to call it, write `{text}()`")),
        AlwaysNull(name) => s
            .say(format!("`{name}` returns no value, so this is always {null}"))
            .hint("give it a `return` with its result, or call it as a statement of its own"),
        NullInArithmetic => s.say(format!("{null} can't be used in arithmetic, so this will fault")),
        JoinedInputs { first } => s
            .say("both of these were read as text, so they are joined and not added")
            .hint(format!("to get numbers, declare their type: `{} {} = input();`", words.integer, s.quote(first))),
        JoinedNumbers => s
            .say("these numbers are joined to the text one after the other, and not added")
            .hint(format!("to add them first, write `({text})`")),
        NotBindsTightly { operand } => s.misread_not(operand, "before the comparison"),
        ComparesTruth([left, right, last]) => s
            .say(format!("this compares `{}` with the truth value of `{}`", s.quote(last), s.quote(left)))
            .hint(s.write_both([left, right])),
        NeverEqual { value, reason } => {
            let reason = match reason {
                Unequal::OneCharacter => "it is one character",
                Unequal::Capitals => "it has no small letters",
                Unequal::SmallLetters => "it has no capitals",
                Unequal::Remainder => "a remainder is smaller than its divisor",
            };
            s.say(format!("`{}` is never {text}: {reason}", s.quote(value)))
        }
        NeverIdentical { sign, is_negated } => {
            let better = if is_negated { "!=" } else { "==" };
            s.say("this is made anew, so nothing else is the very same one")
                .hint(format!("`{better}` compares what two hold"))
                .fix(sign, better)
        }
        SearchAsCondition => s
            .say("`find` gives an index, or -1, so it counts as false only for a match at the very start")
            .hint(format!("for a match anywhere, write `{text} >= 0`")),
        LogicAsValue { first, others, word, calls, is_pair } => {
            let (word, truth) = (s.quote(word), s.scalar_noun(Scalar::Bool));
            let wrong = s.say(format!("`{word}` gives {truth}, and not one of its operands"));
            let is_whole = is_pair && s.can_quote(first) && s.can_quote(others);
            // A call must not be made twice.
            let subject = if calls { "x" } else { s.quote(first) };
            match s.language.choice(subject, subject, s.quote(others)) {
                Ok(choice) if calls => {
                    wrong.hint(format!("keep `{}` in a variable, and choose as in `{choice}`", s.quote(first)))
                }
                Ok(choice) => wrong.hint(format!("write `{choice}`")).fix_if(s.at, is_whole.then_some(choice)),
                Err(advice) => wrong.hint(advice),
            }
        }
        CodeShown { should_join } => {
            let convert = if has("chr") { "chr" } else { words.character };
            let (advice, mended) = match should_join {
                true => ("to join the parts, start with a text", format!("\"\" + {text}")),
                false => ("for the character with that code, convert it", format!("{convert}({text})")),
            };
            s.say(format!("`{text}` works with a character's code, so it gives a number, which shows as digits"))
                .hint(format!("{advice}: `{mended}`"))
                .fix_if(s.at, s.can_quote(s.at).then_some(mended))
        }
        NumberAgainstDigit { name, digit } => s
            .say(format!("`{name}` is a number, so it is compared with this character's code"))
            .hint(format!("the number is `{digit}`"))
            .fix(s.at, digit),
        CharacterAgainstNumber { value, digit } => s
            .say(format!("`{}` is a character, so its code is compared with {digit}", s.quote(value)))
            .hint(format!("the digit is `'{digit}'`"))
            .fix(s.at, format!("'{digit}'")),
        MissingTerminator { text, index } => {
            let length = s.language.notation.length_function.unwrap_or_default();
            s.say(format!("{} has no terminator, so this loop runs past its end", s.scalar_noun(Scalar::Text)))
                .hint(format!("go on while `{} < {length}({})`", s.quote(index), s.quote(text)))
        }
        LostFraction { sign, before } => lost_fraction(sign, before, s),
        DroppedFraction => s
            .say("the quotient goes into a whole number, so its fraction is dropped")
            .hint("`//` divides whole numbers"),
        KeptFraction { target, divisor } => {
            let (name, divisor) = (s.quote(target), s.quote(divisor));
            let quotient =
                if has("floor") { format!("floor({name} / {divisor})") } else { format!("{name} // {divisor}") };
            s.say(format!("this keeps the fraction, so `{name}` does not lose its last digit"))
                .hint(format!("write `{name} = {quotient}`"))
        }
        UnfilledFormat(placeholder) => {
            let (place, advice) = match placeholder {
                Placeholder::Conversion(conversion, whole) => (conversion.into(), s.language.instead_of_format(&whole)),
                Placeholder::Braced(inside) => (format!("{{{inside}}}"), s.language.how_to_show_values()),
                Placeholder::LineEnd => ("\\n".to_owned(), "a line ends at `#`".to_owned()),
            };
            s.say(format!("`{place}` is shown as it stands, and not filled in")).hint(advice)
        }
        UnusedResult { is_exception } => {
            s.say(format!("the result of `{text}` is not used")).hint(match is_exception {
                true => "to raise it, put `raise` before it".to_owned(),
                false => format!("assign it to a variable, or show it with `{}`", words.output),
            })
        }
        LostList { method, list, is_stored } => {
            let outcome = if is_stored { ", which is what gets stored" } else { "" };
            s.say(format!("`{method}` makes its change in place and gives {null}{outcome}"))
                .hint(format!("call it on a line of its own, and go on using `{}`", s.quote(list)))
        }
        LostInput { target } => s.lost_input(s.quote(target), ""),
        SecondVariable { name, outer, fate } => {
            let fate = match fate {
                Fate::MadeFromOuter => " from the outer one, and hides that",
                Fate::OnlyChanged => ", which is changed but never used",
                Fate::Unread => ", which nothing reads",
            };
            s.say(format!("this makes a second `{name}`{fate}"))
                .label(outer, "this one stays as it is")
                .hint(format!("to change the outer `{name}`, assign to it without declaring it: `{name} = …`"))
        }
        MissedOuter(name, outer) => {
            let unread = s.say(format!("this makes a new `{name}` inside the function, which nothing reads"));
            match outer {
                Outer::Field => {
                    unread.hint(format!("to change the field, write `self.{name}`")).fix(s.at, format!("self.{name}"))
                }
                Outer::Global => {
                    unread.hint(format!("to change the file's `{name}`, start the function with `global {name};`"))
                }
                Outer::GlobalBelow(below) => unread.label(below, "to change this one, move it above the function"),
            }
        }
        LikelyTypo { name, near, is_field } => {
            let noun = if is_field { "field" } else { "variable" };
            s.say(format!("this makes a new {noun} `{name}`, which nothing reads"))
                .hint(format!("did you mean `{near}`?"))
                .fix(s.at, near)
        }
        WidenedElements { cause } => s
            .say("this int is stored as a double, for a reason that lies elsewhere")
            .label(cause, "this makes the elements doubles")
            .hint("lists that meet, or that are made at one place, hold one type")
            .hint("if doubles are meant, write them here too, as in `1.0`"),
        ConvertedElements(name) => s
            .say(format!("this turns the ints in `{name}` into doubles"))
            .hint("a list or a dict holds one type, and so do those that meet"),
    }
}

fn lost_fraction(sign: Span, before: FractionUse, s: &Speaker) -> Diagnostic {
    let event = match before {
        FractionUse::Decimal => format!("it becomes {}", s.scalar_noun(Scalar::Float)),
        FractionUse::Operand => "it is used".to_owned(),
        FractionUse::Rounding(function) => format!("`{function}` sees it"),
        FractionUse::Conversion(conversion) => format!("`{conversion}` shows it"),
    };
    let lost = s.say(format!("both sides are whole numbers, so the fraction is lost before {event}"));
    let dividend = s.quote(Span { end: sign.start.max(s.at.start), ..s.at }).trim();
    match s.language.words.exact_division {
        Some(operator) => lost.hint(format!("`{operator}` keeps the fraction")).fix(sign, operator),
        None if dividend.parse::<i64>().is_ok() => lost.hint(format!("write `{dividend}.0` to keep it")),
        None => lost.hint(format!("write `1.0 * {dividend}` to keep it")),
    }
}
