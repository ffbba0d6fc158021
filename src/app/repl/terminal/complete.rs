//! What Tab offers: names, keywords, members, commands and paths.

use rustyline::completion::Pair;

use crate::app::repl::command::{self, COMMANDS, Takes};
use crate::app::repl::files::typed_path;
use crate::app::repl::help;
use crate::app::repl::layout::INDENT;
use crate::session::{LANGUAGES, Language, TokenClass, builtin_names};

/// Each definition's name, with those that may follow it and a `.`.
pub type DefinedNames = Vec<(String, Vec<String>)>;

/// Where the word before the cursor starts, and what could stand there.
pub fn candidates(before: &str, language: &Language, names: &DefinedNames) -> (usize, Vec<Pair>) {
    let defined = || names.iter().map(|(name, _)| name.as_str());
    let (stem, word) = before.split_at(before.trim_end_matches(is_name_character).len());
    let argument = match command::split(before) {
        Some((_, "")) => return commands(before, word),
        Some((name, rest)) => command::find(name).map(|command| (command.argument, rest.trim_start())),
        None => None,
    };
    let words: Vec<&str> = match (argument, stem.strip_suffix('.')) {
        (Some((Takes::Nothing, _)), _) => Vec::new(),
        (Some((Takes::Language, _)), _) => LANGUAGES.iter().map(|language| language.name).collect(),
        (Some((Takes::Topic, _)), _) => help::topics().collect(),
        (Some((Takes::Name, typed)), _) if !starting_with(typed, defined().collect()).is_empty() => defined().collect(),
        (Some((Takes::Name | Takes::Path, typed)), _) => return paths(before, typed),
        _ if ends_in_prose(before, language) => return (before.len(), vec![pair("", "\t")]),
        (_, Some(owner)) => {
            let owner = language.key(&owner[owner.trim_end_matches(is_name_character).len()..]);
            let found = names.iter().filter(|(name, _)| language.key(name) == owner);
            found.flat_map(|(_, members)| members).map(String::as_str).collect()
        }
        (_, None) if word.is_empty() => return (before.len(), vec![pair("", &" ".repeat(INDENT))]),
        (_, None) => defined().chain(language.keywords.iter().copied()).chain(builtin_names(language)).collect(),
    };
    let mut words = starting_with(word, words);
    words.sort_unstable();
    words.dedup();
    (stem.len(), words.into_iter().map(|word| pair(word, word)).collect())
}

/// Whether a string or a comment is open at the end, where a tab is only a tab.
fn ends_in_prose(code: &str, language: &Language) -> bool {
    language.tokens(code).last().is_some_and(|last| {
        let is_string = last.class == TokenClass::Invalid && code[last.start..].starts_with(['"', '\'']);
        (is_string || last.class == TokenClass::Comment) && !code[last.end..].contains('\n')
    })
}

fn is_name_character(character: char) -> bool {
    character.is_alphanumeric() || character == '_'
}

/// Letter case is ignored where nothing matches with it.
fn starting_with<'a>(start: &str, mut words: Vec<&'a str>) -> Vec<&'a str> {
    let has_exact = words.iter().any(|word| word.starts_with(start));
    let folded = start.to_lowercase();
    words.retain(|word| if has_exact { word.starts_with(start) } else { word.to_lowercase().starts_with(&folded) });
    words
}

fn commands(before: &str, word: &str) -> (usize, Vec<Pair>) {
    let matching = COMMANDS.iter().filter(|command| command.name.starts_with(word));
    let space = |argument| if argument == Takes::Nothing { "" } else { " " };
    let offers = matching.map(|own| pair(&own.usage(), &format!("{}{}", own.name, space(own.argument))));
    (before.len() - word.len(), offers.collect())
}

/// The path is the rest of the line, so its spaces need no quotes.
fn paths(before: &str, typed: &str) -> (usize, Vec<Pair>) {
    let quote = typed.get(..1).filter(|first| matches!(*first, "\"" | "'")).unwrap_or_default();
    let typed = &typed[quote.len()..];
    let (folder, start) = typed.split_at(typed.rfind(std::path::is_separator).map_or(0, |at| at + 1));
    let entries = std::fs::read_dir(typed_path(if folder.is_empty() { "." } else { folder })).into_iter().flatten();
    let offer = |entry: std::fs::DirEntry| {
        let name = entry.file_name().into_string().ok()?;
        let is_hidden = name.starts_with('.') && start.is_empty() || name.contains(char::is_control);
        (name.starts_with(start) && !is_hidden).then(|| match entry.path().is_dir() {
            true => pair(&format!("{name}/"), &format!("{name}/")),
            false => pair(&name, &format!("{name}{quote}")),
        })
    };
    let mut offers: Vec<Pair> = entries.filter_map(|entry| offer(entry.ok()?)).collect();
    offers.sort_by(|left, right| left.display.cmp(&right.display));
    (before.len() - start.len(), offers)
}

pub fn pair(display: &str, replacement: &str) -> Pair {
    Pair { display: display.to_owned(), replacement: replacement.to_owned() }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::lang::CMPLE;

    fn completed(before: &str) -> Vec<String> {
        let names = vec![("wren".to_owned(), vec!["wings".to_owned(), "beak".to_owned()])];
        let (start, offers) = candidates(before, &CMPLE, &names);
        offers.into_iter().map(|offer| before[..start].to_owned() + &offer.replacement).collect()
    }

    #[test]
    fn code_completes_to_names_keywords_and_members() {
        assert_eq!(completed("1 + wr"), ["1 + wren", "1 + write"]);
        assert_eq!(completed(":type sent"), [":type Sentence"]);
        assert_eq!(completed("f(wren.w"), ["f(wren.wings"]);
    }

    #[test]
    fn a_tab_in_a_string_or_a_comment_is_a_tab() {
        for before in ["write(\"wr", "write(\"a ", "1 // wr"] {
            assert_eq!(completed(before), [format!("{before}\t")]);
        }
    }

    #[test]
    fn a_command_completes_its_name_and_its_argument() {
        assert_eq!(completed(":re"), [":reload", ":reset"]);
        assert_eq!(completed(":lang c"), [":lang cfpl", ":lang cmple"]);
    }

    #[test]
    fn a_path_may_hold_spaces_and_quotes() {
        let folder = tempfile::tempdir().unwrap();
        std::fs::write(folder.path().join("my work.cmple"), "").unwrap();
        let typed = format!(":load \"{}/my w", folder.path().display());
        assert_eq!(completed(&typed), [format!("{typed}ork.cmple\"")]);
    }
}
