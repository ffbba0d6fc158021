//! Questions about a body's text that must be answered before it is checked.

use rustc_hash::FxHashSet;
use smol_str::SmolStr;

use crate::ast::{Block, Expr, ExprKind, Function, Name, Part, Stmt, StmtKind};
use crate::source::Span;
use crate::spelling::nearest;

/// The names that a body binds, not counting the functions and classes inside it.
#[derive(Default)]
pub struct BoundNames<'a> {
    /// In order, with repeats.
    pub assigned: Vec<&'a Name>,
    /// Those of them that are the whole target of an assignment.
    pub alone: Vec<&'a Name>,
    /// Those of them that a declaration binds.
    pub declared: Vec<&'a Name>,
    /// Those that are only updated, as by `+=`.
    pub updated: Vec<&'a Name>,
    /// Loop variables, functions and names after `as`, which get their types where they are bound.
    pub introduced: Vec<&'a Name>,
    pub global: Vec<&'a Name>,
    pub nonlocal: Vec<&'a Name>,
    pub yields: bool,
}

/// Visits every part in the order of the text, and goes inside those for which `visit` says so.
pub fn walk<'a>(statements: &'a [Stmt], visit: &mut dyn FnMut(Part<'a>) -> bool) {
    fn enter<'a>(part: Part<'a>, visit: &mut dyn FnMut(Part<'a>) -> bool) {
        if visit(part) {
            part.parts(&mut |inner| enter(inner, visit));
        }
    }
    statements.iter().for_each(|statement| enter(Part::Stmt(statement), visit));
}

pub fn is_definition(part: Part) -> bool {
    matches!(part, Part::Stmt(Stmt { kind: StmtKind::Function(_) | StmtKind::Class(_), .. }))
        || matches!(part, Part::Expr(Expr { kind: ExprKind::Lambda(_), .. }))
}

/// The single targets in `a, (b, c)`.
pub fn targets<'a>(target: &'a Expr, found: &mut impl FnMut(&'a Expr)) {
    match &target.ungrouped().kind {
        ExprKind::Tuple(parts) | ExprKind::List(parts) => parts.iter().for_each(|part| targets(part, found)),
        _ => found(target.ungrouped()),
    }
}

/// The targets of `a = b = value` from the left, and the value.
pub fn chained<'a>(target: &'a Expr, mut value: &'a Expr) -> (Vec<&'a Expr>, &'a Expr) {
    let mut targets = vec![target];
    while let ExprKind::Assign { target, op: None, value: next } = &value.kind {
        targets.push(target);
        value = next;
    }
    (targets, value)
}

fn target_names<'a>(target: &'a Expr, names: &mut Vec<&'a Name>) {
    targets(target, &mut |single| {
        if let ExprKind::Name(name) = &single.kind {
            names.push(name);
        }
    });
}

pub fn bound(statements: &[Stmt]) -> BoundNames<'_> {
    let mut bound = BoundNames::default();
    walk(statements, &mut |node| {
        match node {
            Part::Expr(Expr { kind: ExprKind::Assign { target, op, .. }, .. }) => {
                if let (ExprKind::Name(name), None) = (&target.kind, op) {
                    bound.alone.push(name);
                }
                target_names(target, if op.is_some() { &mut bound.updated } else { &mut bound.assigned });
            }
            Part::Expr(_) | Part::Block(_) => {}
            Part::Stmt(statement) => match &statement.kind {
                StmtKind::Declare(declarations) => {
                    bound.assigned.extend(declarations.iter().map(|one| &one.name));
                    bound.declared.extend(declarations.iter().map(|one| &one.name));
                }
                StmtKind::ForEach(each) => target_names(&each.target, &mut bound.introduced),
                StmtKind::Function(function) => bound.introduced.push(&function.name),
                StmtKind::With { name, .. } => bound.introduced.extend(name.as_deref()),
                StmtKind::ImportFrom { names, .. } => {
                    bound.introduced.extend(names.iter().map(|one| one.alias.as_ref().unwrap_or(&one.name)));
                }
                StmtKind::Global(names) => bound.global.extend(names),
                StmtKind::Nonlocal(names) => bound.nonlocal.extend(names),
                StmtKind::Yield(_) => bound.yields = true,
                _ => {}
            },
        }
        !is_definition(node)
    });
    bound
}

