//! Arguments, exit statuses, and the state of the streams and files around a program.

use serde_json::Value;

use crate::sandbox::Sandbox;

const DOUBLER: &str = "integer n = input();\ndisplay(2 * n);";

#[test]
fn a_program_runs_from_a_file_or_standard_input() {
    let sandbox = Sandbox::new().with("double.sct", DOUBLER);
    sandbox.sct(&["double.sct"], "4\n").ends(0, "8");
    sandbox.sct(&["run", "double.sct"], "4\r\n").ends(0, "8");
    sandbox.sct(&["-", "--lang", "PLAIN"], "display(1, 2);").ends(0, "1 2\n");
}

#[test]
fn options_go_before_or_after_the_file() {
    let sandbox = Sandbox::new().with("a.sct", "write(1 / 2);");
    for arguments in [
        &["--lang", "cmple", "-O0", "a.sct"][..],
        &["a.sct", "--lang=cmple", "--seed", "-3"],
        &["--lang", "cmple", "run", "a.sct", "--strict"],
        &["--lang", "cfpl", "a.sct", "--lang", "cmple"],
    ] {
        sandbox.sct(arguments, "").ends(0, "0.5");
    }
}

#[test]
fn each_outcome_has_its_status() {
    let sandbox = Sandbox::new()
        .with("status.sct", "integer main() { return 3; }")
        .with("error.sct", "display(1); display(nothing);")
        .with("fault.sct", DOUBLER);
    sandbox.sct(&["status.sct"], "").ends(3, "");
    sandbox.sct(&["error.sct"], "").ends(65, "");
    sandbox.sct(&["absent.sct"], "").ends(66, "");
    sandbox.sct(&["fault.sct"], "").ends(70, "").says("no more input");
    for wrong in
        [&["--lang", "cobol"][..], &["--time-limit", "0"], &["--memory-limit", "lots"], &["a", "b"], &["check"]]
    {
        sandbox.sct(wrong, "").ends(2, "");
    }
}

#[test]
fn one_input_is_evaluated() {
    let sandbox = Sandbox::new();
    sandbox.sct(&["-e", "-2 ^ 5"], "").ends(0, "-32\n");
    sandbox.sct(&["-e", "integer n = input(); n + 1"], "1\n").ends(0, "2\n");
    sandbox.sct(&["-e", "1 +"], "").ends(65, "");
}

#[test]
fn the_prompt_can_follow_a_file_in_its_language() {
    let sandbox = Sandbox::new().with("pets.spyc", "listPets = ['cat'];\nwrite('ready');");
    sandbox.sct(&["-i", "pets.spyc"], "listPets * 2\n:reload\n").ends(0, "ready\n['cat', 'cat']\nready\n");
}

#[test]
fn check_runs_nothing_and_keeps_files_apart() {
    let sandbox = Sandbox::new().with("a.sct", "integer n = 1; display(n);").with("b.sct", "display(n);");
    sandbox.sct(&["check", "a.sct"], "").ends(0, "");
    sandbox.sct(&["check", "a.sct", "b.sct", "c.sct"], "").ends(65, "").says("b.sct:1:9").says("`c.sct`");
}

#[test]
fn listings_show_source_lines_and_run_nothing() {
    let sandbox = Sandbox::new().with("a.sct", DOUBLER);
    for stage in ["ir", "asm"] {
        let ran = sandbox.sct(&[stage, "a.sct"], "");
        assert!(ran.status == 0 && ran.stdout.contains("display(2 * n);"), "{ran:?}");
    }
}

