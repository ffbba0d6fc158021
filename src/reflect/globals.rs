//! The values that generated code has left in top-level variables.

use std::rc::Rc;

use crate::ast::Scalar;
use crate::check::Program;
use crate::ir::Shape;
use crate::lower::describe;
use crate::notation::Notation;
use crate::runtime::Runtime;
use crate::typed::{TEXT, Variable};

/// Where a variable's value is, if it has one.
pub fn word_with_value(runtime: &Runtime, variable: &Variable) -> Option<u32> {
    variable.global.as_ref().map(|global| global.word).filter(|&word| runtime.globals.has_value(word))
}

fn word_with_text(runtime: &Runtime, variable: &Variable) -> Option<u32> {
    word_with_value(runtime, variable).filter(|_| variable.type_var.peek().kind == TEXT)
}

/// Its value as a literal, cut short after about `most` bytes.
pub fn literal(runtime: &Runtime, variable: &Variable, notation: &'static Notation, most: usize) -> Option<String> {
    let word = word_with_value(runtime, variable)?;
    // SAFETY: it has a value, and the descriptor is that of its own type.
    Some(unsafe { runtime.literal_of_global(word, &describe(&variable.type_var.peek(), notation), most) })
}

/// The text that it holds, if any, cut short after `most` characters.
pub fn text(runtime: &Runtime, variable: &Variable, most: usize) -> Option<String> {
    // SAFETY: it has a value, and its type is text.
    word_with_text(runtime, variable).map(|word| unsafe { runtime.text_of_global(word, most) })
}

/// Makes a variable whose text spells a number or a truth value into that, in type and in value.
pub fn reinterpret(program: &mut Program, runtime: &mut Runtime, variable: &Rc<Variable>) {
    let Some(word) = word_with_text(runtime, variable) else { return };
    // SAFETY: it holds a text, and its type is changed to match.
    match unsafe { runtime.reinterpret_global(word) } {
        Some(Shape::Float) => program.retype(variable, Scalar::Float),
        Some(Shape::Bool) => program.retype(variable, Scalar::Bool),
        Some(_) => program.retype(variable, Scalar::Int),
        None => {}
    }
}
