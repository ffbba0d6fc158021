//! Inputs that go nowhere, or that have a type which was only inferred.

use super::evident::is_number;
use crate::ast::{self, ExprKind as Written, Scalar};
use crate::check::Program;
use crate::check::unit::{Checker, Fact, Role};
use crate::check::{naming, type_name};
use crate::diagnostic::{Code, Diagnostic};
use crate::source::words;

impl Checker<'_> {
    /// `input(marks[i]);`, which only shows the element as a prompt.
    pub(super) fn review_lost_input(&mut self, statement: &ast::Expr) {
        if let Some((input, [only])) = self.builtin_call(statement)
            && Some(input) == self.language.words.input_function
            && matches!(only.value.kind, Written::Index { .. } | Written::Member { .. })
            && is_number(&self.evident(&only.value))
        {
            let message = format!(
                "`{input}` gives what is typed as its result: write `{} = {input}()`",
                self.quote(only.value.span)
            );
            self.report(Diagnostic::warning(Code::UnusedResult, statement.span, message));
        }
    }
}

impl Program {
    /// The runtime knows which type it expected, but not that the program never asked for that one.
    pub fn explain_fault(&self, fault: Diagnostic) -> Diagnostic {
        let Some(at) = fault.at.filter(|_| fault.code == Code::BadInput) else { return fault };
        let guessed =
            self.instances.values().find_map(|instance| match instance.facts.by_site.get(&(at, Role("guess", 0))) {
                Some(Fact::Guess(guess)) => Some((guess.verdict()?, &instance.origin)),
                _ => None,
            });
        let Some((scalar, origin)) = guessed else { return fault };
        let language = origin.language;
        let target = origin.source.text[..at.start as usize].trim_end().strip_suffix('=');
        let name = target.and_then(|before| words(before.rsplit('\n').next()?).last()).unwrap_or("answer");
        let [own, decimal, text] = [scalar, Scalar::Float, Scalar::Text].map(|ty| type_name(&ty.into(), language));
        let declared = |ty: &str| format!("`{ty} {name} = {}(…)`", language.words.input_function.unwrap_or_default());
        let mut advice = format!("for text, declare it as {}", declared(&text));
        if scalar == Scalar::Int {
            advice += &format!(", and for a fraction as {}", declared(&decimal));
        }
        fault
            .hint(format!("no type is written for this input, and its uses make it {}", naming::with_article(&own)))
            .hint(advice)
    }
}
