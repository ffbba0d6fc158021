//! Stopping a running program from outside: Ctrl-C and the time limit.

use std::sync::atomic::{AtomicBool, AtomicU8, AtomicUsize, Ordering::SeqCst};
use std::sync::{Arc, mpsc};
use std::thread::JoinHandle;
use std::time::Duration;

use crate::process::holding_interrupts;
use crate::runtime::fault::{Cause, Fallible};

/// Long work looks for Ctrl-C after this many elements.
pub const POLL_EVERY: usize = 1 << 18;

const RUNNING: u8 = 0;
const INTERRUPTED: u8 = 1;
const OUT_OF_TIME: u8 = 2;
const WITHOUT_TIMER: u8 = 3;

#[derive(Debug, Default)]
struct Signals {
    /// Loops poll this.
    reason: AtomicU8,
    /// Functions compare the stack pointer with this, so raising it stops a recursion at no cost.
    stack_limit: AtomicUsize,
    has_begun: AtomicBool,
}

/// Stops a session's running program, from any thread.
#[derive(Clone, Debug, Default)]
pub struct Interrupter(Arc<Signals>);

/// Ends the timer, and forgets any request to stop, when a run is over.
pub(super) struct Watch {
    interrupter: Interrupter,
    timer: Option<Timer>,
}

/// A thread that waits for the time limit, or for the sender to be dropped.
type Timer = (mpsc::Sender<()>, JoinHandle<()>);

impl Interrupter {
    /// Stops the input that is being compiled or run, as Ctrl-C does.
    pub fn interrupt(&self) {
        self.stop(INTERRUPTED);
    }

    /// Whether the program has been told to stop. A console that waits for input should look now and then.
    pub fn is_pending(&self) -> bool {
        self.0.reason.load(SeqCst) != RUNNING
    }

    fn stop(&self, reason: u8) {
        self.0.reason.store(reason, SeqCst);
        self.0.stack_limit.store(usize::MAX, SeqCst);
    }

    pub(crate) fn clear(&self) {
        self.0.reason.store(RUNNING, SeqCst);
    }

    /// The byte that generated loops poll.
    pub(crate) fn reason_address(&self) -> usize {
        self.0.reason.as_ptr() as usize
    }

    /// The word that generated functions compare the stack pointer with.
    pub(crate) fn stack_limit_address(&self) -> usize {
        self.0.stack_limit.as_ptr() as usize
    }

    /// Whether any program has begun to run.
    pub(crate) fn has_begun(&self) -> bool {
        self.0.has_begun.load(SeqCst)
    }

    pub(super) fn arm(&self, stack_limit: usize, time_limit: Option<Duration>) -> Watch {
        self.0.stack_limit.store(stack_limit, SeqCst);
        if self.is_pending() {
            self.0.stack_limit.store(usize::MAX, SeqCst);
        }
        let timer = time_limit.and_then(|limit| self.start_timer(limit));
        self.0.has_begun.store(true, SeqCst);
        Watch { interrupter: self.clone(), timer }
    }

    /// A program whose limit can't be kept is stopped at its first poll.
    fn start_timer(&self, limit: Duration) -> Option<Timer> {
        let ((finished, waiting), interrupter) = (mpsc::channel(), self.clone());
        let wait = move || {
            if waiting.recv_timeout(limit) == Err(mpsc::RecvTimeoutError::Timeout) {
                interrupter.stop(OUT_OF_TIME);
            }
        };
        let thread =
            holding_interrupts(|| std::thread::Builder::new().spawn(wait)).inspect_err(|_| self.stop(WITHOUT_TIMER));
        Some((finished, thread.ok()?))
    }

    /// The items, which end early if the program must stop. The caller then polls.
    pub(in crate::runtime) fn watch<I: Iterator>(&self, items: I) -> impl Iterator<Item = I::Item> {
        items.take_while(|_| !self.is_pending())
    }

    /// For routines that may take long.
    #[inline]
    pub(in crate::runtime) fn poll(&self) -> Fallible<()> {
        match self.0.reason.load(SeqCst) {
            RUNNING => Ok(()),
            OUT_OF_TIME => Err(Cause::OutOfTime.into()),
            WITHOUT_TIMER => Err(Cause::NoTimer.into()),
            _ => Err(Cause::Interrupt.into()),
        }
    }
}

impl Drop for Watch {
    fn drop(&mut self) {
        if let Some((finished, thread)) = self.timer.take() {
            drop(finished);
            // The timer only waits and stores, so it has no failure to report.
            let _ = thread.join();
        }
        self.interrupter.clear();
    }
}
