//! One check of one instance: a walk over its body, from the top, that gives the typed tree.
//!
//! Typing is bidirectional in a small way: an expression's type comes from its parts, and a type that is expected of it
//! only guides literals and inputs. Where a value goes into a place, `coerce` constrains the place's type variable and
//! wraps the value in the conversion that it needs. An error gives an expression of no type, which fits everywhere, so
//! that nothing more is said of it. A check may run many times, and makes each type variable only once (`memo`).
//!
//! `expr`, `stmt` and `builtin` hold the typing rules, and `item` those for definitions. They call each other as the
//! tree nests.

mod builtin;
mod coerce;
mod expr;
mod item;
mod memo;
mod stmt;
mod variable;

use std::mem::take;
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::rc::Rc;

use super::problem::{BlockKind, CheckProblem, Found, Wanted};
use super::program::{Findings, Memo, Paths, Program, Purpose, Results, Surroundings, TopLevel};
use super::resolve::{Resolver, Scopes, Viewpoint};
use super::suspect::{Reviewer, Suspicions};
use crate::ast::Name;
use crate::lang::{Language, Rules};
use crate::source::Span;
use crate::typed::{Body, Definition, Expr, InstanceId, Type, TypeVar, Variable};
use coerce::convert;
use expr::{Amount, Arg};

/// Its methods are spread over this folder, and nothing outside can name it.
struct Checker<'p> {
    program: &'p mut Program,
    view: Viewpoint,
    language: &'static Language,
    rules: &'static Rules,
    top_level: Option<Rc<TopLevel>>,
    result: TypeVar,
    is_generator: bool,
    memo: Memo,
    scopes: Scopes,
    paths: Paths,
    around: Surroundings,
    findings: Findings,
    results: Results,
    suspicions: Suspicions,
    /// The statement being checked, if it is on the solver's agenda.
    step: Option<usize>,
    /// The variables that may need a zero before the body starts.
    early: Vec<Rc<Variable>>,
    /// Whether any function can have run by this point.
    has_called: bool,
    /// Whether a statement so far has a syntax error.
    is_incomplete: bool,
    /// Each integer to a negative literal power so far, which is a decimal that may stand for an integer.
    negative_powers: Vec<Span>,
}

pub fn check_instance(program: &mut Program, id: InstanceId) {
    crate::cancel::poll();
    program.journal.checked.push(id);
    program.solver.set_stale(id, false);
    if program.instance(id).body.take().is_some() {
        program.outdated.push(id);
    }
    program.scratch.nesting += 1;
    let (body, findings) = with_memo(program, id, |checker| {
        let body = checker.body();
        checker.findings.mentions = checker.scopes.mentions.take().unwrap_or_default();
        (body, take(&mut checker.findings))
    });
    program.scratch.nesting -= 1;
    let instance = program.instance(id);
    (instance.body, instance.findings) = (Some(body), findings);
}

/// Checks one statement of the agenda, only for the type variables that it widens.
pub fn check_step(program: &mut Program, number: usize) {
    let Some((&(id, _), step)) = program.scratch.steps.get_index(number) else { return };
    let step = Rc::clone(step);
    if program.instances.contains_key(&id) {
        program.solver.set_stale(id, true);
        with_memo(program, id, |checker| {
            (checker.scopes, checker.paths) = (step.scopes.clone(), step.paths.clone());
            (checker.around, checker.step) = (step.around, Some(number));
            checker.statement(&step.statement);
        });
    }
}

/// The instance of a function for arguments of which only the header says anything, as if `top` had called it.
pub fn least_instance(program: &mut Program, top: InstanceId, definition: &Rc<Definition>) -> Option<InstanceId> {
    Checker::new(program, top).least_instance(definition)
}

fn with_memo<T>(program: &mut Program, id: InstanceId, check: impl FnOnce(&mut Checker) -> T) -> T {
    let instance = program.instance(id);
    instance.in_progress = true;
    let mut checker = Checker { memo: take(&mut instance.memo), ..Checker::new(program, id) };
    // Live closures and generators depend on the memo, so it must outlast a cancelled check.
    let checked = catch_unwind(AssertUnwindSafe(|| check(&mut checker)));
    let memo = checker.memo;
    let instance = program.instance(id);
    (instance.memo, instance.in_progress) = (memo, false);
    checked.unwrap_or_else(|reason| resume_unwind(reason))
}

