//! The built-ins that are written in sPyC. Each is parsed when it is first needed, since most programs need few.

use std::rc::{Rc, Weak};

use rustc_hash::FxHashMap;

use crate::ast::StmtKind;
use crate::check::expr::Arg;
use crate::check::unit::Checker;
use crate::check::{MAIN, Program};
use crate::ir::Op;
use crate::lang::{Mode, SPYC};
use crate::source::Span;
use crate::typed::{Definition, Expr, ExprKind, Origin, Place, Type};

const SOURCE: &str = include_str!("library.spyc");

#[derive(Default)]
pub struct LibraryFunctions {
    /// Each function's text, by name. It is filled at the first use of any.
    texts: FxHashMap<&'static str, &'static str>,
    parsed: FxHashMap<&'static str, Rc<Definition>>,
}

impl LibraryFunctions {
    /// Whether a place is in the library's source, which no diagnostic may show.
    pub fn holds(&self, span: Span) -> bool {
        self.parsed.values().any(|definition| definition.ast.span.file == span.file)
    }
}

/// Each function's name and text, which runs up to the next `def` at the start of a line.
fn functions() -> impl Iterator<Item = (&'static str, &'static str)> {
    SOURCE.split("\ndef ").skip(1).filter_map(|text| Some((text.split_once('(')?.0, text)))
}

impl Program {
    pub(in crate::check) fn library_function(&mut self, name: &str) -> Option<Rc<Definition>> {
        if let Some(definition) = self.library.parsed.get(name) {
            return Some(Rc::clone(definition));
        }
        if self.library.texts.is_empty() {
            self.library.texts.extend(functions());
        }
        let (&name, text) = self.library.texts.get_key_value(name)?;
        let source = self.sources.add("(built in)", None, format!("def {text}").replace('\r', ""));
        let parsed = SPYC.parse(&source, Mode::Library);
        debug_assert!(parsed.problems.is_empty(), "{:?}", parsed.problems);
        let StmtKind::Function(ast) = parsed.statements.into_iter().next()?.kind else { return None };
        let definition = Rc::new(Definition {
            tag: self.new_tag(),
            // Its defaults are all literals.
            defaults: vec![None; ast.parameters.len()],
            ast,
            origin: Rc::new(Origin { source, language: &SPYC, namespace: MAIN, input: 0, built_in: true }),
            class: Weak::new(),
            captures: Vec::new(),
            is_nested: false,
            depth: 0,
        });
        self.library.parsed.insert(name, Rc::clone(&definition));
        Some(definition)
    }
}

impl Checker<'_> {
    pub fn call_library(&mut self, name: &str, values: Vec<Expr>, span: Span) -> Expr {
        self.library(name, values.into_iter().map(Arg::from).collect(), span)
    }

    /// Picks the variant for a `key`, or for this many arguments, where there is one. A null `key` is none.
    pub(super) fn library(&mut self, name: &str, mut arguments: Vec<Arg>, span: Span) -> Expr {
        let is_key = |argument: &Arg| argument.name.as_ref().is_some_and(|name| name.key == "key");
        let is_plain =
            |value: &Expr| matches!(value.kind, ExprKind::Get(Place::Variable(_)) | ExprKind::Op(Op::Word(_), _));
        arguments.retain(|key| !(is_key(key) && key.value.ty == Type::null() && is_plain(&key.value)));
        let has_key = arguments.iter().any(is_key);
        let variant = if has_key { format!("{name}_by") } else { format!("{name}_{}", arguments.len()) };
        let definition = self.program.library_function(&variant).or_else(|| self.program.library_function(name));
        let definition = definition.unwrap_or_else(|| unreachable!("the library defines {name}"));
        // Looking inside a null argument would fault in the library, with no name to give.
        if !arguments.is_empty() {
            let Arg { name, value } = arguments.remove(0);
            arguments.insert(0, Arg { name, value: self.present(value) });
        }
        self.call_function(&definition, None, arguments, span)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::check::define::is_literal;

    #[test]
    fn every_function_parses_alone_and_has_only_literal_defaults() {
        let mut program = Program::default();
        for (name, _) in functions() {
            let definition = program.library_function(name).expect(name);
            let mut defaults = definition.ast.parameters.iter().filter_map(|parameter| parameter.default.as_ref());
            assert!(defaults.all(is_literal), "{name}");
        }
    }
}
