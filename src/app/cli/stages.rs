//! `sct tokens`, `sct tree` and `sct symbols`: what each stage of the front end makes of a file.

use std::path::Path;

use clap::ValueEnum;

use crate::app::setup::Setup;
use crate::app::table::Table;
use crate::diagnostic::Diagnostic;
use crate::session::{IndexedText, Outcome, Script, Symbol, Token, catch_bugs};
use crate::source::{Cursor, Sources};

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

/// Writes what it makes of a script, in some format.
type Stage<F> = fn(Script, F, Setup) -> Outcome;

pub fn show<F>(file: &Path, format: F, setup: Setup, stage: Stage<F>) -> Result<Outcome, Outcome> {
    let script = setup.script(file)?;
    catch_bugs(|| stage(script, format, setup)).map_err(|bug| setup.fail(bug))
}

/// An invalid lexeme is a row like any other, and no failure.
pub fn tokens(script: Script, format: TableFormat, setup: Setup) -> Outcome {
    let language = script.language.unwrap_or(setup.options.language);
    let source = Sources::default().add(script.name, None, script.text);
    let mut cursor = Cursor::new(&source);
    let row = |token: Token| {
        let (line, column) = cursor.move_to(token.start as u32);
        [line.into(), column.into(), source.text[token.start..token.end].into(), token.class.name().into()]
    };
    let rows = language.tokens(&source.text).into_iter().map(row);
    setup.print(&format.write(&Table::new(["line", "column", "lexeme", "class"], rows)))
}

/// Only syntax matters: names and types need not be right.
pub fn tree(script: Script, format: TreeFormat, setup: Setup) -> Outcome {
    let mut sources = Sources::default();
    let parsed = script.parse(setup.options.language, &mut sources);
    match (report(&parsed.diagnostics, &sources, setup), format) {
        (Outcome::SUCCESS, TreeFormat::Text) => setup.print(&parsed.outline().text()),
        (Outcome::SUCCESS, TreeFormat::Json) => setup.print(&parsed.outline().json(&parsed.source)),
        (Outcome::SUCCESS, TreeFormat::Dot) => setup.print(&parsed.outline().dot()),
        (failure, _) => failure,
    }
}

/// A program with errors still gets the rows that the checker could work out.
pub fn symbols(script: Script, format: TableFormat, setup: Setup) -> Outcome {
    let analysis = IndexedText::new(script, setup.options, None);
    let row = |symbol: &Symbol| {
        let (name, scope) = (symbol.name.as_str(), symbol.scope.as_deref().unwrap_or("global"));
        let line = analysis.source.line(symbol.span.start);
        [name.into(), symbol.kind.name().into(), symbol.type_name.as_str().into(), scope.into(), line.into()]
    };
    let rows = analysis.index.iter().filter(|symbol| symbol.span.file == analysis.source.id).map(row);
    let table = Table::new(["name", "kind", "type", "scope", "line"], rows);
    report(&analysis.diagnostics, &analysis.sources, setup).then(setup.print(&format.write(&table)))
}

fn report(diagnostics: &[Diagnostic], sources: &Sources, setup: Setup) -> Outcome {
    diagnostics.iter().map(|diagnostic| setup.report(diagnostic, sources)).fold(Outcome::SUCCESS, Outcome::then)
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
