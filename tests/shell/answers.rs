//! A program that reads from a pseudo-terminal.

use std::io::Write;

use rexpect::process::WaitStatus;

use crate::sandbox::{BINARY, Sandbox};
use crate::terminal::Screen;

const ECHO: &str = "while (True) { strS = read('? '); write('<' + strS[:9] + '>' + str(len(strS)) + '.'); }";
/// How the editor starts to draw a question, which it does once it has the terminal.
const ASKING: &str = "\r\x1b[K? ";

/// The script finds the binary in `$0`.
fn asking(sandbox: &Sandbox, script: &str) -> Screen {
    let mut screen = Screen::spawn(sandbox.command("sh", &["-c", script, BINARY]));
    screen.sees(ASKING);
    screen
}

fn echo() -> Sandbox {
    Sandbox::new().with("a.spyc", ECHO)
}

#[test]
fn a_line_is_edited_as_at_the_prompt() {
    let sandbox = echo();
    let mut screen = asking(&sandbox, "exec $0 a.spyc");
    let answers: [(&[u8], _); 4] = [
        (b"bd\x1b[Dc\x01a\r", "<abcd>4."),
        (b"\x1b[A\x7f\r", "<abc>3."),
        (b"a\xF1o\xFF\r", "<a\u{F1}o\u{FF}>4."),
        (b"a\t\r", "<a\t>2."),
    ];
    for (keys, echoed) in answers {
        screen.0.process().get_file_handle().unwrap().write_all(keys).unwrap();
        // The terminal's output is read a byte to a character.
        screen.sees(&echoed.bytes().map(char::from).collect::<String>());
        screen.sees(ASKING);
    }
    screen.types("\x04").sees("no more input");
    assert!(!sandbox.path(".local").exists());
}

#[test]
fn pasted_lines_may_be_longer_than_the_terminals_own_limit() {
    let sandbox = echo();
    let mut screen = asking(&sandbox, "stty cols 9999; exec $0 a.spyc");
    screen.types(&format!("{}\r{}\r", "x".repeat(5000), "y".repeat(6000))).sees(">5000.");
    screen.sees(">6000.");
}

#[test]
fn what_is_typed_ahead_is_left_for_the_next_reader() {
    let sandbox = echo().with("once.spyc", "write('<' + read() + '>');");
    let mut screen = Screen::spawn(sandbox.command("sh", &["-c", "read go; $0 once.spyc; $0 a.spyc", BINARY]));
    screen.types("\none\ntwo\n\x04").sees("<one>");
    screen.sees("<two>3.");
    screen.sees("no more input");
}

#[test]
fn ctrl_c_during_a_read_is_a_signal() {
    let sandbox = echo();
    let mut screen = asking(&sandbox, "exec $0 a.spyc");
    screen.types("abc\x03").sees("a.spyc:1");
    assert!(matches!(screen.0.process().wait().unwrap(), WaitStatus::Signaled(_, signal, _) if signal as i32 == 2));

    let mut screen = asking(&sandbox, "trap '' INT; exec $0 a.spyc");
    screen.types("\x03abc\r").sees("<abc>3.");
}

#[test]
fn the_time_limit_ends_a_read_and_gives_the_terminal_back() {
    let sandbox = echo();
    let mut screen =
        asking(&sandbox, "mode=$(stty -g); $0 --time-limit 0.5 a.spyc; [ $mode = $(stty -g) ] && echo same");
    screen.sees("time-limit");
    screen.sees("same");
}

#[test]
fn redirected_output_gets_nothing_of_the_editor() {
    let sandbox = Sandbox::new().with("a.spyc", "strA = read('? '); strB = read('? '); write(strB + strA);");
    let mut screen = asking(&sandbox, "exec $0 a.spyc > out");
    assert!(!screen.types("a\rb\r").0.exp_eof().unwrap().contains("? ? "));
    assert_eq!(sandbox.read("out"), "? ? ba\n");
}

#[test]
fn at_the_prompt_each_pasted_line_answers_one_read() {
    let sandbox = Sandbox::new();
    let mut screen = Screen::plain(&sandbox);
    screen.enters("string a = input(), b = input()\r");
    screen.enters("\x1b[200~x\ry\r\x1b[201~\r");
    assert_eq!(screen.enters("b + a\r"), "\"yx\" : string");
}
