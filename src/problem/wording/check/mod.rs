//! The checker's problems, in the terms of the language that the code is written in.

mod names;
mod operations;
mod statements;
mod types;
mod warnings;

use std::rc::Rc;

use super::Speaker;
use crate::ast::Scalar;
use crate::check::problem::{CheckProblem, Report, Standing};
use crate::diagnostic::Diagnostic;
use crate::source::{Span, words};
use crate::typed::{Kind, Origin, Type, type_name};

fn with_article(noun: &str) -> String {
    let article = if noun.starts_with(['a', 'e', 'i', 'o', 'A', 'E', 'I', 'O']) { "an" } else { "a" };
    format!("{article} {noun}")
}

/// `1 argument`, `2 arguments`.
fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

/// Where the classes or enumerations come from at the first place where two types have different ones.
fn differing_origins(left: &Type, right: &Type) -> Option<[Rc<Origin>; 2]> {
    let origin = |ty: &Type| match &ty.kind {
        Kind::Object(class) => class.origin.clone(),
        Kind::Member(enumeration) => Some(Rc::clone(&enumeration.origin)),
        _ => None,
    };
    match origin(left).zip(origin(right)) {
        Some((one, other)) => (!Rc::ptr_eq(&one, &other)).then_some([one, other]),
        None => left.parts().iter().zip(&right.parts()).find_map(|(left, right)| differing_origins(left, right)),
    }
}

impl Speaker<'_> {
    pub(super) fn check(&self, Report { problem, in_builtin, call, standing, .. }: Report) -> Diagnostic {
        let own = Speaker { at: problem.at, is_in_library: in_builtin.is_some(), ..*self };
        let mut diagnostic = match problem.kind {
            CheckProblem::Name(problem) => names::word(problem, &own),
            CheckProblem::Statement(problem) => statements::word(problem, &own),
            CheckProblem::Stray(problem) => statements::misplaced(problem, &own),
            CheckProblem::Unchangeable(problem) => statements::unchangeable(problem, &own),
            CheckProblem::Type(problem) => types::word(problem, &own),
            CheckProblem::Operation(problem) => operations::word(problem, &own),
            CheckProblem::Argument(problem) => operations::wrong_argument(problem, &own),
            CheckProblem::Warning(problem) => warnings::word(problem, &own),
        };
        if let Some((builtin, _)) = in_builtin {
            diagnostic = self.say(format!("`{builtin}` can't work with these values: {}", diagnostic.message));
        }
        diagnostic = diagnostic.label_if(call, "with the arguments of this call");
        match standing {
            None => diagnostic,
            Some((Standing::Waiting, name)) => diagnostic.note(format!("`{name}` can't be used until it is defined")),
            Some((Standing::Blocking, name)) => {
                diagnostic.note(format!("this is in `{name}`, which can't run until it is mended"))
            }
            Some((Standing::OldGenerator, name)) => {
                Diagnostic { hints: vec![format!("call `{name}` again for a new one")], fix: None, ..diagnostic }
                    .note(format!("this is in a generator that `{name}` made before a change that it can't follow"))
            }
            Some((Standing::Broken, name)) => {
                Diagnostic { message: format!("`{name}` no longer fits: {}", diagnostic.message), ..diagnostic }
            }
        }
    }

    /// The problem's own source text.
    fn quoted(&self) -> &str {
        self.quote(self.at)
    }

    /// The type with its article, as in "an integer".
    fn noun(&self, ty: &Type) -> String {
        let name = type_name(ty, self.language);
        if ty.is_unknown() { name } else { with_article(&name) }
    }

    fn scalar_noun(&self, scalar: Scalar) -> String {
        self.noun(&scalar.into())
    }

    /// Two types with their articles, told apart by their definitions where they have the same name.
    fn contrasted(&self, left: &Type, right: &Type) -> [String; 2] {
        let (name, other) = (self.noun(left), self.noun(right));
        let Some([first, second]) = differing_origins(left, right).filter(|_| name == other) else {
            return [name, other];
        };
        [(&first, &second), (&second, &first)].map(|(own, rival)| match own.namespace == rival.namespace {
            true => format!("{name} of the {} definition", if own.input < rival.input { "earlier" } else { "present" }),
            false => format!("{name} from `{}`", own.source.name),
        })
    }
}

/// Adds to a fault of the input at `at`, which expected a type that the program never asked for.
pub fn explain_inferred_input(fault: Diagnostic, at: Span, scalar: Scalar, origin: &Origin) -> Diagnostic {
    let (language, target) = (origin.language, origin.source.text[..at.start as usize].trim_end().strip_suffix('='));
    let name = target.and_then(|before| words(before.rsplit('\n').next()?).last()).unwrap_or("answer");
    let [own, decimal, text] = [scalar, Scalar::Float, Scalar::Text].map(|ty| type_name(&ty.into(), language));
    let declared = |ty: &str| format!("`{ty} {name} = {}(…)`", language.words.input_function.unwrap_or_default());
    let for_fraction =
        if scalar == Scalar::Int { format!(", and for a fraction as {}", declared(&decimal)) } else { String::new() };
    fault
        .hint(format!("no type is written for this input, and its uses make it {}", with_article(&own)))
        .hint(format!("for text, declare it as {}{for_fraction}", declared(&text)))
}
