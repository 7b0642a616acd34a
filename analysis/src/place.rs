//! Where something is: among the cells of an image, or in a source file.

use std::fmt;
use std::ops::Range;

use serde::{Deserialize, Serialize, Serializer};

use retro_source::diagnostic::escape;

/// The cells from `start` up to, but without, `end`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Span {
    /// The first address.
    pub start: usize,
    /// The address after the last.
    pub end: usize,
}

impl Span {
    /// Its addresses.
    pub fn cells(self) -> Range<usize> {
        self.start..self.end
    }
}

/// A line of a source file.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Place {
    /// The file, as the map names it. It is escaped wherever it is written.
    #[serde(serialize_with = "escaped")]
    pub file: String,
    /// The line, counted from 1.
    pub line: usize,
}

fn escaped<S: Serializer>(file: &str, serializer: S) -> Result<S::Ok, S::Error> {
    serializer.serialize_str(&escape(file.as_bytes()))
}

impl fmt::Display for Place {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}:{}", escape(self.file.as_bytes()), self.line)
    }
}
