//! Each lint speaks for the mistake that it is for, and stays silent for correct code that looks like it.

use crate::diagnostic::Code::{self, *};
use crate::lang::{CFPL, CMPLE, Language, Mode, PLAIN, SIMPLICTY, SPYC};
use crate::source::Sources;

/// The code and the line of every warning.
fn warnings(language: &'static Language, mode: Mode, program: &str) -> Vec<(Code, usize)> {
    let file = Sources::default().add("test", None, program.to_owned());
    let parsed = language.parse(&file, mode);
    assert_eq!(parsed.problems, [], "{program}");
    let warnings = super::check(&parsed.statements, &file, language, mode);
    warnings.iter().map(|warning| (warning.kind.code(), file.line(warning.at.start))).collect()
}

#[track_caller]
fn warns(language: &'static Language, code: Code, line: usize, program: &str) {
    assert_eq!(warnings(language, Mode::File, program), [(code, line)], "{program}");
}

#[track_caller]
fn accepts(language: &'static Language, program: &str) {
    assert_eq!(warnings(language, Mode::File, program), [], "{program}");
}

#[test]
fn an_assignment_as_a_condition() {
    warns(&SIMPLICTY, AssignmentAsCondition, 1, "if (n = 3) f();");
    warns(&SIMPLICTY, AssignmentAsCondition, 1, "while (n =! 3) n++;");
    warns(&SIMPLICTY, AssignmentAsCondition, 1, "if (m > 0 && (n = 3)) f();");
    accepts(&SIMPLICTY, "while ((n = next())) f();");
    accepts(&SIMPLICTY, "while ((n = next()) > 0) f();");
}

#[test]
fn a_comparison_as_a_statement() {
    warns(&SIMPLICTY, ComparisonAsStatement, 1, "a[0] == 3;");
    warns(&PLAIN, ComparisonAsStatement, 1, "n < 3;");
    warns(&CFPL, ComparisonAsStatement, 2, "START\nn == 3\nSTOP");
    assert_eq!(warnings(&SIMPLICTY, Mode::Prompt, "n == 3;"), []);
}

#[test]
fn an_update_with_its_signs_reversed() {
    warns(&CMPLE, ReversedAssignment, 1, "sum =+ a[i];");
    warns(&SPYC, ReversedAssignment, 1, "intN =- 1;");
    accepts(&SIMPLICTY, "n=-1; n = - m;");
}

#[test]
fn a_literal_that_is_compared_with_nothing() {
    warns(&SIMPLICTY, IncompleteComparison, 1, "if (c == 'y' || 'Y') f();");
    warns(&SPYC, IncompleteComparison, 1, "whenever (strA == 'y' or 'yes') f();");
    warns(&SPYC, IncompleteComparison, 1, "whenever ('a' or 'b' in strA) f();");
    warns(&SIMPLICTY, IncompleteComparison, 1, "if (n == (1 || 2)) f();");
    accepts(&SIMPLICTY, "if (n == 1 || done) f();");
    accepts(&SIMPLICTY, "if (done == (a || b)) f();");
}

#[test]
fn a_semicolon_as_a_body() {
    warns(&CMPLE, EmptyBody, 1, "if (n > 0);\n    write(n);");
    warns(&SIMPLICTY, EmptyBody, 1, "for (integer i = 0; i < 9; i++); { f(); }");
    warns(&SPYC, EmptyBody, 1, "for intI within scope(9);\n    write(intI);");
    warns(&PLAIN, EmptyBody, 1, "repeat n > 0; { n = n - 1; }");
    accepts(&SIMPLICTY, "while (a[i++] != 0);\nf();");
}

#[test]
fn a_conditional_with_nothing_in_it() {
    warns(&PLAIN, EmptyBody, 1, "if n > 0 { }\ndisplay(n);");
    accepts(&SIMPLICTY, "if (n > 0) { ~^ later ^~ }");
    accepts(&SIMPLICTY, "if (n > 0) { } else { f(); }");
}

#[test]
fn indentation_that_misleads() {
    warns(&SPYC, MisleadingIndentation, 3, "whenever (boolA)\n    f();\n    g();");
    warns(&CMPLE, MisleadingIndentation, 3, "while (f())\n\tg();\n\th();");
    warns(&SIMPLICTY, MisleadingIndentation, 4, "if (a)\n    if (b)\n        f();\nelse\n    g();");
    accepts(&SIMPLICTY, "if (a)\n    f();\ng();");
    warns(&PLAIN, MisleadingIndentation, 3, "if a then\n    f();\ng();\nend");
    accepts(&PLAIN, "if a then\n    f();\n    g();\nend");
}

