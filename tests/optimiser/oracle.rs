//! A slow, obvious interpreter of random programs.

use crate::program::*;

/// A program that takes more steps than this, or calls deeper, is set aside.
const FUEL: usize = 40_000;
const DEEPEST: usize = 9;

#[derive(Debug, Default, PartialEq)]
pub struct Observed {
    pub output: Vec<String>,
    /// Its name, and its line followed by those of the calls that led to it.
    pub fault: Option<(&'static str, Vec<usize>)>,
}

/// Why a statement did not reach its end.
enum Stop {
    Break,
    Continue,
    Return(i64),
    Fault(&'static str, Vec<usize>),
    /// The body of a `for` has stopped, and the generator that feeds it is left where it is.
    Abandoned(Box<Stop>),
    OutOfFuel,
}

type Run<T> = Result<T, Stop>;

struct Frame {
    ints: [i64; INTS],
    /// Positions in the heap.
    lists: [usize; LISTS],
    line: usize,
}

/// What a generator's `yield` runs.
type Consumer<'a> = &'a mut dyn FnMut(&mut Oracle, i64) -> Run<()>;

pub struct Oracle {
    is_spyc: bool,
    /// The first is the top level's, and holds the globals.
    frames: Vec<Frame>,
    heap: Vec<Vec<i64>>,
    double: f64,
    output: Vec<String>,
    fuel: usize,
}

fn holds(comparison: &str, left: i64, right: i64) -> bool {
    comparison == "!=" && left != right
        || comparison != "!=" && comparison.contains(['<', '=', '>'][(left.cmp(&right) as i8 + 1) as usize])
}

impl Oracle {
    pub fn new(program: &Program) -> Self {
        let frames = vec![Frame { ints: program.ints, lists: [0, 1, 2], line: 0 }];
        let is_spyc = program.dialect == Dialect::Spyc;
        Self { is_spyc, frames, heap: program.lists.to_vec(), double: 0.1, output: Vec::new(), fuel: 0 }
    }

    pub fn run(&mut self, program: &Program) -> Option<Observed> {
        self.fuel = FUEL;
        let fault = match self.block(program, &program.top_level, &mut |_, _| unreachable!("a top level doesn't yield"))
        {
            Ok(()) => None,
            Err(Stop::Fault(name, lines)) => Some((name, lines)),
            Err(_) => return None,
        };
        Some(Observed { output: std::mem::take(&mut self.output), fault })
    }

    fn frame(&mut self, is_global: bool) -> &mut Frame {
        let position = if is_global { 0 } else { self.frames.len() - 1 };
        &mut self.frames[position]
    }

    fn variable(&mut self, int: usize) -> &mut i64 {
        &mut self.frame(int < GLOBAL_INTS).ints[int]
    }

    fn list(&mut self, list: usize) -> &mut usize {
        &mut self.frame(list < GLOBAL_LISTS).lists[list]
    }

    fn fault(&mut self, name: &'static str) -> Stop {
        Stop::Fault(name, vec![self.frame(false).line])
    }

    fn element(&mut self, list: usize, index: i64) -> Run<&mut i64> {
        let length = self.heap[list].len() as i64;
        let index = if self.is_spyc && index < 0 { index + length } else { index };
        if (0..length).contains(&index) {
            Ok(&mut self.heap[list][index as usize])
        } else {
            Err(self.fault("index-out-of-range"))
        }
    }

    fn arithmetic(&mut self, operator: &str, left: i64, right: i64) -> Run<i64> {
        let (left, right) = (i128::from(left), i128::from(right));
        let exact = match operator {
            "+" => left + right,
            "-" => left - right,
            "*" => left * right,
            "min" => left.min(right),
            "max" => left.max(right),
            _ if right == 0 => return Err(self.fault("division-by-zero")),
            _ => {
                let quotient =
                    if self.is_spyc { (left * right.signum()).div_euclid(right.abs()) } else { left / right };
                if operator == "/" { quotient } else { left - quotient * right }
            }
        };
        i64::try_from(exact).map_err(|_| self.fault("overflow"))
    }

