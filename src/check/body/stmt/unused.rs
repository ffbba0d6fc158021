//! Expressions that stand as statements, and the warning for one whose only point is its lost result.

use crate::ast::{self, BinaryOp::*, ExprKind as Written};
use crate::builtin::{self, Home, Purity};
use crate::check::body::Checker;
use crate::check::problem::{NonValue, Suspicion, TypeProblem, Wanted};
use crate::check::resolve::Binding;
use crate::check::suspect::{is_pure_builtin, only_computes};
use crate::typed::{Expr, Kind};

impl Checker<'_> {
    pub fn for_effect(&mut self, written: &ast::Expr) -> Expr {
        let uncalled = TypeProblem::NotAValue(NonValue::Function);
        match (&written.kind, self.binding_of(written)) {
            (Written::Name(_), Some(Binding::Function(_))) => return self.fail(written.span, uncalled),
            (Written::Name(name), None) if self.names().builtin(&name.key).is_none() => {
                return self.unknown_name(name, Wanted::Statement, None);
            }
            _ => {}
        }
        if let Some(mistake) = self.input_into_argument(written) {
            return mistake;
        }
        let (known, value) = (self.problem_count(), self.expr(written, None));
        if matches!((&written.kind, &value.ty.kind), (Written::Member { .. }, Kind::Function(_))) {
            return self.fail(written.span, uncalled);
        }
        let gives_value = !value.ty.is_unknown() && value.ty.kind != Kind::Void && self.problem_count() == known;
        // Inside a `try`, seeing whether it faults is a point too.
        let may_have_point = self.view.is_at_prompt || self.around.in_attempt;
        if gives_value && !may_have_point && self.is_pointless(written.ungrouped()) {
            let is_exception = value.ty.class().is_some_and(|class| class.is_exception);
            self.report(written.span, Suspicion::UnusedResult { is_exception });
        }
        value
    }

    fn is_pointless(&mut self, written: &ast::Expr) -> bool {
        match &written.kind {
            Written::Call { callee, .. } => match (&callee.kind, self.binding_of(callee)) {
                (_, Some(Binding::Function(definition))) => {
                    let known = self.program.scratch.only_computes.entry(definition.tag);
                    *known.or_insert_with(|| only_computes(&definition.ast, self.view.has_function_scope()))
                }
                (_, Some(Binding::Class(class))) => class.is_exception && class.origin.is_none(),
                (Written::Name(name), None) => is_pure_builtin(&name.key),
                (Written::Member { name, .. }, None) => builtin::any_is(Purity::Copies, &[Home::Text], &name.key),
                (kind, _) => matches!(kind, Written::Type(_)),
            },
            // A lint has more to say about a comparison.
            Written::Binary(_, rest) => {
                matches!(rest[0].op, Add | Subtract | Multiply | Divide | TrueDivide | Remainder | Modulo | Power)
            }
            Written::Name(_) | Written::Index { .. } | Written::Member { .. } => true,
            kind => matches!(kind, Written::Unary(ast::UnaryOp::Negate, _)),
        }
    }
}
