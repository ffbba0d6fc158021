//! The built-in functions and methods. Most are a line in a table of routines; those that take any
//! type of element, or a function, are written in sPyC in `library.spyc` and specialised like any other.

mod conversion;
mod library;
mod method;
mod number;
mod table;

pub use library::LibraryFunctions;
pub use method::{UNBOUND, is_method_name, method_names};

use super::expr::{Arg, Sequence, build, full_bounds, wrong_count};
use super::unit::Checker;
use crate::ast::{self, ExprKind as Written, Scalar};
use crate::diagnostic::{Code, Diagnostic};
use crate::ir::layout::item;
use crate::ir::{IntOp, Op, Routine};
use crate::lang::{Language, Library};
use crate::source::Span;
use crate::typed::*;

const COMMON: &[&str] = &[
    "abs",
    "min",
    "max",
    "pow",
    "sqrt",
    "floor",
    "ceil",
    "round",
    "sin",
    "cos",
    "tan",
    "atan2",
    "exp",
    "log",
    "log10",
    "length",
    "upper",
    "lower",
    "trim",
    "substring",
    "find",
    "fixed",
    "pad",
    "random",
    "clock",
];
const GROWING: &[&str] = &["append", "remove"];
const PYTHON: &[&str] = &[
    "len",
    "abs",
    "min",
    "max",
    "sum",
    "round",
    "sorted",
    "reversed",
    "enumerate",
    "zip",
    "map",
    "filter",
    "int",
    "integer",
    "double",
    "float",
    "str",
    "string",
    "bool",
    "boolean",
    "char",
    "character",
    "ord",
    "chr",
    "list",
    "isinstance",
    "format",
    "scope",
    "write",
];
pub const MODULES: [(&str, &[&str]); 2] = [
    ("math", &["pi", "e", "sqrt", "floor", "ceil", "pow", "sin", "cos", "tan", "atan2", "exp", "log", "gcd"]),
    ("random", &["seed", "random", "randint", "choice", "shuffle"]),
];
/// These only walk their first argument.
const WALKERS: &[&str] = &["sum", "min", "max", "sorted", "list"];
/// These give a generator that walks their arguments.
const LAZY: &[&str] = &["enumerate", "zip", "map", "filter"];

fn names_of(language: &Language) -> impl Iterator<Item = &'static str> {
    let own = match language.rules.library {
        Library::None => [&[], &[][..]],
        Library::Common => [COMMON, if language.rules.growable_lists { GROWING } else { &[] }],
        Library::Python => [PYTHON, &[]],
    };
    own.into_iter().flatten().copied().chain(language.words.input_function)
}

pub fn builtin_names(language: &Language) -> Vec<&'static str> {
    names_of(language).collect()
}

pub fn module_members(module: &str) -> Option<&'static [&'static str]> {
    MODULES.iter().find(|(name, _)| *name == module).map(|&(_, members)| members)
}

pub fn constant(name: &str) -> Option<f64> {
    match name {
        "math__pi" => Some(std::f64::consts::PI),
        "math__e" => Some(std::f64::consts::E),
        _ => None,
    }
}

/// Whether the built-in of this name needs more than one argument.
pub fn takes_several(name: &str) -> bool {
    GROWING.contains(&name)
        || ["min", "max", "pow", "atan2", "substring", "find", "fixed", "pad", "format"].contains(&name)
}

/// Whether calling the built-in of this name does nothing but give its result.
pub fn only_computes(name: &str) -> bool {
    (COMMON.contains(&name) || PYTHON.contains(&name)) && !["write", "list", "random", "clock"].contains(&name)
}

/// What a program calls `list__sort_by`: `sort`.
pub fn public_name(name: &str) -> &str {
    match name.split_once("__") {
        Some((_, own)) => own.split('_').next().unwrap_or(own),
        None => ["_by", "_2", "_3", "_4"]
            .iter()
            .find_map(|variant| name.strip_suffix(variant).filter(|name| PYTHON.contains(name)))
            .unwrap_or(name),
    }
}

