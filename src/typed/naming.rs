//! Types and signatures in a language's own words.

use super::{Definition, Kind, Type};
use crate::ast::{Scalar, TypeKind};
use crate::lang::Language;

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
    let keyword = if function.result.is_none() { language.words.function } else { "" };
    format!("{keyword}{}({})", typed(&function.result, &function.name.text), parameters.collect::<Vec<_>>().join(", "))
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
    let has_sequences = language.rules.sequences;
    match &ty.kind {
        Kind::Scalar(Scalar::Text) => has_sequences,
        Kind::Unknown | Kind::Scalar(_) => true,
        Kind::List(element) => has_sequences && can_declare(&element.peek(), language),
        Kind::Object(class) if class.is_record => language.has_records() || language.rules.objects,
        Kind::Member(_) => language.has_records(),
        Kind::Function(_) => language.rules.closures,
        _ => language.rules.objects,
    }
}

/// The prefix that suits a type, where a variable's name starts with its type.
pub fn prefix_word(ty: &Type, language: &Language) -> String {
    match &ty.kind {
        Kind::Unknown => language.words.integer.to_owned(),
        _ => type_name(ty, language).chars().take_while(|c| c.is_alphanumeric()).collect(),
    }
}
