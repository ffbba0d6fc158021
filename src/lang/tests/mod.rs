//! What the front ends say about wrong programs. Each file in `mistakes/` holds programs with an empty line between
//! each two, and its snapshot shows every program above its diagnostics.

mod phases;
pub mod reference;
mod tiny;

use std::fmt::Write;

use super::{Language, Mode, SIMPLICTY, SPYC, by_name};
use crate::diagnostic::{Code, Diagnostic};
use crate::problem::diagnose_syntax;
use crate::source::{SourceFile, Sources};

/// A diagnostic in a few lines, with its fix applied.
fn summary(file: &SourceFile, diagnostic: &Diagnostic) -> String {
    let place = |at: u32| format!("{}:{}", file.line(at), file.column(at));
    let Diagnostic { severity, code, message, at, labels, hints, fix, .. } = diagnostic;
    let at = at.map(|at| place(at.start)).unwrap_or_default();
    let mut text = format!("> {at} {}[{}]: {message}\n", severity.name(), code.name());
    for label in labels {
        writeln!(text, ">   {} {}", place(label.span.start), label.text).unwrap();
    }
    for hint in hints {
        writeln!(text, ">   hint: {hint}").unwrap();
    }
    if let Some(fix) = fix {
        let line = file.line_span(file.line(fix.span.start));
        let before = &file.text[line.start as usize..fix.span.start as usize];
        let after = &file.text[fix.span.end as usize..line.end.max(fix.span.end) as usize];
        writeln!(text, ">   fix: {}", format!("{before}{}{after}", fix.replacement).trim().replace('\n', "⏎")).unwrap();
    }
    text
}

fn report(language: &'static Language, programs: &str) -> String {
    let mut report = String::new();
    for program in programs.trim_end().split("\n\n") {
        let mut sources = Sources::default();
        let file = sources.add("test", None, format!("{program}\n"));
        let diagnostics = diagnose_syntax(language.parse(&file, Mode::File).problems, language, &sources);
        assert!(!diagnostics.is_empty(), "{language:?} accepts this:\n{program}");
        report += &file.text;
        report.extend(diagnostics.iter().map(|diagnostic| summary(&file, diagnostic)));
        report += "\n";
    }
    report
}

#[test]
fn pasted_code_is_read_as_it_was_meant() {
    let programs = [
        (&SIMPLICTY, "n–; n−−; n\u{A0}–=\u{200B}1;", 3),
        (&SPYC, "# a\nb #\u{A0}\nintN = 1;", 1),
        (&SPYC, "write(‘it’s’, “a”, ‘b');", 1),
    ];
    for (language, text, statements) in programs {
        let parsed = language.parse(&Sources::default().add("test", None, text.to_owned()), Mode::File);
        let codes: Vec<_> = parsed.problems.iter().map(|warning| warning.kind.code()).collect();
        assert_eq!((codes, parsed.statements.len()), (vec![Code::PastedText], statements), "{text}");
    }
}

macro_rules! mistakes {
    ($($language:ident)*) => {$(
        #[test]
        fn $language() {
            let programs = include_str!(concat!("mistakes/", stringify!($language), ".txt"));
            let report = report(by_name(stringify!($language)).unwrap(), programs);
            insta::with_settings!({ prepend_module_to_snapshot => false }, { insta::assert_snapshot!(report) });
        }
    )*};
}

mistakes!(simplicty cfpl cmple spyc plain);
