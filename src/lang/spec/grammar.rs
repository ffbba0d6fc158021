//! The bridge to pest: one interface to every language's generated parser.

use super::tree::{ParseFailure, SyntaxTree};

pub struct Grammar {
    /// Parses the text from an offset, into the tree.
    pub parse: fn(StartRule, &str, usize, &mut SyntaxTree) -> Result<(), ParseFailure>,
    /// A bit for each kind of node that some rule makes.
    pub kinds: u128,
}

/// The rules that a parse can start with.
#[derive(Clone, Copy)]
pub enum StartRule {
    Lexeme,
    /// A lexeme where no comment can start.
    Token,
    Clause,
    Probe,
    LoneValue,
    #[cfg(test)]
    Program,
}

/// Defines `GRAMMAR` from a `.pest` file. Each of its rules has a name from `kind.rs`, or is listed as making no node.
macro_rules! grammar {
    ($path:tt, without nodes: $($own:ident)*) => {
        #[derive(pest_derive::Parser)]
        #[grammar = "src/lang/spec/common.pest"]
        #[grammar = $path]
        struct PestParser;

        $crate::lang::spec::map_rules! {
            // What every grammar must define, and the parts of `common.pest`.
            WHITESPACE program clause taken escape
            probe lone_value lexeme token numeral exponent curly2 curly1 apostrophe
            name_char zero_width letter rest_of_line blank blank_or_line_end
            $($own)*
        }

        const GRAMMAR: $crate::lang::spec::Grammar = $crate::lang::spec::Grammar {
            parse: |start, text, from, tree| {
                use $crate::lang::spec::StartRule;
                let rule = match start {
                    StartRule::Lexeme => Rule::lexeme,
                    StartRule::Token => Rule::token,
                    StartRule::Clause => Rule::clause,
                    StartRule::Probe => Rule::probe,
                    StartRule::LoneValue => Rule::lone_value,
                    #[cfg(test)]
                    StartRule::Program => Rule::program,
                };
                tree.fill::<PestParser, Rule>(rule, text, from, kind_of)
            },
            kinds: KINDS,
        };
    };
}
pub(crate) use grammar;