#[test]
fn a_loop_over_a_list_that_never_steps() {
    warns(&PLAIN, EndlessLoop, 1, "repeat i < length(a) { display(a[i]); }");
    warns(&SPYC, EndlessLoop, 1, "while (listA[intI] != 0) { intSum += listA[intI]; }");
    accepts(&PLAIN, "repeat i < length(a) { remove(a, 0); }");
    accepts(&CMPLE, "while (p.age < 9) { q.age++; }");
    accepts(&SPYC, "while (len(listA) < 9) { listB += [1]; }");
    accepts(&PLAIN, "number length(list a) { return input(); }\nrepeat i < length(a) { display(i); }");
}

#[test]
fn a_count_that_starts_beyond_its_limit() {
    warns(&PLAIN, ConstantCondition, 1, "repeatfor i = 1 > 9 { f(); }");
    accepts(&PLAIN, "repeatfor i = 9 > 1 { f(); }\nrepeatfor i = 0 < 0 { f(); }");
}

#[test]
fn an_empty_block_of_words() {
    warns(&PLAIN, EmptyBody, 1, "if n > 9 then\nend");
    warns(&CFPL, EmptyBody, 2, "START\nIF (n > 9)\nSTART\nSTOP\nSTOP");
    accepts(&CFPL, "START\nIF (n > 9)\nSTART\n* later\nSTOP\nSTOP");
}

#[test]
fn a_condition_with_one_answer() {
    warns(&PLAIN, ConstantCondition, 1, "if n != 1 or n != 2 then f();");
    warns(&CFPL, ConstantCondition, 2, "START\nIF (n > 9 AND n < 2)\nSTART\nn = 1\nSTOP\nSTOP");
    warns(&CMPLE, ConstantCondition, 1, "if (n == n) f();");
    warns(&CMPLE, ConstantCondition, 1, "if (1 < 2) f();");
    assert_eq!(warnings(&CMPLE, Mode::Prompt, "if (1 < 2) f();"), []);
    warns(&SIMPLICTY, ConstantCondition, 2, "if (n > 5) f();\nelse if (n > 8) g();");
    warns(&SIMPLICTY, ConstantCondition, 1, "for (integer i = 0; i > 9; i++) f();");
    accepts(&SIMPLICTY, "if (n > 8) f();\nelse if (n > 5) g();");
    accepts(&SIMPLICTY, "if (x > 1 && x < 2) f();");
    accepts(&SIMPLICTY, "if (x != x) f();");
}

#[test]
fn a_loop_that_cannot_end() {
    warns(&PLAIN, EndlessLoop, 1, "repeat n > 0 { display(n); }");
    warns(&CFPL, EndlessLoop, 2, "START\nWHILE (n > 0)\nSTART\nm = m - 1\nSTOP\nSTOP");
    warns(&CMPLE, EndlessLoop, 1, "for (Number i = 9; i > 0; i++) write(i);");
    warns(&SPYC, EndlessLoop, 1, "while (True) { intN += 1; }");
    warns(&SIMPLICTY, EndlessLoop, 1, "while (n > 0) { switch (m) { case 1: break; } }");
    accepts(&SIMPLICTY, "while (true) { if (m++ > 3) break; }");
    accepts(&SIMPLICTY, "void step() { n--; }\nwhile (n > 0) step();");
    accepts(&SPYC, "while (listA) { listA.pop(); }");
    accepts(&SPYC, "def ones() { while (True) { yield 1; } }");
}

#[test]
fn a_statement_that_never_runs() {
    warns(&CMPLE, Unreachable, 3, "while (f()) {\nstop;\ng();\n}");
    warns(&SPYC, Unreachable, 3, "def f() {\nwhenever (g()) return 1; otherwise raise E();\ng();\n}");
    accepts(&SIMPLICTY, "integer f() { switch (n) { case 1: return 1; break; } return 0; }");
    accepts(&SIMPLICTY, "integer f() { if (a) return 1; else return 2; return 0; }");
}

#[test]
fn a_case_that_runs_on() {
    warns(&SIMPLICTY, FallThrough, 2, "switch (n) {\ncase 1: f();\ndefault: g();\n}");
    accepts(&SIMPLICTY, "switch (n) { case 1: case 2: f(); break; default: g(); }");
    accepts(&CMPLE, "switch (n) { case 1: f(); default: g(); }");
}

