//! The prompt on a pseudo-terminal.

use std::io::Write;
use std::os::unix::fs::PermissionsExt;
use std::process::Command;

use rexpect::session::{PtySession, spawn_command};

use crate::sandbox::{BINARY, Sandbox};

/// Only a failing test waits this long.
const PATIENCE_MILLISECONDS: u64 = 60_000;
/// The editor turns bracketed paste on when it starts to read, and off when it stops.
const READING: &str = "\x1b[?2004h";
const DONE_READING: &str = "\x1b[?2004l";
const UP: &str = "\x1b[A";
const RIGHT: &str = "\x1b[C";
const CTRL_C: &str = "\x03";
const CTRL_D: &str = "\x04";
const CTRL_R: &str = "\x12";
const BACKSPACE: &str = "\x7f";

pub struct Screen(pub PtySession);

impl Screen {
    pub fn spawn(command: Command) -> Self {
        Self(spawn_command(command, Some(PATIENCE_MILLISECONDS)).unwrap())
    }

    fn ready(command: Command) -> Self {
        let mut screen = Self::spawn(command);
        screen.sees(READING);
        screen
    }

    pub fn plain(sandbox: &Sandbox) -> Self {
        Self::ready(sandbox.command(BINARY, &["--color", "never"]))
    }

    pub fn types(&mut self, keys: &str) -> &mut Self {
        self.0.send(keys).unwrap();
        self.0.flush().unwrap();
        self
    }

    /// Gives what came before.
    #[track_caller]
    pub fn sees(&mut self, text: &str) -> String {
        self.0.exp_string(text).unwrap()
    }

    /// Types keys that end one input, and gives what is written until the editor reads again.
    #[track_caller]
    pub fn enters(&mut self, keys: &str) -> String {
        self.types(keys).sees(DONE_READING);
        let lines = self.sees(READING).replace('\r', "");
        assert!(lines.is_empty() || lines.ends_with('\n'), "the last line is left open: {lines:?}");
        lines.strip_suffix('\n').unwrap_or_default().to_owned()
    }

    fn leaves(mut self) {
        self.types(CTRL_D).0.exp_eof().unwrap();
        assert!(matches!(self.0.process().wait().unwrap(), rexpect::process::WaitStatus::Exited(_, 0)));
    }
}

#[test]
fn a_value_comes_with_its_type_and_a_long_one_is_shortened() {
    let sandbox = Sandbox::new();
    let mut screen = Screen::spawn(sandbox.command(BINARY, &["--lang", "plain"]));
    assert!(screen.sees(READING).contains(":help"));
    screen.sees("sct:plain> ");
    assert_eq!(screen.enters("6 * 7\r"), "42 \x1b[2m: number\x1b[0m");
    assert!(screen.enters("pad(1, 50000)\r").len() < 2000);
    assert!(screen.enters("lost\r").contains("unknown-name"));
    screen.leaves();
}

#[test]
fn code_is_coloured_and_brackets_are_matched() {
    let sandbox = Sandbox::new();
    let mut screen = Screen::ready(sandbox.command(BINARY, &[]));
    screen.types("while (1)").sees("\x1b[35mwhile\x1b[0m \x1b[1;4m(\x1b[0m");
}

#[test]
fn an_unfinished_input_is_indented_and_stays_editable() {
    let sandbox = Sandbox::new();
    let mut screen = Screen::plain(&sandbox);
    screen.types("integer f() {\r").sees("\n ...     ");
    screen.types("return 1;\r}").sees("\n ...     return 1;\r\n ... }");
    assert_eq!(screen.enters(&format!("{UP}\x05{BACKSPACE}5;\r")), "");
    assert_eq!(screen.enters("f()\r"), "15 : integer");
}

#[test]
fn a_condition_of_several_lines_waits_for_its_alternative() {
    let sandbox = Sandbox::new();
    let mut screen = Screen::plain(&sandbox);
    screen.enters("integer n = 1\r");
    assert_eq!(screen.enters("if (n > 0) display(\"now\");\r"), "now");
    assert_eq!(screen.enters("if (n > 1) {\rdisplay(\"a\");\r}\relse {\rdisplay(\"b\");\r}\r"), "b");
    assert_eq!(screen.enters("if (n > 0) {\rdisplay(\"c\");\r}\r\r"), "c");
    assert!(screen.enters("display(1,\r\r\r").contains("error"));
    assert!(screen.enters("display(1]\r").contains("error"));
}

#[test]
fn a_paste_is_one_input_and_one_entry() {
    let sandbox = Sandbox::new();
    let mut screen = Screen::plain(&sandbox);
    screen.enters("integer n = 1\r");
    assert!(screen.enters("\x1b[200~n = 50;\rlost;\r\x1b[201~\r").contains("lost"));
    assert_eq!(screen.enters("\x1b[200~n += 1;\rn *= 2;\rn\x1b[201~\r"), "4 : integer");
    assert_eq!(screen.enters(&format!("{UP}\r")), "10 : integer");
}

