//! Writes values as code that makes them again, with the same sharing and the same cycles.
//!
//! What is referred to once is written where it stands. What is shared needs a name: the first variable that holds it,
//! or else a *helper*, which goes away once the program has run. The records and objects of one class share a helper,
//! their *pool*, and are linked up afterwards, so a cycle needs no order:
//!
//! ```text
//! listSaved1 = [Node.new(intV = 1, NodeNext = None)];
//! listSaved1[0].NodeNext = Node.new(intV = 2, NodeNext = listSaved1[0]);
//! NodeA = listSaved1[0];
//! ```

use std::collections::VecDeque;
use std::rc::Rc;

use indexmap::IndexMap;
use rustc_hash::{FxHashMap, FxHashSet};

use super::Passage;
use crate::check::{Binding, Program};
use crate::lang::Language;
use crate::reflect::LiveValue;
use crate::session::inspect::declaration;
use crate::source::MAX_SOURCE_BYTES;
use crate::typed::{Class, Field, Kind, Type, Variable, declared_type};

/// For all values together, which leaves the rest of a file to the definitions.
const ROOM: usize = MAX_SOURCE_BYTES / 4 * 3;
/// A chain of objects goes on in a pool from this depth, well within what the parser nests.
const DEEPEST: usize = 24;

/// Why a value can't be saved.
pub type Excuse = String;

/// What must have run before an expression can.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Needs {
    Nothing,
    Variables,
    Helpers,
}

#[derive(Clone)]
pub struct Spelling {
    pub text: String,
    pub needs: Needs,
}

struct Pool {
    name: String,
    class: Rc<Class>,
    members: Vec<Passage>,
    /// With those that are still to be written.
    length: usize,
}

pub struct Writer<'a> {
    program: &'a Program,
    language: &'static Language,
    /// By tag: how the program names each class.
    classes: &'a FxHashMap<u32, String>,
    /// By identity: whether there are several references to it.
    is_shared: FxHashMap<i64, bool>,
    names: FxHashMap<i64, Spelling>,
    pools: IndexMap<u32, Pool>,
    /// Members of pools, with their names, that are still to be written.
    unwritten: VecDeque<(LiveValue<'a>, String)>,
    /// The item that is being written.
    item: usize,
    room: usize,
    added_fields: FxHashSet<(u32, usize)>,
    code: HelperCode,
}

/// What the spellings rely on. Each part may use those before it.
#[derive(Default)]
pub struct HelperCode {
    pub names: Vec<String>,
    /// Gives a class each field that its own text does not, where only objects of its subclasses would.
    pub fields: Vec<Passage>,
    pub pools: Vec<Passage>,
    pub collections: Vec<Passage>,
    pub links: Vec<Passage>,
}

fn too_large() -> Excuse {
    "its value is too large".to_owned()
}

/// The values directly inside one that may have an identity, or hold something that has.
fn references<'a>(value: &LiveValue<'a>) -> Box<dyn Iterator<Item = LiveValue<'a>> + 'a> {
    match value.ty().kind {
        Kind::Object(_) => Box::new(value.fields().into_iter().map(|(_, value)| value)),
        _ if value.ty().parts().iter().all(|part| part.scalar().is_some()) => Box::new(std::iter::empty()),
        _ => value.elements(),
    }
}

impl<'a> Writer<'a> {
    pub fn new(program: &'a Program, language: &'static Language, classes: &'a FxHashMap<u32, String>) -> Self {
        let (is_shared, names, pools, unwritten, added_fields, code) = Default::default();
        Self { program, language, classes, is_shared, names, pools, unwritten, item: 0, room: ROOM, added_fields, code }
    }

