//! The ways in which dialects differ in how they take source, hold text and end a run.

/// How source reaches an image.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Feeding {
    /// The image has no reader, so the host hands it one token at a time.
    Tokens,
    /// The image parses its own input. Extend hands it one line at a time, and a program's text
    /// reaches it through the keyboard.
    Lines,
}

impl Feeding {
    /// The complaint about a piece of source that has more than `limit` bytes.
    pub fn too_long(self, limit: usize) -> String {
        let piece = match self {
            Self::Tokens => "token",
            Self::Lines => "line",
        };
        format!("{piece} too long: the limit is {limit} bytes")
    }

    /// The word that an image did not know, given the piece that it was fed and what its TIB holds.
    pub fn culprit<'a>(self, piece: &'a [u8], in_tib: &'a [u8]) -> &'a [u8] {
        match self {
            Self::Tokens => piece,
            Self::Lines => in_tib,
        }
    }
}

/// What one cell of a string holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Encoding {
    /// A byte.
    Bytes,
    /// A Unicode code point, which is UTF-8 outside the machine.
    CodePoints,
}

/// How a string or an array stands on the stack.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Sequences {
    /// As one address. A string has a character in each cell and ends in 0, and an array starts
    /// with its length.
    Addressed,
    /// As the address of a byte, and a length. A string has four bytes in each cell.
    Counted,
}

/// What a host must know of an image that reads a program's text by itself, through the keyboard.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct OwnReader {
    /// The cell that is not 0 while the reader wants a key, rather than the program.
    pub waiting_flag: usize,
    /// The prompt while a definition is open.
    pub continuation: &'static str,
    /// The word that interprets a string, and then goes back to the line that was being read.
    pub evaluator: &'static str,
}

/// What becomes of the values that a program leaves on the stack.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Leftovers {
    /// They are likely a mistake, and get a warning.
    Warned,
    /// They are the program's result, and go to standard output.
    Printed,
    /// Nothing is said of them.
    Ignored,
}

/// Which `interpret` gets each token.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Entry {
    /// The word that had that name at the start. This is how an image is extended.
    First,
    /// The newest word of that name.
    Newest,
    /// The one whose xt is in cell 5, whatever is defined later.
    Fixed,
}

/// How the flags of `retro` act.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Flags {
    /// A flag holds for every file, wherever it stands.
    Anywhere,
    /// A flag holds for the files that follow it.
    InOrder,
}

/// The memory that an image keeps above its heap, besides its temporary strings.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Headroom {
    /// Further buffers, each the size of a temporary string.
    pub buffers: usize,
    /// The cells that a temporary string takes beyond `TempStringMax`.
    pub terminator: usize,
    /// Cells that do not depend on those sizes.
    pub cells: usize,
}
