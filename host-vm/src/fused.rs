//! The fast path: common sequences of bundles, each run with one dispatch and one check.
//!
//! When a cell first runs, the last listed sequence that starts there is noted as its *kind*. A
//! store into any of those bundles forgets that. Literals are always read from memory. What is not
//! listed, or runs near the end of memory, a stack or the fuel, is left to `Machine::run`.

use crate::cpu::{Cpu, WRAP};
use crate::opcodes::{EFFECTS, Effect, Op};
use crate::{Cell, Trap};
use std::cell::Cell as Shared;

pub(crate) type Kind = u16;

/// The kind of a cell that no sequence relies on.
const UNSEEN: Kind = 0;
/// Not decoded as a start, but an earlier sequence may run through it.
const COVERED: Kind = 1;
/// Starts no listed sequence.
const PLAIN: Kind = 2;
/// The kind of the first listed sequence; the others follow, sorted by their cells.
const FIRST_KIND: usize = 3;
/// No sequence has more cells, or more bundles, than these.
const SPAN: usize = 24;
const LONGEST: u64 = 6;

/// How deep a sequence needs the data stack and the address stack to be, and how long it is.
const fn needs(sequence: &[&[Op]]) -> (usize, usize, usize) {
    let (mut needs, mut depth, mut nesting, mut i) = ((0, 0, sequence.len()), 0, 0, 0);
    while i < 4 * sequence.len() {
        if i % 4 < sequence[i / 4].len() {
            let op = sequence[i / 4][i % 4];
            let Effect(takes, gives, pops, pushes) = EFFECTS[op as usize];
            // One more address than is popped, since emptying that stack ends a token.
            let lacking = (takes.saturating_sub(depth), (2 * pops).saturating_sub(nesting));
            needs =
                (needs.0 + lacking.0, needs.1 + lacking.1, needs.2 + matches!(op, Op::li) as usize);
            (depth, nesting) = (depth + lacking.0 + gives - takes, nesting + lacking.1);
            if !matches!(op, Op::cc | Op::zr) {
                nesting = nesting + pushes - pops;
            }
        }
        i += 1;
    }
    needs
}

/// Builds `SEQUENCES` and `Cpu::run_fused` from the list in `sequences.in`.
macro_rules! fuse {
    ($($kind:literal [$($($op:ident)+),+])*) => {
        const SEQUENCES: &[&[&[Op]]] = &[$(&[$(&[$(Op::$op),+]),+]),*];
        const FIRSTS: &[Cell] = &[$([$(pack(&[$(Op::$op),+])),+][0]),*];

        impl Cpu<'_> {
            /// Runs until `ip` is at a bundle that needs every check.
            #[inline(always)]
            pub(crate) fn run_fused(&mut self, watch: &Option<Cell>) -> Result<(), Trap> {
                // No bundle deepens a stack by more than four, so fuel also bounds their growth.
                let room = (self.limits.data - self.depth).min(self.limits.address - self.nesting);
                let floor = self.fuel.saturating_sub(room as u64 / 4).saturating_add(LONGEST);
                let Some(end) = self.memory.len().checked_sub(SPAN) else { return Ok(()) };
                loop {
                    if self.ip >= end { return rarely(0u8) }
                    if self.fuel < floor { return rarely(0u16) }
                    match self.kinds[self.ip] {
                        $($kind => {
                            let (depth, nesting, cells) = const { needs(SEQUENCES[$kind - FIRST_KIND]) };
                            // These change nothing, but let the compiler drop every later bounds check.
                            self.ahead = &self.memory[self.ip + 1..self.ip + cells];
                            (self.depth, self.nesting) = (self.depth % WRAP, self.nesting % WRAP);
                            if self.depth < depth || self.nesting < nesting { return rarely(()) }
                            self.diverted = false;
                            $(self.fuel -= 1;
                            $(self.$op()?;)+
                            self.advance();
                            if self.diverted { continue })+
                        })*
                        PLAIN => return Ok(()),
                        _ => decode(self.memory, self.kinds, self.ip, watch),
                    }
                }
            }
        }
    };
}

include!("sequences.in");

/// Ways out that differ in `tag` stay separate branches, which is quicker than one combined test.
#[inline(always)]
fn rarely<T>(tag: T) -> Result<(), Trap> {
    std::hint::cold_path();
    std::hint::black_box(tag);
    Ok(())
}

#[cold]
#[inline(never)]
fn decode(memory: &[Shared<Cell>], kinds: &mut [Kind], ip: usize, watch: &Option<Cell>) {
    let placed = |index: usize| {
        SEQUENCES[index].iter().scan(ip, |next, ops| {
            let cells = 1 + ops.iter().filter(|&&op| op == Op::li).count();
            Some((std::mem::replace(next, *next + cells), pack(ops)))
        })
    };
    let holds = |(at, cell): (usize, _)| memory[at].get() == cell && Some(at as Cell) != *watch;
    let alike = (0..FIRSTS.partition_point(|&first| first <= memory[ip].get())).rev();
    let found =
        alike.take_while(|&i| FIRSTS[i] == memory[ip].get()).find(|&i| placed(i).all(holds));
    kinds[ip] = found.map_or(PLAIN, |index| (FIRST_KIND + index) as Kind);
    for (address, _) in found.into_iter().flat_map(placed) {
        kinds[address] = kinds[address].max(COVERED);
    }
}

const fn pack(ops: &[Op]) -> Cell {
    if let [first, rest @ ..] = ops { *first as Cell | pack(rest) << 8 } else { 0 }
}

/// Forgets every sequence that relies on the cell at `address`, and tells whether any could.
#[inline(always)]
pub(crate) fn forget(kinds: &mut [Kind], address: usize) -> bool {
    let known = kinds.get(address).is_some_and(|&kind| kind != UNSEEN);
    if known {
        clear(kinds, address);
    }
    known
}

#[cold]
#[inline(never)]
fn clear(kinds: &mut [Kind], address: usize) {
    let earlier = &mut kinds[address.saturating_sub(SPAN)..address];
    earlier.iter_mut().for_each(|kind| *kind = COVERED.min(*kind));
    kinds[address] = UNSEEN;
}
