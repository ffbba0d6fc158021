//! What the operating system gives this process, and how it ends it: memory, stack, threads and signals.

#![allow(unsafe_code)]

mod allocator;
#[cfg(target_os = "linux")]
mod cgroup;
mod free_lists;
mod resources;
mod signal;
mod stack;

pub use allocator::{Allocator, exhausted, fallibly, on_exhaustion, rescue_output};
pub use free_lists::keep_freed_blocks;
pub use resources::{available_memory, economise, parallelism};
pub use signal::{die_by_interrupt, exists, holding_interrupts, on_interrupt, was_interrupted};
#[cfg(unix)]
pub use signal::{is_interrupt_held, on_termination};
pub use stack::on_large_stack;

/// Writes on standard error with no lock and no allocation, so a signal handler or the allocator may call it.
pub fn last_words(text: &str) {
    write_directly(std::io::stderr(), text.as_bytes());
}

#[cfg(unix)]
fn write_directly(stream: impl std::os::fd::AsFd, mut bytes: &[u8]) {
    while let Ok(written @ 1..) = nix::unistd::write(&stream, bytes) {
        bytes = &bytes[written..];
    }
}

#[cfg(not(unix))]
fn write_directly(mut stream: impl std::io::Write, bytes: &[u8]) {
    let _ = stream.write_all(bytes).and_then(|()| stream.flush());
}
