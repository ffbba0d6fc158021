//! Values as they lie in memory, behind handles.
//!
//! A word has no tag, so making a handle of one is unsafe: the caller promises its type. Using the handle is then safe.
//! `text`, `list` and `dict` each assert their header's layout against `ir::layout`. `typed` pairs any word with its
//! descriptor, and `compare` and `print` walk such pairs with a stack of their own, since records can form cycles.

pub mod compare;
pub mod dict;
pub mod list;
pub mod print;
pub mod text;
pub mod typed;
