//! Puts the items of a snapshot in an order in which each finds what it needs.

use super::Passage;
use super::items::{Item, Subject};
use super::values::{HelperCode, Needs, Spelling};
use crate::lang::{Declaring, Language};
use crate::session::inspect::declaration_of;
use crate::typed::declared_type;

#[derive(Default)]
struct Sections {
    imports: Vec<Passage>,
    types: Vec<Passage>,
    variables: Vec<Passage>,
    /// Give their values to the variables that need helpers.
    assignments: Vec<Passage>,
    class_assignments: Vec<Passage>,
    /// Each sees only the variables above it.
    functions: Vec<Passage>,
    /// A method's default needs a variable or a helper. Classes can be used above their text.
    are_types_late: bool,
    /// A constant needs a helper, and can't be declared outside a block and assigned inside it.
    are_helpers_global: bool,
}

/// The program's paragraphs. `values` has the spelling of each item that is a value and can be saved.
pub fn arrange(
    items: &[Item],
    values: &[Option<Spelling>],
    helpers: HelperCode,
    language: &Language,
) -> Vec<Vec<Passage>> {
    let mut sections = Sections::default();
    for (index, item) in items.iter().enumerate().filter(|(_, item)| item.excuse.is_none()) {
        sections.add(index, item, &items[index + 1..], &values[index..], language);
    }
    let Sections { imports, types, variables, assignments, class_assignments, functions, .. } = sections;
    let HelperCode { names, fields, pools, collections, links } = helpers;
    let mut linking: Vec<Passage> = [pools, collections, links, assignments].into_iter().flatten().collect();
    let mut ending = Vec::new();
    if let Some(item) = linking.first().map(|first| first.item) {
        let piece = |text: &str| Passage { item, text: text.to_owned() };
        if language.rules.declaring == Declaring::FunctionWide {
            ending.extend(names.iter().map(|name| piece(&format!("del {name};"))));
        } else if !sections.are_helpers_global {
            linking.iter_mut().for_each(|piece| piece.text.insert_str(0, "    "));
            linking.insert(0, piece("{"));
            linking.push(piece("}"));
        }
    }
    let (early, late) = if sections.are_types_late { (Vec::new(), types) } else { (types, Vec::new()) };
    let head = [imports, early, fields, variables, linking, late, class_assignments];
    head.into_iter().chain(functions.into_iter().map(|function| vec![function])).chain([ending]).collect()
}

impl Sections {
    /// `values` starts with the item's own, and goes on with those of the `following` items.
    fn add(&mut self, index: usize, item: &Item, following: &[Item], values: &[Option<Spelling>], language: &Language) {
        let (null, terminator) = (language.notation.null_word, language.prompt.terminator);
        let statement = |text: String| Passage { item: index, text: text + terminator };
        match (&item.subject, &values[0]) {
            (Subject::Import(text), _) => self.imports.push(statement(text.clone())),
            (Subject::Definition { text, is_type }, _) => {
                let members =
                    following.iter().zip(&values[1..]).take_while(|(member, _)| member.owner() == Some(index));
                let mut changes = Vec::new();
                for (member, value) in members {
                    let Subject::Member { places, target, .. } = &member.subject else { continue };
                    let value = value.as_ref().filter(|value| target.is_none() || value.needs == Needs::Nothing);
                    self.are_types_late |= *is_type && value.is_some_and(|value| value.needs > Needs::Nothing);
                    changes.extend(places.iter().map(|place| (place.clone(), value.map_or(null, |value| &value.text))));
                }
                changes.sort_by_key(|(place, _)| place.start);
                let mut text = text.clone();
                changes.into_iter().rev().for_each(|(place, value)| text.replace_range(place, value));
                if *is_type { &mut self.types } else { &mut self.functions }.push(Passage { item: index, text });
            }
            (Subject::Variable { variable, has_type }, Some(value)) => {
                let ty = if *has_type { declared_type(&variable.type_var.peek(), language) } else { String::new() };
                let declare = |value| statement(declaration_of(language, variable, &ty, value));
                if value.needs < Needs::Helpers {
                    self.variables.push(declare(&value.text));
                } else if variable.constant.get() {
                    self.are_helpers_global = true;
                    self.assignments.push(declare(&value.text));
                } else {
                    self.variables.push(declare(null));
                    self.assignments.push(statement(format!("{} = {}", variable.name.text, value.text)));
                }
            }
            (Subject::Member { places, target: Some(target), .. }, Some(value))
                if places.is_empty() || value.needs > Needs::Nothing =>
            {
                self.class_assignments.push(statement(format!("{target} = {}", value.text)));
            }
            _ => {}
        }
    }
}