    fn int(&mut self, program: &Program, int: &Int) -> Run<i64> {
        match int {
            Int::Literal(value) => Ok(*value),
            Int::Variable(int) => Ok(*self.variable(*int)),
            Int::Length(list) => {
                let list = *self.list(*list);
                Ok(self.heap[list].len() as i64)
            }
            Int::Element(list, index) => {
                let (list, index) = (*self.list(*list), self.int(program, index)?);
                self.element(list, index).copied()
            }
            Int::Binary(operator, operands) => {
                let (left, right) = (self.int(program, &operands[0])?, self.int(program, &operands[1])?);
                self.arithmetic(operator, left, right)
            }
            Int::Call(call) => self.call(program, call, &mut |_, _| unreachable!("only a generator yields")),
        }
    }

    fn call(&mut self, program: &Program, call: &Call, consumer: Consumer) -> Run<i64> {
        let mut frame = Frame { ints: [0; INTS], lists: [0; LISTS], line: 0 };
        for (position, argument) in call.ints.iter().enumerate() {
            frame.ints[GLOBAL_INTS + position] = self.int(program, argument)?;
        }
        frame.lists[GLOBAL_LISTS] = *self.list(call.list);
        if self.frames.len() > DEEPEST {
            return Err(Stop::OutOfFuel);
        }
        let line = self.frame(false).line;
        self.frames.push(frame);
        let ended = self.block(program, &program.functions[call.function], consumer);
        self.frames.pop();
        match ended {
            Ok(()) => Ok(0),
            Err(Stop::Return(value)) => Ok(value),
            Err(Stop::Fault(name, lines)) => Err(Stop::Fault(name, [lines, vec![line]].concat())),
            Err(stop) => Err(stop),
        }
    }

    fn test(&mut self, program: &Program, test: &Test) -> Run<bool> {
        Ok(match test {
            Test::Compare(comparison, left, right) => {
                holds(comparison, self.int(program, left)?, self.int(program, right)?)
            }
            Test::Both(tests) => self.test(program, &tests[0])? && self.test(program, &tests[1])?,
            Test::Either(tests) => self.test(program, &tests[0])? || self.test(program, &tests[1])?,
            Test::Not(test) => !self.test(program, test)?,
        })
    }

    fn block(&mut self, program: &Program, block: &Block, consumer: Consumer) -> Run<()> {
        self.fuel = self.fuel.checked_sub(1).ok_or(Stop::OutOfFuel)?;
        block.iter().try_for_each(|statement| match self.statement(program, statement, consumer) {
            Err(Stop::Break) if matches!(statement.kind, Kind::Count { .. } | Kind::While(..) | Kind::ForEach(..)) => {
                Ok(())
            }
            ended => ended,
        })
    }

    fn round(&mut self, program: &Program, header: &Statement, body: &Block, consumer: Consumer) -> Run<()> {
        let ended = self.block(program, body, consumer);
        self.frame(false).line = header.line.get();
        if matches!(ended, Err(Stop::Continue)) { Ok(()) } else { ended }
    }

