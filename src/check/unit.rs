//! The state of checking one instance, and the two kinds of instance: a top level and a function.

use std::cell::{Cell, RefCell};
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::Program;
use super::expr::{Quotient, build};
use super::instance::Findings;
use super::namespace::Binding;
use super::redeclare::Redeclared;
use super::scope::Scopes;
use super::solve::{Purpose, Results};
use super::survey;
use crate::ast::{self, Part, Scalar, StmtKind};
use crate::diagnostic::{Code, Diagnostic};
use crate::ir::Owner;
use crate::lang::{Language, Rules, nearest};
use crate::source::Span;
use crate::typed::*;

pub struct TopLevel {
    pub statements: Rc<[ast::Stmt]>,
    pub purpose: Purpose,
    pub is_module: bool,
    pub redeclared: Redeclared,
    /// What was wrong with its definitions, once they have been made.
    pub definition_errors: RefCell<Option<Vec<Diagnostic>>>,
    pub definitions: RefCell<Vec<Rc<Definition>>>,
    pub results: Cell<Results>,
}

impl TopLevel {
    pub fn new(statements: Rc<[ast::Stmt]>, purpose: Purpose, is_module: bool, redeclared: Redeclared) -> Self {
        let (definition_errors, definitions, results) = Default::default();
        Self { statements, purpose, is_module, redeclared, definition_errors, definitions, results }
    }
}

/// Tells apart the things that are inferred at one span: a word, and the function being tried there.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Role(pub &'static str, pub u32);

/// What has been inferred at each place in an instance.
#[derive(Default)]
pub struct Facts {
    pub by_site: FxHashMap<(Span, Role), Fact>,
    pub locals: Vec<Rc<Variable>>,
}

#[derive(Clone)]
pub enum Fact {
    Slot(Slot),
    Variable(Rc<Variable>),
    Callable(Rc<Callable>),
    Guess(Rc<Guess>),
    /// A type that a block defines, and what was wrong with it.
    Type(Binding, Vec<Diagnostic>),
    Done,
}

/// Where `break` and `continue` go from inside a loop or a switch.
pub struct Exits {
    pub leave: Label,
    pub next_round: Option<Label>,
}

pub struct Checker<'p> {
    pub program: &'p mut Program,
    pub id: InstanceId,
    pub origin: Rc<Origin>,
    pub language: &'static Language,
    pub rules: &'static Rules,
    pub definition: Option<Rc<Definition>>,
    pub top_level: Option<Rc<TopLevel>>,
    pub result: Slot,
    pub is_generator: bool,
    pub facts: Facts,
    pub findings: Findings,
    /// The statement being checked, if it may be [replayed](super::replay).
    pub step: Option<usize>,
    pub results: Results,
    pub scopes: Scopes,
    pub exits: Vec<Exits>,
    /// The exceptions being handled, for a bare `raise`.
    pub handling: Vec<Rc<Variable>>,
    /// How many `try` bodies surround this point.
    pub attempts: usize,
    /// The tag of the function value whose call is being checked, or 0.
    pub variant: u32,
    /// Whether any function can have run by this point.
    pub has_called: bool,
    /// The latest division of two integers, in case it goes straight into a variable.
    pub quotient: Option<Quotient>,
    /// Each int to a negative literal power so far, which is a double that may stand for an int.
    pub negative_powers: Vec<Span>,
    /// Whether a statement so far has a syntax error.
    pub is_incomplete: bool,
    counter: u32,
    pub yields: u32,
}

impl<'p> Checker<'p> {
    pub fn new(program: &'p mut Program, id: InstanceId) -> Self {
        let instance = program.instance(id);
        let origin = Rc::clone(&instance.origin);
        Self {
            id,
            language: origin.language,
            rules: &origin.language.rules,
            origin,
            definition: instance.definition.clone(),
            top_level: instance.top_level.clone(),
            result: instance.result.clone(),
            is_generator: instance.is_generator,
            facts: Facts::default(),
            findings: Findings::default(),
            step: None,
            results: Results::default(),
            scopes: Scopes::new(),
            exits: Vec::new(),
            handling: Vec::new(),
            attempts: 0,
            variant: 0,
            has_called: false,
            quotient: None,
            negative_powers: Vec::new(),
            is_incomplete: false,
            counter: 0,
            yields: 0,
            program,
        }
    }