#[test]
fn ctrl_c_stops_code_or_a_read_or_clears_the_line() {
    let sandbox = Sandbox::new();
    let mut screen = Screen::plain(&sandbox);
    screen.types("integer n = 1; display(n + 998); while (n > 0) n = 3 - n;\r").sees("999");
    assert!(screen.types(CTRL_C).sees(READING).contains("interrupted"));
    screen.enters("n = input()\r");
    assert!(screen.enters(CTRL_C).contains("interrupted"));
    assert_eq!(screen.enters(&format!("lost{CTRL_C}")), "");
    assert_eq!(screen.enters("n > 0\r"), "true : boolean");
}

#[test]
fn a_program_asks_again_and_type_ahead_is_kept() {
    let sandbox = Sandbox::new();
    let mut screen = Screen::plain(&sandbox);
    screen.types("integer age = input(\"Age? \")\rold\r30\rage + 1\r").sees("try again");
    screen.sees("Age? ");
    screen.sees("31 : integer");
}

#[test]
fn tab_completes_names_commands_and_paths() {
    let sandbox = Sandbox::new().with("long name.sct", "integer velocity = 88;");
    let mut screen = Screen::plain(&sandbox);
    assert!(screen.enters(":lo\tlon\t\r").contains("loaded"));
    assert_eq!(screen.enters("velo\t\r"), "88 : integer");
    screen.types("sqr\t").sees("sqrt");
    assert_eq!(screen.enters("(81)\r"), "9.0 : float");
}

#[test]
fn tabs_in_a_paste_without_brackets_stay() {
    let sandbox = Sandbox::new();
    let mut screen = Screen::plain(&sandbox);
    screen.enters("integer\tsq\t= 4\r");
    screen.enters("string f() {\r\treturn\t\"sq\tb\" + sq;\r}\r");
    assert_eq!(screen.enters("f()\r"), "\"sq\\tb4\" : string");
}

#[test]
fn a_byte_that_is_not_utf8_keeps_its_line() {
    let sandbox = Sandbox::new();
    let mut screen = Screen::plain(&sandbox);
    for keys in [&b"\"a\xF1o\xFF\""[..], b"\x1b[200~\"a\xF1o\xFF\"\x1b[201~"] {
        screen.0.process().get_file_handle().unwrap().write_all(keys).unwrap();
        assert_eq!(screen.enters(" == \"añoÿ\"\r"), "true : boolean");
    }
}

#[test]
fn a_late_else_is_explained_and_comes_back_with_its_if() {
    let sandbox = Sandbox::new();
    let mut screen = Screen::plain(&sandbox);
    screen.enters("integer n = 1\r");
    screen.enters("if (n > 1) display(\"a\");\r");
    assert!(screen.enters("else display(\"b\");\r").contains("has already run"));
    assert_eq!(screen.enters(&format!("{UP}\r")), "b");
}

#[test]
fn an_input_taller_than_the_window_scrolls() {
    let sandbox = Sandbox::new();
    let mut screen =
        Screen::ready(sandbox.command("sh", &["-c", "stty rows 4 cols 40; exec \"$0\" --color never", BINARY]));
    screen.types("\x1b[200~(1\r+ 2\r+ 3\r+ 4\r+ 5\r+ 6\r+ 7)\x1b[201~").sees("\r\x1b[K+ 4\r\n+ 5\r\n+ 6\r\n+ 7)");
    screen.types(&UP.repeat(5)).sees("\r\x1b[K+ 2\r\n+ 3\r\n+ 4\r\n+ 5\x1b[5A");
    assert_eq!(screen.enters("\x050\r"), "46 : integer");
}

#[test]
fn values_that_go_through_a_pipe_come_before_the_next_prompt() {
    let sandbox = Sandbox::new();
    let mut screen = Screen::ready(sandbox.command("sh", &["-c", "\"$0\" | { sleep 0.1; tee log; }", BINARY]));
    assert_eq!(screen.enters("6 * 7\r"), "42");
    screen.leaves();
    assert_eq!(sandbox.read("log"), "42\n");
}

#[test]
fn the_prompt_outlives_the_reader_of_its_output() {
    const NOTICE: &str = "shown here from now on";

    for redirection in ["", "2>&1"] {
        let sandbox = Sandbox::new();
        let script = format!("\"$0\" --color never --lang spyc {redirection} | grep -q stop");
        let mut screen = Screen::ready(sandbox.command("sh", &["-c", &script, BINARY]));
        screen.enters("intN = 42\r");
        // It is more than a pipe holds.
        let shown = screen.enters("write('stop'); write(' ' * 200000 + 'end');\r");
        assert!(shown.matches(NOTICE).count() == 1 && shown.ends_with(" end"));
        assert_eq!(screen.enters("intN\r"), "42 : int");
        assert_eq!(screen.enters(":save a.spyc\r"), "saved a.spyc");
        screen.leaves();
        assert_eq!(sandbox.read("a.spyc"), "intN = 42;\n");
    }
}

