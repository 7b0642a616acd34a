//! A source file held in memory, with the name that messages call it by.

use std::io::{self, ErrorKind, Read};

use crate::diagnostic::Diagnostic;

/// The size of the largest source file, in bytes.
const SIZE_LIMIT: u64 = 16 << 20;
pub const BYTE_ORDER_MARK: &[u8] = "\u{feff}".as_bytes();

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

    /// Reads a file to its end, if it could be opened.
    ///
    /// # Errors
    ///
    /// The file is missing, unreadable, a folder, or larger than 16 MiB.
    pub fn read_from(name: String, file: io::Result<impl Read>) -> Result<Self, Diagnostic> {
        // A pipe or a device has no size to ask for, so the limit bounds the reading itself.
        let mut bytes = Vec::new();
        let cause = match file.and_then(|file| file.take(SIZE_LIMIT + 1).read_to_end(&mut bytes)) {
            Ok(size) if size as u64 <= SIZE_LIMIT => return Ok(Self { name, bytes }),
            Ok(_) => format!("the file is larger than the limit of {} MiB", SIZE_LIMIT >> 20),
            Err(error) => match error.kind() {
                ErrorKind::IsADirectory => "this is a folder, not a file".into(),
                ErrorKind::NotFound => "cannot read the file: no such file".into(),
                _ => format!("cannot read the file: {error}"),
            },
        };
        Err(Diagnostic::new(name, cause))
    }
}
