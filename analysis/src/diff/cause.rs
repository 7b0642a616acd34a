//! One reason for many differences, told once.

use serde::Serialize;

/// A reason why two images differ.
#[derive(Clone, Debug, Serialize)]
pub struct Cause {
    /// What sort of reason it is.
    pub kind: CauseKind,
    /// The reason as a sentence, fit for a terminal.
    pub text: String,
    /// Lines that spell it out, such as one for each renamed word.
    pub details: Vec<String>,
    /// The words that it touches, where the sentence names only a few.
    pub words: Vec<String>,
}

/// The sorts of reasons, in the order in which a report tells them.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize)]
#[serde(rename_all = "kebab-case")]
pub enum CauseKind {
    /// Few words of one image are in the other.
    Unrelated,
    /// A dictionary cannot be read.
    BrokenDictionary,
    /// Cells of a 64-bit image hold more than the 32-bit build accounts for.
    UpperHalves,
    /// One image was made by a tool that takes bytes for signed.
    SignedBytes,
    /// The headers of one image have more fields.
    HeaderLayout,
    /// One field differs in many headers.
    HeaderField,
    /// Words are renamed by one rule.
    RenamedFamily,
    /// Words are renamed, each in its own way.
    Renamed,
    /// The TIB, the library or a buffer lies elsewhere.
    MovedBuffer,
    /// Many words changed in the same way.
    RepeatedChange,
    /// Words are defined in another order.
    Order,
    /// One file lacks its last, unused cell, and nothing else differs.
    OnlyLastCell,
    /// One file lacks that cell, among other differences.
    LastCell,
    /// One image has 64-bit cells, all accounted for, among other differences.
    CellWidth,
    /// The last tokens of the sources left other text in the TIB.
    Leftovers,
    /// The variables in which the compiler keeps its place hold other values.
    Bookkeeping,
}

impl Cause {
    /// A cause that its sentence tells in full.
    pub fn new(kind: CauseKind, text: String) -> Self {
        Self { kind, text, details: Vec::new(), words: Vec::new() }
    }

    /// Whether it changes nothing that a program does. A report tells such a cause last.
    pub fn is_minor(&self) -> bool {
        use CauseKind::*;
        matches!(self.kind, LastCell | CellWidth | Leftovers | Bookkeeping)
    }
}
