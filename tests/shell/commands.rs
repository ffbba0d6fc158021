//! The prompt's commands, on a pipe.

use crate::sandbox::{Sandbox, prompt};

#[test]
fn a_wrong_command_gets_advice() {
    prompt("simplicty", &[":relaod"]).ends(65, "").says("`:reload`");
    prompt("simplicty", &[":variables"]).ends(65, "").says("`:vars`");
    prompt("simplicty", &[":load"]).ends(65, "").says("`:load FILE`");
    prompt("simplicty", &[":reset now"]).ends(65, "").says("takes nothing");
    prompt("simplicty", &[":reload"]).ends(65, "").says("no file");
    prompt("simplicty", &[":lang spic"]).ends(65, "").says("`spyc`");
    prompt("simplicty", &[":help kyes"]).ends(65, "").says("`:help keys`");
}

#[test]
fn load_takes_paths_as_people_type_them() {
    let sandbox = Sandbox::new().with("two words.plain", "display(\"in\");");
    let mut lines = vec![":load two words.plain", ":l 'two words.plain'", ":r"];
    lines.extend(
        cfg!(unix).then_some([":load ~/two\\ words.plain", ":load \"~/two words.plain\""]).into_iter().flatten(),
    );
    sandbox.sct(&[], lines.join("\n")).ends(0, &"in\n".repeat(lines.len()));
    sandbox.sct(&[], ":load two wrods.plain").ends(66, "").says("two words.plain");
}

#[test]
fn listings_follow_the_language() {
    let lines = [
        "constant float G = 9.8",
        "boolean up(float v) { return v > G; }",
        "G",
        ":vars",
        ":lang plain",
        ":vars",
        ":funcs",
    ];
    prompt("simplicty", &lines).ends(0, "9.8\nconstant float G = 9.8\ndecimal G = 9.8\ntruefalse up(decimal v)\n");
    prompt("cfpl", &["VAR c = 'x' AS CHAR", ":vars", ":type c == c"]).ends(0, "VAR c = 'x' AS CHAR\nBOOL\n");
}

#[test]
fn type_leaves_no_trace() {
    let lines = ["7", ":type 1.5;", "_", ":type display(1)", ":type integer n = 1", "n"];
    prompt("simplicty", &lines).ends(65, "7\nfloat\n7\n").says("statement").says("`n`");
}

#[test]
fn time_takes_several_lines_and_runs_them_once() {
    let lines = ["integer n = 0", ":time for (integer i = 0; i < 3; i++) {", "n += 2;", "}", "n"];
    prompt("simplicty", &lines).ends(0, "6\n").says("compile ").says(", run ");
}

#[test]
fn bench_repeats_but_writes_once() {
    let lines = ["integer runs = 0", ":bench runs++; display(\"once\");", "runs > 3", ":bench 1 / (runs - runs)"];
    let ran = prompt("simplicty", &lines);
    assert_eq!(ran.ends(70, "once\ntrue\n").stderr.matches("median").count(), 1);
}

#[test]
fn each_stage_can_be_shown() {
    prompt("plain", &[":tokens repeat n"]).ends(0, "repeat  keyword\nn       identifier\n");
    let tree = prompt("simplicty", &[":ast unknown * 2"]);
    assert!(tree.status == 0 && tree.stdout.contains("operator *"), "{tree:?}");
    for stage in [":ir cube", ":asm cube", ":ir cube(2)"] {
        let ran = prompt("simplicty", &["integer cube(integer n) { return n * n * n; }", stage, "cube(3)"]);
        assert!(ran.status == 0 && ran.stdout.contains("cube") && ran.stdout.ends_with("\n27\n"), "{ran:?}");
    }
    prompt("simplicty", &["void f() { g(); }", ":asm f"]).ends(65, "").says("mended");
}

#[test]
fn help_follows_the_language() {
    let ran = prompt("cmple", &["help", ":help keywords", ":help builtins", ":help keys", ":help :save", ":help cfpl"]);
    for expected in [":bench CODE", "Cmple in a few lines", "resume", "substring", "Ctrl-R", "OUTPUT:"] {
        assert!(ran.status == 0 && ran.stdout.contains(expected), "no {expected} in {ran:?}");
    }
}

#[test]
#[cfg(unix)]
fn edit_runs_what_the_editor_leaves() {
    let sandbox = Sandbox::new()
        .with("editor", "sed s/10/20/ \"$1\" > edited && cp edited \"$1\"")
        .with("lines", "integer f() { return 10; }\n:edit f\nf()\n10 + 1\n:edit\n:edit g");
    sandbox.shell("EDITOR=false VISUAL='sh editor' \"$0\" < lines").ends(65, "20\n11\n21\n").says("`g`");
    sandbox.shell("EDITOR=false \"$0\" < lines").ends(65, "10\n11\n").says("`false` failed");
}
