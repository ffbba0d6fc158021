//! Moves the prompt's output to its terminal once a pipe's reader has gone, as `tee` does at Ctrl-C.

use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

static IS_WANTED: AtomicBool = AtomicBool::new(false);
static HAS_OUTPUT_MOVED: AtomicBool = AtomicBool::new(false);

/// Standard input must be a terminal.
pub fn enable() {
    IS_WANTED.store(true, Relaxed);
}

pub fn has_output_moved() -> bool {
    HAS_OUTPUT_MOVED.load(Relaxed)
}

/// Puts the terminal in place of each standard stream that has lost its reader. Tells whether there was one.
#[cfg(unix)]
pub fn replace_broken_streams() -> bool {
    use std::io;
    use std::os::fd::{AsFd, BorrowedFd};

    use nix::poll::{PollFd, PollFlags, PollTimeout, poll};
    use nix::unistd::{dup2_stderr, dup2_stdout};

    let is_broken = |stream: BorrowedFd| {
        let mut watched = [PollFd::new(stream, PollFlags::POLLOUT)];
        poll(&mut watched, PollTimeout::ZERO).is_ok()
            && watched[0].revents().is_some_and(|events| events.intersects(PollFlags::POLLERR | PollFlags::POLLHUP))
    };
    if !IS_WANTED.load(Relaxed) {
        return false;
    }
    let (output, errors) = (is_broken(io::stdout().as_fd()), is_broken(io::stderr().as_fd()));
    let screen = (output || errors).then(open_screen).and_then(Result::ok);
    let Some(screen) = screen.filter(|screen| !is_broken(screen.as_fd())) else { return false };
    let errors = errors && dup2_stderr(&screen).is_ok();
    let output = output && dup2_stdout(&screen).is_ok();
    if output {
        HAS_OUTPUT_MOVED.store(true, Relaxed);
        super::tell("\rthe program that was reading the output has gone, so the output is shown here from now on");
    }
    output || errors
}

#[cfg(not(unix))]
pub fn replace_broken_streams() -> bool {
    false
}

/// The terminal on standard input, for writing.
#[cfg(unix)]
pub fn open_screen() -> std::io::Result<std::fs::File> {
    use std::fs::File;
    use std::io::{self, IsTerminal};
    use std::os::fd::AsFd;
    use std::os::unix::fs::OpenOptionsExt;

    let (stdin, stdout) = (io::stdin(), io::stdout());
    // Opened afresh it blocks, whatever another program has done to the inherited streams.
    let open = |path| File::options().write(true).custom_flags(nix::libc::O_NOCTTY).open(path).ok();
    let inherited = if stdout.is_terminal() { stdout.as_fd() } else { stdin.as_fd() };
    nix::unistd::ttyname(&stdin).ok().and_then(open).map_or_else(|| inherited.try_clone_to_owned().map(File::from), Ok)
}
