//! What each operation does with its operands' values.

use std::cmp::Ordering;
use std::ops::Range;
use std::rc::Rc;

use super::value::Dict;
use super::{BY_ZERO, Frame, LONGEST, MISSING_KEY, NULL, OUT_OF_RANGE, OVERFLOW, Run, Scope, Stop, Value};
use crate::program::*;

pub fn holds<T: PartialOrd + ?Sized>(comparison: &str, left: &T, right: &T) -> bool {
    match left.partial_cmp(right) {
        Some(Ordering::Less) => comparison.contains('<'),
        Some(Ordering::Greater) => comparison.contains('>'),
        Some(Ordering::Equal) => comparison.contains('='),
        None => false,
    }
}

fn slice(length: usize, start: i64, end: i64) -> Range<usize> {
    let length = length as i64;
    let [start, end] = [start, end].map(|at| if at < 0 { at + length } else { at }.clamp(0, length) as usize);
    start..end.max(start)
}

fn limit_length(length: usize) -> Run<()> {
    if length > LONGEST { Err(Stop::Unpredictable) } else { Ok(()) }
}

/// Whether null can be a key is left open.
fn present(key: &Value) -> Run<&Value> {
    if *key == Value::Null { Err(Stop::Unpredictable) } else { Ok(key) }
}

impl Frame {
    pub(super) fn apply(&self, op: &Op, operands: &[Value]) -> Run<Value> {
        use Value::{Bool, Double, Int, List, Object, Text};

        if matches!(op, Op::Append | Op::Pop | Op::Remove) {
            self.note_effect();
        }
        Ok(match (op, operands) {
            (Op::Int(sign), &[Int(left), Int(right)]) => Int(self.integer(sign, left, right)?),
            (Op::Double(sign), &[Double(left), Double(right)]) => Double(self.double(sign, left, right)?),
            (Op::Compare("=="), [left, right]) => Bool(left == right),
            (Op::Compare("!="), [left, right]) => Bool(left != right),
            (Op::Compare(sign), [Int(left), Int(right)]) => Bool(holds(sign, left, right)),
            (Op::Compare(sign), [Double(left), Double(right)]) => Bool(holds(sign, left, right)),
            (Op::Compare(sign), [Text(left), Text(right)]) => Bool(holds(sign, left, right)),
            (Op::Not, [Bool(truth)]) => Bool(!truth),
            (Op::IsNull, [value]) => Bool(*value == Value::Null),
            (Op::ToDouble, &[Int(int)]) => Double(int as f64),
            (Op::ToText, [value]) => Text(value.written(self.dialect()).into()),

            (Op::Join, [Text(left), right]) => {
                limit_length(left.len())?;
                Text(format!("{left}{}", right.written(self.dialect())).into())
            }
            (Op::Length, [Text(text)]) => Int(text.chars().count() as i64),
            (Op::Character, &[Text(ref text), Int(index)]) => {
                Value::text(text.chars().nth(self.position(text.chars().count(), index)?))
            }
            (Op::Slice, &[Text(ref text), Int(start), Int(end)]) => {
                let range = slice(text.chars().count(), start, end);
                Value::text(text.chars().take(range.end).skip(range.start))
            }
            (Op::In, [part, Text(text)]) => Bool(text.contains(&present(part)?.written(self.dialect()))),

            (Op::List, items) => Value::list(items.to_vec()),
            (Op::Join, [List(left), List(right)]) => {
                limit_length(left.borrow().len() + right.borrow().len())?;
                Value::list([&left.borrow()[..], &right.borrow()].concat())
            }
            (Op::Length, [List(list)]) => Int(list.borrow().len() as i64),
            (Op::Element, &[List(ref list), Int(index)]) => {
                list.borrow()[self.position(list.borrow().len(), index)?].clone()
            }
            (Op::Slice, &[List(ref list), Int(start), Int(end)]) => {
                Value::list(list.borrow()[slice(list.borrow().len(), start, end)].to_vec())
            }
            (Op::In, [item, List(list)]) => Bool(list.borrow().contains(item)),
            (Op::Append, [List(list), item]) => {
                limit_length(list.borrow().len())?;
                list.borrow_mut().push(item.clone());
                Value::Null
            }
            (Op::Pop, [List(list)]) => list.borrow_mut().pop().ok_or_else(|| self.fault(OUT_OF_RANGE))?,
            (Op::Reversed | Op::Values, [collection]) => Value::View(op.clone(), Rc::new(collection.clone())),
            (Op::Collect, [items]) => {
                let mut next = self.items(items.clone())?;
                Value::list(std::iter::from_fn(|| next().transpose()).collect::<Run<_>>()?)
            }
            (Op::Sum, [items]) => {
                let (mut next, mut sum) = (self.items(items.clone())?, 0);
                while let Some(item) = next()? {
                    let Int(item) = item else { return Err(self.fault(NULL)) };
                    sum = self.integer("+", sum, item)?;
                }
                Int(sum)
            }

            (Op::Dict, pairs) => {
                let dict = Dict::default();
                for pair in pairs.chunks(2) {
                    dict.set(present(&pair[0])?.clone(), pair[1].clone());
                }
                Value::Dict(Rc::new(dict))
            }
            (Op::Length, [Value::Dict(dict)]) => Int(dict.entries.borrow().len() as i64),
            (Op::Element, [Value::Dict(dict), key]) => dict.get(key).ok_or_else(|| self.fault(MISSING_KEY))?,
            (Op::Get, [Value::Dict(dict), key, default]) => dict.get(present(key)?).unwrap_or(default.clone()),
            (Op::In, [key, Value::Dict(dict)]) => Bool(dict.get(present(key)?).is_some()),
            (Op::Remove, [Value::Dict(dict), key]) => {
                dict.remove(present(key)?).ok_or_else(|| self.fault(MISSING_KEY))?
            }

            (Op::New(class), values) => {
                let fields = Scope { outer: Some(self.shared_fields(class)?), ..Scope::default() };
                for (field, value) in self.lineage(class)?[0].fields.iter().zip(values) {
                    fields.declare(&field.name, value.clone());
                }
                Object(class.clone(), Rc::new(fields))
            }
            (Op::IsInstance(_), [Value::Null]) => Bool(false),
            (Op::IsInstance(sought), [Object(class, _)]) => {
                Bool(self.lineage(class)?.iter().any(|class| class.name == *sought))
            }
            (Op::Field(name), [Object(_, fields)]) => fields.with(name, |value| value.clone())?,
            (Op::Method(method), [Object(class, _), ..]) | (Op::Super { parent: class, method }, _) => {
                let lineage = self.lineage(class)?;
                let found = lineage.iter().flat_map(|class| &class.methods).find(|own| own.signature.name == *method);
                self.call(found.ok_or(Stop::Unpredictable)?.clone(), self.globals(), operands)?
            }
            (Op::Call, [Value::Function(function, outer), arguments @ ..]) => {
                self.call(function.clone(), outer.clone(), arguments)?
            }
            _ => unreachable!("programs are well typed"),
        })
    }

