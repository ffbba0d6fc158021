//! Reads the crate's modules, as far as to tell what each imports and declares. Code that only tests use is left out.

use std::collections::BTreeMap;
use std::path::Path;
use std::sync::LazyLock;

use regex::Regex;

/// From the crate's root: `["jit", "translate"]`.
pub type ItemPath = Vec<String>;
pub type Modules = BTreeMap<ItemPath, Module>;

#[derive(Default)]
pub struct Module {
    pub children: Vec<String>,
    /// Each path into the crate, in a `use` or anywhere else, with the name that a `use` gives it.
    pub paths: Vec<(ItemPath, Option<String>)>,
    pub types: Vec<String>,
}

/// Adds the module whose file is `file`, and those below it.
pub fn read(file: &Path, path: ItemPath, modules: &mut Modules) {
    let module = Module::scan(&std::fs::read_to_string(file).unwrap(), &path);
    for child in &module.children {
        let candidates = [format!("{child}.rs"), format!("{child}/mod.rs")].map(|name| file.with_file_name(name));
        let file = candidates.iter().find(|file| file.is_file()).expect("a module is a file or a folder's mod.rs");
        read(file, [&path[..], std::slice::from_ref(child)].concat(), modules);
    }
    modules.insert(path, module);
}

/// Words and signs, without comments and with each literal as one token.
fn tokens(text: &str) -> Vec<&str> {
    static TOKEN: LazyLock<Regex> = LazyLock::new(|| {
        let literal = r###"b?r##".*?"##|b?r#".*?"#|b?r"[^"]*"|"(?:\\.|[^"\\])*"|'(?:\\.[^']*|[^'\\])'"###;
        Regex::new(&format!(r"(?s)//[^\n]*|/\*.*?\*/|{literal}|\w+|::|\S")).unwrap()
    });
    let all = TOKEN.find_iter(text).map(|token| token.as_str());
    all.filter(|token| !token.starts_with("//") && !token.starts_with("/*")).collect()
}

impl Module {
    pub fn scan(text: &str, own: &[String]) -> Self {
        let (tokens, mut module, mut depth) = (tokens(text), Self::default(), 0);
        let children: Vec<&str> = tokens.windows(2).filter(|pair| pair[0] == "mod").map(|pair| pair[1]).collect();
        let is_start = |word| ["crate", "super", "self"].contains(&word) || children.contains(&word);
        let is_type_name = |word: &str| word.starts_with(char::is_uppercase);
        let mut rest = &tokens[..];
        while let [first, after @ ..] = rest {
            rest = match rest {
                ["#", "[", "cfg", "(", "test", ..] | ["#", "[", "cfg", "(", "any" | "all", "(", "test", ..] => {
                    after_item(rest)
                }
                ["mod", child, ";", after @ ..] | [",", "path", "=", child, ")", "]", after @ ..] => {
                    module.children.push(child.trim_matches('"').trim_end_matches(".rs").to_owned());
                    after
                }
                // A module without a file counts as a part of this one.
                ["mod", child, "{", ..] => {
                    let (inner, after) = rest.split_at(rest.len() - after_item(rest).len());
                    let inner = Self::scan(&inner[3..inner.len() - 1].join(" "), &[own, &[child.to_string()]].concat());
                    module.paths.extend(inner.paths);
                    module.types.extend(inner.types);
                    after
                }
                ["use", start, "::", ..] if is_start(start) => module.add_paths(after, own.to_vec(), true),
                [start, "::", ..] if is_start(start) => module.add_paths(rest, own.to_vec(), false),
                // What follows is a part of some other path.
                ["::", _, after @ ..] if after.first() == Some(&"::") => after,
                // Inside braces, a `type` is a trait's.
                ["struct" | "enum" | "union" | "trait" | "type", name, ..]
                    if is_type_name(name) && (*first != "type" || depth == 0) =>
                {
                    module.types.push(name.to_string());
                    after
                }
                _ => {
                    depth += i32::from(*first == "{") - i32::from(*first == "}");
                    after
                }
            };
        }
        module
    }

    /// Reads a path, or a tree of them, that goes on from `path`. Gives the tokens after it.
    fn add_paths<'t>(&mut self, mut rest: &'t [&'t str], mut path: ItemPath, is_use: bool) -> &'t [&'t str] {
        loop {
            match rest[0] {
                "{" => {
                    while rest[0] != "}" {
                        rest =
                            if rest[1] == "}" { &rest[1..] } else { self.add_paths(&rest[1..], path.clone(), is_use) };
                    }
                    return &rest[1..];
                }
                "crate" => path.clear(),
                "super" => _ = path.pop(),
                "self" => {}
                word => path.push(word.to_owned()),
            }
            let (name, after) = match &rest[1..] {
                ["::", after @ ..] if after[0] != "<" => {
                    rest = after;
                    continue;
                }
                ["as", alias, after @ ..] => (Some(alias.to_string()), after),
                after => (path.last().cloned(), after),
            };
            self.paths.push((path, name.filter(|_| is_use)));
            return after;
        }
    }
}

/// Skips an item, with its attributes.
fn after_item<'t>(tokens: &'t [&'t str]) -> &'t [&'t str] {
    let mut depth = 0;
    let end = tokens.iter().position(|&token| {
        depth += i32::from(matches!(token, "{" | "[" | "(")) - i32::from(matches!(token, "}" | "]" | ")"));
        depth == 0 && matches!(token, ";" | "}")
    });
    &tokens[end.expect("an item ends") + 1..]
}

#[test]
fn every_form_of_path_is_read() {
    let text = r#"
        mod child;
        use crate::{a, b::{self, C as D},};
        use super::super::e;
        use std::child::other;
        pub(crate) use child::F;
        // crate::comment
        struct G<'a>(&'a str);
        impl Iterator for G { type Item = crate::h::I; fn f() { ('"', "crate::text", super::j::<u8>()) } }
        #[cfg(test)]
        mod tests { use crate::k; struct L; }
        mod inline { use super::super::m; }
        type M = u8;"#;
    let module = Module::scan(text, &["x".into(), "y".into(), "z".into()]);
    let paths: Vec<String> = module.paths.iter().map(|(path, _)| path.join(" ")).collect();
    assert_eq!(paths, ["a", "b", "b C", "x e", "x y z child F", "h I", "x y j", "x y m"]);
    assert_eq!(module.paths[2].1.as_deref(), Some("D"));
    assert_eq!([module.children, module.types], [vec!["child"], vec!["G", "M"]]);
}
