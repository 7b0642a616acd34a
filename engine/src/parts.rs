//! All that a running machine is made of, which every tier of the engine works on.

use nga_host::{Cell, Trap};

use crate::code_map::CodeMap;
use crate::floats::Floats;

/// How many bytes of output are collected, and how many of a file are read ahead, at most.
const BUFFER_SIZE: usize = 8192;
/// The handle that no file has.
pub const NO_FILE: Cell = 0;

pub struct Parts {
    pub plain: nga_host::Machine,
    pub code: CodeMap,
    pub floats: Floats,
    /// What has been printed, up to its position, and has not yet reached the devices.
    pub output: Buffer,
    /// A copy of the next bytes of one file. Those before its position have been read.
    pub input: Buffer,
    pub input_handle: Cell,
    /// Tells native code that a device which it called has changed more than data.
    pub is_redirected: bool,
    pub native_bundles: u64,
}

impl Parts {
    pub fn new(plain: nga_host::Machine, code: CodeMap) -> Self {
        Self {
            plain,
            code,
            floats: Floats::new(),
            output: Buffer::new(BUFFER_SIZE),
            input: Buffer::new(0),
            input_handle: NO_FILE,
            is_redirected: false,
            native_bundles: 0,
        }
    }

    pub fn store(&mut self, address: Cell, n: Cell) -> Result<(), Trap> {
        self.code.forget(address as usize, 1);
        self.plain.store(address, n)
    }

    /// The plain machine, for a change to `ip`, the fuel, the watch or the address stack.
    pub fn redirect(&mut self) -> &mut nga_host::Machine {
        self.is_redirected = true;
        &mut self.plain
    }
}

/// Bytes that are used in order, from `position` to `end`.
pub struct Buffer {
    pub position: usize,
    pub end: usize,
    pub bytes: Box<[u8; BUFFER_SIZE]>,
}

impl Buffer {
    fn new(end: usize) -> Self {
        Self { position: 0, end, bytes: Box::new([0; BUFFER_SIZE]) }
    }

    pub fn is_used_up(&self) -> bool {
        self.position == self.end
    }

    pub fn put(&mut self, byte: u8) {
        self.bytes[self.position] = byte;
        self.position += 1;
    }

    pub fn take(&mut self) -> u8 {
        self.position += 1;
        self.bytes[self.position - 1]
    }

    /// Starts afresh with the first of `bytes`, and at most `wanted` of them.
    pub fn fill(&mut self, bytes: &[u8], wanted: usize) {
        self.position = 0;
        self.end = bytes.len().min(wanted).min(BUFFER_SIZE);
        self.bytes[..self.end].copy_from_slice(&bytes[..self.end]);
    }
}
