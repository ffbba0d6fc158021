//! The limits on a program's size: deep things are refused, and long flat things run.

use crate::sandbox::{Ran, Sandbox};

fn run(name: &str, program: &str) -> Ran {
    Sandbox::new().with(name, program).sct(&[name], "")
}

#[test]
fn a_million_open_brackets_are_refused() {
    for (name, bracket) in [("a.sct", "{"), ("a.cfpl", "("), ("a.cmple", "("), ("a.spyc", "["), ("a.plain", "[")] {
        run(name, &bracket.repeat(1_000_000)).ends(65, "").says("the limit is 256 levels");
    }
}

#[test]
fn nesting_without_brackets_is_refused() {
    let deep = |piece: &str| piece.repeat(2000);
    let programs = [
        ("a.sct", format!("display({}true);", deep("!"))),
        ("a.sct", format!("integer n; {}1;", deep("n = "))),
        ("a.cmple", format!("{}write(1);", deep("if (true) "))),
        ("a.cfpl", deep("START\n") + &deep("STOP\n")),
        ("a.cfpl", deep("START\n")),
        ("a.plain", deep("start ")),
        ("a.spyc", format!("funcF = {}1;", deep("lambda: "))),
        ("a.spyc", format!("write('a'{});", deep("[0]"))),
        ("a.plain", format!("display({}1);", deep("1 ** "))),
    ];
    for (name, program) in programs {
        run(name, &program).ends(65, "").says("the limit is 256 levels");
    }
}

#[test]
fn nesting_within_the_limit_runs() {
    run("a.sct", &format!("display({}7{});", "(".repeat(250), ")".repeat(250))).ends(0, "7");
    run("a.spyc", &format!("{}write(7);{}", "{".repeat(250), "}".repeat(250))).ends(0, "7\n");
}

#[test]
fn a_source_past_the_size_limits_is_refused() {
    run("a.sct", &";".repeat(3_000_001)).ends(65, "").says("3 million");
    run("a.sct", &" ".repeat((16 << 20) + 1)).ends(65, "").says("16 MiB");
}

#[test]
fn a_long_run_of_nonsense_is_one_error() {
    for piece in ["@", "x ", ")"] {
        assert_eq!(run("a.sct", &piece.repeat(100_000)).ends(65, "").stderr.matches("error[").count(), 1);
    }
}

#[test]
fn long_flat_things_are_not_nesting() {
    run("a.cmple", &format!("Number n = 1; write(0{});", " + n".repeat(1000))).ends(0, "1000");
    let chain: String = (1..1000).map(|n| format!("elif n == {n} then display {n};\n")).collect();
    run("a.plain", &format!("number n = 999;\nif n == 0 then display 0;\n{chain}")).ends(0, "999\n");
    run("a.cfpl", &format!("VAR n AS INT\nSTART\n{}OUTPUT: n\nSTOP", "n = n + 1\n".repeat(1000))).ends(0, "1000");
}

#[test]
fn null_travels_back_along_a_long_chain_of_copies() {
    const LINKS: usize = 1000;
    let each = |line: fn(usize) -> String| (0..LINKS).map(line).collect::<String>();
    let declarations = each(|n| format!("integer v{n} = 1;\n"));
    let copies = each(|n| format!("v{n} = v{};\n", n + 1));
    let program = format!("{declarations}integer v{LINKS};\nv{LINKS} = 2;\n{copies}v{LINKS} = null; display(v0);");
    run("a.sct", &program).ends(0, "1");
    let functions = each(|n| format!("void f{n}() {{ v{n} = v{}; }}\nf{n}();\n", n + 1));
    run("a.sct", &format!("{declarations}integer v{LINKS} = 2;\n{functions}v{LINKS} = null; display(v0);"))
        .ends(0, "1");
    let (starts, copies) = (each(|n| format!("intV{n} = 1;\n")), each(|n| format!("intV{n} = intV{};\n", n + 1)));
    run("a.spyc", &format!("{starts}intV{LINKS} = 2;\n{copies}intV{LINKS} = None; write(intV0);")).ends(0, "1\n");
}

#[test]
fn a_type_travels_back_along_a_long_chain_of_operations() {
    const LINKS: usize = 1000;
    let each = |line: fn(usize) -> String| (0..LINKS).map(line).collect::<String>();
    let (starts, sums) = (each(|n| format!("let v{n} = null;\n")), each(|n| format!("v{n} = abs(v{}) + 1;\n", n + 1)));
    let program = format!("{starts}let v{LINKS} = null;\n{sums}v{LINKS} = 0.5; integer n = v0;");
    run("a.sct", &program).ends(65, "").says("can't take a float");
    let starts = each(|n| format!("listV{n} = [1];\n"));
    let products = each(|n| format!("whenever (len(listV0) > 0) listV{n}[0] = listV{}[0] * 1;\n", n + 1));
    run("a.spyc", &format!("{starts}listV{LINKS} = [1];\n{products}listV{LINKS}[0] = 0.5; write(listV0);"))
        .ends(0, "[1.0]\n");
}