#[test]
fn a_diagnostic_in_json_is_one_line() {
    let ran = Sandbox::new().with("a.sct", "\n  display(lost);").sct(&["a.sct", "--message-format", "json"], "");
    let found: Value = serde_json::from_str(&ran.stderr).unwrap();
    let fields = ["severity", "code", "file", "line", "column"].map(|key| found[key].to_string());
    assert_eq!(fields.join(" "), r#""error" "unknown-name" "a.sct" 2 11"#);
}

#[test]
fn colours_and_timings_come_when_asked_for() {
    let sandbox = Sandbox::new();
    sandbox.sct(&["-e", "lost"], "").never_says("\x1b");
    sandbox.sct(&["-e", "lost", "--color", "always"], "").says("\x1b[");
    sandbox.sct(&["-e", "1", "--time"], "").ends(0, "1\n").says("parse ").says(", run ");
}

#[test]
fn the_limits_are_options() {
    let sandbox = Sandbox::new().with("a.sct", "integer n = 1; while (n > 0) { n = 3 - n; }");
    sandbox.sct(&["a.sct", "--time-limit", "0.1"], "").ends(70, "").says("time-limit");
    sandbox.sct(&["-e", "float a[999999]", "--memory-limit", "1M"], "").ends(70, "").says("1M");
    sandbox.sct(&["-e", "display(123456)", "--output-limit", "4"], "").ends(70, "1234\n").says("output-limit");
}

#[test]
fn help_shows_examples() {
    let ran = Sandbox::new().sct(&["--help"], "");
    assert!(ran.status == 0 && ran.stdout.contains("Examples:"), "{ran:?}");
}

#[test]
fn a_text_file_in_another_language_is_recognised() {
    let programs = [
        ("cfpl", "VAR n = 2 AS INT\nSTART\nOUTPUT: n\nSTOP\n"),
        ("cmple", "Number n = 2;\nwrite(n);\n"),
        ("spyc", "intN = 2;\nwhenever (intN > 1) { write(intN); }\n"),
        ("plain", "number n = 2;\nif n > 1 then display(n);\n"),
    ];
    for (language, text) in programs {
        let sandbox = Sandbox::new().with("a.txt", text).with("a.sct", text);
        sandbox.sct(&["a.txt"], "").ends(65, "").says(&format!("`--lang {language}`"));
        sandbox.sct(&["a.sct"], "").ends(65, "").never_says("--lang");
    }
}

#[test]
fn what_is_no_program_is_named() {
    let sandbox = Sandbox::new().with("marks.sct", "").with("essay.sct", b"PK\x03\x04\0\0");
    sandbox.sct(&["."], "").ends(66, "").says("folder");
    sandbox.sct(&["makrs.sct"], "").ends(66, "").says("`marks.sct`");
    sandbox.sct(&["essay.sct"], "").ends(66, "").says("not a text file");
    sandbox.sct(&["\x1b[2J.sct"], "").ends(66, "").never_says("\x1b");
}

#[test]
#[cfg(unix)]
fn a_closed_pipe_ends_a_program_and_the_prompt_quietly() {
    let flood = "integer n = 1; while (n > 0) display(\"y\\n\");";
    let sandbox = Sandbox::new().with("flood.sct", format!("{flood}\ndisplay(1 / (n - 1));"));
    for script in ["\"$0\" flood.sct | head -n 1", "\"$0\" < flood.sct | head -n 1"] {
        sandbox.shell(script).ends(0, "y\n").never_says("fault");
    }
}

#[test]
#[cfg(target_os = "linux")]
fn a_full_disk_is_a_fault() {
    for input in ["display(1)", "1", ":help"] {
        Sandbox::new().shell(&format!("\"$0\" -e '{input}' > /dev/full")).ends(70, "").says("disk is full");
    }
    Sandbox::new().shell("\"$0\" -e lost 2> /dev/full").ends(65, "");
}

#[test]
#[cfg(target_os = "linux")]
fn a_small_address_space_is_enough() {
    let lines =
        "string s = \"ab\"\nwhile (length(s) > 0) s = s + s;\ninteger f(integer n) { return f(n) + f(n); }\nf(1)\n7";
    let sandbox = Sandbox::new().with("lines", lines);
    sandbox.shell("ulimit -v 1000000; \"$0\" < lines").ends(70, "7\n").says("out-of-memory").says("endless-recursion");
}

#[test]
#[cfg(unix)]
fn ctrl_c_stops_a_read_from_a_pipe() {
    use std::io::Read;
    use std::process::Stdio;

    let sandbox = Sandbox::new().with("a.sct", "string s = input(\"?\");");
    let mut command = sandbox.command(crate::sandbox::BINARY, &["a.sct"]);
    let mut child = command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
    let _held_open = child.stdin.take();
    child.stdout.as_mut().unwrap().read_exact(&mut [0]).unwrap();
    sandbox.shell(&format!("kill -INT {}", child.id())).ends(0, "");
    let output = child.wait_with_output().unwrap();
    assert_eq!(std::os::unix::process::ExitStatusExt::signal(&output.status), Some(2));
    crate::sandbox::Ran::from(output).says("a.sct:1");
}

#[test]
fn a_text_file_is_recognised_by_its_inner_extension_or_by_having_fewer_errors() {
    Sandbox::new().with("a.spyc.txt", "write(1);").sct(&["a.spyc.txt"], "").ends(65, "").says("valid sPyC");
    let program = "VAR n AS INT\nSTART\nINPUT: n\nOUTPUT: m\nSTOP\n";
    Sandbox::new().with("a.txt", program).sct(&["a.txt"], "").ends(65, "").says("looks like CFPL");
}
