//! Each phase, on a text where it must act and on one where it must hold back.

use crate::ast::{Stmt, StmtKind};
use crate::diagnostic::Code::{self, *};
use crate::lang::{CFPL, CMPLE, FollowsFrom, Language, Mode, Parsed, SIMPLICTY, SPYC};
use crate::source::Sources;

fn parse(language: &'static Language, text: &str) -> Parsed {
    language.parse(&Sources::default().add("test", None, text.to_owned()), Mode::File)
}

/// The codes of a text's problems without a cause, and how many statements its top level has: valid, then invalid.
#[track_caller]
fn check(language: &'static Language, text: &str, codes: &[Code], counts: (usize, usize)) {
    let Parsed { statements, problems, .. } = parse(language, text);
    let found = Vec::from_iter(problems.iter().filter(|own| own.kind.cause.is_none()).map(|own| own.kind.code()));
    let (invalid, valid): (Vec<_>, Vec<_>) =
        statements.iter().filter(|own| own.span.start < own.span.end).partition(|own| own.is_invalid());
    assert_eq!((&found[..], (valid.len(), invalid.len())), (codes, counts), "{text}");
}

#[test]
fn scan_blanks_a_comment_but_not_a_text() {
    check(&SIMPLICTY, "a(); ~~ b();", &[], (1, 0));
    check(&SIMPLICTY, "a(\"~~\"); b();", &[], (2, 0));
}

#[test]
fn read_lets_only_a_line_end_stand_for_a_semicolon() {
    assert!(parse(&SIMPLICTY, "a()\nb();").problems.iter().all(|problem| !problem.is_error()));
    check(&SIMPLICTY, "a() b();", &[MissingSemicolon], (0, 1));
}

#[test]
fn pair_opens_a_block_only_for_an_end() {
    check(&SIMPLICTY, "if (a) then\nb();\nc();\nend", &[], (1, 0));
    check(&SIMPLICTY, "if (a) then\nb();\nc();", &[], (2, 0));
}

#[test]
fn nest_gives_an_else_to_the_nearest_if_that_is_open() {
    let outer_has_else = |text| {
        matches!(parse(&SIMPLICTY, text).statements[..], [Stmt { kind: StmtKind::If { otherwise: Some(_), .. }, .. }])
    };
    assert!(outer_has_else("if (a) { if (b) c(); } else d();"));
    assert!(!outer_has_else("if (a) if (b) c(); else d();"));
}

#[test]
fn inspect_tells_a_foreign_comment_from_an_operator() {
    check(&SPYC, "a(); // the sum\nb();", &[ForeignHabit], (2, 0));
    check(&SPYC, "a(b // c);", &[], (1, 0));
}

#[test]
fn salvage_restores_a_brace_only_by_the_indentation() {
    check(&SIMPLICTY, "if (a) {\n  b();\nc();\n", &[UnclosedBracket], (2, 0));
    check(&SIMPLICTY, "if (a) { b();\nc();\n", &[UnclosedBracket], (1, 1));
}

#[test]
fn diagnose_takes_the_most_specific_recogniser() {
    check(&SIMPLICTY, "a = b mod c;", &[ForeignHabit], (0, 1));
    check(&SIMPLICTY, "a = b c;", &[MissingOperator], (0, 1));
}

#[test]
fn resync_blames_the_rest_of_a_statement_on_its_start() {
    let causes = |text| Vec::from_iter(parse(&SIMPLICTY, text).problems.iter().map(|problem| problem.kind.cause));
    assert_eq!(causes("a = ; * 2;"), [None, Some(FollowsFrom::BrokenStatement)]);
    assert_eq!(causes("a = ;\nb = ;"), [None, None]);
}

#[test]
fn disguise_tells_a_keyword_from_a_type() {
    check(&CMPLE, "retrun x;", &[MisspeltKeyword], (0, 1));
    check(&CMPLE, "Returns x;", &[], (1, 0));
}

#[test]
fn blocks_minds_an_idle_end_only_under_several_statements() {
    check(&SIMPLICTY, "if (a)\n  b();\n  c();\nend", &[UnmatchedBracket], (2, 0));
    check(&SIMPLICTY, "if (a)\n  b();\nend", &[], (1, 0));
}

#[test]
fn blocks_wants_declarations_above_the_outer_block() {
    check(&CFPL, "START\nVAR a AS INT\nSTOP", &[MisplacedStatement], (1, 0));
    check(&CFPL, "VAR a AS INT\nSTART\nSTOP", &[], (1, 0));
}

#[test]
fn contain_spoils_a_class_but_not_a_function() {
    check(&SPYC, "class A { intN = ; }\nb();", &[MissingValue], (1, 1));
    check(&SPYC, "def a() { intN = ; }\nb();", &[MissingValue], (2, 0));
}

#[test]
fn comment_blames_a_second_mark_only_before_words() {
    check(&SPYC, "# Exercise #3: sums of squares\na();", &[InvalidSyntax], (1, 0));
    check(&SPYC, "# first # a(1 +);", &[MissingValue], (0, 1));
}

#[test]
fn respell_believes_only_a_spelling_that_removes_errors() {
    check(&SIMPLICTY, "if (a) thne\n  b();\n  c();\nelse\n  d();\nend", &[MisspeltKeyword], (0, 1));
    check(&SIMPLICTY, "thne = 1;\nelse d();", &[UnmatchedElse], (1, 1));
}
