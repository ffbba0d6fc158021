//! The optimiser never changes an answer. Random programs are run optimised, with `-O0`, and by an
//! interpreter that shares no code with sct. All three must agree on the output, on the first fault
//! with its line and chain of calls, and on the variables that it leaves behind.
//!
//! `SCT_SEEDS=5000..9000 cargo test --release --test optimiser` tries other programs.

mod generate;
mod oracle;
mod print;
mod program;
mod templates;

use std::ops::Range;

use sct::{Capture, Options, Outcome, Script, Session};

use generate::Generator;
use oracle::{Observed, Oracle};
use program::{Dialect, Program};

fn seeds() -> Range<u64> {
    let Ok(given) = std::env::var("SCT_SEEDS") else { return 0..40 };
    let (first, end) = given.split_once("..").expect("SCT_SEEDS is FIRST..END");
    first.parse().unwrap()..end.parse().unwrap()
}

struct Trial {
    capture: Capture,
    session: Session,
    /// Everything that the session has been given, for a failure's report.
    history: String,
}

impl Trial {
    fn new(dialect: Dialect, optimise: bool, seed: u64) -> Self {
        let mut options = Options::default();
        (options.language, options.optimise) = (sct::language_named(dialect.name()).unwrap(), optimise);
        let capture = Capture::default();
        Self { session: capture.session(options), capture, history: format!("seed {seed}, optimised: {optimise}\n") }
    }

    fn expect(&mut self, text: &str, expected: &Observed, run: impl FnOnce(&mut Session, &str) -> Outcome) {
        self.history += text;
        let outcome = run(&mut self.session, text);
        let messages = self.capture.take_messages();
        assert!(matches!(outcome, Outcome::Finished(0) | Outcome::Faulted), "{}\n{messages:#?}", self.history);
        let fault = messages.last().filter(|_| outcome == Outcome::Faulted).map(|message| {
            let callers = message.notes.iter().filter_map(|note| note.rsplit(':').next()?.parse().ok());
            (message.code, message.line.into_iter().chain(callers).collect())
        });
        let output = self.capture.take_output().lines().map(same_notation).collect();
        assert_eq!(&Observed { output, fault }, expected, "{}", self.history);
    }
}

/// The oracle writes doubles as Rust does.
fn same_notation(line: &str) -> String {
    line.parse::<f64>()
        .ok()
        .filter(|_| line.parse::<i64>().is_err())
        .map_or(line.to_owned(), |double| format!("{double:?}"))
}

/// Runs `compare` on each seed, and makes sure that the programs reach both ends and faults.
fn for_each_program(dialect: Dialect, compare: impl Fn(u64, &mut Generator, Program) -> Option<Observed>) {
    let (mut finished, mut faulted) = (0, 0);
    for seed in seeds() {
        let mut generator = Generator::new(seed, dialect);
        let program = generator.program();
        match compare(seed, &mut generator, program) {
            Some(Observed { fault: Some(_), .. }) => faulted += 1,
            Some(_) => finished += 1,
            None => {}
        }
    }
    let tried = seeds().count();
    assert!(finished.min(faulted) > tried / 8, "of {tried} programs, {finished} finished and {faulted} faulted");
}

fn compare_whole(seed: u64, program: &Program) -> Option<Observed> {
    let (text, run) =
        (print::program(program), |session: &mut Session, text: &str| session.run(Script::new("random", text)));
    let expected = Oracle::new(program).run(program)?;
    for optimise in [true, false] {
        Trial::new(program.dialect, optimise, seed).expect(&text, &expected, run);
    }
    Some(expected)
}

fn whole_programs_agree(dialect: Dialect) {
    for_each_program(dialect, |seed, _, program| compare_whole(seed, &program));
}

/// Loads a program, then redefines its functions one by one and runs new statements against them.
fn prompts_agree(dialect: Dialect) {
    for_each_program(dialect, |seed, generator, mut program| {
        let mut trials = [true, false].map(|optimise| Trial::new(dialect, optimise, seed));
        let (text, mut oracle) = (print::program(&program), Oracle::new(&program));
        let first = oracle.run(&program)?;
        for trial in &mut trials {
            trial.expect(&text, &first, |session, text| session.load(Script::new("random", text)));
        }
        for redefined in 0..program.functions.len() {
            program.functions[redefined] = generator.function(redefined);
            let definition = print::function(&program, redefined);
            trials.iter_mut().for_each(|trial| trial.expect(&definition, &Observed::default(), Session::evaluate));
            for statements in [generator.show_variables(), generator.top_level()] {
                program.top_level = statements;
                let text = print::top_level(&program);
                let Some(expected) = oracle.run(&program) else { return Some(first) };
                trials.iter_mut().for_each(|trial| trial.expect(&text, &expected, Session::evaluate));
            }
        }
        Some(first)
    });
}

#[test]
fn simplicty_programs_agree() {
    whole_programs_agree(Dialect::Simplicty);
}

/// These are cut into pieces, with or without the optimiser.
#[test]
fn huge_programs_agree() {
    let compared = seeds().take(seeds().count() / 8).filter_map(|seed| {
        let mut generator = Generator::new(seed, if seed % 2 == 0 { Dialect::Simplicty } else { Dialect::Spyc });
        compare_whole(seed, &generator.huge_program())
    });
    assert!(compared.count() > 0);
}

#[test]
fn spyc_programs_agree() {
    whole_programs_agree(Dialect::Spyc);
}

#[test]
fn simplicty_prompts_agree() {
    prompts_agree(Dialect::Simplicty);
}

#[test]
fn spyc_prompts_agree() {
    prompts_agree(Dialect::Spyc);
}
