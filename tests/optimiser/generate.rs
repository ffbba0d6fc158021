//! Makes random programs out of the shapes that the passes look for, each a little off at times.

use crate::oracle::Oracle;
use crate::program::*;

const FUNCTIONS: usize = 3;
const EDGES: [i64; 9] =
    [i64::MAX, i64::MIN, i64::MAX - 3, i64::MIN + 2, 1 << 62, 1 << 32, (1 << 32) - 1, 3_037_000_500, -(1 << 31)];
const COMPARISONS: [&str; 6] = ["<", "<=", ">", ">=", "==", "!="];

pub struct Generator {
    random: fastrand::Rng,
    dialect: Dialect,
    /// One in so many choices is likely to fault.
    caution: usize,
    /// The function being made, or `FUNCTIONS` for the top level. It calls only earlier ones.
    function: usize,
    loops: usize,
    depth: usize,
}

fn binary(operator: &'static str, left: Int, right: Int) -> Int {
    Int::Binary(operator, Box::new([left, right]))
}

impl Generator {
    pub fn new(seed: u64, dialect: Dialect) -> Self {
        let mut random = fastrand::Rng::with_seed(seed);
        Self { caution: [6, 20, 100][random.usize(..3)], random, dialect, function: 0, loops: 0, depth: 0 }
    }

    fn pick<T: Copy>(&mut self, choices: &[T]) -> T {
        choices[self.random.usize(..choices.len())]
    }

    fn dares(&mut self) -> bool {
        self.random.usize(..self.caution) == 0
    }

    fn is_generator(&self, function: usize) -> bool {
        self.dialect == Dialect::Spyc && function == 1
    }

    fn number(&mut self) -> i64 {
        if self.dares() { self.pick(&EDGES) } else { self.random.i64(-3..12) }
    }

    pub fn program(&mut self) -> Program {
        let ints = std::array::from_fn(|_| self.number());
        let lists = std::array::from_fn(|_| (0..self.random.usize(7..11)).map(|_| self.number()).collect());
        let functions = (0..FUNCTIONS).map(|function| self.function(function)).collect();
        Program { dialect: self.dialect, ints, lists, functions, top_level: self.top_level() }
    }

    /// A top level that is one long loop, of statements that each run to their end on a trial.
    pub fn huge_program(&mut self) -> Program {
        self.caution = 1000;
        let mut program = self.program();
        program.top_level.clear();
        while program.top_level.len() < 200 {
            program.top_level.push(self.statement().into());
            if Oracle::new(&program).run(&program).is_none_or(|observed| observed.fault.is_some()) {
                program.top_level.pop();
            }
        }
        let mut body = std::mem::take(&mut program.top_level);
        body.extend(self.show_variables());
        body.push(Kind::Assign(0, Int::Literal(77)).into());
        let is_second_round = Test::Compare("==", Int::Variable(0), Int::Literal(77));
        let rest = body.split_off(self.random.usize(..100));
        body.push(Kind::If(is_second_round, vec![Kind::Break.into()], Vec::new()).into());
        body.extend(rest);
        program.top_level = vec![Kind::While(Test::Compare(">", Int::Length(0), Int::Literal(0)), body).into()];
        program
    }

    pub fn top_level(&mut self) -> Block {
        self.function = FUNCTIONS;
        let mut block: Block = (0..3).flat_map(|_| self.block()).collect();
        block.extend(self.show_variables());
        block
    }

    pub fn show_variables(&self) -> Block {
        let ints = (0..FIRST_COUNTER).map(|int| Kind::Show(Int::Variable(int)));
        ints.chain((0..LISTS).map(Kind::ShowList)).chain([Kind::ShowDouble]).map(Statement::from).collect()
    }

    pub fn function(&mut self, function: usize) -> Block {
        self.function = function;
        let (is_generator, mut body) = (self.is_generator(function), self.block());
        let mut result = self.int(2);
        if !is_generator && self.random.u8(..3) == 0 {
            let base_case = Test::Compare("<", Int::Variable(GLOBAL_INTS), Int::Literal(2));
            body.truncate(self.random.usize(..2));
            body.insert(0, Kind::If(base_case, vec![Kind::Return(self.int(1)).into()], Vec::new()).into());
            for less in 1..self.random.i64(2..4) {
                let ints = [binary("-", Int::Variable(GLOBAL_INTS), Int::Literal(less)), self.int(1)];
                result = binary(
                    self.pick(&["+", "-", "max"]),
                    result,
                    Int::Call(Box::new(Call { function, ints, list: 2 })),
                );
            }
        }
        body.push(if is_generator { Kind::Yield(result) } else { Kind::Return(result) }.into());
        body
    }

