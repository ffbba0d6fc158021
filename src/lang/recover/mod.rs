//! Names each mistake in a text, and gets the parser going again so that the rest is still checked.
//!
//! Each phase of `parse` has its counterpart here, which the driver calls:
//!
//! 1. `inspect` looks at what the scanner passes: open quotes and comments, other languages' comments, and `brackets`.
//!    If those do not pair up, `salvage` mends the code by its `indentation`, or sets a statement aside.
//! 2. Where pest gets stuck in a clause, `diagnose` names the mistake and `resync` skips to the next clause, in
//!    panic mode. `disguise` catches the wrong keywords that the grammar takes for names.
//! 3. `blocks` reports the words that should open or close a block and do not.
//! 4. `contain` keeps a mistake to the statement that it is in, which becomes an `invalid` one.
//!
//! Some mistakes show only far from their cause. So after an error, `comment` and `respell` have the text read again
//! with a repair, and believe the repair if errors go away.
//!
//! A problem that may only follow from another is logged all the same, with its cause.

mod blocks;
mod brackets;
mod comment;
mod contain;
mod diagnose;
mod disguise;
mod indentation;
mod inspect;
mod invalid;
mod respell;
mod resync;
mod salvage;
mod state;

pub use blocks::{check_keyword_blocks, check_pairs};
pub use comment::reconsider_comments;
pub use contain::Containment;
pub use disguise::{meant_type, refuse_disguise};
pub use inspect::Inspector;
pub use invalid::doubtful_names;
pub use respell::reconsider_spellings;
pub use resync::skip_clause;
pub use salvage::salvage;
pub use state::{Ending, Reading, Recovery};
