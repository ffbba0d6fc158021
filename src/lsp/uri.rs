//! Converts between `file:` URIs and paths.

use std::path::{Path, PathBuf};

use lsp_types::Uri;

/// `None` for a document that is no file, such as an unsaved one.
pub fn to_path(uri: &Uri) -> Option<PathBuf> {
    uri.scheme().filter(|scheme| scheme.eq_lowercase("file"))?;
    let path = uri.path().as_estr().decode().into_string_lossy();
    let host = uri.authority().map_or("", |authority| authority.as_str());
    Some(match host {
        _ if !cfg!(windows) => path.into_owned().into(),
        // The drive follows a slash: `/C:/work`.
        "" | "localhost" => path.trim_start_matches('/').into(),
        _ => format!("//{host}{path}").into(),
    })
}

pub fn from_path(path: &Path) -> Option<Uri> {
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
    (start.to_owned() + &path.bytes().map(encoded).collect::<String>()).parse().ok()
}
