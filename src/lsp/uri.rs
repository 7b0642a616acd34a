//! From the protocol's names of files to paths, and back.

use std::ffi::OsString;
use std::os::unix::ffi::OsStringExt;
use std::path::{Path, PathBuf};

use anyhow::{Result, anyhow};
use lsp_types::Uri;
use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, percent_decode_str, percent_encode};

const ESCAPED: &AsciiSet =
    &NON_ALPHANUMERIC.remove(b'/').remove(b'.').remove(b'-').remove(b'_').remove(b'~');

/// The one path by which the server knows a file. A document that is no file gets a path that
/// leads nowhere.
pub fn path_of(uri: &Uri) -> PathBuf {
    if !uri.scheme().is_some_and(|scheme| scheme.eq_lowercase("file")) {
        let name = percent_encode(uri.as_str().as_bytes(), NON_ALPHANUMERIC).to_string();
        return Path::new("/unsaved").join(name);
    }
    identity(OsString::from_vec(percent_decode_str(uri.path().as_str()).collect()).as_ref())
}

/// A path without links, also for a file that has not been saved yet.
pub fn identity(path: &Path) -> PathBuf {
    let in_folder = || Some(path.parent()?.canonicalize().ok()?.join(path.file_name()?));
    path.canonicalize().ok().or_else(in_folder).unwrap_or_else(|| path.into())
}

pub fn of_path(path: &Path) -> Result<Uri> {
    let uri = format!("file://{}", percent_encode(path.as_os_str().as_encoded_bytes(), ESCAPED));
    uri.parse().map_err(|error| anyhow!("{uri}: {error}"))
}
