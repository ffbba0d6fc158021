//! Names that mean nothing, mean two things, or say the wrong thing of their type.

use super::Speaker;
use crate::builtin::{Exception, Intrinsic};
use crate::check::problem::NameProblem::{self, *};
use crate::check::problem::{BlockKind, Clue, MemberClue, MemberOwner, Unassigned, Unknown, Wanted};
use crate::diagnostic::Diagnostic;
use crate::spelling::capitalised;
use crate::typed::{Kind, declared_type};

pub(super) fn word(problem: NameProblem, s: &Speaker) -> Diagnostic {
    match problem {
        UnknownName(unknown) | UnknownType(unknown) => unknown_name(*unknown, s),
        ForeignWord(foreign) => s.say(foreign.sentence()).fix_if(s.at, foreign.replacement()),
        NoOuterVariable(name) => s
            .say(format!("no function around this one has a variable named `{name}`"))
            .hint(format!("for a variable of the file, write `global {name}`")),
        UnknownMember { owner, name, clue } => unknown_member(owner, &name, clue, s),
        AlreadyDeclared { first, second } => s
            .say(format!("`{second}` is already declared"))
            .hint_if((first.text != second).then(|| format!("`{}` and `{second}` are the same name", first.text)))
            .label(first.span, "first declared here"),
        NotAClass => s.say(format!("`{}` is not a class", s.quoted())),
        VoidVariable => {
            s.say(format!("`{}` is for functions that return nothing, so no value can have it", s.language.words.void))
        }
        MisspeltPrefix { name, better } => {
            s.say(format!("`{name}` does not start with a type: did you mean `{better}`?")).fix(s.at, better)
        }
        MissingPrefix { name, better, prefix } => {
            // `intage` may only lack its capital, though `interest` doesn't.
            let rest = name.strip_prefix(&prefix).filter(|rest| rest.starts_with(char::is_lowercase)).map(capitalised);
            let advice = |rest| format!("if `{prefix}` is meant as the type, a capital follows it: `{prefix}{rest}`");
            s.say(format!("a variable's name starts with its type, so write `{better}` instead of `{name}`"))
                .hint_if(rest.map(advice))
                .fix(s.at, better)
        }
        IgnoredPrefix { name, found, better } => s
            .say(format!("`{name}` takes {} here, whatever its name says", s.noun(&found)))
            .hint(format!("name it `{better}`")),
        WrongPrefix { name, found, better } => s
            .say(format!("`{name}` can't hold {}, as its name gives it another type", s.noun(&found)))
            .hint_if(matches!(found.kind, Kind::Generator(_)).then_some("`list(…)` collects what a generator yields"))
            .hint(format!("a variable for this would be named `{better}`")),
        Deleted { name, deletion } => s.say(format!("`{name}` has been deleted")).label(deletion, "deleted here"),
        NeverAssigned(name, meant) => s.say(format!("`{name}` is used before it is given a value")).hint(match meant {
            Unassigned::Global => format!("to change the file's `{name}`, start the function with `global {name};`"),
            Unassigned::Near(near) => format!("did you mean `{near}`?"),
            Unassigned::Nonlocal => {
                format!("to change the outer function's `{name}`, start this one with `nonlocal {name};`")
            }
            Unassigned::Itself => "assign to it first".to_owned(),
        }),
        UsedInOwnValue(name) => s
            .say(format!("`{}` is used to work out its own first value, so it has none yet", name.text))
            .label(name.span, "declared here"),
        ImportCycle(names) => s.say(format!("these imports form a cycle: {}", names.join(" → "))),
        ImportTooDeep { name, limit } => {
            s.say(format!("`{name}` can't be imported, as imports nest at most {limit} deep"))
        }
        ImportUnreadable { error, near } => {
            let Diagnostic { message, hints, .. } = error.into();
            Diagnostic { hints, ..s.say(message) }
                .hint_if(near.map(|near| format!("did you mean the built-in module `{near}`?")))
        }
    }
}

