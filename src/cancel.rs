//! Giving up the compiler's work part-way, as Ctrl-C asks.
//!
//! Each stage calls [`poll`] between small pieces of its work. That unwinds to the session, which rolls the input back
//! as it would after a panic, so no stage needs a way of its own to fail.

use std::cell::RefCell;
use std::panic::resume_unwind;

/// What the stack unwinds with.
#[derive(Clone, Copy, Debug)]
pub enum Cancelled {
    Interrupted,
    /// The system has refused memory that the work can't do without.
    OutOfMemory,
}

type Request = Box<dyn Fn() -> bool>;

thread_local! {
    /// One for each [`when`] in progress.
    static REQUESTS: RefCell<Vec<Request>> = const { RefCell::new(Vec::new()) };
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
