//! A random program as source text, one statement to a line. sPyC's names suit simpliCty too.

use std::fmt::Write;

use crate::program::*;

struct Printer {
    is_spyc: bool,
    text: String,
    lines: usize,
}

fn printer(program: &Program) -> Printer {
    Printer { is_spyc: program.dialect == Dialect::Spyc, text: String::new(), lines: 0 }
}

pub fn program(program: &Program) -> String {
    let mut printer = printer(program);
    let declare = if printer.is_spyc { "" } else { "let " };
    program.ints.iter().enumerate().for_each(|(int, value)| printer.line(format!("{declare}intV{int} = {value};")));
    program
        .lists
        .iter()
        .enumerate()
        .for_each(|(list, values)| printer.line(format!("{declare}listV{list} = {values:?};")));
    printer.line(format!("{declare}doubleV = 0.1;"));
    program.functions.iter().enumerate().for_each(|(number, function)| printer.function(number, function));
    printer.block(&program.top_level);
    printer.text
}

pub fn function(program: &Program, number: usize) -> String {
    let mut printer = printer(program);
    printer.function(number, &program.functions[number]);
    printer.text
}

pub fn top_level(program: &Program) -> String {
    let mut printer = printer(program);
    printer.block(&program.top_level);
    printer.text
}

impl Printer {
    fn line(&mut self, line: String) {
        self.lines += 1;
        writeln!(self.text, "{line}").unwrap();
    }

    fn function(&mut self, number: usize, body: &Block) {
        if self.is_spyc {
            self.line(format!("def f{number}(intV3, intV4, listV2) {{"));
            self.line("global intV0, intV1, intV2, listV0, listV1, doubleV;".to_owned());
        } else {
            self.line(format!("integer f{number}(integer intV3, integer intV4, integer listV2[]) {{"));
        }
        let declare = if self.is_spyc { "" } else { "integer " };
        (GLOBAL_INTS + 2..INTS).for_each(|int| self.line(format!("{declare}intV{int} = 0;")));
        self.block(body);
        self.line("}".to_owned());
    }

    fn block(&mut self, block: &Block) {
        block.iter().for_each(|statement| self.statement(statement));
    }

    /// A header, its block, and the block's end.
    fn compound(&mut self, header: String, block: &Block) {
        self.line(format!("{header} {{"));
        self.block(block);
        self.line("}".to_owned());
    }

    fn show(&self, value: &str) -> String {
        if self.is_spyc { format!("write({value});") } else { format!("display({value}, \"\\n\");") }
    }

    fn statement(&mut self, statement: &Statement) {
        statement.line.set(self.lines + 1);
        let line = match &statement.kind {
            Kind::Assign(int, value) => format!("intV{int} = {};", self.int(value)),
            Kind::Store(list, index, value) => format!("listV{list}[{}] = {};", self.int(index), self.int(value)),
            Kind::Alias(list, other) => format!("listV{list} = listV{other};"),
            Kind::Append(list, value) => format!("listV{list}.append({});", self.int(value)),
            Kind::Mix(operator, value) => format!("doubleV = (doubleV {operator} {}) * 0.5;", self.int(value)),
            Kind::Show(value) => self.show(&self.int(value)),
            Kind::ShowDouble => self.show("doubleV"),
            Kind::ShowList(list) => self.show(&format!("listV{list}")),
            Kind::Break => "break;".to_owned(),
            Kind::Continue => "continue;".to_owned(),
            Kind::Return(value) => format!("return {};", self.int(value)),
            Kind::Yield(value) => format!("yield {};", self.int(value)),
            Kind::If(test, yes, no) => {
                let (first, second) = if self.is_spyc { ("whenever", "otherwise") } else { ("if", "else") };
                self.compound(format!("{first} ({})", self.test(test)), yes);
                if !no.is_empty() {
                    self.compound(second.to_owned(), no);
                }
                return;
            }
            Kind::Count { counter, start, limit, step: Step { comparison, by }, body } => {
                let (name, [start, limit, by]) =
                    (format!("intV{counter}"), [start, limit, by].map(|int| self.int(int)));
                let header = match self.is_spyc {
                    true => format!("for {name} within scope({start}, {limit}, {by})"),
                    false => format!("for ({name} = {start}; {name} {comparison} {limit}; {name} = {name} + {by})"),
                };
                return self.compound(header, body);
            }
            Kind::While(test, body) => return self.compound(format!("while ({})", self.test(test)), body),
            Kind::ForEach(int, call, body) => {
                return self.compound(format!("for intV{int} within {}", self.call(call)), body);
            }
            Kind::Try { body, class, handler, cleanup } => {
                self.compound("try".to_owned(), body);
                self.compound(format!("except {class}"), handler);
                return cleanup.iter().for_each(|cleanup| self.compound("finally".to_owned(), cleanup));
            }
        };
        self.line(line);
    }

    fn call(&self, Call { function, ints: [first, second], list }: &Call) -> String {
        format!("f{function}({}, {}, listV{list})", self.int(first), self.int(second))
    }

    fn int(&self, int: &Int) -> String {
        match int {
            Int::Literal(value) => format!("({value})"),
            Int::Variable(int) => format!("intV{int}"),
            Int::Length(list) => format!("{}(listV{list})", if self.is_spyc { "len" } else { "length" }),
            Int::Element(list, index) => format!("listV{list}[{}]", self.int(index)),
            Int::Call(call) => self.call(call),
            Int::Binary(operator, operands) => {
                let [left, right] = operands.each_ref().map(|operand| self.int(operand));
                match *operator {
                    "min" | "max" => format!("{operator}({left}, {right})"),
                    "/" if self.is_spyc => format!("({left} // {right})"),
                    _ => format!("({left} {operator} {right})"),
                }
            }
        }
    }

    fn test(&self, test: &Test) -> String {
        match test {
            Test::Compare(comparison, left, right) => format!("{} {comparison} {}", self.int(left), self.int(right)),
            Test::Both(tests) => format!("({}) && ({})", self.test(&tests[0]), self.test(&tests[1])),
            Test::Either(tests) => format!("({}) || ({})", self.test(&tests[0]), self.test(&tests[1])),
            Test::Not(test) => format!("!({})", self.test(test)),
        }
    }
}
