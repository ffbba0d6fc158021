//! The methods of texts, lists and dicts.

use crate::ast::{Name, Scalar};
use crate::check::convert::Goal;
use crate::check::expr::{Arg, build, wrong_count};
use crate::check::unit::Checker;
use crate::diagnostic::Code;
use crate::ir::layout::NULL;
use crate::ir::{Cond, Failure, Op, Routine};
use crate::source::Span;
use crate::typed::*;

/// Starts the name of a text's method that is used as a function, as in `key = str.lower`.
pub const UNBOUND: &str = "unbound__";

const OF_TEXTS: &[&str] = &[
    "upper",
    "lower",
    "strip",
    "split",
    "join",
    "replace",
    "find",
    "startswith",
    "endswith",
    "isdigit",
    "isalpha",
    "count",
    "ljust",
    "rjust",
];
const OF_LISTS: &[&str] =
    &["append", "pop", "insert", "remove", "index", "count", "sort", "reverse", "copy", "clear", "extend"];
const OF_DICTS: &[&str] = &["keys", "values", "items", "get", "pop"];

pub fn method_names(ty: &Type) -> &'static [&'static str] {
    match ty.kind {
        TEXT => OF_TEXTS,
        Kind::List(_) => OF_LISTS,
        Kind::Dict(..) => OF_DICTS,
        Kind::Tuple(_) => &["index", "count"],
        _ => &[],
    }
}

/// Whether some built-in type has a method of this name.
pub fn is_method_name(name: &str) -> bool {
    [OF_TEXTS, OF_LISTS, OF_DICTS].iter().any(|names| names.contains(&name))
}

