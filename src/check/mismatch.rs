//! What to say when a value doesn't fit where it is going, and how to make it fit.

use super::convert::Goal;
use super::expr::build;
use super::infer::Conflict;
use super::unit::Checker;
use super::{prefix, type_name};
use crate::ast::Scalar;
use crate::diagnostic::{Code, Diagnostic};
use crate::lang::Library;
use crate::source::Span;
use crate::typed::*;

impl Checker<'_> {
    /// Reports that a value of the type `given` can't go into a slot.
    pub fn conflict(&mut self, conflict: Conflict, given: &Type, slot: &Slot, into: Goal, at: Span) -> Expr {
        let (mut held, mut cause, mut found) = match conflict {
            Conflict::Mismatch { held, cause, found } => (held, cause, found),
            Conflict::Stored { held, found } => return self.stored_conflict(&held, &found, into, at),
            Conflict::Endless => {
                let message = "this value would have to contain its own type, without end";
                return self.error(Code::ConflictingTypes, at, message);
            }
        };
        if [&held, &found].iter().any(|ty| matches!(&ty.kind, Kind::Object(class) if self.is_orphan(class))) {
            return build::never(Vec::new(), at);
        }
        let is_written = slot.root().state().fixed;
        if is_written {
            // A written type is named whole, wherever inside it the two differ.
            (held, found) = (slot.peek(), given.clone());
            cause = Some(slot.root().state().cause);
        }
        // A class's name may have been given to a new one since the variable was declared.
        if let Goal::Variable(variable) = into
            && (!is_written || matches!(held.kind, Kind::Object(_)))
        {
            self.note_outgrown(variable);
        }
        let is_whole_type = slot.peek().kind == held.kind;
        let [wanted, given] = self.contrasted(&held, &found);
        let message = match into {
            Goal::Variable(variable) if is_written => {
                format!("`{}` is {wanted}, so it can't take {given}", variable.name.text)
            }
            Goal::Argument(function, parameter) if is_whole_type => {
                format!("`{}` takes {wanted} as `{}`, but this is {given}", function.text, parameter.name.text)
            }
            Goal::Result(function) if is_written => {
                format!("`{}` returns {wanted}, but this is {given}", function.text)
            }
            Goal::Result(function) => format!("`{}` gives {given} here, but {wanted} elsewhere", function.text),
            Goal::Part(part) if is_whole_type => format!("{part} must be {wanted}, but this is {given}"),
            Goal::Part(_) => format!("this holds {given} where {wanted} is needed"),
            Goal::Variable(variable) | Goal::Argument(_, variable) => {
                format!("`{}` holds {wanted} where this has {given}", variable.name.text)
            }
        };
        let code = if is_written { Code::TypeMismatch } else { Code::ConflictingTypes };
        let mut diagnostic = Diagnostic::error(code, at, message);
        if let Some(cause) = cause.filter(|cause| *cause != at && !self.program.library.holds(*cause)) {
            let label = if is_written { "declared here".to_owned() } else { format!("this makes it {wanted}") };
            diagnostic = diagnostic.label(cause, label);
        }
        if is_whole_type {
            diagnostic = self.with_remedy(diagnostic, &found, &held);
        }
        let are_namesakes = self.a(&held) == self.a(&found);
        match into {
            _ if are_namesakes && self.program.is_superseded(&held) => {
                self.findings.needs_reopening = true;
                if self.origin.input != self.program.input {
                    self.findings.awaited.push(self.findings.diagnostics.len());
                }
                diagnostic = diagnostic
                    .hint("values of the earlier definition may still be here, so define this place's class or variable again");
            }
            _ if are_namesakes => {
                diagnostic = diagnostic.hint("a value keeps the definition that it was made with, so make it again")
            }
            Goal::Variable(variable) if self.has_prefixes() && is_written => {
                let better = self.renamed(&variable.name, &found);
                diagnostic = diagnostic.hint(format!("a variable for this would be named `{better}`"));
            }
            Goal::Variable(_) if !is_whole_type => {
                diagnostic = diagnostic.hint("a variable has one type throughout, so put this in another");
            }
            _ => {}
        }
        self.fail(diagnostic)
    }

    /// It is reported only if [reopening](super::reopen) can't help.
    fn stored_conflict(&mut self, held: &Type, found: &Type, into: Goal, at: Span) -> Expr {
        if let Goal::Variable(variable) = into {
            self.note_outgrown(variable);
        }
        self.findings.needs_reopening = true;
        let message = format!("an earlier input has left {} where this puts {}", self.a(held), self.a(found));
        let diagnostic = Diagnostic::error(Code::ConflictingTypes, at, message)
            .hint("assign the variable a new value that has both, or for a field, define its class again")
            .note("sct can't convert a dict's keys, a field's tuple, or what a generator, a function value, a default argument or a module may hold");
        self.fail(diagnostic)
    }

    /// Adds the way to turn the diagnostic's value, of the type `found`, into what is wanted.
    pub fn with_remedy(&self, diagnostic: Diagnostic, found: &Type, wanted: &Type) -> Diagnostic {
        let Some(at) = diagnostic.at else { return diagnostic };
        let text = self.quote(at);
        match (&found.kind, &wanted.kind) {
            (Kind::Scalar(_), Kind::Scalar(to)) => match text.strip_prefix('"').and_then(|rest| rest.strip_suffix('"'))
            {
                Some(inner) if !inner.contains('"') => self.with_respelling(diagnostic, inner, *to, at),
                _ => self.with_conversion(diagnostic, found, wanted, at),
            },
            (Kind::Function(_), _) => diagnostic.hint(format!("to call it, write `{text}(…)`")),
            (Kind::List(_), Kind::Scalar(_)) => diagnostic.hint(format!("for one element, add an index: `{text}[…]`")),
            (&TEXT, Kind::List(element)) if element.peek().kind == CHAR => {
                diagnostic.hint(format!("for text, declare it as {}", self.a(found)))
            }
            (Kind::Scalar(_), Kind::Member(enumeration)) => match enumeration.members.first() {
                Some(first) => {
                    diagnostic.hint(format!("name a member, as in `{}.{}`", enumeration.name.text, first.text))
                }
                None => diagnostic,
            },
            _ => diagnostic,
        }
    }

    /// For a text literal that spells a value of the wanted type.
    fn with_respelling(&self, diagnostic: Diagnostic, inner: &str, wanted: Scalar, at: Span) -> Diagnostic {
        let notation = &self.language.notation;
        let truth = [notation.true_word, notation.false_word].into_iter().find(|word| word.eq_ignore_ascii_case(inner));
        let is_number = inner.parse::<f64>().is_ok() && inner.ends_with(|c: char| c.is_ascii_digit());
        let (advice, better) = match (wanted, truth) {
            (Scalar::Char, _) if inner.chars().count() == 1 => {
                ("one character goes in single quotes", format!("'{inner}'"))
            }
            (Scalar::Char, _) => {
                return diagnostic.hint(format!("{} holds one character, not several", self.a(&CHAR.into())));
            }
            (Scalar::Bool, Some(word)) if notation.quoted_truth => ("it is written in capitals", format!("\"{word}\"")),
            (Scalar::Bool, Some(word)) => ("it is written without quotes", word.to_owned()),
            (Scalar::Int | Scalar::Int32 | Scalar::Float, _) if is_number => {
                ("it is written without quotes", inner.to_owned())
            }
            _ => return diagnostic,
        };
        diagnostic.hint(format!("{advice}: {better}")).fix(at, better)
    }

    fn with_conversion(&self, diagnostic: Diagnostic, found: &Type, wanted: &Type, at: Span) -> Diagnostic {
        if self.rules.library == Library::None {
            let notation = &self.language.notation;
            return match wanted.kind {
                BOOL => diagnostic
                    .hint(format!("it is either `\"{}\"` or `\"{}\"`", notation.true_word, notation.false_word)),
                _ if found.is_number() && wanted.is_number() => {
                    diagnostic.hint(format!("to keep the fraction, declare it as {}", self.a(found)))
                }
                _ => diagnostic,
            };
        }
        if self.has_prefixes()
            && wanted.is_whole()
            && self.quotient.as_ref().is_some_and(|quotient| quotient.span == at)
        {
            return diagnostic.hint("`/` always keeps the fraction, and `//` divides whole numbers");
        }
        let name =
            if self.has_prefixes() { prefix::prefix_word(self, wanted) } else { type_name(wanted, self.language) };
        let effect = if found.is(Scalar::Float) && wanted.is_whole() { "drops the fraction" } else { "converts it" };
        let text = self.quote(at);
        let converted = format!("{name}({text})");
        let diagnostic = diagnostic.hint(format!("`{converted}` {effect}"));
        if text == "…" { diagnostic } else { diagnostic.fix(at, converted) }
    }
}
