//! Answers questions about a session's definitions and about code, and runs nothing.

use std::rc::Rc;

use super::{Outcome, ParsedText, Script, Session};
use crate::check::{Binding, NameEntry, Purpose};
use crate::diagnostic::{Code, Diagnostic, Severity};
use crate::jit::ListingKind;
use crate::lang::{Language, Mode, TokenClass};
use crate::problem::Finding;
use crate::source::Span;
use crate::typed::{Origin, Variable, can_declare, declared_type, signature, type_name};

/// A list of variables shows about this many bytes of each.
const LONGEST_LISTED_VALUE: usize = 200;

impl Session {
    pub(crate) fn names(&self) -> Vec<String> {
        self.names_where(|_| true)
    }

    pub(super) fn names_where(&self, is_wanted: impl Fn(&NameEntry) -> bool) -> Vec<String> {
        self.program.entries().filter(|entry| is_wanted(entry)).map(|entry| entry.name.text.to_string()).collect()
    }

    pub(crate) fn is_defined(&self, name: &str) -> bool {
        self.program.lookup(name, self.language()).is_some()
    }

    /// The fields, methods or members that may follow `name.`.
    pub(crate) fn members(&self, name: &str) -> Vec<String> {
        let entry = self.program.lookup(name, self.language());
        let members = entry.into_iter().flat_map(|entry| self.program.members(&entry.binding, self.language()));
        members.map(|member| member.name.to_string()).collect()
    }

    /// Each variable that the current language could declare, as a declaration with its value.
    pub(crate) fn variables(&self) -> Vec<String> {
        let language = self.language();
        let declare = |entry: &NameEntry| {
            let Binding::Variable(variable) = &entry.binding else { return None };
            let ty = Some(variable.type_var.peek()).filter(|ty| can_declare(ty, language))?;
            let value = self.literal(variable, language, LONGEST_LISTED_VALUE)?;
            Some(declaration_of(language, variable, &declared_type(&ty, language), &value))
        };
        let is_visible = |entry: &&NameEntry| entry.name.text != "_" && language.can_spell(&entry.name.text);
        self.program.entries().filter(is_visible).filter_map(declare).collect()
    }

    /// Each function's header.
    pub(crate) fn functions(&self) -> Vec<String> {
        let header = |entry: &NameEntry| {
            let Binding::Function(definition) = &entry.binding else { return None };
            // An import may have given it another name.
            let [written, known] = [&definition.ast.name, &entry.name].map(|name| format!("{}(", name.text));
            Some(signature(definition, self.language()).replacen(&written, &known, 1))
        };
        self.program.entries().filter_map(header).collect()
    }

    pub(crate) fn type_of(&mut self, expression: &str) -> Result<String, Outcome> {
        let script = self.expression_script(expression);
        let name = self.preview(script, Purpose::Prompt, |session, analysis| {
            analysis.checked.results.last_type.as_ref().map(|ty| type_name(ty, session.language()))
        })?;
        let message = "only an expression has a type, and this is a statement";
        name.ok_or_else(|| self.report(&Diagnostic::new(Severity::Error, Code::BadCommand, None, message)))
    }

    /// Where an input starts with an `else` or its like that belongs to nothing.
    pub(crate) fn stray_continuation(&mut self, input: &str) -> Option<(Span, String)> {
        let ParsedText { source, diagnostics, .. } = self.parse(input).ok()?;
        let first = self.language().tokens(&source.text).into_iter().find(|own| own.class != TokenClass::Comment)?;
        let word = source.span(first.start, first.end);
        let is_stray = |found: &Diagnostic| found.is_error() && found.at.is_some_and(|at| at.start == word.start);
        diagnostics.iter().any(is_stray).then(|| (word, source.slice(word).to_owned()))
    }

