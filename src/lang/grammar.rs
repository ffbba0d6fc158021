//! The bridge to pest: turns any language's parse into a tree with one vocabulary.

use pest::error::{ErrorVariant, InputLocation};
use pest::{Parser, RuleType, Token};

macro_rules! kinds {
    ($($kind:ident $($rule:literal)+,)*) => {
        /// What a node is. A grammar's rule makes a node by having one of the names listed here; any
        /// other rule hands its children to its parent.
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub(super) enum Kind {
            $($kind,)*
        }

        impl Kind {
            fn of_rule(name: &str) -> Option<Kind> {
                match name {
                    $($($rule)|+ => Some(Kind::$kind),)*
                    _ => None,
                }
            }
        }
    };
}

kinds! {
    // Lexemes
    Space "space", Comment "comment", UnclosedComment "unclosed_comment", UnclosedQuote "unclosed_quote",
    Keyword "keyword", ReservedWord "reserved_word", NoiseWord "noise_word", Word "word", BadNumber "bad_number",
    Sign "sign" "word_sign", Dash "dash", Delimiter "delimiter", Invalid "invalid",

    // Marks and headers
    Open "open", Close "close", Start "block_start", End "block_end", EndWord "end_word",
    If "if_header", ElseIf "else_if_header", ElseIfWord "else_if_word", Else "else_header",
    While "while_header", Do "do_header", For "for_header", ForParts "for_parts", Count "count_header",
    Each "each_header", Within "within", Switch "switch_header", Case "case_label", Default "default_label",
    Try "try_header", Except "except_header", Finally "finally_header", With "with_header", Resource "resource",
    Function "function_header", Parameters "parameters", Parameter "parameter", Class "class_header",
    Condition "condition", BareCondition "bare_condition", Noise "noise" "then_noise" "do_noise", Alias "alias",

    // Simple statements
    Declaration "declaration", InputDeclaration "input_declaration", Declarator "declarator", Dimension "dimension",
    Initialiser "initialiser", ConstantMark "constant_mark", AsType "as_type",
    Record "record", Fields "fields", Enumeration "enumeration", Members "members",
    Write "write_statement", Read "read_statement", Return "return_statement", Yield "yield_statement",
    Break "break_statement", Continue "continue_statement", Pass "pass_statement", Empty "empty_statement",
    Raise "raise_statement", Assert "assert_statement", Delete "delete_statement",
    Global "global_statement", Nonlocal "nonlocal_statement",
    Import "import_statement", From "from_statement", Imported "imported", Evaluate "expression_statement",

    // Types
    Type "type_name", TypeWord "type_word", NamedType "named_type", ListType "list_type",
    ElementType "element_type", ListMark "list_mark",

    // Expressions
    Expression "expression" "assignments" "values" "targets" "terms", Operand "operand" "variable" "caught",
    Operator "operator", Assignment "assignment", Gap "gap", Choice "choice",
    Prefix "prefix", Cast "cast", Lambda "lambda",
    Arguments "arguments" "written", Label "label", Index "index", Step "step", Member "member",
    Name "name" "input_name" "main_name" "type_as_name", Number "number", Text "text", Character "character",
    Truth "truth", Null "null", Constant "constant", Conversion "conversion",
    Group "group", List "list", Dict "dict",

    // Punctuation that matters
    Semicolon "semicolon", Comma "comma", Colon "colon", LineEnd "line_end",
}

/// The rules of `common.pest` that a parse can start with.
#[derive(Clone, Copy)]
pub(super) enum Entry {
    Lexeme,
    /// A lexeme where no comment can start.
    Token,
    Clause,
    Probe,
    LoneValue,
}

/// Why a parse failed.
#[derive(Debug)]
pub(super) enum Failure {
    /// The furthest offset reached, and what could have come there.
    Stuck {
        at: usize,
        expected: Vec<Kind>,
    },
    OutOfStack,
}

/// Parses the text from an offset, into the tree.
pub(super) type Grammar = fn(Entry, &str, usize, &mut Tree) -> Result<(), Failure>;

/// Makes a [`Grammar`] of a parser derived by pest, whose `Rule` is in scope.
macro_rules! grammar {
    ($parser:ty) => {
        |entry, text, from, tree| {
            use $crate::lang::grammar::{Entry, Kind, vocabulary};
            static KINDS: std::sync::LazyLock<Vec<Option<Kind>>> =
                std::sync::LazyLock::new(|| vocabulary(Rule::all_rules(), |rule| rule as usize));
            let rule = match entry {
                Entry::Lexeme => Rule::lexeme,
                Entry::Token => Rule::token,
                Entry::Clause => Rule::clause,
                Entry::Probe => Rule::probe,
                Entry::LoneValue => Rule::lone_value,
            };
            let kinds = KINDS.as_slice();
            tree.fill::<$parser, Rule>(rule, text, from, |rule| kinds.get(rule as usize).copied().flatten())
        }
    };
}
pub(super) use grammar;

