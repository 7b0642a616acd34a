//! Which cells of memory the engine has taken for code, so that a store into one is noticed.
//!
//! Every cell has a *kind*. A store looks at that alone, and has more to do only if the kind is above
//! `UNSEEN`. Native code also *pins* the cells that it was compiled from.

use rustc_hash::FxHashSet;

use crate::zeroed::Zeroed;

pub type Kind = i16;

/// Native code may keep the cell's value in a register, and stores into it without looking at its
/// kind. So the cell must not become code, and native code must not store there by a computed address.
pub const VARIABLE: Kind = -1;
/// Nothing relies on the cell.
pub const UNSEEN: Kind = 0;
/// The cell is not decoded as a start, but a fused sequence or native code may rely on it.
pub const COVERED: Kind = 1;
/// The fused interpreter stops here: the cell is watched, or is no bundle.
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
    /// The cells whose values it holds a copy of.
    pub copied: FxHashSet<usize>,
    /// The copied cells that have changed since.
    pub rewritten: Vec<usize>,
    /// The cells that were of the kind `VARIABLE`, and have stopped being so.
    pub released: Vec<usize>,
    /// Every cell of code that has changed since this was last read, if there are strips to read it for.
    pub forgotten: Option<Vec<usize>>,
}

impl Pins {
    /// Whether all units are still right.
    pub fn hold(&self) -> bool {
        self.rewritten.is_empty() && self.released.is_empty()
    }
}

impl CodeMap {
    /// A map of so many cells, all of them `UNSEEN`, if the system has room for it.
    pub fn new(size: usize, spans: &'static [u8]) -> Option<Self> {
        Some(Self { kinds: Zeroed::new(size)?, pins: Pins::default(), spans })
    }

    /// Forgets all that relies on a run of cells, which may reach outside memory.
    pub fn forget(&mut self, start: usize, count: usize) {
        let kinds = &mut *self.kinds;
        for address in start..start.saturating_add(count).min(kinds.len()) {
            if kinds[address] > UNSEEN {
                clear(kinds, &mut self.pins, self.spans, address);
            }
        }
    }
}

/// Notes that a cell is about to be relied on as code.
pub fn cover(kinds: &mut [Kind], pins: &mut Pins, address: usize) {
    if kinds[address] == VARIABLE {
        pins.released.push(address);
    }
    kinds[address] = kinds[address].max(COVERED);
}

/// Forgets all that relies on a cell whose kind is above `UNSEEN`.
#[cold]
#[inline(never)]
pub fn clear(kinds: &mut [Kind], pins: &mut Pins, spans: &[u8], address: usize) {
    // Every sequence that reaches the cell is to be decoded again.
    for (kind, distance) in kinds[..address].iter_mut().rev().zip(1..MOST_CELLS as u8) {
        if *kind > UNLISTED && spans[*kind as usize] > distance {
            *kind = COVERED;
        }
    }
    kinds[address] = UNSEEN;
    if let Some(forgotten) = &mut pins.forgotten {
        forgotten.push(address);
    }
    if pins.copied.remove(&address) {
        pins.rewritten.push(address);
    }
}
