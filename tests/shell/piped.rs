//! Transcripts of the prompt on a pipe: how lines become inputs, and what each leaves behind.

use crate::sandbox::{Sandbox, prompt};

#[test]
fn each_language_shows_its_own_literals() {
    prompt("simplicty", &["9 $ 4", "\"a\\tb\"", "['x', 'y']", "5;"]).ends(0, "2.25\n\"a\\tb\"\n['x', 'y']\n");
    prompt("cfpl", &["9 / 4", "_ > 1"]).ends(0, "2\n\"TRUE\"\n");
    prompt("cmple", &["8 / 4", "odd"]).ends(0, "2\n{1, 3, 5, 7, 9}\n");
    prompt("spyc", &["(1, 'a')", "None", "_[1]"]).ends(0, "(1, 'a')\n'a'\n");
    prompt("plain", &["text T = \"é\"", "t + t"]).ends(0, "\"éé\"\n");
}

#[test]
fn an_object_shows_itself_by_its_own_method() {
    let lines = [
        "class Cat { def init(self) { pass; } def str(self) { return 'meow'; } }",
        "Cat()",
        "intA = 1",
        "[Cat()]",
        "intA",
    ];
    prompt("spyc", &lines).ends(0, "meow\n[meow]\n1\n");
}

#[test]
fn the_status_is_that_of_the_first_failure() {
    prompt("simplicty", &["integer z = 0", "1 / z", "lost", "2"]).ends(70, "2\n");
    prompt("simplicty", &["integer z = 0", "lost", "1 / z", "2"]).ends(65, "2\n");
}

#[test]
fn an_error_undoes_its_input_but_a_fault_does_not() {
    let lines = ["integer n = 1", "n = 2; lost;", "n", "n = 3; integer q = 1 / (n - 3);", "n", "q"];
    prompt("simplicty", &lines).ends(65, "1\n3\n").says("`q`");
}

#[test]
fn a_declaration_that_faults_leaves_the_old_variable() {
    prompt("simplicty", &["string v = \"old\"", "integer v = integer(\"new\")", "v"]).ends(70, "\"old\"\n");
}

#[test]
fn a_redefinition_reaches_inlined_callers() {
    let lines = [
        "integer one() { return 1; }",
        "integer two() { return one() + one(); }",
        "two()",
        "integer one() { return 4; }",
        "two()",
    ];
    prompt("simplicty", &lines).ends(0, "2\n8\n");
}

#[test]
fn main_is_only_defined() {
    prompt("simplicty", &["void main() { display(\"ran\"); }", "1", "main()"]).ends(0, "1\nran\n");
    prompt("simplicty", &["main { display(\"ran\"); }", "main()", "main { return 3; }", "main()"]).ends(0, "ran\n3\n");
}

#[test]
fn a_condition_looks_past_comments_for_its_alternative() {
    let lines = ["if (1 > 2) display(\"no\");", "~~ why not?", "~^ well,", "because ^~", "else display(\"yes\");"];
    prompt("simplicty", &lines).ends(0, "yes\n");
    prompt("spyc", &["try { write(int('x')); }", "except ValueError { write('bad'); }", "finally { write('done'); }"])
        .ends(0, "bad\ndone\n");
}

#[test]
fn a_command_ends_an_unfinished_input() {
    prompt("simplicty", &["void f() {", ":tokens (", "1"]).ends(65, "(  delimiter\n1\n").says("unclosed-bracket");
}

#[test]
fn a_line_that_was_looked_at_can_still_be_read() {
    prompt("simplicty", &["integer n = 1", "if (n > 0) n = input();", "41", "n + 1"]).ends(0, "42\n");
}

#[test]
fn a_new_variable_takes_the_type_of_what_is_typed() {
    let lines = ["a = input()", "2.5", "b = input()", "TRUE", "c = input()", "7up", ":vars"];
    prompt("simplicty", &lines).ends(0, "float a = 2.5\nboolean b = true\nstring c = \"7up\"\n");
}

#[test]
fn a_long_input_is_still_one() {
    let body = "n += 1;\n".repeat(700);
    let chain: String = (1..300).map(|value| format!("else if (n == {value}) display({value});\n")).collect();
    let lines =
        ["integer n = 0", "void count() {", &body, "}", "count()", "n = n / 7", "if (n == 0) display(0);", &chain, "n"];
    prompt("simplicty", &lines).ends(0, "100\n100\n");
}

#[test]
fn a_long_block_of_words_ends_at_its_last() {
    let body = "IF (n >= 0)\nSTART\nn = n + 1\nSTOP\n".repeat(200);
    prompt("cfpl", &["VAR n AS INT", "START", &body, "STOP", "n", "n + 1"]).ends(0, "200\n201\n");
}

