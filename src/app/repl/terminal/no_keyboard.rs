//! Windows has no pseudo-terminal to put between a console and the editor. Its consoles send characters, not bytes.

use std::io::{self, ErrorKind};

use rustyline::ConditionalEventHandler;

use super::Audience;
use crate::session::Interrupter;

pub enum Keyboard {}

impl Keyboard {
    pub fn open(_: Audience) -> io::Result<Self> {
        Err(ErrorKind::Unsupported.into())
    }

    pub fn connected<T>(&mut self, _: impl FnOnce(&mut Self) -> T) -> io::Result<T> {
        match *self {}
    }

    pub fn serve<T>(&mut self, _: Option<&Interrupter>, _: impl FnOnce() -> T) -> io::Result<T> {
        match *self {}
    }

    pub fn suspension(&self) -> (char, Box<dyn ConditionalEventHandler>) {
        match *self {}
    }
}
