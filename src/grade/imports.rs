//! Tells the modules in a folder from the programs that import them.

use std::path::{Path, PathBuf};

use rustc_hash::FxHashSet;

use crate::ast::{Expr, ExprKind, Part, Stmt, StmtKind};
use crate::lang::{self, Mode};
use crate::session::{Script, catch_bugs};
use crate::source::Sources;

/// Leaves out each file that another imports, if it only defines things or the folder has a `main`.
/// Being imported is not enough: in a class's folder, one student could then remove another's row.
pub fn without_modules(mut files: Vec<PathBuf>) -> Vec<PathBuf> {
    let is_main = |file: &Path| file.file_stem().is_some_and(|stem| stem.eq_ignore_ascii_case("main"));
    let imported: FxHashSet<PathBuf> =
        files.iter().filter(|_| files.len() > 1).flat_map(|file| imports(file)).collect();
    let has_main = files.iter().any(|file| is_main(file));
    files.retain(|file| !imported.contains(file) || is_main(file) || !(has_main || only_defines(file)));
    files
}

fn imports(file: &Path) -> Vec<PathBuf> {
    let mut names = Vec::new();
    inspect(file, "import", |statements| {
        statements.iter().for_each(|statement| gather(Part::Stmt(statement), &mut names))
    });
    let Some(language) = lang::by_path(file) else { return Vec::new() };
    let paths = names.iter().map(|name| file.with_file_name(name).with_extension(language.extensions[0]));
    paths.filter(|path| path != file).collect()
}

fn gather(part: Part, names: &mut Vec<String>) {
    match part {
        Part::Stmt(Stmt { kind: StmtKind::Import(modules), .. }) => {
            names.extend(modules.iter().map(|module| module.name.text.to_string()));
        }
        Part::Stmt(Stmt { kind: StmtKind::ImportFrom { module, .. }, .. }) => names.push(module.text.to_string()),
        Part::Expr(_) => {}
        _ => part.parts(&mut |inner| gather(inner, names)),
    }
}

/// A statement with a syntax error counts as a definition, since the importer's row reports it.
fn only_defines(file: &Path) -> bool {
    use StmtKind::*;
    let is_definition = |statement: &Stmt| {
        matches!(
            statement.kind,
            Function(_) | Class(_) | Declare(_) | Import(_) | ImportFrom { .. } | Empty | Invalid(_)
        ) || matches!(statement.kind, StmtKind::Expr(self::Expr { kind: ExprKind::Assign { .. }, .. }))
    };
    inspect(file, "", |statements| statements.iter().all(is_definition)).unwrap_or(false)
}

/// Parses the file, unless it lacks the word `needed`. Whatever is wrong with it is for its run to report.
fn inspect<T>(file: &Path, needed: &str, look: impl FnOnce(&[Stmt]) -> T) -> Option<T> {
    let script = Script::read(file).ok().filter(|script| script.text.contains(needed))?;
    let (language, source) = (script.language?, Sources::default().add(script.name, script.path, script.text));
    catch_bugs(|| look(&language.parse(&source, Mode::File).statements)).ok()
}
