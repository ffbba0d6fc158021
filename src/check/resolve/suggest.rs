//! Why a name means nothing: a slip, a habit from another language, or a matter of scope.

use std::rc::Rc;

use smol_str::SmolStr;

use super::namespace::InputNames;
use super::prefix::split_prefix;
use super::{Binding, Local, Resolver, survey};
use crate::ast::Name;
use crate::builtin::{self, Exception, Home};
use crate::check::problem::{Clue, MemberClue, NameProblem, Unknown, Wanted};
use crate::lang::{Declaring, Equivalent, WordClass};
use crate::source::Span;
use crate::spelling::nearest;
use crate::typed::{Class, Definition, Expr};

/// Looking for what a name was meant to be takes time in the size of the source. So beyond the first
/// few, the searches of an input may cover this many bytes in all.
const SURE_SEARCHES: usize = 20;
const SEARCHED_BYTES: usize = 4 << 20;

impl Wanted {
    pub fn is_variable(self) -> bool {
        matches!(self, Wanted::Value | Wanted::Statement | Wanted::Variable)
    }

    /// Whether another language's word could stand here. `size`, `text` and `start` are ordinary names for a variable.
    fn may_be(self, class: WordClass) -> bool {
        match self {
            Wanted::Value => class == WordClass::Constant,
            Wanted::Statement => matches!(class, WordClass::Keyword | WordClass::Function),
            Wanted::Variable => false,
            Wanted::Function | Wanted::Type => true,
        }
    }

