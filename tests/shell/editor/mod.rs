//! `sct lsp`, as an editor uses it.

mod client;
mod differences;

use serde_json::{Value, json};

use crate::sandbox::Sandbox;
use client::{Editor, range};

/// A program in each language, with a variable whose name ends in `Count`, declared on the first line and used last.
const SAMPLES: [(&str, &str, &str); 5] = [
    ("a.sct", "integer myCount = 1;\ninteger f(integer n) {\n  return n;\n}\ndisplay(f(myCount));", "integer"),
    ("a.cfpl", "VAR myCount = 1 AS INT\nSTART\nOUTPUT: \"é\" & (myCount)\nSTOP", "INT"),
    ("a.cmple", "Number myCount = 1;\nComp P {Number x;}\nP p = {2};\nwrite(p.x + (myCount));", "Number"),
    ("a.spyc", "intCount = 1;\nclass A { def f(self) { return \"😀\"; } }\nwrite(A().f(), (intCount));", "int"),
    ("a.plain", "number myCount = 1;\nif myCount > 0 then\n  display(myCount);\nend", "number"),
];

fn hover(editor: &mut Editor, place: &str) -> String {
    let answer = editor.ask_at("hover", place);
    answer["contents"]["value"].as_str().map_or("", |text| text.lines().nth(1).unwrap()).to_owned()
}

fn offers(editor: &mut Editor, place: &str) -> Vec<String> {
    let items = editor.ask_at("completion", place);
    items.as_array().unwrap().iter().map(|item| item["label"].as_str().unwrap().to_owned()).collect()
}

#[test]
fn every_language_gets_every_answer() {
    let mut editor = Editor::ready(Sandbox::new());
    for (name, text, ty) in SAMPLES {
        assert_eq!(editor.open(name, text), [] as [Value; 0], "{name}");
        assert!(hover(&mut editor, "Cou|nt)").ends_with(&format!("Count: {ty}")), "{name}");
        assert_eq!(editor.ask_at("definition", "Count|)")["range"]["start"]["line"], 0, "{name}");
        assert!(offers(&mut editor, "Cou|nt)").iter().any(|offer| offer.ends_with("Count")), "{name}");
        assert_eq!(editor.ask("documentSymbol", json!({}))[0]["detail"], ty, "{name}");
        assert!(editor.ask("semanticTokens/full", json!({}))["data"].as_array().unwrap().len() > 25, "{name}");
    }
}

#[test]
fn a_quick_fix_mends_a_mistake_after_wide_characters_and_crlf() {
    let mut editor = Editor::ready(Sandbox::new());
    let found = editor.open("a.sct", "integer total = 1;\r\ndisplay(\"é😀\", totl);\r\n");
    assert_eq!((&found[0]["code"], &found[0]["range"]), (&json!("unknown-name"), &range([1, 15, 1, 19])));

    let mut fixes =
        |lines| editor.ask("codeAction", json!({ "range": range(lines), "context": { "diagnostics": [] } }));
    assert_eq!(fixes([0, 0, 0, 0]), json!([]));
    let action = fixes([1, 0, 1, 0])[0].take();
    assert_eq!(action["title"], "Change `totl` to `total`");
    let edit = &action["edit"]["changes"][&editor.uri][0];
    assert_eq!(editor.change(json!({ "range": edit["range"], "text": edit["newText"] })), [] as [Value; 0]);

    assert_eq!(editor.change(json!({ "text": "display(1)" }))[0]["severity"], 2);
    editor.notify("textDocument/didClose", json!({ "textDocument": { "uri": editor.uri } }));
    assert_eq!(editor.diagnostics(), [] as [Value; 0]);
}

#[test]
fn a_half_typed_line_leaves_its_function_understood() {
    let text = "Comp Leg {Number cm;}\nComp Pet {Sentence name; Leg leg;}\n\
                Number other(Number hidden) { return hidden; }\n\
                Number size(Pet pet) {\n  Number scale = 2;\n  pet.leg.\n  return scale;\n}\n\
                Number more(Pet cat) {\n  write(cat.na\n  if (ca > ) {\n    return 1;\n  }\n  return 2;\n}\n";
    let mut editor = Editor::with("a.cmple", text);
    assert_eq!(offers(&mut editor, "pet.leg.|"), ["cm"]);
    assert_eq!(offers(&mut editor, "cat.na|"), ["name", "leg"]);
    assert_eq!(hover(&mut editor, "return sc|ale"), "scale: Number");
    assert_eq!(hover(&mut editor, "|pet.leg"), "pet: Pet");
    let words = offers(&mut editor, "(ca| >");
    let has = |word: &str| words.iter().any(|own| own == word);
    assert!(has("cat") && has("size") && has("while") && has("length") && !has("hidden") && !has("scale"), "{words:?}");
}

