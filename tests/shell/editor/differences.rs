//! The ways in which editors differ: what they can do, how they spell a URI, and what their text may hold.

use serde_json::{Value, json};

use super::client::{Editor, range};
use crate::sandbox::Sandbox;

const MISSPELT: &str = "integer total = 1; display(\"é😀\", totl);";

fn able_to(capabilities: Value) -> Editor {
    Editor::start(Sandbox::new()).able_to(capabilities)
}

fn fixes(editor: &mut Editor, only: Value) -> Vec<Value> {
    let params = json!({ "range": range([0, 0, 0, 0]), "context": { "diagnostics": [], "only": only } });
    editor.ask("codeAction", params).as_array().unwrap().clone()
}

#[test]
fn a_uri_is_answered_as_it_was_spelt() {
    let mut editor = Editor::ready(Sandbox::new().with("año[1]/geo.spyc", "def area(intW) { return intW; }"));
    let module = editor.uri_of("año[1]/geo.spyc");
    editor.open_uri(&module, "def area(intW) { return intW; }");
    let found = editor.open("año[1]/a|b.spyc", "import geo; intTotal = 1; write(geo.area(intTotl));");
    assert_eq!(found.len(), 1, "{found:?}");
    assert_eq!(editor.ask_at("definition", "ar|ea")["uri"], module);
    assert!(fixes(&mut editor, Value::Null)[0]["edit"]["changes"][&editor.uri].is_array());
}

#[test]
fn a_lone_surrogate_takes_one_column() {
    let mut editor = Editor::with("a.sct", "");
    let change = json!({ "textDocument": { "uri": editor.uri }, "contentChanges": [{ "text": "display(\"?\", x);" }] });
    editor.send(&json!({ "method": "textDocument/didChange", "params": change }).to_string().replace('?', r"\ud83d"));
    assert_eq!(editor.diagnostics()[0]["range"], range([0, 13, 0, 14]));
}

#[test]
fn a_mark_and_soft_breaks_are_read_as_check_reads_them() {
    let text = "\u{FEFF}integer total = 1; ~~ one\u{2028}display(totl); ~~ two\u{B}display(total);\u{1A}";
    Sandbox::new().with("a.sct", text).sct(&["check", "a.sct"], "").ends(65, "").says("`totl`");
    let mut editor = Editor::ready(Sandbox::new());
    let found = editor.open("a.sct", text);
    assert_eq!((found.len(), &found[0]["range"]), (1, &range([0, 35, 0, 39])));
    assert_eq!(editor.ask_at("definition", "(tot|al)")["range"], range([0, 9, 0, 14]));
    assert_eq!(editor.change(json!({ "range": found[0]["range"], "text": "total" })), [] as [Value; 0]);
    assert_eq!(editor.change(json!({ "text": "a\0b" }))[0]["code"], "unreadable-file");
}

#[test]
fn positions_count_in_the_encoding_that_the_client_prefers() {
    for (name, start) in [("utf-8", 37), ("utf-16", 34), ("utf-32", 33)] {
        let mut editor = able_to(json!({ "general": { "positionEncodings": ["morse", name, "utf-16"] } }));
        assert_eq!(editor.introduction["capabilities"]["positionEncoding"], name);
        let place = range([0, start, 0, start + 4]);
        assert_eq!(editor.open("a.sct", MISSPELT)[0]["range"], place);
        assert_eq!(editor.change(json!({ "range": place, "text": "total" })), [] as [Value; 0]);
    }
}

#[test]
fn only_the_kinds_of_action_that_were_asked_for_come() {
    let mut editor = Editor::with("a.sct", MISSPELT);
    let wanted = [json!(["source.organizeImports"]), json!(["quick"]), json!(["refactor", "quickfix"]), json!([""])];
    assert_eq!(wanted.map(|only| fixes(&mut editor, only).len()), [0, 0, 1, 1]);
}