    /// Finds what a value shares. Every value must be surveyed before any is written.
    pub fn survey(&mut self, value: LiveValue<'a>) -> Result<(), Excuse> {
        let mut open: Vec<Box<dyn Iterator<Item = LiveValue<'a>>>> = vec![Box::new(std::iter::once(value))];
        // Each part takes two characters at least.
        for _ in 0..ROOM / 2 {
            crate::cancel::poll();
            let value = loop {
                let Some(parts) = open.last_mut() else { return Ok(()) };
                match parts.next() {
                    Some(value) => break value,
                    None => _ = open.pop(),
                }
            };
            let is_known =
                |identity| *self.is_shared.entry(identity).and_modify(|is_shared| *is_shared = true).or_default();
            if value.ty().scalar().is_none() && !value.identity().is_some_and(is_known) {
                open.push(references(&value));
            }
        }
        Err(too_large())
    }

    /// Spells the value of an item. If `holder` is the first to refer to it, later references use that variable.
    pub fn write(&mut self, item: usize, value: &LiveValue<'a>, holder: Option<&Variable>) -> Result<Spelling, Excuse> {
        let room = self.room;
        self.item = item;
        let written = self.root(value, holder).and_then(|spelling| self.fill_pools().map(|()| spelling));
        if written.is_err() {
            self.room = room;
            self.unwritten.clear();
        }
        written
    }

    pub fn finish(mut self) -> HelperCode {
        for Pool { name, class, members, .. } in std::mem::take(&mut self.pools).into_values() {
            let ty = self.language.words.list_type.replace("{}", &class.name.text);
            let ([open, close], item) = (self.list_brackets(), members.first().map_or(0, |first| first.item));
            self.code.pools.push(Passage { item, text: declaration(self.language, &name, &ty, open) });
            let last = members.len().saturating_sub(1);
            for (index, Passage { item, text }) in members.into_iter().enumerate() {
                let comma = if index < last { "," } else { "" };
                self.code.pools.push(Passage { item, text: format!("    {text}{comma}") });
            }
            self.code.pools.push(Passage { item, text: format!("{close}{}", self.language.prompt.terminator) });
        }
        self.code
    }

    fn root(&mut self, value: &LiveValue<'a>, holder: Option<&Variable>) -> Result<Spelling, Excuse> {
        // A variable of a base class can't stand where the object's own class is wanted.
        let is_exact = !matches!(&value.ty().kind, Kind::Object(class) if value.class().as_ref() != Some(class));
        let unnamed = value.identity().filter(|identity| !self.names.contains_key(identity));
        let claim = unnamed.zip(holder).filter(|_| is_exact && self.has_plain_parts(value, 0));
        let Some((identity, holder)) = claim else { return self.spell(value, 0) };
        let spelling = self.contents(value, 0)?;
        self.names.insert(identity, Spelling { text: holder.name.text.to_string(), needs: Needs::Variables });
        Ok(spelling)
    }

    /// Whether it can be written without a helper.
    fn has_plain_parts(&self, value: &LiveValue<'a>, depth: usize) -> bool {
        references(value).all(|part| match part.identity().and_then(|identity| self.names.get(&identity)) {
            Some(name) => name.needs < Needs::Helpers,
            None => !self.needs_name(&part, depth + 1) && self.has_plain_parts(&part, depth + 1),
        })
    }

    fn needs_name(&self, value: &LiveValue<'a>, depth: usize) -> bool {
        let is_deep = depth >= DEEPEST && matches!(value.ty().kind, Kind::Object(_));
        value.identity().is_some_and(|identity| is_deep || self.is_shared.get(&identity) == Some(&true))
    }

    fn spell(&mut self, value: &LiveValue<'a>, depth: usize) -> Result<Spelling, Excuse> {
        let Some(identity) = value.identity().filter(|_| self.needs_name(value, depth)) else {
            return self.contents(value, depth);
        };
        if !self.names.contains_key(&identity) {
            let is_object = matches!(value.ty().kind, Kind::Object(_));
            let text = if is_object { self.pooled(value)? } else { self.collection(value)? };
            self.names.insert(identity, Spelling { text, needs: Needs::Helpers });
        }
        let name = self.names[&identity].clone();
        self.spend(name.text.len())?;
        Ok(name)
    }

