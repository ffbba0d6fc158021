//! Standard streams that wait, even where another program has left them non-blocking, as Node.js and ssh may.
//!
//! The flag is shared with that program, so it is not ours to clear.

use std::io::{self, ErrorKind, Read, Write};

/// Reads or writes as a blocking stream does, whatever the mode of the one inside.
pub struct Blocking<S>(pub S);

#[derive(Clone, Copy)]
pub enum Direction {
    In,
    Out,
}

pub trait Stream {
    /// May return early.
    fn wait(&self, direction: Direction);
}

#[cfg(unix)]
impl<S: std::os::fd::AsFd> Stream for S {
    fn wait(&self, direction: Direction) {
        use nix::poll::{PollFd, PollFlags, PollTimeout, poll};

        let event = match direction {
            Direction::In => PollFlags::POLLIN,
            Direction::Out => PollFlags::POLLOUT,
        };
        // If the stream is broken, the next attempt says so.
        let _ = poll(&mut [PollFd::new(self.as_fd(), event)], PollTimeout::NONE);
    }
}

#[cfg(not(unix))]
impl<S> Stream for S {
    fn wait(&self, _: Direction) {
        std::thread::sleep(std::time::Duration::from_millis(1));
    }
}

impl<S: Stream> Blocking<S> {
    fn retry<T>(&mut self, direction: Direction, mut attempt: impl FnMut(&mut S) -> io::Result<T>) -> io::Result<T> {
        loop {
            match attempt(&mut self.0) {
                Err(error) if error.kind() == ErrorKind::WouldBlock => self.0.wait(direction),
                Err(error) if error.kind() == ErrorKind::BrokenPipe && super::fallback::replace_broken_streams() => {}
                result => return result,
            }
        }
    }
}

impl<S: Stream + Read> Read for Blocking<S> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.retry(Direction::In, |stream| stream.read(buffer))
    }
}

impl<S: Stream + Write> Write for Blocking<S> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.retry(Direction::Out, |stream| stream.write(bytes))
    }

    fn flush(&mut self) -> io::Result<()> {
        self.retry(Direction::Out, S::flush)
    }
}

/// Writes all of `bytes` on standard output, and flushes them.
pub fn write_out(bytes: &[u8]) -> io::Result<()> {
    let mut stdout = Blocking(io::stdout().lock());
    stdout.write_all(bytes)?;
    stdout.flush()
}

/// Writes on standard error. There is nowhere left to say that this has failed.
pub fn write_error(text: &str) {
    // An old Windows console needs its colours translated.
    #[cfg(windows)]
    let stderr = anstream::AutoStream::always(io::stderr());
    #[cfg(not(windows))]
    let stderr = io::stderr();
    let _ = Blocking(stderr).write_all(text.as_bytes());
}
