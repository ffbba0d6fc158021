//! sct as a process: under the shell's limits, with signals, and on streams that another program has set up.

use std::io::{Read, Write};
use std::os::fd::OwnedFd;
use std::os::unix::net::UnixStream;
use std::os::unix::process::ExitStatusExt;
use std::process::{Child, Stdio};

use crate::sandbox::{BINARY, IMPOSSIBLE_STACK, Ran, Sandbox};

const SIGINT: i32 = 2;
const DEEP: &str = "integer f(integer n) { if (n == 0) return 0; return f(n - 1) % 7 + 1; } display(f(100000));";
const ENDLESS: &str = "integer f(integer n) { return f(n + 1) % 7 + 1; } display(f(0));";

/// Starts a script whose `sct` writes a byte and then reads a line, and waits for the byte.
fn waiting(sandbox: &Sandbox, script: &str) -> Child {
    let mut command = sandbox.command("sh", &["-c", script, BINARY]);
    let mut child = command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
    child.stdout.as_mut().unwrap().read_exact(&mut [0]).unwrap();
    child
}

fn interrupt(sandbox: &Sandbox, child: &Child) {
    sandbox.shell(&format!("kill -INT {}", child.id())).ends(0, "");
}

#[test]
fn recursion_goes_as_deep_under_any_stack_limit() {
    let sandbox = Sandbox::new().with("deep.sct", DEEP).with("endless.sct", ENDLESS);
    for limit in ["$(ulimit -Hs)", "256"] {
        sandbox
            .shell(&format!("ulimit -s {limit}; $0 deep.sct; $0 endless.sct"))
            .ends(70, "5")
            .says("endless-recursion");
    }
}

#[test]
#[cfg(target_os = "linux")]
fn every_command_works_in_a_small_address_space() {
    let sandbox = Sandbox::new().with("deep.sct", DEEP).with("deep.out", "5").with("endless.sct", ENDLESS);
    let sandbox = sandbox.with("greedy.spyc", "write(1); listA = []; while (True) listA.append([len(listA)] * 999);");
    for limit in ["-v", "-d"] {
        let run = |arguments: &str| sandbox.shell(&format!("ulimit {limit} 262144; $0 {arguments}"));
        run("--time-limit 600 deep.sct").ends(0, "5");
        run("check deep.sct").ends(0, "");
        run("test --time-limit 600 deep.sct >/dev/null").ends(0, "");
        run("endless.sct").ends(70, "").says("endless-recursion");
        run("greedy.spyc").ends(70, "1\n").says("the limit is 128M");
        run("--memory-limit 4G greedy.spyc").ends(70, "1\n").says("out-of-memory");
    }
}

#[test]
#[cfg(target_os = "linux")]
fn the_prompt_recovers_when_the_system_refuses_memory() {
    // What large objects give back to the allocator need not be in one piece.
    for (width, length) in [(1, 3_000_000), (40, 3_000_000), (999, 500_000)] {
        let fill = format!("while (True) listA.append([str(len(listA))] * {width});");
        let large = &format!("len([0] * {length})");
        let lines = ["listA = []", &fill, "[1, 2]", "listA = []", large, &fill, ":reset", "[5, 6]", large];
        let sandbox = Sandbox::new().with("inputs", lines.join("\n"));
        let ran = sandbox.shell("ulimit -d 98304; $0 --memory-limit 4G --lang spyc <inputs");
        ran.ends(70, &format!("[1, 2]\n{length}\n[5, 6]\n{length}\n")).says("no more to give");
        assert_eq!(ran.stderr.matches("fault[").count(), 2, "{ran:?}");
    }
}

#[test]
fn the_prompt_recovers_from_a_heap_full_of_small_objects() {
    let class = "class N { def init(self, NNext) { self.NNext = NNext; } }";
    let fill = "while (True) NA = N(NA);";
    let lines = [class, "NA = N(None)", fill, "[1, 2]", fill, "NA = N(None)", "len([0] * 100000)"];
    let ran = Sandbox::new().sct(&["--memory-limit", "2M", "--lang", "spyc"], lines.join("\n"));
    assert_eq!(ran.ends(70, "[1, 2]\n100000\n").stderr.matches("the limit is 2M").count(), 2, "{ran:?}");
}

#[test]
#[cfg(target_os = "linux")]
fn the_checker_keeps_within_a_small_stack() {
    let (open, close) = ("abs(".repeat(240), ")".repeat(240));
    let chain: String =
        (0..30).map(|n| format!("def f{n}(intN) {{ return {open}f{}(intN){close}; }}\n", n + 1)).collect();
    let sandbox = Sandbox::new().with("a.spyc", chain + "def f30(intN) { return intN; } write(f0(1));");
    sandbox.shell("ulimit -d 65536; $0 check a.spyc").ends(0, "");
}

