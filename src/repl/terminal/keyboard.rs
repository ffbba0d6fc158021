//! Stands between the terminal and the editor.
//!
//! The editor reads standard input itself. At a byte that is not UTF-8 it drops the line and all that it had read
//! ahead, it can't tell a pasted tab from a typed one, and only a key ends its wait. So while it reads, standard input
//! is a pseudo-terminal, to which a thread passes on the [translated](Typing) keys.

use std::fs::File;
use std::io::{self, ErrorKind, IsTerminal, PipeReader, Read, Write};
use std::os::fd::{AsFd, OwnedFd};
use std::sync::Arc;
use std::time::Duration;

use nix::errno::Errno;
use nix::poll::{PollFd, PollFlags, PollTimeout, poll};
use nix::sys::signal::{SIGTSTP, kill};
use nix::unistd::{Pid, dup2_stdin, dup2_stdout};
use rustix::termios::{OptionalActions, SpecialCodeIndex, Termios, tcgetattr, tcsetattr};
use rustyline::{Cmd, ConditionalEventHandler, Event, EventContext, RepeatCount};

use super::typing::Typing;
use crate::session::Interrupter;

const CTRL_C: u8 = 3;
/// How often to look whether a program that reads has been told to stop.
const WATCH: Duration = Duration::from_millis(20);
const THREAD_STACK: usize = 128 << 10;

pub struct Keyboard {
    device: Arc<Device>,
    /// What the editor reads.
    slave: OwnedFd,
    /// The process's own standard output, which may not be the terminal.
    stdout: OwnedFd,
    relay: Relay,
}

/// The real terminal.
struct Device {
    keys: File,
    screen: File,
    /// Its mode when no line is being edited.
    cooked: Termios,
}

struct Relay {
    /// Closed once the terminal has gone, which tells the editor.
    master: Option<File>,
    typing: Typing,
    /// Keys that the pseudo-terminal has had no room for.
    backlog: Vec<u8>,
}

impl Keyboard {
    pub fn open() -> io::Result<Self> {
        let (keys, stdout) = (io::stdin().as_fd().try_clone_to_owned()?, io::stdout().as_fd().try_clone_to_owned()?);
        let screen = match stdout.is_terminal() {
            true => stdout.try_clone()?.into(),
            false => File::options().write(true).open("/dev/tty")?,
        };
        let device = Device { cooked: tcgetattr(&keys)?, keys: keys.into(), screen };
        let pair = nix::pty::openpty(None, None)?;
        // Unlike the originals, the clones are kept from other programs.
        let (master, slave) = (pair.master.try_clone()?, pair.slave.try_clone()?);
        rustix::io::ioctl_fionbio(&master, true)?;
        tcsetattr(&slave, OptionalActions::Now, &device.raw())?;
        let relay = Relay { master: Some(master.into()), typing: Typing::default(), backlog: Vec::new() };
        Ok(Self { device: Arc::new(device), slave, stdout, relay })
    }

    /// Gives `work` the standard streams that the editor needs. It looks at them when it is made, too.
    pub fn connected<T>(&mut self, work: impl FnOnce(&mut Self) -> T) -> io::Result<T> {
        let result = dup2_stdin(&self.slave).and_then(|()| dup2_stdout(&self.device.screen)).map(|()| work(self));
        dup2_stdin(&self.device.keys).and(dup2_stdout(&self.stdout))?;
        Ok(result?)
    }

    /// Passes keys on while `edit` runs, and a Ctrl-C once `interrupter` tells the program to stop.
    pub fn serve<T>(&mut self, interrupter: Option<&Interrupter>, edit: impl FnOnce() -> T) -> io::Result<T> {
        let (done, editing) = io::pipe()?;
        self.connected(|Self { device, relay, .. }| {
            device.take()?;
            let edited = std::thread::scope(|scope| {
                let thread = std::thread::Builder::new().stack_size(THREAD_STACK);
                thread.spawn_scoped(scope, || {
                    if relay.run(&device.keys, &done, interrupter).is_err() {
                        relay.master = None;
                    }
                })?;
                let _editing = editing;
                Ok(edit())
            });
            device.release().and(edited)
        })?
    }

