//! What is said of legal code that is almost surely wrong.

use super::Speaker;
use crate::ast::Name;
use crate::diagnostic::Diagnostic;
use crate::lint::LintProblem::{self, *};
use crate::source::Span;

const NO_LIST: &str = "this gives one truth value, and is no list of values to compare with";

impl Speaker<'_> {
    pub(super) fn lint(&self, problem: LintProblem) -> Diagnostic {
        let (at, language) = (self.at, self.language);
        let (quote, this) = (|span| self.quote(span), self.quote(at));
        let constant = |answer: bool, reason: &str| {
            self.say(format!("this condition {}: {reason}", if answer { "always holds" } else { "never holds" }))
        };
        let alone = || self.say(format!("`{this}` alone is compared with nothing, so it always gives the same answer"));
        match problem {
            AssignedCondition { target, sign, is_negated } => {
                let meant = if is_negated { "!=" } else { "==" };
                let message = format!("this condition changes `{}`: to compare it, write `{meant}`", quote(target));
                self.say(message).fix(sign, format!(" {meant} "))
            }
            LoneEquality { left, sign, right } => {
                let assignment = [left, right].map(quote).join(" = ");
                self.say(format!("`==` compares and changes nothing: to assign, write `{assignment}`")).fix(sign, "=")
            }
            LoneComparison => self.say("the result of this comparison is not used"),
            ReversedUpdate { target, sign, amount } => {
                let (name, amount) = (quote(target), quote(amount).trim());
                self.say(format!("`={sign}` is not one operator, so this only sets `{name}` to `{sign}{amount}`"))
                    .hint(format!("to change it by that much, write `{name} = {name} {sign} {amount}`"))
            }
            LastTermDivided { terms, dividend } => self
                .say(format!("only `{}` is divided, as `+` comes afterwards", quote(dividend)))
                .hint(format!("to add them first, write `({})`", quote(terms))),
            KeptFraction => {
                let whole = format!("floor({})", self.text(at));
                let message = "this quotient keeps its fraction, although it goes with a remainder";
                self.say(message).hint(format!("write `{whole}`")).fix(at, whole)
            }

            ComparedWithAlternatives { left, sign, is_negated, literals } => {
                let [one, other] = literals.map(|literal| [left, sign, literal].map(quote).join(" "));
                let word = if is_negated { language.words.and } else { language.or_word() };
                self.say(NO_LIST).hint(format!("repeat the comparison: `{one} {word} {other}`"))
            }
            AlternativesAsLabel { literals } => {
                let [one, other] = literals.map(quote);
                self.say(NO_LIST).hint(format!("give each its own label: `case {one}: case {other}:`"))
            }
            LiteralBeforeComparison => alone().hint("write a whole comparison on each side"),
            LiteralAfterComparison { left, sign } => {
                let whole = [left, sign, at].map(quote).join(" ");
                let warning = alone().hint(format!("repeat the comparison: `{whole}`"));
                if whole.contains('…') { warning } else { warning.fix(at, whole) }
            }

            AssertedTuple => {
                constant(true, "its parentheses make a tuple").hint("leave them out, as in `assert intN > 0, \"why\";`")
            }
            ComparesLiterals { answer } => constant(answer, "it has no variable in it"),
            ComparesWithItself { answer } => constant(answer, "it compares a variable with itself"),
            Contradiction { variable } => {
                constant(false, &format!("no value of `{}` passes all its parts", quote(variable)))
                    .hint(format!("for either part to be enough, use `{}`", language.or_word()))
            }
            Tautology { variable } => {
                constant(true, &format!("every value of `{}` passes one of its parts", quote(variable)))
                    .hint(format!("to require both parts, use `{}`", language.words.and))
            }
            HiddenBranch { variable } => {
                constant(false, &format!("a condition above already takes every such `{}`", quote(variable)))
                    .hint("put the narrower condition first")
            }
            FailsFromStart { variable, start } => {
                let (name, start) = (quote(variable), quote(start));
                self.say(format!("this loop never runs: its condition fails from the start, when `{name}` is {start}"))
            }
            StartsBeyondLimit { counter } => self
                .say(format!("this loop never runs: `{counter}` starts beyond its limit"))
                .hint("`<` and `<=` count up; `>` and `>=` count down"),
            EmptyRange { start, stop, step } => {
                let range = language.range_function().unwrap_or_default();
                self.say("this loop never runs: it counts away from its limit").hint(match step {
                    None => format!("to count down, write `{range}({start}, {stop}, -1)`"),
                    Some(step) => format!("make the step {}", -step),
                })
            }

            SemicolonAsBody { keyword, meant_body } => self
                .say(format!("this `;` is the whole body of the `{keyword}`"))
                .label_if(meant_body, "so this is not part of it")
                .fix(at, ""),
            EmptyConditional { keyword } => self.say(format!("this `{keyword}` does nothing, as its body is empty")),
            LeftOutOfBody { owner, keyword, opener } => self
                .say(format!("this is indented like part of the `{keyword}`, but it is not"))
                .label(owner, "only one statement belongs to this")
                .hint(match opener.zip(language.prompt.block_end) {
                    Some((word, end)) => format!("`{word}` takes several statements only if an `{end}` follows them"),
                    None => "put braces, `{` and `}`, around a body of several statements".to_owned(),
                }),
            TakenIntoBody { owner, keyword } => self
                .say(format!("this is not indented like part of the `{keyword}`, but it is"))
                .label(owner, "the next `end` closes this")
                .hint("each block that is opened needs an `end` of its own"),
            DanglingElse { owner, keyword } => self
                .say(format!("this `{this}` is indented like the outer `{keyword}`, but belongs to the inner one"))
                .label(owner, "the nearest one takes it")
                .hint("put braces, `{` and `}`, around the outer one's body"),

            LoopWithoutExit => self.say("this loop never ends: nothing in it leaves it"),
            InvariantCondition { first, second } => {
                let second = second.map(|name| format!(" or `{name}`")).unwrap_or_default();
                self.say(format!("once this loop starts it never ends: nothing in it changes `{first}`{second}"))
            }
            WrongDirection { step } => self
                .say(format!("this loop never ends: `{}` moves away from its limit", quote(step)))
                .label(step, "the wrong direction"),
            ContinueSkipsStep => self
                .say("once this is reached the loop never ends: it starts the next round with nothing changed")
                .hint("step the loop's variable before it"),
            ReturnsInFirstRound => self
                .say("this returns in the loop's first round, so no other runs")
                .hint("a result that depends on every round is returned after the loop"),
            ReusedCounter => self
                .say(format!("the loop around this one also counts with `{this}`, and loses its count"))
                .hint("give each loop a variable of its own"),
            SpentCounter => self
                .say(format!("`{this}` keeps its last value, so this loop runs only in the outer one's first round"))
                .hint(format!("start `{this}` again just above this loop")),
            ShrinkingList { list } => self
                .say(format!("removing from `{}` in a loop over it makes the loop skip the next element", quote(list)))
                .hint(format!("loop over a copy: `{}[:]`", quote(list))),
            SpentIter { value, first_walk } => {
                let (name, when) = first_walk.map_or((this, "in each round"), |first| (quote(first), "here"));
                self.say(format!("`{name}` can be walked only once, so {when} it goes on from where it stopped"))
                    .label(value, "an `iter` holds a generator over this")
                    .label_if(first_walk, "it is first walked here")
                    .hint("to start afresh each time, use a name that starts with `list`")
            }

            AfterExit { exit, is_compound } => {
                let how =
                    if is_compound { "every way through this leaves the block" } else { "this leaves the block first" };
                self.say("this statement never runs").label(exit, how)
            }
            HiddenHandler { class, earlier } => self
                .say(format!("no `{class}` gets this far, as an earlier handler takes it"))
                .label(earlier, "caught here")
                .hint("put the narrower class first"),
            FallsThrough { next_label } => self
                .say("this case runs on into the next: end it with `break;`")
                .label_if(next_label, "this one runs too")
                .fix(Span { start: at.end, ..at }, " break;"),
            IdlePrototype { name, has_parameters } => {
                let warning = self.say(format!("this only announces `{}`: to call it, leave out the types", name.text));
                if has_parameters { warning } else { warning.fix(Span { end: name.span.start, ..at }, "") }
            }
            MainCalled => self.say("`main` runs by itself after the top level, so this makes it run twice").fix(at, ""),

            Unassigned { declared, is_read_into } => {
                let (name, input) = (declared.text, language.words.input_function.filter(|_| is_read_into));
                self.say(format!("`{name}` is read before it is given a value"))
                    .label(declared.span, "declared here, without one")
                    .hint_if(input.map(|input| format!("to store what is typed, write `{name} = {input}()`")))
            }
            AssignedOnlyIf { keyword, condition } => self
                .say(format!("`{this}` has been given no value here if the condition of the `{keyword}` above fails"))
                .label(condition, "it is only assigned if this holds")
                .hint(format!("give `{this}` a value before the `{keyword}`, or in an alternative to it")),
            SkippedByException { keyword, handler } => self
                .say(format!("`{this}` has been given no value here if the `{keyword}` above is cut short"))
                .label(handler, "this goes on without assigning it")
                .hint(format!(
                    "give `{this}` a value before the `{keyword}` or in the handler, or use it inside the `{keyword}`"
                )),

            SelfAssignment { target } => {
                self.say(format!("this gives `{}` the value that it already has", quote(target)))
            }
            UndoneStep { target, step } => self
                .say(format!("`{}` gives the old value, so this puts `{}` back as it was", quote(step), quote(target)))
                .hint(format!("write `{}` alone", quote(step))),
            FailedSwap { target, overwritten } => self
                .say(format!("this swaps nothing, as `{}` has already lost its old value", quote(target)))
                .label(overwritten, "it is overwritten here")
                .hint(format!("keep `{}` in a third variable first", quote(target))),
            AssignedParameter { parameter: Name { text: name, span, .. }, is_in_method } => self
                .say(format!("this changes only the function's own `{name}`, so its caller sees nothing of it"))
                .label(span, "a parameter")
                .hint(match is_in_method {
                    true => format!("to keep it in the object, assign to `self.{name}`"),
                    false => "return the new value, and let the caller store it".to_owned(),
                }),
            AssignedElement { variable } => self
                .say(format!("this changes only `{variable}`, which the loop sets again for its next round"))
                .hint("to change an element, assign to it by its index; to skip rounds, use `while`"),
            SteppedArgument { parameter, is_increment } => {
                let meant = format!("{parameter} {} 1", if is_increment { '+' } else { '-' });
                let message = format!("`{this}` gives the old value, so this call gets the same `{parameter}`");
                self.say(message).hint(format!("write `{meant}`")).fix(at, meant)
            }
            RestartedTotal { total } => self
                .say(format!("`{}` starts again in every round, so it keeps only the last", quote(total)))
                .hint("move this above the loop"),
            ZeroProduct { start } => self
                .say("this multiplies zero, so the product stays zero")
                .label(start, "it starts at zero here")
                .hint("a product starts at 1"),
            RepeatedKey { earlier } => self
                .say(format!("the key {this} is given twice, so its first value is lost"))
                .label(earlier, "first here"),
            SharedRows => self
                .say("`*` repeats one and the same row, so a change to any row shows in all of them")
                .hint("start with `[]`, and append a new row in each round of a loop"),
            SharedDefault { parameter } => {
                let null = language.notation.null_word;
                self.say("this list is made once, so each call finds what the earlier ones added to it")
                    .hint(format!("make the default `{null}`, and start a new list when `{parameter}` is that"))
            }
        }
    }
}
