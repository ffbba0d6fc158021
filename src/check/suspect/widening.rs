//! Integers that become decimals in a list because of what happens to another list, or in another function.
//!
//! Lists that meet share one element type, and so do those that are made at one place. That is only known once a whole
//! input has settled, so each store into an inferred element is noted, and the notes are compared at the end.

use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::ast::{self, ExprKind as Written, Part, StmtKind};
use crate::check::convert::Goal;
use crate::check::unit::Checker;
use crate::check::{Program, survey};
use crate::diagnostic::{Code, Diagnostic};
use crate::source::Span;
use crate::typed::*;

pub struct ElementStore {
    at: Span,
    /// For an integer, the use that made its place one for decimals. `None` for a decimal.
    cause: Option<Span>,
}

impl Checker<'_> {
    /// Notes a value that has been let into a slot.
    pub fn note_store(&mut self, value: &Expr, slot: &Slot, into: Goal) {
        if matches!(into, Goal::Part(_)) && self.has_prefixes() && value.ty.is_number() && slot.peek().kind == FLOAT {
            let cause = value.ty.is_whole().then(|| slot.root().state().cause);
            self.findings.element_stores.push(ElementStore { at: value.span, cause });
        }
    }
}

/// The variable or the field that holds a list, however deep.
fn holder(list: &ast::Expr) -> Option<&str> {
    match &list.ungrouped().kind {
        Written::Name(name) => Some(&name.key),
        Written::Member { name, .. } => Some(&name.key),
        Written::Index { base, .. } | Written::Slice { base, .. } => holder(base),
        _ => None,
    }
}

/// A statement without a body, and what it does to a list.
#[derive(Clone, Copy)]
struct Change<'a> {
    span: Span,
    function: Option<&'a ast::Function>,
    holder: Option<&'a str>,
    /// Whether it gives the holder a new list, rather than changing the one that it has.
    replaces: bool,
}

impl Change<'_> {
    fn is_to_parameter(&self) -> bool {
        let parameters = self.function.map_or(&[][..], |function| &function.parameters);
        !self.replaces && parameters.iter().any(|parameter| Some(&*parameter.name.key) == self.holder)
    }

    fn is_beside(&self, other: &Change) -> bool {
        self.function.map(|function| function.span) == other.function.map(|function| function.span)
    }
}

#[derive(Default)]
struct Changes<'a> {
    /// In the order of the text.
    all: Vec<Change<'a>>,
    /// The holders that each one is given a list from, or gives one to.
    aliases: FxHashMap<&'a str, Vec<&'a str>>,
    /// By name, how many calls of each function there are.
    calls: FxHashMap<&'a str, usize>,
}

impl<'a> Changes<'a> {
    fn add(&mut self, statements: &'a [ast::Stmt], function: Option<&'a ast::Function>) {
        survey::walk(statements, &mut |part| {
            match part {
                Part::Stmt(ast::Stmt { kind: StmtKind::Function(_), .. }) => return false,
                Part::Stmt(ast::Stmt { kind: StmtKind::ForEach(each), .. }) => {
                    self.alias(holder(&each.target), &each.sequence);
                }
                Part::Stmt(statement @ ast::Stmt { kind: StmtKind::Expr(value), .. }) => {
                    let (holder, replaces) = self.effect(value);
                    self.all.push(Change { span: statement.span, function, holder, replaces });
                }
                Part::Stmt(ast::Stmt { kind: StmtKind::Return(_) | StmtKind::Write(_), span }) => {
                    self.all.push(Change { span: *span, function, holder: None, replaces: true });
                }
                Part::Expr(ast::Expr { kind: Written::Call { callee, .. }, .. }) => {
                    holder(callee).into_iter().for_each(|name| *self.calls.entry(name).or_default() += 1);
                }
                _ => {}
            }
            true
        });
    }

    fn effect(&mut self, value: &'a ast::Expr) -> (Option<&'a str>, bool) {
        match &value.kind {
            Written::Assign { target, op, value } => {
                self.alias(holder(target), value);
                (holder(target), op.is_none() && !matches!(target.kind, Written::Index { .. }))
            }
            Written::Call { callee, arguments } if let Written::Member { base, .. } = &callee.kind => {
                arguments.iter().for_each(|argument| self.alias(holder(base), &argument.value));
                (holder(base), false)
            }
            _ => (None, true),
        }
    }

