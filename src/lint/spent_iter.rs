//! Walking an `iter` again that was given a range, a view or a list. Those start afresh in Python, but an `iter` holds
//! a generator over them, which goes on from where it stopped.

use rustc_hash::{FxHashMap, FxHashSet};

use super::LintProblem::SpentIter;
use super::effects::{self, KeySet, SideEffects, each_part};
use super::{Linter, shape};
use crate::ast::{BinaryOp, Expr, ExprKind, Function, Name, Part, Scalar, Stmt, StmtKind};
use crate::lang::Prefix;
use crate::source::Span;

/// Following more at once would take quadratic time.
const MOST_FOLLOWED: usize = 32;

/// The built-ins that give what could be walked again, and those that walk their arguments.
const MAKERS: &[&str] = &["scope", "keys", "values", "items", "list", "sorted", "split"];
const WALKERS: &[&str] =
    &["list", "sum", "min", "max", "sorted", "reversed", "enumerate", "zip", "map", "filter", "join", "extend"];

pub(super) fn check(linter: &mut Linter) {
    let Some(prefix) = linter.language.rules.prefixes.filter(|_| linter.file.text.contains("iter")) else { return };
    let program = linter.program;
    let (callees, walked_parameters, held) = Default::default();
    let mut walk = IterUses { linter, prefix, callees, walked_parameters, held };
    let functions = walk.survey(program);
    let mut given = FxHashMap::default();
    each_part(program, &mut |part| {
        let passed = part.expression().map(|call| walk.passed(call)).unwrap_or_default();
        for (parameter, value) in passed.into_iter().filter(|(_, value)| walk.starts_afresh(value)) {
            given.entry(parameter.span).or_insert(value.span);
        }
    });
    program.iter().for_each(|statement| walk.part(Part::Stmt(statement)));
    for function in functions {
        walk.held.clear();
        for name in function.parameters.iter().map(|parameter| &parameter.name) {
            given.get(&name.span).into_iter().for_each(|&value| walk.hold(&name.key, value));
        }
        walk.part(Part::Block(&function.body));
    }
}

/// An `iter`, the value that it was given, and where it has been walked since.
#[derive(Clone, Copy)]
struct Held<'a> {
    key: &'a str,
    value: Span,
    walked: Option<Span>,
    /// Only some paths make that walk. Another such walk may lie on the others, so the two prove nothing.
    is_conditional: bool,
}

struct IterUses<'l, 'a> {
    linter: &'l mut Linter<'a>,
    prefix: fn(&str) -> Option<Prefix>,
    /// By the name that calls it. `None` where several have that name.
    callees: FxHashMap<&'a str, Option<&'a Function>>,
    walked_parameters: FxHashSet<Span>,
    held: Vec<Held<'a>>,
}