    pub(super) fn store(&self, access: &Op, parts: &[Value], value: Value) -> Run<()> {
        match (access, parts) {
            (Op::Element, &[Value::List(ref list), Value::Int(index)]) => {
                let position = self.position(list.borrow().len(), index)?;
                list.borrow_mut()[position] = value;
            }
            (Op::Element, [Value::Dict(dict), key]) => dict.set(key.clone(), value),
            (Op::Field(name), [Value::Object(_, fields)]) => fields.declare(name, value),
            _ => unreachable!("nothing else is a place"),
        }
        Ok(())
    }

    /// What gives a loop its items, one at a time. It sees changes to a list.
    pub(super) fn items(&self, source: Value) -> Run<impl FnMut() -> Run<Option<Value>>> {
        let (view, source) = match source {
            Value::View(view, collection) => (Some(view), (*collection).clone()),
            _ => (None, source),
        };
        let (changes, length) = match &source {
            Value::Null => return Err(self.fault(NULL)),
            Value::Dict(dict) => (dict.changes.get(), 0),
            Value::List(list) => (0, list.borrow().len()),
            _ => (0, 0),
        };
        let mut positions = 0..;
        Ok(move || {
            let position = positions.next().unwrap();
            match &source {
                Value::List(list) if view.is_some() => {
                    Ok(length.checked_sub(position + 1).and_then(|position| list.borrow().get(position).cloned()))
                }
                Value::List(list) => Ok(list.borrow().get(position).cloned()),
                Value::Text(text) => Ok(text.chars().nth(position).map(|character| Value::text([character]))),
                Value::Dict(dict) if dict.changes.get() != changes => Err(Stop::Unpredictable),
                Value::Dict(dict) => Ok(dict
                    .entries
                    .borrow()
                    .get(position)
                    .cloned()
                    .map(|(key, value)| if view.is_some() { value } else { key })),
                Value::Generator(generator) => self.next_yielded(generator),
                _ => unreachable!("programs are well typed"),
            }
        })
    }

    fn globals(&self) -> Rc<Scope> {
        std::iter::successors(Some(&self.scope), |scope| scope.outer.as_ref()).last().unwrap().clone()
    }

    pub(super) fn shared_fields(&self, class: &str) -> Run<Rc<Scope>> {
        let Value::Object(_, fields) = self.scope.with(class, |class| class.clone())? else { unreachable!() };
        Ok(fields)
    }

    /// A class, and then its ancestors.
    fn lineage(&self, name: &Name) -> Run<Vec<Rc<Class>>> {
        let found = self.world.classes.borrow().iter().find(|class| class.name == *name).cloned();
        let class = found.ok_or(Stop::Unpredictable)?;
        let ancestors = class.parent.as_ref().map_or(Ok(Vec::new()), |parent| self.lineage(parent))?;
        Ok([vec![class], ancestors].concat())
    }

    fn position(&self, length: usize, index: i64) -> Run<usize> {
        let index = if self.world.is_spyc && index < 0 { index + length as i64 } else { index };
        usize::try_from(index).ok().filter(|&index| index < length).ok_or_else(|| self.fault(OUT_OF_RANGE))
    }

    fn integer(&self, sign: &str, left: i64, right: i64) -> Run<i64> {
        let (left, right) = (i128::from(left), i128::from(right));
        let exact = match sign {
            "+" => left + right,
            "-" => left - right,
            "*" => left * right,
            "min" => left.min(right),
            "max" => left.max(right),
            _ if right == 0 => return Err(self.fault(BY_ZERO)),
            _ => {
                let floored = (left * right.signum()).div_euclid(right.abs());
                let quotient = if self.world.is_spyc { floored } else { left / right };
                if sign == "/" { quotient } else { left - quotient * right }
            }
        };
        i64::try_from(exact).map_err(|_| self.fault(OVERFLOW))
    }

    fn double(&self, sign: &str, left: f64, right: f64) -> Run<f64> {
        Ok(match sign {
            "+" => left + right,
            "-" => left - right,
            "*" => left * right,
            _ if right == 0.0 => return Err(self.fault(BY_ZERO)),
            "/" => left / right,
            _ => match left % right {
                0.0 if self.world.is_spyc => 0.0_f64.copysign(right),
                rest if self.world.is_spyc && (rest < 0.0) != (right < 0.0) => rest + right,
                rest => rest,
            },
        })
    }
}