    /// An expression that makes a new value like this one.
    fn contents(&mut self, value: &LiveValue<'a>, depth: usize) -> Result<Spelling, Excuse> {
        crate::cancel::poll();
        let [open, close] = match value.ty().kind {
            _ if value.is_null() => return self.plain(self.language.notation.null_word.to_owned()),
            Kind::Function(_) => return Err("it holds a function as a value".to_owned()),
            Kind::Generator(_) => return Err("it holds a generator".to_owned()),
            Kind::Object(_) => return self.object(value, depth, None),
            Kind::List(_) => self.list_brackets(),
            Kind::Dict(..) => ["{", "}"],
            Kind::Tuple(ref parts) => ["(", if parts.len() == 1 { ",)" } else { ")" }],
            _ => return self.scalar(value),
        };
        let (mut whole, is_dict) = (self.plain(open.to_owned())?, matches!(value.ty().kind, Kind::Dict(..)));
        for (index, element) in value.elements().enumerate() {
            let separator = if is_dict && index % 2 == 1 { ": " } else { ", " };
            let part = self.spell(&element, depth + 1)?;
            whole.text.extend([if index > 0 { separator } else { "" }, &part.text]);
            whole.needs = whole.needs.max(part.needs);
        }
        whole.text += close;
        Ok(whole)
    }

    fn scalar(&mut self, value: &LiveValue<'a>) -> Result<Spelling, Excuse> {
        // No language has a word for these.
        self.plain(match value.decimal() {
            Some(f64::INFINITY) => "(1e308 * 10.0)".to_owned(),
            Some(f64::NEG_INFINITY) => "(-1e308 * 10.0)".to_owned(),
            Some(number) if number.is_nan() => "(1e308 * 10.0 * 0.0)".to_owned(),
            _ => value.literal(&self.language.notation, self.room).ok_or_else(too_large)?,
        })
    }

    /// With its `name` in a pool, the fields that need a helper are null until they are linked.
    fn object(&mut self, value: &LiveValue<'a>, depth: usize, name: Option<&str>) -> Result<Spelling, Excuse> {
        let (class, class_name) = self.class_of(value)?;
        let (mut arguments, mut needs) = (Vec::new(), Needs::Nothing);
        if let Some(message) = value.message() {
            arguments.push(self.scalar(&message)?.text);
        }
        for (field, held) in value.fields() {
            let (mut spelling, field_name) = (self.spell(&held, depth + 1)?, field.variable().name.text.clone());
            if let Some(name) = name.filter(|_| spelling.needs == Needs::Helpers) {
                let text = format!("{name}.{field_name} = {}{}", spelling.text, self.language.prompt.terminator);
                self.spend(name.len() + field_name.len())?;
                self.code.links.push(Passage { item: self.item, text });
                spelling = self.plain(self.language.notation.null_word.to_owned())?;
            }
            needs = needs.max(spelling.needs);
            if class.is_record {
                arguments.push(spelling.text);
            } else {
                self.spend(field_name.len() + 3)?;
                self.note_field(&class, &field);
                arguments.push(format!("{field_name} = {}", spelling.text));
            }
        }
        self.spend(class_name.len() + 8)?;
        let arguments = arguments.join(", ");
        let text = if class.is_record { format!("{{{arguments}}}") } else { format!("{class_name}.new({arguments})") };
        Ok(Spelling { text, needs })
    }

    fn class_of(&self, value: &LiveValue<'a>) -> Result<(Rc<Class>, &'a str), Excuse> {
        let class = value.class().ok_or("it holds an object of a class that no longer exists")?;
        let name = self.classes.get(&class.tag).or_else(|| self.classes.get(&self.twin_of(&class)?.tag));
        let Some(name) = name else {
            return Err(format!("it needs a definition of `{}` that has changed or gone", class.name.text));
        };
        Ok((class, name))
    }

