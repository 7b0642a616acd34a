//! All that a running machine is made of, which every tier of the engine works on.

use nga_host::{Cell, Trap};

use crate::code_map::CodeMap;
use crate::floats::Floats;

/// How many printed bytes are collected before the devices get them.
pub const OUTPUT_SIZE: usize = 8192;

pub struct Parts {
    pub plain: nga_host::Machine,
    pub code: CodeMap,
    pub floats: Floats,
    pub output: Buffer,
}

impl Parts {
    pub fn store(&mut self, address: Cell, n: Cell) -> Result<(), Trap> {
        self.plain.store(address, n)?;
        self.code.forget(address as usize, 1);
        Ok(())
    }
}

/// Room for bytes, of which the first `length` are in use.
pub struct Buffer {
    pub bytes: Box<[u8]>,
    pub length: usize,
}

impl Buffer {
    pub fn new(size: usize) -> Self {
        Self { bytes: vec![0; size].into(), length: 0 }
    }
}
