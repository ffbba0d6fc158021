//! Types and signatures in a language's own words.

use std::rc::Rc;

use super::unit::Checker;
use crate::ast::{Scalar, TypeKind};
use crate::lang::{Language, Library};
use crate::typed::{Definition, Kind, Origin, Type};

fn scalar_name(scalar: Scalar, language: &Language) -> &'static str {
    let words = &language.words;
    match scalar {
        Scalar::Bool => words.truth,
        Scalar::Int | Scalar::Int32 => words.integer,
        Scalar::Float => words.decimal,
        Scalar::Char => words.character,
        Scalar::Text => words.text,
    }
}

pub fn type_name(ty: &Type, language: &Language) -> String {
    let words = &language.words;
    let parts: Vec<Type> = ty.parts();
    let names: Vec<String> = parts.iter().map(|part| type_name(part, language)).collect();
    match &ty.kind {
        Kind::Unknown => language.notation.null_word.to_owned(),
        Kind::Void => words.void.to_owned(),
        Kind::Scalar(scalar) => scalar_name(*scalar, language).to_owned(),
        Kind::List(_) if parts[0].is_unknown() => words.list.to_owned(),
        Kind::List(_) => words.list_type.replace("{}", &names[0]),
        Kind::Dict(..) if parts[0].is_unknown() => "dict".to_owned(),
        Kind::Dict(..) => format!("dict of {} to {}", names[0], names[1]),
        Kind::Tuple(_) => format!("tuple ({})", names.join(", ")),
        Kind::Object(class) => class.name.text.to_string(),
        Kind::Member(enumeration) => enumeration.name.text.to_string(),
        Kind::Function(_) => "func".to_owned(),
        Kind::Generator(_) => "iter".to_owned(),
    }
}

fn written_name(ty: &crate::ast::Type, language: &Language) -> String {
    match &ty.kind {
        TypeKind::Void => language.words.void.to_owned(),
        TypeKind::Scalar(scalar) => scalar_name(*scalar, language).to_owned(),
        TypeKind::List(Some(element)) if language.prompt.declares_elements => {
            language.words.list_type.replace("{}", &written_name(element, language))
        }
        TypeKind::List(_) => language.words.list.to_owned(),
        TypeKind::Named(name) => name.text.to_string(),
    }
}

/// `integer add(integer a, integer b)`, with whichever types the definition writes.
pub fn signature(definition: &Definition, language: &Language) -> String {
    let typed = |ty: &Option<crate::ast::Type>, name: &str| match ty {
        Some(ty) => format!("{} {name}", written_name(ty, language)),
        None => name.to_owned(),
    };
    let function = &definition.ast;
    let parameters = function.parameters.iter().map(|parameter| {
        let default =
            parameter.default.as_ref().map(|value| format!(" = {}", definition.origin.source.slice(value.span)));
        typed(&parameter.ty, &parameter.name.text) + &default.unwrap_or_default()
    });
    let keyword = if language.rules.prefixes.is_some() && function.result.is_none() { "def " } else { "" };
    format!("{keyword}{}({})", typed(&function.result, &function.name.text), parameters.collect::<Vec<_>>().join(", "))
}

pub fn with_article(noun: &str) -> String {
    let article = if noun.starts_with(['a', 'e', 'i', 'o', 'A', 'E', 'I', 'O']) { "an" } else { "a" };
    format!("{article} {noun}")
}

/// `1 argument`, `2 arguments`.
pub fn counted(count: usize, noun: &str) -> String {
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

impl Checker<'_> {
    /// Two types with their articles, told apart by their definitions where they have the same name.
    pub fn contrasted(&self, left: &Type, right: &Type) -> [String; 2] {
        let (name, other) = (self.a(left), self.a(right));
        let Some([first, second]) = differing_origins(left, right).filter(|_| name == other) else {
            return [name, other];
        };
        [(&first, &second), (&second, &first)].map(|(own, rival)| {
            if own.namespace != rival.namespace {
                format!("{name} from `{}`", own.source.name)
            } else {
                format!("{name} of the {} definition", if own.input < rival.input { "earlier" } else { "present" })
            }
        })
    }

    /// The type with its article, as in "an integer".
    pub fn a(&self, ty: &Type) -> String {
        self.read_deeply(ty);
        match ty.kind {
            Kind::Unknown => type_name(ty, self.language),
            _ => with_article(&type_name(ty, self.language)),
        }
    }
}

/// A type as a declaration writes it.
pub fn declared_type(ty: &Type, language: &Language) -> String {
    match ty.kind {
        Kind::List(_) if !language.prompt.declares_elements => language.words.list.to_owned(),
        _ => type_name(ty, language),
    }
}

/// Whether a language has a way to declare a variable of a type.
pub fn can_declare(ty: &Type, language: &Language) -> bool {
    let has_sequences = language.rules.library != Library::None;
    match &ty.kind {
        Kind::Scalar(Scalar::Text) => has_sequences,
        Kind::Unknown | Kind::Scalar(_) => true,
        Kind::List(element) => has_sequences && can_declare(&element.peek(), language),
        Kind::Object(class) if class.is_record => language.has_records() || language.rules.python_sequences,
        Kind::Member(_) => language.has_records(),
        _ => language.rules.python_sequences,
    }
}
