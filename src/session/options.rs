//! What can be chosen about a session, and the defaults.

use crate::lang::{LANGUAGES, Language};
use crate::process::available_memory;
use crate::runtime::Limits;

/// How a session compiles and runs.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Options {
    pub language: &'static Language,
    /// Whether a warning is an error.
    pub strict: bool,
    pub optimise: bool,
    /// Makes random numbers repeatable.
    pub seed: Option<u64>,
    /// Passing one is a fault. Time and output are counted afresh for each input.
    pub limits: Limits,
}

impl Default for Options {
    /// simpliCty, optimised, with no limit but memory: the smaller of 4 GiB and half of what there is.
    fn default() -> Self {
        let memory = available_memory().map_or(u64::MAX, |bytes| bytes >> 21 << 20).min(4 << 30);
        let limits = Limits { time: None, memory: usize::try_from(memory).unwrap_or(usize::MAX / 2), output: None };
        Self { language: LANGUAGES[0], strict: false, optimise: true, seed: None, limits }
    }
}
