//! Definite assignment for fields: which of them `init` sets, on every path, before anything can read them.
//!
//! It follows the object through the methods that `init` calls on `self`. Once `self` is used in any other way,
//! anyone may have it, so the fields that it has by then are all that count.

use std::rc::Rc;

use indexmap::IndexSet;
use rustc_hash::FxHashSet;
use smol_str::SmolStr;

use super::Program;
use crate::ast::{Argument, Expr, ExprKind, Name, Part, Stmt, StmtKind};
use crate::check::resolve::survey;
use crate::typed::{Class, Definition, Origin};

/// A recursion ends here, and so does a tree of calls that is too large to follow.
const MOST_CALLS: usize = 32;

type FieldKeys = IndexSet<SmolStr>;

/// The fields that are given at every one of some places. `None` until there is such a place.
#[derive(Default)]
struct Common(Option<FieldKeys>);

impl Common {
    fn meet(&mut self, given: &FieldKeys) {
        self.0.get_or_insert_with(|| given.clone()).retain(|key| given.contains(key));
    }
}

struct FieldAnalysis<'a> {
    program: &'a Program,
    /// The object's own class, which decides what `self.method()` calls.
    class: &'a Rc<Class>,
    /// On every path to this point, in the order that they were given.
    given: FieldKeys,
    read_too_early: FxHashSet<SmolStr>,
    at_escapes: Common,
    /// Of the method being followed.
    at_returns: Common,
    calls: usize,
}

fn is_named(written: &Expr, key: &str) -> bool {
    matches!(&written.kind, ExprKind::Name(name) if name.key == key)
}

fn member_of_self(written: &Expr) -> Option<&Name> {
    let ExprKind::Member { base, name } = &written.kind else { return None };
    is_named(base, "self").then_some(name)
}

/// Whether a statement gives `self` another meaning, other than by an expression.
fn rebinds_self(statement: &Stmt) -> bool {
    let is_self = |name: &Name| name.key == "self";
    match &statement.kind {
        StmtKind::With { name, .. } => name.as_deref().is_some_and(is_self),
        StmtKind::Try(attempt) => attempt.handlers.iter().flat_map(|handler| &handler.name).any(is_self),
        StmtKind::Import(names) | StmtKind::ImportFrom { names, .. } => {
            names.iter().any(|one| is_self(one.alias.as_ref().unwrap_or(&one.name)))
        }
        _ => false,
    }
}

impl Program {
    pub(in crate::check) fn initialised_fields(&mut self, class: &Rc<Class>) -> Rc<FxHashSet<SmolStr>> {
        if let Some(known) = self.scratch.initialised.get(&class.tag) {
            return Rc::clone(known);
        }
        let (given, read_too_early, at_escapes, at_returns, calls) = Default::default();
        let mut analysis = FieldAnalysis { program: self, class, given, read_too_early, at_escapes, at_returns, calls };
        class.method("init").iter().for_each(|init| analysis.follow(init));
        analysis.escape();
        let sure = analysis.at_escapes.0.into_iter().flatten().filter(|key| !analysis.read_too_early.contains(key));
        let sure = Rc::new(sure.collect());
        self.scratch.initialised.insert(class.tag, Rc::clone(&sure));
        sure
    }

    /// Whether a class's objects may lack a field because an `init` never calls the inherited one, which sets it.
    pub(in crate::check) fn skips_init_of(&mut self, class: &Rc<Class>, key: &str) -> bool {
        let names_init = |own: &Expr| matches!(&own.kind, ExprKind::Member { name, .. } if name.key == "init");
        let is_init = |part: Part| part.expression().is_some_and(names_init);
        let mut inits = class.lineage().filter_map(|class| class.method("init"));
        let last_run = inits.find(|init| !Part::Block(&init.ast.body).any(&is_init));
        let skipped = last_run.and_then(|init| init.class.upgrade()?.base.clone());
        skipped.is_some_and(|base| {
            self.initialised_fields(&base).contains(key) && !self.initialised_fields(class).contains(key)
        })
    }
}