/// Each rule's kind, by the rule's index.
pub(super) fn vocabulary<R: RuleType>(rules: &[R], index: fn(R) -> usize) -> Vec<Option<Kind>> {
    let mut kinds = vec![None; rules.iter().map(|&rule| index(rule) + 1).max().unwrap_or(0)];
    for &rule in rules {
        kinds[index(rule)] = Kind::of_rule(&format!("{rule:?}"));
    }
    kinds
}

#[derive(Clone, Copy)]
struct Slot {
    kind: Kind,
    start: u32,
    end: u32,
    descendants: u32,
}

/// One parse's nodes, parents before children. It is reused, so that a long file costs no more memory than its
/// longest clause.
#[derive(Default)]
pub(super) struct Tree {
    slots: Vec<Slot>,
    unfinished: Vec<usize>,
}

impl Tree {
    pub fn fill<P: Parser<R>, R: RuleType>(
        &mut self,
        rule: R,
        text: &str,
        from: usize,
        kind_of: impl Fn(R) -> Option<Kind>,
    ) -> Result<(), Failure> {
        self.slots.clear();
        let pairs = P::parse(rule, &text[from..]).map_err(|error| match (error.variant, error.location) {
            (ErrorVariant::ParsingError { positives, .. }, InputLocation::Pos(at)) => {
                Failure::Stuck { at: from + at, expected: positives.into_iter().filter_map(&kind_of).collect() }
            }
            _ => Failure::OutOfStack,
        })?;
        for token in pairs.tokens() {
            match token {
                Token::Start { rule, pos } => {
                    let Some(kind) = kind_of(rule) else { continue };
                    let start = (from + pos.pos()) as u32;
                    self.unfinished.push(self.slots.len());
                    self.slots.push(Slot { kind, start, end: start, descendants: 0 });
                }
                Token::End { rule, pos } => {
                    let Some(index) = kind_of(rule).and_then(|_| self.unfinished.pop()) else { continue };
                    let descendants = (self.slots.len() - index - 1) as u32;
                    let slot = &mut self.slots[index];
                    // pest's spans include the spaces before an optional part that was not there.
                    let matched = text.as_bytes()[slot.start as usize..from + pos.pos()].as_ref();
                    let length = if slot.kind == Kind::Space { matched.len() } else { matched.trim_ascii_end().len() };
                    (slot.end, slot.descendants) = (slot.start + length as u32, descendants);
                }
            }
        }
        Ok(())
    }

    pub fn roots(&self) -> Nodes<'_> {
        Nodes(&self.slots)
    }
}

#[derive(Clone, Copy)]
pub(super) struct Node<'t> {
    pub kind: Kind,
    pub start: usize,
    pub end: usize,
    descendants: &'t [Slot],
}

impl<'t> Node<'t> {
    pub fn children(self) -> Nodes<'t> {
        Nodes(self.descendants)
    }

    pub fn child(self, kind: Kind) -> Option<Node<'t>> {
        self.all(kind).next()
    }

    pub fn all(self, kind: Kind) -> impl Iterator<Item = Node<'t>> + Clone {
        self.children().filter(move |node| node.kind == kind)
    }

    /// A child that the grammar always supplies.
    pub fn the(self, kind: Kind) -> Node<'t> {
        self.child(kind).unwrap_or_else(|| unreachable!("the grammar gives every {:?} a {kind:?}", self.kind))
    }
}

/// A row of siblings.
#[derive(Clone)]
pub(super) struct Nodes<'t>(&'t [Slot]);

impl<'t> Nodes<'t> {
    pub fn peek(&self) -> Option<Node<'t>> {
        self.clone().next()
    }

    pub fn next_if(&mut self, kind: Kind) -> Option<Node<'t>> {
        if self.0.first()?.kind == kind { self.next() } else { None }
    }

    /// The next node, where the grammar always supplies one.
    pub fn pop(&mut self) -> Node<'t> {
        self.next().unwrap_or_else(|| unreachable!("the grammar supplies another node here"))
    }

    /// These nodes up to where `rest`, a later part of the same row, begins.
    pub fn before(&self, rest: &Nodes<'t>) -> Nodes<'t> {
        Nodes(&self.0[..self.0.len() - rest.0.len()])
    }
}

impl<'t> Iterator for Nodes<'t> {
    type Item = Node<'t>;

    fn next(&mut self) -> Option<Node<'t>> {
        let (slot, rest) = self.0.split_first()?;
        let (descendants, siblings) = rest.split_at(slot.descendants as usize);
        self.0 = siblings;
        Some(Node { kind: slot.kind, start: slot.start as usize, end: slot.end as usize, descendants })
    }
}
