//! How a cell is to be read.

use crate::map::Known;

/// The part that a cell plays.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Role {
    Bundle,
    /// The `re` that ends the quotation whose address is pushed next.
    Close,
    Literal,
    Text,
    /// Text with four bytes to a cell.
    PackedText,
    #[default]
    Data,
}

/// What a cell's value stands for.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Value {
    Number,
    Address,
    #[default]
    Either,
}

/// How to read a cell.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Reading {
    pub role: Role,
    pub value: Value,
    /// What `value` would be without a map.
    pub guess: Value,
    /// Whether, as an address, it counts bytes.
    pub in_bytes: bool,
    /// Whether a quotation starts here.
    pub opens: bool,
    /// Whether it is a literal that the next opcode fetches from or stores to.
    pub accessed: bool,
    /// Whether it is a header's link to the header before it, or to the visible one before it.
    pub usual_link: [bool; 2],
}

impl Reading {
    /// A map knows better than any guess.
    pub(super) fn learn(&mut self, known: Known) {
        self.value = match known {
            Known::Nothing => self.value,
            Known::Address | Known::ByteAddress => Value::Address,
            _ => Value::Number,
        };
        if known != Known::Nothing {
            self.in_bytes = known == Known::ByteAddress;
        }
    }
}
