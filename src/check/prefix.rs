//! Variables in a language where a name's start gives its type, and any assignment declares it for
//! the whole function.

use std::rc::Rc;

use rustc_hash::FxHashSet;

use super::expr::Destination;
use super::namespace::Binding;
use super::unit::Checker;
use super::{survey, type_name};
use crate::ast::{self, Name, Scalar};
use crate::diagnostic::{Code, Diagnostic};
use crate::lang::{Prefix, nearest};
use crate::source::Span;
use crate::typed::*;

/// What a name says: a whole type, or a kind of value that is checked at each assignment, or both.
#[derive(Clone, Default)]
pub struct Declared {
    pub ty: Option<Type>,
    pub prefix: Option<Prefix>,
}

/// How a body first binds a name.
#[derive(Clone, Copy, PartialEq)]
enum Bound {
    Assigned,
    Introduced,
    /// Only updated here, or assigned by a function that declares it `global`.
    Elsewhere,
}

impl Declared {
    pub fn is_given(&self) -> bool {
        self.ty.is_some() || self.prefix.is_some()
    }

    pub fn admits(&self, ty: &Type) -> bool {
        match (self.ty.as_ref().map(|ty| &ty.kind), self.prefix, &ty.kind) {
            (_, _, Kind::Unknown) | (None, None, _) => true,
            (Some(Kind::Object(declared)), _, Kind::Object(class)) => class.extends(declared),
            (Some(declared), _, kind) => declared == kind,
            (None, Some(prefix), kind) => matches!(
                (prefix, kind),
                (Prefix::List, Kind::List(_))
                    | (Prefix::Tuple, Kind::Tuple(_))
                    | (Prefix::Dict, Kind::Dict(..))
                    | (Prefix::Function, Kind::Function(_))
                    | (Prefix::Generator, Kind::Generator(_))
            ),
        }
    }
}

/// The prefix that suits a type.
pub fn prefix_word(checker: &Checker, ty: &Type) -> String {
    let name = type_name(ty, checker.language);
    match &ty.kind {
        Kind::Unknown => checker.language.words.integer.to_owned(),
        _ => name.chars().take_while(|c| c.is_alphanumeric()).collect(),
    }
}

/// A name's first word, which is its prefix or the start of that, and the rest.
pub fn split_prefix(text: &str) -> (&str, &str) {
    let rest = text.char_indices().skip(1).find(|(_, c)| c.is_uppercase());
    text.split_at(rest.map_or(text.len(), |(at, _)| at))
}

fn prefixed(prefix: &str, rest: &str) -> String {
    let mut letters = rest.chars();
    prefix.chars().chain(letters.next().into_iter().flat_map(char::to_uppercase)).chain(letters).collect()
}

