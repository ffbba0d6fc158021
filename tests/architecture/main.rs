//! Holds the source to the table in docs/architecture.md: which folder imports which, that none do so in a circle, and
//! that a type's name stands for one type.

mod module;

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

use module::{ItemPath, Modules};

/// The names that stand for more than one type, and where. Each is one idea at two stages, or on two platforms.
const NAMESAKES: &[(&str, &[&str])] = &[
    ("Expr", &["ast", "typed"]),
    ("ExprKind", &["ast", "typed"]),
    ("Stmt", &["ast", "typed"]),
    ("StmtKind", &["ast", "typed"]),
    ("Type", &["ast", "typed"]),
    ("Class", &["ast", "typed"]),
    ("Function", &["ast", "ir"]),
    ("For", &["ast", "typed"]),
    ("ForEach", &["ast", "typed"]),
    ("Try", &["ast", "typed"]),
    ("Handler", &["ast", "typed"]),
    ("Block", &["ast", "ir", "typed"]),
    ("Keyboard", &["app", "app"]),
];

/// From each folder or file to those that it imports.
type Graph = BTreeMap<String, BTreeSet<String>>;

fn root() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR"))
}

fn modules() -> Modules {
    let mut modules = Modules::new();
    module::read(&root().join("src/lib.rs"), Vec::new(), &mut modules);
    modules
}

/// Follows a path that only passes through a `use` in a folder around the importer, as `super::Language` may.
fn resolve(modules: &Modules, importer: &[String], path: &[String]) -> ItemPath {
    let shared = importer.iter().zip(path).take_while(|(own, other)| own == other).count();
    let name = path.get(shared).filter(|name| !modules[&path[..shared]].children.contains(name));
    let passed_on = modules[&path[..shared]].paths.iter().find(|(_, own)| name.is_some() && own.as_ref() == name);
    passed_on.map_or(path, |(target, _)| target).to_vec()
}

/// The imports between the children of a folder. A subfolder is a part of its parent, so those two may use each other.
fn imports_within(modules: &Modules, folder: &[String]) -> Graph {
    let child = |path: &[String]| path.strip_prefix(folder)?.first().cloned();
    let mut graph: Graph = modules[folder].children.iter().map(|child| (child.clone(), BTreeSet::new())).collect();
    for (importer, module) in modules {
        let Some(from) = child(importer) else { continue };
        let targets = module.paths.iter().filter_map(|(path, _)| child(&resolve(modules, importer, path)));
        graph.get_mut(&from).unwrap().extend(targets.filter(|to| *to != from));
    }
    graph
}

/// Those that lead back to themselves.
fn in_circles(graph: &Graph) -> Vec<&String> {
    let returns = |start: &&String| {
        let (mut seen, mut pending) = (BTreeSet::new(), vec![*start]);
        while let Some(node) = pending.pop() {
            pending.extend(graph.get(node).into_iter().flatten().filter(|&next| seen.insert(next)));
        }
        seen.contains(start)
    };
    graph.keys().filter(returns).collect()
}

/// The names in backticks in the first and the last cell of each row of the page's table.
fn documented() -> Vec<[BTreeSet<String>; 2]> {
    let page = std::fs::read_to_string(root().join("docs/architecture.md")).unwrap();
    let table = page.lines().skip_while(|line| !line.ends_with("| May import |")).skip(2);
    let names = |cell: &str| cell.split('`').skip(1).step_by(2).map(str::to_owned).collect();
    let row = |line: &str| {
        let cells: Vec<&str> = line.trim_matches('|').split('|').collect();
        [cells[0], cells[cells.len() - 1]].map(names)
    };
    table.take_while(|line| line.starts_with('|')).map(row).collect()
}

#[test]
fn each_folder_imports_what_the_page_says() {
    let (mut graph, mut differences) = (imports_within(&modules(), &[]), Vec::new());
    for [folders, allowed] in documented() {
        let imports = |folder| graph.remove(folder).unwrap_or_else(|| panic!("there is no module `{folder}`"));
        let actual: BTreeSet<String> = folders.iter().flat_map(imports).collect();
        differences.extend(actual.difference(&allowed).map(|other| format!("{folders:?} may not import `{other}`")));
        differences.extend(allowed.difference(&actual).map(|other| format!("{folders:?} no longer imports `{other}`")));
    }
    differences.extend(graph.iter().map(|(folder, imports)| format!("`{folder}` has no row, and imports {imports:?}")));
    assert!(differences.is_empty(), "docs/architecture.md and the source differ:\n{}", differences.join("\n"));
}

#[test]
fn no_folders_import_each_other() {
    let modules = modules();
    for folder in modules.keys() {
        let mut graph = imports_within(&modules, folder);
        // The files of one folder may recurse over a tree together.
        let is_folder = |child: &String| root().join("src").join(folder.join("/")).join(child).is_dir();
        graph.retain(|child, _| folder.is_empty() || is_folder(child));
        assert!(
            in_circles(&graph).is_empty(),
            "in src/{}, {:?} are in a circle: {graph:?}",
            folder.join("/"),
            in_circles(&graph)
        );
    }
}

#[test]
fn a_circle_of_any_length_is_found() {
    let graph = |arrows: [(&str, &str); 4]| arrows.map(|(from, to)| (from.into(), [to.into()].into())).into();
    assert_eq!(in_circles(&graph([("a", "b"), ("b", "c"), ("c", "d"), ("d", "b")])), ["b", "c", "d"]);
    assert!(in_circles(&graph([("a", "b"), ("b", "c"), ("c", "e"), ("d", "b")])).is_empty());
}

#[test]
fn a_name_stands_for_one_type() {
    let (modules, mut homes) = (modules(), BTreeMap::<&str, Vec<&ItemPath>>::new());
    for (path, module) in &modules {
        module.types.iter().for_each(|name| homes.entry(name).or_default().push(path));
    }
    homes.retain(|name, homes| {
        let is_meant =
            NAMESAKES.iter().any(|(own, folders)| own == name && homes.iter().map(|home| &home[0]).eq(*folders));
        homes.len() > 1 && !is_meant
    });
    let describe = |(name, homes): (&&str, &Vec<&ItemPath>)| {
        format!("`{name}` is declared in {}\n", homes.iter().map(|home| home.join("::")).collect::<Vec<_>>().join(", "))
    };
    assert!(homes.is_empty(), "{}", homes.iter().map(describe).collect::<String>());
}
