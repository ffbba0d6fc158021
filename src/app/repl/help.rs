//! The banner and `:help`.

use super::Prompt;
use super::command::{self, COMMANDS, Command};
use super::highlight::painted;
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
            let plain = language.prompt.tour;
            let code = indented(&if colour { painted(plain, language, None) } else { plain.to_owned() });
            format!("{}\n{code}", heading(&format!("{} in a few lines", language.title)))
        };
        let rows: String = COMMANDS.iter().map(row).collect();
        let commands = format!("{}\n{}", heading("Commands"), indented(&rows));
        let builtins = builtin_names(language);
        let text = match topic.to_lowercase().trim_start_matches(':') {
            "" => {
                let more = wrapped(TOPICS.into_iter().chain(LANGUAGES.iter().map(|language| language.name)), "  ");
                let values = "An expression alone shows its value, which is then called `_`.";
                format!("{commands}\n{}\n{values}\n{}\n{more}", tour(language), heading("Topics for :help"))
            }
            "commands" => commands,
            "keys" => indented(KEYS),
            "keywords" => wrapped(language.keywords.iter().copied(), ""),
            "builtins" if builtins.is_empty() => format!("{} has no built-in functions\n", language.title),
            "builtins" => wrapped(builtins, ""),
            "tour" => tour(language),
            other if let Some(command) = command::find(other) => row(command),
            other if let Some(language) = language_named(other) => tour(language),
            other => {
                let similar = nearest(other, topics()).map(|own| format!("did you mean `:help {own}`?"));
                let hint = similar.as_deref().unwrap_or("`:help` alone lists the topics");
                return self.refuse(format!("there is no help on `{topic}`"), hint);
            }
        };
        self.setup.print_styled(&text)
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
