//! One input's functions on their way to executable memory, and that memory's lifetime.

use std::cell::RefCell;
use std::mem::ManuallyDrop;
use std::rc::Rc;
use std::sync::Mutex;

use cranelift_codegen::ir::Signature;
use cranelift_codegen::{Context, ir as clif};
use cranelift_jit::{ArenaMemoryProvider, JITBuilder, JITMemoryProvider, JITModule};
use cranelift_module::{FuncId as ModuleId, Module, ModuleReloc};

use super::target::Tier;
use super::translate::{Environment, Retained, THUNK, translate};
use crate::cancel::{self, Cancelled};
use crate::ir::Function;

/// Functions wait until they have this many instructions in all, and then share the cores.
const BATCH: usize = 50_000;
/// Less than this is compiled sooner than a thread starts.
const WORTH_A_THREAD: usize = 400;
/// A cache line, so that where a function lands does not change its speed.
const ALIGNMENT: usize = 64;

thread_local! {
    /// Keeps its buffers from one function to the next.
    static CONTEXT: RefCell<Context> = RefCell::new(Context::new());
}

pub struct MachineCode {
    module: ManuallyDrop<JITModule>,
    /// From where code is written to where it runs.
    displacement: isize,
    pub retained: Retained,
}

/// A function that has machine code.
#[derive(Clone)]
pub struct Callee {
    pub address: *const u8,
    pub code: Rc<MachineCode>,
}

pub struct ModuleBuilder<'a> {
    environment: Environment<'a>,
    waiting: Vec<Job>,
    waiting_size: usize,
    emitted: Vec<Emitted>,
}

struct Job {
    index: usize,
    function: clif::Function,
    tier: Tier,
}

struct Emitted {
    index: usize,
    bytes: Vec<u8>,
    relocations: Vec<ModuleReloc>,
}

/// Room for `size` bytes, in one mapping so that every function is within reach of a relative call, and its
/// displacement. A small module reuses a page that is mapped twice, and any other has its own.
fn with_room_for(size: usize) -> (Box<dyn JITMemoryProvider + Send>, isize) {
    // Other processors need their instruction cache cleared, which Cranelift's provider does.
    #[cfg(all(target_os = "linux", target_arch = "x86_64"))]
    if let Some(pages) = super::aliased_page::with_room_for(size) {
        return pages;
    }
    let arena = ArenaMemoryProvider::new_with_size(2 * size + (64 << 10));
    (Box::new(arena.unwrap_or_else(|_| Cancelled::OutOfMemory.unwind())), 0)
}

impl<'a> ModuleBuilder<'a> {
    /// The first of the environment's functions is the one that Rust calls.
    pub fn new(environment: Environment<'a>) -> Self {
        Self { environment, waiting: Vec::new(), waiting_size: 0, emitted: Vec::new() }
    }

    pub fn add(&mut self, function: &Function, tier: Tier) {
        let index = self.environment.index_of(function.id).expect("it is one of the module's functions") as usize;
        let function = translate(function, tier, index == 0, &mut self.environment);
        self.waiting_size += function.dfg.num_insts();
        self.waiting.push(Job { index, function, tier });
        if self.waiting_size > BATCH {
            self.compile_waiting();
        }
    }

    fn compile_waiting(&mut self) {
        let threads = match std::mem::take(&mut self.waiting_size) {
            ..WORTH_A_THREAD => 1,
            _ if self.waiting.len() == 1 => 1,
            _ => crate::process::parallelism().min(self.waiting.len()),
        };
        let jobs = Mutex::new(self.waiting.drain(..));
        let next = || {
            let mut jobs = jobs.lock().expect("taking a job can't panic");
            // Only this thread hears of Ctrl-C, so it takes the helpers' work away.
            if cancel::is_requested() {
                jobs.by_ref().for_each(drop);
            }
            jobs.next()
        };
        let work = || std::iter::from_fn(next).map(Job::compile).collect::<Vec<_>>();
        std::thread::scope(|scope| {
            // If the system refuses a thread, this one does its share.
            let spawn = |_| std::thread::Builder::new().stack_size(16 << 20).spawn_scoped(scope, work).ok();
            let helpers: Vec<_> = (1..threads).filter_map(spawn).collect();
            self.emitted.extend(work());
            for helper in helpers {
                self.emitted.extend(helper.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)));
            }
        });
        cancel::poll();
    }

    pub fn finish(mut self) -> Rc<MachineCode> {
        self.compile_waiting();
        self.emitted.sort_by_key(|emitted| emitted.index);
        if self.environment.uses_thunk {
            let index = self.emitted.len();
            self.emitted.push(Emitted { index, bytes: THUNK.clone(), relocations: Vec::new() });
        }
        let size = self.emitted.iter().map(|emitted| emitted.bytes.len() + 2 * ALIGNMENT).sum::<usize>();
        let isa = Tier::Quick.isa();
        let mut builder = JITBuilder::with_isa(isa.clone(), cranelift_module::default_libcall_names());
        let (provider, displacement) = with_room_for(size);
        builder.memory_provider(provider);
        let mut module = JITModule::new(builder);
        // Calls were compiled with their own signatures, so a declaration only reserves a number.
        let signature = Signature::new(isa.default_call_conv());
        for Emitted { bytes, relocations, .. } in &self.emitted {
            let id = module.declare_anonymous_function(&signature).expect("it is new");
            module.define_function_bytes(id, ALIGNMENT as u64, bytes, relocations).expect("the mapping has room");
        }
        module.finalize_definitions().expect("memory can be made executable");
        Rc::new(MachineCode { module: ManuallyDrop::new(module), displacement, retained: self.environment.retained })
    }
}

impl Job {
    fn compile(self) -> Emitted {
        CONTEXT.with_borrow_mut(|context| {
            context.clear();
            context.func = self.function;
            self.tier.compile(context);
            let (code, id) = (context.compiled_code().expect("it was compiled"), ModuleId::from_u32(self.index as u32));
            let relocation = |found| ModuleReloc::from_mach_reloc(found, &context.func, id);
            let relocations = code.buffer.relocs().iter().map(relocation).collect();
            Emitted { index: self.index, bytes: code.code_buffer().to_vec(), relocations }
        })
    }
}

impl MachineCode {
    pub fn callee(self: &Rc<Self>, index: usize) -> Callee {
        let written = self.module.get_finalized_function(ModuleId::from_u32(index as u32));
        let address = (written as usize).wrapping_add_signed(self.displacement) as *const u8;
        Callee { address, code: Rc::clone(self) }
    }
}

impl Drop for MachineCode {
    fn drop(&mut self) {
        // SAFETY: whatever can call this code holds it, so none of it is running or will run.
        unsafe { ManuallyDrop::take(&mut self.module).free_memory() }
    }
}
