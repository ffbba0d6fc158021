//! What to say about a name that means nothing: a slip, a habit from elsewhere, or a matter of scope.

use std::rc::Rc;

use smol_str::SmolStr;

use super::builtin::{builtin_names, is_method_name, module_members};
use super::expr::build;
use super::namespace::Binding;
use super::prefix::split_prefix;
use super::scope::Local;
use super::transaction::Transaction;
use super::unit::Checker;
use super::{declared_type, survey};
use crate::ast::Name;
use crate::diagnostic::{Code, Diagnostic};
use crate::ir::layout::Exception;
use crate::lang::{Declaring, WordClass, nearest};
use crate::source::Span;
use crate::typed::{Class, Expr};

/// Looking for what a name was meant to be takes time in the size of the source. So beyond the first
/// few, the searches of an input may cover this many bytes in all.
const SURE_SEARCHES: usize = 20;
const SEARCHED_BYTES: usize = 4 << 20;

#[derive(Clone, Copy, PartialEq)]
pub enum Wanted {
    /// A variable to read.
    Value,
    /// A word that is a whole statement.
    Statement,
    /// A variable to change.
    Variable,
    Function,
    Type,
}

impl Wanted {
    fn code(self) -> Code {
        if self == Wanted::Type { Code::UnknownType } else { Code::UnknownName }
    }

    fn is_variable(self) -> bool {
        matches!(self, Wanted::Value | Wanted::Statement | Wanted::Variable)
    }

    fn noun(self) -> &'static str {
        match self {
            Wanted::Value | Wanted::Statement | Wanted::Variable => "variable",
            Wanted::Function => "function",
            Wanted::Type => "type",
        }
    }

    /// Whether another language's word could stand here. `size`, `text` and `start` are ordinary names for a variable.
    fn may_be(self, role: WordClass) -> bool {
        match self {
            Wanted::Value => role == WordClass::Constant,
            Wanted::Statement => matches!(role, WordClass::Keyword | WordClass::Function),
            Wanted::Variable => false,
            Wanted::Function | Wanted::Type => true,
        }
    }

    fn may_be_slip_for(self, role: WordClass) -> bool {
        match self {
            Wanted::Function => role == WordClass::Function,
            Wanted::Type => role == WordClass::Type,
            _ => self.may_be(role),
        }
    }

    fn accepts(self, binding: &Binding) -> bool {
        match binding {
            Binding::Invalid => false,
            Binding::Class(_) | Binding::Enumeration(_) => true,
            _ => self != Wanted::Type,
        }
    }
}

fn edits(one: &str, other: &str) -> usize {
    strsim::osa_distance(&one.to_lowercase(), &other.to_lowercase())
}