    /// The key that suspends the process, and what it must do.
    pub fn suspension(&self) -> (char, Box<dyn ConditionalEventHandler>) {
        (
            self.device.cooked.special_codes[SpecialCodeIndex::VSUSP].into(),
            Box::new(Suspension(Arc::clone(&self.device))),
        )
    }
}

impl Device {
    fn raw(&self) -> Termios {
        let mut raw = self.cooked.clone();
        raw.make_raw();
        (raw.output_modes, raw.control_modes) = (self.cooked.output_modes, self.cooked.control_modes);
        raw
    }

    /// Has keys come one by one, and pastes in brackets.
    fn take(&self) -> io::Result<()> {
        tcsetattr(&self.keys, OptionalActions::Drain, &self.raw())?;
        self.tell("\x1b[?2004h");
        Ok(())
    }

    fn release(&self) -> io::Result<()> {
        tcsetattr(&self.keys, OptionalActions::Drain, &self.cooked)?;
        self.tell("\x1b[?2004l");
        Ok(())
    }

    /// The editor finds out for itself if the screen can't be written.
    fn tell(&self, code: &str) {
        let _ = (&self.screen).write_all(code.as_bytes());
    }
}

impl Relay {
    /// Until the other end of `done` is closed.
    fn run(&mut self, mut keys: &File, done: &PipeReader, mut interrupter: Option<&Interrupter>) -> io::Result<()> {
        let mut master = self.master.as_ref().ok_or(ErrorKind::BrokenPipe)?;
        let mut arrived = [0; 4096];
        loop {
            if interrupter.take_if(|interrupter| interrupter.is_pending()).is_some() {
                self.backlog.push(CTRL_C);
            }
            let (next, patience) = match self.backlog.is_empty() {
                true => (PollFd::new(keys.as_fd(), PollFlags::POLLIN), self.typing.patience()),
                false => (PollFd::new(master.as_fd(), PollFlags::POLLOUT), None),
            };
            let timeout = patience.or(interrupter.and(Some(WATCH))).and_then(|time| PollTimeout::try_from(time).ok());
            let mut awaited = [PollFd::new(done.as_fd(), PollFlags::POLLIN), next];
            let step = match poll(&mut awaited, timeout) {
                Err(Errno::EINTR) => continue,
                Err(error) => return Err(error.into()),
                Ok(_) if awaited[0].any() != Some(false) => return Ok(()),
                Ok(0) if patience.is_none() => continue,
                Ok(0) => {
                    self.backlog = self.typing.translate(&[]);
                    continue;
                }
                Ok(_) if self.backlog.is_empty() => match keys.read(&mut arrived) {
                    Ok(0) => Err(ErrorKind::UnexpectedEof.into()),
                    read => read.map(|length| self.backlog = self.typing.translate(&arrived[..length])),
                },
                Ok(_) => master.write(&self.backlog).map(|written| _ = self.backlog.drain(..written)),
            };
            if !step.as_ref().is_err_and(|error| matches!(error.kind(), ErrorKind::WouldBlock | ErrorKind::Interrupted))
            {
                step?;
            }
        }
    }
}

/// The editor would only hand back the pseudo-terminal, and leave the shell a terminal in raw mode.
struct Suspension(Arc<Device>);

impl ConditionalEventHandler for Suspension {
    fn handle(&self, _: &Event, _: RepeatCount, _: bool, _: &EventContext) -> Option<Cmd> {
        // If the terminal has gone, the next read says so.
        let _ = self.0.release().and_then(|()| Ok(kill(Pid::from_raw(0), SIGTSTP)?)).and_then(|()| self.0.take());
        Some(Cmd::Repaint)
    }
}
