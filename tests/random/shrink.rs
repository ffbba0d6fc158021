//! Makes a failing program smaller, by leaving out statements and by replacing them with their contents.

use std::rc::Rc;

use crate::program::*;

/// Repeats until no edit leaves a program that `still_fails`.
pub fn shrink(mut program: Program, still_fails: impl Fn(&Program) -> bool) -> Program {
    loop {
        let (mut has_shrunk, mut position) = (false, 0);
        'statements: loop {
            for keeps_contents in [false, true] {
                let mut smaller = program.clone();
                match edit(&mut smaller.statements, &mut { position }, keeps_contents) {
                    None => break 'statements,
                    Some(true) if still_fails(&smaller) => {
                        (program, has_shrunk) = (smaller, true);
                        continue 'statements;
                    }
                    Some(_) => {}
                }
            }
            position += 1;
        }
        if !has_shrunk {
            return program;
        }
    }
}

/// Edits the statement that comes after skipping so many, last first, since uses must go before what they use.
/// Tells whether the edit applies to it, if there is one.
fn edit(block: &mut Block, skipped: &mut usize, keeps_contents: bool) -> Option<bool> {
    for position in (0..block.len()).rev() {
        let statement = &mut block[position];
        if *skipped == 0 {
            let has_contents = !statement.kind.is_declaration() && !blocks(&mut statement.kind).is_empty();
            let contents = blocks(&mut statement.kind).into_iter().filter(|_| keeps_contents).flat_map(std::mem::take);
            let contents: Block = contents.collect();
            block.splice(position..=position, contents);
            return Some(has_contents || !keeps_contents);
        }
        *skipped -= 1;
        let edited = blocks(&mut statement.kind).into_iter().find_map(|inner| edit(inner, skipped, keeps_contents));
        if edited.is_some() {
            return edited;
        }
    }
    None
}

fn blocks(kind: &mut Kind) -> Vec<&mut Block> {
    match kind {
        Kind::If(_, yes, no) => vec![yes, no],
        Kind::While(_, body) | Kind::Count(_, body) | Kind::ForEach(_, _, body) => vec![body],
        Kind::Try { body, handler, cleanup, .. } => vec![body, handler, cleanup],
        Kind::Function(function) => vec![&mut Rc::make_mut(function).body],
        Kind::Class(class) => {
            Rc::make_mut(class).methods.iter_mut().map(|method| &mut Rc::make_mut(method).body).collect()
        }
        _ => Vec::new(),
    }
}