fn unknown_name(unknown: Unknown, s: &Speaker) -> Diagnostic {
    let (meant, Unknown { name, wanted, clue }) = (unknown.meant(), unknown);
    let noun = match wanted {
        Wanted::Value | Wanted::Statement | Wanted::Variable => "variable",
        Wanted::Function => "function",
        Wanted::Type => "type",
    };
    let missing = s.say(format!("there is no {noun} named `{name}`")).fix_if(s.at, meant);
    let or_near = |near: Option<_>| near.map(|near| format!("or did you mean `{near}`?"));
    match clue {
        Clue::Expired(declared, kind, near) => {
            let block = match kind {
                BlockKind::Block => "block",
                BlockKind::Loop => "loop",
                BlockKind::Case => "case",
                BlockKind::Branch => "branch",
            };
            s.say(format!("`{name}` exists only inside the {block} that declares it"))
                .label(declared, "declared here")
                .hint(format!("declare it before the {block} to use it afterwards"))
                .hint_if(or_near(near))
        }
        Clue::DeclaredBelow(declared, near) => s
            .say(format!("`{name}` is used above its declaration"))
            .label(declared, "move this above its use")
            .hint_if(or_near(near)),
        Clue::InFunction(function, declared) => s
            .say(format!("`{name}` exists only inside the function `{function}`, which declares it"))
            .label(declared, "declared here")
            .hint("hand its value over as an argument or a result, or declare it here too"),
        Clue::Promised(prototype) => missing.label(prototype, "this announces it, but nothing defines it"),
        Clue::MemberOf(owner) => missing.hint(format!("it belongs to `{owner}`, so write `{owner}.{name}`")),
        Clue::NeedsImport => missing.hint(format!("add `import {name};` at the top")),
        Clue::BareSuper => missing.hint("the base class is reached with `super()`"),
        Clue::NearForeign(foreign) => foreign.advise(missing, s.at),
        Clue::Near(near, Some(declared)) => missing.label(declared, format!("did you mean `{near}`?")),
        Clue::Near(near, None) => missing.hint(format!("did you mean `{near}`?")),
        Clue::NoSuchException => {
            missing.hint(format!("a class can extend any of `{}`", Exception::NAMED.map(|(_, name)| name).join("`, `")))
        }
        Clue::None { declaration, may_be_text } => {
            let example = declaration.map(|(ty, value)| {
                let example = s.language.words.declaration.replace("{type}", &declared_type(&ty, s.language));
                example.replace("{name}", &name).replace("{value}", value.map_or("0", |value| s.quote(value)))
            });
            missing
                .hint_if(example.map(|example| format!("declare it first, as in `{example}`")))
                .hint_if(may_be_text.then(|| format!("if it is meant as text, put it in quotes: \"{name}\"")))
        }
    }
}

fn unknown_member(owner: MemberOwner, name: &str, clue: MemberClue, s: &Speaker) -> Diagnostic {
    let missing = s.say(match owner {
        MemberOwner::Module(module) => format!("the module `{module}` has no `{name}`"),
        MemberOwner::Enumeration(enumeration) => format!("`{enumeration}` has no member `{name}`"),
        MemberOwner::Value(ty) => match ty.class() {
            Some(class) if class.is_record => format!("`{}` has no field `{name}`", class.name.text),
            Some(class) => format!("`{}` has no field or method `{name}`", class.name.text),
            None => format!("{} has no `{name}`", s.noun(&ty)),
        },
    });
    match clue {
        MemberClue::Near(near) => missing.hint(format!("did you mean `{near}`?")).fix(s.at, near),
        MemberClue::Foreign(foreign) => missing.hint(foreign.sentence()),
        MemberClue::Members(all) => {
            missing.hint_if((1..=16).contains(&all.len()).then(|| format!("it has `{}`", all.join("`, `"))))
        }
        MemberClue::NoFormats => missing.hint(format!("join the text and the values with `{}`", s.language.words.join)),
        MemberClue::Function(function, object) => {
            let takes_more = *function.arity().start() > 1 || function.intrinsic() == Some(Intrinsic::Format);
            let others = if takes_more { ", …" } else { "" };
            missing.hint(format!("write `{}({}{others})`", function.name, s.quote(object)))
        }
        MemberClue::InSubclass(heir, object) => {
            missing.hint(format!("`{heir}` has it, so test `isinstance({}, {heir})` first", s.quote(object)))
        }
        MemberClue::Local(local) => missing.label(local, format!("to make this a field, write `self.{name}`")),
    }
}
