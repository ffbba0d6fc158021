//! What running a piece of code could do, as far as the tree shows.

use std::slice;

use rustc_hash::FxHashSet;

use crate::ast::{Argument, Block, Expr, ExprKind, Function, Part, Stmt, StmtKind, shape};
use crate::lang::{Declaring, Language};

/// The keys of some variables.
pub(super) type KeySet<'a> = FxHashSet<&'a str>;

#[derive(Default)]
pub(super) struct SideEffects<'a> {
    pub assigned: KeySet<'a>,
    pub declared: KeySet<'a>,
    /// Whether it stores into an element or a field.
    pub stores: bool,
    /// Whether it may run a function, or wait for input.
    pub calls: bool,
    /// Whether it may leave the loop around it.
    pub leaves: bool,
    /// How many loops and switches, which a `break` would leave instead, the walk is inside.
    shields: usize,
}

impl<'a> SideEffects<'a> {
    pub fn of(parts: impl IntoIterator<Item = Part<'a>>) -> Self {
        let mut effects = Self::default();
        parts.into_iter().for_each(|part| effects.add(part));
        effects
    }

    fn add(&mut self, part: Part<'a>) {
        let mut shields = 0;
        match part {
            Part::Expr(value) => match &value.kind {
                // `+=` changes a list itself, which other names may share.
                ExprKind::Assign { target, op: Some(_), value } if matches!(value.kind, ExprKind::List(_)) => {
                    self.stores = true;
                    self.assign(target);
                }
                ExprKind::Assign { target, .. } | ExprKind::Step { target, .. } => self.assign(target),
                ExprKind::Call { .. } => self.calls = true,
                ExprKind::Lambda(_) => return,
                _ => {}
            },
            Part::Stmt(Stmt { kind: StmtKind::Function(_) | StmtKind::Class(_), .. }) => return,
            Part::Stmt(statement) => shields = self.add_statement(statement),
            Part::Block(_) => {}
        }
        self.shields += shields;
        part.parts(&mut |inner| self.add(inner));
        self.shields -= shields;
    }

    /// Returns 1 for a statement that a `break` inside it would leave.
    fn add_statement(&mut self, statement: &'a Stmt) -> usize {
        self.assigned.extend(bound_keys(statement));
        match &statement.kind {
            StmtKind::Declare(variables) => self.declared.extend(variables.iter().map(|one| one.name.key.as_str())),
            StmtKind::Read(targets) | StmtKind::Delete(targets) => {
                self.calls = true;
                targets.iter().for_each(|target| self.assign(target));
            }
            StmtKind::ForEach(header) => {
                self.calls = true;
                self.assign(&header.target);
            }
            StmtKind::With { .. } => self.calls = true,
            StmtKind::Invalid(_) => (self.calls, self.stores, self.leaves) = (true, true, true),
            // A word alone is an error, and likely another language's `break`.
            StmtKind::Expr(Expr { kind: ExprKind::Name(_), .. }) => self.leaves = true,
            StmtKind::Break => self.leaves |= self.shields == 0,
            StmtKind::Return(_) | StmtKind::Raise(_) => self.leaves = true,
            StmtKind::Yield(_) | StmtKind::Assert { .. } => self.leaves = true,
            _ => {}
        }
        usize::from(is_loop(statement) || matches!(statement.kind, StmtKind::Switch { .. }))
    }

    fn assign(&mut self, target: &'a Expr) {
        match &target.ungrouped().kind {
            ExprKind::Name(name) => drop(self.assigned.insert(&name.key)),
            ExprKind::Tuple(targets) | ExprKind::List(targets) => targets.iter().for_each(|target| self.assign(target)),
            _ => self.stores = true,
        }
    }
}

/// The target and the value of a statement with a plain `=`.
pub(super) fn assignment(statement: &Stmt) -> Option<(&Expr, &Expr)> {
    match &statement.kind {
        StmtKind::Expr(Expr { kind: ExprKind::Assign { target, op: None, value }, .. }) => Some((target, value)),
        _ => None,
    }
}

