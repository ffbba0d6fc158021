//! What each name in a document means, and which names can be used at a place.
//!
//! The checker's answer comes first. Where it has none, as on a half-typed line, a name is looked up by its spelling.

use std::rc::Rc;

use rustc_hash::FxHashMap;
use smol_str::SmolStr;

use crate::session::{IndexedText, Language, Member, Symbol, SymbolKind, Token, TokenClass, builtin_names};
use crate::source::{SourceFile, Sources, Span};

/// A longer `a.b.c` is not followed by spelling, which bounds the cost of each token.
const LONGEST_PATH: usize = 16;

pub struct Names {
    pub tokens: Vec<Token>,
    /// Whether errors may have hidden some declarations.
    pub is_partial: bool,
    /// Where the symbols are declared.
    pub sources: Sources,
    source: Rc<SourceFile>,
    language: &'static Language,
    index: Vec<Symbol>,
    /// The rest hold positions in `index`.
    by_use: FxHashMap<u32, usize>,
    by_key: FxHashMap<SmolStr, Vec<usize>>,
    /// The innermost function or type around each symbol of this file.
    parents: FxHashMap<usize, usize>,
}

impl Names {
    /// `analysis` is of `source`, or of a copy with the same offsets.
    pub fn new(source: Rc<SourceFile>, language: &'static Language, analysis: &IndexedText, is_partial: bool) -> Self {
        let (index, sources) = (analysis.index.clone(), analysis.sources.clone());
        let (mut by_use, mut parents) = (FxHashMap::default(), FxHashMap::default());
        let mut by_key: FxHashMap<_, Vec<_>> = FxHashMap::default();
        let mut around: Vec<usize> = Vec::new();
        for (position, symbol) in index.iter().enumerate() {
            by_use.extend(symbol.uses.iter().filter(|at| at.file == source.id).map(|at| (at.start, position)));
            if symbol.span.file != source.id {
                continue;
            }
            by_key.entry(language.key(&symbol.name)).or_default().push(position);
            while around.pop_if(|outer| !index[*outer].extent.contains(symbol.span)).is_some() {}
            parents.extend(around.last().map(|&parent| (position, parent)));
            around.push(position);
        }
        let tokens = language.tokens(&source.text);
        Self { tokens, is_partial, sources, source, language, index, by_use, by_key, parents }
    }

    pub fn text(&self, token: usize) -> &str {
        self.source.slice(self.span(token))
    }

    pub fn span(&self, token: usize) -> Span {
        self.source.span(self.tokens[token].start, self.tokens[token].end)
    }

    /// The word that the cursor is in or just after.
    pub fn word_at(&self, offset: usize) -> Option<usize> {
        let first = self.tokens.partition_point(|token| token.end < offset);
        let mut touched = (first..self.tokens.len()).take_while(|&token| self.tokens[token].start <= offset);
        touched.find(|&token| self.is_word(token))
    }

    /// A name, or something that is spelt like one.
    pub fn is_word(&self, token: usize) -> bool {
        self.tokens[token].class != TokenClass::Comment
            && self.text(token).starts_with(|c: char| c.is_alphabetic() || c == '_')
    }

    /// The token before the `.` that comes just before this one, which may be one past the last.
    pub fn owner_of(&self, token: usize) -> Option<usize> {
        token.checked_sub(2).filter(|_| self.text(token - 1) == ".")
    }

    pub fn meaning(&self, token: usize) -> Option<&Symbol> {
        self.meaning_within(token, LONGEST_PATH)
    }

    fn meaning_within(&self, token: usize, steps: usize) -> Option<&Symbol> {
        let start = self.is_word(token).then_some(self.tokens[token].start)?;
        if let Some(&position) = self.by_use.get(&(start as u32)) {
            return Some(&self.index[position]);
        }
        let key = self.language.key(self.text(token));
        match self.owner_of(token) {
            Some(owner) => {
                let members = &self.meaning_within(owner, steps.checked_sub(1)?)?.members;
                self.declaration(members.iter().find(|member| self.language.key(&member.name) == key)?)
            }
            None => self.nearest_visible(self.by_key.get(&key)?, start),
        }
    }

    pub fn declaration(&self, member: &Member) -> Option<&Symbol> {
        let position = self.index.binary_search_by_key(&member.declared?, |symbol| symbol.span).ok()?;
        Some(&self.index[position])
    }

    /// Whether a name without a [meaning](Self::meaning) is a built-in function, method or constant.
    pub fn is_built_in(&self, token: usize) -> bool {
        let text = self.text(token);
        let Some(owner) = self.owner_of(token) else { return builtin_names(self.language).contains(&text) };
        self.meaning(owner).is_some_and(|owner| owner.members.iter().any(|member| member.name == text))
    }

    /// What can be named at an offset without a `.` before it.
    pub fn visible_at(&self, offset: usize) -> impl Iterator<Item = &Symbol> {
        self.by_key.values().filter_map(move |namesakes| self.nearest_visible(namesakes, offset))
    }

    fn nearest_visible(&self, namesakes: &[usize], offset: usize) -> Option<&Symbol> {
        let here = self.source.span(offset, offset);
        let closeness = |&position: &usize| {
            let (symbol, parent) = self.with_parent(position);
            let is_declared = symbol.span.start <= here.start;
            let is_visible = match symbol.kind {
                SymbolKind::Field | SymbolKind::Method | SymbolKind::Member => false,
                _ => parent.is_none_or(|parent| is_declared && parent.extent.contains(here)),
            };
            is_visible.then_some((parent.map(|parent| parent.span), is_declared, position))
        };
        namesakes.iter().filter_map(closeness).max().map(|(.., position)| &self.index[position])
    }

    /// The symbols that this file defines, in its order, each with the function or type around it.
    pub fn defined(&self) -> impl DoubleEndedIterator<Item = (&Symbol, Option<&Symbol>)> {
        let all = (0..self.index.len()).map(|position| self.with_parent(position));
        all.filter(|(symbol, _)| [symbol.span.file, symbol.extent.file] == [self.source.id; 2])
    }

    fn with_parent(&self, position: usize) -> (&Symbol, Option<&Symbol>) {
        (&self.index[position], self.parents.get(&position).map(|&parent| &self.index[parent]))
    }
}
