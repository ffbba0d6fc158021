//! Lets output that reaches the terminal through another program, as under `sct | tee log`, get there before a prompt.

use std::io;
use std::os::fd::AsFd;
use std::time::{Duration, Instant};

use rustix::fs::{FileType, fstat};

/// A pager may never read on.
const PATIENCE: Duration = Duration::from_secs(1);
/// Nothing tells when the reader has passed on what it took. This is ample for that, and too short to notice.
const GRACE: Duration = Duration::from_millis(30);

pub fn let_output_through() {
    let (stdout, stderr) = (io::stdout(), io::stderr());
    let is_pipe =
        |stream: &_| fstat(stream).is_ok_and(|status| FileType::from_raw_mode(status.st_mode) == FileType::Fifo);
    let pipes: Vec<_> = [stdout.as_fd(), stderr.as_fd()].into_iter().filter(is_pipe).collect();
    if pipes.is_empty() {
        return;
    }
    let started = Instant::now();
    let is_unread = |pipe| rustix::io::ioctl_fionread(pipe).is_ok_and(|bytes| bytes > 0);
    while pipes.iter().any(is_unread) && started.elapsed() < PATIENCE {
        std::thread::sleep(Duration::from_millis(1));
    }
    std::thread::sleep(GRACE);
}
