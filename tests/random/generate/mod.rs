//! Makes well-typed random programs, with a bias towards the shapes that the optimiser's passes look for.
//!
//! Each program uses only some of the features, so that those meet each other often (swarm testing).

mod definition;
mod expr;
mod guard;
mod loops;
mod statement;

use std::rc::Rc;

use crate::oracle::{Unpredictable, predict};
use crate::program::*;
use crate::random::Random;

const INTS: Type = Type::List(&Type::Int);
/// Constants and the tests that leave loops both come from these, so that they often meet.
const SMALL: [i64; 6] = [0, 1, 1, 1, 2, 5];

/// A variable in scope, and what the generator knows of it.
#[derive(Clone)]
struct Binding {
    variable: Variable,
    /// How many functions its declaration is inside.
    level: usize,
    /// Nothing assigns to it.
    is_fixed: bool,
    may_be_null: bool,
    is_counter: bool,
    /// A test leaves its loop when it has this value.
    last: Option<i64>,
}

/// The body being made: a function's, or the top level's.
#[derive(Default)]
struct Body {
    level: usize,
    signature: Option<Signature>,
    assigns: Vec<(&'static str, Name)>,
    /// It calls nothing, as many passes want.
    is_leaf: bool,
    loops: usize,
    depth: usize,
    /// The variables that a test has shown to be of a class.
    narrowed: Vec<(Name, Rc<Class>)>,
    /// What must hold for the operations made so far not to fault.
    preconditions: Vec<Expr>,
}

struct Generator {
    random: Random,
    is_spyc: bool,
    has_null: bool,
    has_exceptions: bool,
    has_closures: bool,
    has_classes: bool,
    has_generators: bool,
    /// One in so many choices is likely to fault.
    caution: usize,
    /// The most statements in a block, and the most levels in an expression.
    size: usize,
    /// The types that can be made so far. Some come twice, to be picked more often.
    types: Vec<Type>,
    names: usize,
    scope: Vec<Binding>,
    functions: Vec<Signature>,
    classes: Vec<Rc<Class>>,
    methods: Vec<Signature>,
    body: Body,
}

/// At the prompt a fault ends only its own input, and functions are also defined again.
pub fn program(seed: u64, dialect: Dialect, is_for_prompt: bool) -> Program {
    let mut program = Program { dialect, statements: Generator::new(seed, dialect).top_level(is_for_prompt) };
    let early = program.statements.len() * 2 / 3;
    prune(&mut program, is_for_prompt, early);
    program
}

/// A top level that is one loop of hundreds of statements, which sct cuts into pieces.
pub fn huge_program(seed: u64, dialect: Dialect) -> Program {
    let mut generator = Generator { caution: 1000, ..Generator::new(seed, dialect) };
    let mut statements = generator.top_level(false);
    statements.retain(|statement| statement.kind.is_declaration());
    let declarations = statements.len();
    statements.extend((0..150).flat_map(|_| generator.statement()).collect::<Block>());
    statements.extend(generator.show_all());
    let mut program = Program { dialect, statements };
    prune(&mut program, false, usize::MAX);

    let (mut body, counter) = (program.statements.split_off(declarations), generator.variable(Type::Int));
    let is_second_round = Op::Compare("==").of([counter.read(), Expr::Int(1)]);
    body.insert(generator.random.below(10), Kind::when(is_second_round, vec![Kind::Break.into()]).into());
    program.statements.push(Kind::Count(loops::upwards(&counter, Expr::Int(0), Expr::Int(9)), body).into());
    program
}

/// Drops the statements that the oracle can't predict. Before `early`, one that would end a file is put in a `try` if
/// the language has that, and is dropped too if not.
fn prune(program: &mut Program, is_for_prompt: bool, early: usize) {
    loop {
        match predict(program, is_for_prompt).map(|prediction| prediction.stopped_at) {
            Err(Unpredictable(position)) => _ = program.statements.remove(position),
            Ok(Some(position)) if position < early => {
                let body = vec![program.statements.remove(position)];
                if program.dialect == Dialect::Spyc {
                    let handler = vec![Kind::Show(Expr::Text("caught".into())).into()];
                    let attempt = Kind::Try { body, class: "Exception", handler, cleanup: Vec::new() };
                    program.statements.insert(position, attempt.into());
                }
            }
            Ok(_) => return,
        }
    }
}

impl Generator {
    fn new(seed: u64, dialect: Dialect) -> Self {
        let (mut random, is_spyc) = (Random::new(seed), dialect == Dialect::Spyc);
        let mut types = vec![Type::Int, Type::Int, Type::Int, INTS, INTS];
        let optional: [(bool, usize, &[Type]); 6] = [
            (true, 2, &[Type::Text, Type::Text, Type::List(&Type::Text)]),
            (true, 4, &[Type::Double, Type::List(&Type::Double)]),
            (true, 5, &[Type::Bool, Type::List(&Type::Bool)]),
            (true, 4, &[Type::List(&INTS)]),
            (is_spyc, 4, &[Type::Dict(&Type::Int, &Type::Int), Type::Dict(&Type::Text, &INTS)]),
            (is_spyc, 4, &[Type::Dict(&Type::Text, &Type::Int), Type::Dict(&Type::Int, &Type::Text)]),
        ];
        for (is_possible, rarity, more) in optional {
            types.extend(more.iter().filter(|_| is_possible).take(if random.one_in(rarity) { more.len() } else { 0 }));
        }
        let [has_exceptions, has_closures, has_classes, has_generators] =
            [3, 3, 2, 2].map(|rarity| is_spyc && random.one_in(rarity));
        if has_closures {
            types.extend([
                Type::Function(&Type::Int),
                Type::Function(&Type::Text),
                Type::List(&Type::Function(&Type::Int)),
            ]);
        }
        Self {
            is_spyc,
            has_null: random.one_in(2),
            has_exceptions,
            has_closures,
            has_classes,
            has_generators,
            caution: random.pick(&[5, 15, 60]),
            size: random.pick(&[1, 2, 2, 3]),
            types,
            names: 0,
            scope: Vec::new(),
            functions: Vec::new(),
            classes: Vec::new(),
            methods: Vec::new(),
            body: Body::default(),
            random,
        }
    }