    pub fn check_instance(program: &mut Program, id: InstanceId) {
        crate::cancel::poll();
        program.transaction.checked.push(id);
        program.transaction.nesting += 1;
        let instance = program.instance(id);
        (instance.stale, instance.in_progress) = (false, true);
        let (facts, parameters) = (std::mem::take(&mut instance.facts), instance.parameters.clone());
        if instance.body.take().is_some() {
            program.outdated.push(id);
        }
        let mut checker = Checker { facts, ..Checker::new(program, id) };
        // Live closures and generators depend on the facts, so those must outlast a cancelled check.
        let body = catch_unwind(AssertUnwindSafe(|| checker.body(parameters)));
        let Checker { facts, findings, .. } = checker;
        let instance = program.instance(id);
        instance.facts = facts;
        let body = body.unwrap_or_else(|reason| resume_unwind(reason));
        (instance.body, instance.findings, instance.in_progress) = (Some(body), findings, false);
        program.transaction.nesting -= 1;
    }

    fn body(&mut self, parameters: Vec<Rc<Variable>>) -> Body {
        let (name, span, captures, mut statements) = match (self.definition.clone(), self.top_level.clone()) {
            (Some(definition), _) => {
                let statements = self.function_body(&definition, &parameters);
                (
                    Some(definition.ast.name.text.clone()),
                    definition.ast.name.span,
                    definition.captures.clone(),
                    statements,
                )
            }
            (None, top) => {
                let statements = self.top_level_body(&top.expect("an instance is a function or a top level"));
                (None, self.origin.source.span(0, 0), Vec::new(), statements)
            }
        };
        statements.splice(0..0, self.zeroing());
        let (source, built_in) = (Rc::clone(&self.origin.source), self.origin.built_in);
        Body {
            owner: Rc::new(Owner { name, source, notation: &self.language.notation, built_in }),
            span,
            captures,
            locals: parameters.iter().chain(&self.facts.locals).cloned().collect(),
            parameters,
            result: self.read(&self.result.clone()),
            is_generator: self.is_generator,
            statements,
        }
    }

    fn top_level_body(&mut self, top: &TopLevel) -> Vec<Stmt> {
        self.define_all(top);
        self.findings.defined.extend(top.definitions.borrow().iter().cloned());
        self.declare_assigned(&top.statements);
        let mut statements = self.statements(&top.statements);
        if top.purpose == Purpose::Prompt {
            self.restore_uncovered();
        }
        self.close_scope("");
        let end = self.origin.source.span(0, 0);
        let status = if top.purpose == Purpose::Prompt { None } else { self.run_main(top, &mut statements) };
        statements.push(Stmt::Return(status.unwrap_or_else(|| build::int(0, end))));
        top.results.set(std::mem::take(&mut self.results));
        statements
    }

    /// Calls `main` where the language has one, and gives the exit status if it returns that.
    fn run_main(&mut self, top: &TopLevel, statements: &mut Vec<Stmt>) -> Option<Expr> {
        let definitions = top.definitions.borrow();
        let Some(main) = definitions.iter().find(|definition| self.rules.runs_main && definition.is_main()) else {
            let runs = |statement: &ast::Stmt| {
                use StmtKind::*;
                !matches!(
                    statement.kind,
                    Function(_) | Prototype(_) | Declare(_) | Record { .. } | Enumeration { .. } | Class(_) | Empty
                )
            };
            let is_idle =
                top.purpose == Purpose::Run && !top.is_module && !self.has_called && !top.statements.iter().any(runs);
            let first = definitions.first().filter(|_| is_idle)?;
            let advice =
                if self.rules.runs_main { "add a `main`, or call one below them" } else { "call one below them" };
            let message = "this file defines functions, but nothing in it runs them";
            let is_slip = |name: &&ast::Name| self.rules.runs_main && nearest(&name.text, ["main"]).is_some();
            let warning = |at| Diagnostic::warning(Code::NothingToRun, at, message);
            self.report(match definitions.iter().map(|definition| &definition.ast.name).find(is_slip) {
                Some(name) => warning(name.span).hint("did you mean `main`?").fix(name.span, "main"),
                None => warning(first.ast.name.span).hint(advice),
            });
            return None;
        };
        if let Some(parameter) = main.ast.parameters.first() {
            self.error(Code::WrongArguments, parameter.name.span, "`main` takes no parameters");
            return None;
        }
        let call = self.call_function(main, None, Vec::new(), main.ast.name.span);
        // Nothing in the source calls it, so the call stays out of a fault's chain.
        let call = Expr { span: Span::default(), ..call };
        if call.ty.is(Scalar::Int) {
            return Some(self.unless_null(call, build::int(0, main.ast.name.span), |_, status| status));
        }
        statements.push(Stmt::Eval(call));
        None
    }