/// A variable, an element or a field.
pub(super) fn is_place(value: &Expr) -> bool {
    matches!(value.kind, ExprKind::Name(_) | ExprKind::Index { .. } | ExprKind::Member { .. })
}

/// Visits every part of the statements.
pub(super) fn each_part<'a>(statements: &'a [Stmt], visit: &mut impl FnMut(Part<'a>)) {
    statements.iter().for_each(|statement| Part::Stmt(statement).walk(visit));
}

/// The variables that an expression names.
pub(super) fn keys_in(value: &Expr) -> KeySet<'_> {
    let mut keys = KeySet::default();
    Part::Expr(value).walk(&mut |part| keys.extend(shape::key_of(part)));
    keys
}

pub(super) fn has_statement(body: &Block, test: fn(&StmtKind) -> bool) -> bool {
    Part::Block(body).any(&|part| matches!(part, Part::Stmt(statement) if test(&statement.kind)))
}

/// The name of the function or the method that an expression calls, and the arguments.
pub(super) fn call(value: &Expr) -> Option<(&str, &[Argument])> {
    let ExprKind::Call { callee, arguments } = &value.ungrouped().kind else { return None };
    match &callee.kind {
        ExprKind::Name(name) => Some((&name.key, arguments)),
        ExprKind::Member { name, .. } => Some((&name.key, arguments)),
        _ => None,
    }
}

pub(super) fn is_loop(statement: &Stmt) -> bool {
    use StmtKind::*;
    matches!(statement.kind, While(_) | DoWhile(_) | For(_) | Count(_) | ForEach(_))
}

/// The variables that a statement's header may give a value to, other than through an expression.
pub(super) fn bound_keys(statement: &Stmt) -> impl Iterator<Item = &str> {
    let (names, handlers) = match &statement.kind {
        StmtKind::Count(header) => (slice::from_ref(&header.counter), &[][..]),
        StmtKind::With { name, .. } => (name.as_deref().map(slice::from_ref).unwrap_or_default(), &[][..]),
        StmtKind::Try(attempt) => (&[][..], &attempt.handlers[..]),
        StmtKind::Invalid(names) => (&names[..], &[][..]),
        _ => (&[][..], &[][..]),
    };
    names.iter().chain(handlers.iter().filter_map(|handler| handler.name.as_ref())).map(|name| &*name.key)
}

pub(super) fn parameter_keys(function: &Function) -> impl Iterator<Item = &str> {
    function.parameters.iter().map(|parameter| &*parameter.name.key)
}

/// The variables that some function assigns to although they are not its own.
pub(super) fn set_by_functions<'a>(program: &'a [Stmt], language: &Language) -> KeySet<'a> {
    fn search<'a>(part: Part<'a>, must_say_so: bool, keys: &mut KeySet<'a>) {
        match part {
            Part::Expr(_) => return,
            Part::Stmt(statement) => match &statement.kind {
                StmtKind::Global(names) | StmtKind::Nonlocal(names) | StmtKind::Invalid(names) => {
                    keys.extend(names.iter().map(|name| name.key.as_str()));
                }
                StmtKind::Function(function) if !must_say_so => keys.extend(outer_targets(function)),
                _ => {}
            },
            Part::Block(_) => {}
        }
        part.parts(&mut |inner| search(inner, must_say_so, keys));
    }

    let must_say_so = language.rules.declaring == Declaring::FunctionWide;
    let mut keys = KeySet::default();
    program.iter().for_each(|statement| search(Part::Stmt(statement), must_say_so, &mut keys));
    keys
}

fn outer_targets(function: &Function) -> impl Iterator<Item = &str> {
    let SideEffects { assigned, mut declared, .. } = SideEffects::of([Part::Block(&function.body)]);
    declared.extend(parameter_keys(function));
    assigned.into_iter().filter(move |key| !declared.contains(key))
}
