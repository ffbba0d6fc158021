//! Imports as the editor has them: an open file's text wins over what is saved.

use std::cell::RefCell;
use std::path::{Path, PathBuf};
use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::position::without_mark;
use crate::source::{self, Disk, Files, ReadError};

/// The text of each open file.
pub type Buffers = Rc<RefCell<FxHashMap<PathBuf, String>>>;

/// Serves one document's imports, and remembers which files it depends on.
pub struct Imports {
    pub buffers: Buffers,
    /// With those that were missing.
    pub asked_for: RefCell<FxHashSet<PathBuf>>,
}

impl Files for Imports {
    fn read_module(&self, path: &Path) -> Result<String, ReadError> {
        self.asked_for.borrow_mut().insert(path.to_owned());
        let buffers = self.buffers.borrow();
        let Some(text) = buffers.get(path) else { return Disk.read_module(path) };
        source::refuse_link_out(path)?;
        source::as_source(without_mark(text))
            .map_err(|error| ReadError::undecodable(&path.display().to_string(), error))
    }
}
