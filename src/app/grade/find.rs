//! Finds the programs and the cases behind the paths on the command line, and pairs them.

use std::fs;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::{Plan, Submission, TestCase};
use crate::app::setup::read_script;
use crate::diagnostic::{Code, Diagnostic, Severity};
use crate::session::{ParsedText, catch_bugs, language_of};
use crate::source::{self, ReadError, Sources};

/// Pairs every program with every case. `cases` is a folder, or one `.out` file.
/// `takes_text` makes `.txt` files programs too.
pub fn against_cases(cases: &Path, paths: &[PathBuf], takes_text: bool) -> Result<Plan, Diagnostic> {
    let mut files = if cases.is_dir() { FolderContents::of(cases)?.files } else { vec![existing(cases)?] };
    files.retain(|file| has_extension(file, "out"));
    if files.is_empty() {
        return Err(nothing_to_test(format!("there are no cases in `{}`", cases.display()), CASE_ADVICE));
    }
    let shared: Vec<_> = files.iter().map(|file| read_case(file, stem(file))).collect::<Result<_, _>>()?;

    let mut search = Search { takes_text, cases: cases.canonicalize().unwrap_or_default(), ..Search::default() };
    let mut submissions = Vec::new();
    for path in paths {
        let found = if path.is_dir() { search.class(path, paths.len() > 1) } else { vec![path.clone()] };
        submissions.extend(found.into_iter().map(|path| Submission { path, cases: shared.clone() }));
    }
    if submissions.is_empty() {
        let advice = "a program is known by its extension, such as `.sct`; with `--lang`, `.txt` will do";
        return Err(nothing_to_test("no program was found".to_owned(), advice));
    }
    Ok(Plan { submissions, remarks: remark("not a program", &search.others).into_iter().collect() })
}

/// Pairs each program with the cases beside it that are named after it.
pub fn against_own_cases(paths: &[PathBuf], takes_text: bool) -> Result<Plan, Diagnostic> {
    let mut search = Search { takes_text, ..Search::default() };
    let mut programs = Vec::new();
    for path in paths {
        programs.extend(if path.is_dir() { search.programs(path) } else { vec![existing(path)?] });
    }
    let (mut submissions, mut untested, mut used) = (Vec::new(), Vec::new(), FxHashSet::default());
    for neighbours in programs.chunk_by(|left, right| left.parent() == right.parent()) {
        let beside = FolderContents::of(neighbours[0].parent().unwrap_or(Path::new("")))?.files;
        let (outputs, others): (Vec<_>, Vec<_>) = beside.iter().partition(|file| has_extension(file, "out"));
        let stems: Vec<String> = others.iter().filter(|file| search.is_program(file)).map(|file| stem(file)).collect();
        for program in neighbours {
            let own = stem(program);
            let mut cases = Vec::new();
            for file in outputs.iter().filter(|file| owns(&own, &stem(file), &stems)) {
                cases.push(read_case(file, format!("*{}", &stem(file)[own.len()..]))?);
                used.insert((*file).clone());
            }
            match cases.is_empty() {
                true => untested.push(program.clone()),
                false => submissions.push(Submission { path: program.clone(), cases }),
            }
        }
    }
    if submissions.is_empty() {
        let advice = "put `sum.out` or `sum.1.out` beside `sum.sct`, or name a folder of cases with `--cases`";
        return Err(nothing_to_test("no program with cases was found".to_owned(), advice));
    }
    search.outputs.retain(|file| !used.contains(file));
    let remarks = [remark("without a case", &untested), remark("without a program", &search.outputs)];
    Ok(Plan { submissions, remarks: remarks.into_iter().flatten().collect() })
}

const CASE_ADVICE: &str = "a case is a file `NAME.out`, with `NAME.in` as its input if there is one";

/// The case `sum.2` is the program `sum`'s, unless `sum.2` is a program too.
fn owns(program: &str, case: &str, programs: &[String]) -> bool {
    let fits = |name: &str| case.strip_prefix(name).is_some_and(|rest| rest.is_empty() || rest.starts_with('.'));
    fits(program) && !programs.iter().any(|other| other.len() > program.len() && fits(other))
}

fn read_case(file: &Path, column: String) -> Result<Arc<TestCase>, Diagnostic> {
    let bytes = fs::read(file).map_err(|error| ReadError::new(file, &error))?;
    let input = ["in", "IN"].map(|extension| file.with_extension(extension)).into_iter().find(|input| input.is_file());
    Ok(Arc::new(TestCase { name: stem(file), column, input, expected: source::decode_verbatim(&bytes).into_owned() }))
}

/// A walk through folders, which notes the files that it passes over.
#[derive(Default)]
struct Search {
    takes_text: bool,
    /// Where the shared cases are, which is no student's folder.
    cases: PathBuf,
    /// So that a link can't lead round in a circle.
    visited: FxHashSet<PathBuf>,
    outputs: Vec<PathBuf>,
    /// Neither programs nor cases.
    others: Vec<PathBuf>,
}

impl Search {
    fn is_program(&self, file: &Path) -> bool {
        language_of(file).is_some() || self.takes_text && has_extension(file, "txt")
    }