#[test]
fn a_read_before_any_assignment() {
    warns(&CMPLE, ReadBeforeAssigned, 2, "Number n;\nwrite(n);\nread(n);");
    warns(&SPYC, ReadBeforeAssigned, 2, "intN;\nwrite(intN);");
    warns(&PLAIN, ReadBeforeAssigned, 2, "text Name;\ndisplay(NAME);");
    accepts(&SIMPLICTY, "integer n;\nn++;\ndisplay(n);");
    accepts(&SIMPLICTY, "integer n;\nwhile (f()) { display(n); n = 1; }");
    accepts(&SIMPLICTY, "integer n;\nvoid set() { n = 1; }\nset();\ndisplay(n);");
    accepts(&CFPL, "VAR n AS INT\nSTART\nOUTPUT: n\nSTOP");
}

#[test]
fn a_call_with_its_types_written() {
    warns(&SIMPLICTY, UnusedResult, 2, "main {\n    void greet();\n}");
    accepts(&SIMPLICTY, "void greet();\nmain {\n    integer twice(integer);\n    display(twice(1));\n}");
}

/// Each row has a mistake on one line, and the edit that makes the code right.
#[test]
fn the_smallest_edit_silences_each_lint() {
    #[rustfmt::skip]
    let rows: &[(&Language, Code, &str, [&str; 2])] = &[
        (&SPYC, ConstantCondition, "assert (intN > 0, 'why');", ["(intN > 0, 'why')", "intN > 0, 'why'"]),
        (&SPYC, ConstantCondition, "for intI within scope(9, 0) f();", ["0)", "0, -1)"]),
        (&SIMPLICTY, MisreadOperator, "mean = a + b / 2;", ["a + b", "(a + b)"]),
        (&SIMPLICTY, IncompleteComparison, "switch (n) { case 1 || 2: f(); }", [" || ", ": case "]),
        (&CMPLE, KeptFraction, "m = s / 60; r = s % 60;", ["s / 60", "floor(s / 60)"]),
        (&SIMPLICTY, MisplacedStatement, "void main() { f(); } main();", [" main();", ""]),
        (&SIMPLICTY, EndlessLoop, "while (i < 9) { if (a) continue; i++; }", ["{ if", "{ i++; if"]),
        (&SPYC, Unreachable, "try { f(); } except Exception { g(); } except KeyError { g(); }", ["Exception", "ValueError"]),
        (&SPYC, LostAssignment, "dictA = {1: 2, 1: 3};", ["1: 3", "2: 3"]),
        (&SIMPLICTY, LostAssignment, "a[i] = a[i];", ["= a[i]", "= a[j]"]),
        (&SIMPLICTY, LostAssignment, "n = n++;", ["n = ", "m = "]),
        (&SIMPLICTY, LostAssignment, "a = b; b = a;", ["b = a", "b = t"]),
        (&SIMPLICTY, LostAssignment, "void f(integer n) { n = 1; }", ["1;", "1; g(n);"]),
        (&SIMPLICTY, LostAssignment, "integer f(integer n) { return f(n--); }", ["n--", "--n"]),
        (&SPYC, LostAssignment, "for intX within listA { intX = 0; }", ["0;", "0; f(intX);"]),
        (&SIMPLICTY, LostAssignment, "while (i++ < 9) { s = 0; s += i; }", ["+= i;", "+= i; t = s;"]),
        (&SIMPLICTY, LostAssignment, "integer p = 0; p *= n;", ["0", "1"]),
        (&SIMPLICTY, SkippedRounds, "while (r < 3) { while (c < 3) c++; r++; }", ["r++", "c = 0; r++"]),
        (&SIMPLICTY, SkippedRounds, "for (i = 0; i < 3; i++) { for (i = 0; i < 2; i++) f(); }", ["i = 0; i < 2; i", "j = 0; j < 2; j"]),
        (&SIMPLICTY, SkippedRounds, "integer f() { for (i = 0; i < 3; i++) { return i; } }", ["return", "if (a) return"]),
        (&SPYC, SkippedRounds, "for intX within listA { listA.remove(intX); }", ["listA {", "listA[:] {"]),
        (&SPYC, SharedList, "listG = [[0] * 3] * 3; listG[0][0] = 1;", ["[0][0] = 1", "[0] = [1]"]),
        (&SPYC, SharedList, "def f(listA = []) { listA.append(1); }", ["listA.append(1)", "write(listA)"]),
        (&SPYC, SpentIter, "iterA = scope(3); write(sum(iterA), max(iterA));", [", max(iterA)", ""]),
        (&SPYC, ReadBeforeAssigned, "whenever (boolA) { intN = 1; } write(intN);", ["}", "} otherwise { intN = 2; }"]),
        (&SPYC, ReadBeforeAssigned, "try { intN = int(strA); } except ValueError { f(); } write(intN);", ["f()", "intN = 0"]),
    ];
    for &(language, code, wrong, [old, new]) in rows {
        warns(language, code, 1, wrong);
        accepts(language, &wrong.replace(old, new));
    }
}