impl<'p> Checker<'p> {
    fn new(program: &'p mut Program, id: InstanceId) -> Self {
        let (instance, mut scopes) = (&program.instances[&id], Scopes::default());
        scopes.mentions = program.scratch.indexing.then(Vec::new);
        let (language, top_level) = (instance.origin.language, instance.top_level.clone());
        Self {
            view: Viewpoint {
                id,
                origin: Rc::clone(&instance.origin),
                definition: instance.definition.clone(),
                top_level: top_level.as_ref().map(|top| Rc::clone(&top.statements)),
                is_at_prompt: top_level.as_ref().is_some_and(|top| top.purpose == Purpose::Prompt),
            },
            language,
            rules: &language.rules,
            top_level,
            result: instance.result.clone(),
            is_generator: instance.is_generator,
            memo: Memo::default(),
            scopes,
            paths: Paths::default(),
            around: Surroundings::default(),
            findings: Findings::default(),
            results: Results::default(),
            suspicions: Suspicions::default(),
            step: None,
            early: Vec::new(),
            has_called: false,
            is_incomplete: false,
            negative_powers: Vec::new(),
            program,
        }
    }

    fn body(&mut self) -> Body {
        let parameters = self.program.instance(self.view.id).parameters.clone();
        let definition = self.view.definition.clone();
        let statements = match (&definition, self.top_level.clone()) {
            (Some(definition), _) => self.function_body(definition, &parameters),
            (None, top) => self.top_level_body(&top.expect("an instance is a function or a top level")),
        };
        let name = definition.as_ref().map(|definition| &definition.ast.name);
        Body {
            name: name.map(|name| name.text.clone()),
            origin: Rc::clone(&self.view.origin),
            span: name.map_or(self.view.origin.source.span(0, 0), |name| name.span),
            captures: definition.as_ref().map(|definition| definition.captures.clone()).unwrap_or_default(),
            zeros: self.zeros(),
            locals: parameters.iter().chain(&self.memo.locals).cloned().collect(),
            parameters,
            result: self.read(&self.result),
            is_generator: self.is_generator,
            statements,
        }
    }

    fn names(&mut self) -> Resolver<'_> {
        let Program { namespaces, sources, solver, .. } = self.program;
        Resolver { view: &self.view, scopes: &mut self.scopes, namespaces, sources, solver }
    }

    fn review(&mut self) -> Reviewer<'_> {
        let Program { namespaces, sources, solver, .. } = self.program;
        Reviewer {
            names: Resolver { view: &self.view, scopes: &mut self.scopes, namespaces, sources, solver },
            language: self.language,
            rules: self.rules,
            notes: &mut self.suspicions,
            problems: &mut self.findings.problems,
            in_attempt: self.around.in_attempt,
        }
    }

    fn report(&mut self, at: Span, problem: impl Into<CheckProblem>) {
        self.findings.problems.found.push(Found::new(at, problem));
    }

    /// Reports an error, and gives an expression that causes no further ones.
    fn fail(&mut self, at: Span, problem: impl Into<CheckProblem>) -> Expr {
        self.fail_for_now(at, problem, false)
    }

    /// `can_wait` is whether a later definition at the prompt may mend it.
    fn fail_for_now(&mut self, at: Span, problem: impl Into<CheckProblem>, can_wait: bool) -> Expr {
        self.findings.problems.found.push(Found { can_wait, ..Found::new(at, problem) });
        Expr::invalid(at)
    }

    /// `value` is what is being assigned to the name, if anything.
    fn unknown_name(&mut self, name: &Name, wanted: Wanted, value: Option<&Expr>) -> Expr {
        match self.names().unknown(name, wanted, value) {
            Some((problem, can_wait)) => self.fail_for_now(name.span, problem, can_wait),
            None => Expr::invalid(name.span),
        }
    }

    fn problem_count(&self) -> usize {
        self.findings.problems.found.len()
    }

    /// A type variable's type. This instance is checked again if that changes.
    fn read(&self, variable: &TypeVar) -> Type {
        if let (Some(agenda), Some(step)) = (&self.program.solver.agenda, self.step) {
            agenda.note_read(variable, step);
        }
        self.program.solver.read(variable, self.view.id)
    }

    /// Reads every type variable inside a type, and gives the type.
    fn read_deeply(&self, ty: &Type) -> Type {
        ty.type_vars().iter().for_each(|inner| _ = self.read_deeply(&self.read(inner)));
        ty.clone()
    }

    /// Checks something in other surroundings.
    fn within<T>(&mut self, change: impl FnOnce(&mut Surroundings), check: impl FnOnce(&mut Self) -> T) -> T {
        let outer = self.around;
        change(&mut self.around);
        let checked = check(self);
        self.around = outer;
        checked
    }

    /// Checks something in a block of its own, where the language has such scopes.
    fn in_scope<T>(&mut self, kind: BlockKind, check: impl FnOnce(&mut Self) -> T) -> T {
        if self.view.has_function_scope() {
            return check(self);
        }
        self.scopes.open_block();
        let checked = check(self);
        self.review().unread_variables();
        self.scopes.close_block(kind);
        checked
    }

    /// Checks something that may not run.
    fn conditionally<T>(&mut self, check: impl FnOnce(&mut Self) -> T) -> T {
        let before = self.paths.enter();
        let checked = check(self);
        self.paths.leave(before);
        checked
    }
}
