//! Why a file can't be read.

use crate::diagnostic::{Code, Diagnostic, Severity};
use crate::source::{DecodeError, ReadError, ReadFailure};

impl From<ReadError> for Diagnostic {
    fn from(ReadError { name, cause }: ReadError) -> Self {
        let say = |message: String| Diagnostic::new(Severity::Error, Code::UnreadableFile, None, message);
        match cause {
            ReadFailure::Missing { similar } => {
                let hint = similar.map(|similar| format!("did you mean `{}`?", similar.display()));
                say(format!("there is no file named `{name}`")).hint_if(hint)
            }
            ReadFailure::IsFolder => say(format!("`{name}` is a folder, not a file")),
            ReadFailure::Forbidden => say(format!("you don't have permission to read `{name}`")),
            ReadFailure::LinksOutside => {
                say(format!("`{name}` can't be imported, as it leads outside this file's folder"))
            }
            ReadFailure::Undecodable(error @ DecodeError::TooLarge) => {
                Diagnostic { code: Code::TooLarge, ..say(format!("`{name}` {error}")) }
            }
            ReadFailure::Undecodable(error) => say(format!("`{name}` {error}")).hint("save the program as plain text"),
            ReadFailure::Other(reason) => say(format!("`{name}` can't be read: {reason}")),
        }
    }
}
