//! Which list each statement changes, as far as its text shows.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::ast::{Expr, ExprKind, Function, Part, Stmt, StmtKind, shape};
use crate::check::resolve::survey;
use crate::check::solve::components::components;
use crate::source::Span;

/// The variable or the field that holds a list, however deep.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct ListOwner<'a> {
    name: &'a str,
    /// The function that a variable belongs to.
    function: Option<Span>,
    /// The variable that a field is reached through, unless that could be any object.
    object: Option<&'a str>,
}

impl ListOwner<'_> {
    fn may_be(self, other: Self) -> bool {
        let may_be_one_object = self.object.zip(other.object).is_none_or(|(own, other)| own == other);
        (self.name, self.function) == (other.name, other.function) && may_be_one_object
    }
}

/// A statement without a body, and what it does to a list.
#[derive(Clone, Copy)]
pub struct Change<'a> {
    span: Span,
    function: Option<&'a Function>,
    pub holder: Option<ListOwner<'a>>,
    /// Whether it gives the holder a new list, rather than changing the one that it has.
    replaces: bool,
    /// Whether it only adds a whole number that is written out to an element.
    pub counts: bool,
}

impl Change<'_> {
    pub fn is_to_parameter(&self) -> bool {
        let parameters = self.function.map_or(&[][..], |function| &function.parameters);
        let name = self.holder.filter(|holder| holder.function.is_some() && !self.replaces).map(|holder| holder.name);
        parameters.iter().any(|parameter| Some(&*parameter.name.key) == name)
    }

    fn is_beside(&self, other: &Change) -> bool {
        self.function.map(|function| function.span) == other.function.map(|function| function.span)
    }
}

/// A function's body, or a top level.
struct OwnScope<'a> {
    function: Option<&'a Function>,
    locals: FxHashSet<&'a str>,
}

impl<'a> OwnScope<'a> {
    fn new(statements: &'a [Stmt], function: Option<&'a Function>) -> Self {
        let bound = survey::bound(statements);
        let parameters = function.iter().flat_map(|function| &function.parameters).map(|parameter| &parameter.name);
        let own = parameters.chain(bound.assigned).chain(bound.introduced);
        let mut locals: FxHashSet<_> = own.map(|name| &*name.key).collect();
        bound.global.iter().for_each(|name| _ = locals.remove(&*name.key));
        Self { function, locals }
    }

    fn holder(&self, list: &'a Expr) -> Option<ListOwner<'a>> {
        match &list.ungrouped().kind {
            ExprKind::Name(name) => {
                let function = self.function.filter(|_| self.locals.contains(&*name.key)).map(|own| own.span);
                Some(ListOwner { name: &name.key, function, object: None })
            }
            ExprKind::Member { base, name } => {
                // Elsewhere, a variable may be another name for any object.
                let object = shape::key(base).filter(|_| self.function.is_none());
                Some(ListOwner { name: &name.key, function: None, object })
            }
            ExprKind::Index { base, .. } | ExprKind::Slice { base, .. } => self.holder(base),
            _ => None,
        }
    }
}

#[derive(Default)]
pub struct Changes<'a> {
    /// In the order of the text.
    all: Vec<Change<'a>>,
    /// The names of two holders, of which one is given a list from the other.
    aliases: Vec<[&'a str; 2]>,
    /// By name, the connected component of those that a holder is in.
    groups: FxHashMap<&'a str, usize>,
    /// By function, the holders that are given its result.
    results: FxHashMap<&'a str, Vec<&'a str>>,
}

impl<'a> Changes<'a> {
    pub fn of(bodies: impl Iterator<Item = (&'a [Stmt], Option<&'a Function>)>) -> Self {
        let mut changes = Self::default();
        for (statements, function) in bodies {
            let body = OwnScope::new(statements, function);
            survey::walk(statements, &mut |part| matches!(part, Part::Block(_)) || changes.add(part, &body));
        }
        let groups = components(changes.aliases.as_flattened(), &changes.aliases, |&name| name);
        for (number, group) in groups.iter().enumerate() {
            changes.groups.extend(group.iter().map(|&name| (name, number)));
        }
        changes.all.sort_by_key(|change| change.span);
        changes
    }

