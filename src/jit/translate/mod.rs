//! From the IR to Cranelift's, in one walk over the blocks in reverse postorder.
//!
//! Each value becomes an `Operand`: a constant is made afresh where it is used, and a comparison stays a flag. What is
//! small is written in line, with a call of the runtime as its slow path. A failed check branches to a cold stub, and
//! after the walk the stubs are joined to one report for each handler.
//!
//! A function gives its result and a status, which is not zero if a fault is in flight. So a fault
//! needs no signal handler or unwinder: each caller tests the status and passes it on.

mod arithmetic;
mod call;
mod dict;
mod division;
mod environment;
mod fault;
mod memory;
mod text;

pub use call::THUNK;
pub use environment::{CallTarget, Environment, Provenance, Retained};

use std::cell::{OnceCell, RefCell};

use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::{self as clif, BlockArg, InstBuilder, MemFlagsData, types};
use cranelift_entity::{EntitySet, SecondaryMap};
use cranelift_frontend::{FuncInstBuilder, FunctionBuilder, FunctionBuilderContext};
use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashMap};
use smallvec::SmallVec;

use super::target::Tier;
use crate::ir::cfg::reverse_postorder;
use crate::ir::{BlockId, Edge, Exit, Function, Inst, Op, Region, Repr, Value};
use crate::source::Span;

const WORD: clif::Type = types::I64;
/// Every access is to memory that the checker and the checks before it have made sure of.
const TRUSTED: MemFlagsData = MemFlagsData::trusted();
/// For what is wider than its place is aligned.
const UNALIGNED: MemFlagsData = MemFlagsData::new().with_notrap();

thread_local! {
    static BUILDER: RefCell<FunctionBuilderContext> = RefCell::new(FunctionBuilderContext::new());
}

#[derive(Clone, Copy)]
enum Operand {
    /// Constants are made where they are used, so that they take no register in between.
    Word(i64),
    Double(u64),
    /// A comparison's one byte.
    Flag(clif::Value),
    Value(clif::Value),
}

/// Writes one of the ways to a value.
trait Leg<T>: FnOnce(&mut T) -> clif::Value {}
impl<T, F: FnOnce(&mut T) -> clif::Value> Leg<T> for F {}

struct Translator<'a, 'e> {
    function: &'a Function,
    environment: &'a mut Environment<'e>,
    builder: FunctionBuilder<'a>,
    tier: Tier,
    /// Rust calls it, and so gets no status.
    is_entry: bool,
    operands: SecondaryMap<Value, Operand>,
    /// Found only when a remainder asks, as few functions have one.
    computed_with: OnceCell<EntitySet<Value>>,
    /// Likewise, when a store asks.
    addresses: OnceCell<EntitySet<Value>>,
    blocks: SecondaryMap<BlockId, Option<clif::Block>>,
    current: BlockId,
    /// Whether the code being written is rarely run.
    is_cold: bool,
    /// The block that reports faults for each handler, and for none.
    reporters: IndexMap<Option<BlockId>, clif::Block, FxBuildHasher>,
    /// Where a failed check leaves the words that its message quotes.
    quoted: Option<clif::StackSlot>,
    signatures: FxHashMap<clif::Signature, clif::SigRef>,
}

pub fn translate(function: &Function, tier: Tier, is_entry: bool, environment: &mut Environment) -> clif::Function {
    let params = function.params().iter().map(|&param| function.values[param]);
    let signature = if is_entry { call::native_signature(0) } else { call::signature(params, function.result) };
    let mut translated = clif::Function::with_name_signature(Default::default(), signature);
    // Taken, so that a panic on the way leaves no half-used context behind.
    let mut context = BUILDER.take();
    let mut translator = Translator {
        function,
        environment,
        builder: FunctionBuilder::new(&mut translated, &mut context),
        tier,
        is_entry,
        operands: SecondaryMap::with_default(Operand::Word(0)),
        computed_with: OnceCell::new(),
        addresses: OnceCell::new(),
        blocks: SecondaryMap::new(),
        current: BlockId::ENTRY,
        is_cold: false,
        reporters: IndexMap::default(),
        quoted: None,
        signatures: FxHashMap::default(),
    };
    translator.body();
    translator.builder.seal_all_blocks();
    translator.builder.finalize(tier.isa().frontend_config());
    BUILDER.set(context);
    translated
}

fn type_of(repr: Repr) -> clif::Type {
    match repr {
        Repr::Word => WORD,
        Repr::Float => types::F64,
        Repr::Pair => types::F64X2,
    }
}

