//! Warnings about legal code that is almost surely wrong. They need no types, only the tree.
//!
//! One walk of the tree offers each statement and expression to the lints that match its shape, in a file for each
//! family, and each gives back what it finds. Those that follow variables through a whole body or program then make
//! walks of their own. `effects` and `range` are the analyses that they share. A correct program must get no warning,
//! so each stays silent wherever it can't be sure.

mod accumulators;
mod bodies;
mod constant_condition;
mod control_flow;
mod effects;
mod endless_loop;
mod kept_fraction;
mod lost_assignment;
mod operators;
mod partly_assigned;
mod problem;
mod range;
mod rounds;
mod shared_list;
mod spent_iter;
#[cfg(test)]
mod tests;
mod unassigned;

pub use problem::LintProblem;

use std::cell::OnceCell;

use crate::ast::{Expr, ExprKind, Part, Stmt, StmtKind, shape};
use crate::diagnostic::Problem;
use crate::lang::{Language, Mode, Prefix};
use crate::source::{SourceFile, Span};
use effects::KeySet;

type Lint = Problem<LintProblem>;

/// The problems of a parsed text, in its order.
pub fn check(statements: &[Stmt], file: &SourceFile, language: &'static Language, mode: Mode) -> Vec<Lint> {
    let is_built_in = |name: &&str| mode == Mode::File && definitions(statements, name).next().is_none();
    let mut linter = Linter {
        program: statements,
        file,
        language,
        mode,
        warnings: Vec::new(),
        depth: 0,
        open_tries: 0,
        has_unset_variable: false,
        has_product: false,
        repeated_rows: Vec::new(),
        set_by_functions: OnceCell::new(),
        built_in_length: language.notation.length_function.filter(is_built_in),
    };
    linter.statements(statements);
    linter.warn(kept_fraction::check(language, statements));
    linter.warn(unassigned::check(&linter));
    linter.warn(shared_list::shared_rows(&linter));
    spent_iter::check(&mut linter);
    // These need the whole program.
    if mode == Mode::File {
        partly_assigned::check(&mut linter, statements, None);
        linter.warn(control_flow::main_called(&linter));
        if linter.has_product {
            linter.warn(accumulators::zero_products(statements));
        }
    }
    linter.warnings.sort_by_key(|warning| warning.at);
    linter.warnings.dedup_by_key(|warning| (warning.at, warning.kind.code()));
    linter.warnings
}

/// The top level's functions of one name.
fn definitions<'a>(program: &'a [Stmt], key: &str) -> impl Iterator<Item = &'a Stmt> {
    program.iter().filter(move |item| matches!(&item.kind, StmtKind::Function(function) if function.name.key == key))
}

struct Linter<'a> {
    program: &'a [Stmt],
    file: &'a SourceFile,
    language: &'static Language,
    mode: Mode,
    warnings: Vec<Lint>,
    /// How many blocks the walk is inside.
    depth: usize,
    open_tries: usize,
    /// Whether any variable is declared without a value. Most programs need no walk to follow them.
    has_unset_variable: bool,
    /// Likewise, whether any variable is multiplied in place.
    has_product: bool,
    /// Each place that is given a list of one row repeated, and that list.
    repeated_rows: Vec<(Span, Span)>,
    set_by_functions: OnceCell<KeySet<'a>>,
    /// The built-in that gives a length, unless the program may have a function of that name.
    built_in_length: Option<&'static str>,
}

impl<'a> Linter<'a> {
    fn warn(&mut self, found: impl IntoIterator<Item = Lint>) {
        self.warnings.extend(found);
    }

    fn is_named_as_scalar(&self, key: &str) -> bool {
        self.language.rules.prefixes.is_some_and(|prefix| matches!(prefix(key), Some(Prefix::Scalar(_))))
    }

