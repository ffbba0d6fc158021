//! The shape of a CFPL program: `VAR` lines, then one `START` … `STOP`, with a block under every header.

use crate::ast::StmtKind;
use crate::diagnostic::{Code, Diagnostic};
use crate::lang::Mode;
use crate::lang::parse::{Clause, ClauseKind, Context};

/// Reports what is out of place, and removes the outer block so that its variables are the top level's.
pub(super) fn arrange(context: &mut Context, clauses: &mut Vec<Clause>) {
    context.blocks_are_doubtful |= clauses.iter().any(Clause::is_broken);
    if context.mode == Mode::File {
        hoist_declarations(context, clauses);
    }
    let is_sound = if context.blocks_are_doubtful {
        let left_open = clauses.iter().map(|clause| clause.kind.depth_change()).sum::<isize>();
        context.unfinished |= left_open > 0;
        left_open == 0
    } else {
        check_blocks(context, clauses) && (context.mode != Mode::File || check_order(context, clauses))
    };
    if !is_sound {
        context.doubt_all_nesting();
    }
    if !context.language.syntax.outer_block {
        return;
    }
    let first_statement = clauses.iter().position(|clause| !is_declaration(clause) && !clause.is_broken());
    if let Some(start) = first_statement.filter(|&start| matches!(clauses[start].kind, ClauseKind::Open)) {
        let mut depth = 0;
        let stop = clauses[start..].iter().position(|clause| {
            depth += clause.kind.depth_change();
            depth == 0
        });
        if let Some(length) = stop {
            clauses.remove(start + length);
        }
        clauses.remove(start);
    }
}

fn is_declaration(clause: &Clause) -> bool {
    matches!(clause.kind, ClauseKind::Simple(StmtKind::Declare(_)))
}

/// Reports each `VAR` line below `START`, and moves it up so that the uses of its variables get no errors.
fn hoist_declarations(context: &mut Context, clauses: &mut [Clause]) {
    let Some(start) = clauses.iter().position(|clause| matches!(clause.kind, ClauseKind::Open)) else { return };
    let mut is_in_order = true;
    for late in clauses[start..].iter().filter(|clause| is_declaration(clause)) {
        let message = "move this `VAR` line to the top of the program, before `START`";
        let error = Diagnostic::error(Code::MisplacedStatement, late.span, message);
        context.report(error.label(clauses[start].span, "declarations go above this line"));
        is_in_order = false;
    }
    if !is_in_order {
        clauses.sort_by_key(|clause| !is_declaration(clause));
    }
}

/// Whether every header has its `START`, and every `START` its `STOP`.
fn check_blocks(context: &mut Context, clauses: &[Clause]) -> bool {
    let mut open: Vec<&Clause> = Vec::new();
    // The first `START` whose `STOP` is indented less than it: that `STOP` was meant for an outer one.
    let mut suspect = None;
    for (index, clause) in clauses.iter().enumerate() {
        let next = clauses.get(index + 1);
        match clause.kind {
            ClauseKind::Open => open.push(clause),
            ClauseKind::Close => {
                let Some(start) = open.pop() else {
                    let error =
                        Diagnostic::error(Code::UnmatchedBracket, clause.span, "this `STOP` has no `START` to close");
                    let first = clauses[..index].iter().find(|clause| !is_declaration(clause));
                    context.report(match first.filter(|first| !first.kind.opens()) {
                        Some(first) => error.label(first.span, "a `START` is missing above this line"),
                        None => error,
                    });
                    return false;
                };
                if clause.indent < start.indent {
                    suspect.get_or_insert(start);
                }
            }
            _ if clause.kind.takes_body() && !next.is_some_and(|next| matches!(next.kind, ClauseKind::Open)) => {
                context.unfinished |= next.is_none() || !open.is_empty();
                let message = format!("`{}` needs `START` on the next line", context.first_word(clause.span));
                let error = Diagnostic::error(Code::MissingBody, clause.span, message);
                context.report(error.hint("its body goes between `START` and `STOP`, even if it is one line"));
                return false;
            }
            _ => {}
        }
    }
    if let Some(&innermost) = open.last() {
        context.unfinished = true;
        let span = suspect.unwrap_or(innermost).span;
        context.error(Code::UnclosedBracket, span, "this `START` is never closed with `STOP`");
    }
    open.is_empty()
}

/// Whether everything but the declarations is inside one block.
fn check_order(context: &mut Context, clauses: &[Clause]) -> bool {
    let errors = context.error_count();
    let (mut depth, mut started, mut strayed) = (0, false, false);
    for clause in clauses {
        match &clause.kind {
            _ if is_declaration(clause) || (depth == 0 && strayed) => {}
            ClauseKind::Open if depth == 0 && started => {
                let message = "a program has one outer block: move these statements before its `STOP`";
                context.error(Code::MisplacedStatement, clause.span, message);
                strayed = true;
            }
            ClauseKind::Open => started = true,
            _ if depth == 0 => {
                let message = "this statement is outside the program's block: move it between `START` and `STOP`";
                context.error(Code::MisplacedStatement, clause.span, message);
                strayed = true;
            }
            _ => {}
        }
        depth += clause.kind.depth_change();
    }
    if let (Some(last), false, false) = (clauses.last(), started, strayed) {
        let message = "this program only declares variables: its statements go between `START` and `STOP`";
        context.report(Diagnostic::warning(Code::NothingToRun, last.span, message));
    }
    context.error_count() == errors
}
