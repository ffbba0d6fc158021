//! What surrounds every entry into the compiler: a large stack, and a net for its own bugs.

use std::any::Any;
use std::cell::Cell;
use std::panic::{self, AssertUnwindSafe};

use super::{Outcome, Session};
use crate::diagnostic::{Code, Diagnostic, Severity};

/// Room for a recursion of 100,000 calls with large frames. Only the part that is used takes memory.
const STACK_SIZE: usize = 256 << 20;
/// How much of it callers may have used before another is needed.
const CALLERS_SHARE: usize = 16 << 20;

thread_local! {
    static IS_CATCHING: Cell<bool> = const { Cell::new(false) };
    static PANIC_PLACE: Cell<Option<String>> = const { Cell::new(None) };
}

/// Costs nothing inside another such call, so a loop over many inputs should make one around it.
pub fn on_large_stack<T>(work: impl FnOnce() -> T) -> T {
    stacker::maybe_grow(STACK_SIZE - CALLERS_SHARE, STACK_SIZE, work)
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
    /// Does one step of the compiler's work. If that panics, the caller must put the program back in order.
    pub(super) fn guarded<T>(&mut self, step: impl FnOnce(&mut Self) -> T) -> Result<T, Outcome> {
        catch_bugs(|| step(self)).map_err(|bug| self.report(&bug))
    }
}

/// Does the compiler's work on a large stack, and turns a panic into a diagnostic.
pub fn catch_bugs<T>(work: impl FnOnce() -> T) -> Result<T, Diagnostic> {
    let was_catching = IS_CATCHING.replace(true);
    let result = on_large_stack(|| panic::catch_unwind(AssertUnwindSafe(work)));
    IS_CATCHING.set(was_catching);
    result.map_err(|panic| internal_error(&*panic))
}

fn internal_error(panic: &dyn Any) -> Diagnostic {
    let reason = panic.downcast_ref::<&str>().copied().or(panic.downcast_ref::<String>().map(String::as_str));
    let place = PANIC_PLACE.take().map(|place| format!(" at {place}")).unwrap_or_default();
    Diagnostic::new(Severity::Fault, Code::InternalError, None, "this is a bug in sct, not in your program")
        .hint("please report it, with the code that caused it")
        .note(format!("sct failed{place}: {}", reason.unwrap_or("no reason is known")))
}
