//! Tells the prompt whether an input is finished.

use super::scan::{self, Ending};
use super::{Context, Mode};
use crate::lang::Language;
use crate::lang::spec::Idea;
use crate::lang::spec::Lexer;
use crate::lang::spec::SyntaxKind;
use crate::lang::spec::Terminator;
use crate::source::FileId;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Completeness {
    /// Ready to run, or beyond repair.
    Complete,
    /// It needs more lines.
    Unfinished,
    /// It could run, but an `else` or its like may follow.
    MayContinue,
}

impl Language {
    /// A mistake inside an open block waits for the block's end, so that the rest of it is not run as new inputs.
    pub(crate) fn completeness(&self, text: &str) -> Completeness {
        let scanned = scan::scan(&mut Context::new(self, FileId::default(), text, Mode::Prompt));
        match scanned.ending {
            Ending::Hopeless => return Completeness::Complete,
            Ending::InBlock => return Completeness::Unfinished,
            Ending::Closed if self.is_plainly_finished(&scanned.code) => return Completeness::Complete,
            Ending::Closed | Ending::InBrackets => {}
        }
        let mut context = Context::new(self, FileId::default(), text, Mode::Prompt).with_code(&scanned.code);
        super::statements(&mut context);
        match (context.unfinished, context.may_continue) {
            (true, _) => Completeness::Unfinished,
            (false, true) => Completeness::MayContinue,
            (false, false) => Completeness::Complete,
        }
    }

    /// Spares most inputs a parse: one line that ends a statement, without a word that could wait for more.
    fn is_plainly_finished(&self, code: &str) -> bool {
        let code = code.trim_ascii();
        let conditional = self.spelling(Idea::If).unwrap_or_default();
        let waits = |word: &str| [conditional, "do", "try", "start"].iter().any(|own| own.eq_ignore_ascii_case(word));
        self.syntax.terminator == Terminator::Semicolon
            && code.ends_with([';', '}'])
            && !code.contains('\n')
            && !code.split(|c: char| !c.is_ascii_alphabetic()).any(waits)
    }

    /// Whether a line goes on with the statement before it, as one that starts with `else` does.
    pub(crate) fn continues(&self, next_line: &str) -> bool {
        let first = || {
            Lexer::new(self, next_line, 0)
                .find(|lexeme| lexeme.kind != SyntaxKind::Comment)
                .map(|word| self.key(word.text))
        };
        let own =
            [Idea::Else, Idea::ElseIf, Idea::Catch, Idea::Finally].into_iter().filter_map(|idea| self.spelling(idea));
        let tolerated =
            self.syntax.tolerated.iter().map(|&(word, _)| word).filter(|word| word.starts_with(char::is_alphabetic));
        // Searching first spares most inputs the lexer.
        let line = self.key(next_line);
        own.chain(tolerated).any(|word| line.contains(word) && first().is_some_and(|first| word == first))
    }
}
