//! The chain of calls that a fault passes through on its way out.

use std::collections::VecDeque;
use std::rc::Rc;

use crate::diagnostic::{Code, Diagnostic};
use crate::ir::{Owner, Site, SiteData};
use crate::source::Span;

/// How many machine frames are kept at each end of a long chain.
const KEPT: usize = 32;
/// How many calls are shown at each end.
const SHOWN: usize = 5;

/// One machine frame: a site, and how many of its inlined frames the fault really passed.
#[derive(Clone, Debug)]
struct Entry {
    site: Site,
    passed: usize,
}

#[derive(Clone, Debug, Default)]
pub struct Trace {
    inner: Vec<Entry>,
    outer: VecDeque<Entry>,
    /// The number of calls between the two.
    omitted: usize,
    /// The entry that was left out last, and its number of calls.
    last_omitted: Option<(Entry, usize)>,
}

#[derive(Clone, Copy)]
struct Call<'a> {
    owner: &'a Owner,
    span: Span,
}

impl Entry {
    fn calls(&self) -> impl Iterator<Item = Call<'_>> {
        let frames = self.site.frames().take(self.passed).filter(|frame| !frame.owner.built_in);
        frames.filter_map(|frame| Some(Call { owner: &frame.owner, span: frame.span? }))
    }
}

impl Call<'_> {
    fn place(&self) -> String {
        let source = &self.owner.source;
        let line = source.line(self.span.start);
        match &self.owner.name {
            Some(name) => format!("`{name}` at {}:{line}", source.name),
            None => format!("{}:{line}", source.name),
        }
    }
}

impl Trace {
    pub fn push(&mut self, site: Site) {
        let entry = Entry { site, passed: usize::MAX };
        if self.inner.len() < KEPT {
            return self.inner.push(entry);
        }
        self.outer.push_back(entry);
        if self.outer.len() > KEPT
            && let Some(oldest) = self.outer.pop_front()
        {
            // A recursion repeats one site millions of times.
            let known = self
                .last_omitted
                .take()
                .filter(|(last, _)| Rc::ptr_eq(&last.site, &oldest.site) && last.passed == oldest.passed);
            let count = known.map_or_else(|| oldest.calls().count(), |(_, count)| count);
            self.omitted += count;
            self.last_omitted = Some((oldest, count));
        }
    }

    /// Forgets the calls that `handler` was inlined at, which the fault has not reached.
    pub fn stop_at(&mut self, handler: &SiteData) {
        if let Some(last) = self.outer.back_mut().or(self.inner.last_mut()) {
            last.passed = (last.site.frames().count() + 1).saturating_sub(handler.frames().count());
        }
    }

    /// Gives the diagnostic its place and its chain of calls.
    pub fn locate(&self, diagnostic: &mut Diagnostic) {
        let calls: Vec<Call> = self.inner.iter().chain(&self.outer).flat_map(Entry::calls).collect();
        if diagnostic.code == Code::EndlessRecursion && locate_recursion(&calls, diagnostic) {
            return;
        }
        let Some((first, callers)) = calls.split_first() else { return };
        diagnostic.at = Some(first.span);
        let mut lines: Vec<String> = callers.iter().map(|call| format!("called from {}", call.place())).collect();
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
fn locate_recursion(calls: &[Call], diagnostic: &mut Diagnostic) -> bool {
    let innermost = &calls[..calls.len().min(KEPT)];
    let repeats = |call: &&Call| innermost.iter().filter(|other| other.span == call.span).count() > 1;
    let mut cycle: Vec<&Call> = innermost.iter().filter(repeats).collect();
    cycle.sort_by_key(|call| call.span);
    let mut names: Vec<&str> = cycle.iter().filter_map(|call| call.owner.name.as_deref()).collect();
    names.dedup();
    let (Some(first), [name, others @ ..]) = (cycle.first(), names.as_slice()) else { return false };
    diagnostic.at = Some(first.span);
    diagnostic.message = match others {
        [] => format!("`{name}` keeps calling itself, and the calls go too deep"),
        _ => format!("`{name}` and `{}` keep calling each other, and the calls go too deep", others.join("` and `")),
    };
    let outside = |call: &&Call| !call.owner.name.as_deref().is_some_and(|name| names.contains(&name));
    let entry: Vec<&Call> = calls.iter().rev().take_while(outside).take(SHOWN).collect();
    diagnostic.notes.extend(entry.iter().rev().map(|call| format!("called from {}", call.place())));
    true
}
