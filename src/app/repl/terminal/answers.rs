//! The input of a program that runs without a prompt around it: edited on a terminal, and otherwise read as it comes.

use std::cell::LazyCell;
use std::io::{self, IsTerminal};

use super::Terminal;
use crate::session::Interrupter;
use crate::stdio::{InputLines, LineReader};

pub struct Answers {
    /// Opened at the first read, which many programs never make.
    editor: LazyCell<Option<Terminal>>,
    lines: InputLines,
    interrupter: Interrupter,
}

impl Answers {
    pub fn new() -> Self {
        let open = || io::stdin().is_terminal().then(Terminal::for_program).flatten();
        Self { editor: LazyCell::new(open), lines: InputLines::default(), interrupter: Interrupter::default() }
    }
}

impl LineReader for Answers {
    fn read_for_program(&mut self, shown: &str) -> io::Result<Option<Vec<u8>>> {
        let Some(editor) = &mut *self.editor else { return self.lines.read_for_program(shown) };
        editor.obey(self.interrupter.clone());
        editor.read_for_program(shown)
    }

    fn obey(&mut self, interrupter: Interrupter) {
        self.lines.obey(interrupter.clone());
        self.interrupter = interrupter;
    }
}
