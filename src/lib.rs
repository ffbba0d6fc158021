//! A JIT-compiling REPL for five teaching languages: simpliCty, CFPL, Cmple, sPyC and Plain.
//!
//! A [`Session`] runs programs and prompt inputs, with your own input, output and limits.
//!
//! ```
//! use sct::{Capture, Options, Outcome};
//!
//! let capture = Capture::with_input("7\n");
//! let mut session = capture.session(Options::default());
//!
//! session.evaluate("integer square(integer n) { return n * n; }");
//! session.evaluate("integer side = input()");
//! assert_eq!(session.evaluate("square(side)"), Outcome::Finished(0));
//! assert_eq!(capture.take_output(), "49\n");
//!
//! assert_eq!(session.evaluate("square(sied)"), Outcome::Rejected);
//! assert_eq!(capture.take_messages()[0].code, "unknown-name");
//! ```

mod app;
mod ast;
mod builtin;
mod cancel;
mod check;
mod diagnostic;
mod explain;
mod format_spec;
#[cfg(any(test, fuzzing))]
pub mod invariants;
mod ir;
mod jit;
mod lang;
mod lint;
mod lower;
mod notation;
mod opt;
mod problem;
mod process;
mod reflect;
mod runtime;
mod session;
mod source;
mod spelling;
mod stdio;
mod typed;

#[doc(hidden)]
pub use app::main;
pub use diagnostic::Severity;
#[doc(hidden)]
pub use process::Allocator;
pub use session::{
    Capture, Console, Interrupter, LANGUAGES, Language, Limits, Message, Options, Outcome, Script, Session, Timings,
    language_named, language_of,
};