#[test]
#[cfg(target_os = "linux")]
fn the_compiler_says_when_it_runs_out_of_memory() {
    let sandbox = Sandbox::new().with("a.sct", "display(1);\n".repeat(500_000));
    let ran = sandbox.shell("ulimit -d 32768; $0 --message-format json a.sct");
    ran.ends(70, "").says(r#""code":"out-of-memory""#).never_says("allocation");
}

#[test]
#[cfg(target_os = "linux")]
fn output_is_kept_when_the_system_refuses_memory_outside_the_heap() {
    let sandbox = Sandbox::new().with("a.spyc", "strS = 'x' * 100000000; write(1); raise ValueError(strS);");
    sandbox.shell("ulimit -v 262144; $0 a.spyc").ends(70, "1\n").says("out-of-memory");
}

#[test]
fn only_a_time_limit_needs_a_thread() {
    let sandbox = Sandbox::new().with("deep.sct", DEEP).with("deep.out", "5");
    let run = |arguments: &str| sandbox.shell(&format!("RUST_MIN_STACK={IMPOSSIBLE_STACK} $0 {arguments}"));
    run("deep.sct").ends(0, "5");
    run("--time-limit 600 deep.sct").ends(70, "").says("no thread to spare");
    let graded = run("test deep.sct");
    assert!(graded.status == 1 && graded.stdout.contains("could not be run"), "{graded:?}");
}

#[test]
fn ctrl_c_ends_the_process_by_its_signal_but_a_status_of_130_does_not() {
    let sandbox = Sandbox::new().with("a.sct", "integer main() { return 130; }");
    sandbox.sct(&["a.sct"], "").ends(130, "");
    let mut child = waiting(&sandbox, "exec $0 -e 'string s = input(\"?\")'");
    let _held_open = child.stdin.take();
    interrupt(&sandbox, &child);
    assert_eq!(child.wait().unwrap().signal(), Some(SIGINT));
}

#[test]
fn a_recursion_that_catches_its_own_overflow_can_be_stopped() {
    for handler in ["except RecursionError", "except", "finally"] {
        let program = format!("def f() {{ try {{ f(); }} {handler} {{ f(); }} }} f();");
        Sandbox::new()
            .with("a.spyc", program)
            .sct(&["--time-limit", "0.1", "a.spyc"], "")
            .ends(70, "")
            .says("time-limit");
    }
}

#[test]
fn a_limit_passes_every_handler_and_names_every_call() {
    let program = "def f(intN) { try { whenever (intN == 0) write('x' * 99); f(intN - 1); }
        except { write('caught'); } finally { write('cleaned'); } }
        f(1000);";
    let ran = Sandbox::new().with("a.spyc", program).sct(&["--output-limit", "1", "a.spyc"], "");
    ran.ends(70, "x").says("through 991 more calls").says("called from a.spyc:3");
}

#[test]
fn a_stop_during_a_collection_loses_no_object() {
    let lines = [
        "def texts(strS) { listT = []; for intN within scope(5000) listT.append(str(intN) + strS); return listT; }",
        "listKept = texts('a long text')",
        "def f(intN) { whenever (intN > 0) f(intN - 1); while (True) listKept[0] = str(len([intN] * 100000)); }",
        "f(200000)",
        "listNew = texts('other words')",
        "listKept[1:] == texts('a long text')[1:]",
    ];
    let ran = Sandbox::new().sct(&["--time-limit", "2", "--lang", "spyc"], lines.join("\n"));
    ran.ends(70, "True\n").says("time-limit");
}

#[test]
fn handlers_leave_room_for_a_deep_recursion() {
    let attempts = "try { intS += 1 // intN; } except ZeroDivisionError { return 0; }".repeat(40);
    let program = format!("def f(intN) {{ intS = 0; {attempts} return f(intN - 1) + intS; }} write(f(100000));");
    Sandbox::new().with("a.spyc", program).sct(&["a.spyc"], "").ends(0, "40\n");
}

#[test]
fn an_ignored_interrupt_stays_ignored() {
    let sandbox = Sandbox::new().with("a.sct", "string s = input(\"?\"); display(s);");
    let mut child = waiting(&sandbox, "trap '' INT; exec $0 a.sct");
    interrupt(&sandbox, &child);
    child.stdin.take().unwrap().write_all(b"alive\n").unwrap();
    Ran::from(child.wait_with_output().unwrap()).ends(0, "alive");
}

#[test]
fn the_time_limit_ends_a_read_from_a_silent_pipe() {
    let sandbox = Sandbox::new().with("a.sct", "string s = input(\"?\");");
    let mut child = waiting(&sandbox, "exec $0 --time-limit 0.2 a.sct");
    let _held_open = child.stdin.take();
    Ran::from(child.wait_with_output().unwrap()).ends(70, "").says("time-limit");
}

#[test]
fn non_blocking_streams_lose_nothing() {
    const SIZE: usize = 2_000_000;

    let sandbox = Sandbox::new();
    let (mut ours, theirs) = UnixStream::pair().unwrap();
    theirs.set_nonblocking(true).unwrap();
    let [stdin, stdout, stderr] = [(); 3].map(|()| OwnedFd::from(theirs.try_clone().unwrap()));
    drop(theirs);
    let mut child =
        sandbox.command(BINARY, &["--lang", "spyc", "-"]).stdin(stdin).stdout(stdout).stderr(stderr).spawn().unwrap();
    let program = format!("{}write('@' * {SIZE}); raise ValueError('%' * {SIZE});", " ".repeat(SIZE));
    ours.write_all(program.as_bytes()).unwrap();
    ours.shutdown(std::net::Shutdown::Write).unwrap();
    // Small reads keep the writer waiting.
    let written = std::io::BufReader::with_capacity(16, ours).bytes().map(Result::unwrap).collect::<Vec<_>>();
    let written = String::from_utf8(written).unwrap();
    assert!(written.contains(&format!("{}\nfault[", "@".repeat(SIZE))) && written.contains("<stdin>:1"));
    assert_eq!(child.wait().unwrap().code(), Some(70));
}

#[test]
fn input_may_have_any_line_ends() {
    let sandbox =
        Sandbox::new().with("a.sct", "string a = input(), b = input(); integer c = input(); display(c, b, a);");
    for input in ["x\ry\r3\r", "x\r\ny\r\n3", "x\ny\r3\r\n"] {
        sandbox.sct(&["a.sct"], input).ends(0, "3 y x");
        let utf16: Vec<u8> = input.encode_utf16().flat_map(u16::to_le_bytes).collect();
        sandbox.sct(&["a.sct"], utf16).ends(0, "3 y x");
    }
}
