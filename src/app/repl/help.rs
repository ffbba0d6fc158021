//! The banner and `:help`.

use super::Prompt;
use super::command::{self, COMMANDS, Command};
use super::terminal::highlighted;
use crate::session::{LANGUAGES, Language, Outcome, builtin_names, language_named};
use crate::spelling::nearest;
use crate::stdio::{BOLD, DIM, paint};

const TOPICS: [&str; 5] = ["commands", "keys", "keywords", "builtins", "tour"];
const WIDTH: usize = 78;

const KEYS: &str = "\
Enter       run the input, or go on to a new line if it is unfinished
Alt-Enter   start a new line in any case
Up, Down    move between the lines of an input, then through the history
Right       accept the grey hint
Tab         complete a name, a keyword, a command or a path
Ctrl-R      search the history
Ctrl-C      stop the running code, or clear the input
Ctrl-D      leave";

pub fn banner(language: &Language, colour: bool) -> String {
    let name = paint(concat!("sct ", env!("CARGO_PKG_VERSION")), BOLD, colour);
    format!("{name}, {}. {}", language.title, paint("Type :help for a tour, or :quit to leave.", DIM, colour))
}

/// Everything that may follow `:help`.
pub fn topics() -> impl Iterator<Item = &'static str> {
    let commands = COMMANDS.iter().map(|command| command.name);
    TOPICS.into_iter().chain(LANGUAGES.iter().map(|language| language.name)).chain(commands)
}

impl Prompt {
    pub(super) fn help(&mut self, topic: &str) -> Outcome {
        let (language, colour) = (self.session.language(), self.setup.colours.stdout);
        let heading = |text: &str| paint(text, BOLD, colour);
        let tour = |language: &Language| {
            let code = indented(&highlighted(language.prompt.tour, language, colour));
            format!("{}\n{code}", heading(&format!("{} in a few lines", language.title)))
        };
        let commands =
            || format!("{}\n{}", heading("Commands"), indented(&COMMANDS.iter().map(row).collect::<String>()));
        let text = match topic.to_lowercase().trim_start_matches(':') {
            "" => {
                let more = wrapped(TOPICS.into_iter().chain(LANGUAGES.iter().map(|language| language.name)), "  ");
                let values = "An expression alone shows its value, which is then called `_`.";
                format!("{}\n{}\n{values}\n{}\n{more}", commands(), tour(language), heading("Topics for :help"))
            }
            "commands" => commands(),
            "keys" => indented(KEYS),
            "keywords" => wrapped(language.keywords.iter().copied(), ""),
            "builtins" if builtin_names(language).is_empty() => {
                format!("{} has no built-in functions\n", language.title)
            }
            "builtins" => wrapped(builtin_names(language), ""),
            "tour" => tour(language),
            other => match command::find(other).map(row).or_else(|| language_named(other).map(tour)) {
                Some(text) => text,
                None => {
                    let hint = nearest(other, topics()).map_or("`:help` alone lists the topics".to_owned(), |own| {
                        format!("did you mean `:help {own}`?")
                    });
                    return self.refuse(format!("there is no help on `{topic}`"), hint);
                }
            },
        };
        self.setup.reporter.print_styled(&text)
    }
}

fn row(command: &Command) -> String {
    let short = command.short.map(|short| format!(" (:{short})")).unwrap_or_default();
    format!("{:<15} {}{short}\n", command.usage(), command.summary)
}

fn indented(text: &str) -> String {
    text.lines().map(|line| format!("  {line}\n")).collect()
}

fn wrapped<'a>(words: impl IntoIterator<Item = &'a str>, indent: &str) -> String {
    let mut lines: Vec<String> = Vec::new();
    for word in words {
        match lines.last_mut().filter(|line| line.len() + word.len() < WIDTH) {
            Some(line) => line.extend([" ", word]),
            None => lines.push(format!("{indent}{word}")),
        }
    }
    lines.join("\n") + "\n"
}

#[cfg(test)]
mod tests {
    use crate::{Capture, LANGUAGES, Options, Outcome};

    #[test]
    fn every_tour_runs_without_a_warning() {
        for &language in LANGUAGES {
            let capture = Capture::with_input("5\n");
            let outcome = capture.session(Options { language, ..Options::default() }).evaluate(language.prompt.tour);
            assert_eq!((outcome, capture.take_messages().len()), (Outcome::Finished(0), 0), "{language:?}");
        }
    }
}
