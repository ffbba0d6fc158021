//! What surrounds every entry into the compiler: a large stack, an ear for Ctrl-C, and a net for its own bugs.

use std::any::Any;
use std::cell::Cell;
use std::panic::{self, AssertUnwindSafe};

use super::{Outcome, Session};
use crate::cancel::{self, Cancelled};
use crate::diagnostic::{Code, Diagnostic, Severity};
use crate::process::on_large_stack;

thread_local! {
    static IS_CATCHING: Cell<bool> = const { Cell::new(false) };
    static PANIC_PLACE: Cell<Option<String>> = const { Cell::new(None) };
}

/// Keeps Rust from also printing the panics that a session reports, unless a backtrace is asked for.
pub fn hide_caught_panics() {
    let print = panic::take_hook();
    panic::set_hook(Box::new(move |panic| {
        PANIC_PLACE.set(panic.location().map(ToString::to_string));
        if !IS_CATCHING.get() || std::env::var_os("RUST_BACKTRACE").is_some_and(|value| value != "0") {
            print(panic);
        }
    }));
}

impl Session {
    /// Does one step of the compiler's work. If that is cut short, the caller must put the program back in order.
    pub(super) fn guarded<T>(&mut self, step: impl FnOnce(&mut Self) -> T) -> Result<T, Outcome> {
        let interrupter = self.interrupter();
        cancel::when(move || interrupter.is_pending(), || catch_bugs(|| step(self))).map_err(|reason| {
            self.runtime.interrupter.clear();
            self.report(&reason)
        })
    }
}

/// Does the compiler's work on a large stack, and turns a panic or a cancellation into a diagnostic.
pub fn catch_bugs<T>(work: impl FnOnce() -> T) -> Result<T, Diagnostic> {
    let was_catching = IS_CATCHING.replace(true);
    let result = on_large_stack(|| panic::catch_unwind(AssertUnwindSafe(work)));
    IS_CATCHING.set(was_catching);
    result.map_err(|panic| panic.downcast_ref().copied().map_or_else(|| internal_error(&*panic), explain_cancelling))
}

pub fn explain_cancelling(reason: Cancelled) -> Diagnostic {
    let fault = |code, message| Diagnostic::new(Severity::Fault, code, None, message);
    match reason {
        Cancelled::Interrupted => fault(Code::Interrupted, "the program was interrupted before it began to run"),
        Cancelled::OutOfMemory => fault(Code::OutOfMemory, "the system has no more memory for sct")
            .hint("a limit may have been set with `ulimit`, which shows them all with `-a`"),
    }
}

fn internal_error(panic: &dyn Any) -> Diagnostic {
    let reason = panic.downcast_ref::<&str>().copied().or(panic.downcast_ref::<String>().map(String::as_str));
    let place = PANIC_PLACE.take().map(|place| format!(" at {place}")).unwrap_or_default();
    Diagnostic::new(Severity::Fault, Code::InternalError, None, "this is a bug in sct, not in your program")
        .hint("please report it, with the code that caused it")
        .note(format!("sct failed{place}: {}", reason.unwrap_or("no reason is known")))
}

#[cfg(test)]
mod tests {
    use std::rc::Rc;

    use super::*;
    use crate::session::{Capture, Options};

    #[test]
    fn an_input_that_is_interrupted_at_any_poll_changes_nothing() {
        const BEFORE: &str = "class A { def f(self) { return 1; } }
            def g() { return 2; }
            def adder(intN) { listOwn = [intN]; return lambda: listOwn[0] + g(); }
            def same(strS) { listOwn = [strS]; while (True) yield listOwn[0] + str(g()); }
            funcF = adder(7); iterI = same('a long text');
            def first() { for strS within iterI return strS; return ''; }
            def show(AItem, listB) { write(AItem.f(), funcF(), adder(0)(), first(), listB); }
            listN = [3]; show(A(), listN);";
        const INPUT: &str = "class B(A) { def f(self) { return 4; } }
            def g() { return 5; }
            listN.append(None); intNew = 6; show(B(), listN);";

        let capture = Capture::default();
        let mut session = capture.session(Options::default());
        session.set_language(crate::lang::by_name("spyc").unwrap());
        assert_eq!(session.evaluate(BEFORE), Outcome::SUCCESS);
        let (names, shown) = (session.names(), capture.take_output());
        let mut interruptions = 0;
        // The steps grow, so that the later stages are reached soon.
        for allowed in std::iter::successors(Some(0), |polls| Some(polls + 1 + polls / 30)) {
            let polls = Rc::new(Cell::new(0));
            let outcome = cancel::when(move || polls.replace(polls.get() + 1) >= allowed, || session.evaluate(INPUT));
            if outcome == Outcome::SUCCESS {
                break;
            }
            assert_eq!((outcome, session.evaluate("show(A(), listN);")), (Outcome::Interrupted, Outcome::SUCCESS));
            assert_eq!((&session.names(), &capture.take_output()), (&names, &shown), "after {allowed} polls");
            interruptions += 1;
        }
        assert!(interruptions > 50, "{interruptions}");
        assert_eq!(capture.take_output(), "4 12 5 a long text5 [3, None]\n");
    }
}
