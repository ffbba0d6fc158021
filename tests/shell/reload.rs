//! Changing a loaded file: `:reload`, a second `:load`, and `:edit`.

use crate::sandbox::{BINARY, Ran, Sandbox, feed};

/// The editor puts the next of `versions` in place of whatever it is given, and keeps that in `given.N`.
fn edited(sandbox: Sandbox, language: &str, versions: &[&str], lines: &[&str]) -> (Ran, Sandbox) {
    let script = "n=$(ls given.* 2>/dev/null | wc -l | tr -d ' '); cp \"$1\" given.$n; cp version.$n \"$1\"; ! grep -q FAIL \"$1\"";
    let numbered = versions.iter().enumerate();
    let sandbox =
        numbered.fold(sandbox.with("editor", script), |sandbox, (n, text)| sandbox.with(&format!("version.{n}"), text));
    let ran = feed(sandbox.command(BINARY, &["--lang", language]).env("EDITOR", "sh editor"), lines.join("\n"));
    (ran, sandbox)
}

/// Loads the first version of a file, and then takes `lines`.
fn changed(file: &str, versions: &[&str], lines: &[&str]) -> Ran {
    let language = sct::language_of(file.as_ref()).unwrap().name;
    let load = format!(":load {file}");
    edited(Sandbox::new().with(file, versions[0]), language, &versions[1..], &[&[&*load], lines].concat()).0
}

#[test]
fn a_reload_forgets_what_the_file_has_dropped() {
    let files = [
        (
            "a.sct",
            "integer gone = 1; integer f() { return 1; }",
            "integer kept = 2;",
            "integer own = 3",
            "integer own = 3\ninteger kept = 2\n",
        ),
        (
            "a.cfpl",
            "VAR gone = 1 AS INT\nSTART\nSTOP",
            "VAR kept = 2 AS INT\nSTART\nSTOP",
            "VAR own = 3 AS INT",
            "VAR own = 3 AS INT\nVAR kept = 2 AS INT\n",
        ),
        (
            "a.cmple",
            "Comp P {Number x;} Item i {a}; Number gone = 1;",
            "Number kept = 2;",
            "Number own = 3",
            "Number own = 3\nNumber kept = 2\n",
        ),
        ("a.spyc", "import math; class P { } intGone = 1;", "intKept = 2;", "intOwn = 3", "intOwn = 3\nintKept = 2\n"),
        (
            "a.plain",
            "number gone = 1; number f() { return 1; }",
            "number kept = 2;",
            "number own = 3",
            "number own = 3\nnumber kept = 2\n",
        ),
    ];
    for (file, before, after, typed, variables) in files {
        let ran = changed(file, &[before, after], &[typed, &format!(":edit {file}"), ":vars", ":funcs"]);
        ran.ends(0, variables).says("forgot what it no longer defines");
    }
}

#[test]
fn a_file_that_needs_what_it_has_dropped_is_refused_and_changes_nothing() {
    let versions =
        ["integer n = 1; integer f() { return n; } integer g() { return f(); }", "integer g() { return f(); }"];
    for again in [":reload", ":load ./a.sct"] {
        let ran = changed("a.sct", &versions, &["n = 7", ":edit g", again, "g()"]);
        assert_eq!(ran.ends(65, "7\n").stderr.matches("unknown-name").count(), 2);
    }
}

#[test]
fn what_was_typed_or_is_in_another_file_stays() {
    let sandbox =
        Sandbox::new().with("a.sct", "integer n = 1; integer f() { return 1; }").with("b.sct", "integer b = 5;");
    let lines =
        [":load a.sct", ":load b.sct", "integer n = 2", "integer g() { return f(); }", ":edit f", "n + b", "g()"];
    edited(sandbox, "simplicty", &[""], &lines).0.ends(65, "7\n").says("`g` no longer fits");
}

#[test]
fn a_load_says_what_it_borrows_or_replaces() {
    let lines = ["integer f() { return 1; }", "integer g() { return 1; }", ":edit a.sct"];
    let ran = changed("a.sct", &["", "integer g() { return 2; } display(f() + g());"], &lines);
    ran.ends(0, "3\n").says("replaces what was typed at the prompt: `g`").says("uses what it doesn't define: `f`");
}

