//! Running many turns of a simple loop at once.
//!
//! A loop that only searches, compares, copies or fills is preceded by a *stride*, which does as many
//! of its turns as are sure to be ordinary. The loop itself then does the last, or the one that traps.

use nga_host::Cell;

use crate::code_map::{Kind, UNSEEN};

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Stride {
    pub work: Work,
    /// The bundles of one turn.
    pub bundles: i32,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Work {
    /// Reads from `first` up to a cell that is one of the `values`.
    Search,
    /// Does the same, but also stops where the cells from `second` differ.
    Compare,
    /// Copies from `second` to `first`.
    Copy,
    /// Stores the first of the `values` from `first` on.
    Fill,
}

#[derive(Clone, Copy, Default)]
#[repr(C)]
pub struct Arguments {
    pub first: u32,
    pub second: u32,
    /// The most turns.
    pub count: u32,
    pub values: [Cell; 2],
}

/// So many cells are tested with no branch between them.
const CHUNK: usize = 16;

/// Does at most `most` turns, and gives their number.
#[inline(always)]
pub fn run(
    work: Work,
    arguments: &Arguments,
    most: usize,
    memory: &mut [Cell],
    kinds: &[Kind],
) -> usize {
    let (first, second) = (arguments.first as usize, arguments.second as usize);
    let last_start =
        if matches!(work, Work::Search | Work::Fill) { first } else { first.max(second) };
    let most = most.min(arguments.count as usize).min(memory.len().saturating_sub(last_start));
    if most == 0 {
        return 0;
    }
    match work {
        Work::Search => {
            search(&memory[first..][..most], &memory[first..][..most], arguments.values)
        }
        Work::Compare => {
            search(&memory[first..][..most], &memory[second..][..most], arguments.values)
        }
        // Cell by cell, a copy to just above its source would read what it has written.
        Work::Copy if (second + 1..second + most).contains(&first) => 0,
        _ if kinds[first..][..most].iter().fold(UNSEEN, |all, kind| all | kind) != UNSEEN => 0,
        Work::Copy => {
            memory.copy_within(second..second + most, first);
            most
        }
        Work::Fill => {
            memory[first..][..most].fill(arguments.values[0]);
            most
        }
    }
}

/// How many cells at the start are the same in both, and none of the `stops`. It may fall short.
#[inline(always)]
fn search(cells: &[Cell], others: &[Cell], stops: [Cell; 2]) -> usize {
    let mut count = 0;
    for (cells, others) in cells.as_chunks().0.iter().zip(others.as_chunks().0) {
        let ends = ends_in(cells, others, stops);
        if ends != 0 {
            return count + ends.trailing_zeros() as usize;
        }
        count += CHUNK;
    }
    count
}

/// A bit for each cell at which a search ends.
#[cfg(target_arch = "x86_64")]
#[inline(always)]
#[allow(unsafe_code)]
fn ends_in(cells: &[Cell; CHUNK], others: &[Cell; CHUNK], stops: [Cell; 2]) -> u32 {
    use std::arch::x86_64::*;
    let [cells, others]: [[__m128i; 4]; 2] = [bytemuck::cast(*cells), bytemuck::cast(*others)];
    // SAFETY: these need only SSE2, which every x86-64 processor has.
    unsafe {
        let [a, b] = stops.map(|stop| _mm_set1_epi32(stop));
        let goes_on = |at: usize| {
            let stops = _mm_or_si128(_mm_cmpeq_epi32(cells[at], a), _mm_cmpeq_epi32(cells[at], b));
            _mm_andnot_si128(stops, _mm_cmpeq_epi32(cells[at], others[at]))
        };
        let half = |at: usize| _mm_packs_epi32(goes_on(at), goes_on(at + 1));
        _mm_movemask_epi8(_mm_packs_epi16(half(0), half(2))) as u32 ^ 0xffff
    }
}

#[cfg(not(target_arch = "x86_64"))]
#[inline(always)]
fn ends_in(cells: &[Cell; CHUNK], others: &[Cell; CHUNK], [a, b]: [Cell; 2]) -> u32 {
    let ends = |at: usize| (cells[at] == a) | (cells[at] == b) | (cells[at] != others[at]);
    (0..CHUNK).fold(0, |bits, at| bits | u32::from(ends(at)) << at)
}
