//! Seeded random programs do what an interpreter that shares no code with sct says that they do: the same output, and
//! the same faults with their lines and chains of calls. `docs/testing.md` describes the method and its variables.

mod generate;
mod oracle;
mod print;
mod program;
mod random;
mod shrink;
mod templates;
mod trial;

use std::ops::Range;

use program::Dialect::{self, Simplicty, Spyc};
use program::Program;
use trial::{Mode, compare};

const FILE: Mode = Mode { is_at_prompt: false, optimises: true, stress: None };
const PROMPT: Mode = Mode { is_at_prompt: true, ..FILE };

/// `SCT_SEEDS=FIRST..END` replaces a test's own.
fn seeds(own: Range<u64>) -> Range<u64> {
    let Ok(given) = std::env::var("SCT_SEEDS") else { return own };
    let (first, end) = given.split_once("..").expect("SCT_SEEDS is FIRST..END");
    first.parse().unwrap()..end.parse().unwrap()
}

/// Tries every seed, and shows each program that fails.
fn all_agree(own_seeds: Range<u64>, mode: Mode, make: impl Fn(u64) -> Program) {
    let (mut failed, mut lines) = (Vec::new(), 0);
    for seed in seeds(own_seeds) {
        let program = make(seed);
        match compare(&program, mode) {
            Ok(observed) => lines += observed.map_or(0, |observed| observed.output.lines().count()),
            Err(mut failure) => {
                if std::env::var_os("SCT_SHRINK").is_some() {
                    let fails_alike =
                        |smaller: &Program| compare(smaller, mode).is_err_and(|it| it.symptom == failure.symptom);
                    failure = compare(&shrink::shrink(program, fails_alike), mode).err().unwrap_or(failure);
                }
                println!("=== seed {seed}, {mode:?}\n{}\n", failure.report);
                failed.push((seed, failure.symptom));
            }
        }
    }
    assert!(failed.is_empty(), "these seeds failed: {failed:?}");
    assert!(lines > 0, "no program wrote anything");
}

fn programs_agree(dialect: Dialect, own_seeds: Range<u64>, mode: Mode) {
    all_agree(own_seeds, mode, |seed| generate::program(seed, dialect, mode.is_at_prompt));
}

/// Each test has seeds of its own, since another program finds more than the same one in another mode.
macro_rules! tests {
    ($($name:ident: $dialect:expr, $seeds:expr, $mode:expr;)*) => {
        $(#[test]
        fn $name() {
            programs_agree($dialect, $seeds, $mode);
        })*
    };
}

tests! {
    simplicty_files: Simplicty, 0..60, FILE;
    simplicty_files_unoptimised: Simplicty, 100..105, Mode { optimises: false, ..FILE };
    simplicty_prompts: Simplicty, 200..210, PROMPT;
    simplicty_prompts_collecting_young: Simplicty, 300..320, Mode { stress: Some("young"), ..PROMPT };
    simplicty_prompts_collecting_full: Simplicty, 400..405, Mode { stress: Some("full"), ..PROMPT };
    spyc_files: Spyc, 0..60, FILE;
    spyc_files_unoptimised: Spyc, 100..105, Mode { optimises: false, ..FILE };
    spyc_files_collecting_young: Spyc, 500..510, Mode { stress: Some("young"), ..FILE };
    spyc_files_collecting_full: Spyc, 600..610, Mode { stress: Some("full"), ..FILE };
    spyc_prompts: Spyc, 200..210, PROMPT;
    spyc_prompts_unoptimised: Spyc, 700..705, Mode { optimises: false, stress: Some("young"), ..PROMPT };
    spyc_prompts_collecting_young: Spyc, 300..315, Mode { stress: Some("young"), ..PROMPT };
    spyc_prompts_collecting_full: Spyc, 400..410, Mode { stress: Some("full"), ..PROMPT };
}

/// A generator that lost a feature, or whose programs all faulted at once, would pass every other test.
#[test]
fn programs_use_every_feature_and_often_fault() {
    let programs: Vec<_> = (0..100).map(|seed| generate::program(seed, Spyc, true)).collect();
    let sources: String = programs.iter().map(|program| print::source(program, true)).collect();
    for feature in "class super() isinstance lambda nonlocal yield .get( .append( → None break; // finally".split(' ')
    {
        assert!(sources.contains(feature), "no program has {feature}");
    }
    let predictions = programs.iter().filter_map(|program| oracle::predict(program, true).ok());
    let faults: Vec<_> = predictions.flat_map(|prediction| prediction.observed.faults).collect();
    let inputs: usize = programs.iter().map(|program| program.statements.len()).sum();
    assert!((inputs / 100..inputs / 5).contains(&faults.len()), "{} of {inputs} inputs fault", faults.len());
    for code in
        ["overflow", "division-by-zero", "index-out-of-range", "missing-key", "null-value", "uncaught-exception"]
    {
        assert!(faults.iter().any(|fault| fault.0 == code), "no program meets {code}");
    }
}

#[test]
fn shrinking_leaves_only_what_matters() {
    let yields = |program: &Program| print::source(program, false).contains("yield");
    let program = (0..).map(|seed| generate::program(seed, Spyc, false)).find(yields).unwrap();
    let source = print::source(&shrink::shrink(program, yields), false);
    assert_eq!(source.matches("yield").count(), 1, "{source}");
    assert!(!source.contains("write") && !source.contains("for "), "{source}");
}

/// These are cut into pieces, with or without the optimiser.
#[test]
fn huge_files() {
    for optimises in [true, false] {
        all_agree(0..2, Mode { optimises, ..FILE }, |seed| {
            generate::huge_program(seed, [Simplicty, Spyc][seed as usize % 2])
        });
    }
}