impl FieldAnalysis<'_> {
    fn escape(&mut self) {
        self.at_escapes.meet(&self.given);
    }

    fn follow(&mut self, method: &Definition) {
        self.calls += 1;
        let body = &method.ast.body;
        if self.calls > MOST_CALLS || survey::bound(&body.statements).yields {
            return self.escape();
        }
        let callers = std::mem::take(&mut self.at_returns);
        self.visit(Part::Block(body), method);
        let mut at_ends = std::mem::replace(&mut self.at_returns, callers);
        at_ends.meet(&self.given);
        self.given.retain(|key| at_ends.0.as_ref().is_some_and(|sure| sure.contains(key)));
    }

    /// Visits something that may not run.
    fn perhaps(&mut self, part: Part, method: &Definition) {
        let known = self.given.len();
        self.visit(part, method);
        self.given.truncate(known);
    }

    fn visit(&mut self, part: Part, method: &Definition) {
        match part {
            _ if survey::is_definition(part) => {
                let own = std::mem::take(&mut self.at_returns);
                part.parts(&mut |inner| self.perhaps(inner, method));
                self.at_returns = own;
            }
            Part::Block(_) => part.parts(&mut |inner| self.visit(inner, method)),
            Part::Stmt(statement) => self.statement(statement, method),
            Part::Expr(written) => self.expression(written, method),
        }
    }

    fn statement(&mut self, statement: &Stmt, method: &Definition) {
        match &statement.kind {
            _ if rebinds_self(statement) => self.escape(),
            StmtKind::Expr(_) | StmtKind::Block(_) => statement.parts(&mut |inner| self.visit(inner, method)),
            StmtKind::Return(_) => {
                statement.parts(&mut |inner| self.visit(inner, method));
                self.at_returns.meet(&self.given);
            }
            StmtKind::If { branches, otherwise: Some(otherwise) } => {
                branches.iter().for_each(|branch| self.perhaps(Part::Expr(&branch.condition), method));
                let (known, mut at_ends) = (self.given.len(), Common::default());
                for body in branches.iter().map(|branch| &branch.body).chain([otherwise]) {
                    self.visit(Part::Block(body), method);
                    at_ends.meet(&self.given);
                    self.given.truncate(known);
                }
                self.given.extend(at_ends.0.into_iter().flatten());
            }
            _ => statement.parts(&mut |inner| self.perhaps(inner, method)),
        }
    }

    fn expression(&mut self, written: &Expr, method: &Definition) {
        match &written.kind {
            ExprKind::Name(name) if name.key == "self" || name.key == "super" => self.escape(),
            _ if let Some(name) = member_of_self(written) => {
                if self.class.method(&name.key).is_some() {
                    self.escape();
                }
                self.read_too_early.extend((!self.given.contains(&name.key)).then(|| name.key.clone()));
            }
            ExprKind::Assign { target, op: None, value } => {
                let (targets, value) = survey::chained(target, value);
                self.visit(Part::Expr(value), method);
                let mut assign = |target: &Expr| match member_of_self(target) {
                    Some(field) => _ = self.given.insert(field.key.clone()),
                    None => self.expression(target, method),
                };
                targets.into_iter().for_each(|target| survey::targets(target, &mut assign));
            }
            _ if let Some((called, rest)) = self.own_call(written, method) => {
                rest.iter().for_each(|argument| self.perhaps(Part::Expr(&argument.value), method));
                called.iter().for_each(|called| self.follow(called));
            }
            _ => written.parts(&mut |inner| self.perhaps(inner, method)),
        }
    }

    /// For a call of one of the object's methods: the method, unless it is built in, and its other arguments.
    fn own_call<'w>(&self, call: &'w Expr, caller: &Definition) -> Option<(Option<Rc<Definition>>, &'w [Argument])> {
        let ExprKind::Call { callee, arguments } = &call.kind else { return None };
        let ExprKind::Member { base, name } = &callee.kind else { return None };
        let (class, rest) = match (&base.kind, &arguments[..]) {
            (_, all) if is_named(base, "self") => (Rc::clone(self.class), all),
            (ExprKind::Call { callee, .. }, all) if is_named(callee, "super") => {
                (caller.class.upgrade()?.base.clone()?, all)
            }
            (ExprKind::Name(class), [first, rest @ ..]) if is_named(&first.value, "self") => {
                let Origin { namespace, language, .. } = *caller.origin;
                (Rc::clone(self.program.namespaces.entry(namespace, &class.key, language)?.binding.class()?), rest)
            }
            _ => return None,
        };
        let method = class.method(&name.key);
        let is_data = class.field(&name.key).is_some() || class.static_variable(&name.key).is_some();
        (!is_data && (method.is_some() || name.key == "init")).then_some((method, rest))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::check::Purpose;
    use crate::lang::SPYC;
    use crate::session::{Request, Script, analyse};

    /// The fields of `Heir` that are tested when read, if its `init` has this body.
    fn tested(init: &str) -> Vec<SmolStr> {
        let text = format!(
            "class Base {{ def init(self) {{ self.intA = 1; }} def fill(self) {{ self.intB = self.intA; }} }}
             class Heir(Base) {{ def init(self, boolC) {{ {init} }} }}
             HeirH = Heir(True);"
        );
        let mut program = Program::default();
        let analysis = analyse(&mut program, Script::new("test", text), Request::new(&SPYC, Purpose::Run));
        assert!(!analysis.has_errors(), "{:?}", analysis.diagnostics);
        let class = program.lookup("Heir", &SPYC).unwrap().binding.class().unwrap();
        let fields = class.all_fields().into_iter().map(|field| field.variable());
        fields.filter(|field| field.may_be_unset.get()).map(|field| field.name.text.clone()).collect()
    }

    #[test]
    fn a_field_that_init_plainly_sets_is_never_tested() {
        for init in [
            "self.intA, self.intB = 1, 2; write(self);",
            "self.intA = self.intB = 0;",
            "super().init(); self.fill();",
            "Base.init(self); self.funcF = lambda n: n; self.intB = self.intA;",
            "self.intA = 1; whenever (boolC) self.intB = 1; otherwise self.fill();",
        ] {
            assert_eq!(tested(init), [""; 0], "{init}");
        }
    }

    #[test]
    fn only_the_field_in_doubt_is_tested() {
        for init in [
            "super().init();",
            "self.intA = 1; whenever (boolC) return; self.intB = 2;",
            "self.intA = 1; while (boolC) { self.fill(); break; }",
            "self.intA = 1; write(self); self.intB = 2;",
            "self.intB = self.intB + 1; self.intA = 1;",
        ] {
            assert_eq!(tested(init), ["intB"], "{init}");
        }
    }
}
