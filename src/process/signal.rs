//! Ctrl-C and the signals that end a process, as the shell expects a command to take them.

use std::sync::OnceLock;
use std::sync::atomic::{AtomicBool, Ordering::SeqCst};

static HANDLER: OnceLock<Box<dyn Fn() + Send + Sync>> = OnceLock::new();
static WAS_INTERRUPTED: AtomicBool = AtomicBool::new(false);

/// Calls `handler` at each Ctrl-C, unless the process was started with that ignored, as a shell's background job is.
///
/// On Unix it runs in a signal handler, so it must neither lock nor allocate. Only the first call counts.
pub fn on_interrupt(handler: impl Fn() + Send + Sync + 'static) {
    if HANDLER.set(Box::new(handler)).is_ok() {
        system::catch_interrupts();
    }
}

/// Whether the handler has been called.
pub fn was_interrupted() -> bool {
    WAS_INTERRUPTED.load(SeqCst)
}

fn interrupted() {
    WAS_INTERRUPTED.store(true, SeqCst);
    if let Some(handler) = HANDLER.get() {
        handler();
    }
}

pub use system::{die_by_interrupt, exists, holding_interrupts};
#[cfg(unix)]
pub use system::{is_interrupt_held, on_termination};

#[cfg(unix)]
mod system {
    use std::sync::OnceLock;
    use std::sync::atomic::{AtomicBool, Ordering::SeqCst};

    use nix::errno::Errno;
    use nix::libc;
    use nix::sys::signal::{SIGALRM, SIGHUP, SIGINT, SIGQUIT, SIGTERM, SIGUSR1, SIGUSR2, SIGXCPU};
    use nix::sys::signal::{SaFlags, SigAction, SigHandler, SigSet, SigmaskHow, Signal, kill, raise, sigaction};
    use nix::unistd::Pid;

    static IS_CAUGHT: AtomicBool = AtomicBool::new(false);
    static CLEANUP: OnceLock<Box<dyn Fn() + Send + Sync>> = OnceLock::new();

    pub fn catch_interrupts() {
        extern "C" fn handle(_: libc::c_int) {
            super::interrupted();
        }
        if !is_ignored(SIGINT) {
            IS_CAUGHT.store(true, SeqCst);
            set_action(SIGINT, SigHandler::Handler(handle));
        }
    }

    /// Calls `cleanup` before a signal from outside ends the process. One that is ignored, as under `nohup`, stays so.
    ///
    /// It runs in a signal handler, so it must neither lock nor allocate. Only the first call counts.
    pub fn on_termination(cleanup: impl Fn() + Send + Sync + 'static) {
        extern "C" fn handle(number: libc::c_int) {
            die_by(Signal::try_from(number).unwrap_or(SIGTERM));
        }
        if CLEANUP.set(Box::new(cleanup)).is_ok() {
            let fatal = [SIGHUP, SIGQUIT, SIGTERM, SIGALRM, SIGUSR1, SIGUSR2, SIGXCPU];
            for signal in fatal.into_iter().filter(|&signal| !is_ignored(signal)) {
                set_action(signal, SigHandler::Handler(handle));
            }
        }
    }

    fn is_ignored(signal: Signal) -> bool {
        // SAFETY: zeros are a valid `sigaction`, and with no new action the call only reads the present one.
        unsafe {
            let mut present: libc::sigaction = std::mem::zeroed();
            libc::sigaction(signal as libc::c_int, std::ptr::null(), &raw mut present);
            present.sa_sigaction == libc::SIG_IGN
        }
    }

    /// Keeps Ctrl-C back until `work` is done. A thread that `work` starts never gets it.
    pub fn holding_interrupts<T>(work: impl FnOnce() -> T) -> T {
        let before = SigSet::from(SIGINT).thread_swap_mask(SigmaskHow::SIG_BLOCK);
        let result = work();
        // Neither call fails for a known signal.
        let _ = before.and_then(|mask| mask.thread_set_mask());
        result
    }

    /// Whether a Ctrl-C that is being kept back will reach the handler.
    pub fn is_interrupt_held() -> bool {
        // SAFETY: zeros are a valid set, which the first call fills.
        let is_pending = unsafe {
            let mut pending = std::mem::zeroed();
            libc::sigpending(&raw mut pending) == 0 && libc::sigismember(&raw const pending, libc::SIGINT) == 1
        };
        is_pending && IS_CAUGHT.load(SeqCst)
    }

    /// Ends the process as an uncaught Ctrl-C does. A shell tells that from the status 130, and stops its script too.
    pub fn die_by_interrupt() -> ! {
        die_by(SIGINT)
    }

    fn die_by(signal: Signal) -> ! {
        if let Some(cleanup) = CLEANUP.get() {
            cleanup();
        }
        set_action(signal, SigHandler::SigDfl);
        let _ = raise(signal);
        // SAFETY: it may be called at any time. A container's first process gets here, as its signals do nothing.
        unsafe { libc::_exit(128 + signal as libc::c_int) }
    }

    fn set_action(signal: Signal, handler: SigHandler) {
        // The signal stays unblocked in its handler, which may raise it again.
        let action = SigAction::new(handler, SaFlags::SA_RESTART | SaFlags::SA_NODEFER, SigSet::empty());
        // SAFETY: each handler does only what is safe in a signal's. The call fails only for an unknown signal.
        let _ = unsafe { sigaction(signal, &action) };
    }

    /// Whether there is a process with this id.
    pub fn exists(id: u32) -> bool {
        i32::try_from(id).is_ok_and(|id| id > 0 && kill(Pid::from_raw(id), None) != Err(Errno::ESRCH))
    }
}

#[cfg(not(unix))]
mod system {
    pub fn catch_interrupts() {
        // Without a handler Ctrl-C ends the process, which still stops the program.
        let _ = ctrlc::set_handler(super::interrupted);
    }

    /// Here the handler has a thread of its own, so there is nothing to keep back.
    pub fn holding_interrupts<T>(work: impl FnOnce() -> T) -> T {
        work()
    }

    /// Ends the process with the status that stands for Ctrl-C.
    pub fn die_by_interrupt() -> ! {
        std::process::exit(130)
    }

    /// Other processes can't be seen from here.
    pub fn exists(_: u32) -> bool {
        false
    }
}
