//! Names the mistake where the grammar got stuck.
//!
//! pest only knows how far it came and which rules could have come next. Each recogniser looks at the lexemes
//! around that place for one kind of mistake; the first to see its own wins, and the last always does.

mod declarations;
mod habits;
mod headers;
mod lines;
mod operators;
mod pasted;
mod shapes;
mod site;
mod slips;

pub use site::{ErrorSite, LONGEST_REST};

use crate::lang::problem::Diagnosis;

type Recogniser = fn(&ErrorSite) -> Option<Diagnosis>;

/// From the most specific to the least.
const RECOGNISERS: &[Recogniser] = &[
    pasted::margin,
    pasted::comment_end,
    habits::colon_before_body,
    habits::element_loop,
    slips::wrong_terminator,
    declarations::annotation,
    declarations::pointer,
    declarations::element_type,
    declarations::initialiser,
    lines::punctuation,
    lines::type_first,
    lines::after_type,
    shapes::else_with_condition,
    shapes::split_condition,
    headers::leftover,
    headers::caught,
    headers::switch,
    headers::import,
    habits::type_before_name,
    lines::keyword_without_colon,
    slips::reserved_name,
    habits::leading_word,
    pasted::prose,
    shapes::function_header,
    shapes::bare_condition,
    slips::bad_number,
    shapes::loop_header,
    operators::foreign,
    operators::split,
    shapes::condition,
    habits::foreign_word,
    declarations::sized_list,
    habits::foreign_expression,
    declarations::own_type,
    shapes::call,
    shapes::output,
    shapes::input,
    shapes::postfix,
    lines::declaration,
    lines::statement,
    slips::doubled_separator,
    slips::wrong_separator,
    slips::comma_in_brackets,
    slips::stray_character,
    slips::missing_value,
    slips::missing_part,
    slips::missing_separator,
];

pub fn diagnose(site: &ErrorSite) -> Diagnosis {
    RECOGNISERS.iter().find_map(|recognise| recognise(site)).unwrap_or_else(|| slips::unexpected(site))
}
