//! The built-ins that are written in sPyC. Each is parsed only when it is needed, since most programs need few.

use std::rc::Rc;
use std::sync::{Arc, LazyLock};

use crate::ast::{Function, StmtKind};
use crate::lang::{Language, Mode, SPYC};
use crate::source::{SourceFile, Sources};

pub static LANGUAGE: &Language = &SPYC;

/// Parameters that only a name can give, so that a call which names one needs an overload that has it.
const SELECTORS: [&str; 2] = ["key", "default"];

/// One function of the library.
pub struct Overload {
    name: &'static str,
    parameters: Vec<&'static str>,
    /// From its name up to the next `def` at the start of a line.
    text: &'static str,
}

static OVERLOADS: LazyLock<Vec<Overload>> = LazyLock::new(|| {
    let overload = |text: &'static str| {
        let (name, rest) = text.split_once('(')?;
        Some(Overload { name, parameters: rest.split_once(')')?.0.split(", ").collect(), text })
    };
    include_str!("library.spyc").split("\ndef ").skip(1).filter_map(overload).collect()
});

/// The function of a name that best suits a call with `count` arguments, of which some are `named`.
pub fn overload(name: &str, named: &[&str], count: usize) -> Option<&'static Overload> {
    OVERLOADS.iter().filter(|overload| overload.name == name).min_by_key(|Overload { parameters, .. }| {
        let disagrees = |selector: &&&str| named.contains(selector) != parameters.contains(selector);
        (SELECTORS.iter().filter(disagrees).count(), parameters.len() != count)
    })
}

impl Overload {
    pub fn parse(&self, sources: &mut Sources) -> (Rc<SourceFile>, Arc<Function>) {
        let source = sources.add("(built in)", None, format!("def {}", self.text).replace('\r', ""));
        match LANGUAGE.parse(&source, Mode::Library).statements.into_iter().next().map(|first| first.kind) {
            Some(StmtKind::Function(function)) => (source, function),
            _ => unreachable!("the library's `{}` is a function", self.name),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::ast::{Part, shape};

    #[test]
    fn every_function_parses_alone_and_has_only_literal_defaults() {
        for overload in OVERLOADS.iter() {
            let (_, function) = overload.parse(&mut Sources::default());
            let is_invalid = |part| matches!(part, Part::Stmt(statement) if statement.is_invalid());
            assert!(!Part::Block(&function.body).any(&is_invalid), "{}", overload.name);
            let mut defaults = function.parameters.iter().filter_map(|parameter| parameter.default.as_ref());
            assert!(defaults.all(|value| !Part::Expr(value).any(&shape::is_name)), "{}", overload.name);
        }
    }

    #[test]
    fn a_selector_is_never_given_by_position() {
        let parameters = |named, count| overload("sorted", named, count).unwrap().parameters.len();
        assert_eq!([parameters(&[], 3), parameters(&["key"], 2)], [2, 3]);
    }
}
