//! Reads a correct program. Every language shares this parser, and differs only in its grammar and its table.
//!
//! It works in four linear phases:
//!
//! 1. `scan` blanks the comments, so that no grammar has to mention them.
//! 2. `read` has pest match one *clause* at a time: a simple statement, a header, or a mark such as `{`. `header`,
//!    `statement`, `declaration`, `expression` and `literal` build its tree, with one function to a production.
//! 3. `pair` settles with a stack which headers an `end` closes.
//! 4. `nest` puts the clauses together into statements, by recursive descent.
//!
//! pest is not given the whole program, because `then` opens a block only if an `end` turns up for it. A PEG can learn
//! that only by reading ahead from each header, and pest does not memoise; a stack learns it in one pass.
//!
//! A phase reports what it can see to be wrong, and otherwise hands back where it got stuck. It neither guesses what
//! was meant nor decides where to read on: that is for `recover`, which this folder does not know.

mod clause;
mod declaration;
mod expression;
mod header;
mod literal;
mod nest;
mod pair;
mod parser;
mod read;
mod scan;
mod statement;

pub use clause::{Clause, ClauseKind};
pub use nest::{ErrorStrategy, Head, Nester, nest, unwrap_outer_block};
pub use pair::{Pairs, pair};
pub use parser::{MAX_NESTING, Mode, Parser};
pub use read::{ClauseMatch, ClauseReader};
pub use scan::{Landmark, Scanner, spaces_for};