#[test]
fn a_dropped_subclass_is_not_checked_again() {
    let catch = "try { raise ValueError('v'); } except Exception as e { write(e); }";
    let before =
        format!("def why() {{ return 'w'; }} class E(Exception) {{ def str(self) {{ return why(); }} }} {catch}");
    changed("a.spyc", &[&before, catch], &[":edit E"]).ends(0, "v\nv\n").never_says("warning");
}

#[test]
fn an_object_outlives_its_dropped_class() {
    let lines = ["class A { def f(self) { return 1; } }", ":edit a.spyc", "AOne = B()", ":edit B.f", "AOne.f()", "B()"];
    changed("a.spyc", &["", "class B(A) { def f(self) { return 2; } }", ""], &lines).ends(65, "2\n").says("`B`");
}

#[test]
fn editing_a_module_runs_its_importer_again() {
    let module = |number| format!("def f() {{ return {number}; }}");
    let sandbox = || {
        Sandbox::new()
            .with("a.spyc", "import b; write(b.f());")
            .with("b.spyc", "from c import f;")
            .with("c.spyc", module(1))
    };
    let versions = [&*module(2), &module(3)];
    edited(sandbox(), "spyc", &versions, &[":load a.spyc", ":edit c.spyc", ":reload"]).0.ends(0, "1\n2\n2\n");
    let lines = ["from c import f as g", ":edit g", "g()", "import c", ":edit c.f", "g() + c.f()", ":funcs"];
    edited(sandbox(), "spyc", &versions, &lines).0.ends(0, "2\n6\ndef g()\n");
}

#[test]
fn mending_a_module_loads_the_file_that_it_held_up() {
    let sandbox = Sandbox::new().with("a.spyc", "import b; write(b.intN);").with("b.spyc", "intN = ;");
    edited(sandbox, "spyc", &["intN = 4;"], &[":load a.spyc", ":edit b.spyc", ":reload"]).0.ends(65, "4\n4\n");
}

#[test]
fn edit_gives_the_editor_the_file_itself() {
    let name = "-my $(work) 'a' \"b\";.sct";
    let latin1 = b"~~ \xF1\r\ninteger f() { return 1; }\r\n";
    let sandbox = Sandbox::new().with(name, latin1);
    let lines = [&format!(":load {name}"), ":edit f", ":reload", "f()"];
    let (ran, sandbox) = edited(sandbox, "simplicty", &["integer f() { return 2; }"], &lines);
    ran.ends(0, "2\n");
    assert_eq!(std::fs::read(sandbox.path("given.0")).unwrap(), latin1);
}

#[test]
fn an_edit_that_fails_can_be_taken_up_again() {
    let versions = ["integer f() { return lost; }", "FAIL", "integer f() { return 2; }"];
    let typed = ["integer f() { return 1; }", ":edit f", "f()", ":edit f", ":edit", "f()"];
    let loaded = [":load a.sct", ":edit f", "f()", ":edit f", ":edit", "f()"];
    for (lines, line_end) in [(typed, "\n"), (loaded, "")] {
        let (ran, sandbox) = edited(Sandbox::new().with("a.sct", typed[0]), "simplicty", &versions, &lines);
        ran.ends(65, "1\n2\n").says("`lost`").says("failed");
        for n in [1, 2] {
            assert_eq!(sandbox.read(&format!("given.{n}")), format!("{}{line_end}", versions[n - 1]));
        }
    }
}

#[test]
fn a_rejected_edit_names_a_command_that_outlasts_other_inputs() {
    let versions = ["integer f() { return lost; }", "integer f() { return gone; }", "integer f() { return 2; }"];
    let original = "integer f() { return 1; }";
    for (first, command) in [(original, ":edit f"), (":load a.sct", ":edit a.sct")] {
        let lines = [first, ":edit f", ":edit", "f()", command, "f()"];
        let (ran, sandbox) = edited(Sandbox::new().with("a.sct", original), "simplicty", &versions, &lines);
        assert_eq!(ran.ends(65, "1\n2\n").stderr.matches(&format!("`{command}` opens")).count(), 2, "{ran:?}");
        assert!(sandbox.read("given.2").contains("gone"));
    }
}

#[test]
fn a_reload_names_what_keeps_an_earlier_class() {
    let text = "class Pet { pass; } PetOwn = Pet();";
    let typed = ["listPets = [Pet()];", "class Cat(Pet) { pass; }", "intN = 1;", ":reload"];
    changed("a.spyc", &[text], &typed).ends(0, "").says("until they are made again: `listPets`, `Cat`\n");
}