    fn block(&mut self) -> Block {
        self.depth += 1;
        let block = (0..self.random.usize(1..4)).map(|_| self.statement().into()).collect();
        self.depth -= 1;
        block
    }

    fn loop_body(&mut self) -> Block {
        self.loops += 1;
        let body = self.block();
        self.loops -= 1;
        body
    }

    fn list(&mut self) -> usize {
        self.random.usize(..LISTS)
    }

    fn statement(&mut self) -> Kind {
        let (can_nest, is_spyc) = (self.depth < 4, self.dialect == Dialect::Spyc);
        let can_loop = can_nest && FIRST_COUNTER + self.loops < INTS;
        match self.random.u8(..30) {
            0 if self.loops < 2 => self.sums(),
            1..7 if can_loop => self.counting_loop(),
            7 if can_loop => self.while_loop(),
            8..10 if can_loop && is_spyc && self.function > 1 => {
                Kind::ForEach(FIRST_COUNTER + self.loops, self.call(1), self.loop_body())
            }
            10..12 if can_nest => {
                Kind::If(self.test(2), self.block(), if self.random.bool() { self.block() } else { Vec::new() })
            }
            12..14 => self.short_choice(),
            14..16 if can_nest && is_spyc => {
                let class = self.pick(&["Exception", "IndexError", "OverflowError", "ZeroDivisionError"]);
                let caution = std::mem::replace(&mut self.caution, 4);
                let body = self.block();
                self.caution = caution;
                Kind::Try { body, class, handler: self.block(), cleanup: self.random.bool().then(|| self.block()) }
            }
            16 if self.loops > 0 => {
                let jump = if self.random.bool() { Kind::Break } else { Kind::Continue };
                Kind::If(self.test(1), vec![jump.into()], Vec::new())
            }
            17..20 if self.is_generator(self.function) => Kind::Yield(self.int(1)),
            17 if self.function < FUNCTIONS => {
                Kind::If(self.test(1), vec![Kind::Return(self.int(1)).into()], Vec::new())
            }
            18 => Kind::Alias(self.list(), self.list()),
            19 if is_spyc => Kind::Append(self.list(), self.int(1)),
            20 => Kind::Mix(self.pick(&["+", "-", "*", "/", "%"]), self.divisor()),
            21 => Kind::Show(self.int(2)),
            22..26 => Kind::Store(self.list(), self.index(), self.int(2)),
            _ => {
                let variables = if self.dares() { INTS } else { FIRST_COUNTER };
                Kind::Assign(self.random.usize(..variables), self.int(3))
            }
        }
    }

    /// Two arms that differ only in the value that they keep.
    fn short_choice(&mut self) -> Kind {
        let (target, list, stores) =
            (self.random.usize(..FIRST_COUNTER), self.list(), self.loops > 0 && self.random.bool());
        let [yes, no] = [(); 2].map(|()| match stores {
            true => Kind::Store(list, Int::Variable(FIRST_COUNTER + self.loops - 1), self.int(1)),
            false => Kind::Assign(target, self.int(1)),
        });
        Kind::If(self.test(0), vec![yes.into()], if self.random.bool() { vec![no.into()] } else { Vec::new() })
    }

    fn counting_loop(&mut self) -> Kind {
        let counter = FIRST_COUNTER + self.loops;
        let (low, high) = match self.random.u8(..6) {
            _ if self.dares() => {
                self.pick(&[[i64::MAX - 6, i64::MAX], [i64::MIN, i64::MIN + 6], [-2, 14]]).map(Int::Literal).into()
            }
            0 if self.loops > 0 => (binary("+", Int::Variable(counter - 1), Int::Literal(1)), Int::Literal(6)),
            1 if self.loops > 0 => (Int::Literal(0), Int::Variable(counter - 1)),
            2 | 3 => (Int::Literal(1), binary("-", Int::Length(self.list()), Int::Literal(self.random.i64(1..5)))),
            4 => (Int::Literal(0), binary("min", self.int(1), Int::Literal(6))),
            _ => (Int::Literal(self.random.i64(0..3)), Int::Literal(self.random.i64(0..7))),
        };
        let (rises, size) = (self.random.u8(..4) > 0, self.pick(&[1, 1, 1, 2, 3]));
        let (comparison, start, limit) =
            if rises { (self.pick(&["<", "<="]), low, high) } else { (self.pick(&[">", ">="]), high, low) };
        let by = match self.random.u8(..8) {
            0 if rises => binary("max", self.int(0), Int::Literal(1)),
            _ => Int::Literal(if rises { size } else { -size }),
        };
        Kind::Count { counter, start, limit, step: Step { comparison, by }, body: self.loop_body() }
    }