#[test]
fn members_come_from_classes_modules_and_built_in_types() {
    let text = "import math as m;\nclass A { def init(self) { self.intN = 1; }\n def f(self) {\n self.\n } }\n\
                listA = [1];\nwrite(m.pi, \"in a string\"); # in a comment #\nlistA.";
    let mut editor = Editor::with("a.spyc", text);
    assert_eq!(offers(&mut editor, " self.|\n"), ["intN", "init", "f"]);
    assert!(offers(&mut editor, "m.|pi").contains(&"sqrt".to_owned()));
    assert!(offers(&mut editor, "listA.|").contains(&"append".to_owned()));
    assert!(offers(&mut editor, "a str|ing").is_empty() && offers(&mut editor, "a com|ment").is_empty());
}

#[test]
fn an_import_leads_to_its_file() {
    let sandbox = Sandbox::new().with("my café/geo.spyc", "\ndef area(intW) { return intW * oops; }");
    let mut editor = Editor::ready(sandbox);
    let found = editor.open("my café/a.spyc", "\n\nimport geo;\nwrite(geo.area(2));");
    let module = editor.uri_of("my café/geo.spyc");
    assert_eq!(found[0]["range"], range([2, 7, 2, 10]));
    assert_eq!(found[0]["relatedInformation"][0]["location"], json!({ "uri": module, "range": range([1, 31, 1, 35]) }));
    assert_eq!(editor.ask_at("definition", "ar|ea"), json!({ "uri": module, "range": range([1, 4, 1, 8]) }));
    assert_eq!(editor.ask_at("definition", "g|eo;")["uri"], module);

    std::fs::write(editor.sandbox.path("my café/geo.spyc"), "def area(intW) { return intW; }").unwrap();
    editor.notify("textDocument/didSave", json!({ "textDocument": { "uri": module } }));
    assert_eq!(editor.diagnostics(), [] as [Value; 0]);
}

#[test]
fn an_open_module_wins_over_its_file() {
    let saved = Sandbox::new().with("geo.spyc", "import units;").with("units.spyc", "intMetre = 1;");
    let mut editor = Editor::ready(saved);
    let (main, units) = (editor.uri_of("a.spyc"), editor.uri_of("units.spyc"));
    let codes = |editor: &mut Editor, uri: &str| {
        editor.uri = uri.to_owned();
        editor.diagnostics().iter().map(|found| found["code"].as_str().unwrap().to_owned()).collect::<Vec<_>>()
    };
    let text = |uri: &str, text: &str| json!({ "textDocument": { "uri": uri, "text": text }, "contentChanges": [{ "text": text }] });
    assert!(editor.open("b.spyc", "write(1);").is_empty());
    assert!(editor.open("a.spyc", "import geo;\nwrite(geo.units.intMetre);").is_empty());

    // `b.spyc` imports nothing, so no report on it comes between these.
    editor.notify("textDocument/didOpen", text(&units, "intMile = 1;"));
    assert_eq!([codes(&mut editor, &main), codes(&mut editor, &units)], [vec!["unknown-member"], vec![]]);
    editor.notify("textDocument/didChange", text(&units, "\n\nintMetre = 2;"));
    assert!(codes(&mut editor, &main).is_empty() && codes(&mut editor, &units).is_empty());
    editor.uri = main.clone();
    assert_eq!(editor.ask_at("definition", "int|Metre"), json!({ "uri": units, "range": range([2, 0, 2, 8]) }));

    editor.notify("textDocument/didClose", text(&units, ""));
    assert!(codes(&mut editor, &units).is_empty() && codes(&mut editor, &main).is_empty());
    assert_eq!(editor.ask_at("definition", "int|Metre")["range"], range([0, 0, 0, 8]));
}

