//! Constant folding and algebraic simplification: working out, or cheapening, one operation from what is known of its
//! operands. The rules for any value are tried first, then those for words, doubles and texts, and an operation that a
//! rule rewrites is folded again.
//!
//! Each rule is an identity that holds for every value of the operands that it does not name, faults
//! included. An operation that is sure to fault stays as it is.

mod double;
mod text;
mod word;

use cranelift_entity::{EntitySet, PrimaryMap, SecondaryMap};
use rustc_hash::FxHashMap;

use crate::ir::layout::NULL;
use crate::ir::{Args, Cond, Exit, Inst, IntOp, Op, Repr, Value};
use crate::source::Span;

pub enum Folded {
    /// It is needed, perhaps in a new form.
    Stays,
    Value(Value),
    /// It gives nothing and does nothing.
    Nothing,
}

pub struct Folder<'f> {
    pub values: &'f mut PrimaryMap<Value, Repr>,
    definitions: SecondaryMap<Value, Option<(Op, Args)>>,
    flags: EntitySet<Value>,
    /// Each constant is made once, at the function's start.
    pub constants: Vec<Inst>,
    interned: FxHashMap<Op, Value>,
}

impl<'f> Folder<'f> {
    pub fn new(values: &'f mut PrimaryMap<Value, Repr>) -> Self {
        let definitions = SecondaryMap::with_capacity(values.len() + 8);
        Self { values, definitions, flags: EntitySet::new(), constants: Vec::new(), interned: FxHashMap::default() }
    }

    pub fn define(&mut self, inst: &Inst) {
        if let Some(result) = inst.result {
            if inst.op.gives_flag() || inst.op == Op::Int(IntOp::Or) && inst.args.iter().all(|&arg| self.is_flag(arg)) {
                self.flags.insert(result);
            }
            self.definitions[result] = Some((inst.op.clone(), inst.args.clone()));
        }
    }

    pub fn definition(&self, value: Value) -> Option<(&Op, &[Value])> {
        self.definitions[value].as_ref().map(|(op, args)| (op, &args[..]))
    }

    pub fn word(&self, value: Value) -> Option<i64> {
        if let (Op::Word(word), _) = self.definition(value)? { Some(*word) } else { None }
    }

    /// The constant's one value, which is `own` if it is the first of its kind.
    fn intern(&mut self, op: Op, own: Option<Value>) -> Value {
        if let Some(&known) = self.interned.get(&op) {
            return known;
        }
        let repr = if matches!(op, Op::Double(_)) { Repr::Float } else { Repr::Word };
        let value = own.unwrap_or_else(|| self.values.push(repr));
        self.definitions[value] = Some((op.clone(), Args::new()));
        self.constants.push(Inst::new(value, op.clone(), &[], Span::default()));
        self.interned.insert(op, value);
        value
    }

    fn make_word(&mut self, word: i64) -> Value {
        self.intern(Op::Word(word), None)
    }

    fn gives(&mut self, word: impl Into<i64>) -> Option<Folded> {
        Some(Folded::Value(self.make_word(word.into())))
    }

    /// Rewrites the operation, and folds what it has become.
    fn becomes(&mut self, inst: &mut Inst, op: Op, args: &[Value]) -> Option<Folded> {
        let site = inst.site.take().filter(|_| op.can_fault());
        inst.rewrite(op, args);
        inst.site = site;
        Some(self.fold(inst))
    }

    pub fn fold(&mut self, inst: &mut Inst) -> Folded {
        self.in_general(inst)
            .or_else(|| self.on_words(inst))
            .or_else(|| self.on_doubles(inst))
            .or_else(|| self.on_texts(inst))
            .unwrap_or(Folded::Stays)
    }

    fn in_general(&mut self, inst: &mut Inst) -> Option<Folded> {
        if inst.op.is_constant() {
            return Some(Folded::Value(self.intern(inst.op.clone(), inst.result)));
        }
        match (&inst.op, &inst.args[..]) {
            (Op::Copy, &[value]) => Some(Folded::Value(value)),
            // These are safe to look inside wherever they exist.
            (Op::Pin | Op::Assigned, &[value]) => {
                matches!(self.definition(value)?.0, Op::New | Op::TextFromChar(_)).then_some(Folded::Value(value))
            }
            (Op::Pair, &[first, second]) => match [self.definition(first)?, self.definition(second)?] {
                [(Op::Half(0), &[pair]), (Op::Half(1), &[other])] if pair == other => Some(Folded::Value(pair)),
                _ => None,
            },
            (Op::Present, &[value]) if self.is_never_null(value) => Some(Folded::Value(value)),
            (Op::Require(_), &[condition, ..]) if self.word(condition)? != 0 => Some(Folded::Nothing),
            (Op::Select, &[_, yes, no]) if yes == no => Some(Folded::Value(yes)),
            (Op::Select, &[condition, yes, no]) => match self.negation_of(condition) {
                Some(opposite) => self.becomes(inst, Op::Select, &[opposite, no, yes]),
                None => Some(Folded::Value(if self.word(condition)? != 0 { yes } else { no })),
            },
            _ => None,
        }
    }

    pub fn always_faults(&self, inst: &Inst) -> bool {
        match inst.op {
            Op::Require(_) => self.word(inst.args[0]) == Some(0),
            Op::Present => self.word(inst.args[0]) == Some(NULL),
            _ => false,
        }
    }

    fn is_never_null(&self, value: Value) -> bool {
        self.definition(value).is_some_and(|(op, _)| match op {
            Op::Word(word) => *word != NULL,
            Op::Text(_) | Op::TextJoin | Op::TextPush(_) | Op::TextFromChar(_) => true,
            op => matches!(op, Op::New | Op::Present),
        })
    }

    /// The value that this one compares with zero, giving 1 if it is.
    fn negation_of(&self, value: Value) -> Option<Value> {
        match self.definition(value)? {
            (Op::Compare(Cond::Equal), &[operand, zero]) if self.word(zero) == Some(0) => Some(operand),
            _ => None,
        }
    }

    pub fn fold_exit(&self, exit: &mut Exit) {
        let Exit::Branch(condition, edges) = exit else { return };
        while let Some(opposite) = self.negation_of(*condition).filter(|&opposite| self.is_flag(opposite)) {
            *condition = opposite;
            edges.swap(0, 1);
        }
        if let Some(word) = self.word(*condition) {
            *exit = Exit::Jump(edges[usize::from(word == 0)].clone());
        }
    }

    /// Whether a value is known to be 0 or 1.
    fn is_flag(&self, value: Value) -> bool {
        self.flags.contains(value)
    }
}