    /// The shape of a matrix product: a sum over an inner loop, stored once for each outer round.
    fn sums(&mut self) -> Kind {
        let (outer, sum) = (FIRST_COUNTER + self.loops, self.random.usize(..FIRST_COUNTER));
        let count = |this: &mut Self, counter, body| {
            let limit = if this.dares() { this.int(0) } else { Int::Literal(this.random.i64(3..8)) };
            Kind::Count {
                counter,
                start: Int::Literal(0),
                limit,
                step: Step { comparison: "<", by: Int::Literal(1) },
                body,
            }
        };
        self.loops += 2;
        let [left, right] =
            [Int::Variable(outer + 1), self.index()].map(|index| Int::Element(self.list(), Box::new(index)));
        let term = binary(self.pick(&["*", "+"]), left, binary("+", right, Int::Variable(outer)));
        let inner = count(self, outer + 1, vec![Kind::Assign(sum, binary("+", Int::Variable(sum), term)).into()]);
        self.loops -= 2;
        let keep = Kind::Store(self.list(), Int::Variable(outer), Int::Variable(sum));
        count(self, outer, vec![Kind::Assign(sum, Int::Literal(0)).into(), inner.into(), keep.into()])
    }

    fn while_loop(&mut self) -> Kind {
        let variable = self.random.usize(..FIRST_COUNTER);
        let (comparison, operator, by) = self.pick(&[("<", "+", 1), ("<=", "+", 2), (">", "-", 1), (">", "/", 2)]);
        let mut test =
            Test::Compare(comparison, Int::Variable(variable), Int::Literal(if operator == "+" { 7 } else { 0 }));
        if self.random.bool() {
            test = Test::Both(Box::new([test, self.test(0)]));
        }
        let mut body = self.loop_body();
        let step = Kind::Assign(variable, binary(operator, Int::Variable(variable), Int::Literal(by)));
        body.insert(self.pick(&[0, body.len()]), step.into());
        Kind::While(test, body)
    }

    fn index(&mut self) -> Int {
        if self.dares() {
            return self.int(1);
        }
        let counter = |this: &mut Self| Int::Variable(FIRST_COUNTER + this.random.usize(..this.loops));
        match self.random.u8(..8) {
            0..4 if self.loops > 0 => counter(self),
            4 if self.loops > 0 => {
                binary(self.pick(&["+", "+", "-", "*", "/"]), counter(self), Int::Literal(self.random.i64(1..3)))
            }
            5 if self.loops > 0 => binary("-", Int::Literal(6), counter(self)),
            6 => binary("%", binary("max", self.int(0), Int::Literal(0)), Int::Literal(7)),
            _ => Int::Literal(self.random.i64(0..7)),
        }
    }

    fn divisor(&mut self) -> Int {
        if self.dares() { self.int(1) } else { Int::Literal(self.pick(&[1, 2, 3, 4, 7, 8, -1, -2, -5, 1 << 33])) }
    }

    fn call(&mut self, function: usize) -> Call {
        Call { function, ints: [binary("%", self.int(0), Int::Literal(6)), self.int(1)], list: self.list() }
    }

    fn int(&mut self, depth: usize) -> Int {
        match self.random.u8(..if depth == 0 { 8 } else { 20 }) {
            0..2 => Int::Literal(self.number()),
            2..4 if self.loops > 0 => Int::Variable(FIRST_COUNTER + self.random.usize(..self.loops)),
            2..7 => Int::Variable(self.random.usize(..FIRST_COUNTER)),
            7 => Int::Length(self.list()),
            8..11 => Int::Element(self.list(), Box::new(self.index())),
            11..13 => binary(self.pick(&["/", "%"]), self.int(depth - 1), self.divisor()),
            13..15 if self.function > 0 => {
                let function =
                    Some(self.random.usize(..self.function)).filter(|&function| !self.is_generator(function));
                Int::Call(Box::new(self.call(function.unwrap_or(0))))
            }
            _ => binary(self.pick(&["+", "+", "-", "-", "*", "min", "max"]), self.int(depth - 1), self.int(depth - 1)),
        }
    }

    fn test(&mut self, depth: usize) -> Test {
        match self.random.u8(..if depth == 0 { 4 } else { 7 }) {
            0 => Test::Compare(self.pick(&["==", "!="]), binary("%", self.int(0), self.divisor()), Int::Literal(0)),
            1..4 => Test::Compare(self.pick(&COMPARISONS), self.int(1), self.int(0)),
            4 => Test::Both(Box::new([self.test(depth - 1), self.test(depth - 1)])),
            5 => Test::Either(Box::new([self.test(depth - 1), self.test(depth - 1)])),
            _ => Test::Not(Box::new(self.test(depth - 1))),
        }
    }
}
