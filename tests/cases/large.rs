//! Programs that are too large to keep in a file, or too hungry to collect at every allocation.

use crate::case::{About, Case, Expected};

fn case(title: &str, extension: &str, source: &str, arguments: &[&str], stdout: &str) -> Case {
    let file = format!("large.{extension}");
    Case {
        name: format!("large: {title}"),
        arguments: arguments.iter().copied().chain([file.as_str()]).map(String::from).collect(),
        files: vec![(file, source.to_owned())],
        stdout: stdout.to_owned(),
        clean: true,
        ..Case::default()
    }
}

pub fn cases() -> Vec<Case> {
    let mut cases = Vec::from(long_and_flat());
    cases.extend([wide_text(), rings()]);
    // Each would take hours. Only a text of Latin-1 characters is searched in linear time.
    cases.extend(["strip(\"b\" * 5000000 + \"a\")", "find(\"a\" * 5000000 + \"→\")"].map(timed_out));
    cases
}

fn long_and_flat() -> [Case; 3] {
    let sum = format!("integer one = length(\"a\");\ndisplay({});", ["one"; 10_000].join(" + "));

    let branches: Vec<_> = (0..2000).map(|n| format!("if (key == {n}) {{ found = {n}; }}\n")).collect();
    let chain =
        format!("key = 1998 + length(\"a\");\n{}else {{ found = -1; }}\ndisplay(found);", branches.join("else "));

    let callers: String = (0..2000).map(|n| format!("def f{}(listA) {{ return f{n}(listA); }}\n", n + 1)).collect();
    let calls = format!("def f0(listA) {{ return listA[0]; }}\n{callers}write(f2000([7]));");
    [
        case("a long sum is not nesting", "sct", &sum, &[], "10000"),
        case("a long chain of branches is not nesting", "sct", &chain, &[], "1999"),
        case("a long chain of calls is not nesting", "spyc", &calls, &[], "7\n"),
    ]
}

fn wide_text() -> Case {
    let source = "string text = \"\";
        for (integer i = 0; i < 1000000; i++) text += \"€\";
        integer count = 0;
        for (integer i = 0; i < length(text); i++) if (text[i] == '€') count++;
        display(count);";
    case("a wide text takes a million appends and reads", "sct", source, &[], "1000000")
}

fn rings() -> Case {
    let source = "class Node { def init(self, NodeNext) { self.NodeNext = NodeNext; } }
        def ringSize(intSize) {
            NodeFirst = NodeLast = Node(None);
            for intI within scope(1, intSize) NodeLast = Node(NodeLast);
            NodeFirst.NodeNext = NodeLast;
            intCount = 1;
            while (NodeLast is not NodeFirst) { intCount += 1; NodeLast = NodeLast.NodeNext; }
            return intCount;
        }
        write(sum(map(ringSize, [3000000] * 5)));";
    let title = "rings of three million nodes are marked and reclaimed";
    case(title, "spyc", source, &["--memory-limit", "200M"], "15000000\n")
}

fn timed_out(call: &str) -> Case {
    let (title, source) = (format!("a time limit reaches inside {call}"), format!("write((\"a\" * 10000000).{call});"));
    let fault = Expected { severity: "fault".into(), lines: vec![1], about: About::Code("time-limit".into()) };
    Case { diagnostics: vec![fault], ..case(&title, "spyc", &source, &["--time-limit", "0.5"], "") }
}
