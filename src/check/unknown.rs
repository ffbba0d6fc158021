//! What to say about a name that means nothing: a slip, a habit from elsewhere, or a matter of scope.

use std::rc::Rc;

use super::builtin::builtin_names;
use super::namespace::Binding;
use super::scope::Local;
use super::unit::Checker;
use crate::ast::Name;
use crate::diagnostic::{Code, Diagnostic};
use crate::lang::{Declaring, nearest};
use crate::source::Span;
use crate::typed::Expr;

/// Looking for a near name takes time in the number of names, so only the first errors get one.
const MOST_SUGGESTIONS: usize = 100;

#[derive(Clone, Copy, PartialEq)]
pub enum Wanted {
    Variable,
    Function,
    Type,
}

impl Wanted {
    fn accepts(self, binding: &Binding) -> bool {
        match binding {
            Binding::Invalid => false,
            Binding::Class(_) | Binding::Enumeration(_) => true,
            _ => self != Wanted::Type,
        }
    }
}

impl Checker<'_> {
    fn may_suggest(&mut self) -> bool {
        self.program.transaction.suggestions += 1;
        self.program.transaction.suggestions <= MOST_SUGGESTIONS
    }

    fn visible_names(&self, wanted: Wanted) -> Vec<Name> {
        let mut locals: Vec<&Local> = self.scopes.open.iter().flat_map(|scope| scope.values()).collect();
        locals.sort_by_key(|local| local.name.span);
        let locals = locals.into_iter().map(|local| (&local.name, &local.binding));
        let top_level =
            self.program.namespaces[self.origin.namespace.0].entries().map(|entry| (&entry.name, &entry.binding));
        locals.chain(top_level).filter(|(_, binding)| wanted.accepts(binding)).map(|(name, _)| name.clone()).collect()
    }

    pub fn unknown_name(&mut self, name: &Name, wanted: Wanted) -> Expr {
        let (code, noun) = match wanted {
            Wanted::Variable => (Code::UnknownName, "variable"),
            Wanted::Function => (Code::UnknownName, "function"),
            Wanted::Type => (Code::UnknownType, "type"),
        };
        let diagnostic = Diagnostic::error(code, name.span, format!("there is no {noun} named `{}`", name.text));
        if let Some(&(declared, block)) = self.scopes.expired.get(&name.key) {
            let message = format!("`{}` exists only inside the {block} that declares it", name.text);
            let diagnostic = Diagnostic::error(code, name.span, message).label(declared, "declared here");
            return self.fail(diagnostic.hint(format!("declare it before the {block} to use it afterwards")));
        }
        let below = self.program.entry(self.origin.namespace, &name.key, self.language).map(|entry| entry.name.span);
        if let Some(declared) =
            below.filter(|declared| declared.file == name.span.file && declared.start > name.span.start)
        {
            let message = format!("`{}` is used above its declaration", name.text);
            return self.fail(Diagnostic::error(code, name.span, message).label(declared, "move this above its use"));
        }
        if let Some(prototype) = self.program.transaction.promised.iter().find(|promised| promised.key == name.key) {
            let diagnostic = diagnostic.label(prototype.span, "this announces it, but nothing defines it");
            return self.await_definition(diagnostic);
        }
        let visible = if self.may_suggest() { self.visible_names(wanted) } else { Vec::new() };
        let other_case = visible.iter().any(|other| other.text.eq_ignore_ascii_case(&name.text));
        if let Some(equivalent) = self.language.equivalent(&name.text).filter(|_| !other_case) {
            return self.fail(equivalent.diagnostic(name.span));
        }
        let diagnostic = self.with_suggestion(diagnostic, name, wanted, &visible);
        if wanted == Wanted::Function || self.has_prefixes() {
            self.await_definition(diagnostic)
        } else {
            self.fail(diagnostic)
        }
    }

    fn await_definition(&mut self, diagnostic: Diagnostic) -> Expr {
        self.findings.awaited.push(self.findings.diagnostics.len());
        self.fail(diagnostic)
    }

    fn with_suggestion(&mut self, diagnostic: Diagnostic, name: &Name, wanted: Wanted, visible: &[Name]) -> Diagnostic {
        let words = builtin_names(self.language).into_iter().filter(|_| wanted == Wanted::Function);
        let words = words.chain(self.language.keywords.iter().copied()).filter(|word| *word != name.text);
        let own = visible.iter().map(|other| &*other.text).filter(|other| *other != name.text);
        // `age`, where the variable is `intAge`.
        let unprefixed =
            own.clone().find(|other| other.trim_start_matches(char::is_lowercase).eq_ignore_ascii_case(&name.text));
        let Some(near) = unprefixed
            .filter(|_| self.has_prefixes())
            .or_else(|| nearest(&name.text, own.chain(words.map(|word| word as &str))))
        else {
            return self.with_advice(diagnostic, name, wanted);
        };
        let diagnostic = diagnostic.fix(name.span, near);
        match visible.iter().find(|other| other.text == near) {
            Some(other) if other.span.file == name.span.file => {
                diagnostic.label(other.span, format!("did you mean `{near}`?"))
            }
            _ => diagnostic.hint(format!("did you mean `{near}`?")),
        }
    }

    fn with_advice(&mut self, diagnostic: Diagnostic, name: &Name, wanted: Wanted) -> Diagnostic {
        let is_member =
            |class: Rc<crate::typed::Class>| class.method(&name.key).is_some() || class.field(&name.key).is_some();
        if self.own_class().is_some_and(is_member) {
            let member = format!("self.{}", name.text);
            return diagnostic
                .hint(format!("a method reaches its object through `self`: write `{member}`"))
                .fix(name.span, member);
        }
        if self.has_prefixes() && ["math", "random"].contains(&&*name.key) {
            return diagnostic.hint(format!("add `import {};` at the top", name.key));
        }
        if wanted == Wanted::Variable && matches!(self.rules.declaring, Declaring::Explicitly) {
            let words = &self.language.words;
            let ty = super::type_name(&self.rules.whole_number.into(), self.language);
            let example =
                words.declaration.replace("{type}", &ty).replace("{name}", &name.text).replace("{value}", "0");
            return diagnostic.hint(format!("declare it first, as in `{example}`"));
        }
        diagnostic
    }

    /// `members` are what the value does have.
    pub fn unknown_member(&mut self, name: &Name, message: String, members: &[&str]) -> Expr {
        let diagnostic = Diagnostic::error(Code::UnknownMember, name.span, message);
        let near = nearest(&name.text, members.iter().copied());
        match (near, self.language.equivalent(&name.text)) {
            (Some(near), _) => self.fail(diagnostic.hint(format!("did you mean `{near}`?")).fix(name.span, near)),
            (None, Some(equivalent)) => {
                let advice = equivalent.diagnostic(name.span);
                self.fail(Diagnostic { hints: [vec![advice.message], advice.hints].concat(), ..diagnostic })
            }
            (None, None) if (1..=8).contains(&members.len()) => {
                self.fail(diagnostic.hint(format!("it has `{}`", members.join("`, `"))))
            }
            (None, None) => self.fail(diagnostic),
        }
    }

    /// An assignment that declares a variable, which nothing reads, may have meant a similar one.
    pub fn suspect_typo(&mut self, local: &Local) {
        let Binding::Variable(variable) = &local.binding else { return };
        if variable.read.get() || self.is_at_prompt() || !self.may_suggest() {
            return;
        }
        let (name, visible) = (&local.name, self.visible_names(Wanted::Variable));
        let letters = |text: &str| text.replace(|c: char| c.is_ascii_digit(), "");
        let is_earlier = |span: Span| span.file != name.span.file || span.start < name.span.start;
        let others =
            visible.iter().filter(|other| is_earlier(other.span) && letters(&other.text) != letters(&name.text));
        let near = nearest(&name.text, others.map(|other| &*other.text));
        let Some(near) = near.filter(|near| name.text.len() > 2 || near.eq_ignore_ascii_case(&name.text)) else {
            return;
        };
        let message = format!("this makes a new variable `{}`, which nothing reads", name.text);
        let warning = Diagnostic::warning(Code::LikelyTypo, name.span, message).hint(format!("did you mean `{near}`?"));
        self.findings.if_unread.push((Rc::clone(variable), warning.fix(name.span, near)));
    }
}
