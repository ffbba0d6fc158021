//! Tells the modules in a folder from the programs that import them.

use std::path::{Path, PathBuf};

use rustc_hash::FxHashSet;

use crate::app::setup::read_script;
use crate::session::{ParsedText, catch_bugs, language_of};
use crate::source::Sources;

/// Leaves out each file that another imports, if it only defines things or the folder has a `main`.
/// Being imported is not enough: in a class's folder, one student could then remove another's row.
pub fn without_modules(mut files: Vec<PathBuf>) -> Vec<PathBuf> {
    let is_main = |file: &Path| file.file_stem().is_some_and(|stem| stem.eq_ignore_ascii_case("main"));
    let imported: FxHashSet<PathBuf> =
        files.iter().filter(|_| files.len() > 1).flat_map(|file| imports(file)).collect();
    let has_main = files.iter().any(|file| is_main(file));
    files.retain(|file| {
        !imported.contains(file)
            || is_main(file)
            || !(has_main || ask(file, "", ParsedText::only_defines) == Some(true))
    });
    files
}

fn imports(file: &Path) -> Vec<PathBuf> {
    let names = ask(file, "import", ParsedText::imports).unwrap_or_default();
    let Some(language) = language_of(file) else { return Vec::new() };
    let paths = names.iter().map(|name| file.with_file_name(name).with_extension(language.extensions[0]));
    paths.filter(|path| path != file).collect()
}

/// Parses the file, unless it lacks the word `needed`. Whatever is wrong with it is for its run to report.
fn ask<T>(file: &Path, needed: &str, question: fn(&ParsedText) -> T) -> Option<T> {
    let script = read_script(file).ok().filter(|script| script.text.contains(needed))?;
    let language = script.language?;
    catch_bugs(|| question(&script.parse(language, &mut Sources::default()))).ok()
}
