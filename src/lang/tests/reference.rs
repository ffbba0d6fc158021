//! Holds each grammar's `program` rule, which the parser never uses, to the parser.

use std::fs;
use std::path::{Path, PathBuf};

use crate::lang::parse::{Mode, Parser};
use crate::lang::recover::Recovery;
use crate::lang::spec::{StartRule, SyntaxTree};
use crate::lang::{self, CFPL, CMPLE, LANGUAGES, Language, PLAIN, SIMPLICTY, SPYC, driver};
use crate::source::{FileId, Sources, decode};

fn files(folders: &[&str], is_wanted: impl Fn(&Path) -> bool) -> Vec<String> {
    let mut pending = Vec::from_iter(folders.iter().map(|folder| Path::new(env!("CARGO_MANIFEST_DIR")).join(folder)));
    let mut wanted = Vec::<PathBuf>::new();
    while let Some(path) = pending.pop() {
        pending.extend(fs::read_dir(&path).into_iter().flatten().map(|entry| entry.unwrap().path()));
        wanted.extend(is_wanted(&path).then_some(path));
    }
    wanted.sort();
    wanted.iter().filter_map(|path| decode(&fs::read(path).unwrap()).ok()).collect()
}

/// The project's own programs in a language.
pub fn programs(language: &Language) -> Vec<String> {
    files(&["examples", "tests/programs"], |path| lang::by_path(path) == Some(language))
}

/// The source of each case in a language.
fn cases(language: &Language) -> Vec<String> {
    let suites = files(&[&format!("tests/cases/{}", language.name)], Path::is_file).join("\n");
    let source = |case: &str| Some(format!("{}\n", case.split("\n--- ").next()?.split_once('\n')?.1));
    suites.split("=== ").skip(1).filter_map(source).collect()
}

fn parser_accepts(language: &'static Language, text: &str) -> bool {
    language.parse(&Sources::default().add("test", None, text.to_owned()), Mode::File).problems.is_empty()
}

pub fn grammar_accepts(language: &Language, text: &str) -> bool {
    let (code, _) =
        driver::scan(&mut Parser::new(language, FileId::default(), text, Mode::File), &mut Recovery::default());
    (language.grammar.parse)(StartRule::Program, &code, 0, &mut SyntaxTree::default()).is_ok()
}

#[test]
fn the_grammar_accepts_what_the_parser_does() {
    /// For the most deeply nested of the programs.
    const STACK: usize = 64 << 20;

    for &language in LANGUAGES {
        let mut texts = [programs(language), cases(language)].concat();
        stacker::grow(STACK, || {
            texts.retain(|text| parser_accepts(language, text));
            assert!(texts.len() > 20, "{language:?} has only {} correct programs", texts.len());
            texts.retain(|text| !grammar_accepts(language, text));
        });
        assert!(texts.is_empty(), "the grammar of {language:?} refuses:\n{}", texts.join("\n======\n"));
    }
}

#[test]
fn both_refuse_a_wrong_structure() {
    // Each is right with the part in «», and wrong without it.
    let programs: [(_, &[&str]); _] = [
        (
            &SIMPLICTY,
            &[
                "if (a) { b(); «}»",
                "«if (a) b();» else c();",
                "if (a) then\n b();\n c();\nelse\n d();\n«end»",
                "if (a) «then»\n b();\n c();\nelse\n d();\nend",
                "if (a) then\n while (b) do\n c();\n «end»\nelse\n d();\nend",
                "do { a(); } «while (b);»",
                "switch (a) { «case 1:» b(); }",
                "«switch (a)» { case 1: b(); }",
                "{ while (a) «b();» }",
                "a()«;» b();",
            ],
        ),
        (
            &CFPL,
            &[
                "START\nOUTPUT: 1\n«STOP»",
                "VAR a AS INT\n«START\nSTOP»",
                "START\nIF (a)\n«START»\na = 1\nSTOP\nSTOP",
                "START\n«IF (a)\nSTART\nSTOP»\nELSE\nSTART\nSTOP\nSTOP",
                "START\na = 1«\n» a = 2\nSTOP",
            ],
        ),
        (
            &CMPLE,
            &["«if (a) b();» otherwise (c) d();", "if (a) «{» b(); c(); «}» else d();", "do { a(); } «while (b);»"],
        ),
        (
            &SPYC,
            &["try { a(); } «finally { b(); }»", "«try { a(); }» except { b(); }", "def f() «a()»;", "class A «{ }»"],
        ),
        (
            &PLAIN,
            &["start a(); «end»", "«if a then b();» elif c then d();", "if a then\n b();\n c();\nelse\n d();\n«end»"],
        ),
    ];
    for (language, marked) in
        programs.into_iter().flat_map(|(language, own)| own.iter().map(move |own| (language, own)))
    {
        let (right, wrong) = (marked.replace(['«', '»'], ""), String::from_iter(marked.split(['«', '»']).step_by(2)));
        assert!(parser_accepts(language, &right) && grammar_accepts(language, &right), "{right}");
        assert!(!parser_accepts(language, &wrong) && !grammar_accepts(language, &wrong), "{wrong}");
    }
}

#[test]
fn headers_without_an_end_are_not_read_again_for_each() {
    // Trying each as a block first would take 2⁶⁰ steps.
    assert!(grammar_accepts(&SIMPLICTY, &"if (a) then\n b();\n".repeat(60)));
    assert!(grammar_accepts(&PLAIN, &"repeat a so\n b();\n".repeat(60)));
}
