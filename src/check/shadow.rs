//! A copy of a program's words as they were compiled.
//!
//! A program with a mistake in it often stores to the wrong place when it runs. Its words are judged
//! from this copy, which its top-level code cannot spoil.

use std::ops::Range;

use nga_host::Cell;
use nga_host::address::HEAP;
use retro_runtime::internal::Frontier;

/// The cells at the front of an image, which lead to its newest header.
const FRONT: usize = 11;
/// No header that lies apart from the heap's end is longer than this.
const LONGEST_HEADER: usize = 72;
/// The cells from a header's link through its class.
const FIELDS: usize = 3;
/// A compiler that packs bundles may add to one that lies so far before the end of the heap.
const OPEN_BUNDLE: usize = 5;

#[derive(Default)]
pub struct Shadow {
    pub cells: Vec<Cell>,
    /// Where the definition that is being compiled starts.
    start: usize,
}

impl Shadow {
    pub fn of(image: &[Cell]) -> Self {
        Self { cells: image.to_vec(), start: image.len() }
    }

    /// Takes in what one piece of source has laid down. One that `is_brief` may also have given
    /// the newest word another class or xt, as `immediate` and `does` do.
    pub fn follow(&mut self, memory: &[Cell], before: Frontier, now: Frontier, is_brief: bool) {
        let [from, to] = [before.heap, now.heap].map(|it| it.max(0) as usize);
        if !before.is_compiling {
            self.start = from;
        }
        if before.is_compiling && !now.is_compiling {
            self.copy(memory, self.start.saturating_sub(OPEN_BUNDLE)..to);
        }
        self.copy(memory, from..to);
        if now.newest > before.newest {
            if !(from..to).contains(&now.newest) {
                self.copy(memory, before.newest..now.newest + LONGEST_HEADER);
            }
            self.copy(memory, 0..FRONT);
        } else if is_brief && now.newest == before.newest {
            self.copy(memory, now.newest + 1..now.newest + FIELDS);
        }
        self.cells[HEAP] = self.cells.len() as Cell;
    }

    fn copy(&mut self, memory: &[Cell], cells: Range<usize>) {
        if let Some(copied) = memory.get(cells.clone()) {
            self.cells.resize(self.cells.len().max(cells.end), 0);
            self.cells[cells].copy_from_slice(copied);
        }
    }
}
