//! What a stage has found, before it is put into words.

use crate::source::Span;

/// `kind` holds facts and no sentences. The `problem` folder words it.
#[derive(Clone, Debug, PartialEq)]
pub struct Problem<Kind> {
    pub at: Span,
    pub kind: Kind,
}

/// Declares a stage's kinds of problem: the facts of each, then its severity and its [`Code`](super::Code).
macro_rules! problems {
    (
        $(#[$attribute:meta])*
        $visibility:vis enum $family:ident {
            $(
                $(#[$doc:meta])*
                $variant:ident $({ $($named:tt)* })? $(( $($unnamed:tt)* ))? = $severity:ident($code:ident),
            )*
        }
    ) => {
        $(#[$attribute])*
        $visibility enum $family {
            $($(#[$doc])* $variant $({ $($named)* })? $(( $($unnamed)* ))?,)*
        }

        impl $family {
            pub fn code(&self) -> $crate::diagnostic::Code {
                match self {
                    $(Self::$variant { .. } => $crate::diagnostic::Code::$code,)*
                }
            }

            pub fn severity(&self) -> $crate::diagnostic::Severity {
                match self {
                    $(Self::$variant { .. } => $crate::diagnostic::Severity::$severity,)*
                }
            }

            #[allow(dead_code, reason = "a family may be placed by the enum that wraps it")]
            pub fn at(self, at: $crate::source::Span) -> $crate::diagnostic::Problem<Self> {
                $crate::diagnostic::Problem { at, kind: self }
            }
        }
    };
}

pub(crate) use problems;
