//! Each rule of the follow-on pass drops what it is for, and keeps what only looks like it.

use crate::check::{Program, Purpose};
use crate::diagnostic::Code::{self, *};
use crate::lang::{CMPLE, Language, Mode, PLAIN, SIMPLICTY, SPYC};
use crate::lint;
use crate::session::{Request, Script, run_stages};
use crate::source::Sources;

/// The stages find `kept` and `dropped`, and the pass leaves `kept`, in that order.
#[track_caller]
fn sifts(language: &'static Language, text: &str, kept: &[Code], dropped: &[Code]) {
    let (mut program, request) = (Program::default(), Request::new(language, Purpose::Run));
    let (_, findings) = run_stages(&mut program, Script::new("test", text), &request);
    let mut found: Vec<Code> = findings.iter().map(|finding| finding.code).collect();
    let had_errors = findings.iter().any(super::Finding::is_error);
    let left = super::diagnose(findings, &program.sources, None, false);
    assert_eq!(left.iter().any(|diagnostic| diagnostic.is_error()), had_errors, "an error must stay one");
    let left: Vec<Code> = left.iter().map(|diagnostic| diagnostic.code).collect();
    left.iter().for_each(|code| _ = found.remove(found.iter().position(|own| own == code).unwrap()));
    assert_eq!((&left[..], &found[..]), (kept, dropped));
}

#[test]
fn a_guessed_nesting_gets_no_warning() {
    let text = "void f() {\nif (true) {\nreturn;\ndisplay(3);\n}\nf();";
    let file = Sources::default().add("test", None, text.to_owned());
    let lints = lint::check(&SIMPLICTY.parse(&file, Mode::File).statements, &file, &SIMPLICTY, Mode::File);
    assert_eq!(lints[0].kind.code(), Unreachable);
    sifts(&SIMPLICTY, text, &[UnclosedBracket], &[]);
    sifts(&SIMPLICTY, &text.replace("}", "}}"), &[Unreachable], &[]);
}

#[test]
fn a_misspelt_return_is_not_missing_too() {
    sifts(&SIMPLICTY, "integer f() { retrun; } display(f());", &[UnknownName], &[MissingReturn]);
    sifts(&SIMPLICTY, "integer f() { } void g() { retrun; } display(f());", &[MissingReturn, UnknownName], &[]);
}

#[test]
fn a_text_with_errors_need_not_run_anything() {
    sifts(&SIMPLICTY, "void f() { display(n); }", &[UnknownName], &[NothingToRun]);
    sifts(&SIMPLICTY, "void mian() { display(n); }", &[NothingToRun, UnknownName], &[]);
}

#[test]
fn two_warnings_of_one_slip_are_one() {
    sifts(&SPYC, "intN = 1; write(intN == (1 or 2));", &[IncompleteComparison], &[LogicAsValue]);
    sifts(&SPYC, "intN = 1; intM = intN or 2; write(intM);", &[LogicAsValue], &[]);
}

#[test]
fn a_fraction_is_lost_once() {
    sifts(&SIMPLICTY, "integer a = 1; float x = 1 / 2 * a;", &[LostFraction], &[LostFraction]);
    sifts(&SIMPLICTY, "integer a = 1; float x = a / 2; x = a / 3;", &[LostFraction, LostFraction], &[]);
}

#[test]
fn a_warning_that_explains_an_error_takes_its_place() {
    sifts(&CMPLE, "Number n = 1; if (n == 1 || 2) write(n);", &[IncompleteComparison], &[NotACondition]);
    sifts(
        &CMPLE,
        "Number n = 1; if (n == 1 || 2) write(n);\nif (n) write(n);",
        &[IncompleteComparison, NotACondition],
        &[NotACondition],
    );
    sifts(&SPYC, "strA = 'a'; write(strA == (1 or 2));", &[IncompleteComparison], &[LogicAsValue, WrongOperands]);
    sifts(&SPYC, "intN = 1; intM = intN or 2; write('a' - 1);", &[LogicAsValue, WrongOperands], &[]);
}

#[test]
fn an_error_on_its_line_misleads_a_warning() {
    sifts(&SIMPLICTY, "if (1 == 2) display(m);", &[UnknownName], &[ConstantCondition]);
    sifts(&SIMPLICTY, "if (1 == 2)\n  display(m);", &[ConstantCondition, UnknownName], &[]);
}

#[test]
fn an_error_in_a_header_misleads_a_warning_about_its_body() {
    let body = "\n  display(1);\n  display(2);";
    sifts(&SIMPLICTY, &format!("if (m){body}"), &[UnknownName], &[MisleadingIndentation]);
    sifts(&SIMPLICTY, &format!("display(m);\nif (true){body}"), &[UnknownName, MisleadingIndentation], &[]);
}

#[test]
fn a_wrong_name_may_have_been_meant_to_assign() {
    sifts(&CMPLE, "Number total;\nread(totl);\nwrite(total);", &[UnknownName], &[ReadBeforeAssigned]);
    sifts(&CMPLE, "Number total;\nread(other);\nwrite(total);", &[UnknownName, ReadBeforeAssigned], &[]);
}

#[test]
fn a_lost_result_may_have_been_meant_to_assign() {
    sifts(&SIMPLICTY, "integer age;\ninput(age);", &[UnusedResult], &[ReadBeforeAssigned]);
    sifts(&SIMPLICTY, "integer age;\n1 + 2;\ndisplay(age);", &[UnusedResult, ReadBeforeAssigned], &[]);
}

#[test]
fn what_an_error_blames_gets_no_warning() {
    sifts(&SIMPLICTY, "if (true);\n{ display(1); }\nelse display(2);", &[UnmatchedElse], &[EmptyBody]);
    sifts(&SIMPLICTY, "if (true);\n{ display(m); }", &[EmptyBody, UnknownName], &[]);
    sifts(&PLAIN, "number n = 1; n = n;\nnumber n = 2;", &[AlreadyDeclared], &[LostAssignment]);
    sifts(&PLAIN, "number n = 1;\nn = n;\nnumber n = 2;", &[LostAssignment, AlreadyDeclared], &[]);
}

#[test]
fn a_wrong_name_is_reported_once() {
    sifts(&SPYC, "listA = [1]; listA.foo(); listA.foo();", &[UnknownMember], &[UnknownMember]);
    sifts(&SPYC, "listA = [1]; listA.foo(); listA.bar();", &[UnknownMember, UnknownMember], &[]);
}
