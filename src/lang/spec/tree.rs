//! The concrete syntax tree of one clause or one lexeme, in the vocabulary that all the grammars share.

use pest::error::{ErrorVariant, InputLocation};
use pest::{RuleType, Token};

use super::kind::SyntaxKind;

/// Why a parse failed.
#[derive(Debug)]
pub enum ParseFailure {
    /// The furthest offset reached, and what could have come there.
    Stuck { at: usize, expected: Vec<SyntaxKind> },
    /// The clause is nested too deeply for pest.
    OutOfStack,
}

#[derive(Clone, Copy)]
struct FlatNode {
    kind: SyntaxKind,
    start: u32,
    end: u32,
    descendants: u32,
}

/// One parse's nodes, parents before children. It is reused, so that a long file costs no more memory than its
/// longest clause.
#[derive(Default)]
pub struct SyntaxTree {
    slots: Vec<FlatNode>,
    unfinished: Vec<usize>,
}

impl SyntaxTree {
    pub fn fill<P: pest::Parser<R>, R: RuleType>(
        &mut self,
        rule: R,
        text: &str,
        from: usize,
        kind_of: impl Fn(R) -> Option<SyntaxKind>,
    ) -> Result<(), ParseFailure> {
        self.slots.clear();
        let pairs = P::parse(rule, &text[from..]).map_err(|error| match (error.variant, error.location) {
            (ErrorVariant::ParsingError { positives, .. }, InputLocation::Pos(at)) => {
                ParseFailure::Stuck { at: from + at, expected: positives.into_iter().filter_map(&kind_of).collect() }
            }
            _ => ParseFailure::OutOfStack,
        })?;
        for token in pairs.tokens() {
            match token {
                Token::Start { rule, pos } => {
                    let Some(kind) = kind_of(rule) else { continue };
                    let start = (from + pos.pos()) as u32;
                    self.unfinished.push(self.slots.len());
                    self.slots.push(FlatNode { kind, start, end: start, descendants: 0 });
                }
                Token::End { rule, pos } => {
                    let Some(index) = kind_of(rule).and_then(|_| self.unfinished.pop()) else { continue };
                    let descendants = (self.slots.len() - index - 1) as u32;
                    let slot = &mut self.slots[index];
                    // pest's spans include the spaces before an optional part that was not there.
                    let matched = text.as_bytes()[slot.start as usize..from + pos.pos()].as_ref();
                    let kept = if slot.kind == SyntaxKind::Space { matched } else { matched.trim_ascii_end() };
                    (slot.end, slot.descendants) = (slot.start + kept.len() as u32, descendants);
                }
            }
        }
        Ok(())
    }

    pub fn roots(&self) -> Siblings<'_> {
        Siblings(&self.slots)
    }
}

#[derive(Clone, Copy)]
pub struct SyntaxNode<'t> {
    pub kind: SyntaxKind,
    pub start: usize,
    pub end: usize,
    descendants: &'t [FlatNode],
}

impl<'t> SyntaxNode<'t> {
    pub fn children(self) -> Siblings<'t> {
        Siblings(self.descendants)
    }

    pub fn child(self, kind: SyntaxKind) -> Option<SyntaxNode<'t>> {
        self.all(kind).next()
    }

    pub fn all(self, kind: SyntaxKind) -> impl Iterator<Item = SyntaxNode<'t>> + Clone {
        self.children().filter(move |node| node.kind == kind)
    }

    /// A child that the grammar always supplies.
    pub fn the(self, kind: SyntaxKind) -> SyntaxNode<'t> {
        self.child(kind).unwrap_or_else(|| unreachable!("the grammar gives every {:?} a {kind:?}", self.kind))
    }
}

/// A row of siblings.
#[derive(Clone)]
pub struct Siblings<'t>(&'t [FlatNode]);

impl<'t> Siblings<'t> {
    pub fn peek(&self) -> Option<SyntaxNode<'t>> {
        self.clone().next()
    }

    pub fn next_if(&mut self, kind: SyntaxKind) -> Option<SyntaxNode<'t>> {
        if self.0.first()?.kind == kind { self.next() } else { None }
    }

    /// The next node, where the grammar always supplies one.
    pub fn pop(&mut self) -> SyntaxNode<'t> {
        self.next().unwrap_or_else(|| unreachable!("the grammar supplies another node here"))
    }

    /// These nodes up to where `rest`, a later part of the same row, begins.
    pub fn before(&self, rest: &Siblings<'t>) -> Siblings<'t> {
        Siblings(&self.0[..self.0.len() - rest.0.len()])
    }
}

impl<'t> Iterator for Siblings<'t> {
    type Item = SyntaxNode<'t>;

    fn next(&mut self) -> Option<SyntaxNode<'t>> {
        let (slot, rest) = self.0.split_first()?;
        let (descendants, siblings) = rest.split_at(slot.descendants as usize);
        self.0 = siblings;
        Some(SyntaxNode { kind: slot.kind, start: slot.start as usize, end: slot.end as usize, descendants })
    }
}