    fn statement(&mut self, program: &Program, statement: &Statement, consumer: Consumer) -> Run<()> {
        self.frame(false).line = statement.line.get();
        match &statement.kind {
            Kind::Assign(int, value) => *self.variable(*int) = self.int(program, value)?,
            Kind::Store(list, index, value) => {
                // As in Python, sPyC works out the value first.
                let early = self.is_spyc.then(|| self.int(program, value)).transpose()?;
                let (list, index) = (*self.list(*list), self.int(program, index)?);
                let value = early.map_or_else(|| self.int(program, value), Ok)?;
                *self.element(list, index)? = value;
            }
            Kind::Alias(list, other) => *self.list(*list) = *self.list(*other),
            Kind::Append(list, value) => {
                let (list, value) = (*self.list(*list), self.int(program, value)?);
                self.heap[list].push(value);
            }
            Kind::Mix(operator, value) => {
                let (left, right) = (self.double, self.int(program, value)? as f64);
                self.double = self.mix(operator, left, right)? * 0.5;
            }
            Kind::Show(value) => {
                let value = self.int(program, value)?;
                self.output.push(value.to_string());
            }
            Kind::ShowDouble => self.output.push(format!("{:?}", self.double)),
            Kind::ShowList(list) => {
                let list = *self.list(*list);
                self.output.push(format!("{:?}", self.heap[list]));
            }
            Kind::If(test, yes, no) => {
                let chosen = if self.test(program, test)? { yes } else { no };
                self.block(program, chosen, consumer)?;
            }
            Kind::While(test, body) => {
                while self.test(program, test)? {
                    self.round(program, statement, body, consumer)?;
                }
            }
            Kind::Count { counter, start, limit, step, body } if self.is_spyc => {
                let (start, limit, by) =
                    (self.int(program, start)?, self.int(program, limit)?, self.int(program, &step.by)?);
                let all = std::iter::successors(Some(start), |value| value.checked_add(by));
                for value in all.take_while(|&value| if by > 0 { value < limit } else { value > limit }) {
                    *self.variable(*counter) = value;
                    self.round(program, statement, body, consumer)?;
                }
            }
            Kind::Count { counter, start, limit, step, body } => {
                *self.variable(*counter) = self.int(program, start)?;
                while holds(step.comparison, *self.variable(*counter), self.int(program, limit)?) {
                    self.round(program, statement, body, consumer)?;
                    let (value, by) = (*self.variable(*counter), self.int(program, &step.by)?);
                    *self.variable(*counter) = self.arithmetic("+", value, by)?;
                }
            }
            Kind::ForEach(int, call, body) => {
                let mut run_body = |this: &mut Oracle, value| {
                    let generator = this.frames.pop().expect("the generator has a frame");
                    *this.variable(*int) = value;
                    let ended = this.round(program, statement, body, consumer);
                    this.frames.push(generator);
                    ended.map_err(|stop| Stop::Abandoned(Box::new(stop)))
                };
                self.call(program, call, &mut run_body)
                    .map_err(|stop| if let Stop::Abandoned(own) = stop { *own } else { stop })?;
            }
            Kind::Try { body, class, handler, cleanup } => {
                let catches = |name| {
                    [
                        ("IndexError", "index-out-of-range"),
                        ("OverflowError", "overflow"),
                        ("ZeroDivisionError", "division-by-zero"),
                        ("Exception", name),
                    ]
                    .contains(&(*class, name))
                };
                let ended = match self.block(program, body, consumer) {
                    Err(Stop::Fault(name, _)) if catches(name) => self.block(program, handler, consumer),
                    ended => ended,
                };
                if let Some(cleanup) =
                    cleanup.as_ref().filter(|_| !matches!(ended, Err(Stop::Abandoned(_) | Stop::OutOfFuel)))
                {
                    self.block(program, cleanup, consumer)?;
                }
                ended?;
            }
            Kind::Break => return Err(Stop::Break),
            Kind::Continue => return Err(Stop::Continue),
            Kind::Return(value) => return Err(Stop::Return(self.int(program, value)?)),
            Kind::Yield(value) => {
                let value = self.int(program, value)?;
                consumer(self, value)?;
            }
        }
        Ok(())
    }

    fn mix(&mut self, operator: &str, left: f64, right: f64) -> Run<f64> {
        Ok(match operator {
            "+" => left + right,
            "-" => left - right,
            "*" => left * right,
            _ if right == 0.0 => return Err(self.fault("division-by-zero")),
            "/" => left / right,
            _ => match left % right {
                0.0 if self.is_spyc => 0.0_f64.copysign(right),
                rest if self.is_spyc && (rest < 0.0) != (right < 0.0) => rest + right,
                rest => rest,
            },
        })
    }
}
