//! `sct tokens`, `sct tree`, `sct symbols` and `sct completions`.

use serde_json::{Value, json};

use crate::sandbox::{Ran, Sandbox};

fn stage(command: &str, language: &str, format: &str, text: &str) -> Ran {
    Sandbox::new().sct(&[command, "-", "--lang", language, "--format", format], text)
}

#[test]
fn the_lexeme_table_takes_text_that_is_no_program() {
    stage("tokens", "simplicty", "text", "while \"é\" 9lives\r\n) + ~~ why\r\n").ends(
        0,
        "line  column  lexeme  class\n\
         1     1       while   keyword\n\
         1     7       \"é\"     literal\n\
         1     11      9lives  invalid\n\
         2     1       )       delimiter\n\
         2     3       +       operator\n\
         2     5       ~~ why  comment\n",
    );
}

#[test]
fn a_lexeme_is_quoted_in_csv_and_never_holds_a_raw_control() {
    stage("tokens", "cmple", "csv", "\"a,b\" \u{1b}")
        .ends(0, "line,column,lexeme,class\n1,1,\"\"\"a,b\"\"\",literal\n1,7,\\u{1b},invalid\n");
    let ran = stage("tokens", "cmple", "json", "\u{9b}");
    assert!(ran.stdout.is_ascii(), "{ran:?}");
    let rows: Value = serde_json::from_str(&ran.stdout).unwrap();
    assert_eq!(rows, json!([{ "line": 1, "column": 1, "lexeme": "\u{9b}", "class": "invalid" }]));
}

#[test]
fn an_empty_file_has_empty_tables() {
    stage("tokens", "plain", "json", "").ends(0, "[\n]\n");
    stage("symbols", "spyc", "csv", "").ends(0, "name,kind,type,scope,line\n");
}

#[test]
fn the_tree_needs_good_syntax_but_no_declarations() {
    let text = stage("tree", "simplicty", "text", "a = b + 1;").stdout;
    assert!(text.starts_with("program\n  ") && text.contains("operator +"), "{text}");
    let tree: Value = serde_json::from_str(&stage("tree", "simplicty", "json", "\n  a = b + 1;").stdout).unwrap();
    assert_eq!((&tree["children"][0]["line"], &tree["children"][0]["column"]), (&json!(2), &json!(3)));
    let dot = stage("tree", "simplicty", "dot", "a = \"b\";").stdout;
    assert!(dot.starts_with("digraph") && dot.contains(r#"literal \"b\""#), "{dot}");
    stage("tree", "simplicty", "text", "a = ;").ends(65, "").says("error[");
    stage("tree", "simplicty", "csv", "").ends(2, "");
}

#[test]
fn every_language_has_a_symbol_table_in_its_own_words() {
    let samples = [
        (
            "simplicty",
            "void f(float x) {\n  let on = true;\n}",
            "f,function,void f(float x),global,1\nx,parameter,float,f,1\non,variable,boolean,f,2\n",
        ),
        ("cfpl", "VAR on AS BOOL\nSTART\nSTOP", "on,variable,BOOL,global,1\n"),
        (
            "cmple",
            "Item Side {Left}\nComp Door {Side hinge;}",
            "Side,enumeration,Side,global,1\nLeft,member,Side,Side,1\nDoor,record,Door,global,2\nhinge,field,Side,Door,2\n",
        ),
        (
            "spyc",
            "from math import pi;\nclass Box { intMade = 0; }\ndef f() { def g() { return 1; } return g(); }",
            "Box,class,Box,global,2\nintMade,field,int,Box,2\nf,function,def f(),global,3\ng,function,def g(),f,3\n",
        ),
        ("plain", "truefalse on = true;", "on,variable,truefalse,global,1\n"),
    ];
    for (language, program, rows) in samples {
        stage("symbols", language, "csv", program).ends(0, &format!("name,kind,type,scope,line\n{rows}"));
    }
}

#[test]
fn a_parameter_has_the_type_of_each_call() {
    let ran = stage("symbols", "spyc", "csv", "def f(listA) { write(listA); } f([1]); f([\"a\"]); f([2]);");
    assert!(ran.stdout.contains("listA,parameter,list of int or list of str,f,1"), "{ran:?}");
}

#[test]
fn a_program_with_an_error_still_lists_its_symbols() {
    stage("symbols", "simplicty", "csv", "integer n = oops;")
        .ends(65, "name,kind,type,scope,line\nn,variable,integer,global,1\n")
        .says("`oops`");
    Sandbox::new().sct(&["symbols", "absent.sct"], "").ends(66, "");
}

#[test]
fn completions_know_the_commands() {
    for shell in ["bash", "zsh", "fish", "powershell", "elvish"] {
        let ran = Sandbox::new().sct(&["completions", shell], "");
        assert!(ran.status == 0 && ran.stdout.contains("symbols") && ran.stdout.contains("time-limit"), "{shell}");
    }
    Sandbox::new().sct(&["completions", "dos"], "").ends(2, "").says("bash");
}

#[test]
fn the_manual_shows_what_the_commands_print() {
    let page = include_str!("../../docs/stages.md").replace("\r\n", "\n");
    let fenced = |kind: &str| page.split_once(&format!("```{kind}\n")).unwrap().1.split_once("```").unwrap().0;
    for command in ["tokens", "tree", "symbols"] {
        stage(command, "simplicty", "text", fenced("simplicty")).ends(0, fenced(command));
    }
}