impl Checker<'_> {
    pub fn declared_by_name(&mut self, name: &Name, origin: &Origin, within: Option<Rc<Class>>) -> Declared {
        let Some(prefix_of) = origin.language.rules.prefixes else { return Declared::default() };
        match prefix_of(&name.key) {
            Some(prefix @ Prefix::Scalar(Scalar::Char)) => {
                return Declared { ty: Some(TEXT.into()), prefix: Some(prefix) };
            }
            Some(Prefix::Scalar(scalar)) => return Declared { ty: Some(scalar.into()), prefix: None },
            Some(prefix) => return Declared { ty: None, prefix: Some(prefix) },
            None => {}
        }
        for (end, _) in name.text.char_indices().rev().filter(|&(at, c)| at > 0 && c.is_uppercase()) {
            let start = origin.language.key(&name.text[..end]);
            // A method goes on meaning its own class after another has taken the name.
            let own = within.iter().flat_map(Class::lineage).find(|class| class.name.key == start).cloned();
            let found = own.map(Binding::Class).or_else(|| self.lookup_top_level(origin, &start));
            let is_programs = |found: &Binding| !matches!(found, Binding::Class(class) if class.origin.is_none());
            let programs = found.clone().filter(is_programs).or_else(|| self.class_in_modules(origin, &start));
            if let Some(Binding::Class(class)) = programs.or(found) {
                return Declared { ty: Some(Kind::Object(class).into()), prefix: None };
            }
        }
        Declared::default()
    }

    pub fn own_class(&self) -> Option<Rc<Class>> {
        self.definition.as_ref()?.class.upgrade()
    }

    pub fn declared_here(&mut self, name: &Name) -> Declared {
        self.declared_by_name(name, &Rc::clone(&self.origin), self.own_class())
    }

    /// The name with the prefix for `ty` in place of its own.
    pub fn renamed(&mut self, name: &Name, ty: &Type) -> String {
        let own = self.declared_here(name);
        let rest = match own.ty.as_ref().map(|ty| &ty.kind) {
            Some(Kind::Object(class)) => name.text.strip_prefix(&*class.name.text).unwrap_or(&name.text),
            _ if own.is_given() => name.text.trim_start_matches(char::is_lowercase),
            _ => &name.text,
        };
        prefixed(&prefix_word(self, ty), rest)
    }

    pub fn missing_prefix(&mut self, name: &Name, ty: &Type) {
        if self.origin.built_in || name.key == "_" {
            return;
        }
        if name.key == "self" {
            let message = "only a method has `self`, but this is outside of any class";
            return self.report(Diagnostic::error(Code::MisplacedStatement, name.span, message));
        }
        let mended = self.with_mended_prefix(name, ty);
        let is_mended = mended.is_some();
        let (message, better) = match mended {
            Some(better) => (format!("`{}` does not start with a type: did you mean `{better}`?", name.text), better),
            None => {
                let better = self.renamed(name, ty);
                (
                    format!("a variable's name starts with its type, so write `{better}` instead of `{}`", name.text),
                    better,
                )
            }
        };
        // The other uses may well be spelt right.
        self.program.transaction.excused.insert(self.language.key(&better));
        let mut diagnostic = Diagnostic::error(Code::MissingPrefix, name.span, message).fix(name.span, better);
        // `intage` may only lack its capital, though `interest` doesn't.
        let prefix = prefix_word(self, ty);
        if let Some(rest) =
            name.text.strip_prefix(&prefix).filter(|rest| !is_mended && rest.starts_with(char::is_lowercase))
        {
            let advice =
                format!("if `{prefix}` is meant as the type, a capital follows it: `{}`", prefixed(&prefix, rest));
            diagnostic = diagnostic.hint(advice);
        }
        self.report(diagnostic);
    }

    /// `IntAge` or `itnAge` as `intAge`, if that suits the value.
    fn with_mended_prefix(&mut self, name: &Name, ty: &Type) -> Option<String> {
        let (start, rest) = split_prefix(&name.text);
        let words = &self.language.words;
        let own = prefix_word(self, ty);
        let prefixes = [&own, words.integer, words.decimal, words.text, words.truth, words.list, "dict", "tuple"];
        let starts = [Some(start.to_lowercase()), nearest(start, prefixes).map(str::to_owned)];
        starts.into_iter().flatten().map(|start| start + rest).find(|mended| {
            let declared = self.declared_here(&Name { text: mended.into(), key: self.language.key(mended), ..*name });
            declared.is_given() && (declared.admits(ty) || ty.is_whole() && declared.admits(&FLOAT.into()))
        })
    }

    pub fn enter_function(&mut self, definition: &Definition, parameters: &[Rc<Variable>]) {
        for local in self.program.enclosed_imports.get(&definition.tag).cloned().unwrap_or_default() {
            self.add_to_scope(&local.name, local.binding, false);
        }
        for variable in definition.captures.iter().chain(parameters) {
            self.add_to_scope(&variable.name, Binding::Variable(Rc::clone(variable)), false);
            if self.has_prefixes() {
                self.scopes.note_assigned(&variable.name.key);
            }
        }
        self.declare_assigned(&definition.ast.body.statements);
    }

    /// Declares every variable that a body binds.
    pub fn declare_assigned(&mut self, statements: &[ast::Stmt]) {
        if !self.has_prefixes() {
            return;
        }
        let bound = survey::bound(statements);
        let by_functions = if self.top_level.is_some() { survey::declared_global(statements) } else { Vec::new() };
        for name in &bound.nonlocal {
            if self.scopes.get(&name.key).is_none() {
                let message = format!("no function around this one has a variable named `{}`", name.text);
                let diagnostic = Diagnostic::error(Code::UnknownName, name.span, message);
                self.report(diagnostic.hint(format!("for a variable of the file, write `global {}`", name.text)));
                self.add_to_scope(name, Binding::Invalid, false);
            }
        }
        let outer = if self.top_level.is_some() { &by_functions } else { &bound.global };
        self.scopes.global = outer.iter().map(|name| name.key.clone()).collect();
        let groups = [
            (&bound.assigned, Bound::Assigned),
            (&bound.introduced, Bound::Introduced),
            (&bound.updated, Bound::Elsewhere),
            (&by_functions, Bound::Elsewhere),
        ];
        let alone: FxHashSet<Span> = bound.alone.iter().map(|name| name.span).collect();
        let mut seen = FxHashSet::default();
        for (name, how) in groups.into_iter().flat_map(|(names, how)| names.iter().map(move |name| (*name, how))) {
            let is_outer = self.top_level.is_none() && self.scopes.global.contains(&name.key);
            let is_known = !seen.insert(&name.key) || is_outer || self.scopes.get(&name.key).is_some();
            if !(is_known || self.is_hoisted(name) || self.keeps_earlier(name, how == Bound::Introduced)) {
                self.declare_for_body(name, how, alone.contains(&name.span));
            }
        }
    }

    /// `may_be_slip` is for a name that an assignment of its own brings in.
    fn declare_for_body(&mut self, name: &Name, how: Bound, may_be_slip: bool) {
        let mut declared = self.declared_here(name);
        let lacks_prefix = !declared.is_given() && how == Bound::Assigned;
        if how == Bound::Introduced && declared.ty.as_ref().is_none_or(|ty| ty.scalar().is_none()) {
            declared = Declared::default();
            self.scopes.unclaimed.insert(name.key.clone());
        }
        let variable = self.variable_at(name, "declared", self.top_level.is_some(), declared.ty, declared.prefix);
        if lacks_prefix {
            self.missing_prefix(name, &self.read(&variable.slot));
        }
        if self.top_level.is_some() {
            self.publish(&variable, how != Bound::Elsewhere);
        }
        self.scopes.early.push(Rc::clone(&variable));
        let is_for_others = self.top_level.as_ref().is_some_and(|top| top.is_module);
        self.add_to_scope(name, Binding::Variable(variable), may_be_slip && !lacks_prefix && !is_for_others);
    }

    /// Whether the name belongs to a function or class that the top level has already defined.
    fn is_hoisted(&mut self, name: &Name) -> bool {
        let Some(earlier) = self.defined_here(name).filter(|_| self.top_level.is_some()) else { return false };
        if earlier.span != name.span {
            self.already_declared(name, &earlier);
        }
        true
    }

    /// Gives a kept value to the variable of a loop or an `as`.
    pub fn bind_own(&mut self, name: &Name, value: Expr, needs_prefix: bool, out: &mut Vec<Stmt>) -> Expr {
        let variable = self.own_variable(name, &value.ty, needs_prefix);
        // Functions go on seeing a variable of a base class, which this one hides only to have a narrower type.
        if let Some((Binding::Variable(hidden), _)) = self.scopes.get(&name.key).and_then(|local| local.hides.clone())
            && hidden.slot.root().state().fixed
            && matches!((&value.ty.kind, &hidden.slot.peek().kind), (Kind::Object(own), Kind::Object(base)) if own.extends(base))
        {
            out.push(Stmt::Eval(self.assign_variable(&hidden, value.clone())));
        }
        self.put(Destination::Variable(variable), value, name.span)
    }

    /// The variable that a loop or an `as` binds to values of a type, whatever its prefix says.
    fn own_variable(&mut self, name: &Name, ty: &Type, needs_prefix: bool) -> Rc<Variable> {
        let declared = self.declared_here(name);
        if !declared.is_given() && needs_prefix {
            self.missing_prefix(name, ty);
        } else if !declared.admits(ty) {
            let message = format!("`{}` takes {} here, whatever its name says", name.text, self.a(ty));
            let better = self.renamed(name, ty);
            self.report(
                Diagnostic::warning(Code::PrefixMismatch, name.span, message).hint(format!("name it `{better}`")),
            );
        }
        let suits = declared.admits(ty) && declared.ty.as_ref().is_some_and(|ty| ty.scalar().is_some());
        self.uncover(name, 0);
        let is_own =
            self.top_level.is_some() || self.scopes.get(&name.key).is_some() || self.scopes.global.contains(&name.key);
        let hidden = is_own.then(|| self.lookup(name)).flatten();
        if let Some(Binding::Variable(variable)) = hidden.clone()
            && (self.scopes.unclaimed.remove(&name.key)
                || suits && variable.slot.root().state().fixed
                || declared.is_given() && self.is_same_plain_type(&variable.slot.peek(), ty))
        {
            return variable;
        }
        // At the prompt, a loop's variable keeps its last value for later inputs.
        let is_kept = self.is_at_prompt() && needs_prefix;
        let variable = self.variable_at(name, "own", is_kept, None, None);
        if is_kept {
            self.publish(&variable, true);
        }
        self.scopes.early.push(Rc::clone(&variable));
        self.scopes.surely_assigned.remove(&name.key);
        self.add_to_scope(name, Binding::Variable(Rc::clone(&variable)), false);
        let depth = self.scopes.conditional_depth;
        self.scopes
            .innermost()
            .entry(name.key.clone())
            .and_modify(|local| local.hides = hidden.map(|old| (old, depth)));
        variable
    }

    /// Whether two types are known in full and alike, so that one variable serves for both.
    fn is_same_plain_type(&self, left: &Type, right: &Type) -> bool {
        self.read_deeply(right);
        let [left, right] = [left, right].map(|ty| {
            let mut parts = Vec::new();
            self.program.flatten(ty, &mut parts, super::instance::DEEPEST_WRAPPING);
            parts
        });
        left == right && !left.contains(&super::instance::Part::Unknown)
    }

    /// Once its loop is over, assigning to a loop's own variable goes back to the one that it hid.
    pub fn uncover(&mut self, name: &Name, depth: usize) {
        let Some(local) = self.scopes.innermost().get_mut(&name.key) else { return };
        if let Some((hidden, _)) = local.hides.take_if(|(_, inside_loop)| depth < *inside_loop) {
            local.binding = hidden;
            self.scopes.uncovered.push(name.key.clone());
            self.scopes.surely_assigned.remove(&name.key);
        }
    }

    /// Checks a value against the kind that a variable's prefix promises.
    pub fn fit_prefix(&mut self, variable: &Variable, value: Expr) -> Expr {
        let (span, prefix) = (value.span, variable.prefix);
        match (prefix, &value.ty.kind) {
            (None, _) => value,
            (Some(Prefix::Scalar(_)), _) => self.one_character(value),
            _ if (Declared { ty: None, prefix }).admits(&value.ty) => value,
            (Some(Prefix::Generator), Kind::List(_) | Kind::Tuple(_) | Kind::Dict(..) | Kind::Scalar(Scalar::Text)) => {
                self.call_library("iter", vec![value], span)
            }
            _ => self.wrong_prefix(&variable.name, &value.ty, span),
        }
    }

    pub fn wrong_prefix(&mut self, name: &Name, found: &Type, at: Span) -> Expr {
        let message = format!("`{}` can't hold {}, as its name gives it another type", name.text, self.a(found));
        let mut diagnostic = Diagnostic::error(Code::TypeMismatch, at, message);
        if matches!(found.kind, Kind::Generator(_)) {
            diagnostic = diagnostic.hint("`list(…)` collects what a generator yields");
        }
        let better = self.renamed(name, found);
        self.fail(diagnostic.hint(format!("a variable for this would be named `{better}`")))
    }
}
