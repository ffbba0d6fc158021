//! `sct tokens`, `sct tree` and `sct symbols`: what each stage of the front end makes of a file.

use std::path::Path;
use std::rc::Rc;

use clap::ValueEnum;

use super::Settings;
use crate::app::table::Table;
use crate::diagnostic::Diagnostic;
use crate::session::{IndexedText, Outcome, Script, Symbol, Token, catch_bugs};
use crate::source::{Cursor, Disk, Sources};

/// A long comment or signature does not push every other row's last columns away.
const WIDEST_COLUMN: usize = 48;

#[derive(Clone, Copy, ValueEnum)]
pub enum TableFormat {
    Text,
    Json,
    Csv,
}

#[derive(Clone, Copy, ValueEnum)]
pub enum TreeFormat {
    Text,
    Json,
    Dot,
}

/// An invalid lexeme is a row like any other, and no failure.
pub fn tokens(file: &Path, format: TableFormat, settings: &Settings) -> u8 {
    show(file, settings, |script| {
        let language = script.language.unwrap_or(settings.options().language);
        let source = Sources::default().add(script.name, script.path, script.text);
        let mut cursor = Cursor::new(&source);
        let row = |token: Token| {
            let (line, column) = cursor.move_to(token.start as u32);
            [line.into(), column.into(), source.text[token.start..token.end].into(), token.class.name().into()]
        };
        let rows = language.tokens(&source.text).into_iter().map(row);
        (Outcome::SUCCESS, format.write(&Table::new(["line", "column", "lexeme", "class"], rows)))
    })
}

/// Only syntax matters: names and types need not be right.
pub fn tree(file: &Path, format: TreeFormat, settings: &Settings) -> u8 {
    show(file, settings, |script| {
        let mut sources = Sources::default();
        let parsed = script.parse(settings.options().language, &mut sources);
        let outcome = report(&parsed.diagnostics, &sources, settings);
        let tree = parsed.outline();
        let text = match format {
            _ if outcome != Outcome::SUCCESS => String::new(),
            TreeFormat::Text => tree.text(),
            TreeFormat::Json => tree.json(&parsed.source),
            TreeFormat::Dot => tree.dot(),
        };
        (outcome, text)
    })
}

/// A program with errors still gets the rows that the checker could work out.
pub fn symbols(file: &Path, format: TableFormat, settings: &Settings) -> u8 {
    show(file, settings, |script| {
        let analysis = IndexedText::new(script, settings.options(), Rc::new(Disk));
        let row = |symbol: &Symbol| {
            let (name, scope) = (symbol.name.as_str(), symbol.scope.as_deref().unwrap_or("global"));
            let line = analysis.source.line(symbol.span.start);
            [name.into(), symbol.kind.name().into(), symbol.type_name.as_str().into(), scope.into(), line.into()]
        };
        let rows = analysis.index.iter().filter(|symbol| symbol.span.file == analysis.source.id).map(row);
        let table = Table::new(["name", "kind", "type", "scope", "line"], rows);
        (report(&analysis.diagnostics, &analysis.sources, settings), format.write(&table))
    })
}

/// Reads the file, prints the text that `stage` makes of it, and gives the exit status.
fn show(file: &Path, settings: &Settings, stage: impl FnOnce(Script) -> (Outcome, String)) -> u8 {
    let shown = settings.script(file).map(|script| match catch_bugs(|| stage(script)) {
        Ok((outcome, text)) => outcome.then(settings.reporter().print(&text)),
        Err(bug) => report(&[bug], &Sources::default(), settings),
    });
    shown.unwrap_or_else(|failure| failure).exit_status()
}

fn report(diagnostics: &[Diagnostic], sources: &Sources, settings: &Settings) -> Outcome {
    let outcomes = diagnostics.iter().map(|diagnostic| settings.reporter().report(diagnostic, sources));
    outcomes.fold(Outcome::SUCCESS, Outcome::then)
}

impl TableFormat {
    fn write(self, table: &Table) -> String {
        match self {
            Self::Text => table.text(WIDEST_COLUMN),
            Self::Json => table.json(),
            Self::Csv => table.csv(),
        }
    }
}
