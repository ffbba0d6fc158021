//! Blanks the lines that have syntax errors, so that the code around a half-typed line can still be understood.

use crate::diagnostic::Diagnostic;
use crate::session::{Language, Script};
use crate::source::Sources;

/// Blanking a line can leave another without its partner, as an `if` does its `end`.
const MOST_ROUNDS: usize = 6;

/// Every byte keeps its offset. `None` if the text has no syntax error.
pub fn without_syntax_errors(text: &str, language: &'static Language) -> Option<String> {
    let mut mended = text.to_owned();
    for _ in 0..MOST_ROUNDS {
        let parsed = Script::new("", &mended).parse(language, &mut Sources::default());
        let (file, errors) = (parsed.source, parsed.diagnostics.into_iter().filter(Diagnostic::is_error));
        for line in errors.filter_map(|error| error.at).map(|at| file.line_span(file.line(at.start))) {
            mended.replace_range(line.start as usize..line.end as usize, &blanked(file.slice(line)));
        }
        if mended == file.text {
            break;
        }
    }
    (mended != text).then_some(mended)
}

/// Braces stay, to keep the blocks paired, unless they are all that is left to blame.
fn blanked(line: &str) -> String {
    let keeps_braces = line.contains(|character| !matches!(character, '{' | '}' | ' '));
    line.bytes().map(|byte| if keeps_braces && matches!(byte, b'{' | b'}') { char::from(byte) } else { ' ' }).collect()
}