    fn dares(&mut self) -> bool {
        self.random.one_in(self.caution)
    }

    fn any_type(&mut self) -> Type {
        self.random.pick(&self.types)
    }

    fn name(&mut self, start: &str) -> Name {
        self.names += 1;
        format!("{start}{}", self.names).into()
    }

    fn variable(&mut self, ty: Type) -> Variable {
        let prefix = match ty {
            Type::Int => "int",
            Type::Double => "double",
            Type::Bool => "bool",
            Type::Text => "str",
            Type::List(_) => "list",
            Type::Dict(..) => "dict",
            Type::Object => ROOT,
            Type::Function(_) => "func",
            Type::Generator(_) => "iter",
        };
        Variable { name: self.name(&format!("{prefix}V")), ty }
    }

    fn bind(&mut self, variable: &Variable, is_fixed: bool) -> &mut Binding {
        let may_be_null = self.has_null && variable.ty != Type::Bool && self.random.one_in(4);
        let (variable, level) = (variable.clone(), self.body.level);
        self.scope.push(Binding { variable, level, is_fixed, may_be_null, is_counter: false, last: None });
        self.scope.last_mut().unwrap()
    }

    /// A variable in scope, most likely a near one.
    fn find(&mut self, suits: impl Fn(&Binding) -> bool) -> Option<Binding> {
        let found: Vec<_> = self.scope.iter().filter(|binding| suits(binding)).collect();
        self.random.recent(&found).cloned()
    }

    /// What is declared meanwhile goes out of scope afterwards.
    fn scoped<T>(&mut self, make: impl FnOnce(&mut Self) -> T) -> T {
        let (variables, functions) = (self.scope.len(), self.functions.len());
        let made = make(self);
        self.scope.truncate(variables);
        self.functions.truncate(functions);
        made
    }

    /// Declares a global of each type that has none yet. These declarations can't fault, so later inputs can rely on them.
    fn globals(&mut self) -> Block {
        let mut block = Block::new();
        for ty in self.types.clone() {
            let wanted = self.types.iter().filter(|&&other| other == ty).count();
            if self.scope.iter().filter(|binding| binding.variable.ty == ty).count() < wanted {
                let (variable, value) = (self.variable(ty), self.constant(ty));
                self.bind(&variable, false);
                block.push(Kind::Declare(variable, value).into());
            }
        }
        block
    }

    fn top_level(&mut self, redefines: bool) -> Block {
        let mut block = self.globals();
        for _ in 0..8 - self.size {
            block.extend(self.definition(redefines));
            block.extend(self.globals());
            for _ in 0..self.random.below(3) {
                self.body.is_leaf = self.random.one_in(3);
                block.extend(if self.random.one_in(2) {
                    self.statement()
                } else {
                    self.scoped(Self::assignment_alone)
                });
            }
        }
        block.extend(self.show_all());
        block
    }

    fn show_all(&mut self) -> Block {
        self.scope.clone().iter().flat_map(|Binding { variable, .. }| self.show(variable.read(), variable.ty)).collect()
    }
}
