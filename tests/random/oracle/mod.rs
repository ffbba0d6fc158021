//! A slow, obvious interpreter of random programs, which shares no code with sct.
//!
//! Statements are `async` so that a generator can stop between two of them: `yield` is the one thing that is pending.

mod expr;
mod operation;
mod statement;
mod value;

use std::cell::{Cell, RefCell};
use std::pin::Pin;
use std::rc::Rc;
use std::task::{Context, Poll, Waker};

use crate::program::*;
use value::Value;

/// For each statement of the top level: its steps, its depth of calls, and the length of a text or a list.
const FUEL: usize = 4000;
const DEEPEST: usize = 10;
const LONGEST: usize = 600;

#[derive(Debug, Default, PartialEq)]
pub struct Observed {
    pub output: String,
    /// Each one's name, and its line followed by those of the calls that led to it.
    pub faults: Vec<(String, Vec<usize>)>,
}

pub struct Prediction {
    pub observed: Observed,
    /// The position of the statement that a fault ended a file at.
    pub stopped_at: Option<usize>,
}

/// The position of a statement that takes too much, or whose meaning the manual leaves open.
pub struct Unpredictable(pub usize);

pub fn predict(program: &Program, is_at_prompt: bool) -> Result<Prediction, Unpredictable> {
    let top = Frame::new(Rc::new(World { is_spyc: program.dialect == Dialect::Spyc, ..World::default() }), None);
    let (mut faults, mut stopped_at) = (Vec::new(), None);
    let mut run_all = || {
        for (position, statement) in program.statements.iter().enumerate() {
            top.world.fuel.set(FUEL);
            match finish(top.block(std::slice::from_ref(statement))) {
                Ok(()) => continue,
                Err(Stop::Fault(fault)) => faults.push((fault.cause.code.to_owned(), fault.lines)),
                Err(_) => return Err(Unpredictable(position)),
            }
            if !is_at_prompt {
                stopped_at = Some(position);
                break;
            }
        }
        Ok(())
    };
    let ended = run_all();
    // Functions and their scope hold each other.
    top.scope.values.take();
    let output = top.world.output.take();
    ended.map(|()| Prediction { observed: Observed { output, faults }, stopped_at })
}

#[derive(Clone, Copy, PartialEq)]
struct Cause {
    code: &'static str,
    /// What sPyC catches it as.
    class: &'static str,
}

const OVERFLOW: Cause = Cause { code: "overflow", class: "OverflowError" };
const BY_ZERO: Cause = Cause { code: "division-by-zero", class: "ZeroDivisionError" };
const OUT_OF_RANGE: Cause = Cause { code: "index-out-of-range", class: "IndexError" };
const MISSING_KEY: Cause = Cause { code: "missing-key", class: "KeyError" };
const NULL: Cause = Cause { code: "null-value", class: "TypeError" };

struct Fault {
    cause: Cause,
    lines: Vec<usize>,
}

/// Why a statement did not reach its end.
enum Stop {
    Break,
    Continue,
    Return(Value),
    Fault(Fault),
    Unpredictable,
}

type Run<T> = Result<T, Stop>;
type Running<'a> = Pin<Box<dyn Future<Output = Run<()>> + 'a>>;

fn resume(running: &mut Running) -> Poll<Run<()>> {
    running.as_mut().poll(&mut Context::from_waker(Waker::noop()))
}

fn finish(mut running: Running) -> Run<()> {
    let Poll::Ready(ended) = resume(&mut running) else { unreachable!("only a generator yields") };
    ended
}

#[derive(Default)]
struct World {
    is_spyc: bool,
    classes: RefCell<Vec<Rc<Class>>>,
    output: RefCell<String>,
    fuel: Cell<usize>,
    depth: Cell<usize>,
    /// Counts the operations that may have changed something.
    effects: Cell<usize>,
}

/// A call's variables, or an object's fields.
#[derive(Default)]
struct Scope {
    values: RefCell<Vec<(Name, Value)>>,
    outer: Option<Rc<Scope>>,
}

