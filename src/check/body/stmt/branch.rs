//! `if` and `switch`.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use crate::ast::{self, BinaryOp};
use crate::check::body::Checker;
use crate::check::problem::{BlockKind, Need, StatementProblem, TypeProblem};
use crate::check::resolve::Local;
use crate::typed::*;

/// A branch's statements, and the variables that its assignments declared.
struct Alternative {
    statements: Block,
    implicit: Vec<Local>,
}

impl Checker<'_> {
    fn alternative(&mut self, body: &ast::Block) -> Alternative {
        self.in_scope(BlockKind::Block, |checker| {
            let statements = checker.statements(&body.statements);
            let own = (!checker.view.has_function_scope()).then(|| checker.scopes.innermost().values());
            let implicit = own.into_iter().flatten().filter(|own| own.implicit).cloned().collect();
            Alternative { statements, implicit }
        })
    }

    pub fn if_statement(&mut self, branches: &[ast::Branch], otherwise: Option<&ast::Block>) -> StmtKind {
        let (mut conditions, mut arms, known) = (Vec::new(), Vec::new(), self.paths.narrowed.len());
        for (position, branch) in branches.iter().enumerate() {
            let condition = |checker: &mut Self| checker.condition(&branch.condition);
            conditions.push(if position == 0 { condition(self) } else { self.conditionally(condition) });
            arms.push(self.knowing(&branch.condition, true, |checker| checker.alternative(&branch.body)));
            self.narrow_by(&branch.condition, false);
        }
        arms.extend(otherwise.map(|body| self.conditionally(|checker| checker.alternative(body))));
        // After `if (not isinstance(…)) return;`, the test's opposite holds for the rest of the block.
        let narrowed = &mut self.paths.narrowed;
        if narrowed.len() > known && (otherwise.is_some() || arms.iter().any(|arm| can_finish(&arm.statements))) {
            narrowed.truncate(known);
        }
        if otherwise.is_some() && arms.iter().any(|arm| !arm.implicit.is_empty()) {
            self.keep_shared_variables(&mut arms);
        }
        let mut bodies = arms.into_iter().map(|arm| arm.statements);
        StmtKind::If(conditions.into_iter().zip(&mut bodies).collect(), bodies.next().unwrap_or_default())
    }

    /// A variable that every branch declares by assigning it, with one type, lives on after them.
    fn keep_shared_variables(&mut self, arms: &mut [Alternative]) {
        let mut arms: Vec<&mut Alternative> = arms.iter_mut().filter(|arm| can_finish(&arm.statements)).collect();
        let mut candidates = arms.first().map(|first| first.implicit.clone()).unwrap_or_default();
        candidates.sort_by_key(|local| local.name.span);
        for Local { name, .. } in candidates {
            let is_it = |local: &&Local| local.name.key == name.key;
            let own = |arm: &&mut Alternative| arm.implicit.iter().find(is_it)?.binding.variable();
            let Some(variables) = arms.iter().map(own).collect::<Option<Vec<_>>>() else { continue };
            let types: Vec<Type> = variables.iter().map(|variable| self.read(&variable.type_var)).collect();
            let ty = types.iter().find(|ty| !ty.is_unknown()).unwrap_or(&types[0]).clone();
            let expected = type_name(&ty, self.language);
            let differs = |other: &Type| !other.is_unknown() && type_name(other, self.language) != expected;
            if let Some(position) = types.iter().position(differs) {
                self.scopes.expired.insert(name.key.clone(), (variables[position].name.span, BlockKind::Branch));
                continue;
            }
            // It is declared at the place of the first branch's variable, so that must be told apart.
            let outer = self.in_case(self.scopes.depth(), |checker| checker.declare(&name, ty, false, true));
            for (arm, inner) in arms.iter_mut().zip(&variables) {
                let value = self.read_variable(inner, name.span);
                let store = self.conditionally(|checker| checker.first_value(&outer, value));
                arm.statements.push(Stmt { kind: StmtKind::Declare(vec![store]), span: name.span });
            }
        }
    }

    pub fn switch(&mut self, subject: &ast::Expr, written: &[ast::Case]) -> StmtKind {
        let mut subject = self.operand(subject);
        let is_whole = subject.ty.is(self.rules.whole_number) || self.rules.counts_as_number(&subject.ty);
        if !is_whole && !matches!(subject.ty.kind, INT | CHAR | TEXT | Kind::Unknown) {
            subject = self.unfit(&subject, Need::Subject);
        }
        let (subject, mut cases, mut default, mut seen) = (Rc::new(subject), Vec::new(), None, FxHashMap::default());
        for (position, case) in written.iter().enumerate() {
            let mut tests = Vec::new();
            for written in &case.labels {
                let label = self.value(written, None);
                let key = label.literal().map(|literal| match literal {
                    Literal::Float(number) => (Some(number.to_bits() as i64), None),
                    Literal::Text(text) => (None, Some(text.clone())),
                    _ => (label.integer(), None),
                });
                if let Some(first) = key.and_then(|key| seen.insert(key, written.span)) {
                    self.report(written.span, StatementProblem::RepeatedLabel { first });
                }
                tests.push(self.case_test(Expr::shared(&subject), label));
            }
            if let Some(again) = case.default
                && let Some((_, first)) = default.replace((position, again))
            {
                self.report(again, StatementProblem::RepeatedLabel { first });
            }
            let body = |checker: &mut Self| checker.conditionally(|checker| checker.block(&case.body, BlockKind::Case));
            cases.push((tests, self.within(|around| around.in_switch = true, body)));
        }
        let (default, falls_through) = (default.map(|(position, _)| position), self.rules.cases_fall_through);
        StmtKind::Switch(Box::new(Switch { subject, cases, default, falls_through }))
    }

    fn case_test(&mut self, subject: Expr, label: Expr) -> Expr {
        let (known, span, types) = (self.problem_count(), label.span, [subject.ty.clone(), label.ty.clone()]);
        let test = self.equality(BinaryOp::Equal, [subject, label], span, span);
        if self.problem_count() > known {
            self.findings.problems.found.truncate(known);
            let [subject, label] = types;
            self.report(span, TypeProblem::Unfit(Need::Label(subject), label));
        }
        test.widened(BOOL)
    }
}
