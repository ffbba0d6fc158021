//! From a type to the descriptor that tells the runtime how to print, read and compare its values.

use std::rc::Rc;

use super::layout::element_of;
use crate::ast::Scalar;
use crate::ir::{Descriptor, Shape, ShapeId};
use crate::notation::Notation;
use crate::typed::{Class, Kind, Type};

pub fn describe(ty: &Type, notation: &'static Notation) -> Descriptor {
    let mut describer = Describer::default();
    describer.add(ty);
    Descriptor { shapes: describer.shapes, notation }
}

#[derive(Default)]
struct Describer {
    shapes: Vec<Shape>,
    /// A record may hold its own kind, so each is described once.
    records: Vec<(Rc<Class>, ShapeId)>,
}

impl Describer {
    fn add(&mut self, ty: &Type) -> ShapeId {
        let id = self.shapes.len();
        if let Kind::Object(class) = &ty.kind {
            if let Some((_, known)) = self.records.iter().find(|(record, _)| record == class) {
                return *known;
            }
            self.records.push((Rc::clone(class), id));
        }
        self.shapes.push(Shape::Null);
        self.shapes[id] = self.shape(ty);
        id
    }

    fn shape(&mut self, ty: &Type) -> Shape {
        match &ty.kind {
            Kind::Unknown | Kind::Void => Shape::Null,
            Kind::Scalar(Scalar::Bool) => Shape::Bool,
            Kind::Scalar(whole @ (Scalar::Int | Scalar::Int32)) => {
                Shape::Int { nullable: ty.nullable, narrow: *whole == Scalar::Int32 }
            }
            Kind::Scalar(Scalar::Float) => Shape::Float,
            Kind::Scalar(Scalar::Char) => Shape::Char,
            Kind::Scalar(Scalar::Text) => Shape::Text,
            Kind::List(element) => Shape::List(self.add(&element.peek()), element_of(ty)),
            Kind::Dict(key, value) => Shape::Dict(self.add(&key.peek()), self.add(&value.peek())),
            Kind::Tuple(parts) => Shape::Tuple(parts.iter().map(|part| self.add(part)).collect()),
            Kind::Object(class) if class.is_record => {
                let fields = class.fields.borrow().iter().map(|field| self.add(&field.type_var.peek())).collect();
                Shape::Record { name: class.name.text.clone(), fields }
            }
            Kind::Object(class) => {
                Shape::Object(class.family().iter().map(|member| (member.tag, member.name.text.clone())).collect())
            }
            Kind::Member(enumeration) => {
                let members = enumeration.members.iter().map(|member| member.text.clone()).collect();
                Shape::Enumeration { name: enumeration.name.text.clone(), members }
            }
            Kind::Function(_) => Shape::Opaque("function"),
            Kind::Generator(_) => Shape::Opaque("generator"),
        }
    }
}
