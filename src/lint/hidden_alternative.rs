//! An entry of a dict, or a handler of a `try`, that another one always takes the place of.

use rustc_hash::FxHashMap;

use super::LintProblem::{HiddenHandler, RepeatedKey};
use super::{Linter, shape};
use crate::ast::{Expr, Try};

pub(super) fn check_keys(linter: &mut Linter, entries: &[(Expr, Expr)]) {
    let mut seen = FxHashMap::default();
    for (key, _) in entries.iter().filter(|(key, _)| shape::is_literal(key)) {
        if let Some(earlier) = seen.insert(linter.file.slice(key.span), key.span) {
            return linter.warn(RepeatedKey { earlier }.at(key.span));
        }
    }
}

pub(super) fn check_handlers(linter: &mut Linter, attempt: &Try) {
    let mut caught = FxHashMap::default();
    for class in attempt.handlers.iter().flat_map(|handler| &handler.classes) {
        let Some(key) = shape::key(class) else { continue };
        if let Some(&earlier) = caught.get("Exception").or(caught.get(key)) {
            return linter.warn(HiddenHandler { class: key.into(), earlier }.at(class.span));
        }
        caught.insert(key, class.span);
    }
}
