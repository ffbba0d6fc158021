//! sPyC's names: the type that each starts with, and the spellings that mean the same.

use smol_str::{SmolStr, format_smolstr};

use crate::ast::Scalar;
use crate::lang::spec::{Prefix, english_letters_only, lookup};

const PREFIXES: &[(&str, Prefix)] = &[
    ("int", Prefix::Scalar(Scalar::Int)),
    ("double", Prefix::Scalar(Scalar::Float)),
    ("str", Prefix::Scalar(Scalar::Text)),
    ("bool", Prefix::Scalar(Scalar::Bool)),
    ("char", Prefix::Scalar(Scalar::Char)),
    ("list", Prefix::List),
    ("tuple", Prefix::Tuple),
    ("dict", Prefix::Dict),
    ("func", Prefix::Function),
    ("iter", Prefix::Generator),
];

/// Other spellings of a prefix. The first three are reserved, so alone too they can only mean the type.
const SYNONYMS: &[(&str, &str)] = &[
    ("integer", "int"),
    ("boolean", "bool"),
    ("character", "char"),
    ("float", "double"),
    ("string", "str"),
    ("array", "list"),
];
const RESERVED_SYNONYMS: usize = 3;

/// Splits a name before its first capital letter.
fn split(name: &str) -> (&str, &str) {
    name.split_at(name.find(|c: char| c.is_ascii_uppercase()).unwrap_or(name.len()))
}

pub(super) fn key(name: &str) -> SmolStr {
    let (start, rest) = split(name);
    let synonyms = if rest.is_empty() { &SYNONYMS[..RESERVED_SYNONYMS] } else { SYNONYMS };
    match lookup(synonyms, start) {
        Some(short) => format_smolstr!("{short}{rest}"),
        None => SmolStr::new(name),
    }
}

pub(super) fn prefix(key: &str) -> Option<Prefix> {
    let (start, rest) = split(key);
    lookup(PREFIXES, start).filter(|_| !rest.is_empty())
}

pub(super) fn rule(name: &str) -> Option<&'static str> {
    if name.contains('_') { Some("a name can't contain an underscore") } else { english_letters_only(name) }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn long_and_short_prefixes_share_a_key() {
        assert_eq!(key("integerCount"), "intCount");
        assert_eq!(key("arrayRows"), "listRows");
        assert_eq!(key("floating"), "floating");
        assert_eq!(key("float"), "float");
    }

    #[test]
    fn a_prefix_needs_a_capital_after_it() {
        assert_eq!(prefix("iterRows"), Some(Prefix::Generator));
        assert_eq!(prefix("internalRate"), None);
        assert_eq!(prefix("list"), None);
    }
}