impl Checker<'_> {
    pub fn is_builtin(&self, name: &str) -> bool {
        self.origin.built_in && name.contains("__") || names_of(self.language).any(|own| own == name)
    }

    /// A call of a built-in as it is written, since some need more than their arguments' values.
    pub fn written_builtin(
        &mut self,
        name: &str,
        written: &[ast::Argument],
        expected: Option<&Type>,
        span: Span,
    ) -> Expr {
        let mut statements = Vec::new();
        let arguments = match (name, written) {
            _ if self.language.words.input_function == Some(name) => {
                return self.input_call(name, written, expected, span);
            }
            ("write", _) if let Some(name) = written.iter().find_map(|argument| argument.name.as_deref()) => {
                let diagnostic =
                    Diagnostic::error(Code::WrongArguments, name.span, "`write` takes no arguments by name");
                return self.fail(match &*name.key {
                    "end" => diagnostic.hint("to stay on the line, end with a literal that ends in a space"),
                    "sep" => diagnostic.hint("for another separator, join the items with `+` or `join`"),
                    _ => diagnostic,
                });
            }
            ("write", _) => {
                self.write_statement(
                    &written.iter().map(|argument| argument.value.clone()).collect::<Vec<_>>(),
                    span,
                    &mut statements,
                );
                return build::then(statements, build::null(span));
            }
            ("isinstance", [value, classes]) => return self.isinstance(&value.value, &classes.value),
            ("upper" | "lower", [argument]) if expected.is_some_and(|ty| ty.kind == CHAR) => {
                let value = self.value(&argument.value, None);
                let is_character = value.ty.kind == CHAR;
                let text = self.builtin(name, vec![value.into()], span);
                return if is_character { self.conversion_call(Scalar::Char, vec![text.into()], span) } else { text };
            }
            ("append", [list, value]) => {
                let list = self.value(&list.value, None);
                let element = list.ty.slots().first().map(|slot| self.read(slot));
                vec![list.into(), self.value(&value.value, element.as_ref()).into()]
            }
            ("len", [ast::Argument { name: None, value }]) => match self.unlisted(value) {
                Sequence::Range(bounds) => return self.call_library("op__len", full_bounds(bounds).into(), span),
                Sequence::View(whole, _) | Sequence::Value(whole) => vec![whole.into()],
            },
            ("reversed", [ast::Argument { name: None, value }]) => {
                let sequence = self.unlisted(value);
                return self.reversed(sequence, span);
            }
            // Given several values, `min` and `max` compare them.
            ("min" | "max", [_, ast::Argument { name: None, .. }, ..]) => self.arguments(written),
            (_, [ast::Argument { name: None, value }, rest @ ..]) if self.has_prefixes() && WALKERS.contains(&name) => {
                [self.sequence(value).into()].into_iter().chain(self.arguments(rest)).collect()
            }
            _ if LAZY.contains(&name) => written
                .iter()
                .map(|argument| Arg {
                    name: argument.name.as_deref().cloned(),
                    value: self.begun_sequence(&argument.value),
                })
                .collect(),
            _ => self.arguments(written),
        };
        self.builtin(name, arguments, span)
    }

    pub fn builtin(&mut self, name: &str, arguments: Vec<Arg>, span: Span) -> Expr {
        let is_python = self.has_prefixes() || name.contains("__");
        let conversion = match name {
            "int" | "integer" => Some(Scalar::Int),
            "double" | "float" => Some(Scalar::Float),
            "str" | "string" => Some(Scalar::Text),
            "bool" | "boolean" => Some(Scalar::Bool),
            "char" | "character" | "chr" => Some(Scalar::Char),
            _ => None,
        };
        match name {
            "int" | "integer" if is_python && arguments.len() == 2 => self.library("op__int", arguments, span),
            _ if let Some(method) = name.strip_prefix(UNBOUND) => self.unbound_method(method, arguments, span),
            _ if let Some(scalar) = conversion => self.conversion_call(scalar, arguments, span),
            _ if constant(name).is_some() => self.error(
                Code::NotCallable,
                span,
                format!("`{}` is a number, so it needs no parentheses", public_name(name)),
            ),
            "min" | "max" => self.extreme(name, arguments, span),
            "scope" => {
                let range = self.range(arguments, span);
                let range = self.walkable(range, span);
                self.call_library("list", vec![range], span)
            }
            "list" if arguments.is_empty() => {
                let slot = self.element_slot_at(span, "elements");
                self.list_in(Vec::new(), slot, span)
            }
            "filter"
                if arguments.len() == 2
                    && arguments[0].value.ty.is_unknown()
                    && build::constant(&arguments[0].value).is_some() =>
            {
                self.library("op__truthy", arguments[1..].to_vec(), span)
            }
            "sum" if arguments.get(1).is_some_and(|start| matches!(start.value.ty.kind, Kind::List(_))) => {
                self.library("op__sum_of_lists", arguments, span)
            }
            "reversed" if let [Arg { name: None, value }] = &arguments[..] => {
                self.reversed(Sequence::Value(value.clone()), span)
            }
            "math__log" if arguments.len() == 2 => self.library(name, arguments, span),
            "sum" | "sorted" | "reversed" | "enumerate" | "zip" | "map" | "filter" | "list" => {
                self.library(name, arguments, span)
            }
            "math__gcd" | "random__choice" | "random__shuffle" => self.library(name, arguments, span),
            _ => match self.positional(name, arguments) {
                Some(values) => self.simple_builtin(name, values, is_python, span),
                None => build::never(Vec::new(), span),
            },
        }
    }

    pub(super) fn positional(&mut self, function: &str, arguments: Vec<Arg>) -> Option<Vec<Expr>> {
        if let Some(name) = arguments.iter().find_map(|argument| argument.name.as_ref()) {
            self.error(
                Code::WrongArguments,
                name.span,
                format!("`{}` takes no arguments by name", public_name(function)),
            );
            return None;
        }
        Some(arguments.into_iter().map(|argument| argument.value).collect())
    }

    /// Exactly `N` values, or an error.
    fn exactly<const N: usize>(&mut self, name: &str, values: Vec<Expr>, span: Span) -> Result<[Expr; N], Expr> {
        values
            .try_into()
            .map_err(|values: Vec<Expr>| self.fail(wrong_count(public_name(name), N..=N, values.len(), span)))
    }

    fn simple_builtin(&mut self, name: &str, mut values: Vec<Expr>, is_python: bool, span: Span) -> Expr {
        let result = match name.strip_prefix("math__").unwrap_or(name) {
            "len" | "length" => self.exactly(name, values, span).map(|[value]| self.length(name, value)),
            "abs" => self.exactly(name, values, span).map(|[value]| self.absolute(value, span)),
            "sqrt" => self.exactly(name, values, span).map(|[value]| self.square_root(value, span)),
            way @ ("floor" | "ceil" | "round") => Ok(self.rounding(way, values, is_python, span)),
            "ord" => self.exactly(name, values, span).map(|[value]| self.code_of(value)),
            "op__term" => self.exactly(name, values, span).map(|[value]| self.term_of_sum(value)),
            "op__stride" => self.exactly(name, values, span).map(|[start, count, step]| {
                let distance = build::apply(Op::Int(IntOp::Mul), [count, step], INT);
                build::apply(Op::Int(IntOp::Add), [start, distance], INT)
            }),
            "op__snapshot" => self.exactly(name, values, span).map(|[items]| match items.ty.kind {
                Kind::List(_) => self.call_library("list", vec![items], span),
                _ => items,
            }),
            "op__literal" => self.exactly(name, values, span).map(|[value]| self.as_text(value, true)),
            "format" if !values.is_empty() && values.len() <= 2 => Ok(self.format(values, span)),
            "format" => Err(self.fail(wrong_count(name, 1..=2, values.len(), span))),
            "append" => self
                .exactly(name, values, span)
                .map(|[list, value]| self.on_list(name, list, |checker, list| checker.append(list, value, span))),
            "remove" => self.exactly(name, values, span).map(|[list, index]| {
                self.on_list(name, list, |checker, list| checker.remove_element(list, index, span))
            }),
            "write" => {
                let mut statements = Vec::new();
                self.write_items(values, item::ENDS_LINE, span, &mut statements);
                Ok(build::then(statements, build::null(span)))
            }
            "read" if values.len() <= 1 => Ok(self.prompted(values.pop(), Scalar::Text, span)),
            "read" | "isinstance" => {
                Err(self.fail(wrong_count(name, if name == "read" { 0..=1 } else { 2..=2 }, values.len(), span)))
            }
            name => {
                if let ("pad", Some(first)) = (name, values.first_mut()) {
                    *first = self.as_text(first.clone(), false);
                }
                Ok(self.tabled(name, values, span))
            }
        };
        result.unwrap_or_else(|mistake| mistake)
    }

    fn length(&mut self, name: &str, value: Expr) -> Expr {
        let (value, span) = (self.present(value), Span::default());
        value.ty.note(Evidence::Text);
        let length = match &value.ty.kind {
            Kind::List(_) | Kind::Dict(..) | &TEXT => build::length(value),
            &CHAR => build::length(self.as_text(value, false)),
            Kind::Tuple(parts) => build::then(vec![Stmt::Eval(value.clone())], build::int(parts.len() as i64, span)),
            Kind::Unknown => build::retyped(build::never(vec![value.clone()], value.span), INT.into()),
            _ => {
                return self.error(
                    Code::TypeMismatch,
                    value.span,
                    format!("{} has no length for `{name}` to give", self.a(&value.ty)),
                );
            }
        };
        self.as_own_number(length)
    }

    fn on_list(&mut self, name: &str, list: Expr, operate: impl FnOnce(&mut Self, Expr) -> Expr) -> Expr {
        let list = self.present(list);
        match list.ty.kind {
            Kind::List(_) => operate(self, list),
            Kind::Unknown => build::never(vec![list.clone()], list.span),
            _ => {
                let wanted = super::naming::with_article(self.language.words.list);
                self.error(
                    Code::TypeMismatch,
                    list.span,
                    format!("`{name}` needs {wanted} first, but this is {}", self.a(&list.ty)),
                )
            }
        }
    }

    fn format(&mut self, mut values: Vec<Expr>, span: Span) -> Expr {
        let specification = if values.len() == 2 { values.remove(1) } else { build::text("", span) };
        let value = values.remove(0);
        let value = if self.prints_itself(&value.ty) { self.as_text(value, false) } else { value };
        let (descriptor, specification) =
            (self.describe(&value.ty, span), self.scalar(specification, Scalar::Text, "a format"));
        build::call(Routine::FormatLikePython, vec![value, descriptor, specification], TEXT, span)
    }

    fn isinstance(&mut self, value: &ast::Expr, classes: &ast::Expr) -> Expr {
        let mut statements = Vec::new();
        let value = self.value(value, None);
        let value = self.keep(&mut statements, value);
        let classes = if let Written::Tuple(several) = &classes.ungrouped().kind {
            &several[..]
        } else {
            std::slice::from_ref(classes)
        };
        let mut result = build::truth(false, value.span);
        for written in classes {
            let is_kind = match (&written.kind, &value.ty.kind) {
                (Written::Name(name), kind) if self.lookup_key(&name.key).is_none() => match &*name.key {
                    "int" | "integer" => Some(matches!(*kind, INT | BOOL)),
                    "double" | "float" => Some(*kind == FLOAT),
                    "str" | "string" | "char" | "character" => Some(*kind == TEXT),
                    "bool" | "boolean" => Some(*kind == BOOL),
                    "list" | "array" => Some(matches!(kind, Kind::List(_))),
                    "tuple" => Some(matches!(kind, Kind::Tuple(_))),
                    "dict" => Some(matches!(kind, Kind::Dict(..))),
                    _ => None,
                },
                _ => None,
            };
            let test = match is_kind {
                Some(true) => build::not(build::is_null(value.clone())),
                Some(false) => continue,
                None => match self.class_named(written) {
                    Some(class) => self.is_instance(&value, &class),
                    None => continue,
                },
            };
            result = self.keep(&mut statements, build::apply(Op::Int(IntOp::Or), [result, test], BOOL));
        }
        build::then(statements, result)
    }
}
