//! The strips of a machine: which places are to get one, and which strips a store has spoilt.

use std::mem;

use nga_host::Cell;
use rustc_hash::FxHashSet;

use super::account::Account;
use super::batch::{Batch, Material};
use super::visit::{self, Exit};
use crate::code_map::{self, CodeMap};
use crate::native::executable::Executable;
use crate::native::survey::Code;
use crate::native::translate::Surroundings;
use crate::native::tuning::StripTuning;
use crate::state::EngineState;
use crate::zeroed::Zeroed;

/// A batch takes no further strip once it has this many bundles.
const LARGEST_BATCH: usize = 1500;

pub struct Shelf {
    pub account: Account,
    executable: Executable,
    /// Whether the system has refused to make code executable, so that none may run.
    is_refused: bool,
    tuning: StripTuning,
    /// By address, how often the machine has come there and entered no strip.
    heat: Zeroed<u8>,
    /// The places that are hot, and the bundles that have been stepped through for want of their strips.
    wanted: Vec<Cell>,
    wasted_steps: u32,
    /// By address, the number of the cell's newest entry in `uses`. They are counted from 1.
    newest_use: Zeroed<u32>,
    uses: Vec<Use>,
    rewritten: FxHashSet<Cell>,
}

/// Says that a strip was made from a cell.
struct Use {
    cell: Cell,
    head: Cell,
    /// The number of the cell's entry before this, or 0.
    older: u32,
}

impl Shelf {
    /// Gives nothing where native code is not known to run, or the system refuses the memory.
    pub fn new(state: &mut EngineState, tuning: StripTuning) -> Option<Self> {
        let size = state.plain.memory().len();
        let shelf = Self {
            account: Account::new(tuning.is_eager),
            executable: Executable::new(size)?,
            is_refused: false,
            tuning,
            heat: Zeroed::new(size)?,
            wanted: Vec::new(),
            wasted_steps: 0,
            newest_use: Zeroed::new(size)?,
            uses: Vec::new(),
            rewritten: Default::default(),
        };
        state.code.pins.forgotten = Some(Vec::new());
        Some(shelf)
    }

    pub fn pays(&self) -> bool {
        self.account.is_solvent() && !self.is_refused
    }

    /// Runs strips from `ip` if it can.
    #[allow(unsafe_code)]
    pub fn visit(&mut self, state: &mut EngineState, surroundings: Surroundings) -> Option<Exit> {
        self.discard_spoilt(&mut state.code);
        let (executable, fuel) = (&mut self.executable, state.plain.fuel);
        // SAFETY: only `write_batch` appends code, and the spoilt strips have just been discarded.
        let exit = unsafe { visit::visit(executable, self.tuning.longest, state, surroundings) }?;
        state.strip_bundles += fuel - state.plain.fuel;
        self.account.note_visit(fuel - state.plain.fuel);
        Some(exit)
    }

    /// Notes that the machine has come to `ip` and entered no strip. Tells whether it waits for one.
    pub fn warm(&mut self, state: &mut EngineState) -> bool {
        let ip = state.plain.ip;
        let Some(heat) = self.heat.get_mut(ip as usize) else { return false };
        *heat = heat.saturating_add(1);
        if *heat == self.tuning.hot {
            self.wanted.push(ip);
        }
        let is_hot = *heat >= self.tuning.hot;
        if !self.wanted.is_empty() && self.account.is_batch_due(self.wasted_steps) {
            self.write_batch(state);
        }
        is_hot
    }

    pub fn note_step(&mut self, is_wasted: bool) {
        self.account.note_step();
        self.wasted_steps = self.wasted_steps.saturating_add(is_wasted.into());
    }

    /// Writes strips for the wanted places, and for all that has run and is known to follow them.
    fn write_batch(&mut self, state: &mut EngineState) {
        self.discard_spoilt(&mut state.code);
        let executable = &mut self.executable;
        let watch = state.plain.storage().watch;
        let code = Code { memory: state.plain.memory(), kinds: &state.code.kinds };
        let (rewritten, longest) = (&self.rewritten, self.tuning.longest);
        let mut batch = Batch::new(Material { code, watch, rewritten, longest, executable });
        let (mut offsets, mut copied) = (Vec::new(), Vec::new());
        while batch.bundles < LARGEST_BATCH
            && let Some(head) = self.wanted.pop().or_else(|| batch.successors.pop())
        {
            if !batch.is_head(head) && batch.material.bundle(head).is_some() {
                offsets.push((head, batch.add(head)));
                copied.extend(batch.copied.iter().map(|&cell| (cell, head)));
            }
        }
        self.wasted_steps = 0;
        if offsets.is_empty() {
            return;
        }
        self.account.note_batch(batch.bundles);
        self.wanted.append(&mut batch.successors);

        let Some(bytes) = batch.finish().filter(|bytes| executable.has_room_for(bytes)) else {
            offsets.into_iter().for_each(|(head, _)| self.discard(head));
            return self.clear();
        };
        let Some(start) = executable.append(&bytes) else { return self.is_refused = true };
        offsets.into_iter().for_each(|(head, offset)| executable.publish(head, start + offset));
        for (cell, head) in copied {
            code_map::cover(&mut state.code.kinds, &mut state.code.pins, cell as usize);
            self.uses.push(Use { cell, head, older: self.newest_use[cell as usize] });
            self.newest_use[cell as usize] = self.uses.len() as u32;
        }
    }

    /// Discards the strips that were made from a cell which has changed since.
    #[inline]
    pub fn discard_spoilt(&mut self, map: &mut CodeMap) {
        while let Some(cell) = map.pins.forgotten.as_mut().and_then(Vec::pop) {
            self.discard_users(cell);
        }
    }

    fn discard_users(&mut self, cell: usize) {
        self.heat[cell] = 0;
        let mut number = mem::take(&mut self.newest_use[cell]);
        while let Some(index) = number.checked_sub(1) {
            let Use { cell, head, older } = self.uses[index as usize];
            // Where new code is laid over old, the strip has mostly gone before its literals change.
            if self.executable.published(head).is_some() {
                self.rewritten.insert(cell);
                self.discard(head);
            }
            number = older;
        }
    }

    fn discard(&mut self, head: Cell) {
        self.heat[head as usize] = 0;
        self.executable.publish(head, 0);
    }

    fn clear(&mut self) {
        for Use { cell, head, .. } in mem::take(&mut self.uses) {
            self.newest_use[cell as usize] = 0;
            self.discard(head);
        }
        self.executable.clear();
    }
}
