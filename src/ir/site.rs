//! Places where a program can fault, as they were before any inlining.

use std::rc::Rc;

use smol_str::SmolStr;

use crate::notation::Notation;
use crate::source::{SourceFile, Span};

/// The function, or top level, that some code was written in.
#[derive(Debug)]
pub struct Owner {
    /// `None` for a top level.
    pub name: Option<SmolStr>,
    pub source: Rc<SourceFile>,
    pub notation: &'static Notation,
    /// Built-ins stay out of the chain of calls, so their faults show at the call.
    pub built_in: bool,
}

pub type Site = Rc<SiteData>;

#[derive(Debug)]
pub struct SiteData {
    pub owner: Rc<Owner>,
    /// `None` where a fault only passes through, as at the end of a `finally`.
    pub span: Option<Span>,
    /// What the message is about, such as the list in `marks[i]`.
    pub subject: Option<Span>,
    /// The call that this code was inlined at.
    pub inlined_at: Option<Site>,
}

impl SiteData {
    /// A site that adds nothing to a fault's chain.
    pub fn unnamed(owner: &Rc<Owner>) -> Self {
        Self { owner: Rc::clone(owner), span: None, subject: None, inlined_at: None }
    }

    /// This site and then the calls that it was inlined at, innermost first.
    pub fn frames(&self) -> impl Iterator<Item = &SiteData> {
        std::iter::successors(Some(self), |site| site.inlined_at.as_deref())
    }

    /// The same place, once its function is inlined at `call`.
    pub fn inside(&self, call: &Site) -> Site {
        let inlined_at = self.inlined_at.as_ref().map_or_else(|| Rc::clone(call), |outer| outer.inside(call));
        Rc::new(SiteData { owner: Rc::clone(&self.owner), inlined_at: Some(inlined_at), ..*self })
    }

    /// The subject's source text, if it is the user's and short enough to quote.
    pub fn subject_text(&self) -> Option<&str> {
        let text = self.owner.source.slice(self.subject.filter(|_| !self.owner.built_in)?);
        (text.len() <= 64 && !text.contains('\n')).then_some(text)
    }
}
