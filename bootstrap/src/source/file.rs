//! A source file held in memory, with the name that messages call it by.

use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

use crate::source::diagnostic::{Diagnostic, file_name};

/// The size of the largest source file, in bytes.
const SIZE_LIMIT: u64 = 16 << 20;
pub(crate) const BYTE_ORDER_MARK: &[u8] = "\u{feff}".as_bytes();

/// The name and contents of a file.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Source {
    /// What diagnostics call the file.
    pub name: String,
    /// The contents, in whatever encoding they came.
    pub bytes: Vec<u8>,
}

impl Source {
    /// A source that is already in memory.
    pub fn new(name: impl Into<String>, bytes: impl Into<Vec<u8>>) -> Self {
        Self { name: name.into(), bytes: bytes.into() }
    }

    /// The contents without a UTF-8 byte-order mark.
    pub fn text(&self) -> &[u8] {
        self.bytes.strip_prefix(BYTE_ORDER_MARK).unwrap_or(&self.bytes)
    }

    /// Reads a file, and names the source after its path.
    ///
    /// # Errors
    ///
    /// The file is missing, unreadable, a folder, or larger than 16 MiB.
    pub fn read(path: impl AsRef<Path>) -> Result<Self, Diagnostic> {
        let path = path.as_ref();
        let name = file_name(path);
        match contents(path) {
            Ok(bytes) => Ok(Self { name, bytes }),
            Err(cause) => Err(Diagnostic::new(name, cause)),
        }
    }
}

fn contents(path: &Path) -> Result<Vec<u8>, String> {
    if path.is_dir() {
        return Err("this is a folder, not a file".into());
    }
    // A pipe or a device has no size to ask for, so the limit bounds the reading itself.
    let mut bytes = Vec::new();
    let read = File::open(path).and_then(|file| file.take(SIZE_LIMIT + 1).read_to_end(&mut bytes));
    match read {
        Ok(size) if size as u64 > SIZE_LIMIT => {
            Err(format!("the file is larger than the limit of {} MiB", SIZE_LIMIT >> 20))
        }
        Ok(_) => Ok(bytes),
        Err(error) if error.kind() == io::ErrorKind::NotFound => {
            Err("cannot read the file: no such file".into())
        }
        Err(error) => Err(format!("cannot read the file: {error}")),
    }
}
