//! The embedding API.

use std::cell::RefCell;
use std::io;
use std::rc::Rc;
use std::time::Duration;

use sct::{Capture, Console, Interrupter, Limits, Options, Outcome, Script, Session, language_named};

const FINISHED: Outcome = Outcome::Finished(0);

fn start(options: Options) -> (Capture, Session) {
    let capture = Capture::default();
    let session = capture.session(options);
    (capture, session)
}

fn changed<T>(mut value: T, change: impl FnOnce(&mut T)) -> T {
    change(&mut value);
    value
}

fn codes(capture: &Capture) -> Vec<&'static str> {
    capture.take_messages().into_iter().map(|message| message.code).collect()
}

#[test]
fn a_run_keeps_nothing_and_a_load_keeps_everything() {
    let (capture, mut session) = start(Options::default());
    let script = Script::new("coins", "integer coins = 4;\r\ninteger main() { coins++; return 9; }");
    assert_eq!(session.run(script.clone()), Outcome::Finished(9));
    assert_eq!(session.evaluate("coins"), Outcome::Rejected);
    assert_eq!(session.load(script), Outcome::Finished(9));
    assert_eq!(session.evaluate("coins"), FINISHED);
    assert_eq!(capture.take_output(), "5\n");
}

#[test]
fn a_check_neither_runs_nor_defines() {
    let (capture, mut session) = start(Options::default());
    assert_eq!(session.check(Script::new("a", "integer n = 1; display(n);")), FINISHED);
    assert_eq!(session.evaluate("n"), Outcome::Rejected);
    assert_eq!(capture.take_output(), "");
}

#[test]
fn a_message_has_its_line() {
    let (capture, mut session) = start(Options::default());
    assert_eq!(session.run(Script::new("a", "integer n;\nn = 0;\ndisplay(1 / n);")), Outcome::Faulted);
    let fault = capture.take_messages().pop().unwrap();
    assert_eq!((fault.code, fault.line), ("division-by-zero", Some(3)));
}

#[test]
fn errors_are_listed_in_order_and_the_list_stops() {
    let (capture, mut session) = start(Options::default());
    let text: String = (0..40).map(|line| format!("void f{line}() {{ display(gone{line}); }}\n")).collect();
    assert_eq!(session.run(Script::new("a", text + "f39();")), Outcome::Rejected);
    let messages = capture.take_messages();
    assert!(messages.iter().map(|message| message.line.unwrap()).eq(1..=20));
    assert!(messages[19].text.contains("20 more"), "{}", messages[19].text);
}

#[test]
fn strictness_turns_a_warning_into_an_error() {
    for (strict, outcome) in [(false, FINISHED), (true, Outcome::Rejected)] {
        let (capture, mut session) = start(changed(Options::default(), |options| options.strict = strict));
        assert_eq!(session.evaluate("float third = 1 / 3"), outcome);
        assert_eq!(codes(&capture), ["lost-fraction"]);
    }
}

#[test]
fn a_seed_repeats_random_numbers() {
    let rolls = |seed| {
        let (capture, mut session) = start(changed(Options::default(), |options| options.seed = Some(seed)));
        session.evaluate("[random(1, 1000000), random(1, 1000000)]");
        capture.take_output()
    };
    assert_eq!(rolls(1), rolls(1));
    assert_ne!(rolls(1), rolls(2));
}

#[test]
fn each_limit_is_a_fault_that_the_session_survives() {
    let unlimited = Options::default().limits;
    let cases = [
        (
            changed(unlimited, |limits: &mut Limits| limits.time = Some(Duration::from_millis(300))),
            "while (n > 0) n = 3 - n;",
            "time-limit",
        ),
        (
            changed(unlimited, |limits: &mut Limits| limits.output = Some(100)),
            "while (n > 0) display(n);",
            "output-limit",
        ),
        (changed(unlimited, |limits: &mut Limits| limits.memory = 8 << 20), "float big[n * 9000000];", "out-of-memory"),
    ];
    for (limits, input, code) in cases {
        let (capture, mut session) = start(changed(Options::default(), |options| options.limits = limits));
        session.evaluate("integer n = 1");
        assert_eq!(session.evaluate(input), Outcome::Faulted);
        assert_eq!(codes(&capture).last(), Some(&code));
        capture.take_output();
        session.evaluate("n > 0");
        assert_eq!(capture.take_output(), "true\n");
    }
}

/// Interrupts the program from another thread once it has written something.
struct Impatient(Rc<RefCell<Interrupter>>);

impl Console for Impatient {
    fn write(&mut self, _: &[u8]) -> io::Result<()> {
        let interrupter = self.0.take();
        std::thread::spawn(move || interrupter.interrupt());
        Ok(())
    }

    fn read_line(&mut self, _: &str) -> io::Result<Option<Vec<u8>>> {
        Ok(Some(b"1".to_vec()))
    }
}

#[test]
fn another_thread_can_interrupt() {
    let shared = Rc::default();
    let mut session = Session::new(Options::default(), Impatient(Rc::clone(&shared)), |_| {});
    shared.replace(session.interrupter());
    assert_eq!(session.evaluate("integer n = input(\"go\"); while (n > 0) n = 3 - n;"), Outcome::Interrupted);
    assert_eq!(session.evaluate("n = 0"), FINISHED);
}

/// Panics where a bug in sct could, on the value 13.
struct Superstitious(Capture);

impl Console for Superstitious {
    fn write(&mut self, bytes: &[u8]) -> io::Result<()> {
        assert_ne!(bytes, b"13\n", "unlucky");
        self.0.write(bytes)
    }

    fn read_line(&mut self, shown: &str) -> io::Result<Option<Vec<u8>>> {
        self.0.read_line(shown)
    }
}

#[test]
fn a_panic_is_reported_as_a_bug_and_definitions_survive() {
    let (capture, reported) = (Capture::default(), Rc::new(RefCell::new(Vec::new())));
    let list = Rc::clone(&reported);
    let mut session = Session::new(Options::default(), Superstitious(capture.clone()), move |found| {
        list.borrow_mut().push(found.code)
    });
    session.evaluate("integer dozen = 12");
    assert_eq!(session.evaluate("dozen + 1"), Outcome::Faulted);
    assert_eq!(*reported.borrow(), ["internal-error"]);
    session.evaluate("dozen + 2");
    assert_eq!(capture.take_output(), "14\n");
}

#[test]
fn definitions_outlive_a_change_of_language() {
    let (capture, mut session) =
        start(changed(Options::default(), |options| options.language = language_named("plain").unwrap()));
    session.evaluate("truefalse big(number n) { return n > 9; }");
    session.set_language(language_named("spyc").unwrap());
    session.evaluate("big(10)");
    assert_eq!(capture.take_output(), "True\n");
}

#[test]
fn old_function_values_outlive_many_redefinitions() {
    let (capture, mut session) =
        start(changed(Options::default(), |options| options.language = language_named("spyc").unwrap()));
    session.evaluate("def step(intN) { return intN + 1; } funcOld = step; funcTwice = lambda intN: 2 * funcOld(intN);");
    session.evaluate("def count() { intN = 0; while (True) { intN += 1; yield funcTwice(intN); } } iterN = count();");
    let next = "for intN within iterN { write(intN); break; }";
    session.evaluate(next);
    for round in 0..200 {
        session.evaluate(&format!("def step(intN) {{ return {round}; }} sum(scope(step(0)));"));
    }
    session.evaluate(next);
    session.evaluate("(step(5), funcTwice(5))");
    assert_eq!(capture.take_output(), "4\n6\n(199, 12)\n");
}
