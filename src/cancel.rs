//! Giving up the compiler's work part-way, as Ctrl-C asks.
//!
//! Each stage calls [`poll`] between small pieces of its work. That unwinds to the session, which rolls the input back
//! as it would after a panic, so no stage needs a way of its own to fail.

use std::cell::RefCell;
use std::panic::resume_unwind;
use std::sync::{Arc, mpsc};
use std::thread;
use std::time::Duration;

/// What the stack unwinds with.
#[derive(Clone, Copy, Debug)]
pub enum Cancelled {
    Interrupted,
    /// The system has refused memory that the work can't do without.
    OutOfMemory,
}

type StopTest = Box<dyn Fn() -> bool>;

thread_local! {
    /// One for each [`when`] in progress.
    static REQUESTS: RefCell<Vec<StopTest>> = const { RefCell::new(Vec::new()) };
}

impl Cancelled {
    #[cold]
    pub fn unwind(self) -> ! {
        resume_unwind(Box::new(self))
    }
}

/// During `work`, which must catch the unwinding, [`poll`] unwinds once `is_requested` holds.
pub fn when<T>(is_requested: impl Fn() -> bool + 'static, work: impl FnOnce() -> T) -> T {
    REQUESTS.with_borrow_mut(|requests| requests.push(Box::new(is_requested)));
    let result = work();
    REQUESTS.with_borrow_mut(Vec::pop);
    result
}

/// Never holds outside [`when`], nor on another thread.
#[inline]
pub fn is_requested() -> bool {
    REQUESTS.try_with(|requests| requests.borrow().iter().any(|is_requested| is_requested())).unwrap_or(false)
}

#[inline]
pub fn poll() {
    if is_requested() {
        Cancelled::Interrupted.unwind();
    }
}

/// For work with long stretches that can't poll. It gets a thread of its own, which a cancellation leaves behind to end
/// at its next poll. `None` if the system refuses the thread.
pub fn detachably<T: Send + 'static>(work: impl FnOnce() -> T + Send + 'static) -> Option<T> {
    const STACK: usize = 16 << 20;
    const BETWEEN_POLLS: Duration = Duration::from_millis(10);

    let waiter = Arc::new(());
    let watched = Arc::downgrade(&waiter);
    // Nothing is sent: the channel closes however the work ends.
    let (working, progress) = mpsc::channel::<()>();
    let worker = thread::Builder::new().stack_size(STACK).spawn(move || {
        let _working = working;
        when(move || watched.strong_count() == 0, work)
    });
    let worker = worker.ok()?;
    while progress.recv_timeout(BETWEEN_POLLS) == Err(mpsc::RecvTimeoutError::Timeout) {
        poll();
    }
    Some(worker.join().unwrap_or_else(|panic| resume_unwind(panic)))
}

#[cfg(test)]
mod tests {
    use std::panic::{AssertUnwindSafe, catch_unwind};

    use super::*;

    #[test]
    fn a_cancellation_does_not_wait_for_detachable_work_but_then_ends_it() {
        let ((release, released), (report, reported)) = (mpsc::channel(), mpsc::channel());
        let work = move || {
            released.recv().unwrap();
            report.send(is_requested()).unwrap();
        };
        let outcome = when(|| true, || catch_unwind(AssertUnwindSafe(|| detachably(work))));
        assert!(outcome.unwrap_err().is::<Cancelled>());
        release.send(()).unwrap();
        assert_eq!(reported.recv(), Ok(true));
        assert_eq!(detachably(is_requested), Some(false));
    }
}
