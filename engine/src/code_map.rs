//! Which cells of memory the engine has taken for code, so that a store into one is noticed.
//!
//! Every cell has a *kind*. A store looks at that alone, and has more to do only if it is not
//! `UNSEEN`. Native code also *pins* the cells that it was compiled from.

pub type Kind = u16;

/// Nothing relies on the cell.
pub const UNSEEN: Kind = 0;
/// The cell is not decoded as a start, but a fused sequence or native code may rely on it.
pub const COVERED: Kind = 1;
/// The fused interpreter stops here, because no sequence starts here or because native code does.
pub const UNFUSED: Kind = 2;
/// The kind of a cell at which the first listed sequence starts. The others follow.
pub const FIRST_SEQUENCE: usize = 3;
/// No sequence has more cells than this.
pub const MOST_CELLS: usize = 24;

pub struct CodeMap {
    pub kinds: Vec<Kind>,
    pub pins: Pins,
}

/// What native code relies on.
#[derive(Default)]
pub struct Pins {
    /// By address, and no longer than the highest pin needs.
    pub cells: Vec<Pin>,
    /// The pinned cells that have been stored into.
    pub broken: Vec<usize>,
}

#[derive(Clone, Copy, Default)]
pub struct Pin {
    /// Native code holds a copy of the cell's value.
    pub is_copied: bool,
    /// Native code can be entered here.
    pub is_entry: bool,
}

impl Pins {
    pub fn is_entry(&self, address: usize) -> bool {
        self.cells.get(address).is_some_and(|pin| pin.is_entry)
    }
}

impl CodeMap {
    /// The system maps these pages only as they are used, so a large memory costs nothing here.
    pub fn new(size: usize) -> Self {
        Self { kinds: vec![UNSEEN; size], pins: Pins::default() }
    }

    /// Forgets all that relies on a run of cells, which may reach outside memory.
    pub fn forget(&mut self, start: usize, count: usize) {
        for address in start..start.saturating_add(count).min(self.kinds.len()) {
            forget(&mut self.kinds, &mut self.pins, address);
        }
    }

    pub fn forget_all(&mut self) {
        self.kinds = vec![UNSEEN; self.kinds.len()];
        self.pins.cells.clear();
        // Cell 0 stands for them all: one broken pin discards all native code.
        self.pins.broken = vec![0];
    }
}

/// Forgets all that relies on the cell at `address`, and tells whether anything could.
#[inline(always)]
pub fn forget(kinds: &mut [Kind], pins: &mut Pins, address: usize) -> bool {
    let is_known = kinds[address] != UNSEEN;
    if is_known {
        clear(kinds, pins, address);
    }
    is_known
}

#[cold]
#[inline(never)]
fn clear(kinds: &mut [Kind], pins: &mut Pins, address: usize) {
    for earlier in &mut kinds[address.saturating_sub(MOST_CELLS)..address] {
        *earlier = COVERED.min(*earlier);
    }
    kinds[address] = UNSEEN;
    if let Some(pin) = pins.cells.get_mut(address).filter(|pin| pin.is_copied) {
        pin.is_copied = false;
        pins.broken.push(address);
    }
}