    fn may_be_slip_for(self, class: WordClass) -> bool {
        match self {
            Wanted::Function => class == WordClass::Function,
            Wanted::Type => class == WordClass::Type,
            _ => self.may_be(class),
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

impl Resolver<'_> {
    /// `made` picks the count of the searches so far, and this one joins it.
    pub fn may_search(&mut self, made: fn(&mut InputNames) -> &mut usize) -> bool {
        let made = made(&mut self.namespaces.current);
        *made += 1;
        *made <= SURE_SEARCHES || *made * self.view.origin.source.text.len() <= SEARCHED_BYTES
    }

    fn visible_names(&self, accepts: impl Fn(&Binding) -> bool) -> Vec<Name> {
        let mut locals: Vec<&Local> = self.scopes.locals().collect();
        locals.sort_by_key(|local| local.name.span);
        let locals = locals.into_iter().map(|local| (&local.name, &local.binding));
        let entries = self.namespaces[self.view.origin.namespace].entries();
        let top_level = entries.map(|entry| (&entry.name, &entry.binding));
        locals.chain(top_level).filter(|(_, binding)| accepts(binding)).map(|(name, _)| name.clone()).collect()
    }

    pub fn is_excused(&self, name: &Name) -> bool {
        self.namespaces.current.excused.contains(&name.key)
    }

    /// The problem with a name that is not found, and whether a later definition could mend it. `None` if that stems
    /// from a mistake that is known. `value` is what is being assigned to it, if anything.
    pub fn unknown(&mut self, name: &Name, wanted: Wanted, value: Option<&Expr>) -> Option<(NameProblem, bool)> {
        let is_known = self.scopes.undeclared.contains(&name.key) || self.is_excused(name);
        if is_known || name.key == "self" && self.is_in_method_without_self(name.span) {
            return None;
        }
        let may_suggest = self.may_search(|current| &mut current.unknown);
        let visible = if may_suggest { self.visible_names(|binding| wanted.accepts(binding)) } else { Vec::new() };
        let near = nearest(&name.text, visible.iter().map(|other| &*other.text)).map(SmolStr::from);
        let misplaced = may_suggest.then(|| self.out_of_reach(name, wanted, near)).flatten();
        let may_come = misplaced.is_none() && (wanted == Wanted::Function || self.view.has_function_scope());
        let clue = match misplaced.map_or_else(|| self.undeclared(name, wanted, value, &visible), Ok) {
            Ok(clue) => clue,
            Err(foreign) => return Some((NameProblem::ForeignWord(foreign), false)),
        };
        let unknown = Box::new(Unknown { name: name.text.clone(), wanted, clue });
        // One declaration mends every use, but each place of a slip is pointed at.
        if unknown.meant().is_none() {
            self.scopes.undeclared.insert(name.key.clone());
        }
        let problem = if wanted == Wanted::Type { NameProblem::UnknownType } else { NameProblem::UnknownName };
        Some((problem(unknown), may_come))
    }

    /// Its header has the error, which mends every use of `self` in it.
    fn is_in_method_without_self(&self, at: Span) -> bool {
        let Some(own) = &self.view.definition else { return false };
        if !own.is_nested {
            return own.is_method() && !own.takes_self();
        }
        let classes = self.namespaces[self.view.origin.namespace].entries().filter_map(|entry| entry.binding.class());
        let lacks_self = |method: &Rc<Definition>| method.ast.span.contains(at) && !method.takes_self();
        classes.filter(|class| class.span.contains(at)).any(|class| class.methods.borrow().iter().any(lacks_self))
    }

    /// For a variable that is declared, but not where this use can see it.
    fn out_of_reach(&self, name: &Name, wanted: Wanted, near: Option<SmolStr>) -> Option<Clue> {
        if let Some(&(declared, block)) = self.scopes.expired.get(&name.key) {
            return Some(Clue::Expired(declared, block, near));
        }
        let by_assignment = !matches!(self.language().rules.declaring, Declaring::Explicitly);
        let declaration = |statements| survey::declaration(statements, name, by_assignment);
        let later = wanted.is_variable().then(|| declaration(self.view.statements())).flatten();
        let global = self.entry(&name.key).map(|entry| entry.name.span);
        let is_below = |declared: &Span| declared.file == name.span.file && declared.start > name.span.start;
        if let Some(declared) = later.into_iter().chain(global).find(is_below) {
            return Some(Clue::DeclaredBelow(declared, near));
        }
        let entries = self.namespaces[self.view.origin.namespace].entries();
        entries.filter(|_| wanted.is_variable() && near.is_none()).find_map(|entry| {
            let Binding::Function(definition) = &entry.binding else { return None };
            let function = Some(&definition.ast)
                .filter(|function| function.span.file == name.span.file && !function.span.contains(name.span))?;
            let parameter = function.parameters.iter().find(|parameter| parameter.name.key == name.key);
            let declared = parameter.map(|own| own.name.span).or_else(|| declaration(&function.body.statements))?;
            Some(Clue::InFunction(function.name.text.clone(), declared))
        })
    }

    /// For a name that nothing declares. The error is for a word of another language.
    fn undeclared(
        &mut self,
        name: &Name,
        wanted: Wanted,
        value: Option<&Expr>,
        visible: &[Name],
    ) -> Result<Clue, Equivalent> {
        let (language, rules) = (self.language(), &self.language().rules);
        if let Some(prototype) = self.namespaces.current.promised.iter().find(|promised| promised.key == name.key) {
            return Ok(Clue::Promised(prototype.span));
        }
        if let Some(owner) = self.owner_of(name, visible) {
            return Ok(Clue::MemberOf(owner));
        }
        if rules.imports && builtin::module(&name.key).is_some() && wanted.is_variable() {
            return Ok(Clue::NeedsImport);
        }
        if name.key == "super" && self.view.class().is_some() {
            return Ok(Clue::BareSuper);
        }
        let other_case = visible.iter().any(|other| other.text.eq_ignore_ascii_case(&name.text));
        let is_own_word = language.keywords.iter().any(|own| *own != name.text && own.eq_ignore_ascii_case(&name.text));
        // Where a variable's name has a prefix, no word of another language can be one.
        if let Some(equivalent) = language.equivalent(&name.text).filter(|_| !other_case)
            && (rules.prefixes.is_some() || wanted.may_be(equivalent.class()))
            && (equivalent.replacement().is_some() || !is_own_word)
        {
            return Err(equivalent);
        }
        let near = self.near_name(name, wanted, visible);
        if let Some(foreign) = language.misspelt_equivalent(&name.text, |class| wanted.may_be_slip_for(class))
            && foreign.word() != name.text
            && near.is_none_or(|own| edits(&name.text, foreign.word()) < edits(&name.text, own))
        {
            return Ok(Clue::NearForeign(foreign));
        }
        if let Some(near) = near {
            let declared = visible.iter().find(|other| other.text == near && other.span.file == name.span.file);
            return Ok(Clue::Near(near.into(), declared.map(|other| other.span)));
        }
        if rules.exceptions && name.text.ends_with("Error") {
            return Ok(Clue::NoSuchException);
        }
        let example = match value.filter(|value| !value.ty.is_unknown()) {
            Some(value) => (value.ty.clone(), Some(value.span)),
            None => (rules.whole_number.into(), None),
        };
        Ok(Clue::None {
            declaration: (wanted.is_variable() && !self.view.has_function_scope()).then_some(example),
            // A name of one or two letters is no word.
            may_be_text: wanted == Wanted::Value && name.text.len() > 2 && !self.declared(name).is_given(),
        })
    }

    /// What must stand before the name, if it is a member of this method's object, a module or an enumeration.
    fn owner_of(&mut self, name: &Name, visible: &[Name]) -> Option<SmolStr> {
        let is_member = |class: Rc<Class>| class.method(&name.key).is_some() || class.field(&name.key).is_some();
        if self.view.class().is_some_and(is_member) {
            return Some("self".into());
        }
        let owns = |owner: &&Name| {
            let local = self.scopes.get(&owner.key).map(|local| &local.binding);
            match local.or_else(|| Some(&self.entry(&owner.key)?.binding)).cloned() {
                Some(Binding::Enumeration(items)) => items.members.iter().any(|member| member.key == name.key),
                Some(Binding::Module(module)) => self.member(&module, name).is_some(),
                _ => false,
            }
        };
        visible.iter().find(owns).map(|owner| owner.text.clone())
    }

    /// The name or keyword that a slip was meant to be.
    fn near_name<'n>(&mut self, name: &Name, wanted: Wanted, visible: &'n [Name]) -> Option<&'n str> {
        let (language, own) = (self.language(), visible.iter().map(|other| &*other.text));
        // `age` or `strAge`, where the variable is `intAge`.
        let is_same = |other: &&str| {
            let (_, other) = split_prefix(other);
            !other.is_empty() && (other.eq_ignore_ascii_case(&name.text) || other == split_prefix(&name.text).1)
        };
        if let Some(renamed) = language.rules.prefixes.and_then(|_| own.clone().find(is_same)) {
            return Some(renamed);
        }
        let functions = builtin::functions(language).map(|row| row.name).filter(|_| wanted == Wanted::Function);
        let may_be_keyword = !self.declared(name).is_given();
        // Too many names are one letter away from `and` or `for`.
        let is_likely = |word: &&str| word.len() > 3 || word.eq_ignore_ascii_case(&name.text);
        let keywords = language.keywords.iter().copied().filter(is_likely).filter(|_| may_be_keyword);
        let exceptions = Exception::NAMED.map(|(_, name)| name).into_iter().filter(|_| language.rules.exceptions);
        nearest(&name.text, own.chain(functions.chain(keywords).chain(exceptions).map(|word| word as &str)))
    }

