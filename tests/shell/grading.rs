//! `sct test`, as a teacher uses it.

use serde_json::Value;

use crate::sandbox::{Ran, Sandbox};

const DOUBLES: &str = "integer n = input(); display(2 * n);";

/// Two cases for a program that doubles a number, one as Notepad saves it.
fn classroom() -> Sandbox {
    Sandbox::new()
        .with("cases/2.in", "2\n")
        .with("cases/2.out", "4\n")
        .with("cases/10.in", "\u{FEFF}10\r\n")
        .with("cases/10.out", "\u{FEFF}20 \r\n\r\n")
}

/// The time limit is generous, so that a busy machine fails nobody.
fn grade(sandbox: &Sandbox, arguments: &[&str]) -> Ran {
    sandbox.sct(&[&["test", "--time-limit", "600"], arguments].concat(), "")
}

/// The rows of the gradebook, without their reasons.
fn marks(sandbox: &Sandbox, arguments: &[&str]) -> Vec<String> {
    let csv = grade(sandbox, &[&["--cases", "cases", "--format", "csv"], arguments].concat()).stdout;
    csv.replace('\\', "/").lines().skip(1).map(|row| row.split(',').take(5).collect::<Vec<_>>().join(" ")).collect()
}

#[test]
fn a_class_may_mix_all_five_languages() {
    let sandbox = classroom()
        .with("a.sct", DOUBLES)
        .with("b.cfpl", "VAR n AS INT\nSTART\nINPUT: n\nOUTPUT: n * 2\nSTOP\n")
        .with("c.cmple", "Number n = 0; read(n); write(2 * n);")
        .with("d.spyc", "intN = read(); write(2 * intN);")
        .with("e.plain", "number n = input(); display(2 * n);");
    let rows = ["a.sct", "b.cfpl", "c.cmple", "d.spyc", "e.plain"].map(|name| format!("./{name} 2 2 pass pass"));
    assert_eq!(marks(&sandbox, &["."]), rows);
    grade(&sandbox, &["--cases", "cases", "a.sct", "--format", "csv"])
        .ends(0, "program,passed,total,2,10,reason\na.sct,2,2,pass,pass,\n");
}

#[test]
fn a_bad_submission_fails_its_own_row_with_the_reason() {
    let sandbox = classroom()
        .with("class/binary.sct", [0; 64])
        .with("class/eats.spyc", "listAll = []; while (True) { listAll.append([0] * 100000); }")
        .with("class/faults.sct", "integer n = input(); display(2 * n); display(1 / (n - n));")
        .with("class/floods.sct", "while (true) display(\"more\");")
        .with("class/good.sct", DOUBLES)
        .with("class/returns.sct", format!("integer main() {{ {DOUBLES} return 70; }}"))
        .with("class/squares.sct", "integer n = input(); display(n * n);")
        .with("class/typo.sct", "display(n);");
    let expected = [
        "class/binary.sct 0 2 error error",
        "class/eats.spyc 0 2 memory memory",
        "class/faults.sct 0 2 fault fault",
        "class/floods.sct 0 2 output output",
        "class/good.sct 2 2 pass pass",
        "class/returns.sct 2 2 pass pass",
        "class/squares.sct 1 2 pass wrong",
        "class/typo.sct 0 2 error error",
    ];
    assert_eq!(marks(&sandbox, &["class", "--memory-limit", "16M", "--output-limit", "1K"]), expected);
}

#[test]
fn a_loop_is_stopped() {
    let sandbox = classroom().with("loops.sct", "while (true) {}");
    assert_eq!(marks(&sandbox, &["loops.sct", "--time-limit", "0.1"]), ["loops.sct 0 2 time time"]);
}

#[test]
fn a_failure_shows_its_diff_and_an_error_shows_once() {
    let sandbox =
        classroom().with("squares.sct", "integer n = input(); display(n * n);").with("typo.sct", "display(n);");
    let ran = grade(&sandbox, &["--cases", "cases", "squares.sct", "typo.sct"]);
    assert_eq!(ran.status, 1);
    assert!(ran.stdout.starts_with("FAIL squares.sct, case 10: the output differs at line 1\n"), "{}", ran.stdout);
    assert!(ran.stdout.contains("    - 20\n    + 100\n"), "{}", ran.stdout);
    assert_eq!(ran.stdout.matches("error[unknown-name]").count(), 1);
    assert!(ran.stdout.ends_with("1 passed, 3 failed; programs that pass every case: 0 of 2\n"), "{}", ran.stdout);
}

