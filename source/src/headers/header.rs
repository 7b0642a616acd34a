//! What a header says, in any layout.

use nga_host::Cell;

/// A word's header.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Header {
    /// The cell that holds its link.
    pub address: usize,
    /// The cell just after its name.
    pub end: usize,
    /// The cell at which the word's code starts, or else its value.
    pub xt: Cell,
    /// The cell at which the code of its class starts.
    pub class: Cell,
    /// Its name, as a source spells it.
    pub name: Vec<u8>,
    /// Whether it is off the chain.
    pub hidden: bool,
    /// Whether `xt` is a value or the address of data.
    pub is_data: bool,
}
