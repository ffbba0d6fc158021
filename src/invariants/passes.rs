//! Runs the cases in `tests/passes`, which show that each pass fires and that it holds back. `docs/testing.md` has
//! their form. `tests/random` shows that the passes change no answer.

use std::fs;
use std::path::{Path, PathBuf};

use regex::Regex;

use crate::check::{Program, Purpose};
use crate::ir::cfg::Cfg;
use crate::ir::{FuncId, Function};
use crate::lang::{self, Language};
use crate::lower::{entry_of, lower};
use crate::opt::{DISABLED_PASS, FunctionCache, Loops};
use crate::session::{Request, Script, analyse};

/// The top level's id, and what lowers any function.
fn front_end(language: &'static Language, text: &str) -> (FuncId, impl Fn(FuncId) -> Function + use<>) {
    let mut program = Program::default();
    let request = Request::new(language, Purpose::Run);
    let analysis = analyse(&mut program, Script::new("test", text), request);
    assert!(!analysis.has_errors(), "{text}\n{:?}", analysis.diagnostics);
    (entry_of(analysis.checked.top), move |id| lower(id, &|instance| program.body(instance)))
}

/// Every function that would get machine code.
fn optimised(language: &'static Language, text: &str, without: &str) -> Vec<Function> {
    let ((top, lower), mut cache) = (front_end(language, text), FunctionCache::new(true));
    // No other pass can run without this one.
    if without == "ssa" {
        return vec![lower(top)];
    }
    DISABLED_PASS.set(without.to_owned().leak());
    cache.prepare(top, lower);
    let all = cache.reachable(top, |_| false);
    let finish = |&id| cache.finish(cache.get(id).unwrap().function.clone(), (id == top).then_some(&all[1..]));
    all.iter().map(finish).collect()
}

/// The text of the blocks that a sign looks at.
fn listing(functions: &[Function], place: &str) -> String {
    let of_function = |function: &Function| {
        let loops = Loops::find(&Cfg::new(function));
        let blocks = function.blocks.iter().filter(|&(id, block)| match place {
            "code" => true,
            "hot code" => !block.cold,
            "loops" => !block.cold && loops.innermost(id).is_some(),
            "inner loops" => !block.cold && loops.innermost(id).is_some_and(|index| loops.all[index].parent.is_some()),
            _ => panic!("`{place}` is no place"),
        });
        blocks.map(|(id, block)| format!("{id}{block}")).collect::<String>()
    };
    functions.iter().map(of_function).collect()
}

fn files_under(path: PathBuf) -> Vec<PathBuf> {
    match fs::read_dir(Path::new(env!("CARGO_MANIFEST_DIR")).join(&path)) {
        Ok(entries) => entries.flat_map(|entry| files_under(entry.unwrap().path())).collect(),
        Err(_) => vec![path],
    }
}

/// Each module with a `run` is a pass.
fn passes() -> impl Iterator<Item = String> {
    let has_run = |file: &PathBuf| fs::read_to_string(file).unwrap().lines().any(|line| line.starts_with("pub fn run"));
    files_under("src/opt".into()).into_iter().filter(has_run).map(|file| {
        let module = if file.ends_with("mod.rs") { file.parent().unwrap() } else { &file };
        module.file_stem().unwrap().to_string_lossy().into_owned()
    })
}

#[test]
fn each_pass_fires_and_holds_back() {
    let [sign, case, repeat] =
        [r"^(\w+): (no )?`(.+)` in (.+)$", r"^(fires|holds back) in (\w+)", r"(?m)^(\d+) times: (.*)$"]
            .map(|pattern| Regex::new(pattern).unwrap());
    let files = files_under("tests/passes".into()).into_iter().map(|file| fs::read_to_string(file).unwrap());
    let (all, mut failures, mut tested) = (files.collect::<Vec<_>>().join("\n"), Vec::new(), Vec::new());
    for section in format!("\n{all}").split("\n== ").skip(1) {
        let mut cases = section.split("\n-- ");
        let sign = cases.next().and_then(|head| sign.captures(head.trim())).expect("a section starts with its sign");
        let (pass, pattern) = (&sign[1], Regex::new(&sign[3]).unwrap());
        for (title, text) in cases.map(|text| text.split_once('\n').expect("a case has a program")) {
            let (_, [verb, language]) = case.captures(title).expect("a case says what it expects").extract();
            let text = repeat.replace_all(text, |line: &regex::Captures| line[2].repeat(line[1].parse().unwrap()));
            let runs = if verb == "fires" { &[("", true), (pass, false)][..] } else { &[("", false)] };
            for &(without, is_wanted) in runs {
                let code = listing(&optimised(lang::by_name(language).unwrap(), &text, without), &sign[4]);
                if (pattern.is_match(&code) == sign.get(2).is_none()) != is_wanted {
                    failures.push(format!("{}\n{title}; passes left out: [{without}]\n{code:.5000}", &sign[0]));
                }
            }
            tested.push(format!("{pass} {verb}"));
        }
    }
    let wanted = passes().flat_map(|pass| [format!("{pass} fires"), format!("{pass} holds back")]);
    failures.extend(wanted.filter(|test| !tested.contains(test)).map(|test| format!("no case shows that {test}")));
    assert!(failures.is_empty(), "{}", failures.join("\n\n"));
}