#[test]
fn every_encoding_and_line_end_is_read() {
    let text = "string s = input()\nniño\nif (length(s) > 9) s = \"\";\nelse s += \"€\";\ns\n";
    let utf16 = |text: &str| text.encode_utf16().flat_map(u16::to_le_bytes).collect::<Vec<u8>>();
    let inputs = [
        format!("\u{FEFF}{}", text.replace('\n', "\r\n")).into_bytes(),
        text.replace('\n', "\r").into_bytes(),
        encoding_rs::WINDOWS_1252.encode(text).0.into_owned(),
        utf16(&format!("\u{FEFF}{}", text.replace('\n', "\r\n"))),
        utf16(text),
    ];
    for input in inputs {
        Sandbox::new().sct(&[], input).ends(0, "\"niño€\"\n");
    }
}

#[test]
fn other_data_is_refused_once() {
    let ran = Sandbox::new().sct(&[], b"\x89PNG\r\n\x1a\n\0\0\n\0\n");
    assert_eq!(ran.ends(66, "").stderr.matches("error").count(), 1);
}

#[test]
fn control_characters_are_escaped_in_every_message() {
    prompt("simplicty", &["\x1b[2J", ":\x1b[2J", ":load \x1b[2J", ":lang \x1b[2J", "integer n = input()", "\x1b[2J"])
        .ends(65, "")
        .never_says("\x1b");
}

#[test]
fn bare_words_work_until_they_are_defined() {
    prompt("simplicty", &["1", "exit", "2"]).ends(0, "1\n");
    prompt("plain", &["1", "Quit;", "2"]).ends(0, "1\n");
    prompt("simplicty", &["integer quit = 5", "quit", "exit()", "6"]).ends(0, "5\n");
}

#[test]
fn a_long_block_comment_is_one_input() {
    for (language, open, close) in [("simplicty", "~^ {", "^~"), ("cmple", "~ (", "~"), ("plain", "~", "~")] {
        prompt(language, &[open, &"some words\n".repeat(20_000), close, "1 + 1"]).ends(0, "2\n");
    }
}

#[test]
fn two_definitions_of_one_name_are_told_apart() {
    let lines = ["Comp Box {Number n;}", "Box old = {1};", "Comp Box {Number n;}", "Box fresh = old;"];
    prompt("cmple", &lines)
        .ends(65, "")
        .says("is a Box of the present definition, so it can't take a Box of the earlier definition");
}

#[test]
fn plain_lists_its_definitions_in_plain() {
    let lines = ["integer first(integer v[]) { return v[0]; }", ":lang plain", "list a = [0.5]", ":vars", ":funcs"];
    prompt("simplicty", &lines).ends(0, "list a = [0.5]\nnumber first(list v)\n");
}

#[test]
fn the_lines_that_follow_show_a_spyc_comment_to_be_a_block() {
    let lines = ["#", "two (lines", "of words", "#", "1 + 1 # a note", "2 + 2", "# three", "# and", "more #", "3 + 3"];
    prompt("spyc", &lines).ends(0, "2\n4\n6\n");
}

#[test]
fn a_long_comment_does_not_part_an_if_from_its_else() {
    prompt("spyc", &["whenever (False) { write(1); }", "# one", "two (", "", "three #", "otherwise { write(2); }"])
        .ends(0, "2\n");
    prompt("simplicty", &["if (false) display(1);", "~^ one", "", "two ^~", "else display(2);"]).ends(0, "2\n");
}

#[test]
fn empty_braces_are_a_dict_where_there_are_dicts() {
    prompt("spyc", &["{}"]).ends(0, "{}\n");
    prompt("simplicty", &["{}"]).ends(0, "");
}

#[test]
fn only_variables_that_the_language_could_declare_are_listed() {
    prompt("simplicty", &["let s = \"a\", a = [1], n = 2", ":lang cfpl", ":vars"]).ends(0, "VAR n = 2 AS INT\n");
}

#[test]
fn an_alternative_after_its_statement_has_run_is_explained() {
    let inputs = [
        ("simplicty", "if (1 > n) display(1)", "else display(2)", "integer n = 1"),
        ("cfpl", "IF (1 > n)\nSTART\nSTOP", "ELSE\nSTART\nSTOP", "VAR n = 1 AS INT"),
        ("cmple", "if (1 > n) { write(1); }", "otherwise (n > 0) { write(2); }", "Number n = 1"),
        ("spyc", "try { pass; } except { pass; }", "# why #\nfinally { write(2); }", "pass"),
        ("plain", "if 1 > n then display(1);", "Else display(2);", "number n = 1"),
    ];
    for (language, statement, alternative, other) in inputs {
        prompt(language, &[other, statement, "", alternative]).ends(65, "").says("has already run");
        prompt(language, &[other, "", alternative]).ends(65, "").never_says("has already run");
    }
}
