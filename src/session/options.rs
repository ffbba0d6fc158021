//! What can be chosen about a session, and the defaults.

use crate::lang::{LANGUAGES, Language};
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

/// The machine's memory, or the process's `ulimit -v` where that is less.
#[cfg(target_os = "linux")]
fn available_memory() -> Option<u64> {
    let number_after = |file: &str, label: &str| -> Option<u64> {
        // With room for all of it, a file of no stated size takes one read.
        let mut text = String::with_capacity(8192);
        std::io::Read::read_to_string(&mut std::fs::File::open(file).ok()?, &mut text).ok()?;
        text.split_once(label)?.1.split_whitespace().next()?.parse().ok()
    };
    let machine = number_after("/proc/meminfo", "MemTotal:").map(|kibibytes| kibibytes << 10);
    machine.into_iter().chain(number_after("/proc/self/limits", "Max address space")).min()
}

#[cfg(not(target_os = "linux"))]
fn available_memory() -> Option<u64> {
    let mut system = sysinfo::System::new().ok()?;
    system.refresh_memory();
    Some(system.total_memory()).filter(|&bytes| bytes > 0)
}
