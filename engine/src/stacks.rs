//! Stacks that wait outside the machine, for a host that lets several cores take turns in it.

use std::mem;

use nga_host::Cell;
use nga_host::internal::{Stack, Storage};

/// A data stack and an address stack, set aside by `Machine::swap_stacks`. Both start empty.
#[derive(Default)]
pub struct Stacks {
    data: WaitingStack,
    address: WaitingStack,
}

#[derive(Default)]
struct WaitingStack {
    cells: Vec<Cell>,
    depth: usize,
}

impl Stacks {
    pub(crate) fn swap_with(&mut self, storage: &mut Storage) {
        self.data.swap_with(&mut storage.data);
        self.address.swap_with(&mut storage.address);
        storage.arrived = false;
    }
}

impl WaitingStack {
    fn swap_with(&mut self, stack: &mut Stack) {
        // These change only a stack that is new, or comes from a machine of other sizes.
        self.cells.resize(stack.cells.len(), 0);
        self.depth = self.depth.min(stack.limit);
        mem::swap(&mut self.cells, &mut stack.cells);
        mem::swap(&mut self.depth, &mut stack.depth);
    }
}
