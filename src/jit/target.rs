//! Cranelift's settings for this machine.

use std::sync::OnceLock;

use cranelift_codegen::control::ControlPlane;
use cranelift_codegen::isa::OwnedTargetIsa;
use cranelift_codegen::settings::{self, Configurable};
use cranelift_codegen::{CompiledCode, Context};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Tier {
    /// For code that runs once, which takes longer to compile than to run.
    Quick,
    Speed,
}

impl Tier {
    pub fn compile(self, context: &mut Context) -> &CompiledCode {
        let compiled = context.compile(&**self.isa(), &mut ControlPlane::default());
        compiled.unwrap_or_else(|error| panic!("Cranelift refused a function: {:?}", error.inner))
    }

    pub fn isa(self) -> &'static OwnedTargetIsa {
        static TARGETS: [OnceLock<OwnedTargetIsa>; 2] = [const { OnceLock::new() }; 2];
        TARGETS[self as usize].get_or_init(|| {
            let mut flags = settings::builder();
            let choices = [
                ("opt_level", if self == Tier::Speed { "speed" } else { "none" }),
                ("regalloc_algorithm", if self == Tier::Speed { "backtracking" } else { "single_pass" }),
                ("enable_verifier", if cfg!(debug_assertions) { "true" } else { "false" }),
                // Faults return a status, so nothing ever unwinds through generated code.
                ("unwind_info", "false"),
                // Windows grows a stack only when its pages are touched in order.
                ("enable_probestack", "true"),
                ("probestack_strategy", "inline"),
            ];
            for (name, value) in choices {
                flags.set(name, value).expect("Cranelift has this setting");
            }
            let host = cranelift_native::builder().expect("Cranelift supports this processor");
            host.finish(settings::Flags::new(flags)).expect("the settings agree")
        })
    }
}