    fn function_body(&mut self, definition: &Rc<Definition>, parameters: &[Rc<Variable>]) -> Vec<Stmt> {
        let function = &definition.ast;
        self.check_header(definition);
        self.enter_function(definition, parameters);
        let mut statements = self.statements(&function.body.statements);
        self.close_scope("");
        if can_finish(&statements) && !self.is_incomplete {
            let end = Span {
                start: function.body.span.end.saturating_sub(1).max(function.body.span.start),
                ..function.body.span
            };
            let result = self.result.peek();
            if definition.is_main() && self.rules.runs_main && result.is(Scalar::Int) {
                statements.push(Stmt::Return(build::int(0, end)));
            } else if function.result.is_some() && result.kind != Kind::Void && !result.is_unknown() {
                let message =
                    format!("`{}` can reach its end without returning {}", function.name.text, self.a(&result));
                let diagnostic = Diagnostic::error(Code::MissingReturn, function.name.span, message);
                let is_misspelt =
                    |error: &Diagnostic| error.fix.as_ref().is_some_and(|fix| fix.replacement == "return");
                if !self.findings.diagnostics.iter().any(is_misspelt) {
                    self.report(diagnostic.label(end, "add a `return` for the cases that get here"));
                }
            } else {
                statements.push(self.return_statement(None, end));
            }
        }
        self.check_override(definition);
        statements
    }

    pub fn report(&mut self, diagnostic: Diagnostic) {
        self.findings.diagnostics.push(diagnostic);
    }

    /// Reports an error, and gives an expression that causes no further ones.
    pub fn error(&mut self, code: Code, at: Span, message: impl Into<String>) -> Expr {
        self.fail(Diagnostic::error(code, at, message))
    }

    pub fn fail(&mut self, diagnostic: Diagnostic) -> Expr {
        let span = diagnostic.at.unwrap_or_default();
        self.report(diagnostic);
        build::never(Vec::new(), span)
    }

    /// The source text at a span, shortened for a message.
    pub fn quote(&self, span: Span) -> String {
        let text = self.program.sources.get(span.file).map_or("", |source| source.slice(span));
        if text.len() > 40 || text.contains('\n') || self.origin.built_in { "…".to_owned() } else { text.to_owned() }
    }

    pub fn is_at_prompt(&self) -> bool {
        self.top_level.as_ref().is_some_and(|top| top.purpose == Purpose::Prompt)
    }

    pub fn has_prefixes(&self) -> bool {
        self.rules.prefixes.is_some()
    }

    pub fn read(&self, slot: &Slot) -> Type {
        if let (Some(replay), Some(step)) = (&self.program.transaction.replay, self.step) {
            replay.note_read(slot, step);
        }
        self.program.read(slot, self.id)
    }

    /// Subscribes to every slot inside a type.
    pub fn read_deeply(&self, ty: &Type) {
        ty.slots().iter().for_each(|slot| self.read_deeply(&self.read(slot)));
    }

    pub fn fresh_number(&mut self) -> u32 {
        self.counter += 1;
        self.counter
    }

    /// What earlier checks of this instance put at a place, or else what `make` gives.
    pub fn fact(&mut self, span: Span, role: &'static str, make: impl FnOnce(&mut Self) -> Fact) -> Fact {
        let site = (span, Role(role, self.variant));
        if let Some(fact) = self.facts.by_site.get(&site) {
            return fact.clone();
        }
        let fact = make(self);
        self.facts.by_site.insert(site, fact.clone());
        fact
    }

    /// True the first time that any check of this instance asks it of a place.
    pub fn is_first_check(&mut self, span: Span, role: Role) -> bool {
        self.facts.by_site.insert((span, role), Fact::Done).is_none()
    }

    /// The slot for something that is inferred at a place.
    pub fn slot_at(&mut self, span: Span, role: &'static str) -> Slot {
        match self.fact(span, role, |checker| Fact::Slot(checker.program.new_slot(Type::default(), false, span))) {
            Fact::Slot(slot) => slot,
            _ => unreachable!("a role has one kind of fact"),
        }
    }

    /// The slot for the elements of a list that is made at a place.
    pub fn element_slot_at(&mut self, span: Span, role: &'static str) -> Slot {
        let slot = self.slot_at(span, role);
        slot.root().state().packed = true;
        slot
    }
}

impl Definition {
    pub(super) fn is_main(&self) -> bool {
        self.ast.name.key == "main"
    }

    /// A `main` without a type gives an exit status only if it says one.
    pub(super) fn implied_result(&self) -> Option<Type> {
        let returns_value = |part: Part| matches!(part, Part::Stmt(ast::Stmt { kind: StmtKind::Return(Some(_)), .. }));
        let result = || if survey::contains(&self.ast.body.statements, returns_value) { INT } else { Kind::Void };
        (self.is_main() && self.origin.language.rules.runs_main).then(|| result().into())
    }
}