#[test]
fn a_fatal_signal_leaves_the_terminal_as_it_was() {
    let sandbox = Sandbox::new().with("a.spyc", "strS = read('? ');");
    for (signal, status) in [("TERM", 143), ("HUP", 129)] {
        for (file, waiting) in [("", READING), ("a.spyc", "\r\x1b[K? ")] {
            let script = format!(
                "stty -g >before; sh -c 'echo $$ >id; exec \"$0\" {file}' \"$0\"; s=$?; stty -g >after; echo status $s"
            );
            let mut screen = Screen::spawn(sandbox.command("sh", &["-c", &script, BINARY]));
            screen.sees(waiting);
            sandbox.shell(&format!("kill -{signal} $(cat id)")).ends(0, "");
            assert_eq!(screen.sees(&format!("status {status}")).contains(DONE_READING), file.is_empty());
            assert_eq!(sandbox.read("after"), sandbox.read("before"));
        }
    }
}

const HISTORY: &str = ".local/state/sct/history";

#[test]
fn a_history_of_format_1_opens_whole_and_its_folder_becomes_private() {
    let entries = "#V2\n1000 + 234\ninteger f() {\\n         return 7;\\n     }\nlength(\"a\\\\\\\\b ñ\")\n:quit\n";
    let sandbox = Sandbox::new().with(HISTORY, entries);
    let mut screen = Screen::plain(&sandbox);
    for (search, answer) in [("234", "1234 : integer"), ("return 7", ""), ("length", "5 : integer")] {
        assert_eq!(screen.enters(&format!("{CTRL_R}{search}\r")), answer);
    }
    assert_eq!(screen.enters("f()\r"), "7 : integer");
    assert!(sandbox.read(HISTORY).starts_with(entries));
    assert_eq!(sandbox.path(".local/state/sct").metadata().unwrap().permissions().mode() & 0o077, 0);
}

#[test]
fn a_limit_on_file_size_costs_neither_the_history_nor_the_prompt() {
    for count in [100, 6000] {
        let entries = (0..count).fold("#V2\n".to_owned(), |text, entry| format!("{text}{entry}\n"));
        let sandbox = Sandbox::new().with(HISTORY, &entries);
        let mut screen =
            Screen::ready(sandbox.command("sh", &["-c", "ulimit -f 1; exec \"$0\" --color never", BINARY]));
        screen.enters(&format!("\x1b[200~let s = \"{}\"\x1b[201~\r", "x".repeat(2000)));
        assert!(screen.enters(":save a.sct\r").contains("limit"));
        screen.leaves();
        assert_eq!(sandbox.read(HISTORY), entries);
    }
}

#[test]
fn two_prompts_share_one_history() {
    let sandbox = Sandbox::new();
    let (mut first, mut second) = (Screen::plain(&sandbox), Screen::plain(&sandbox));
    first.enters("100 + 11\r");
    second.enters("200 + 22\r");
    first.enters("300 + 33\r");
    second.leaves();
    first.leaves();
    let mut third = Screen::ready(sandbox.command(BINARY, &[]));
    assert!(third.enters(&format!("{CTRL_R}22\r")).starts_with("222"));
    assert!(third.enters(&format!("10{RIGHT}\r")).starts_with("111"));
    assert!(third.enters(&format!("{UP}{UP}{UP}\r")).starts_with("333"));
}

#[test]
fn a_home_that_is_missing_or_unwritable_is_no_error() {
    let sandbox = Sandbox::new().with("file", "");
    for home in ["missing", "file"] {
        let mut command = sandbox.command(BINARY, &[]);
        command.env("HOME", sandbox.path(home)).env("NO_COLOR", "1");
        let mut screen = Screen::ready(command);
        assert_eq!(screen.enters("1\r"), "1 : integer");
        screen.leaves();
    }
    assert!(!sandbox.path("missing").exists());
}

#[test]
fn save_asks_before_it_overwrites() {
    let sandbox = Sandbox::new().with("a.sct", "old");
    let mut screen = Screen::plain(&sandbox);
    screen.enters("let n = 1\r");
    for (answer, contents) in [("\r", "old"), ("y\r", "integer n = 1;\n")] {
        screen.enters(":save a.sct\r");
        screen.enters(answer);
        assert_eq!(sandbox.read("a.sct"), contents);
    }
}

#[test]
fn control_characters_never_reach_the_screen() {
    let sandbox = Sandbox::new();
    let mut screen = Screen::plain(&sandbox);
    screen.enters("let s = string(character(27)) + \"[2J\"\r");
    for input in ["s\r", ":vars\r"] {
        assert!(screen.enters(input).contains("\\u{1b}[2J"));
    }
}

#[test]
fn a_dumb_terminal_gets_a_plain_prompt() {
    let sandbox = Sandbox::new();
    let mut command = sandbox.command(BINARY, &[]);
    command.env("TERM", "dumb");
    let mut screen = Screen::spawn(command);
    screen.sees("sct> ");
    screen.types("(1 +\n").sees(" ... ");
    assert!(!screen.types("2)\n").sees("3 : integer").contains('\x1b'));
    screen.leaves();
}

#[test]
fn a_program_ends_its_line_for_the_shell() {
    let sandbox = Sandbox::new().with("a.sct", "display(\"end\");");
    assert_eq!(Screen::spawn(sandbox.command(BINARY, &["a.sct"])).0.exp_eof().unwrap(), "end\r\n");
}