/// The first place, other than the name itself, where a body declares a variable of this name.
pub fn declaration(statements: &[Stmt], name: &Name, by_assignment: bool) -> Option<Span> {
    let bound = bound(statements);
    let names = if by_assignment { [bound.assigned, bound.introduced].concat() } else { bound.declared };
    names.into_iter().find(|other| other.key == name.key && other.span != name.span).map(|other| other.span)
}

/// The names that any function in these statements declares `global`.
pub fn declared_global(statements: &[Stmt]) -> Vec<&Name> {
    let mut found = Vec::new();
    walk(statements, &mut |node| {
        if let Part::Stmt(Stmt { kind: StmtKind::Global(names), .. }) = node {
            found.extend(names);
        }
        !matches!(node, Part::Expr(_))
    });
    found
}

/// The names that a function may take from around it, in order.
pub fn free_names(function: &Function, assigning_declares: bool) -> Vec<SmolStr> {
    let mut names = Vec::new();
    Part::Block(&function.body).walk(&mut |part| {
        if let Part::Expr(Expr { kind: ExprKind::Name(name), .. }) = part {
            names.push(if name.key == "super" { "self".into() } else { name.key.clone() });
        }
    });
    let bound = bound(&function.body.statements);
    let declared = if assigning_declares { [bound.assigned, bound.updated].concat() } else { bound.declared };
    let parameters = function.parameters.iter().map(|parameter| &parameter.name);
    let own = parameters.chain(declared).chain(bound.introduced).chain(bound.global);
    let mut excluded: FxHashSet<SmolStr> = own.map(|name| name.key.clone()).collect();
    names.extend(bound.nonlocal.iter().inspect(|name| _ = excluded.remove(&name.key)).map(|name| name.key.clone()));
    names.retain(|name| excluded.insert(name.clone()));
    names
}

/// The `name` of `self.name`, even if the `self` is misspelt.
fn own_member(written: &Expr) -> Option<&Name> {
    let ExprKind::Member { base, name } = &written.kind else { return None };
    let is_self = |owner: &str| owner == "self" || owner == "this" || nearest(owner, ["self"]).is_some();
    matches!(&base.kind, ExprKind::Name(owner) if is_self(&owner.key)).then_some(name)
}

/// The fields that a method assigns through `self`.
pub fn fields_assigned(method: &Function) -> Vec<&Name> {
    let mut fields = Vec::new();
    Part::Block(&method.body).walk(&mut |part| {
        if let Part::Expr(Expr { kind: ExprKind::Assign { target, op: None, .. }, .. }) = part {
            targets(target, &mut |single| fields.extend(own_member(single)));
        }
    });
    fields
}

pub fn uses_field(method: &Function, name: &Name) -> bool {
    Part::Block(&method.body).any(&|part| part.expression().and_then(own_member).is_some_and(|own| own.key == name.key))
}

/// At any depth, even in a function inside the block.
pub fn has_statement(block: &Block, test: impl Fn(&StmtKind) -> bool) -> bool {
    Part::Block(block).any(&|part| matches!(part, Part::Stmt(statement) if test(&statement.kind)))
}

/// The target and the value of `name = value;`, or the name alone of `name;`.
pub fn class_variable(statement: &Stmt) -> Option<(&Name, Option<&Expr>)> {
    match &statement.kind {
        StmtKind::Declare(declarations) => declarations.first().map(|one| (&one.name, one.value.as_ref())),
        StmtKind::Expr(Expr { kind: ExprKind::Assign { target, op: None, value }, .. }) => match &target.kind {
            ExprKind::Name(name) => Some((name, Some(value))),
            _ => None,
        },
        _ => None,
    }
}

/// Whether a default can be evaluated at each call, with no one the wiser.
pub fn is_literal(value: &Expr) -> bool {
    use ExprKind::*;
    match &value.kind {
        Unary(_, operand) => is_literal(operand),
        kind => matches!(kind, Null | Bool(_) | Int(_) | Float(_) | Text(_)),
    }
}
