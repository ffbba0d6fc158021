//! A sixth language, with closures and without prefixes, from a grammar and a table alone.

use super::reference::grammar_accepts;
use crate::lang::spec::*;
use crate::notation::Notation;
use crate::{Capture, Options, Script};

grammar! { "src/lang/tests/tiny/grammar.pest", without nodes: }

static TINY: Language = Language {
    name: "tiny",
    title: "Tiny",
    extensions: &["tiny"],
    rules: Rules { closures: true, output: Output::SpacedLine, ..Rules::BASIC },
    words: Terms { integer: "count", output: "say", declaration: "make {name} = {value}", ..Terms::BASIC },
    notation: Notation { true_word: "yes", false_word: "no", ..Notation::BASIC },
    prompt: PromptWords::BASIC,
    keywords: &["fun", "give", "loop", "make", "say", "when"],
    grammar: GRAMMAR,
    syntax: Syntax { spellings: &[SPELLINGS], ..Syntax::BASIC },
};

const SPELLINGS: &[(Idea, &str)] = &[
    (Idea::If, "when"),
    (Idea::While, "loop"),
    (Idea::Function, "fun"),
    (Idea::Return, "give"),
    (Idea::Variable, "make"),
    (Idea::Output, "say(…)"),
    (Idea::LineComment, "%"),
];

/// A program's output, and the first line of each message about it.
fn run(program: &str) -> (String, Vec<String>) {
    let capture = Capture::with_input("");
    capture.session(Options { language: &TINY, ..Options::default() }).run(Script::new("test", program));
    let headings = capture.take_messages().into_iter().filter_map(|own| Some(own.text.lines().next()?.to_owned()));
    (capture.take_output(), headings.collect())
}

#[track_caller]
fn assert_prints(program: &str, output: &str) {
    assert!(grammar_accepts(&TINY, program));
    assert_eq!(run(program), (output.to_owned(), Vec::new()));
}

#[test]
fn it_runs() {
    let program = "
        make n = 3;
        fun square() { when (n < 4) give 0; give n * n; } % Its type is inferred.
        loop (n < 6) { say(n, square(), n == 4); n = n + 1; }";
    assert_prints(program, "3 0 no\n4 16 yes\n5 25 no\n");
}

#[test]
fn it_has_closures() {
    let program = "
        fun adder(n) { give fun x: x + n; }
        fun counter() { make n = 0; fun next() { n = n + 1; give n; } give next; }
        make add = adder(10);
        make count = counter();
        count();
        say(add(5), adder(1)(2), count());";
    assert_prints(program, "15 3 2\n");
}

#[test]
fn it_is_corrected_in_its_own_words() {
    let first_message = |program| run(program).1.remove(0);
    assert_eq!(first_message("while (1 < 2) { }"), "error[foreign-habit]: Tiny writes `loop` instead of `while`");
    assert_eq!(first_message("// a note"), "error[foreign-habit]: a comment in Tiny starts with `%`, not `//`");
    assert_eq!(
        first_message("make n = 1; n = \"a\";"),
        "error[type-mismatch]: `n` is a count, so it can't take a text"
    );
}
