//! Which cells of memory the engine has taken for code, so that a store into one is noticed.
//!
//! Every cell has a *kind*. A store looks at that alone, and has more to do only if it is not
//! `UNSEEN`. Native code also *pins* the cells that it was compiled from.

use rustc_hash::FxHashMap;

use crate::zeroed::Zeroed;

pub type Kind = u16;

/// Nothing relies on the cell.
pub const UNSEEN: Kind = 0;
/// The cell is not decoded as a start, but a fused sequence or native code may rely on it.
pub const COVERED: Kind = 1;
/// The fused interpreter stops here: the cell is watched or no bundle, or native code starts at it.
pub const STOP: Kind = 2;
/// A bundle that starts no listed sequence.
pub const UNLISTED: Kind = 3;
/// The kind of a cell at which the first listed sequence starts. The others follow.
pub const FIRST_SEQUENCE: usize = 4;
/// No sequence has more cells than this.
pub const MOST_CELLS: usize = 24;

#[derive(Default)]
pub struct CodeMap {
    pub kinds: Zeroed<Kind>,
    pub pins: Pins,
    /// How many cells a sequence has, by its kind.
    pub spans: &'static [u8],
}

/// What native code relies on.
#[derive(Default)]
pub struct Pins {
    pub cells: FxHashMap<usize, Pin>,
    /// The cells whose pins have stopped being true.
    pub broken: Vec<usize>,
}

#[derive(Clone, Copy, Default)]
pub struct Pin {
    /// Native code holds a copy of the cell's value, so the cell must not change.
    pub is_copied: bool,
    /// Native code stores into the cell without looking at its kind, so it must not become code.
    pub is_written: bool,
    /// Native code can be entered here.
    pub is_entry: bool,
}

impl Pins {
    pub fn get(&self, address: usize) -> Pin {
        self.cells.get(&address).copied().unwrap_or_default()
    }

    /// Notes that a cell is about to be relied on as code.
    pub fn take_for_code(&mut self, address: usize) {
        if let Some(pin) = self.cells.get_mut(&address).filter(|pin| pin.is_written) {
            pin.is_written = false;
            self.broken.push(address);
        }
    }
}

impl CodeMap {
    /// A map of so many cells, all of them `UNSEEN`, if the system has room for it.
    pub fn new(size: usize, spans: &'static [u8]) -> Option<Self> {
        Some(Self { kinds: Zeroed::new(size)?, pins: Pins::default(), spans })
    }

    /// Forgets all that relies on a run of cells, which may reach outside memory.
    pub fn forget(&mut self, start: usize, count: usize) {
        for address in start..start.saturating_add(count).min(self.kinds.len()) {
            if self.kinds[address] != UNSEEN {
                clear(&mut self.kinds, &mut self.pins, self.spans, address);
            }
        }
    }
}

#[cfg(feature = "native")]
impl CodeMap {
    /// Adds to what native code relies on a cell for.
    pub fn pin(&mut self, address: usize, more: Pin) {
        let pin = self.pins.cells.entry(address).or_default();
        pin.is_copied |= more.is_copied;
        pin.is_written |= more.is_written;
        if more.is_copied {
            self.kinds[address] = self.kinds[address].max(COVERED);
        }
    }

    /// Makes the fused interpreter stop at a cell, or lets it run through again.
    pub fn set_entry(&mut self, address: usize, is_entry: bool) {
        self.pins.cells.entry(address).or_default().is_entry = is_entry;
        undecode(&mut self.kinds, self.spans, address);
    }

    pub fn unpin_all(&mut self) {
        for (address, pin) in std::mem::take(&mut self.pins).cells {
            if pin.is_entry {
                undecode(&mut self.kinds, self.spans, address);
            }
        }
    }
}

/// Has every sequence that reaches a cell decoded again.
fn undecode(kinds: &mut [Kind], spans: &[u8], address: usize) {
    for (kind, distance) in kinds[..=address].iter_mut().rev().zip(0..MOST_CELLS as u8) {
        if spans[usize::from(*kind)] > distance {
            *kind = COVERED.min(*kind);
        }
    }
}

/// Forgets all that relies on a cell whose kind is not `UNSEEN`.
#[cold]
#[inline(never)]
pub fn clear(kinds: &mut [Kind], pins: &mut Pins, spans: &[u8], address: usize) {
    undecode(kinds, spans, address);
    kinds[address] = UNSEEN;
    if let Some(pin) = pins.cells.get_mut(&address).filter(|pin| pin.is_copied) {
        pin.is_copied = false;
        pins.broken.push(address);
    }
}