    /// The word that a statement starts with.
    fn keyword(&self, statement: &Stmt) -> &'a str {
        self.file.slice(statement.span).split(|c: char| !c.is_alphabetic()).next().unwrap_or_default()
    }

    /// The outer variables that a call could change.
    fn set_by_functions(&self) -> &KeySet<'a> {
        self.set_by_functions.get_or_init(|| effects::set_by_functions(self.program, self.language))
    }

    fn statements(&mut self, statements: &'a [Stmt]) {
        self.warn(control_flow::unreachable(statements));
        for (index, statement) in statements.iter().enumerate() {
            // The `while` of a broken `do` is no loop of its own.
            if !statements[..index].last().is_some_and(|last| last.is_invalid() && self.keyword(last) == "do") {
                self.statement(statement, statements.get(index + 1));
            }
        }
    }

    fn statement(&mut self, statement: &'a Stmt, next: Option<&Stmt>) {
        crate::cancel::poll();
        match &statement.kind {
            StmtKind::Expr(value) => self.warn(operators::lone_comparison(self, value)),
            StmtKind::Declare(variables) => {
                self.has_unset_variable |= variables.iter().any(|one| one.value.is_none());
                self.warn(variables.iter().filter_map(|one| operators::average(&one.name.key, one.value.as_ref()?)));
            }
            StmtKind::Switch { cases, .. } => {
                for (case, next) in cases.iter().zip(cases.iter().skip(1)) {
                    self.warn(control_flow::fall_through(self, case, next));
                }
                self.warn(cases.iter().flat_map(|case| &case.labels).filter_map(operators::alternatives_as_label));
            }
            StmtKind::ForEach(each) => self.warn(lost_assignment::to_element(self, each)),
            StmtKind::Try(attempt) => self.warn(control_flow::hidden_handler(attempt)),
            StmtKind::Assert { condition, .. } => self.warn(constant_condition::asserted_tuple(condition)),
            StmtKind::Function(function) => {
                self.warn(lost_assignment::to_parameter(self, function));
                self.warn(lost_assignment::stepped_arguments(function));
                partly_assigned::check(self, &function.body.statements, Some(function));
                self.warn(kept_fraction::check(self.language, &function.body.statements));
                self.warn(function.parameters.iter().filter_map(|own| shared_list::shared_default(function, own)));
            }
            _ => {}
        }
        self.warn(lost_assignment::check(self, statement, next));
        // A syntax error may be a part of this statement that went astray.
        if shape::last_body(statement).is_some() && !next.is_some_and(|next| self.is_stray_part(next, statement)) {
            self.warn(self.control(statement, next));
        }
        let is_try = usize::from(matches!(statement.kind, StmtKind::Try(_)));
        self.open_tries += is_try;
        statement.parts(&mut |part| self.part(part));
        self.open_tries -= is_try;
    }

    fn is_stray_part(&self, next: &Stmt, statement: &Stmt) -> bool {
        let is_below = |next: &Stmt| {
            self.file.line(next.span.start) > self.file.line(statement.span.end)
                && bodies::indentation_at(self, next.span) <= bodies::indentation_at(self, statement.span)
        };
        next.is_invalid() && (!is_below(next) || self.language.continues(self.keyword(next)))
    }

    /// A conditional or a loop. These lints are rival accounts of what is wrong with it, from the likeliest.
    fn control(&self, statement: &Stmt, next: Option<&Stmt>) -> Vec<Lint> {
        let lints: [&dyn Fn() -> Vec<Lint>; _] = [
            &|| Vec::from_iter(bodies::empty(self, statement, next)),
            &|| Vec::from_iter(bodies::misleading_indentation(self, statement, next)),
            &|| operators::assigned_conditions(self, statement),
            &|| constant_condition::check(self, statement),
            &|| Vec::from_iter(endless_loop::check(self, statement)),
            &|| rounds::check(self, statement),
            &|| accumulators::misplaced_starts(self, statement),
        ];
        lints.iter().map(|lint| lint()).find(|found| !found.is_empty()).unwrap_or_default()
    }

    fn expression(&mut self, value: &'a Expr) {
        self.warn(operators::reversed_update(self, value));
        self.warn(operators::compared_with_alternatives(value));
        self.warn(operators::lone_literal(value));
        self.warn(constant_condition::fixed_logic(value));
        self.repeated_rows.extend(shared_list::repeated_rows(value));
        match &value.kind {
            ExprKind::Dict(entries) => self.warn(lost_assignment::repeated_key(self, entries)),
            ExprKind::Assign { target, op: None, value } if let Some(key) = shape::key(target) => {
                self.warn(operators::average(key, value));
            }
            _ => {}
        }
        self.has_product |= accumulators::multiplies(value);
        value.parts(&mut |part| self.part(part));
    }

    fn part(&mut self, part: Part<'a>) {
        match part {
            Part::Expr(value) => self.expression(value),
            Part::Stmt(statement) => self.statement(statement, None),
            Part::Block(block) => {
                self.warn(control_flow::idle_prototypes(&block.statements));
                self.depth += 1;
                self.statements(&block.statements);
                self.depth -= 1;
            }
        }
    }
}
