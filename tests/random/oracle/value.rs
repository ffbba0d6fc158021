//! The oracle's values, and how they are written.

use std::cell::{Cell, RefCell};
use std::rc::Rc;

use super::{Generator, Scope};
use crate::program::{Dialect, Function, Name, Op};

#[derive(Clone)]
pub enum Value {
    Null,
    Int(i64),
    Double(f64),
    Bool(bool),
    Text(Rc<str>),
    List(Rc<RefCell<Vec<Value>>>),
    Dict(Rc<Dict>),
    /// Its class, and its fields, which lie inside the class's own. A class is the object that has only those.
    Object(Name, Rc<Scope>),
    Function(Rc<Function>, Rc<Scope>),
    Generator(Rc<Generator>),
    /// `Reversed` or `Values`, and its collection.
    View(Op, Rc<Value>),
}

#[derive(Default)]
pub struct Dict {
    pub entries: RefCell<Vec<(Value, Value)>>,
    /// How often a key has come or gone.
    pub changes: Cell<usize>,
}

impl Dict {
    pub fn get(&self, key: &Value) -> Option<Value> {
        self.entries.borrow().iter().find(|entry| entry.0 == *key).map(|entry| entry.1.clone())
    }

    pub fn set(&self, key: Value, value: Value) {
        let mut entries = self.entries.borrow_mut();
        if let Some(entry) = entries.iter_mut().find(|entry| entry.0 == key) {
            entry.1 = value;
        } else {
            entries.push((key, value));
            self.changes.update(|changes| changes + 1);
        }
    }

    pub fn remove(&self, key: &Value) -> Option<Value> {
        let position = self.entries.borrow().iter().position(|entry| entry.0 == *key)?;
        self.changes.update(|changes| changes + 1);
        Some(self.entries.borrow_mut().remove(position).1)
    }
}

/// Programs compare only numbers, truth values, texts and lists of them.
impl PartialEq for Value {
    fn eq(&self, other: &Self) -> bool {
        match (self, other) {
            (Self::Null, Self::Null) => true,
            (Self::Int(left), Self::Int(right)) => left == right,
            (Self::Double(left), Self::Double(right)) => left == right,
            (Self::Bool(left), Self::Bool(right)) => left == right,
            (Self::Text(left), Self::Text(right)) => left == right,
            (Self::List(left), Self::List(right)) => left == right,
            _ => false,
        }
    }
}

impl Value {
    pub fn list(items: Vec<Value>) -> Self {
        Self::List(Rc::new(RefCell::new(items)))
    }

    pub fn text(characters: impl IntoIterator<Item = char>) -> Self {
        Self::Text(characters.into_iter().collect::<String>().into())
    }

    pub fn written(&self, dialect: Dialect) -> String {
        let is_spyc = dialect == Dialect::Spyc;
        let quoted = |value: &Value| match value {
            Self::Text(text) if is_spyc => format!("'{text}'"),
            Self::Text(text) => format!("\"{text}\""),
            _ => value.written(dialect),
        };
        match self {
            Self::Null => if is_spyc { "None" } else { "null" }.to_owned(),
            Self::Bool(truth) if is_spyc => if *truth { "True" } else { "False" }.to_owned(),
            Self::Bool(truth) => truth.to_string(),
            Self::Int(int) => int.to_string(),
            Self::Double(double) => decimal(*double),
            Self::Text(text) => text.to_string(),
            Self::List(items) => format!("[{}]", items.borrow().iter().map(quoted).collect::<Vec<_>>().join(", ")),
            Self::Dict(dict) => {
                let entry = |(key, value): &(Value, Value)| format!("{}: {}", quoted(key), quoted(value));
                format!("{{{}}}", dict.entries.borrow().iter().map(entry).collect::<Vec<_>>().join(", "))
            }
            _ => unreachable!("programs show no objects, functions or generators"),
        }
    }
}

/// The shortest digits that read back. Of two that are equally near, the even one, which rounding gives.
fn decimal(double: f64) -> String {
    let shortest = format!("{double:?}").to_lowercase();
    let (digits, exponent) = shortest.split_once('e').unwrap_or((&shortest, ""));
    let places = digits.split_once('.').map_or(0, |(_, fraction)| fraction.len());
    let rounded = if exponent.is_empty() { format!("{double:.places$}") } else { format!("{double:.places$e}") };
    let text = if double.is_finite() && rounded.parse() == Ok(double) { rounded } else { shortest };
    match text.split_once('e') {
        Some((digits, exponent)) => format!("{digits}e{:+03}", exponent.parse::<i32>().unwrap()),
        None => text,
    }
}