    /// The programs in a folder and below it. A student's folder that has none stands for itself, as it still needs a
    /// row: one directly inside this folder, or this one itself if `is_one_of_many`.
    fn class(&mut self, folder: &Path, is_one_of_many: bool) -> Vec<PathBuf> {
        if is_one_of_many {
            return self.submission(folder);
        }
        let (mut found, folders) = self.enter(folder);
        found.extend(folders.iter().flat_map(|inner| self.submission(inner)));
        found.sort_by_cached_key(|path| natural_order(&path.with_extension("").to_string_lossy()));
        found
    }

    fn submission(&mut self, folder: &Path) -> Vec<PathBuf> {
        let programs = self.programs(folder);
        let is_missing = programs.is_empty() && !folder.canonicalize().is_ok_and(|real| self.cases.starts_with(real));
        if is_missing { vec![folder.to_owned()] } else { programs }
    }

    fn programs(&mut self, folder: &Path) -> Vec<PathBuf> {
        let (mut programs, folders) = self.enter(folder);
        programs.extend(folders.iter().flat_map(|inner| self.programs(inner)));
        programs
    }

    /// The programs and the folders directly inside a folder.
    fn enter(&mut self, folder: &Path) -> (Vec<PathBuf>, Vec<PathBuf>) {
        let Ok(real) = folder.canonicalize() else { return Default::default() };
        let listing = FolderContents::of(folder).ok().filter(|_| self.visited.insert(real)).unwrap_or_default();
        let (programs, rest): (Vec<_>, Vec<_>) = listing.files.into_iter().partition(|file| self.is_program(file));
        for file in rest.into_iter().filter(|file| !has_extension(file, "in")) {
            if has_extension(&file, "out") { &mut self.outputs } else { &mut self.others }.push(file);
        }
        (without_modules(programs), listing.folders)
    }
}

/// Leaves out each file that another imports, if it only defines things or the folder has a `main`.
/// Being imported is not enough: in a class's folder, one student could then remove another's row.
fn without_modules(mut files: Vec<PathBuf>) -> Vec<PathBuf> {
    let is_main = |file: &Path| file.file_stem().is_some_and(|stem| stem.eq_ignore_ascii_case("main"));
    let imported: FxHashSet<_> = files.iter().filter(|_| files.len() > 1).flat_map(|file| imports(file)).collect();
    let has_main = files.iter().any(|file| is_main(file));
    let is_module = |file: &Path| !is_main(file) && (has_main || ask(file, "", ParsedText::only_defines) == Some(true));
    files.retain(|file| !(imported.contains(file) && is_module(file)));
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

/// A folder's entries in natural order, without the hidden ones and what unpacking a Mac's archive leaves.
#[derive(Default)]
struct FolderContents {
    /// No pipes or devices, which could be read for ever.
    files: Vec<PathBuf>,
    folders: Vec<PathBuf>,
}

impl FolderContents {
    fn of(folder: &Path) -> Result<Self, Diagnostic> {
        let entries = fs::read_dir(Path::new(".").join(folder))
            .map_err(|error| nothing_to_test(format!("`{}` can't be read: {error}", folder.display()), CASE_ADVICE))?;
        let names = entries.filter_map(|entry| Some(entry.ok()?.file_name()));
        let shown = names.filter(|name| !name.as_encoded_bytes().starts_with(b".") && name != "__MACOSX");
        let mut paths: Vec<PathBuf> = shown.map(|name| folder.join(name)).collect();
        paths.sort_by_cached_key(|path| (natural_order(&stem(path)), path.clone()));
        let (folders, mut files): (Vec<_>, Vec<_>) = paths.into_iter().partition(|path| path.is_dir());
        files.retain(|file| file.is_file());
        Ok(Self { files, folders })
    }
}

/// Sorts `case2` before `case10`: of two numbers, the longer is the greater.
pub fn natural_order(name: &str) -> Vec<(usize, Vec<u8>)> {
    let pieces = name.as_bytes().chunk_by(|left, right| left.is_ascii_digit() == right.is_ascii_digit());
    let rank = |piece: &[u8]| if piece[0].is_ascii_digit() { piece.len() } else { usize::MAX };
    pieces.map(|piece| (rank(piece), piece.to_ascii_lowercase())).collect()
}

fn existing(path: &Path) -> Result<PathBuf, Diagnostic> {
    fs::metadata(path).map(|_| path.to_owned()).map_err(|error| ReadError::new(path, &error).into())
}

fn stem(path: &Path) -> String {
    path.file_stem().unwrap_or_default().to_string_lossy().into_owned()
}

fn has_extension(path: &Path, wanted: &str) -> bool {
    path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case(wanted))
}

fn nothing_to_test(message: String, advice: &str) -> Diagnostic {
    Diagnostic::new(Severity::Error, Code::UnreadableFile, None, message).hint(advice)
}

fn remark(reason: &str, files: &[PathBuf]) -> Option<String> {
    const MOST_NAMES: usize = 10;
    let mut names: Vec<String> = files.iter().take(MOST_NAMES).map(|file| file.display().to_string()).collect();
    names.extend((files.len() > MOST_NAMES).then(|| format!("and {} more", files.len() - MOST_NAMES)));
    (!files.is_empty()).then(|| format!("left out, {reason}: {}", names.join(", ")))
}
