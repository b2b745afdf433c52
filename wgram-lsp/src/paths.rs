//! Between URIs and paths. A file is known by one path, however a client or a `use` spells it.

use std::path::{Component, Path, PathBuf};

use lsp_types::Uri;
use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, percent_decode_str, utf8_percent_encode};

const ESCAPED: &AsciiSet = &NON_ALPHANUMERIC.remove(b'/').remove(b'-').remove(b'.').remove(b'_').remove(b'~');

/// A document that is no file, such as one that was never saved, gets a relative path that is like no other.
pub fn of_uri(uri: &Uri) -> PathBuf {
    let Some(rest) = uri.0.strip_prefix("file:") else {
        return utf8_percent_encode(&uri.0, NON_ALPHANUMERIC).to_string().into();
    };
    let rest = percent_decode_str(rest).decode_utf8_lossy();
    let local =
        rest.strip_prefix("//localhost").or(rest.strip_prefix("//")).filter(|path| path.starts_with('/'));
    let path = local.unwrap_or(&rest);
    let has_drive = cfg!(windows) && path.as_bytes().get(2) == Some(&b':');
    identity(Path::new(path.strip_prefix('/').filter(|_| has_drive).unwrap_or(path)))
}

pub fn to_uri(path: &Path) -> Uri {
    let mut path = path.to_string_lossy().into_owned();
    if cfg!(windows) {
        path = path.replace(r"\\?\UNC\", r"\\").replace(r"\\?\", "").replace('\\', "/");
    }
    let start = match path.as_bytes() {
        [b'/', b'/', ..] => "file:",
        [b'/', ..] => "file://",
        _ => "file:///",
    };
    Uri(format!("{start}{}", utf8_percent_encode(&path, ESCAPED)))
}

/// With links and `..` followed, as far as the path exists.
pub fn identity(path: &Path) -> PathBuf {
    if !path.is_absolute() {
        return path.to_owned();
    }
    let existing =
        path.ancestors().find_map(|start| Some((start.canonicalize().ok()?, path.strip_prefix(start).ok()?)));
    let Some((mut identity, rest)) = existing else { return path.to_owned() };
    for part in rest.components() {
        match part {
            Component::ParentDir => _ = identity.pop(),
            _ => identity.push(part),
        }
    }
    identity
}
