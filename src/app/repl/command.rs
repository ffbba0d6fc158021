//! The table of commands, and how a typed one is found in it.

use super::Prompt;
use crate::session::{ListingKind, Outcome};
use crate::spelling::nearest;

/// What follows a command's name.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Takes {
    Nothing,
    /// It may go on over several lines.
    Code,
    /// Any text, which need not be finished code.
    Lexemes,
    Path,
    /// A definition, or else a file.
    Name,
    Language,
    Topic,
}

pub struct Command {
    pub name: &'static str,
    pub short: Option<&'static str>,
    pub argument: Takes,
    /// How help shows the argument: in brackets where it may be left out.
    pub placeholder: &'static str,
    pub summary: &'static str,
    action: fn(&mut Prompt, &str) -> Outcome,
}

#[rustfmt::skip]
pub static COMMANDS: &[Command] = &[
    command("load", Takes::Path, "FILE", "run a file and keep its definitions", Prompt::load_file).or("l"),
    command("reload", Takes::Nothing, "", "load the last file again", Prompt::reload).or("r"),
    command("save", Takes::Path, "FILE", "write the definitions and values as a program", Prompt::save),
    command("edit", Takes::Name, "[NAME]", "change a function, a file or the last input in your editor", Prompt::edit),
    command("vars", Takes::Nothing, "", "list the variables", Prompt::list_variables),
    command("funcs", Takes::Nothing, "", "list the functions", Prompt::list_functions),
    command("type", Takes::Code, "EXPR", "show its type, and run nothing", Prompt::show_type).or("t"),
    command("time", Takes::Code, "CODE", "run it once, and show how long that took", Prompt::time),
    command("bench", Takes::Code, "CODE", "run it many times, and show the median time", Prompt::bench),
    command("tokens", Takes::Lexemes, "CODE", "show its lexemes", Prompt::show_tokens),
    command("ast", Takes::Code, "CODE", "show its tree", Prompt::show_tree),
    command("ir", Takes::Code, "NAME", "show a function's Cranelift IR", |prompt, name| prompt.list(name, ListingKind::Ir)),
    command("asm", Takes::Code, "NAME", "show a function's machine code", |prompt, name| prompt.list(name, ListingKind::Asm)),
    command("lang", Takes::Language, "[NAME]", "switch language, and keep the definitions", Prompt::switch_language),
    command("reset", Takes::Nothing, "", "forget every definition", Prompt::reset),
    command("help", Takes::Topic, "[TOPIC]", "show help", Prompt::help).or("h"),
    command("quit", Takes::Nothing, "", "leave, as Ctrl-D does", Prompt::quit).or("q"),
];

const fn command(
    name: &'static str,
    argument: Takes,
    placeholder: &'static str,
    summary: &'static str,
    action: fn(&mut Prompt, &str) -> Outcome,
) -> Command {
    Command { name, short: None, argument, placeholder, summary, action }
}

impl Command {
    const fn or(self, short: &'static str) -> Self {
        Self { short: Some(short), ..self }
    }

    /// As in `:load FILE`.
    pub fn usage(&self) -> String {
        format!(":{} {}", self.name, self.placeholder).trim_end().to_owned()
    }
}

/// The name of the command that an input starts with, without its `:`, and all that follows the name.
pub fn split(input: &str) -> Option<(&str, &str)> {
    let command = input.trim_start().strip_prefix(':')?;
    Some(command.split_at(command.find(char::is_whitespace).unwrap_or(command.len())))
}

/// Letter case doesn't matter, nor does a `;` typed out of habit.
pub fn find(name: &str) -> Option<&'static Command> {
    let is_typed = |own: &str| own.eq_ignore_ascii_case(name.trim_end_matches(';'));
    COMMANDS.iter().find(|command| is_typed(command.name) || command.short.is_some_and(is_typed))
}

/// The command that a line starts with, if it is a known one.
pub fn starting(line: &str) -> Option<&'static Command> {
    find(split(line)?.0)
}

/// An input itself, or the code that it gives to a command. `None` for any other command.
pub fn code_in(input: &str) -> Option<&str> {
    split(input).map_or(Some(input), |(name, rest)| (find(name)?.argument == Takes::Code).then_some(rest))
}

fn suggestion(name: &str) -> Option<&'static str> {
    let names = || COMMANDS.iter().map(|command| command.name);
    let overlaps =
        |own: &&str| !name.is_empty() && (own.starts_with(name) || name.starts_with(&own[..own.len().min(3)]));
    (name == "exit").then_some("quit").or_else(|| nearest(name, names())).or_else(|| names().find(overlaps))
}

impl Prompt {
    pub(super) fn obey(&mut self, name: &str, argument: &str) -> Outcome {
        let Some(command) = find(name) else {
            let hint = suggestion(name)
                .map_or("`:help` lists the commands".to_owned(), |own| format!("did you mean `:{own}`?"));
            return self.refuse(format!("there is no command `:{name}`"), hint);
        };
        let complaint = match command.placeholder {
            "" if !argument.is_empty() => "takes nothing after its name",
            wanted if argument.is_empty() && wanted.starts_with(char::is_alphabetic) => "needs something to work on",
            _ => return (command.action)(self, argument),
        };
        self.refuse(format!("`:{}` {complaint}", command.name), format!("write `{}`", command.usage()))
    }

    fn switch_language(&mut self, name: &str) -> Outcome {
        if name.is_empty() {
            return self.answer([self.session.language().name]);
        }
        let Some(language) = crate::session::language_named(name) else {
            return self.refuse(format!("there is no language named `{name}`"), super::advice_on_language(name));
        };
        self.session.set_language(language);
        self.succeed(&format!("now in {}; `:help` has a tour", language.title))
    }

    fn reset(&mut self, _: &str) -> Outcome {
        self.session.reset();
        self.succeed("forgot every definition")
    }

    fn quit(&mut self, _: &str) -> Outcome {
        self.has_quit = true;
        Outcome::SUCCESS
    }
}
