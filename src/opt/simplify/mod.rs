//! The simplification that follows every other pass, and so the way in which a pass is run.
//!
//! `ssa` restores single assignment. Then `gvn` numbers values, folding each operation by the rules of `fold`; `dce`
//! removes what nothing needs; and `simplify_cfg` merges blocks. Those three run once more if the last has found that a
//! loop carries a constant. In a debug build the verifier follows each of them.

mod dce;
mod fold;
mod gvn;
mod simplify_cfg;
pub mod ssa;

use crate::ir::{Form, Function, verify};

#[cfg(test)]
thread_local! {
    /// A test leaves a pass out, to show that an effect is that pass's work.
    pub static DISABLED_PASS: std::cell::Cell<&'static str> = const { std::cell::Cell::new("") };
}

/// `run!(function, pass(arguments))` calls the `run` of the module `pass`.
macro_rules! run {
    ($function:expr, $pass:ident $(($($argument:expr),*))?) => {
        match () {
            #[cfg(test)]
            _ if $crate::opt::simplify::DISABLED_PASS.get() == stringify!($pass) => Default::default(),
            _ => $pass::run($function $($(, $argument)*)?),
        }
    };
}

/// `repeat!(function, most, one | other)` runs passes that tell whether they changed anything, and simplifies after
/// them, until they don't or at most so many times. Tells whether they ever did.
macro_rules! repeat {
    ($function:expr, $most:literal, $($pass:ident $(($($argument:expr),*))?)|+) => {
        $crate::opt::simplify::until_settled($function, $most, stringify!($($pass)or+), &|function| {
            $($crate::opt::simplify::run!(function, $pass $(($($argument),*))?))|+
        })
    };
}

pub(super) use {repeat, run};

pub fn until_settled(function: &mut Function, most: usize, name: &str, pass: &dyn Fn(&mut Function) -> bool) -> bool {
    for done in 0..most {
        if !pass(function) {
            return done > 0;
        }
        verify(function, Form::Registers, name);
        simplify(function);
    }
    true
}

pub fn simplify(function: &mut Function) {
    ssa::run(function);
    for _ in 0..2 {
        run!(function, gvn);
        verify(function, Form::Single, "gvn");
        run!(function, dce);
        verify(function, Form::Single, "dce");
        let enables_more = run!(function, simplify_cfg);
        verify(function, Form::Single, "simplify_cfg");
        if !enables_more {
            break;
        }
    }
}
