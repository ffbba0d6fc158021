//! Cranelift IR and machine code as text, under the source lines that they come from.

use std::fmt::Write;

use cranelift_codegen::{Context, ir as clif};
use rustc_hash::FxHashMap;

use super::Engine;
use super::translate::{CallTarget, Environment, Provenance, translate};
use crate::ir::{FuncId, Function};
use crate::runtime::Runtime;
use crate::source::{FileId, SourceFile};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ListingKind {
    Ir,
    Asm,
}

/// How a listing speaks of the source.
pub struct Legend<'a> {
    /// The files whose lines are shown.
    pub files: FxHashMap<FileId, &'a SourceFile>,
    pub name: &'a dyn Fn(FuncId) -> String,
}

struct Listing<'a> {
    legend: Legend<'a>,
    marks: Vec<Provenance>,
    line: Option<(FileId, usize)>,
    text: String,
}

impl Engine {
    /// `ids` are the functions that are `shown`, and all that they call.
    pub fn list(
        &self,
        runtime: &mut Runtime,
        ids: &[FuncId],
        shown: &mut dyn Iterator<Item = Function>,
        legend: Legend,
        kind: ListingKind,
    ) -> String {
        let mut listing = Listing { legend, marks: Vec::new(), line: None, text: String::new() };
        let elsewhere = FxHashMap::default();
        let mut environment = Environment::new(runtime, &self.mailbox, ids, &elsewhere);
        for function in shown {
            let tier = self.tier(&function);
            environment.marks = Some(Vec::new());
            let mut context = Context::for_function(translate(&function, tier, false, &mut environment));
            listing.start(function.id, environment.marks.take().unwrap_or_default());
            match kind {
                ListingKind::Ir => listing.ir(&context.func),
                ListingKind::Asm => {
                    context.set_disasm(cfg!(not(target_arch = "x86_64")));
                    listing.machine_code(tier.compile(&mut context));
                }
            }
        }
        listing.text
    }
}

impl Listing<'_> {
    fn start(&mut self, id: FuncId, marks: Vec<Provenance>) {
        (self.marks, self.line) = (marks, None);
        let gap = if self.text.is_empty() { "" } else { "\n" };
        self.text += &format!("{gap}function {}:\n", (self.legend.name)(id));
    }

    fn instruction(&mut self, text: &str, at: clif::SourceLoc) {
        let mark = self.marks.get(at.bits() as usize).copied().unwrap_or_default();
        let source = self.legend.files.get(&mark.span.file);
        if let Some(source) = source.filter(|_| mark.span.end > mark.span.start) {
            let line = source.line(mark.span.start);
            if self.line.replace((source.id, line)) != Some((source.id, line)) {
                let shown: String = source.slice(source.line_span(line)).trim().chars().take(200).collect();
                _ = writeln!(self.text, "  ; {line}: {}", shown.replace(char::is_control, " "));
            }
        }
        let note = match mark.target.filter(|_| text.contains("call")) {
            Some(CallTarget::Function(id)) => format!("  ; {}", (self.legend.name)(id)),
            Some(CallTarget::Routine(routine)) => format!("  ; {routine:?}"),
            Some(CallTarget::Allocator) => "  ; allocate".to_owned(),
            Some(CallTarget::FaultReport) => "  ; report a fault".to_owned(),
            None => String::new(),
        };
        _ = writeln!(self.text, "    {text}{note}");
    }

    fn ir(&mut self, function: &clif::Function) {
        for block in function.layout.blocks() {
            _ = cranelift_codegen::write::write_block_header(&mut self.text, function, block, 4);
            for inst in function.layout.block_insts(block) {
                self.instruction(&function.dfg.display_inst(inst).to_string(), function.srcloc(inst));
            }
        }
    }

    #[cfg(target_arch = "x86_64")]
    fn machine_code(&mut self, code: &cranelift_codegen::CompiledCode) {
        use iced_x86::{Decoder, DecoderOptions, Formatter, IntelFormatter};

        let mut formatter = IntelFormatter::new();
        let options = formatter.options_mut();
        options.set_hex_prefix("0x");
        options.set_hex_suffix("");
        options.set_uppercase_hex(false);
        options.set_branch_leading_zeros(false);
        options.set_show_branch_size(false);
        options.set_space_after_operand_separator(true);
        // Constants follow the last instruction, and have no place in the source.
        let places = code.buffer.get_srclocs_sorted();
        let end = places.last().map_or(code.code_buffer().len(), |place| place.end as usize);
        for instruction in &mut Decoder::new(64, &code.code_buffer()[..end], DecoderOptions::NONE) {
            let offset = instruction.ip() as u32;
            let place = places.get(places.partition_point(|place| place.end <= offset));
            let mut text = format!("{offset:4x}:  ");
            formatter.format(&instruction, &mut text);
            self.instruction(&text, place.filter(|place| place.start <= offset).map(|p| p.loc).unwrap_or_default());
        }
    }

    /// Cranelift's own listing, which does not say where each instruction comes from.
    #[cfg(not(target_arch = "x86_64"))]
    fn machine_code(&mut self, code: &cranelift_codegen::CompiledCode) {
        self.text += code.vcode.as_deref().unwrap_or_default();
    }
}
