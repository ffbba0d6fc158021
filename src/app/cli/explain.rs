//! `sct explain`: the lesson on one diagnostic, or the list of them all.

use crate::diagnostic::Code;
use crate::explain::{self, Lesson};
use crate::spelling::nearest;

/// Takes a name in any letter case, also as it is copied from a message: `error[unknown-name]:`.
pub fn find(typed: &str) -> Result<Lesson, String> {
    let bare = typed.split(['[', ']']).nth(1).unwrap_or(typed);
    let name = bare.trim().to_lowercase().replace(['_', ' '], "-");
    explain::lesson(&name).ok_or_else(|| {
        let names = || Code::ALL.iter().map(|code| code.name());
        let similar = nearest(&name, names()).or_else(|| names().find(|own| name.len() > 2 && own.contains(&name)));
        match similar {
            Some(similar) => format!("no diagnostic has this name: did you mean `{similar}`?"),
            None => "no diagnostic has this name: `sct explain` lists them all".to_owned(),
        }
    })
}

pub fn contents() -> String {
    let width = Code::ALL.iter().map(|code| code.name().len()).max().unwrap_or(0);
    let mut text = String::new();
    for chapter in explain::chapters() {
        text += &format!("{}:\n", chapter.title);
        text.extend(chapter.lessons.iter().map(|lesson| format!("  {:width$}  {}\n", lesson.name, lesson.summary)));
        text += "\n";
    }
    text + "`sct explain NAME` gives a lesson on one, with a wrong and a right example.\n"
}
