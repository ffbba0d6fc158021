//! Expressions that stand as statements, and the warning for one whose only point is its lost result.

use rustc_hash::FxHashSet;

use crate::ast::{self, BinaryOp, ExprKind as Written, Name, Part, StmtKind};
use crate::check::namespace::Binding;
use crate::check::unit::Checker;
use crate::check::unknown::Wanted;
use crate::check::{builtin, survey};
use crate::diagnostic::{Code, Diagnostic};
use crate::typed::*;

/// Whether a function's text shows that it changes nothing but its own variables.
fn only_computes(function: &ast::Function, has_prefixes: bool) -> bool {
    let statements = &function.body.statements;
    let mut own: FxHashSet<_> = function.parameters.iter().map(|parameter| &parameter.name.key).collect();
    let mut has_effect = false;
    survey::walk(statements, &mut |part| {
        match part {
            Part::Stmt(statement) => match &statement.kind {
                StmtKind::Invalid(_) => has_effect = true,
                StmtKind::Declare(declarations) => own.extend(declarations.iter().map(|one| &one.name.key)),
                StmtKind::Write(_) | StmtKind::Read(_) | StmtKind::Raise(_) | StmtKind::Assert { .. } => {
                    has_effect = true
                }
                StmtKind::Delete(_) | StmtKind::Global(_) | StmtKind::Nonlocal(_) | StmtKind::With { .. } => {
                    has_effect = true
                }
                _ => {}
            },
            Part::Expr(ast::Expr { kind: Written::Assign { target, .. } | Written::Step { target, .. }, .. }) => {
                has_effect |= !matches!(&target.kind, Written::Name(name) if has_prefixes || own.contains(&name.key));
            }
            Part::Expr(ast::Expr { kind: Written::Call { callee, .. }, .. }) => {
                let is_harmless = |name: &Name| name.key == function.name.key || builtin::only_computes(&name.key);
                has_effect |= !matches!(&callee.kind, Written::Name(name) if is_harmless(name))
                    && !matches!(callee.kind, Written::Type(_));
            }
            _ => {}
        }
        !has_effect
    });
    !has_effect
}

impl Checker<'_> {
    pub(super) fn for_effect(&mut self, written: &ast::Expr) -> Expr {
        match (&written.kind, self.binding_of(written)) {
            (Written::Name(_), Some(Binding::Function(_))) => return self.uncalled(written.span),
            (Written::Name(name), None) if !self.is_builtin(&name.key) => {
                return self.unknown_name(name, Wanted::Statement);
            }
            _ => {}
        }
        if let Some(mistake) = self.input_into_argument(written) {
            return mistake;
        }
        let (known, value) = (self.findings.diagnostics.len(), self.expr(written, None));
        if matches!((&written.kind, &value.ty.kind), (Written::Member { .. }, Kind::Function(_))) {
            return self.uncalled(written.span);
        }
        let gives_value =
            !value.ty.is_unknown() && value.ty.kind != Kind::Void && self.findings.diagnostics.len() == known;
        // Inside a `try`, seeing whether it faults is a point too.
        if gives_value && !self.is_at_prompt() && self.attempts == 0 && self.is_pointless(written.ungrouped()) {
            let diagnostic = Diagnostic::warning(
                Code::UnusedResult,
                written.span,
                format!("the result of `{}` is not used", self.quote(written.span)),
            );
            self.report(diagnostic.hint(match &value.ty.kind {
                Kind::Object(class) if class.is_exception => "to raise it, put `raise` before it".to_owned(),
                _ => format!("assign it to a variable, or show it with `{}`", self.language.words.output),
            }));
        }
        value
    }

    /// `listA = listA.sort()` loses the list.
    pub fn suspect_lost_list(&mut self, written: &ast::Expr, value: &Expr) {
        if let Written::Call { callee, .. } = &written.kind
            && let Written::Member { base, name } = &callee.kind
            && ["append", "insert", "remove", "sort", "reverse", "clear", "extend"].contains(&&*name.key)
            && value.ty == Type::null()
        {
            let null = self.language.notation.null_word;
            let message =
                format!("`{}` makes its change in place and gives {null}, which is what gets stored", name.text);
            let diagnostic = Diagnostic::warning(Code::UnusedResult, written.span, message);
            self.report(
                diagnostic.hint(format!("call it on a line of its own, and go on using `{}`", self.quote(base.span))),
            );
        }
    }

    fn is_pointless(&mut self, written: &ast::Expr) -> bool {
        use BinaryOp::*;
        match &written.kind {
            Written::Call { callee, .. } => match (&callee.kind, self.binding_of(callee)) {
                (_, Some(Binding::Function(definition))) => {
                    let (has_prefixes, known) = (self.has_prefixes(), &mut self.program.transaction.only_computes);
                    *known.entry(definition.tag).or_insert_with(|| only_computes(&definition.ast, has_prefixes))
                }
                (_, Some(Binding::Class(class))) => class.is_exception && class.origin.is_none(),
                (Written::Name(name), None) => builtin::only_computes(&name.key),
                (Written::Member { name, .. }, None) => {
                    ["upper", "lower", "strip", "replace", "split"].contains(&&*name.key)
                }
                (kind, _) => matches!(kind, Written::Type(_)),
            },
            // A lint has more to say about a comparison.
            Written::Binary(_, rest) => {
                matches!(rest[0].op, Add | Subtract | Multiply | Divide | TrueDivide | Remainder | Modulo | Power)
            }
            kind => matches!(
                kind,
                Written::Name(_)
                    | Written::Index { .. }
                    | Written::Member { .. }
                    | Written::Unary(ast::UnaryOp::Negate, _)
            ),
        }
    }
}
