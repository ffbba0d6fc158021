//! Warnings about legal code that is almost surely wrong. They need no types, only the tree.
//!
//! One walk of the tree offers each statement and expression to the lints that match its shape, in a file for each
//! family. Those that follow variables through a whole body or program then make walks of their own. `effects` and
//! `range` are the analyses that they share. A correct program must get no warning, so each stays silent wherever it
//! can't be sure.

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
        built_in_length: language
            .notation
            .length_function
            .filter(|&name| mode == Mode::File && !defines(statements, name)),
    };
    linter.statements(statements);
    kept_fraction::check(&mut linter, statements);
    if linter.has_unset_variable && language.rules.warns_unassigned {
        unassigned::check(&mut linter);
    }
    shared_list::check_rows(&mut linter);
    spent_iter::check(&mut linter);
    // These need the whole program.
    if mode == Mode::File {
        partly_assigned::check(&mut linter, statements, None);
        control_flow::check_main_called(&mut linter);
        if linter.has_product {
            accumulators::check_zero_product(&mut linter);
        }
    }
    linter.warnings.sort_by_key(|warning| warning.at);
    linter.warnings.dedup_by_key(|warning| (warning.at, warning.kind.code()));
    linter.warnings
}

fn defines(program: &[Stmt], key: &str) -> bool {
    program.iter().any(|item| matches!(&item.kind, StmtKind::Function(function) if function.name.key == key))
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
    built_in_length: Option<&'static str>,
}

impl<'a> Linter<'a> {
    fn warn(&mut self, warning: Lint) {
        self.warnings.push(warning);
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
        control_flow::check_unreachable(self, statements);
        for (index, statement) in statements.iter().enumerate() {
            // The `while` of a broken `do` is no loop of its own.
            let ends_do =
                statements[..index].last().is_some_and(|last| last.is_invalid() && self.keyword(last) == "do");
            if !ends_do {
                self.statement(statement, statements.get(index + 1));
            }
        }
    }

    fn statement(&mut self, statement: &'a Stmt, next: Option<&Stmt>) {
        crate::cancel::poll();
        match &statement.kind {
            StmtKind::Expr(value) => operators::check_lone_comparison(self, value),
            StmtKind::Declare(variables) => {
                for one in variables {
                    match &one.value {
                        Some(value) => operators::check_average(self, &one.name.key, value),
                        None => self.has_unset_variable = true,
                    }
                }
            }
            StmtKind::Switch { cases, .. } => {
                control_flow::check_fall_through(self, cases);
                cases.iter().flat_map(|case| &case.labels).for_each(|label| operators::check_label(self, label));
            }
            StmtKind::ForEach(each) => lost_assignment::check_element(self, each),
            StmtKind::Try(attempt) => control_flow::check_handlers(self, attempt),
            StmtKind::Assert { condition, .. } => constant_condition::check_assertion(self, condition),
            StmtKind::Function(function) => {
                lost_assignment::check_parameters(self, function);
                lost_assignment::check_recursion(self, function);
                partly_assigned::check(self, &function.body.statements, Some(function));
                kept_fraction::check(self, &function.body.statements);
                shared_list::check_defaults(self, function);
            }
            _ => {}
        }
        lost_assignment::check(self, statement, next);
        // A syntax error may be a part of this statement that went astray.
        if shape::last_body(statement).is_some() && !next.is_some_and(|next| self.is_stray_part(next, statement)) {
            self.control(statement, next);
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
    fn control(&mut self, statement: &'a Stmt, next: Option<&Stmt>) {
        let lints: [fn(&mut Linter, &Stmt); 5] = [
            operators::check_assigned_condition,
            constant_condition::check,
            endless_loop::check,
            rounds::check,
            accumulators::check_reset,
        ];
        let before = self.warnings.len();
        bodies::check_empty(self, statement, next);
        if self.warnings.len() == before {
            bodies::check_indentation(self, statement, next);
        }
        for lint in lints {
            if self.warnings.len() == before {
                lint(self, statement);
            }
        }
    }

    fn expression(&mut self, value: &'a Expr) {
        operators::check_reversed_update(self, value);
        operators::check_incomplete_comparison(self, value);
        constant_condition::check_logic(self, value);
        self.repeated_rows.extend(shared_list::repeated_rows(value));
        match &value.kind {
            ExprKind::Dict(entries) => lost_assignment::check_keys(self, entries),
            ExprKind::Assign { target, op: None, value } if let Some(key) = shape::key(target) => {
                operators::check_average(self, key, value);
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
                control_flow::check_prototypes(self, &block.statements);
                self.depth += 1;
                self.statements(&block.statements);
                self.depth -= 1;
            }
        }
    }
}
