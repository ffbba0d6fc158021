//! How much memory there is for this process, and how many threads it can afford.

use std::num::NonZero;
use std::sync::LazyLock;

/// What a thread may take of the address space: its stack, and the allocator's arena for it.
const ADDRESSES_PER_THREAD: u64 = 128 << 20;

/// The machine's memory, or what the process's control group or `ulimit` allows, where that is less.
pub fn available_memory() -> Option<u64> {
    static AVAILABLE: LazyLock<Option<u64>> = LazyLock::new(|| memory().into_iter().chain(address_space()).min());
    *AVAILABLE
}

/// How many threads may share some work, this one included. They get an eighth of a limited address space at most.
pub fn parallelism() -> usize {
    let affordable = address_space().map_or(u64::MAX, |bytes| 1 + bytes / 8 / ADDRESSES_PER_THREAD);
    std::thread::available_parallelism().map_or(1, NonZero::get).min(affordable.try_into().unwrap_or(usize::MAX))
}

/// Where addresses are limited, keeps glibc from reserving 64 MiB of them for each thread.
pub fn economise() {
    #[cfg(all(target_os = "linux", target_env = "gnu"))]
    if address_space().is_some() {
        // SAFETY: it only sets an option of the allocator.
        unsafe { nix::libc::mallopt(nix::libc::M_ARENA_MAX, 1) };
    }
}

/// The smaller of `ulimit -v` and `ulimit -d`, if either is set.
#[cfg(unix)]
fn address_space() -> Option<u64> {
    use nix::libc::{RLIM_INFINITY, RLIMIT_AS, RLIMIT_DATA, getrlimit, rlimit};

    let limit_on = |resource| {
        let mut limit = rlimit { rlim_cur: RLIM_INFINITY, rlim_max: RLIM_INFINITY };
        // SAFETY: it writes to `limit` alone, and leaves that as it is if it fails.
        unsafe { getrlimit(resource, &raw mut limit) };
        u64::try_from(i128::from(limit.rlim_cur)).ok().filter(|_| limit.rlim_cur != RLIM_INFINITY)
    };
    [RLIMIT_AS, RLIMIT_DATA].into_iter().filter_map(limit_on).min()
}

#[cfg(not(unix))]
fn address_space() -> Option<u64> {
    None
}

#[cfg(target_os = "linux")]
fn memory() -> Option<u64> {
    let read = |file: &std::path::Path| {
        // With room for all of it, a file of no stated size takes one read.
        let mut bytes = Vec::with_capacity(8192);
        std::io::Read::read_to_end(&mut std::fs::File::open(file).ok()?, &mut bytes).ok()?;
        Some(String::from_utf8_lossy(&bytes).into_owned())
    };
    let kibibytes = |text: String| text.split_once("MemTotal:")?.1.split_whitespace().next()?.parse::<u64>().ok();
    let machine = read("/proc/meminfo".as_ref()).and_then(kibibytes).map(|kibibytes| kibibytes << 10);
    machine.into_iter().chain(super::cgroup::memory_limit(read)).min()
}

#[cfg(not(target_os = "linux"))]
fn memory() -> Option<u64> {
    let mut system = sysinfo::System::new().ok()?;
    system.refresh_memory();
    Some(system.total_memory()).filter(|&bytes| bytes > 0)
}