impl<'a> Translator<'a, '_> {
    fn body(&mut self) {
        for id in reverse_postorder(self.function) {
            let (block, translated) = (&self.function.blocks[id], self.block(id));
            (self.current, self.is_cold) = (id, block.cold);
            self.builder.switch_to_block(translated);
            for inst in &block.insts {
                self.mark(inst.span, None);
                self.inst(inst);
            }
            self.exit(&block.exit);
        }
        self.finish_faults();
    }

    fn block(&mut self, id: BlockId) -> clif::Block {
        if let Some(known) = self.blocks[id] {
            return known;
        }
        let block = self.new_block(self.function.blocks[id].cold);
        for &param in &self.function.blocks[id].params {
            let value = self.builder.append_block_param(block, type_of(self.function.values[param]));
            self.operands[param] = Operand::Value(value);
        }
        self.blocks[id] = Some(block);
        block
    }

    fn new_block(&mut self, is_cold: bool) -> clif::Block {
        let block = self.builder.create_block();
        if is_cold {
            self.builder.set_cold_block(block);
        }
        block
    }

    /// A block for the rest of an operation.
    fn next_block(&mut self) -> clif::Block {
        self.new_block(self.is_cold)
    }

    /// Tells a listing where the instructions from here on come from.
    fn mark(&mut self, span: Span, target: Option<CallTarget>) {
        if let Some(marks) = &mut self.environment.marks {
            self.builder.set_srcloc(clif::SourceLoc::new(marks.len() as u32));
            marks.push(Provenance { span, target });
        }
    }

    fn ins(&mut self) -> FuncInstBuilder<'_, 'a> {
        self.builder.ins()
    }

    fn word(&mut self, word: i64) -> clif::Value {
        self.ins().iconst(WORD, word)
    }

    fn double(&mut self, double: f64) -> clif::Value {
        if double.to_bits() == 0 {
            return self.ins().f64const(0.0);
        }
        // Cranelift would make an `f64const` again in every round of a loop, and hoists this.
        let bits = self.word(double.to_bits() as i64);
        self.cast(bits, types::F64)
    }

    fn constant(&self, value: Value) -> Option<i64> {
        if let Operand::Word(word) = self.operands[value] { Some(word) } else { None }
    }

    fn value(&mut self, value: Value) -> clif::Value {
        match self.operands[value] {
            Operand::Word(word) => self.word(word),
            Operand::Double(bits) => self.double(f64::from_bits(bits)),
            Operand::Flag(flag) => self.ins().uextend(WORD, flag),
            Operand::Value(value) => value,
        }
    }

    fn values<const N: usize>(&mut self, inst: &Inst) -> [clif::Value; N] {
        std::array::from_fn(|position| self.value(inst.args[position]))
    }

    /// Something that is zero exactly when the value is.
    fn condition(&mut self, value: Value) -> clif::Value {
        if let Operand::Flag(flag) = self.operands[value] { flag } else { self.value(value) }
    }

    fn cast(&mut self, value: clif::Value, to: clif::Type) -> clif::Value {
        self.ins().bitcast(to, MemFlagsData::new(), value)
    }

    fn proceed_if(&mut self, condition: clif::Value, otherwise: clif::Block) {
        let (next, fails) = (self.next_block(), self.ins().icmp_imm_s(IntCC::Equal, condition, 0));
        self.ins().brif(fails, otherwise, &[], next, &[]);
        self.builder.switch_to_block(next);
    }

    /// The result of `usual` if `test` is not zero, otherwise that of `other`, which is cold if it is `rare`.
    fn either(&mut self, test: clif::Value, rare: bool, usual: impl Leg<Self>, other: impl Leg<Self>) -> clif::Value {
        let (first, end) = (self.next_block(), self.next_block());
        let second = if rare { self.new_block(true) } else { self.next_block() };
        self.ins().brif(test, first, &[], second, &[]);
        self.builder.switch_to_block(first);
        let value = usual(self);
        self.merge(value, second, end, other)
    }

    /// Goes to `end` with `own`, and from `block` with the result of `other`. Gives whichever arrives.
    fn merge(&mut self, own: clif::Value, block: clif::Block, end: clif::Block, other: impl Leg<Self>) -> clif::Value {
        self.ins().jump(end, &[own.into()]);
        self.builder.switch_to_block(block);
        let was_cold = self.is_cold;
        self.is_cold |= self.builder.func.layout.is_cold(block);
        let value = other(self);
        self.is_cold = was_cold;
        self.ins().jump(end, &[value.into()]);
        self.builder.switch_to_block(end);
        self.builder.append_block_param(end, self.builder.func.dfg.value_type(value))
    }

    fn inst(&mut self, inst: &Inst) {
        match inst.op {
            Op::Require(_) | Op::Poll | Op::Enter => self.check_condition(inst),
            Op::Store(region) => self.store(region, inst),
            Op::StorePair => self.store(Region::DOUBLES, inst),
            Op::TextPut => self.text_put(inst),
            _ => {
                let operand = self.result_of(inst);
                inst.result.into_iter().for_each(|result| self.operands[result] = operand);
            }
        }
    }

    fn result_of(&mut self, inst: &Inst) -> Operand {
        Operand::Value(match &inst.op {
            Op::Word(word) => return Operand::Word(*word),
            Op::Double(bits) => return Operand::Double(*bits),
            Op::Text(text) => return Operand::Word(self.environment.text(text)),
            Op::Describe(descriptor) => return Operand::Word(self.environment.retain(descriptor)),
            Op::Anchor(_) => return Operand::Word(0),
            Op::Copy | Op::Pin | Op::Assigned => return self.operands[inst.args[0]],
            Op::Compare(cond) => return Operand::Flag(self.compare(*cond, inst)),
            Op::TestBits { set } => return Operand::Flag(self.test_bits(*set, inst)),
            Op::IsAmong { least, bits } => self.is_among(*least, *bits, inst),
            Op::FloatCompare(cond) => return Operand::Flag(self.compare_doubles(*cond, inst)),
            Op::Overflows(op) => return Operand::Flag(self.with_overflow(*op, inst).1),
            Op::Int(op) => return self.int(*op, inst),
            Op::Checked(op) => self.checked(*op, inst),
            Op::Speculated(op) => self.speculated(*op, inst),
            Op::Divide(division) => return self.divide(*division, inst),
            Op::CheckedDivide(division) => self.checked_divide(*division, inst),
            Op::Select => self.select(inst),
            Op::Float(op) => self.float(*op, inst),
            Op::FloatUnary(op) => self.float_unary(*op, inst),
            Op::FloatRemainder => self.float_remainder(inst),
            Op::IntToFloat | Op::FloatToInt | Op::Bitcast | Op::Pair | Op::Half(_) => self.convert(inst),
            Op::Present | Op::Narrow { .. } | Op::Index { .. } => return self.check_operand(inst),
            Op::Load(Region::DictPosition(keys)) => self.dict_position(*keys, inst),
            Op::Load(region) => self.load(*region, inst),
            Op::LoadPair => self.load(Region::DOUBLES, inst),
            Op::New => self.new_object(inst),
            Op::TextLength => self.text_length(inst),
            Op::TextBytes => self.text_bytes(inst),
            Op::TextAt => self.text_at(inst),
            Op::TextFromChar(zero) => self.text_from_char(*zero, inst),
            Op::TextJoin => self.text_join(inst),
            Op::TextPush(zero) => self.text_push(*zero, inst),
            Op::TextEqual => self.text_equal(inst),
            Op::TextCursor => self.text_cursor(inst),
            Op::TextRoomEnd => self.text_room_end(inst),
            Op::TextSeal => self.text_seal(inst),
            Op::Call(callee, _) => self.call(*callee, inst),
            Op::Runtime(routine) => self.routine(*routine, inst),
            Op::Require(_) | Op::Poll | Op::Enter | Op::Store(_) | Op::StorePair | Op::TextPut => unreachable!(),
        })
    }

    fn edge(&mut self, edge: &Edge) -> (clif::Block, SmallVec<[BlockArg; 8]>) {
        (self.block(edge.to), edge.args.iter().map(|&arg| self.value(arg).into()).collect())
    }

    fn exit(&mut self, exit: &Exit) {
        match exit {
            Exit::Jump(edge) | Exit::Try([edge, _]) => {
                let (to, args) = self.edge(edge);
                self.ins().jump(to, &args);
            }
            Exit::Branch(condition, [yes, no]) => {
                // Cranelift lays out a branch's second target first, which should be the one numbered lower.
                let swaps = self.tier == Tier::Speed && yes.to < no.to && yes.to > self.current;
                let condition = if swaps { self.opposite(*condition) } else { self.condition(*condition) };
                let [later, next] = if swaps { [no, yes] } else { [yes, no] };
                let ((later, later_args), (next, next_args)) = (self.edge(later), self.edge(next));
                self.ins().brif(condition, later, &later_args, next, &next_args);
            }
            Exit::Return(value) => {
                let value = self.value(*value);
                self.leave(value, false);
            }
            Exit::Unreachable => self.leave_with_fault(),
        }
    }
}
