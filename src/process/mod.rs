//! What the operating system gives this process, and how it ends it: memory, stack, threads and signals.

#![allow(unsafe_code)]

mod allocator;
#[cfg(target_os = "linux")]
mod cgroup;
mod resources;
mod signal;
mod stack;

pub use allocator::{Allocator, fallibly, on_exhaustion};
pub use resources::{available_memory, economise, parallelism};
pub use signal::{die_by_interrupt, exists, on_interrupt, was_interrupted};
pub use stack::on_large_stack;

/// Writes on standard error with no lock and no allocation, so a signal handler or the allocator may call it.
pub fn last_words(text: &str) {
    #[cfg(unix)]
    let _ = nix::unistd::write(std::io::stderr(), text.as_bytes());
    #[cfg(not(unix))]
    let _ = std::io::Write::write_all(&mut std::io::stderr(), text.as_bytes());
}
