//! The type checker, for all languages: from the syntax tree to the [typed tree](crate::typed), which it only annotates.
//!
//! Inference is by subtype constraints, solved to a least fixed point, with a function checked afresh for each set of
//! argument types (as in the Cartesian product algorithm). The unit of work is an *instance*: a top level, or a function
//! with one set of argument types. Each variable, field, element and result has a *type variable*. A value that goes
//! somewhere *constrains* that place's type variable, which widens at once to hold it. Lists and dicts are invariant, so
//! where two meet, the type variables of their elements are *unified*. An instance that has read a type variable is
//! *stale* once that widens, and an input is done when nothing that it can reach is stale. That one mechanism infers
//! types, finds where null can flow, and carries a change made at the prompt to the functions typed before it.
//!
//! Each part uses only those above it:
//!
//! | Part | Its job |
//! |---|---|
//! | `problem` | what can be wrong, as facts |
//! | `infer` | constraints, unification and staleness; it knows no syntax and no names |
//! | `resolve` | what a name means, and what an unknown one was meant to be; it types and reports nothing |
//! | `suspect` | warnings about legal code, which change nothing |
//! | `program` | the state that outlives a check: instances, their memos, and the journal of an input |
//! | `body` | one check of one instance: a walk over its statements and expressions |
//! | `solve` | checks instances up to the fixed point, and gathers their problems and symbols |
//! | `prompt` | an input as a transaction: tried, then rolled back or committed |

mod body;
mod infer;
mod loader;
pub mod problem;
mod program;
mod prompt;
mod resolve;
mod solve;
mod suspect;

pub use loader::{Loader, ParsedModule};
pub use program::{Program, Purpose, Results};
pub use prompt::{Checked, Container, Holdings, Input, Reopened, Surveyor};
pub use resolve::survey::class_variable;
pub use resolve::{Binding, NameEntry};
pub use solve::{Index, Member, Symbol, SymbolKind};
