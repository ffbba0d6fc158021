//! Values as they lie in memory, behind handles.
//!
//! A word has no tag, so making a handle of one is unsafe: the caller promises its type. Using the handle is then safe.
//! `text`, `list` and `dict` each assert their header's layout against `ir::layout`. `typed` pairs any word with its
//! descriptor, and `compare` and `print` walk such pairs with a stack of their own, since records can form cycles.

/// Fails to compile unless each field lies at the word that `ir::layout` gives generated code.
macro_rules! assert_layout {
    ($type:ty: $($field:ident at $word:ident),*) => {
        $(const _: () = assert!(std::mem::offset_of!($type, $field) == 8 * crate::ir::layout::$word as usize);)*
    };
}

pub mod compare;
pub mod dict;
pub mod list;
pub mod print;
pub mod text;
pub mod typed;

pub(super) use assert_layout;
pub use {dict::Dict, list::List, text::Text, text::Units, typed::Typed, typed::Unpacked};
