//! `if` and `switch`.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use crate::ast::{self, BinaryOp};
use crate::check::expr::build;
use crate::check::namespace::Binding;
use crate::check::scope::Local;
use crate::check::unit::{Checker, Exits};
use crate::diagnostic::{Code, Diagnostic};
use crate::typed::*;

/// A branch's statements, and the variables that its assignments declared.
struct Arm {
    statements: Vec<Stmt>,
    implicit: Vec<Local>,
}

impl Checker<'_> {
    fn arm(&mut self, body: &ast::Block) -> Arm {
        self.in_scope("block", |checker| {
            let statements = checker.statements(&body.statements);
            let own =
                (!checker.has_prefixes()).then(|| checker.scopes.innermost().values().filter(|local| local.implicit));
            Arm { statements, implicit: own.into_iter().flatten().cloned().collect() }
        })
    }

    pub(super) fn if_statement(&mut self, branches: &[ast::Branch], otherwise: Option<&ast::Block>) -> Stmt {
        let (mut conditions, mut arms) = (Vec::new(), Vec::new());
        let known = self.scopes.narrowed.len();
        for (position, branch) in branches.iter().enumerate() {
            let condition = |checker: &mut Self| checker.condition(&branch.condition);
            conditions.push(if position == 0 { condition(self) } else { self.conditionally(condition) });
            arms.push(self.knowing(&branch.condition, true, |checker| checker.arm(&branch.body)));
            self.narrow_by(&branch.condition, false);
        }
        arms.extend(otherwise.map(|body| self.conditionally(|checker| checker.arm(body))));
        // After `if (not isinstance(…)) return;`, the test's opposite holds for the rest of the block.
        if self.scopes.narrowed.len() > known
            && (otherwise.is_some() || arms.iter().any(|arm| can_finish(&arm.statements)))
        {
            self.scopes.narrowed.truncate(known);
        }
        if otherwise.is_some() && arms.iter().any(|arm| !arm.implicit.is_empty()) {
            self.keep_shared_variables(&mut arms);
        }
        let mut bodies = arms.into_iter().map(|arm| arm.statements);
        Stmt::If(conditions.into_iter().zip(&mut bodies).collect(), bodies.next().unwrap_or_default())
    }

    /// A variable that every branch declares by assigning it, with one type, lives on after them.
    fn keep_shared_variables(&mut self, arms: &mut [Arm]) {
        let mut arms: Vec<&mut Arm> = arms.iter_mut().filter(|arm| can_finish(&arm.statements)).collect();
        let mut candidates = arms.first().map(|first| first.implicit.clone()).unwrap_or_default();
        candidates.sort_by_key(|local| local.name.span);
        for Local { name, .. } in candidates {
            let own = |arm: &&mut Arm| match &arm.implicit.iter().find(|local| local.name.key == name.key)?.binding {
                Binding::Variable(variable) => Some(Rc::clone(variable)),
                _ => None,
            };
            let Some(variables) = arms.iter().map(own).collect::<Option<Vec<_>>>() else { continue };
            let types: Vec<Type> = variables.iter().map(|variable| self.read(&variable.slot)).collect();
            let ty = types.iter().find(|ty| !ty.is_unknown()).unwrap_or(&types[0]).clone();
            let spelled = |ty: &Type| crate::check::type_name(ty, self.language);
            if let Some(position) = types.iter().position(|other| !other.is_unknown() && spelled(other) != spelled(&ty))
            {
                self.scopes.expired.insert(name.key.clone(), (variables[position].name.span, "branch"));
                continue;
            }
            // It is declared at the place of the first branch's variable, so that must be told apart.
            let variant = self.fresh_variant(self.scopes.open.len());
            let outer = self.declare(&name, ty, false, true);
            self.variant = variant;
            for (arm, inner) in arms.iter_mut().zip(&variables) {
                let value = self.read_variable(inner, name.span);
                arm.statements.push(Stmt::Eval(self.conditionally(|checker| checker.first_value(&outer, value))));
            }
        }
    }

    pub(super) fn switch(&mut self, subject: &ast::Expr, cases: &[ast::Case], out: &mut Vec<Stmt>) {
        let mut subject = self.operand(subject);
        let whole = Type::from(self.rules.whole_number);
        let chooses = matches!(subject.ty.kind, INT | CHAR | TEXT | Kind::Unknown) || subject.ty == whole;
        if !(chooses || self.counts_as_number(&subject.ty)) {
            let (number, text) = (self.a(&whole), self.a(&TEXT.into()));
            let message = format!("a `switch` chooses by {number} or {text}, but this is {}", self.a(&subject.ty));
            subject = self.error(Code::TypeMismatch, subject.span, message);
        }
        let subject = self.keep(out, subject);
        let (done, mut tests, mut bodies) = (Label(self.fresh_number()), Vec::new(), Vec::new());
        let (mut default, mut seen) = (None, FxHashMap::default());
        self.exits.push(Exits { leave: done, next_round: None });
        for (position, case) in cases.iter().enumerate() {
            for written in &case.labels {
                let label = self.value(written, None);
                let literal = if let ExprKind::Op(op, _) = &label.kind
                    && op.is_constant()
                {
                    Some(op.clone())
                } else {
                    None
                };
                if let Some(earlier) = literal.and_then(|literal| seen.insert(literal, written.span)) {
                    self.repeated_case(written.span, earlier);
                }
                tests.push((self.case_test(&subject, label), position));
            }
            if let Some((again, (_, earlier))) =
                case.default.and_then(|at| Some((at, default.replace((position, at))?)))
            {
                self.repeated_case(again, earlier);
            }
            let mut body = self.conditionally(|checker| checker.block(&case.body, "case"));
            body.extend((!self.rules.cases_fall_through).then_some(Stmt::Leave(done)));
            bodies.push(body);
        }
        self.exits.pop();
        let default = default.map_or(bodies.len(), |(position, _)| position);
        out.push(Stmt::Block(done, vec![Stmt::Switch { tests, default, bodies }]));
    }

    fn case_test(&mut self, subject: &Expr, label: Expr) -> Expr {
        let (known, span, ty) = (self.findings.diagnostics.len(), label.span, label.ty.clone());
        let test = self.equality(BinaryOp::Equal, subject.clone(), label, span, span);
        if self.findings.diagnostics.len() > known {
            self.findings.diagnostics.truncate(known);
            self.error(
                Code::TypeMismatch,
                span,
                format!("this label is {}, but the `switch` chooses by {}", self.a(&ty), self.a(&subject.ty)),
            );
        }
        build::retyped(test, BOOL.into())
    }

    fn repeated_case(&mut self, again: crate::source::Span, earlier: crate::source::Span) {
        let diagnostic = Diagnostic::error(
            Code::RepeatedCase,
            again,
            format!("this `switch` already has the label `{}`", self.quote(again)),
        );
        self.report(diagnostic.label(earlier, "first used here"));
    }
}