impl Checker<'_> {
    /// `made` picks the count of the searches so far, and this one joins it.
    pub fn may_search(&mut self, made: fn(&mut Transaction) -> &mut usize) -> bool {
        let made = made(&mut self.program.transaction);
        *made += 1;
        *made <= SURE_SEARCHES || *made * self.origin.source.text.len() <= SEARCHED_BYTES
    }

    fn visible_names(&self, accepts: impl Fn(&Binding) -> bool) -> Vec<Name> {
        let mut locals: Vec<&Local> = self.scopes.open.iter().flat_map(|scope| scope.values()).collect();
        locals.sort_by_key(|local| local.name.span);
        let locals = locals.into_iter().map(|local| (&local.name, &local.binding));
        let top_level =
            self.program.namespaces[self.origin.namespace.0].entries().map(|entry| (&entry.name, &entry.binding));
        locals.chain(top_level).filter(|(_, binding)| accepts(binding)).map(|(name, _)| name.clone()).collect()
    }

    pub fn unknown_name(&mut self, name: &Name, wanted: Wanted) -> Expr {
        self.undeclared(name, wanted, None)
    }

    /// `value` is what is being assigned to the name, if anything.
    pub fn undeclared(&mut self, name: &Name, wanted: Wanted, value: Option<&Expr>) -> Expr {
        let is_known = self.scopes.undeclared.contains(&name.key) || self.is_excused(name);
        if is_known || name.key == "self" && self.is_in_method_without_self(name.span) {
            return build::never(Vec::new(), name.span);
        }
        let may_suggest = self.may_search(|transaction| &mut transaction.unknown_names);
        let visible = if may_suggest { self.visible_names(|binding| wanted.accepts(binding)) } else { Vec::new() };
        let near = nearest(&name.text, visible.iter().map(|other| &*other.text));
        let misplaced = may_suggest.then(|| match near {
            Some(near) => Some(self.out_of_reach(name, wanted)?.hint(format!("or did you mean `{near}`?"))),
            None => self.out_of_reach(name, wanted).or_else(|| self.in_another_function(name, wanted)),
        });
        let misplaced = misplaced.flatten();
        let is_certain = misplaced.is_some();
        let diagnostic = misplaced.unwrap_or_else(|| self.nowhere(name, wanted, value, &visible));
        // One declaration mends every use, but each place of a slip is pointed at.
        if diagnostic.fix.is_none() && diagnostic.code != Code::ForeignHabit {
            self.scopes.undeclared.insert(name.key.clone());
        }
        let may_come = wanted == Wanted::Function || self.has_prefixes();
        if may_come && !is_certain && diagnostic.code != Code::ForeignHabit {
            self.findings.awaited.push(self.findings.diagnostics.len());
        }
        self.fail(diagnostic)
    }

    /// Its header has the error, which mends every use of `self` in it.
    fn is_in_method_without_self(&self, at: Span) -> bool {
        let Some(own) = &self.definition else { return false };
        if !own.is_nested {
            return own.class.strong_count() > 0 && !own.ast.takes_self();
        }
        let is_around = |span: Span| span.file == at.file && span.contains(at);
        self.program.namespaces[self.origin.namespace.0].entries().any(|entry| match &entry.binding {
            Binding::Class(class) if is_around(class.span) => {
                class.methods.borrow().iter().any(|method| is_around(method.ast.span) && !method.ast.takes_self())
            }
            _ => false,
        })
    }

    /// For a variable that is declared, but not where this use can see it.
    fn out_of_reach(&self, name: &Name, wanted: Wanted) -> Option<Diagnostic> {
        let error = |message: String| Diagnostic::error(wanted.code(), name.span, format!("`{}` {message}", name.text));
        if let Some(&(declared, block)) = self.scopes.expired.get(&name.key) {
            let diagnostic = error(format!("exists only inside the {block} that declares it"));
            return Some(
                diagnostic
                    .label(declared, "declared here")
                    .hint(format!("declare it before the {block} to use it afterwards")),
            );
        }
        let by_assignment = !matches!(self.rules.declaring, Declaring::Explicitly);
        let own = self.definition.as_ref().map(|definition| &definition.ast.body.statements[..]);
        let own = own.or(self.top_level.as_ref().map(|top| &top.statements[..])).filter(|_| wanted.is_variable());
        let later = own.and_then(|statements| survey::declaration(statements, name, by_assignment));
        let global = self.program.entry(self.origin.namespace, &name.key, self.language).map(|entry| entry.name.span);
        let is_below = |declared: &Span| declared.file == name.span.file && declared.start > name.span.start;
        let declared = later.into_iter().chain(global).find(is_below)?;
        Some(error("is used above its declaration".to_owned()).label(declared, "move this above its use"))
    }

    fn in_another_function(&self, name: &Name, wanted: Wanted) -> Option<Diagnostic> {
        let by_assignment = !matches!(self.rules.declaring, Declaring::Explicitly);
        let mut entries = self.program.namespaces[self.origin.namespace.0].entries().filter(|_| wanted.is_variable());
        entries.find_map(|entry| {
            let Binding::Function(definition) = &entry.binding else { return None };
            let function = Some(&definition.ast)
                .filter(|function| function.span.file == name.span.file && !function.span.contains(name.span))?;
            let parameter = function.parameters.iter().find(|parameter| parameter.name.key == name.key);
            let declared = parameter.map(|parameter| parameter.name.span);
            let declared = declared.or_else(|| survey::declaration(&function.body.statements, name, by_assignment))?;
            let message =
                format!("`{}` exists only inside the function `{}`, which declares it", name.text, function.name.text);
            Some(
                Diagnostic::error(wanted.code(), name.span, message)
                    .label(declared, "declared here")
                    .hint("hand its value over as an argument or a result, or declare it here too"),
            )
        })
    }

    /// For a name that nothing declares.
    fn nowhere(&mut self, name: &Name, wanted: Wanted, value: Option<&Expr>, visible: &[Name]) -> Diagnostic {
        let message = format!("there is no {} named `{}`", wanted.noun(), name.text);
        let mut diagnostic = Diagnostic::error(wanted.code(), name.span, message);
        if let Some(prototype) = self.program.transaction.promised.iter().find(|promised| promised.key == name.key) {
            return diagnostic.label(prototype.span, "this announces it, but nothing defines it");
        }
        if let Some(owner) = self.owner_of(name, visible) {
            let member = format!("{owner}.{}", name.text);
            return diagnostic.hint(format!("it belongs to `{owner}`, so write `{member}`")).fix(name.span, member);
        }
        if self.has_prefixes() && module_members(&name.key).is_some() && wanted.is_variable() {
            return diagnostic.hint(format!("add `import {};` at the top", name.key));
        }
        if name.key == "super" && self.own_class().is_some() {
            return diagnostic.hint("the base class is reached with `super()`").fix(name.span, "super()");
        }
        let other_case = visible.iter().any(|other| other.text.eq_ignore_ascii_case(&name.text));
        let is_own_word =
            self.language.keywords.iter().any(|own| *own != name.text && own.eq_ignore_ascii_case(&name.text));
        if let Some(equivalent) = self.language.equivalent(&name.text).filter(|_| !other_case)
            && (self.has_prefixes() || wanted.may_be(equivalent.class()))
            && (equivalent.replacement().is_some() || !is_own_word)
        {
            return equivalent.diagnostic(name.span);
        }
        let near = self.meant(name, wanted, visible);
        if let Some(foreign) = self.language.misspelt_equivalent(&name.text, |role| wanted.may_be_slip_for(role))
            && foreign.word() != name.text
            && near.is_none_or(|own| edits(&name.text, foreign.word()) < edits(&name.text, own))
        {
            return foreign.advise(diagnostic, name.span);
        }
        if let Some(near) = near {
            let (diagnostic, question) = (diagnostic.fix(name.span, near), format!("did you mean `{near}`?"));
            return match visible.iter().find(|other| other.text == near && other.span.file == name.span.file) {
                Some(other) => diagnostic.label(other.span, question),
                None => diagnostic.hint(question),
            };
        }
        if self.has_prefixes() && name.text.ends_with("Error") {
            let names = Exception::NAMED.map(|(_, name)| name).join("`, `");
            return diagnostic.hint(format!("a class can extend any of `{names}`"));
        }

        if wanted.is_variable() && !self.has_prefixes() {
            diagnostic =
                diagnostic.hint(format!("declare it first, as in `{}`", self.example_declaration(name, value)));
        }
        // A name of one or two letters is no word.
        if wanted == Wanted::Value && name.text.len() > 2 && !self.declared_here(name).is_given() {
            diagnostic = diagnostic.hint(format!("if it is meant as text, put it in quotes: \"{}\"", name.text));
        }
        diagnostic
    }

    fn example_declaration(&self, name: &Name, value: Option<&Expr>) -> String {
        let (ty, value) = match value.filter(|value| !value.ty.is_unknown()) {
            Some(value) => (value.ty.clone(), self.quote(value.span)),
            None => (self.rules.whole_number.into(), "0".to_owned()),
        };
        let example = self.language.words.declaration.replace("{type}", &declared_type(&ty, self.language));
        example.replace("{name}", &name.text).replace("{value}", &value)
    }

    /// What must stand before the name, if it is a member of this method's object, a module or an enumeration.
    fn owner_of(&mut self, name: &Name, visible: &[Name]) -> Option<SmolStr> {
        let is_member = |class: Rc<Class>| class.method(&name.key).is_some() || class.field(&name.key).is_some();
        if self.own_class().is_some_and(is_member) {
            return Some("self".into());
        }
        let owns = |owner: &&Name| {
            let local = self.scopes.get(&owner.key).map(|local| &local.binding);
            let global = || Some(&self.program.entry(self.origin.namespace, &owner.key, self.language)?.binding);
            match local.or_else(global).cloned() {
                Some(Binding::Enumeration(enumeration)) => {
                    enumeration.members.iter().any(|member| member.key == name.key)
                }
                Some(Binding::Module(module)) => self.member(&module, name).is_some(),
                _ => false,
            }
        };
        visible.iter().find(owns).map(|owner| owner.text.clone())
    }

    /// The name or keyword that a slip was meant to be.
    fn meant<'a>(&mut self, name: &Name, wanted: Wanted, visible: &'a [Name]) -> Option<&'a str> {
        let own = visible.iter().map(|other| &*other.text);
        if self.has_prefixes() {
            // `age` or `strAge`, where the variable is `intAge`.
            let is_same = |other: &&str| {
                let (_, other) = split_prefix(other);
                !other.is_empty() && (other.eq_ignore_ascii_case(&name.text) || other == split_prefix(&name.text).1)
            };
            if let Some(renamed) = own.clone().find(is_same) {
                return Some(renamed);
            }
        }
        let functions = builtin_names(self.language).into_iter().filter(|_| wanted == Wanted::Function);
        let may_be_keyword = !self.declared_here(name).is_given();
        // Too many names are one letter away from `and` or `for`.
        let is_likely = |word: &&str| word.len() > 3 || word.eq_ignore_ascii_case(&name.text);
        let keywords = self.language.keywords.iter().copied().filter(is_likely).filter(|_| may_be_keyword);
        let exceptions = Exception::NAMED.map(|(_, name)| name).into_iter().filter(|_| self.has_prefixes());
        nearest(&name.text, own.chain(functions.chain(keywords).chain(exceptions).map(|word| word as &str)))
    }

    /// The other variable that a name was probably meant to be.
    pub fn similar_variable(&mut self, name: &Name) -> Option<String> {
        if !self.may_search(|transaction| &mut transaction.unread_names) {
            return None;
        }
        let visible = self.visible_names(|binding| matches!(binding, Binding::Variable(_)));
        let is_earlier = |span: Span| span.file != name.span.file || span.start < name.span.start;
        self.slip_for(name, visible.iter().filter(|other| is_earlier(other.span)))
    }

    /// The one of some variables' names that a name is a slip of the finger away from.
    pub fn slip_for<'a>(&mut self, name: &'a Name, others: impl Iterator<Item = &'a Name>) -> Option<String> {
        let letters = |text: &str| text.replace(|c: char| c.is_ascii_digit(), "");
        // Many variables share a prefix, so only the rest tells them apart.
        let is_prefixed = self.declared_here(name).is_given();
        let parts = |text| if is_prefixed { split_prefix(text) } else { ("", text) };
        let (prefix, own) = parts(&name.text);
        let others = others.filter(|other| letters(&other.text) != letters(&name.text));
        let near = nearest(
            own,
            others.map(|other| parts(&other.text)).filter(|(other, _)| *other == prefix).map(|(_, rest)| rest),
        )?;
        // `amount` is no slip for `count`.
        let is_close = own.len() > 7 || (own.len() > 2 && strsim::osa_distance(own, near) == 1);
        (is_close || near.eq_ignore_ascii_case(own)).then(|| format!("{prefix}{near}"))
    }

    /// `members` are what the value does have.
    pub fn unknown_member(&mut self, name: &Name, message: String, members: &[&str]) -> Expr {
        let diagnostic = Diagnostic::error(Code::UnknownMember, name.span, message);
        let near = nearest(&name.text, members.iter().copied());
        match (near, self.language.equivalent(&name.text)) {
            (Some(near), _) => self.fail(diagnostic.hint(format!("did you mean `{near}`?")).fix(name.span, near)),
            (None, Some(equivalent)) if !(self.has_prefixes() && is_method_name(&name.text)) => {
                let advice = equivalent.diagnostic(name.span);
                self.fail(Diagnostic { hints: [vec![advice.message], advice.hints].concat(), ..diagnostic })
            }
            (None, _) if (1..=16).contains(&members.len()) => {
                self.fail(diagnostic.hint(format!("it has `{}`", members.join("`, `"))))
            }
            (None, _) => self.fail(diagnostic),
        }
    }

    /// An assignment that declares a variable, which nothing reads, may have meant a similar one.
    pub fn suspect_typo(&mut self, local: &Local) {
        let Binding::Variable(variable) = &local.binding else { return };
        let name = &local.name;
        let is_suspect = !variable.read.get() && !self.is_at_prompt() && !self.origin.built_in;
        if let Some(warning) = is_suspect.then(|| self.missed_outer(name)).flatten() {
            return self.findings.if_unread.push((Rc::clone(variable), warning));
        }
        let Some(near) = is_suspect.then(|| self.similar_variable(name)).flatten() else { return };
        let message = format!("this makes a new variable `{}`, which nothing reads", name.text);
        let warning = Diagnostic::warning(Code::LikelyTypo, name.span, message).hint(format!("did you mean `{near}`?"));
        self.findings.if_unread.push((Rc::clone(variable), warning.fix(name.span, near)));
    }
}
