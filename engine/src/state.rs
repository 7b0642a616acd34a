//! All that a running machine is made of, which every tier of the engine works on.

use nga_host::{Cell, Trap};

use crate::code_map::CodeMap;
use crate::floats::Floats;
use crate::shortcuts::Unread;

/// The most bytes that a buffer holds.
pub const BUFFER_SIZE: usize = 8192;
/// The handle that no file has.
pub const NO_FILE: Cell = 0;

pub struct EngineState {
    pub plain: nga_host::Machine,
    pub code: CodeMap,
    pub floats: Floats,
    /// What has been printed, up to its position, and has not yet reached the devices.
    pub output: Buffer,
    /// A copy of the next bytes of one file. Those before its position have been read.
    pub input: Buffer,
    /// What has been written to one file, up to its position, and has not yet reached the devices.
    pub written: Buffer,
    /// Tells native code that a device which it called has changed more than data.
    pub is_redirected: bool,
    pub native_bundles: u64,
    /// How often a device has been invoked because no shortcut served.
    pub invocations: u64,
}

impl EngineState {
    pub fn new(plain: nga_host::Machine, code: CodeMap) -> Self {
        Self {
            plain,
            code,
            floats: Floats::new(),
            output: Buffer::default(),
            input: Buffer::default(),
            written: Buffer::default(),
            is_redirected: false,
            native_bundles: 0,
            invocations: 0,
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
#[derive(Default)]
pub struct Buffer {
    pub position: usize,
    pub end: usize,
    /// The file that the bytes belong to.
    pub handle: Cell,
    /// The position in that file of the first of them, if it and those of the others fit a cell.
    pub origin: Option<Cell>,
    /// At least `end` of them.
    pub bytes: Vec<u8>,
}

impl Buffer {
    /// Starts afresh, with room for as many of `wanted` bytes as fit.
    pub fn open(&mut self, wanted: usize) {
        self.bytes.resize(BUFFER_SIZE, 0);
        (self.position, self.end) = (0, wanted.min(BUFFER_SIZE));
    }

    /// Stops further use, and gives the bytes that have been used.
    pub fn close(&mut self) -> &[u8] {
        (self.end, self.origin) = (0, None);
        &self.bytes[..std::mem::take(&mut self.position)]
    }

    pub fn is_used_up(&self) -> bool {
        self.position == self.end
    }

    pub fn is_ready_for(&self, handle: Cell) -> bool {
        self.handle == handle && !self.is_used_up()
    }

    pub fn put(&mut self, byte: u8) {
        self.bytes[self.position] = byte;
        self.position += 1;
    }

    pub fn take(&mut self) -> u8 {
        self.position += 1;
        self.bytes[self.position - 1]
    }

    /// Starts afresh with the first of the unread bytes, and at most `wanted` of them.
    pub fn fill(&mut self, Unread { bytes, position }: Unread, wanted: usize) {
        self.open(bytes.len().min(wanted));
        self.bytes[..self.end].copy_from_slice(&bytes[..self.end]);
        let fits = !bytes.is_empty() && position <= (Cell::MAX as usize - BUFFER_SIZE) as u64;
        self.origin = fits.then_some(position as Cell);
    }
}
