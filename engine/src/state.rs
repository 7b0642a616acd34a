//! All that a running machine is made of, which every tier of the engine works on.

use std::cell::Cell as Shared;

use nga_host::internal::Storage;
use nga_host::{Cell, Trap};

use crate::buffers::Buffers;
use crate::code_map::{self, CodeMap};
use crate::floats::Floats;
use crate::server::{Served, ShortcutServer};
use crate::shortcuts::Shortcuts;

pub struct EngineState {
    pub plain: nga_host::Machine,
    pub code: CodeMap,
    pub floats: Floats,
    pub buffers: Buffers,
    /// Tells native code that a device which it invoked has changed more than data.
    pub is_redirected: bool,
    pub native_bundles: u64,
    pub strip_bundles: u64,
    /// About how long the machine has run outside units, in bundles of the fused interpreter.
    pub interpreted_bundles: u64,
}

impl EngineState {
    pub fn new(plain: nga_host::Machine, code: CodeMap) -> Self {
        let (floats, buffers) = (Floats::new(), Buffers::new());
        Self {
            plain,
            code,
            floats,
            buffers,
            is_redirected: true,
            native_bundles: 0,
            strip_bundles: 0,
            interpreted_bundles: 0,
        }
    }

    pub fn store(&mut self, address: Cell, n: Cell) -> Result<(), Trap> {
        self.prepare_store(address, n);
        self.plain.store(address, n)
    }

    /// Forgets all that relies on a cell, if storing `n` there would change it.
    pub fn prepare_store(&mut self, address: Cell, n: Cell) {
        if self.plain.memory().get(address as usize) != Some(&n) {
            self.code.forget(address as usize, 1);
        }
    }

    /// Marks the bundle at `ip` as one that has run, as decoding it would, and gives it.
    pub fn note_run(&mut self) -> Option<Cell> {
        let ip = self.plain.ip as usize;
        let &bundle = self.plain.memory().get(ip)?;
        code_map::cover(&mut self.code.kinds, &mut self.code.pins, ip);
        Some(bundle)
    }

    /// Tells whether a shortcut has done the work of the device of this type.
    #[inline]
    pub fn take_shortcut(&mut self, kind: Cell, shortcuts: &Shortcuts) -> bool {
        let Self { plain, floats, buffers, .. } = self;
        let Storage { memory, data, .. } = plain.storage();
        let memory = Shared::from_mut(&mut memory[..]).as_slice_of_cells();
        let mut server = ShortcutServer { shortcuts, memory, floats, buffers };
        let Some(Served { takes, gives }) = server.serve(kind, &data.cells[1..=data.depth]) else {
            return false;
        };
        data.depth -= takes;
        // A shortcut that gives a value has taken one, so there is room.
        if let Some(n) = gives {
            data.depth += 1;
            data.cells[data.depth] = n;
        }
        true
    }

    /// The plain machine, for a change to `ip`, the fuel, the watch or the address stack.
    #[inline]
    pub fn redirect(&mut self) -> &mut nga_host::Machine {
        self.is_redirected = true;
        &mut self.plain
    }
}