    /// The class that has taken this one's name with the very same text, as it does when its file is loaded again.
    fn twin_of(&self, class: &Rc<Class>) -> Option<&'a Rc<Class>> {
        fn text(class: &Rc<Class>) -> &str {
            class.origin.as_ref().map_or(&class.name.text, |origin| origin.source.slice(class.span))
        }
        let Binding::Class(named) = &self.program.lookup(&class.name.text, self.language)?.binding else { return None };
        named.lineage().map(text).eq(class.lineage().map(text)).then_some(named)
    }

    /// `new` would add an inherited field to the object's own class, where code for the base would not find it.
    fn note_field(&mut self, class: &Rc<Class>, field: &Field) {
        let name = &field.variable().name;
        if field.class != *class
            && !field.class.span.contains(name.span)
            && let Some(base) = self.classes.get(&field.class.tag)
            && self.added_fields.insert((field.class.tag, field.index))
        {
            let text = format!("{base}.new({} = {});", name.text, self.language.notation.null_word);
            self.code.fields.push(Passage { item: self.item, text });
        }
    }

    /// Gives an object its place in a pool. It is written later, so no chain of objects makes a deep recursion.
    fn pooled(&mut self, value: &LiveValue<'a>) -> Result<String, Excuse> {
        let (class, _) = self.class_of(value)?;
        let tag = class.tag;
        if !self.pools.contains_key(&tag) {
            let name = self.new_helper("list");
            self.pools.insert(tag, Pool { name, class, members: Vec::new(), length: 0 });
        }
        let pool = &mut self.pools[&tag];
        let name = format!("{}[{}]", pool.name, pool.length);
        pool.length += 1;
        self.unwritten.push_back((value.clone(), name.clone()));
        Ok(name)
    }

    fn fill_pools(&mut self) -> Result<(), Excuse> {
        while let Some((value, name)) = self.unwritten.pop_front() {
            let (text, (class, _)) = (self.object(&value, 0, Some(&name))?.text, self.class_of(&value)?);
            self.pools[&class.tag].members.push(Passage { item: self.item, text });
        }
        Ok(())
    }

    /// Gives a list or a dict a helper of its own. Its objects go into pools, as one may refer back to it.
    fn collection(&mut self, value: &LiveValue<'a>) -> Result<String, Excuse> {
        let contents = self.contents(value, DEEPEST)?;
        let name = self.new_helper(if matches!(value.ty().kind, Kind::Dict(..)) { "dict" } else { "list" });
        let ty = declared_type(&Type::from(value.ty().kind.clone()), self.language);
        let text = declaration(self.language, &name, &ty, &contents.text) + self.language.prompt.terminator;
        self.spend(text.len() - contents.text.len())?;
        self.code.collections.push(Passage { item: self.item, text });
        Ok(name)
    }

    fn new_helper(&mut self, prefix: &str) -> String {
        let stem = if self.language.rules.prefixes.is_some() { format!("{prefix}Saved") } else { "saved".to_owned() };
        let mut name = format!("{stem}{}", self.code.names.len() + 1);
        while self.program.lookup(&name, self.language).is_some() {
            name.push('x');
        }
        self.code.names.push(name.clone());
        name
    }

    fn list_brackets(&self) -> [&'static str; 2] {
        if self.language.notation.bare_lists { ["{", "}"] } else { ["[", "]"] }
    }

    fn plain(&mut self, text: String) -> Result<Spelling, Excuse> {
        self.spend(text.len())?;
        Ok(Spelling { text, needs: Needs::Nothing })
    }

    /// Counts a separator too.
    fn spend(&mut self, bytes: usize) -> Result<(), Excuse> {
        self.room = self.room.checked_sub(bytes + 2).ok_or_else(too_large)?;
        Ok(())
    }
}
