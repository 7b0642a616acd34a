//! All that a running machine is made of, which every tier of the engine works on.

use nga_host::{Cell, Trap};

use crate::buffers::Buffers;
use crate::code_map::CodeMap;
use crate::floats::Floats;

pub struct EngineState {
    pub plain: nga_host::Machine,
    pub code: CodeMap,
    pub floats: Floats,
    pub buffers: Buffers,
    /// Tells native code that a device which it invoked has changed more than data.
    pub is_redirected: bool,
    pub native_bundles: u64,
    /// About how many bundles the fused interpreter has run.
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

    /// The plain machine, for a change to `ip`, the fuel, the watch or the address stack.
    #[inline]
    pub fn redirect(&mut self) -> &mut nga_host::Machine {
        self.is_redirected = true;
        &mut self.plain
    }
}
