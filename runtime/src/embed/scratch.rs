//! The room in a machine's memory for the strings and arrays that Rust passes in.
//!
//! The heap would not do: a program may be building something at its end, and may wind it back.
//! So they go in a ring, well beyond the heap and below the image's own buffers:
//!
//! ```text
//! | heap ->  |   free   |   ring   |        free        | buffers |
//!            0         1/4        1/2                   1
//! ```

use std::ops::Range;

use nga_host::Cell;
use nga_host::address::HEAP;

use crate::session::blueprint::headroom;

#[derive(Default)]
pub struct Scratch {
    /// Where the next value goes, if that is still in the ring.
    next: usize,
    /// What has been taken and not released, which the ring passes over. Oldest first.
    held: Vec<Range<usize>>,
    /// The size of the image's buffers, once that is needed.
    headroom: Option<usize>,
}

/// How much was held at some moment.
#[derive(Clone, Copy)]
pub struct Held {
    ranges: usize,
    last_end: usize,
}

impl Scratch {
    /// Takes so many cells, and gives the first.
    pub fn take(&mut self, count: usize, memory: &[Cell]) -> Option<usize> {
        let ring = self.ring(memory);
        let starts = [self.next, ring.start].into_iter().filter(|start| ring.contains(start));
        let mut fits = starts.map(|start| self.pass_held(start, count));
        let start = fits.find(|start| start + count <= ring.end)?;
        self.next = start + count;
        match self.held.last_mut() {
            Some(last) if last.end == start => last.end = self.next,
            _ => self.held.push(start..self.next),
        }
        Some(start)
    }

    pub fn held(&self) -> Held {
        Held { ranges: self.held.len(), last_end: self.held.last().map_or(0, |last| last.end) }
    }

    /// Releases what has been taken since. It stays as it is until the ring comes round.
    pub fn release(&mut self, since: Held) {
        self.held.truncate(since.ranges);
        self.held.last_mut().into_iter().for_each(|last| last.end = since.last_end);
    }

    fn ring(&mut self, memory: &[Cell]) -> Range<usize> {
        let heap = memory.get(HEAP).map_or(0, |&heap| heap.max(0) as usize);
        let top =
            memory.len().saturating_sub(*self.headroom.get_or_insert_with(|| headroom(memory)));
        let free = top.saturating_sub(heap);
        heap + free / 4..heap + free / 2
    }

    /// The first address from `start` on at which so many cells meet nothing that is held.
    fn pass_held(&self, mut start: usize, count: usize) -> usize {
        while let Some(held) =
            self.held.iter().find(|it| it.start < start + count && start < it.end)
        {
            start = held.end;
        }
        start
    }
}