impl<'a> IterUses<'_, 'a> {
    /// Notes what each call may do, and gives every function.
    fn survey(&mut self, program: &'a [Stmt]) -> Vec<&'a Function> {
        let function_of = |statement: &'a Stmt| match &statement.kind {
            StmtKind::Function(function) => Some(&**function),
            _ => None,
        };
        let mut functions = Vec::new();
        each_part(program, &mut |part| {
            let Part::Stmt(statement) = part else { return };
            functions.extend(function_of(statement));
            let callee = match &statement.kind {
                StmtKind::Class(class) => {
                    let mut methods = class.body.statements.iter().filter_map(function_of);
                    methods.find(|method| method.name.key == "init").map(|init| (&class.name, init))
                }
                _ => function_of(statement).map(|function| (&function.name, function)),
            };
            if let Some((name, function)) = callee {
                self.callees.entry(&name.key).and_modify(|known| *known = None).or_insert(Some(function));
            }
        });
        for &function in &functions {
            let mut walked = Vec::new();
            Part::Block(&function.body).walk(&mut |part| walked.extend(self.walked(part)));
            let keys: KeySet = walked.into_iter().filter_map(shape::key).collect();
            let names = function.parameters.iter().map(|parameter| &parameter.name);
            self.walked_parameters.extend(names.filter(|name| keys.contains(&*name.key)).map(|name| name.span));
        }
        functions
    }

    /// The parameters that a call of one of the program's functions gives values to.
    fn passed(&self, call: &'a Expr) -> Vec<(&'a Name, &'a Expr)> {
        let Some((key, arguments)) = effects::call(call) else { return Vec::new() };
        let Some(&Some(function)) = self.callees.get(key) else { return Vec::new() };
        let names = || function.parameters.iter().map(|own| &own.name).skip_while(|name| name.key == "self");
        let pairs = arguments.iter().enumerate().filter_map(|(position, argument)| match &argument.name {
            Some(label) => Some((names().find(|name| name.key == label.key)?, &argument.value)),
            None => Some((names().nth(position)?, &argument.value)),
        });
        pairs.collect()
    }

    fn starts_afresh(&self, value: &Expr) -> bool {
        let is_collection = |name: &Name| {
            let prefix = (self.prefix)(&name.key);
            matches!(prefix, Some(Prefix::List | Prefix::Tuple | Prefix::Dict | Prefix::Scalar(Scalar::Text)))
        };
        match &value.ungrouped().kind {
            ExprKind::List(_) | ExprKind::Tuple(_) | ExprKind::Dict(_) => true,
            ExprKind::Text(_) | ExprKind::Slice { .. } => true,
            ExprKind::Name(name) => is_collection(name),
            ExprKind::Member { name, .. } => is_collection(name),
            _ => effects::call(value).is_some_and(|(key, _)| MAKERS.contains(&key) && !self.callees.contains_key(key)),
        }
    }

    /// The operands that a part itself walks.
    fn walked(&self, part: Part<'a>) -> Vec<&'a Expr> {
        match part {
            Part::Stmt(Stmt { kind: StmtKind::ForEach(each), .. }) => vec![&each.sequence],
            Part::Expr(Expr { kind: ExprKind::Binary(_, rest) | ExprKind::Comparisons(_, rest), .. }) => {
                let tests = rest.iter().filter(|step| matches!(step.op, BinaryOp::In | BinaryOp::NotIn));
                tests.map(|step| &step.operand).collect()
            }
            Part::Expr(Expr { kind: ExprKind::Assign { target, op: None, value }, .. })
                if matches!(target.ungrouped().kind, ExprKind::Tuple(_) | ExprKind::List(_)) =>
            {
                vec![&**value]
            }
            Part::Expr(call @ Expr { kind: ExprKind::Call { .. }, .. }) => match effects::call(call) {
                Some((key, arguments)) if WALKERS.contains(&key) && !self.callees.contains_key(key) => {
                    arguments.iter().map(|argument| &argument.value).collect()
                }
                _ => {
                    let passed = self.passed(call).into_iter();
                    passed.filter(|(name, _)| self.walked_parameters.contains(&name.span)).map(|pair| pair.1).collect()
                }
            },
            _ => Vec::new(),
        }
    }

    fn hold(&mut self, key: &'a str, value: Span) {
        if (self.prefix)(key) == Some(Prefix::Generator)
            && self.held.len() < MOST_FOLLOWED
            && !self.linter.set_by_functions().contains(key)
        {
            self.held.push(Held { key, value, walked: None, is_conditional: false });
        }
    }

    fn forget_assigned(&mut self, part: Part<'a>) {
        if !self.held.is_empty() {
            let assigned = SideEffects::of([part]).assigned;
            self.held.retain(|held| !assigned.contains(held.key));
        }
    }

    fn part(&mut self, part: Part<'a>) {
        match part {
            Part::Stmt(statement) => match &statement.kind {
                StmtKind::Function(_) | StmtKind::Class(_) => {}
                StmtKind::If { .. } => {
                    shape::conditions(statement).take(1).for_each(|first| self.part(Part::Expr(first)));
                    let mut later = shape::conditions(statement).skip(1).map(Part::Expr);
                    let mut ends = Vec::new();
                    for body in shape::bodies(statement) {
                        ends.extend(self.perhaps(Part::Block(body)));
                        later.next().into_iter().for_each(|condition| self.part(condition));
                    }
                    self.join(part, ends);
                }
                StmtKind::Try(_) => self.one_of(part),
                _ if effects::is_loop(statement) => self.repeat(statement),
                _ => part.parts(&mut |inner| self.part(inner)),
            },
            Part::Expr(Expr { kind: ExprKind::Lambda(_), .. }) => {}
            Part::Expr(Expr { kind: ExprKind::Conditional { .. }, .. }) => self.one_of(part),
            Part::Expr(Expr { kind: ExprKind::Assign { target, value, .. }, .. }) => {
                self.part(Part::Expr(value));
                self.use_up(part);
                self.forget_assigned(part);
                if let Some(key) = shape::key(target).filter(|_| self.starts_afresh(value)) {
                    self.hold(key, value.span);
                }
            }
            _ => {
                part.parts(&mut |inner| self.part(inner));
                self.use_up(part);
            }
        }
    }

    /// Follows a part that may not run, and gives what holds at its end, if that is ever reached.
    fn perhaps(&mut self, part: Part<'a>) -> Vec<Held<'a>> {
        let before = self.held.clone();
        self.held.retain(|held| !held.is_conditional);
        self.part(part);
        let after = std::mem::replace(&mut self.held, before);
        if matches!(part, Part::Block(body) if shape::always_leaves(&body.statements)) { Vec::new() } else { after }
    }

    fn one_of(&mut self, whole: Part<'a>) {
        let mut ends = Vec::new();
        whole.parts(&mut |inner| ends.extend(self.perhaps(inner)));
        self.join(whole, ends);
    }

    /// Goes on after the alternatives of `whole`, with the walks that any of them made.
    fn join(&mut self, whole: Part<'a>, ends: Vec<Held<'a>>) {
        self.forget_assigned(whole);
        for held in self.held.iter_mut().filter(|held| held.walked.is_none()) {
            held.walked = ends.iter().filter(|end| end.key == held.key).find_map(|end| end.walked);
            held.is_conditional = held.walked.is_some();
        }
    }

    fn repeat(&mut self, statement: &'a Stmt) {
        if let StmtKind::ForEach(each) = &statement.kind {
            self.part(Part::Expr(&each.sequence));
        }
        // A loop that takes only the first element stands for `next`, and the rest is wanted later.
        if !shape::last_body(statement).is_some_and(|body| shape::always_leaves(&body.statements)) {
            self.use_up(Part::Stmt(statement));
        }
        self.forget_assigned(Part::Stmt(statement));
        let unwalked: Vec<_> = self.held.iter().filter(|held| held.walked.is_none()).map(|held| held.key).collect();
        shape::conditions(statement).for_each(|condition| self.part(Part::Expr(condition)));
        let Some(body) = shape::last_body(statement) else { return };
        self.part(Part::Block(body));
        if !shape::always_leaves(&body.statements) {
            let is_repeated = |held: &mut Held| held.walked.is_some() && !held.is_conditional;
            let repeated = self.held.extract_if(.., |held| is_repeated(held) && unwalked.contains(&held.key));
            let warning = |held: Held| Some(SpentIter { value: held.value, first_walk: None }.at(held.walked?));
            self.linter.warn(repeated.filter_map(warning));
        }
    }

    fn use_up(&mut self, part: Part<'a>) {
        for operand in self.walked(part) {
            let Some(index) = self.held.iter().position(|held| Some(held.key) == shape::key(operand)) else { continue };
            if let first_walk @ Some(_) = self.held[index].walked.replace(operand.span) {
                self.linter.warn([SpentIter { value: self.held.remove(index).value, first_walk }.at(operand.span)]);
            }
        }
    }
}
