//! `:save`, and loading what it wrote.

use crate::sandbox::{Ran, Sandbox};

#[test]
fn save_restores_every_language() {
    let sessions = [
        (
            "sct",
            "constant K = 2\nlet m = [[1.5], [-2.0]]\nlet alias = m\nlet c = '\\''\nlet s = \"{name}\\n\"\nlet gap = null\n\
                 integer least = -9223372036854775808\ninteger none[0]\ninteger k() { return K; }",
            "alias[1][0] = k(); m",
        ),
        ("cfpl", "VAR i = -4 AS INT\nVAR c = '#', e AS CHAR\nVAR b = \"TRUE\" AS BOOL", "i"),
        (
            "cmple",
            "Item hue {red, blue};\nComp Dot {hue h; Dot next;}\nDot d = {hue.blue, None}\nCollection [Dot] all = {d}\nhue h = hue.red",
            "all",
        ),
        (
            "spyc",
            "import math as m\ndictA = {'k': (1, [2.5])}\nlistE = []\nclass A { def f(self) { return m.pi; } }\n\
                  def f(intN = 2) { return dictA; }",
            "(f(), A().f())",
        ),
        (
            "plain",
            "list l = [\"a\"]\nlist e = []\nsymbol s = 'ñ'\nnumber size(list x) { return length(x); }",
            "size(l)",
        ),
    ];
    for (extension, inputs, probe) in sessions {
        let language = sct::language_of(format!("a.{extension}").as_ref()).unwrap().name;
        let (sandbox, questions) = (Sandbox::new(), format!(":vars\n:funcs\n{probe}"));
        let before = sandbox.sct(&["--lang", language], format!("{inputs}\n:save a.{extension}\n{questions}"));
        before.never_says("warning").never_says("error");
        let after = sandbox.sct(&["--lang", language, "--strict"], format!(":load a.{extension}\n{questions}"));
        after.ends(0, &before.stdout);
    }
}

#[test]
fn save_names_what_it_leaves_out() {
    let sandbox = Sandbox::new();
    let lines = [
        "funcF = lambda intX: intX",
        "def g() { return funcF(1); }",
        "intKept = 1",
        ":lang plain",
        "nothing h() { }",
        ":lang spyc",
    ];
    let ran = sandbox.sct(&["--lang", "spyc"], lines.join("\n") + "\n:save a.spyc");
    ran.ends(0, "").says("`funcF` is not saved").says("`g` is not saved").says("written in Plain");
    assert_eq!(sandbox.read("a.spyc"), "intKept = 1;\n");
}

#[test]
fn save_names_the_variables_of_modules() {
    let tally = "intCount = 0; class Mark { intMade = 0; } def add() { global intCount; intCount += 1; }";
    let sandbox = Sandbox::new().with("tally.spyc", tally).with("tools.spyc", "def one() { return 1; }");
    let ran = sandbox.sct(&["--lang", "spyc"], "import tally, tools\ntally.add();\n:save a.spyc");
    ran.ends(0, "").says("what `tally` holds in").says("`intCount`").says("`Mark.intMade`").never_says("`tools`");
}

#[test]
fn save_never_harms_a_file() {
    let sandbox = Sandbox::new().with("old.sct", "precious");
    sandbox.sct(&[], ":save old.sct").ends(65, "").says("already exists");
    sandbox.sct(&[], ":save nowhere/a.sct").ends(65, "").says("folder");
    sandbox.sct(&[], ":save a.cfpl").ends(65, "").says("`a.sct`");
    assert_eq!(sandbox.read("old.sct"), "precious");
    assert_eq!(std::fs::read_dir(sandbox.path("")).unwrap().count(), 1);
}

