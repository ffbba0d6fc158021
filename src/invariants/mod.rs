//! What must hold for any text at all. The property tests and the fuzz targets both check these, by not panicking.

#[cfg(test)]
mod properties;

use crate::check::Purpose;
use crate::diagnostic::{Code, Severity};
use crate::jit::Stage;
use crate::lang::{Language, Mode};
use crate::session::{Capture, Options, Outcome, Script};
use crate::source::Sources;

/// A fuzzer's input: the first byte picks the language, and the rest is a source file.
#[cfg(fuzzing)]
pub fn split(bytes: &[u8]) -> Option<(&'static Language, String)> {
    let (&first, file) = bytes.split_first()?;
    Some((crate::LANGUAGES[usize::from(first) % crate::LANGUAGES.len()], crate::source::decode(file).ok()?))
}

/// Lexing, parsing, linting and drawing the diagnostics all end, and every place that they name is in the text.
pub fn front_end_copes(language: &'static Language, text: &str) {
    /// The tree of a deeply nested text needs more stack than a test's thread has.
    const STACK: usize = 64 << 20;

    stacker::maybe_grow(STACK / 2, STACK, || {
        let mut sources = Sources::default();
        let file = sources.add("test", None, Script::new("test", text).text);
        let tokens = language.tokens(&file.text);
        assert!(tokens.windows(2).all(|pair| pair[0].start < pair[0].end && pair[0].end <= pair[1].start));
        language.completeness(&file.text);
        for mode in [Mode::File, Mode::Prompt] {
            let parsed = language.parse(&file, mode);
            let warnings = crate::lint::check(&parsed, &file, language, mode);
            crate::ast::outline(&parsed.statements, &file).json(&file);
            for diagnostic in parsed.diagnostics.iter().chain(&warnings) {
                let labels = diagnostic.labels.iter().map(|label| label.span);
                for span in labels.chain(diagnostic.at).chain(diagnostic.fix.as_ref().map(|fix| fix.span)) {
                    assert!(file.text.get(span.start as usize..span.end as usize).is_some(), "{diagnostic:?}");
                }
                let drawn = diagnostic.human(&sources, false) + &diagnostic.json(&sources);
                assert!(!drawn.contains(|c: char| c.is_control() && c != '\n'), "{drawn:?}");
            }
        }
    });
}

/// The text is either rejected with an error, or compiles to machine code. It is not run.
pub fn compiles_or_is_rejected(language: &'static Language, text: &str, optimise: bool) {
    let capture = Capture::default();
    let mut session = capture.session(Options { language, optimise, ..Options::default() });
    let listing = session.listing(Script::new("test", text).in_language(language), Purpose::Run, Stage::Asm);
    let messages = capture.take_messages();
    for message in &messages {
        assert_ne!(message.code, Code::InternalError.name(), "{}", message.text);
    }
    let has_error = messages.iter().any(|message| message.severity != Severity::Warning);
    assert_eq!(listing.err(), has_error.then_some(Outcome::Rejected));
}