    /// The other variable that a name was probably meant to be.
    pub fn similar_variable(&mut self, name: &Name) -> Option<String> {
        if !self.may_search(|current| &mut current.unread) {
            return None;
        }
        let visible = self.visible_names(|binding| matches!(binding, Binding::Variable(_)));
        let is_earlier = |span: Span| span.file != name.span.file || span.start < name.span.start;
        self.slip_for(name, visible.iter().filter(|other| is_earlier(other.span)))
    }

    /// The one of some variables' names that a name is a slip of the finger away from.
    pub fn slip_for<'n>(&mut self, name: &'n Name, others: impl Iterator<Item = &'n Name>) -> Option<String> {
        let letters = |text: &str| text.replace(|c: char| c.is_ascii_digit(), "");
        // Many variables share a prefix, so only the rest tells them apart.
        let is_prefixed = self.declared(name).is_given();
        let parts = |text| if is_prefixed { split_prefix(text) } else { ("", text) };
        let (prefix, own) = parts(&name.text);
        let others = others.filter(|other| letters(&other.text) != letters(&name.text)).map(|other| parts(&other.text));
        let near = nearest(own, others.filter(|(other, _)| *other == prefix).map(|(_, rest)| rest))?;
        // `amount` is no slip for `count`.
        let is_close = own.len() > 7 || (own.len() > 2 && strsim::osa_distance(own, near) == 1);
        (is_close || near.eq_ignore_ascii_case(own)).then(|| format!("{prefix}{near}"))
    }

    /// For a name that is not among the members of something.
    pub fn member_clue(&self, name: &Name, members: Vec<SmolStr>) -> MemberClue {
        let is_method = [Home::Text, Home::List, Home::Dict].iter().any(|home| home.find(&name.text).is_some());
        let foreign = self.language().equivalent(&name.text).filter(|_| !(self.language().rules.methods && is_method));
        match (nearest(&name.text, members.iter().map(|member| &**member)), foreign) {
            (Some(near), _) => MemberClue::Near(near.into()),
            (None, Some(foreign)) => MemberClue::Foreign(foreign),
            (None, None) => MemberClue::Members(members),
        }
    }
}