#[test]
fn a_folder_is_one_submission_with_its_modules() {
    let sandbox = classroom()
        .with("class/ada/work.spyc", "from tools import twice; intN = read(); write(twice(intN));")
        .with("class/ada/tools.spyc", "intTwo = 2; def twice(intN) { return intTwo * intN; }")
        .with("class/bo/src/main.spyc", "import everything;")
        .with("class/bo/src/everything.spyc", "intN = read(); write(2 * intN);")
        .with("class/cy/essay.docx", "PK");
    let rows =
        ["class/ada/work.spyc 2 2 pass pass", "class/bo/src/main.spyc 2 2 pass pass", "class/cy 0 2 error error"];
    assert_eq!(marks(&sandbox, &["class"]), rows);
    assert_eq!(marks(&sandbox, &["class/ada", "class/bo", "class/cy"]), rows);
    grade(&sandbox, &["--cases", "cases", "class"]).says("essay.docx");
}

#[test]
fn importing_a_classmate_does_not_remove_their_row() {
    let sandbox =
        classroom().with("class/ada.spyc", "intN = read(); write(2 * intN);").with("class/bo.spyc", "import ada;");
    assert_eq!(marks(&sandbox, &["class"]).len(), 2);
}

#[test]
fn each_program_takes_the_cases_named_after_it() {
    let sandbox = Sandbox::new()
        .with("sum.sct", DOUBLES)
        .with("sum.in", "1")
        .with("sum.out", "2")
        .with("sum.1.in", "5")
        .with("sum.1.out", "11")
        .with("sum.new.sct", "display(7);")
        .with("sum.new.out", "7")
        .with("summary.out", "")
        .with("draft.sct", "");
    let header = "program,passed,total,*,*.1,reason\n";
    grade(&sandbox, &["sum.sct", "sum.new.sct", "--format", "csv"])
        .ends(1, &format!("{header}sum.sct,1,2,pass,wrong,the output differs at line 1\nsum.new.sct,1,1,pass,,\n"));
    grade(&sandbox, &["."]).says("without a case").says("draft.sct").says("summary.out");
}

#[test]
fn exact_counts_whitespace() {
    let sandbox = Sandbox::new().with("p.spyc", "write(1);").with("p.1.out", "1\n").with("p.2.out", "1\r\n");
    assert_eq!(grade(&sandbox, &["."]).status, 0);
    let ran = grade(&sandbox, &["p.spyc", "--exact"]);
    assert!(ran.status == 1 && ran.stdout.contains("- 1\\r\n") && ran.stdout.contains("1 passed, 1 failed"), "{ran:?}");
}

#[test]
fn options_reach_every_run() {
    let sandbox = classroom().with("class/ada.txt", "intN = read(); write(2 * intN)");
    assert_eq!(marks(&sandbox, &["class", "--lang", "spyc"]), ["class/ada.txt 2 2 pass pass"]);
    assert_eq!(marks(&sandbox, &["class", "--lang", "spyc", "--strict"]), ["class/ada.txt 0 2 error error"]);
}

#[test]
fn names_and_output_stay_text_in_every_format() {
    let sandbox = Sandbox::new()
        .with("cases/+1.out", "")
        .with("=1&2.spyc", "write(chr(27) + \"[2J<b>]]>\" + chr(155) + chr(1) + chr(65535));");
    let report = |format| grade(&sandbox, &["--cases", "cases", "=1&2.spyc", "--format", format]).stdout;
    for format in ["text", "csv", "json", "junit"] {
        assert!(!report(format).contains(|c: char| c.is_control() && c != '\n'), "{format}");
    }
    assert!(report("csv").starts_with("program,passed,total,'+1,reason\n'=1&2.spyc,0,1,wrong,"));
    let xml = report("junit");
    assert!(
        xml.contains("name=\"=1&amp;2.spyc\"") && xml.contains(r"\u{1b}[2J&lt;b&gt;]]&gt;\u{9b}\u{1}\u{ffff}"),
        "{xml}"
    );
    let programs: Value = serde_json::from_str(&report("json")).unwrap();
    assert_eq!(programs[0]["program"], "=1&2.spyc");
    assert_eq!(programs[0]["cases"][0]["verdict"], "wrong");
}

#[test]
fn having_nothing_to_test_is_no_success() {
    let sandbox = classroom().with("class/notes.md", "");
    grade(&sandbox, &["class"]).ends(66, "").says("no program with cases");
    grade(&sandbox, &["--cases", "cases", "class"]).ends(66, "").says("no program was found");
    grade(&sandbox, &["--cases", "class", "class"]).ends(66, "").says("no cases");
    grade(&sandbox, &["--cases", "case", "class"]).ends(66, "").says("did you mean `cases`");
    assert_eq!(marks(&sandbox, &["absent.sct"]), ["absent.sct 0 2 error error"]);
}

#[test]
#[cfg(unix)]
fn a_link_that_leads_in_a_circle_is_followed_once() {
    let sandbox = classroom().with("class/ada/a.sct", DOUBLES);
    std::os::unix::fs::symlink("..", sandbox.path("class/ada/up")).unwrap();
    assert_eq!(marks(&sandbox, &["class"]), ["class/ada/a.sct 2 2 pass pass"]);
}
