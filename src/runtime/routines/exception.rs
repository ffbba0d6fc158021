//! Faults as objects that a program can raise, catch and send on.

use crate::ir::{Descriptor, SiteData};
use crate::runtime::fault::{Cause, Fallible, Fault};
use crate::runtime::state::Runtime;
use crate::runtime::value::{Text, Typed, Unpacked, assert_layout};

/// An object of an exception class, and the name of that class.
#[derive(Clone, Copy)]
pub struct ExceptionObject<'a> {
    object: *mut ExceptionHeader,
    class: &'a str,
}

/// What every exception starts with.
#[repr(C)]
struct ExceptionHeader {
    tag: i64,
    message: Text,
    ticket: i64,
}

assert_layout!(ExceptionHeader: tag at TAG, message at EXCEPTION_MESSAGE, ticket at EXCEPTION_TICKET);

impl<'a> ExceptionObject<'a> {
    /// # Safety
    /// The value's class must be an exception class.
    pub unsafe fn new(value: Typed<'a>) -> Self {
        let Unpacked::Object(class) = value.unpack() else { unreachable!("only objects are raised") };
        Self { object: value.word() as *mut ExceptionHeader, class }
    }

    fn fields(self) -> ExceptionHeader {
        // SAFETY: promised by `new`.
        unsafe { self.object.read() }
    }

    fn as_new_fault(self) -> Fault {
        Cause::Raised { class: self.class.into(), text: self.fields().message.units().chars().collect() }.into()
    }

    fn throw(self, fault: Fault) -> Fallible<()> {
        // SAFETY: promised by `new`, and a routine's fault is put in flight.
        Err(unsafe { fault.carrying(self.object as i64) })
    }
}

pub fn raise(_: &mut Runtime, exception: ExceptionObject, _: &Descriptor) -> Fallible<()> {
    exception.throw(exception.as_new_fault())
}

pub fn rethrow(runtime: &mut Runtime, exception: ExceptionObject, _: &Descriptor) -> Fallible<()> {
    exception.throw(runtime.caught.recall(exception.fields().ticket).unwrap_or_else(|| exception.as_new_fault()))
}

pub fn catch(runtime: &mut Runtime, handler: &SiteData) -> Fallible<i64> {
    runtime.prepare(64);
    let mut fault = runtime.take_fault().expect("a handler runs only when a fault is in flight");
    fault.trace().stop_at(handler);
    let Some(class) = fault.class() else { return Err(fault) };
    // A fault may pass through a million handlers with no other poll on its way.
    if let Err(mut stop) = runtime.interrupter.poll() {
        std::mem::swap(stop.trace(), fault.trace());
        return Err(stop);
    }
    let object = match fault.exception() {
        Some(word) => word as *mut ExceptionHeader,
        None => {
            let message = runtime.maker().str(&fault.caught_message())?;
            let object: *mut ExceptionHeader = runtime.heap.allocate_one()?;
            // SAFETY: the object is new, and has this size.
            unsafe { object.write(ExceptionHeader { tag: class as i64, message, ticket: 0 }) };
            object
        }
    };
    // SAFETY: it is new, or promised to `Fault::carrying`.
    unsafe { (*object).ticket = runtime.caught.remember(fault) };
    Ok(object as i64)
}