    /// The tree of a prompt input, whose names need not exist.
    pub(crate) fn tree_of(&mut self, input: &str) -> Result<String, Outcome> {
        let parsed = self.parse(input)?;
        self.guarded(|session| match parsed.diagnostics.iter().find(|diagnostic| diagnostic.is_error()) {
            Some(error) => Err(session.report(error)),
            None => Ok(parsed.outline().text()),
        })?
    }

    fn parse(&mut self, input: &str) -> Result<ParsedText, Outcome> {
        let (script, language) = (self.prompt_script(input), self.language());
        self.guarded(|session| script.parse_as(Mode::Prompt, language, &mut session.program.sources))
    }

    /// The code of a function, once for each set of argument types that it has. Anything but a function's name
    /// is taken as an input, and listed with the functions that it calls.
    pub(crate) fn listing_of(&mut self, subject: &str, kind: ListingKind) -> Result<String, Outcome> {
        let binding = self.program.lookup(subject, self.language()).map(|entry| &entry.binding);
        let Some(Binding::Function(definition)) = binding else {
            return self.list(self.prompt_script(subject), Purpose::Prompt, kind);
        };
        let definition = Rc::clone(definition);
        self.preview(self.prompt_script(""), Purpose::Prompt, |session, analysis| {
            let instances = session.program.instances_of(&definition, analysis.checked.top);
            // The function may import a module that has changed since it last ran.
            let in_module = analysis.front_end.take_findings([]).into_iter().find(Finding::is_error);
            let instances = in_module.map_or(instances.map_err(|report| Finding::check(*report)), Err);
            let instances = instances.map_err(|error| session.report(&error.word(&session.program.sources)))?;
            session.forget_outdated();
            Ok(session.backend.list(&session.program, &mut session.runtime, &instances, false, kind))
        })?
    }

    /// The code of a whole program, and of the functions that it calls.
    pub(crate) fn listing(&mut self, script: Script, kind: ListingKind) -> Result<String, Outcome> {
        self.list(script, Purpose::Run, kind)
    }

    fn list(&mut self, script: Script, purpose: Purpose, kind: ListingKind) -> Result<String, Outcome> {
        self.preview(script, purpose, |session, analysis| {
            session.forget_outdated();
            session.backend.list(&session.program, &mut session.runtime, &[analysis.checked.top], true, kind)
        })
    }

    /// A global's value, cut short after about `most` bytes.
    pub(super) fn literal(&self, variable: &Variable, language: &'static Language, most: usize) -> Option<String> {
        crate::reflect::globals::literal(&self.runtime, variable, &language.notation, most)
    }

    /// An input without its last `;`, so that a final expression keeps its value.
    pub(super) fn expression_script(&self, input: &str) -> Script {
        let last = self.language().tokens(input).into_iter().rfind(|token| token.class != TokenClass::Comment);
        let semicolon = last.filter(|token| &input[token.start..token.end] == ";");
        self.prompt_script(semicolon.map_or(input, |token| &input[..token.start]))
    }
}

/// Where a function or a type was defined.
pub(super) fn written_at(binding: &Binding) -> Option<(&Origin, Span)> {
    match binding {
        Binding::Function(definition) => Some((&definition.origin, definition.ast.span)),
        Binding::Class(class) => Some((class.origin.as_ref()?, class.span)),
        Binding::Enumeration(enumeration) => Some((&enumeration.origin, enumeration.span)),
        _ => None,
    }
}

/// Without the `;`.
pub(super) fn declaration_of(language: &Language, variable: &Variable, type_name: &str, value: &str) -> String {
    let modifier = if variable.constant.get() { language.prompt.constant } else { "" };
    modifier.to_owned() + &declaration(language, &variable.name.text, type_name, value)
}

pub(super) fn declaration(language: &Language, name: &str, type_name: &str, value: &str) -> String {
    // The value goes in last, since it may hold any text.
    let form = language.words.declaration.replace("{type}", type_name).replace("{name}", name);
    form.replace("{value}", value).trim_start().to_owned()
}