#[test]
fn a_module_that_was_never_saved_can_be_imported() {
    let mut editor = Editor::ready(Sandbox::new());
    assert_eq!(editor.open("a.spyc", "import geo;")[0]["code"], "import-failed");
    let module = json!({ "uri": editor.uri_of("geo.spyc"), "text": "intN = 1;" });
    editor.notify("textDocument/didOpen", json!({ "textDocument": module }));
    assert!(editor.diagnostics().is_empty());
}

#[test]
fn symbols_nest_as_they_do_in_the_text() {
    let mut editor = Editor::with("a.spyc", "class A {\n  def f(self, intN) { return intN; }\n}\nintZ = 1;");
    let symbols = editor.ask("documentSymbol", json!({}));
    assert_eq!((&symbols[0]["range"], &symbols[0]["selectionRange"]), (&range([0, 0, 2, 1]), &range([0, 6, 0, 7])));
    assert_eq!(symbols[0]["children"][0]["children"][1]["name"], "intN");
    assert_eq!(symbols[1]["name"], "intZ");
}

#[test]
fn semantic_tokens_count_utf16_and_stay_on_one_line() {
    let mut editor = Editor::with("a.sct", "~^ é\r\n^~ string s = \"😀\" + s;");
    let data: Vec<usize> = serde_json::from_value(editor.ask("semanticTokens/full", json!({}))["data"].take()).unwrap();
    let legend = &editor.introduction["capabilities"]["semanticTokensProvider"]["legend"]["tokenTypes"];
    let tokens: Vec<_> =
        data.chunks(5).map(|token| (token[0], token[1], token[2], legend[token[3]].as_str().unwrap())).collect();
    let expected = [
        (0, 0, 4, "comment"),
        (1, 0, 2, "comment"),
        (0, 3, 6, "type"),
        (0, 7, 1, "variable"),
        (0, 2, 1, "operator"),
        (0, 2, 4, "string"),
        (0, 5, 1, "operator"),
        (0, 2, 1, "variable"),
    ];
    assert_eq!(tokens, expected);
}

#[test]
fn every_keystroke_of_a_program_gets_answers() {
    let mut editor = Editor::ready(Sandbox::new());
    for (name, text, _) in SAMPLES {
        editor.open(name, "");
        let end = range([99, 0, 99, 0]);
        for character in text.chars() {
            let found = editor.change(json!({ "range": end, "text": character }));
            assert!(found.iter().all(|diagnostic| diagnostic["code"] != "internal-error"), "{found:?}");
            let context = json!({ "diagnostics": [], "triggerKind": 1 });
            let params = json!({ "position": end["end"], "range": range([0, 0, 99, 0]), "context": context });
            for feature in ["hover", "definition", "completion", "documentSymbol", "semanticTokens/full", "codeAction"]
            {
                editor.ask(feature, params.clone());
            }
        }
    }
}

#[test]
fn a_malformed_message_is_refused_and_the_next_is_answered() {
    let mut editor = Editor::with("a.sct", "integer n = 1;");
    for (body, code) in [("{not json", -32700), ("[1]", -32600), (r#"{"id":7,"method":5}"#, -32600)] {
        editor.send(body);
        assert_eq!(editor.receive()["error"]["code"], code, "{body}");
    }
    assert_eq!(editor.request("textDocument/hover", json!({ "position": -1 }))["error"]["code"], -32602);
    assert_eq!(editor.request("workspace/dance", Value::Null)["error"]["code"], -32601);
    editor.send_raw("noise\r\n\r\nContent-Length: 99999999999999\r\n\r\n");
    editor.notify("textDocument/didChange", json!(3));
    assert_eq!(hover(&mut editor, "|n ="), "n: integer");
    editor.uri = "untitled:never-opened".to_owned();
    assert_eq!(editor.ask_at("hover", "|n ="), Value::Null);
}

#[test]
fn the_exit_status_says_whether_a_shutdown_came_first() {
    let mut early = Editor::start(Sandbox::new());
    assert_eq!(early.request("shutdown", Value::Null)["error"]["code"], -32002);
    assert_eq!(early.leave(), Some(1));

    let mut editor = Editor::ready(Sandbox::new());
    assert_eq!(editor.request("shutdown", Value::Null).get("result"), Some(&Value::Null));
    assert_eq!(editor.request("textDocument/hover", Value::Null)["error"]["code"], -32600);
    editor.notify("exit", Value::Null);
    assert_eq!(editor.leave(), Some(0));
}
