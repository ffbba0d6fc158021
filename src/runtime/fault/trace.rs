//! The chain of calls that a fault passes through on its way out.

use std::rc::Rc;

use crate::diagnostic::{Code, Diagnostic};
use crate::ir::{Owner, Site, SiteData};
use crate::source::Span;

/// How many machine frames are kept at each end of a long chain.
const KEPT: usize = 32;
/// How many calls are shown at each end.
const SHOWN: usize = 5;

/// One machine frame: a site, and how many of the calls that are inlined there the fault really passed.
#[derive(Clone, Debug)]
pub struct MachineFrame {
    pub site: Site,
    passed: usize,
}

#[derive(Clone, Debug, Default)]
pub struct Trace {
    /// The innermost frames, and then a ring of the outermost.
    frames: Vec<MachineFrame>,
    /// Where the oldest frame is in the ring.
    oldest: usize,
    /// The number of calls that have dropped out of the ring.
    omitted: usize,
}

#[derive(Clone, Copy)]
struct TracedCall<'a> {
    owner: &'a Owner,
    span: Span,
}

fn calls_at(site: &SiteData) -> impl Iterator<Item = TracedCall<'_>> {
    let frames = site.frames().filter(|frame| !frame.owner.built_in);
    frames.filter_map(|frame| Some(TracedCall { owner: &frame.owner, span: frame.span? }))
}

impl MachineFrame {
    pub fn new(site: Site) -> Self {
        Self { passed: calls_at(&site).count(), site }
    }
}

impl TracedCall<'_> {
    fn called_from(&self) -> String {
        let Owner { name, source, .. } = self.owner;
        let function = name.as_ref().map(|name| format!("`{name}` at ")).unwrap_or_default();
        format!("called from {function}{}:{}", source.name, source.line(self.span.start))
    }
}

impl Trace {
    /// A fault may pass millions of frames while someone waits for Ctrl-C to be answered.
    #[inline]
    pub fn push(&mut self, frame: &MachineFrame) {
        if self.frames.len() < 2 * KEPT {
            return self.frames.push(frame.clone());
        }
        let slot = &mut self.frames[KEPT + self.oldest];
        self.omitted += std::mem::replace(&mut slot.passed, frame.passed);
        if !Rc::ptr_eq(&slot.site, &frame.site) {
            slot.site = Rc::clone(&frame.site);
        }
        self.oldest = (self.oldest + 1) % KEPT;
    }

    /// Forgets the calls that `handler` was inlined at, which the fault has not reached.
    pub fn stop_at(&mut self, handler: &SiteData) {
        let end = if self.oldest == 0 { self.frames.len() } else { KEPT + self.oldest };
        if let Some(last) = self.frames[..end].last_mut() {
            let unreached = handler.inlined_at.as_deref().map_or(0, |call| calls_at(call).count());
            last.passed = calls_at(&last.site).count().saturating_sub(unreached);
        }
    }

    /// Gives the diagnostic its place and its chain of calls.
    pub fn locate(&self, diagnostic: &mut Diagnostic) {
        let (inner, ring) = self.frames.split_at(KEPT.min(self.frames.len()));
        let (newer, older) = ring.split_at(self.oldest);
        let frames = [inner, older, newer].into_iter().flatten();
        let calls: Vec<TracedCall> = frames.flat_map(|frame| calls_at(&frame.site).take(frame.passed)).collect();
        if diagnostic.code == Code::EndlessRecursion && locate_recursion(&calls, diagnostic) {
            return;
        }
        let Some((first, callers)) = calls.split_first() else { return };
        diagnostic.at = Some(first.span);
        let mut lines: Vec<String> = callers.iter().map(TracedCall::called_from).collect();
        if lines.len() > 2 * SHOWN + 1 {
            let hidden = lines.len() - 2 * SHOWN + self.omitted;
            lines.splice(SHOWN..lines.len() - SHOWN, [format!("… through {hidden} more calls")]);
        }
        match (&first.owner.name, lines.first_mut()) {
            (Some(name), Some(line)) => *line = format!("in `{name}`, {line}"),
            (Some(name), None) => lines.push(format!("in `{name}`")),
            (None, _) => {}
        }
        diagnostic.notes.extend(lines);
    }
}

/// Where the stack runs out depends on the size of its frames, so this names the cycle instead:
/// its first call in the source, and how the program got there.
fn locate_recursion(calls: &[TracedCall], diagnostic: &mut Diagnostic) -> bool {
    let innermost = &calls[..calls.len().min(KEPT)];
    let repeats = |call: &&TracedCall| innermost.iter().filter(|other| other.span == call.span).count() > 1;
    let mut cycle: Vec<&TracedCall> = innermost.iter().filter(repeats).collect();
    cycle.sort_by_key(|call| call.span);
    let mut names: Vec<&str> = cycle.iter().filter_map(|call| call.owner.name.as_deref()).collect();
    names.dedup();
    let (Some(first), [name, others @ ..]) = (cycle.first(), names.as_slice()) else { return false };
    diagnostic.at = Some(first.span);
    diagnostic.message = match others {
        [] => format!("`{name}` keeps calling itself, and the calls go too deep"),
        _ => format!("`{name}` and `{}` keep calling each other, and the calls go too deep", others.join("` and `")),
    };
    let outside = |call: &&TracedCall| !call.owner.name.as_deref().is_some_and(|name| names.contains(&name));
    let entry: Vec<&TracedCall> = calls.iter().rev().take_while(outside).take(SHOWN).collect();
    diagnostic.notes.extend(entry.iter().rev().map(|call| call.called_from()));
    true
}