impl Checker<'_> {
    /// `object` has been kept.
    pub fn builtin_method(&mut self, object: Expr, name: &Name, arguments: Vec<Arg>, span: Span) -> Expr {
        if object.ty.is_unknown() {
            return build::never(vec![object], span);
        }
        let method = &*name.key;
        if !self.has_prefixes() || !method_names(&object.ty).contains(&method) {
            return self.no_such_member(&object, name);
        }
        let owner = if object.ty.kind == TEXT {
            "str"
        } else if matches!(object.ty.kind, Kind::Dict(..)) {
            "dict"
        } else {
            "list"
        };
        let full_name = format!("{owner}__{method}");
        let in_library = match owner {
            "str" => match (method, &arguments[..]) {
                ("startswith" | "endswith", [parts]) => matches!(parts.value.ty.kind, Kind::Tuple(_)),
                ("ljust" | "rjust", _) => true,
                _ => false,
            },
            "dict" => method == "items",
            _ => ["remove", "index", "count", "sort", "reverse", "extend"].contains(&method),
        };
        if in_library {
            return self.library(&full_name, [object.into()].into_iter().chain(arguments).collect(), span);
        }
        let Some(mut values) = self.positional(method, arguments) else { return build::never(Vec::new(), span) };
        let takes = match (owner, method) {
            ("str", "join") | (_, "append") => 1..=1,
            ("str", _) => return self.tabled(&full_name, [vec![object], values].concat(), span),
            ("list", "pop") => 0..=1,
            (_, "insert") => 2..=2,
            (_, "get" | "pop") => 1..=2,
            _ => 0..=0,
        };
        if !takes.contains(&values.len()) {
            return self.fail(wrong_count(method, takes, values.len(), span));
        }
        let mut statements = Vec::new();
        values = values.into_iter().map(|value| self.keep(&mut statements, value)).collect();
        let result = match owner {
            "str" => self.join_list(object, values.remove(0), span),
            "dict" => self.dict_method(object, method, values, span),
            _ => self.list_method(object, method, values, span),
        };
        let result = if result.ty.kind == Kind::Void {
            build::then(vec![Stmt::Eval(result)], build::null(span))
        } else {
            result
        };
        build::then(statements, result)
    }

    pub(super) fn unbound_method(&mut self, method: &str, mut arguments: Vec<Arg>, span: Span) -> Expr {
        if arguments.is_empty() {
            return self.fail(wrong_count(method, 1..=usize::MAX, 0, span));
        }
        let mut statements = Vec::new();
        let text = self.scalar(arguments.remove(0).value, Scalar::Text, &format!("the first argument of `{method}`"));
        let text = self.keep(&mut statements, text);
        let call = self.builtin_method(text, &Name { text: method.into(), key: method.into(), span }, arguments, span);
        build::then(statements, call)
    }

    fn join_list(&mut self, separator: Expr, items: Expr, span: Span) -> Expr {
        let mut items = self.present(items);
        if !matches!(items.ty.kind, Kind::List(_) | Kind::Unknown) {
            items = self.call_library("list", vec![items], span);
        }
        let Kind::List(slot) = &items.ty.kind else {
            return build::retyped(build::never(vec![items], span), TEXT.into());
        };
        let element = self.read(slot);
        if !matches!(element.kind, TEXT | Kind::Unknown) {
            let diagnostic = crate::diagnostic::Diagnostic::error(
                Code::TypeMismatch,
                items.span,
                format!("`join` joins texts, but this is {}", self.a(&items.ty)),
            );
            return self.fail(diagnostic.hint(format!("`map(str, {})` converts them", self.quote(items.span))));
        }
        build::call(Routine::JoinList, vec![separator, items], TEXT, span)
    }

    pub fn append(&mut self, list: Expr, value: Expr, span: Span) -> Expr {
        let value = self.store(value, &list.ty.slots()[0], Goal::Part(&self.element_words()));
        Expr { kind: ExprKind::Append(Box::new([list, value])), ty: Kind::Void.into(), span }
    }

    pub fn remove_element(&mut self, list: Expr, index: Expr, span: Span) -> Expr {
        let mut statements = Vec::new();
        let list = self.keep(&mut statements, list);
        let index = self.scalar(index, Scalar::Int, "an index");
        let index = self.keep(&mut statements, index);
        let index = build::op(
            Op::Index { wraps: self.rules.python_sequences },
            vec![index, build::length(list.clone())],
            INT,
            span,
        );
        let storage = self.storage(&list.ty, span);
        build::then(statements, build::call(Routine::Remove, vec![list, index, storage], Kind::Void, span))
    }

    fn list_method(&mut self, list: Expr, method: &str, mut values: Vec<Expr>, span: Span) -> Expr {
        let (storage, everything) = (self.storage(&list.ty, span), [0, 1, 2].map(|_| build::int(NULL, span)));
        match method {
            "append" => self.append(list, values.remove(0), span),
            "copy" => self.list_slice(list, everything, span),
            "clear" => {
                let ([start, stop, _], nothing) = (everything, self.zero(&list.ty, span));
                build::call(Routine::Splice, vec![list, start, stop, nothing, storage], Kind::Void, span)
            }
            "insert" => {
                let index = self.scalar(values.remove(0), Scalar::Int, "an index");
                let value = self.store(values.remove(0), &list.ty.slots()[0], Goal::Part(&self.element_words()));
                build::call(Routine::Insert, vec![list, index, value, storage], Kind::Void, span)
            }
            _ => {
                let takes_last = values.is_empty();
                let (mut statements, index) = (Vec::new(), values.pop().unwrap_or_else(|| build::int(-1, span)));
                let has_elements = build::compare(Cond::NotEqual, build::length(list.clone()), build::int(0, span));
                statements.push(build::require(has_elements, Failure::NothingToPop, Vec::new(), list.span));
                let element = self.item(list.clone(), index.clone(), span);
                let element = self.keep(&mut statements, element);
                statements.push(Stmt::Eval(match takes_last {
                    true => Expr { kind: ExprKind::Shorten(Box::new(list)), ty: Kind::Void.into(), span },
                    false => self.remove_element(list, index, span),
                }));
                build::then(statements, element)
            }
        }
    }

    fn dict_method(&mut self, dict: Expr, method: &str, mut values: Vec<Expr>, span: Span) -> Expr {
        if let Some(column) = ["keys", "values"].iter().position(|name| *name == method) {
            let element = self.read(&dict.ty.slots()[column]);
            return self.new_list(Routine::DictColumn, vec![dict, build::int(column as i64, span)], &element, span);
        }
        let (mut statements, key) = (Vec::new(), values.remove(0));
        let default = values.pop().or_else(|| (method == "get").then(|| build::null(span)));
        let position = self.dict_position(
            if default.is_some() { Routine::DictFind } else { Routine::DictLocate },
            dict.clone(),
            key,
            span,
        );
        let position = self.keep(&mut statements, position);
        let (mut taking, value) = (Vec::new(), self.dict_value(&dict, position.clone()));
        let value = self.keep(&mut taking, value);
        if method == "pop" {
            taking.push(Stmt::Eval(build::call(Routine::DictRemove, vec![dict, position.clone()], Kind::Void, span)));
        }
        let found = build::then(taking, value);
        let Some(default) = default else { return build::then(statements, found) };
        let (mut results, ty) = self.unite(vec![found, default], span, "the default");
        let is_found = build::compare(Cond::GreaterEqual, position, build::int(0, span));
        build::then(statements, build::choose(is_found, results.remove(0), results.remove(0), ty))
    }
}
