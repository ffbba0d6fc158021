//! How the values of each type lie in registers and in memory.

use crate::ast::Scalar;
use crate::ir::Repr;
use crate::ir::layout::{EXCEPTION_TICKET, Element, TAG};
use crate::typed::{Callable, Field, Kind, Type};

/// Where an object keeps a field.
pub enum FieldHome {
    Word(u32),
    /// Objects may be older than the field, so it is in a dict with integer keys. The word holds that dict,
    /// or [`UNSET`](crate::ir::layout::UNSET) while the object has no late field.
    Late {
        word: u32,
        key: i64,
    },
}

pub fn element_of(list: &Type) -> Element {
    if let Kind::List(element) = &list.kind { element.peek().as_element() } else { Element::Reference }
}

impl Type {
    pub fn repr(&self) -> Repr {
        if self.is(Scalar::Float) { Repr::Float } else { Repr::Word }
    }

    /// How a list stores values of this type.
    pub fn as_element(&self) -> Element {
        match self.kind {
            Kind::Scalar(Scalar::Bool) => Element::Byte,
            Kind::Scalar(Scalar::Float) => Element::Float,
            Kind::Scalar(Scalar::Int | Scalar::Int32 | Scalar::Char) | Kind::Member(_) => Element::Int,
            _ => Element::Reference,
        }
    }
}

impl Field {
    pub fn home(&self) -> FieldHome {
        let header = if self.class.is_exception { EXCEPTION_TICKET } else { TAG } + 1;
        if self.is_late() {
            return FieldHome::Late { word: header, key: i64::from(self.class.tag) << 32 | self.index as i64 };
        }
        let inherited: usize = self.class.lineage().skip(1).map(|class| class.early_fields()).sum();
        FieldHome::Word(header + u32::from(self.class.has_spare_word) + (inherited + self.index) as u32)
    }
}

impl Callable {
    /// The value of a function that is made only once. It is odd, so it is neither an address nor null.
    pub fn word(&self) -> Option<i64> {
        self.is_unique().then_some(i64::from(self.tag) << 1 | 1)
    }
}
