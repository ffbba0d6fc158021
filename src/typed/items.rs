//! The things that names stand for: variables, functions and types.

use std::cell::{Cell, RefCell};
use std::rc::{Rc, Weak};
use std::sync::Arc;

use smol_str::SmolStr;

use super::{Expr, InstanceId, TypeVar};
use crate::ast::{self, Name};
use crate::builtin::Builtin;
use crate::lang::{Language, Prefix};
use crate::source::{SourceFile, Span};

/// Where some code was written, which decides what its names and operators mean.
pub struct Origin {
    pub source: Rc<SourceFile>,
    pub language: &'static Language,
    pub namespace: NamespaceId,
    /// The input that brought it in.
    pub input: u32,
    pub built_in: bool,
}

/// The top-level names of the session, or of one module.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct NamespaceId(pub usize);

pub struct Variable {
    pub name: Name,
    pub type_var: TypeVar,
    pub global: Option<Global>,
    pub prefix: Option<Prefix>,
    pub constant: Cell<bool>,
    /// A closure uses it, so it lives in a cell on the heap.
    pub captured: Cell<bool>,
    /// It is captured, and its cell is made with a generator, long before the state in which it is assigned.
    pub in_generator: Cell<bool>,
    /// It may be read before it is assigned, so its function starts by giving it its zero.
    /// A field that its class declares without a value starts so too.
    pub zeroed: Cell<bool>,
    /// A field that some object may lack.
    pub may_be_unset: Cell<bool>,
    pub read: Cell<bool>,
}

pub struct Global {
    /// Its value is this word of the table of globals, and the next says whether it has one yet.
    pub word: u32,
    /// The top level that declared it.
    pub owner: InstanceId,
    /// No function can run before it has a value, so none needs to check.
    pub ready: Cell<bool>,
    /// Some `del` can take its value away.
    pub deletable: Cell<bool>,
    /// A constant's literal value.
    pub literal: RefCell<Option<Expr>>,
    /// The class that an assignment added this variable to. Until it has a value, the class inherits one.
    pub added_to: Weak<Class>,
}

pub struct Definition {
    pub tag: u32,
    pub ast: Arc<ast::Function>,
    pub origin: Rc<Origin>,
    /// The class that it is a method of.
    pub class: Weak<Class>,
    pub captures: Vec<Rc<Variable>>,
    /// By parameter. A default that is no literal is evaluated once, where the function is defined.
    pub defaults: Vec<Option<DefaultValue>>,
    /// It is a lambda, or is defined by a statement that runs.
    pub is_nested: bool,
    /// How many functions and generators the instance that made this closure was specialised on.
    pub depth: u8,
}

#[derive(Clone)]
pub enum DefaultValue {
    Global(Rc<Variable>),
    /// At this position among what the closure holds.
    Held(u32, TypeVar),
}

/// Something that a function value can be.
pub struct Callable {
    pub tag: u32,
    pub target: Target,
}

pub enum Target {
    Function(Rc<Definition>),
    Class(Rc<Class>),
    Builtin(&'static Builtin),
    /// A method of the value that the function value holds.
    Method(SmolStr, TypeVar),
}

/// A record type, or a class with methods.
pub struct Class {
    pub tag: u32,
    pub name: Name,
    /// `None` for the built-in exceptions.
    pub origin: Option<Rc<Origin>>,
    /// The whole definition.
    pub span: Span,
    pub is_record: bool,
    pub is_exception: bool,
    pub base: Option<Rc<Class>>,
    pub fields: RefCell<Vec<Rc<Variable>>>,
    /// How many of those, at the end, later inputs have added.
    pub late_fields: Cell<usize>,
    /// It outlives its input, so its objects have a word for [late fields](Field::is_late).
    pub has_spare_word: bool,
    pub methods: RefCell<Vec<Rc<Definition>>>,
    /// Variables of the class itself.
    pub statics: RefCell<Vec<Rc<Variable>>>,
    pub subclasses: RefCell<Vec<Rc<Class>>>,
    /// Holds no type: its readers are checked again when a field or a subclass is added.
    pub changes: TypeVar,
}

#[derive(Clone)]
pub struct Field {
    pub class: Rc<Class>,
    pub index: usize,
}

pub struct Enumeration {
    pub name: Name,
    pub members: Vec<Name>,
    pub origin: Rc<Origin>,
    pub span: Span,
}

impl Variable {
    pub fn new(name: &Name, type_var: TypeVar, global: Option<Global>, prefix: Option<Prefix>) -> Rc<Self> {
        let (name, [constant, captured, in_generator, zeroed, may_be_unset, read]) = (name.clone(), Default::default());
        Rc::new(Self { name, type_var, global, prefix, constant, captured, in_generator, zeroed, may_be_unset, read })
    }
}

impl Definition {
    pub fn is_method(&self) -> bool {
        self.class.strong_count() > 0
    }

