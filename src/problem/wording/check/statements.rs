//! Definitions and statements that are wrong as a whole.

use super::{Speaker, counted};
use crate::check::problem::StatementProblem::{self, *};
use crate::check::problem::{Stray, Unchangeable};
use crate::diagnostic::Diagnostic;
use crate::format_spec::LARGEST;
use crate::typed::{FLOAT, INT};

pub(super) fn word(problem: StatementProblem, s: &Speaker) -> Diagnostic {
    let words = &s.language.words;
    match problem {
        PrototypeMismatch { name, prototype } => s
            .say(format!("this definition of `{name}` disagrees with its prototype"))
            .label(prototype, "the prototype declares other types"),
        EmptyEnumeration(name) => s.say(format!("`{name}` needs at least one member")),
        ExtendsRecord(base) => s.say(format!("`{base}` can't be extended, as it is a record")),
        LongLineage { base, limit } => {
            s.say(format!("`{base}` can't be extended, as the limit is {limit} generations"))
        }
        FieldWithValue => s.say("a field gets its value where a variable of the type is declared"),
        MethodWithoutSelf { name, has_parameters } => s
            .say(format!("a method takes `self` as its first parameter, but `{name}` doesn't"))
            .hint(format!("write `{}{name}(self{})`", words.function, if has_parameters { ", …" } else { "" })),
        OverrideParameters { name, base, differing } => {
            let count = || format!("has {}", counted(base.ast.parameters.len(), "parameter"));
            let difference = differing.map_or_else(count, |parameter| format!("takes `{parameter}`"));
            s.say(format!("`{name}` must agree with the method that it overrides, which {difference}"))
                .label(base.ast.name.span, "the overridden method")
        }
        OverrideResult { name, base, own, inherited } => {
            let (own, inherited) = (s.noun(&own), s.noun(&inherited));
            s.say(format!("`{name}` returns {own}, but the method that it overrides returns {inherited}"))
                .label(base, "an override must agree with this")
        }
        SubclassLeftBehind { heir, base } => s
            .say(format!("`{heir}` still extends the earlier `{base}`"))
            .hint(format!("define each subclass again, as with `:edit {heir}`")),
        NothingToRun { is_near_main } => {
            let idle = s.say("this file defines functions, but nothing in it runs them");
            match (is_near_main, s.language.rules.runs_main) {
                (true, _) => idle.hint("did you mean `main`?").fix(s.at, "main"),
                (_, true) => idle.hint("add a `main`, or call one below them"),
                _ => idle.hint("call one below them"),
            }
        }
        MainWithParameters => s.say("`main` takes no parameters"),
        MissingReturn { name, result, end } => s
            .say(format!("`{name}` can reach its end without returning {}", s.noun(&result)))
            .label(end, "add a `return` for the cases that get here"),
        ReturnWithoutValue { name, result } => s.say(format!("`{name}` must return {} here", s.noun(&result))),
        ReturnWithValue { name, is_generator } => {
            let reason = if is_generator { "yields".to_owned() } else { format!("is declared `{}`", words.void) };
            s.say(format!("`{}` {reason}, so it can't return a value", name.text)).label(name.span, "declared here")
        }
        IgnoredReturnValue => s
            .say("outside a function, `return` ends the program, and this value is ignored")
            .hint("write `return;` alone"),
        ConstantWithoutValue(name) => s.say(format!("the constant `{name}` needs its value where it is declared")),
        TwoNames(first, second) => s.say(format!("an `=` or an operator is missing between `{first}` and `{second}`")),
        TooManyElements { given, room } => s.say(format!("there are {given} values, but room for only {room}")),
        TooManyFields { record, fields, given } => s
            .say(format!("`{}` has {}, but there are {given} values", record.text, counted(fields, "field")))
            .label(record.span, "declared here"),
        RepeatedLabel { first } => {
            s.say(format!("this `switch` already has the label `{}`", s.quoted())).label(first, "first used here")
        }
        KeysForPairs => s
            .say("a loop over a dict gives only its keys, but this one takes pairs")
            .hint(format!("write `{}.items()`", s.quoted())),
        NotUnpackable { found, count } => {
            s.say(format!("{} can't be unpacked into {}", s.noun(&found), counted(count, "variable")))
        }
        FormatCount { places, given } => {
            s.say(format!("this format has places for {}, but it is given {given}", counted(places, "value")))
        }
        FormatTooWide => s.say(format!("a width or precision can be at most {LARGEST}")),
        WrongConversion { conversion, found } => {
            s.say(format!("`{conversion}` can't show {}", s.noun(&found))).hint(match found.kind {
                FLOAT => "use `%f` for it",
                INT => "use `%d` for it",
                _ => "use `%s` for it",
            })
        }
        InputIntoArgument { name, prompt } => s.lost_input(&name, prompt.map_or("", |prompt| s.quote(prompt))),
    }
}

impl Speaker<'_> {
    pub(super) fn lost_input(&self, target: &str, prompt: &str) -> Diagnostic {
        let input = self.language.words.input_function.unwrap_or_default();
        self.say(format!("`{input}` gives what is typed as its result: write `{target} = {input}({prompt})`"))
    }
}

pub(super) fn misplaced(stray: Stray, s: &Speaker) -> Diagnostic {
    match stray {
        Stray::Function(name) => s
            .say(format!("`{name}` is defined inside other code, but a function belongs at the top level"))
            .hint("move it out, or look for a missing `}` above it"),
        Stray::Class => s.say("a class belongs at the top level of its file, so move it there"),
        Stray::InClass => s.say("a class holds only methods and variables, so move this into a method"),
        Stray::Return => s.say("`return` leaves a function, but this is outside of any"),
        Stray::Yield => s.say("`yield` belongs in a function, but this is outside of any"),
        Stray::Jump => {
            s.say(format!("`{}` belongs in a loop, but this is outside of any", s.quoted().trim_end_matches(';')))
        }
        Stray::BareRaise => s.say("a bare `raise` sends a caught exception on, so it belongs in an `except`"),
        Stray::Super => s.say("`super()` belongs in a method of a class that extends another"),
        Stray::OwnObject => s.say("only a method has `self`, but this is outside of any class"),
    }
}

pub(super) fn unchangeable(reason: Unchangeable, s: &Speaker) -> Diagnostic {
    let (null, output) = (s.language.notation.null_word, s.language.words.output);
    let constant = |name: &str| s.say(format!("`{name}` is a constant, so it can't be changed"));
    match reason {
        Unchangeable::Constant(name) => constant(&name.text).label(name.span, "declared here"),
        Unchangeable::NamedConstant => constant(s.quoted()),
        Unchangeable::NoVariable => s.say(format!("`{}` is not a variable, so it can't be changed", s.quoted())),
        Unchangeable::Expression(called) => s
            .say("only a variable, an element or a field can be given a value, and this is none of them")
            .hint_if(called.map(|name| format!("an index goes in square brackets: `{name}[…]`"))),
        Unchangeable::Immutable { ty, is_element } => s
            .say(format!("{} can't be changed in place", s.noun(&ty)))
            .hint_if(is_element.then_some("build a new one from its parts, and assign that")),
        Unchangeable::DeletedField => {
            s.say(format!("an object's field can't be deleted, but it can be set to `{null}`"))
        }
        Unchangeable::Prompt => s.say(format!("only a variable can be read into: show a prompt with `{output}` first")),
    }
}
