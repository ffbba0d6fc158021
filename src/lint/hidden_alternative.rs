//! An entry of a dict, or a handler of a `try`, that another one always takes the place of.

use rustc_hash::FxHashMap;

use super::{Linter, shape};
use crate::ast::{Expr, Try};
use crate::diagnostic::{Code, Diagnostic};

pub(super) fn check_keys(linter: &mut Linter, entries: &[(Expr, Expr)]) {
    let mut seen = FxHashMap::default();
    for (key, _) in entries.iter().filter(|(key, _)| shape::is_literal(key)) {
        if let Some(earlier) = seen.insert(linter.file.slice(key.span), key.span) {
            let message = format!("the key {} is given twice, so its first value is lost", linter.quote(key.span));
            return linter
                .warn(Diagnostic::warning(Code::LostAssignment, key.span, message).label(earlier, "first here"));
        }
    }
}

pub(super) fn check_handlers(linter: &mut Linter, attempt: &Try) {
    let mut caught = FxHashMap::default();
    for class in attempt.handlers.iter().flat_map(|handler| &handler.classes) {
        let Some(key) = shape::key(class) else { continue };
        if let Some(&earlier) = caught.get("Exception").or(caught.get(key)) {
            let message = format!("no `{key}` gets this far, as an earlier handler takes it");
            let warning = Diagnostic::warning(Code::Unreachable, class.span, message).label(earlier, "caught here");
            return linter.warn(warning.hint("put the narrower class first"));
        }
        caught.insert(key, class.span);
    }
}
