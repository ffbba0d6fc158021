//! Stands between the terminal and the editor.
//!
//! The editor reads standard input itself. At a byte that is not UTF-8 it drops the line and all that it had read
//! ahead, it can't tell a pasted tab from a typed one, and only a key ends its wait. So while it reads, standard input
//! is a pseudo-terminal, to which a thread passes on the [translated](Typing) keys.

use std::fs::File;
use std::io::{self, ErrorKind, PipeReader, Read, Write};
use std::os::fd::{AsFd, OwnedFd};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::SeqCst};
use std::time::Duration;

use nix::errno::Errno;
use nix::libc::_POSIX_VDISABLE;
use nix::poll::{PollFd, PollFlags, PollTimeout, poll};
use nix::sys::signal::{SIGTSTP, kill};
use nix::unistd::{Pid, dup2_stdin, dup2_stdout, getpgrp, tcgetpgrp};
use rustix::termios::{LocalModes, OptionalActions, SpecialCodeIndex, Termios, tcgetattr, tcsetattr};
use rustyline::{Cmd, ConditionalEventHandler, Event, EventContext, RepeatCount};

use super::Audience;
use super::typing::Typing;
use crate::process;
use crate::session::Interrupter;
use crate::stdio::fallback::open_screen;

const CTRL_C: u8 = 3;
const BRACKETS_ON: &str = "\x1b[?2004h";
const BRACKETS_OFF: &str = "\x1b[?2004l";
/// How often to look whether a program that reads has been told to stop.
const WATCH: Duration = Duration::from_millis(20);
const THREAD_STACK: usize = 128 << 10;
/// So many bytes at once were not typed, and more of them may be on the way.
const BURST: usize = 64;
const PASSING_ERRORS: [ErrorKind; 2] = [ErrorKind::WouldBlock, ErrorKind::Interrupted];

pub struct Keyboard {
    device: Arc<Device>,
    /// What the editor reads.
    slave: OwnedFd,
    relay: Relay,
}

/// The real terminal.
struct Device {
    keys: File,
    screen: File,
    /// Its mode when no line is being edited.
    cooked: Termios,
    /// Whether it may be in another mode.
    is_taken: AtomicBool,
    reader: Audience,
}

#[derive(Default)]
struct Relay {
    /// Closed once the terminal has gone, which tells the editor.
    master: Option<File>,
    typing: Typing,
    /// Keys that the pseudo-terminal has had no room for.
    backlog: Vec<u8>,
    /// How many bytes the last read of the terminal gave.
    last_arrival: usize,
}

impl Keyboard {
    pub fn open(reader: Audience) -> io::Result<Self> {
        let (keys, screen) = (File::from(io::stdin().as_fd().try_clone_to_owned()?), open_screen()?);
        let device = Arc::new(Device { cooked: tcgetattr(&keys)?, keys, screen, is_taken: false.into(), reader });
        let pair = nix::pty::openpty(None, None)?;
        // Unlike the originals, the clones are kept from other programs.
        let (master, slave) = (pair.master.try_clone()?, pair.slave.try_clone()?);
        rustix::io::ioctl_fionbio(&master, true)?;
        tcsetattr(&slave, OptionalActions::Now, &device.raw())?;
        let abandoned = Arc::clone(&device);
        process::on_termination(move || abandoned.abandon());
        Ok(Self { device, slave, relay: Relay { master: Some(master.into()), ..Relay::default() } })
    }

    /// Gives `work` the standard streams that the editor needs. It looks at them when it is made, too.
    pub fn connected<T>(&mut self, work: impl FnOnce(&mut Self) -> T) -> io::Result<T> {
        let stdout = io::stdout().as_fd().try_clone_to_owned()?;
        let result = dup2_stdin(&self.slave).and_then(|()| dup2_stdout(&self.device.screen)).map(|()| work(self));
        dup2_stdin(&self.device.keys).and(dup2_stdout(&stdout))?;
        Ok(result?)
    }

    /// Passes keys on while `edit` runs, and a Ctrl-C once `interrupter` tells the program to stop.
    pub fn serve<T>(&mut self, interrupter: Option<&Interrupter>, edit: impl FnOnce() -> T) -> io::Result<T> {
        let (done, editing) = io::pipe()?;
        self.connected(|Self { device, relay, .. }| {
            // Left as it is, the terminal keeps any further lines for whoever reads next, such as the shell.
            let needs_keys = !relay.take_typed_ahead(device);
            if needs_keys {
                device.take()?;
            }
            let edited = std::thread::scope(|scope| {
                let thread = std::thread::Builder::new().stack_size(THREAD_STACK);
                thread.spawn_scoped(scope, || {
                    if relay.run(needs_keys.then_some(&device.keys), &done, interrupter).is_err() {
                        relay.master = None;
                    }
                })?;
                let _editing = editing;
                Ok(edit())
            });
            if needs_keys {
                relay.take_rest_of_paste(device);
                device.release()?;
            }
            edited
        })?
    }

    /// The key that suspends the process, and what it must do.
    pub fn suspension(&self) -> (char, Box<dyn ConditionalEventHandler>) {
        let key = self.device.cooked.special_codes[SpecialCodeIndex::VSUSP];
        (key.into(), Box::new(Suspension(Arc::clone(&self.device))))
    }
}