/// Saves after `inputs`, and expects `probes` to give the same in the prompt that saved and in one that loads. Loading
/// must write nothing, and leave no other variables. Gives the run that saved.
#[track_caller]
fn restores(sandbox: &Sandbox, extension: &str, inputs: &str, probes: &str, answers: &str) -> Ran {
    let language = sct::language_of(format!("a.{extension}").as_ref()).unwrap().name;
    let saved = sandbox.sct(&["--lang", language], format!("{inputs}\n:save a.{extension}\n\"saved\"\n{probes}"));
    assert!(saved.status == 0 && saved.stdout.ends_with(answers), "{saved:?}");
    let loaded = sandbox.sct(&["--lang", language], format!(":load a.{extension}\n{probes}"));
    let file = sandbox.read(&format!("a.{extension}"));
    assert!(!loaded.stderr.contains("warning") && loaded.stdout == answers, "{loaded:?} from {file:.4000}");
    assert!(!sandbox.sct(&["-i", &format!("a.{extension}")], ":vars").stdout.to_lowercase().contains("saved"));
    saved
}

#[track_caller]
fn keeps(extension: &str, inputs: &str, probes: &str, answers: &str) {
    restores(&Sandbox::new(), extension, inputs, probes, answers).never_says("not saved");
}

const NODE: &str = "class Node { def init(self, intV) { write('made'); self.intV = intV; self.NodeNext = None; self.NodeBack = None; } }";

#[test]
fn objects_are_restored_without_init_and_stay_shared() {
    let inputs = "NodeA = Node(1); listAll = [NodeA, Node(2)]; NodeA.NodeNext = listAll[1]; listAll[1].NodeNext = NodeA;\n\
        dictD = {'k': (listAll, NodeA)}; NodeLone = Node(3); tupleT = (NodeLone, NodeLone); dictK = {NodeA: 5};";
    let probes = "(NodeA.NodeNext.NodeNext is NodeA, dictD['k'][0] is listAll, listAll[1].intV, tupleT[1] is NodeLone, dictK[NodeA])";
    keeps("spyc", &format!("{NODE}\n{inputs}"), probes, "(True, True, 2, True, 5)\n");
}

#[test]
fn long_chains_are_restored() {
    let count = "intSum = 0; NodeAt = NodeHead; while (NodeAt is not None) { intSum += NodeAt.intV; NodeAt = NodeAt.NodeNext; }\nintSum";
    for back in ["", "NodeHead.NodeBack = NodeNew;"] {
        let build = format!(
            "NodeHead = Node(0); for intI within scope(600) {{ NodeNew = Node(intI); NodeNew.NodeNext = NodeHead; {back} NodeHead = NodeNew; }}"
        );
        keeps("spyc", &format!("{NODE}\n{build}"), count, "179700\n");
    }
    let build =
        "Comp N {Number v; N next;}\nN head = None\nfor (Number i = 0; i < 600; i++) { N n = {i, head}; head = n; }";
    keeps(
        "cmple",
        build,
        "Number sum = 0; for (N at = head; at != None; at = at.next) { sum += at.v; }\nsum",
        "179700\n",
    );
}

#[test]
fn an_object_keeps_its_class_and_only_the_fields_that_it_has() {
    let inputs = "class Animal { intLegs = 4; def say(self) { return '?'; } }\n\
        class Dog(Animal) { def init(self, boolNamed) { whenever (boolNamed) self.strName = 'Rex'; } def say(self) { return 'woof'; } }\n\
        AnimalA = Dog(True); DogB = Dog(False); listZoo = [Animal(), AnimalA, DogB];\n\
        AnimalA.intAge = 7\nDogB.intLegs = 3\nDog.intLegs = 5\nAnimal.strKind = 'pet'";
    let probes = "for AnimalX within listZoo write(AnimalX.say(), AnimalX.intLegs);\n(AnimalA.intAge, Animal.strKind)\n\
        try { write(DogB.strName); } except AttributeError { write('none'); }";
    keeps("spyc", inputs, probes, "? 4\nwoof 5\nwoof 3\n(7, 'pet')\nnone\n");
}

#[test]
fn class_variables_and_defaults_keep_their_values_and_are_not_worked_out_again() {
    let inputs = "def loud() { write('loud'); return 1; }\nlistShared = [1]\n\
        class Box { intN = loud(); listAll = []; def init(self) { Box.listAll.append(self); } def add(self, listTo = listShared) { listTo.append(2); } }\n\
        def grow(listA = [], intB = loud(), funcF = lambda intX: intX + 1) { listA.append(funcF(intB)); return listA; }\n\
        BoxA = Box(); grow(); Box.intN = 9;";
    let probes = "BoxA.add();\n(listShared, grow(), Box.intN, Box.listAll[0] is BoxA)";
    keeps("spyc", inputs, probes, "([1, 2], [2, 2], 9, True)\n");
}