impl Scope {
    fn declare(&self, name: &Name, value: Value) {
        let mut values = self.values.borrow_mut();
        values.retain(|(other, _)| other != name);
        values.push((name.clone(), value));
    }

    /// Only shrinking leaves a name undeclared.
    fn with<T>(&self, name: &str, act: impl FnOnce(&mut Value) -> T) -> Run<T> {
        match self.values.borrow_mut().iter_mut().find(|(other, _)| **other == *name) {
            Some((_, value)) => Ok(act(value)),
            None => self.outer.as_ref().ok_or(Stop::Unpredictable)?.with(name, act),
        }
    }
}

struct Generator {
    frame: Rc<Frame>,
    /// `None` once it has ended.
    rest: RefCell<Option<Running<'static>>>,
}

struct Frame {
    world: Rc<World>,
    scope: Rc<Scope>,
    line: Cell<usize>,
    yielded: Cell<Option<Value>>,
}

impl Frame {
    fn new(world: Rc<World>, outer: Option<Rc<Scope>>) -> Self {
        Self {
            world,
            scope: Rc::new(Scope { outer, ..Scope::default() }),
            line: Cell::new(0),
            yielded: Cell::new(None),
        }
    }

    fn dialect(&self) -> Dialect {
        if self.world.is_spyc { Dialect::Spyc } else { Dialect::Simplicty }
    }

    fn fault(&self, cause: Cause) -> Stop {
        Stop::Fault(Fault { cause, lines: vec![self.line.get()] })
    }

    fn spend_fuel(&self) -> Run<()> {
        self.world.fuel.set(self.world.fuel.get().checked_sub(1).ok_or(Stop::Unpredictable)?);
        Ok(())
    }

    fn note_effect(&self) {
        self.world.effects.update(|effects| effects + 1);
    }

    /// Runs another frame's code, and adds this one's line to a fault that comes out of it.
    fn enter<T>(&self, callee: impl FnOnce() -> Run<T>) -> Run<T> {
        let depth = self.world.depth.get();
        if depth == DEEPEST {
            return Err(Stop::Unpredictable);
        }
        self.note_effect();
        self.world.depth.set(depth + 1);
        let mut ended = callee();
        self.world.depth.set(depth);
        if let Err(Stop::Fault(fault)) = &mut ended {
            fault.lines.push(self.line.get());
        }
        ended
    }

    fn call(&self, function: Rc<Function>, outer: Rc<Scope>, arguments: &[Value]) -> Run<Value> {
        let frame = Rc::new(Frame::new(self.world.clone(), Some(outer)));
        for (parameter, argument) in function.signature.parameters.iter().zip(arguments) {
            frame.scope.declare(&parameter.name, argument.clone());
        }
        if function.signature.yields {
            let own = frame.clone();
            let rest: Running = Box::pin(async move { own.block(&function.body).await });
            return Ok(Value::Generator(Rc::new(Generator { frame, rest: RefCell::new(Some(rest)) })));
        }
        self.enter(|| match finish(frame.block(&function.body)) {
            Err(Stop::Return(value)) => Ok(value),
            Err(fault @ Stop::Fault(_)) => Err(fault),
            _ => Err(Stop::Unpredictable),
        })
    }

    fn next_yielded(&self, generator: &Generator) -> Run<Option<Value>> {
        // A generator may be asked for a value by its own code.
        let mut rest = generator.rest.try_borrow_mut().map_err(|_| Stop::Unpredictable)?;
        let Some(running) = &mut *rest else { return Ok(None) };
        let next = self.enter(|| match resume(running) {
            Poll::Pending => Ok(generator.frame.yielded.take()),
            Poll::Ready(Ok(())) => Ok(None),
            Poll::Ready(Err(fault @ Stop::Fault(_))) => Err(fault),
            Poll::Ready(Err(_)) => Err(Stop::Unpredictable),
        });
        if !matches!(next, Ok(Some(_))) {
            *rest = None;
        }
        next
    }
}