impl Device {
    fn raw(&self) -> Termios {
        let mut raw = self.cooked.clone();
        raw.make_raw();
        (raw.output_modes, raw.control_modes) = (self.cooked.output_modes, self.cooked.control_modes);
        raw
    }

    /// Has keys come one by one, and a prompt's pastes in brackets.
    fn take(&self) -> io::Result<()> {
        let mut mode = self.raw();
        if self.reader == Audience::Program {
            // Ctrl-C stays a signal, so that it also reaches the script that started the program.
            mode.local_modes |= self.cooked.local_modes & LocalModes::ISIG;
            mode.special_codes[SpecialCodeIndex::VSUSP] = _POSIX_VDISABLE;
            mode.special_codes[SpecialCodeIndex::VQUIT] = _POSIX_VDISABLE;
        }
        self.is_taken.store(true, SeqCst);
        tcsetattr(&self.keys, OptionalActions::Drain, &mode)?;
        self.bracket_pastes(BRACKETS_ON);
        Ok(())
    }

    fn release(&self) -> io::Result<()> {
        tcsetattr(&self.keys, OptionalActions::Drain, &self.cooked)?;
        self.bracket_pastes(BRACKETS_OFF);
        self.is_taken.store(false, SeqCst);
        Ok(())
    }

    /// As `release`, for the handler of a fatal signal. Nothing here may wait, or the process would not end.
    fn abandon(&self) {
        // A job in the background would be stopped for touching the terminal, which is the shell's by then.
        if !self.is_taken.load(SeqCst) || tcgetpgrp(&self.keys).is_ok_and(|group| group != getpgrp()) {
            return;
        }
        let _ = tcsetattr(&self.keys, OptionalActions::Now, &self.cooked);
        if poll(&mut [PollFd::new(self.screen.as_fd(), PollFlags::POLLOUT)], PollTimeout::ZERO) == Ok(1) {
            self.bracket_pastes(BRACKETS_OFF);
        }
    }

    /// A program takes each pasted line as it comes.
    fn bracket_pastes(&self, switch: &str) {
        if self.reader == Audience::Prompt {
            // The editor finds out for itself if the screen can't be written.
            let _ = (&self.screen).write_all(switch.as_bytes());
        }
    }

    /// What has been typed or pasted, if anything is there within `patience`. It is empty at the end of the input.
    fn arrival(&self, patience: Duration) -> Option<Vec<u8>> {
        let mut awaited = [PollFd::new(self.keys.as_fd(), PollFlags::POLLIN)];
        poll(&mut awaited, PollTimeout::try_from(patience).ok()?).ok().filter(|&ready| ready > 0)?;
        let mut arrived = [0; 4096];
        (&self.keys).read(&mut arrived).ok().map(|length| arrived[..length].to_vec())
    }
}

impl Relay {
    /// Takes the lines that were typed before the editor began. Tells whether it stopped at one that a program needs
    /// no more keys for. Raw mode would turn a Ctrl-D among them into a zero.
    fn take_typed_ahead(&mut self, device: &Device) -> bool {
        while let Some(line) = device.arrival(Duration::ZERO) {
            if line.is_empty() {
                self.backlog.push(device.cooked.special_codes[SpecialCodeIndex::VEOF]);
                break;
            }
            self.backlog.extend(self.typing.translate(&line));
            let is_plain = line.strip_suffix(b"\n").is_some_and(|text| !text.iter().any(u8::is_ascii_control));
            if is_plain && device.reader == Audience::Program {
                return true;
            }
        }
        false
    }

    /// Outside raw mode, the terminal would cut each of its lines at 4,095 bytes.
    fn take_rest_of_paste(&mut self, device: &Device) {
        while std::mem::take(&mut self.last_arrival) >= BURST
            && let Some(arrived) = device.arrival(WATCH)
        {
            self.backlog.extend(self.typing.translate(&arrived));
            self.last_arrival = if arrived.is_empty() { 0 } else { BURST };
        }
    }

    /// Until the other end of `done` is closed.
    fn run(&mut self, keys: Option<&File>, done: &PipeReader, mut interrupter: Option<&Interrupter>) -> io::Result<()> {
        let mut master = self.master.as_ref().ok_or(ErrorKind::BrokenPipe)?;
        let mut arrived = [0; 4096];
        loop {
            if interrupter.take_if(|interrupter| interrupter.is_pending() || process::is_interrupt_held()).is_some() {
                self.backlog.push(CTRL_C);
            }
            let awaited_keys = PollFd::new(keys.map_or(done.as_fd(), File::as_fd), PollFlags::POLLIN);
            let (next, patience) = match self.backlog.is_empty() {
                true => (awaited_keys, self.typing.patience()),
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
                Ok(_) if let Some(mut keys) = keys.filter(|_| self.backlog.is_empty()) => match keys.read(&mut arrived)
                {
                    Ok(0) => Err(ErrorKind::UnexpectedEof.into()),
                    read => read.map(|length| {
                        (self.backlog, self.last_arrival) = (self.typing.translate(&arrived[..length]), length);
                    }),
                },
                Ok(_) => master.write(&self.backlog).map(|written| _ = self.backlog.drain(..written)),
            };
            step.or_else(|error| if PASSING_ERRORS.contains(&error.kind()) { Ok(()) } else { Err(error) })?;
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
