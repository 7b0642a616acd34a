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

/// What one cell of a string holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Encoding {
    /// A byte.
    Bytes,
    /// A Unicode code point, which is UTF-8 outside the machine.
    CodePoints,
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
    /// The newest word of that name.
    Newest,
    /// The one that the image was loaded with, whatever is defined later.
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
