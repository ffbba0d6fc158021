//! Faults as objects that a program can raise, catch and send on.

use std::collections::VecDeque;

use super::Runtime;
use super::abi::Failing;
use super::fault::{Fault, Outcome};
use super::heap::Contents;
use super::text::Text;
use super::typed::{Typed, View};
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

/// An object of an exception class, and the name of that class.
#[derive(Clone, Copy)]
pub struct Exception<'a> {
    object: *mut Fields,
    class: &'a str,
}

/// What every exception starts with.
#[repr(C)]
struct Fields {
    tag: i64,
    message: Text,
    ticket: i64,
}

const _: () = {
    assert!(std::mem::offset_of!(Fields, tag) == 8 * TAG as usize);
    assert!(std::mem::offset_of!(Fields, message) == 8 * EXCEPTION_MESSAGE as usize);
    assert!(std::mem::offset_of!(Fields, ticket) == 8 * EXCEPTION_TICKET as usize);
};

impl<'a> Exception<'a> {
    /// # Safety
    /// The value's class must be an exception class.
    pub unsafe fn new(value: Typed<'a>) -> Self {
        let View::Object(class) = value.view() else { unreachable!("only objects are raised") };
        Self { object: value.word() as *mut Fields, class }
    }

    fn fields(self) -> Fields {
        // SAFETY: promised by `new`.
        unsafe { self.object.read() }
    }
}

pub fn raise(_: &mut Runtime, exception: Exception, _: &Descriptor) -> Outcome<()> {
    let (class, text) = (exception.class, exception.fields().message);
    let mut message = String::with_capacity(class.len() + text.len() + 2);
    message.extend([class, if text.len() == 0 { " was raised, and nothing caught it" } else { ": " }]);
    message.extend(text.units().chars());
    let mut fault = Fault::new(Code::UncaughtException, message);
    fault.exception = Some(exception.object as i64);
    Err(fault)
}

pub fn catch(runtime: &mut Runtime, handler: &SiteData) -> Outcome<i64> {
    runtime.prepare(64);
    let mut fault = runtime.fault.take().expect("a handler runs only when a fault is in flight");
    runtime.failing.set(Failing::No);
    fault.trace.stop_at(handler);
    let Some(class) = fault.class() else { return Err(fault) };
    // A fault may pass through a million handlers with no other poll on its way.
    if let Err(mut stop) = runtime.interrupter.poll() {
        stop.trace = std::mem::take(&mut fault.trace);
        return Err(stop);
    }
    let object = match fault.exception.take() {
        Some(word) => word as *mut Fields,
        None => {
            let message = runtime.maker().str(fault.caught_message.as_ref().unwrap_or(&fault.message))?;
            let object = runtime.heap.allocate(size_of::<Fields>(), Contents::Pointers)?.cast::<Fields>();
            // SAFETY: the object is new, and has this size.
            unsafe { object.write(Fields { tag: class as i64, message, ticket: 0 }) };
            object
        }
    };
    let caught = &mut runtime.caught;
    caught.tickets += 1;
    // SAFETY: it is new, or `raise` stored it in the fault, which was a root.
    unsafe { (*object).ticket = caught.tickets };
    caught.faults.truncate(REMEMBERED);
    caught.faults.push_front((caught.tickets, fault));
    Ok(object as i64)
}

pub fn rethrow(runtime: &mut Runtime, exception: Exception, descriptor: &Descriptor) -> Outcome<()> {
    let faults = &mut runtime.caught.faults;
    let position = faults.iter().position(|(ticket, _)| *ticket == exception.fields().ticket);
    let Some((_, mut fault)) = position.and_then(|position| faults.remove(position)) else {
        return raise(runtime, exception, descriptor);
    };
    fault.exception = Some(exception.object as i64);
    Err(fault)
}
