//! A cell read as four opcodes.

use std::fmt;

use nga_host::{Cell, OPCODES};

/// A valid bundle.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Bundle([&'static str; 4]);

impl Bundle {
    /// The bundle at an address, if that is in memory and holds one.
    pub fn at(cells: &[Cell], address: usize) -> Option<Self> {
        Self::decode(*cells.get(address)?)
    }

    /// The bundle in a cell, unless one of its bytes is no opcode.
    pub fn decode(cell: Cell) -> Option<Self> {
        let [a, b, c, d] = cell.to_le_bytes().map(|byte| OPCODES.get(usize::from(byte)).copied());
        Some(Self([a?, b?, c?, d?]))
    }

    /// The names of its opcodes in order, without the `..`.
    pub fn opcodes(self) -> impl Iterator<Item = &'static str> {
        self.0.into_iter().filter(|&name| name != OPCODES[0])
    }

    /// How many cells after it are its literals.
    pub fn literals(self) -> usize {
        self.opcodes().filter(|&name| name == "li").count()
    }

    /// Whether it holds the opcode with this name.
    pub fn has(self, opcode: &str) -> bool {
        self.0.contains(&opcode)
    }

    /// Whether its opcodes are just these, as in `liju`.
    pub fn is(self, text: &str) -> bool {
        self.opcodes().flat_map(str::bytes).eq(text.bytes())
    }
}

impl fmt::Display for Bundle {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&self.0.concat())
    }
}
