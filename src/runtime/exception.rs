//! Faults as objects that a program can raise, catch and send on.

use std::collections::VecDeque;

use super::Runtime;
use super::fault::{Fault, Outcome};
use super::heap::Contents;
use super::text::Text;
use super::typed::{Object, Raw, View};
use crate::diagnostic::Code;
use crate::ir::layout::{EXCEPTION_MESSAGE, EXCEPTION_TICKET, TAG};
use crate::ir::{Descriptor, SiteData};

/// The latest faults to be caught, by ticket, so that sending one on keeps its place and wording.
#[derive(Default)]
pub struct Caught {
    faults: VecDeque<(i64, Fault)>,
    tickets: i64,
}

const REMEMBERED: usize = 64;

pub fn raise(_: &mut Runtime, exception: Raw, descriptor: &Descriptor) -> Outcome<()> {
    let View::Object(object, class) = exception.described_by(descriptor).view() else {
        unreachable!("only objects are raised")
    };
    // SAFETY: every exception class starts with its message.
    let text = unsafe { Text::from_word(object.get(EXCEPTION_MESSAGE)) };
    let mut message = String::with_capacity(class.len() + text.len() + 2);
    message.extend([class, if text.len() == 0 { " was raised, and nothing caught it" } else { ": " }]);
    message.extend(text.units().chars());
    let mut fault = Fault::new(Code::UncaughtException, message);
    fault.exception = Some(object.word());
    Err(fault)
}

pub fn catch(runtime: &mut Runtime, handler: &SiteData) -> Outcome<i64> {
    runtime.prepare(64);
    let mut fault = runtime.fault.take().expect("a handler runs only when a fault is in flight");
    runtime.failing.set(false);
    fault.trace.stop_at(handler);
    let Some(class) = fault.class() else { return Err(fault) };
    let object = match fault.exception.take() {
        // SAFETY: `raise` stored an exception, and a fault in flight is a root.
        Some(word) => unsafe { Object::from_word(word) },
        None => {
            let message = runtime.maker().str(fault.caught_message.as_ref().unwrap_or(&fault.message))?;
            let memory = runtime.heap.allocate(8 * (EXCEPTION_TICKET as usize + 1), Contents::Pointers)?;
            // SAFETY: it has the words of a built-in exception, which are all set here.
            let object = unsafe { Object::from_word(memory as i64) };
            object.set(TAG, class as i64);
            object.set(EXCEPTION_MESSAGE, message.word());
            object
        }
    };
    let caught = &mut runtime.caught;
    caught.tickets += 1;
    object.set(EXCEPTION_TICKET, caught.tickets);
    caught.faults.truncate(REMEMBERED);
    caught.faults.push_front((caught.tickets, fault));
    Ok(object.word())
}

pub fn rethrow(runtime: &mut Runtime, exception: Raw, descriptor: &Descriptor) -> Outcome<()> {
    let View::Object(object, _) = exception.described_by(descriptor).view() else {
        unreachable!("only objects are caught")
    };
    let faults = &mut runtime.caught.faults;
    let position = faults.iter().position(|(ticket, _)| *ticket == object.get(EXCEPTION_TICKET));
    let Some((_, mut fault)) = position.and_then(|position| faults.remove(position)) else {
        return raise(runtime, exception, descriptor);
    };
    fault.exception = Some(object.word());
    Err(fault)
}