    fn alias(&mut self, target: Option<&'a str>, value: &'a ast::Expr) {
        if let Some((one, other)) = target.zip(holder(value)) {
            self.aliases.entry(one).or_default().push(other);
            self.aliases.entry(other).or_default().push(one);
        }
    }

    fn around(&self, at: Span) -> Option<Change<'a>> {
        let after = self.all.partition_point(|change| (change.span.file, change.span.start) <= (at.file, at.start));
        self.all[..after].last().copied().filter(|change| change.span.file == at.file && change.span.contains(at))
    }

    fn may_share(&self, one: &'a str, other: &str) -> bool {
        let (mut seen, mut pending) = (FxHashSet::from_iter([one]), vec![one]);
        while let Some(name) = pending.pop() {
            pending.extend(self.aliases.get(name).into_iter().flatten().filter(|&&alias| seen.insert(alias)));
        }
        seen.contains(other)
    }

    /// Whether the decimal of `cause` goes anywhere but into the list that `own` puts an integer in.
    fn is_foreign(&self, own: Change<'a>, cause: Change<'a>, is_zero: bool) -> bool {
        if own.span == cause.span || own.is_to_parameter() {
            return false;
        }
        if cause.is_to_parameter() && !cause.is_beside(&own) {
            return true;
        }
        let is_same = own
            .holder
            .zip(cause.holder)
            .is_some_and(|(own, other)| own == other || !cause.replaces && self.may_share(own, other));
        // A function that makes a list for its caller to fill has made no other, unless it is called again.
        let maker = own.function.filter(|_| !own.is_beside(&cause) && !cause.replaces);
        let is_alone = |maker: &ast::Function| self.calls.get(&*maker.name.key).is_none_or(|&calls| calls < 2);
        !is_same && !maker.is_some_and(|maker| is_zero || is_alone(maker))
    }
}

impl Program {
    /// One warning for each use that turns another list's integers into decimals.
    pub(in crate::check) fn widened_lists(&self, reached: &[InstanceId]) -> Vec<Diagnostic> {
        let mut stores = Vec::new();
        for id in reached {
            // What a built-in stores, its call does.
            let call =
                self.instances[id].origin.built_in.then(|| self.instances[&self.outermost_built_in(*id)].asked_at);
            let own = self.instances[id].findings.element_stores.iter();
            stores.extend(own.map(|store| (call.unwrap_or(store.at), store.cause)));
        }
        if stores.iter().all(|(_, cause)| cause.is_none()) {
            return Vec::new();
        }
        let (mut changes, mut seen) = (Changes::default(), FxHashSet::default());
        let instances = reached.iter().map(|id| &self.instances[id]);
        for instance in instances.filter(|instance| instance.origin.input == self.input && !instance.origin.built_in) {
            match (&instance.definition, &instance.top_level) {
                (Some(function), _) if seen.insert(function.ast.span) => {
                    changes.add(&function.ast.body.statements, Some(Rc::as_ref(&function.ast)));
                }
                (None, Some(top)) => changes.add(&top.statements, None),
                _ => {}
            }
        }
        changes.all.sort_by_key(|change| change.span);
        stores.sort();

        let decimals = stores.iter().filter(|(_, cause)| cause.is_none()).filter_map(|(at, _)| changes.around(*at));
        let place =
            |change: Change<'_>| (change.function.map(|function| function.span), change.holder.map(str::to_owned));
        let given_decimals: FxHashSet<_> = decimals.filter(|change| change.holder.is_some()).map(place).collect();
        let mut blamed = FxHashSet::default();
        let warning = |&(at, cause): &(Span, Option<Span>)| {
            let (own, cause) = (changes.around(at)?, cause?);
            let text = self.sources.get(at.file)?.slice(at);
            let is_foreign = match changes.around(cause) {
                Some(other) => changes.is_foreign(own, other, text == "0"),
                // It is a parameter, which some call has given a list of decimals.
                None => cause.file == at.file && text != "0" && !own.is_to_parameter(),
            };
            (is_foreign && !given_decimals.contains(&place(own)) && blamed.insert(cause)).then(|| widened(at, cause))
        };
        stores.iter().filter_map(warning).collect()
    }
}

fn widened(at: Span, cause: Span) -> Diagnostic {
    Diagnostic::warning(Code::WidenedElements, at, "this int is stored as a double, for a reason that lies elsewhere")
        .label(cause, "this double gives the elements their type")
        .hint("lists that meet, or that are made at one place, hold one type")
        .hint("if doubles are meant, write them here too, as in `1.0`")
}