    /// Whether it is the function that runs after the top level.
    pub fn is_main(&self) -> bool {
        self.origin.language.rules.runs_main && self.ast.name.key == "main"
    }

    /// A lambda has no name of its own, and a keyword can't be one.
    pub fn is_lambda(&self) -> bool {
        self.is_nested && !self.origin.language.can_spell(&self.ast.name.text)
    }

    pub fn takes_self(&self) -> bool {
        self.ast.parameters.first().is_some_and(|first| first.name.key == "self")
    }

    /// How many parameters have no default.
    pub fn required(&self) -> usize {
        self.ast.parameters.iter().filter(|parameter| parameter.default.is_none()).count()
    }

    /// What a program calls it. The library's `list__sort` is `sort`.
    pub fn public_name(&self) -> SmolStr {
        let name = &self.ast.name.text;
        name.split_once("__").filter(|_| self.origin.built_in).map_or_else(|| name.clone(), |(_, own)| own.into())
    }
}

impl Callable {
    /// Whether there is only ever one such value, so that it is equal to itself wherever it is named.
    pub fn is_unique(&self) -> bool {
        match &self.target {
            Target::Function(definition) => !definition.is_nested,
            Target::Class(_) | Target::Builtin(_) => true,
            Target::Method(..) => false,
        }
    }
}

impl Class {
    /// Itself, then its base, and so on.
    pub fn lineage(self: &Rc<Self>) -> impl Iterator<Item = &Rc<Class>> {
        std::iter::successors(Some(self), |class| class.base.as_ref())
    }

    pub fn extends(self: &Rc<Self>, ancestor: &Rc<Class>) -> bool {
        self.lineage().any(|class| class == ancestor)
    }

    /// Itself and every class that extends it.
    pub fn family(self: &Rc<Self>) -> Vec<Rc<Class>> {
        let (mut family, mut visited) = (vec![Rc::clone(self)], 0);
        while let Some(class) = family.get(visited).cloned() {
            family.extend(class.subclasses.borrow().iter().cloned());
            visited += 1;
        }
        family
    }

    /// Its inherited fields, and then its own.
    pub fn all_fields(self: &Rc<Self>) -> Vec<Field> {
        let own = |class: &Rc<Class>| {
            let class = Rc::clone(class);
            let count = class.fields.borrow().len();
            (0..count).map(move |index| Field { class: Rc::clone(&class), index })
        };
        self.lineage().collect::<Vec<_>>().into_iter().rev().flat_map(own).collect()
    }

    pub fn field(self: &Rc<Self>, key: &str) -> Option<Field> {
        self.lineage().find_map(|class| {
            let index = class.fields.borrow().iter().position(|field| field.name.key == key)?;
            Some(Field { class: Rc::clone(class), index })
        })
    }

    pub fn method(self: &Rc<Self>, key: &str) -> Option<Rc<Definition>> {
        self.lineage()
            .find_map(|class| class.methods.borrow().iter().find(|method| method.ast.name.key == key).cloned())
    }

    pub fn static_variable(self: &Rc<Self>, key: &str) -> Option<Rc<Variable>> {
        self.lineage().find_map(|class| class.own_static(key))
    }

    /// Whether its body, or that of a base, assigns a variable of this name.
    pub fn declares_static(self: &Rc<Self>, key: &str) -> bool {
        let mut statics = self.lineage().filter_map(|class| class.own_static(key));
        statics.any(|variable| variable.global.as_ref().is_some_and(|global| global.added_to.strong_count() == 0))
    }

    pub fn own_static(&self, key: &str) -> Option<Rc<Variable>> {
        self.statics.borrow().iter().find(|variable| variable.name.key == key).cloned()
    }

    /// How many of its own fields it was defined with.
    pub fn early_fields(&self) -> usize {
        self.fields.borrow().len() - self.late_fields.get()
    }
}

impl Field {
    pub fn variable(&self) -> Rc<Variable> {
        Rc::clone(&self.class.fields.borrow()[self.index])
    }

    /// Whether a later input added it, so that objects may be older than the field.
    pub fn is_late(&self) -> bool {
        self.index >= self.class.early_fields()
    }
}

macro_rules! equal_by_identity {
    ($($item:ty),*) => {$(
        impl PartialEq for $item {
            fn eq(&self, other: &Self) -> bool {
                std::ptr::eq(self, other)
            }
        }
    )*};
}

equal_by_identity!(Variable, Class, Enumeration);

impl PartialEq for Callable {
    fn eq(&self, other: &Self) -> bool {
        self.tag == other.tag
    }
}
