//! Converts between `file:` URIs and paths.
//!
//! Editors disagree on what to escape, and some leave `[`, `ñ` or a space as they are. So a URI is kept as the text
//! that the editor sent, and never as an `lsp_types::Uri`, which would refuse those.

use std::path::{Path, PathBuf};

/// `None` for a document that is no file, such as an unsaved one.
pub fn to_path(uri: &str) -> Option<PathBuf> {
    let (_, rest) = uri.split_once(':').filter(|(scheme, _)| scheme.eq_ignore_ascii_case("file"))?;
    let with_host = rest.strip_prefix("//").map(|rest| rest.split_at(rest.find('/').unwrap_or(rest.len())));
    let (host, path) = with_host.unwrap_or(("", rest));
    Some(native(host, unescaped(path)))
}

#[cfg(unix)]
fn native(_host: &str, path: Vec<u8>) -> PathBuf {
    <std::ffi::OsString as std::os::unix::ffi::OsStringExt>::from_vec(path).into()
}

#[cfg(not(unix))]
fn native(host: &str, path: Vec<u8>) -> PathBuf {
    let path = String::from_utf8_lossy(&path);
    match host {
        // The drive follows a slash: `/C:/work`.
        "" | "localhost" => path.trim_start_matches('/').into(),
        _ => format!("//{host}{path}").into(),
    }
}

/// A `%` without two hexadecimal digits after it stands for itself.
fn unescaped(text: &str) -> Vec<u8> {
    let mut pieces = text.split('%');
    let mut bytes = pieces.next().unwrap_or_default().as_bytes().to_vec();
    for piece in pieces {
        let digits = piece.get(..2).filter(|digits| digits.bytes().all(|digit| digit.is_ascii_hexdigit()));
        let escaped = digits.and_then(|digits| u8::from_str_radix(digits, 16).ok());
        bytes.push(escaped.unwrap_or(b'%'));
        bytes.extend(piece.bytes().skip(if escaped.is_some() { 2 } else { 0 }));
    }
    bytes
}

pub fn from_path(path: &Path) -> Option<String> {
    let path = path.to_str()?.replace(std::path::MAIN_SEPARATOR, "/");
    let encoded = |byte: u8| match byte.is_ascii_alphanumeric() || b"/:-._~".contains(&byte) {
        true => char::from(byte).to_string(),
        false => format!("%{byte:02X}"),
    };
    let start = match path.bytes().take_while(|&byte| byte == b'/').count() {
        0 => "file:///",
        1 => "file://",
        _ => "file:",
    };
    Some(start.to_owned() + &path.bytes().map(encoded).collect::<String>())
}

#[cfg(all(test, unix))]
mod tests {
    use super::*;

    #[test]
    fn a_path_is_found_however_much_of_it_is_escaped() {
        let path = Path::new("/año [1]/c#/100%.sct");
        let escaped = from_path(path).unwrap();
        for uri in [&escaped, "file:///año [1]/c#/100%.sct", "FILE://localhost/a%c3%b1o%20[1]/c#/100%25.sct"] {
            assert_eq!(to_path(uri).as_deref(), Some(path), "{uri}");
        }
        assert_eq!(to_path("file:/a.sct"), Some("/a.sct".into()));
        assert_eq!(to_path("untitled:Untitled-1"), None);
    }
}
