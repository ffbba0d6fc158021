//! What must hold for any text at all. The property tests and the fuzz targets both check these, by not panicking.

#[cfg(test)]
mod passes;
#[cfg(test)]
mod properties;

use std::time::Duration;

use crate::diagnostic::{Code, Severity};
use crate::lang::{Language, Mode};
use crate::problem::Finding;
use crate::session::{Capture, Limits, Options, Outcome, Script};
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
            let lints = crate::lint::check(&parsed.statements, &file, language, mode).into_iter();
            let syntax = parsed.problems.into_iter().map(|problem| Finding::syntax(problem, language));
            let findings = syntax.chain(lints.map(|lint| Finding::lint(lint, language)));
            crate::ast::outline(&parsed.statements, &file).json(&file);
            for diagnostic in findings.map(|finding| finding.word(&sources)) {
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

/// The text is either rejected with an error, or runs under limits to its end or to a fault, and does the same with
/// and without the optimiser. Tells whether it ran.
pub fn runs_or_is_rejected(language: &'static Language, text: &str) -> bool {
    let optimised = Run::of(language, text, true);
    if optimised.outcome == Outcome::Rejected {
        return false;
    }
    let plain = Run::of(language, text, false);
    // A program can see the time, and how deep its calls can go.
    let is_repeatable = !["clock", "RecursionError"].iter().any(|word| text.contains(word));
    if is_repeatable && !optimised.met_a_limit && !plain.met_a_limit {
        assert_eq!(optimised, plain);
    }
    true
}

#[derive(Debug, PartialEq)]
struct Run {
    outcome: Outcome,
    output: String,
    messages: Vec<String>,
    met_a_limit: bool,
}

impl Run {
    fn of(language: &'static Language, text: &str, optimise: bool) -> Self {
        let limits = Limits { time: Some(Duration::from_millis(200)), memory: 32 << 20, output: Some(64 << 10) };
        let capture = Capture::with_input("3\n1\n4\n15\n9\n2\n6\n0\n");
        let mut session = capture.session(Options { language, optimise, limits, seed: Some(1), ..Options::default() });
        let outcome = session.run(Script::new("test", text).in_language(language));
        let messages = capture.take_messages();
        let has_code = |code: Code| messages.iter().any(|message| message.code == code.name());
        let has = |severity| messages.iter().any(|message| message.severity == severity);
        assert!(!has_code(Code::InternalError), "{messages:#?}");
        assert_eq!(outcome == Outcome::Rejected, has(Severity::Error), "{outcome:?}: {messages:#?}");
        assert_eq!(outcome == Outcome::Faulted, has(Severity::Fault), "{outcome:?}: {messages:#?}");
        let met_a_limit =
            [Code::TimeLimit, Code::OutOfMemory, Code::OutputLimit, Code::EndlessRecursion].into_iter().any(has_code);
        let messages = messages.into_iter().map(|message| message.text).collect();
        Self { outcome, output: capture.take_output(), messages, met_a_limit }
    }
}