#[test]
fn a_client_with_no_capabilities_gets_the_oldest_forms() {
    let mut editor = able_to(json!({}));
    editor.open("a.cmple", "Comp Pet {Number legs;}\nPet cat = {4};\nwrite(cat.legs);");
    let contents = editor.ask_at("hover", "c|at.")["contents"].take();
    assert_eq!(contents, json!({ "kind": "plaintext", "value": "cat: Pet\nvariable" }));
    let symbols = editor.ask("documentSymbol", json!({}));
    assert_eq!((&symbols[0]["kind"], &symbols[0]["location"]["uri"]), (&json!(5), &json!(editor.uri)));
    assert_eq!((&symbols[1]["name"], &symbols[1]["containerName"]), (&json!("legs"), &json!("Pet")));
    let offers = editor.ask_at("completion", "c|at.");
    assert!(offers.as_array().unwrap().iter().all(|offer| offer["kind"].as_u64().unwrap() <= 18));

    let twice = &editor.open("a.sct", "integer n;\ninteger n;")[0];
    assert!(twice.get("relatedInformation").is_none() && twice["message"].as_str().unwrap().contains("\nline 1: "));
    editor.open("a.sct", MISSPELT);
    assert_eq!(fixes(&mut editor, Value::Null), [] as [Value; 0]);
}

#[test]
fn a_fix_is_a_command_where_actions_can_hold_no_edit() {
    let mut editor = able_to(json!({ "workspace": { "applyEdit": true } }));
    editor.open("a.sct", MISSPELT);
    let command = fixes(&mut editor, Value::Null).remove(0);
    assert_eq!(editor.introduction["capabilities"]["executeCommandProvider"]["commands"][0], command["command"]);
    let request = editor.request("workspace/executeCommand", command);
    assert_eq!(request["method"], "workspace/applyEdit");
    assert_eq!(request["params"]["edit"]["changes"][&editor.uri][0]["newText"], "total");
    assert_eq!(editor.receive().get("result"), Some(&Value::Null));
}

#[test]
fn colours_keep_to_the_types_that_the_client_knows() {
    let known = json!({ "tokenTypes": ["variable", "type"], "tokenModifiers": ["readonly"] });
    let mut editor = able_to(json!({ "textDocument": { "semanticTokens": known } }));
    editor.open("a.cmple", "Comp P {Number x;}");
    let legend = &editor.introduction["capabilities"]["semanticTokensProvider"]["legend"];
    assert_eq!(*legend, json!({ "tokenTypes": ["type", "variable"], "tokenModifiers": ["readonly"] }));
    assert_eq!(
        editor.ask("semanticTokens/full", json!({}))["data"],
        json!([0, 5, 1, 0, 0, 0, 3, 6, 0, 0, 0, 7, 1, 1, 0])
    );
}

#[test]
#[cfg(unix)]
fn the_server_ends_with_the_process_that_it_was_told_to_watch() {
    for spelling in ["--clientProcessId=ID", "--stdio --clientProcessId ID"] {
        let sandbox = Sandbox::new();
        let mut watched = sandbox.command("cat", &[]).stdin(std::process::Stdio::piped()).spawn().unwrap();
        let mut command = sandbox.command(crate::sandbox::BINARY, &["lsp"]);
        command.args(spelling.replace("ID", &watched.id().to_string()).split(' '));
        let mut editor = Editor::spawn(sandbox, command).able_to(json!({}));
        watched.wait().unwrap();
        assert_eq!(editor.is_left(), Some(1));
    }
}

#[test]
fn the_server_needs_no_second_thread() {
    let sandbox = Sandbox::new();
    let mut command = sandbox.command(crate::sandbox::BINARY, &["lsp"]);
    command.env("RUST_MIN_STACK", crate::sandbox::IMPOSSIBLE_STACK);
    assert_eq!(Editor::spawn(sandbox, command).able_to(json!({})).open("a.sct", MISSPELT).len(), 1);
}