#[test]
fn exceptions_and_objects_of_modules_are_restored() {
    let sandbox = Sandbox::new().with("shapes.spyc", "class Point { def init(self, intX) { self.intX = intX; } }");
    let inputs = "import shapes as s\nclass Late(ValueError) { def init(self, intBy) { super().init('late'); self.intBy = intBy; } }\n\
        PointP = s.Point(3); LateL = Late(2); listE = [KeyError('k')];";
    restores(&sandbox, "spyc", inputs, "write(PointP.intX, LateL, LateL.intBy, listE[0]);", "3 late 2 'k'\n");
}

#[test]
fn shared_parts_stay_shared_in_every_language() {
    let cmple = "Comp N {Number v; N next; Collection [N] all;}\nN a = {1, None, {}}\n{ N b = {2, a, a.all}; a.next = b; append(a.all, b); }";
    keeps(
        "cmple",
        cmple,
        "a.next.next.v = 7; a.next.all[0].v = 8;\na.v * 10 + a.next.v\nappend(a.all, a); length(a.next.all)",
        "78\n2\n",
    );
    keeps("sct", "integer[][] m = null\n{ integer[] row = [1]; m = [row, row]; }", "m[0][0] = 2; m", "[[2], [2]]\n");
    keeps("plain", "list m = nothing\n{ list row = [1]; m = [row, row]; }", "m[0][0] = 2; m", "[[2], [2]]\n");
    keeps("spyc", "listM = [[1]] * 2; tupleT = (listM[0],);", "tupleT[0][0] = 2; listM", "[[2], [2]]\n");
}

#[test]
fn an_object_is_kept_if_its_class_was_defined_again_unchanged() {
    keeps("spyc", &format!("{NODE}\nNodeA = Node(1); NodeA.NodeNext = NodeA;\n{NODE}"), "NodeA.NodeNext.intV", "1\n");
}

#[test]
fn odd_scalars_are_restored() {
    let inputs = "doubleI = 1e308 * 10; listD = [-doubleI, doubleI - doubleI, -0.0, 5e-324]; strS = 'a\\0\"…' + chr(27) + chr(160);";
    keeps(
        "spyc",
        inputs,
        "(doubleI, listD, len(strS), ord(strS[4]), ord(strS[5]))",
        "(inf, [-inf, nan, -0.0, 5e-324], 6, 27, 160)\n",
    );
}

#[test]
fn what_is_left_out_is_named_and_takes_nothing_else_with_it() {
    let inputs = "class Old { pass; }\nOldA = Old()\nclass Old { intN; }\ndef count() { yield 1; }\n\
        class Keep { iterC = count(); intN = 1; }\nlistL = [1]; tupleT = (listL, count()); listM = listL;\n\
        def f(iterC = count()) { return 2; }\nlistCodes = list(map(chr, scope(1, 9))) * 9";
    let ran = restores(&Sandbox::new(), "spyc", inputs, "(Keep.intN, listM is listL, f())", "(1, True, 2)\n");
    for name in ["`OldA`", "`Keep.iterC`", "`tupleT`", "the default of `iterC` in `f`", "`listCodes`"] {
        ran.says(&format!("{name} is not saved"));
    }
}

#[test]
#[cfg(unix)]
fn an_import_whose_module_has_broken_is_left_out_alone() {
    let sandbox =
        Sandbox::new().with("m.spyc", "intN = 1;").with("lines", "import m\nlistL = [1, 2, 3, 4]\n:edit\n:save a.spyc");
    sandbox.shell("EDITOR='echo lost > m.spyc; true' \"$0\" --lang spyc < lines").says("`m` is not saved");
    assert_eq!(sandbox.read("a.spyc"), "listL = [1, 2, 3, 4];\n");
}