    /// Returns whether there may be statements of the same body inside it.
    fn add(&mut self, part: Part<'a>, body: &OwnScope<'a>) -> bool {
        let Part::Stmt(Stmt { kind, span }) = part else { return false };
        let mut change = Change { span: *span, function: body.function, holder: None, replaces: true, counts: false };
        let effect = if let StmtKind::Expr(value) | StmtKind::Show(value) = kind { Some(&value.kind) } else { None };
        match (kind, effect) {
            (_, Some(ExprKind::Assign { target, op, value })) => {
                change.holder = body.holder(target);
                change.replaces = op.is_none() && !matches!(target.kind, ExprKind::Index { .. });
                change.counts = op.is_some_and(shape::is_additive) && matches!(value.kind, ExprKind::Int(_));
                self.note_source(change.holder, value, body);
            }
            (_, Some(ExprKind::Call { callee, arguments })) if let ExprKind::Member { base, .. } = &callee.kind => {
                (change.holder, change.replaces) = (body.holder(base), false);
                arguments.iter().for_each(|argument| self.note_source(change.holder, &argument.value, body));
            }
            (_, Some(_)) | (StmtKind::Return(_) | StmtKind::Write(_), _) => {}
            (StmtKind::ForEach(each), _) => {
                self.note_source(body.holder(&each.target), &each.sequence, body);
                return true;
            }
            _ => return !matches!(kind, StmtKind::Function(_)),
        }
        self.all.push(change);
        false
    }

    /// Notes where a holder's new value comes from.
    fn note_source(&mut self, target: Option<ListOwner<'a>>, value: &'a Expr, body: &OwnScope<'a>) {
        let Some(ListOwner { name: target, .. }) = target else { return };
        if let Some(ListOwner { name: source, .. }) = body.holder(value) {
            self.aliases.push([target, source]);
        } else if let ExprKind::Call { callee, .. } = &value.kind
            && let Some(function) = body.holder(callee)
        {
            self.results.entry(function.name).or_default().push(target);
        }
    }

    pub fn around(&self, at: Span) -> Option<Change<'a>> {
        let after = self.all.partition_point(|change| (change.span.file, change.span.start) <= (at.file, at.start));
        self.all[..after].last().copied().filter(|change| change.span.contains(at))
    }

    /// Whether two holders may have the same list, or one a part of the other's.
    fn may_share(&self, one: &str, other: &str) -> bool {
        one == other || self.groups.get(one).is_some_and(|group| self.groups.get(other) == Some(group))
    }

    /// Whether it is to the list of the holder with this name, or to a part of that.
    pub fn is_to(&self, change: Change, name: &str) -> bool {
        !change.is_to_parameter() && change.holder.is_some_and(|holder| self.may_share(holder.name, name))
    }

    /// Whether the decimal of `cause` goes anywhere but into the list that `own` puts an integer in.
    pub fn is_foreign(&self, own: Change<'a>, cause: Change<'a>, is_zero: bool) -> bool {
        if own.span == cause.span || own.is_to_parameter() {
            return false;
        }
        if cause.is_to_parameter() && !cause.is_beside(&own) {
            return true;
        }
        let Some(other) = cause.holder else { return true };
        if own.holder.is_some_and(|holder| holder.may_be(other)) {
            return false;
        }
        if cause.replaces {
            return true;
        }
        let shares = |name| self.may_share(name, other.name);
        let is_shared = own.holder.is_some_and(|holder| holder.name != other.name && shares(holder.name));
        // A function may make the list for its caller to fill. Zeros only hold places, in however many lists.
        let made = own.function.and_then(|maker| self.results.get(&*maker.name.key));
        let is_filled = made.is_some_and(|made| made.iter().any(|own| shares(own)) && (is_zero || made.len() == 1));
        !is_shared && !is_filled
    }
}
