//! The fast path: common sequences of bundles, each run with one dispatch and one check.
//!
//! When a cell first runs, the longest sequence that starts there is noted as the cell's *kind*. A
//! store into any of its bundles forgets that. Literals are always read from memory. Whatever is not
//! listed, and anything near the end of a stack or of the fuel, is left to the loop in `cpu`.

use crate::cpu::Cpu;
use crate::opcodes::{EFFECTS, Effect, Op};
use crate::{Cell, Trap};

/// The kind of a cell that no sequence relies on.
const UNSEEN: u8 = 0;
/// Not decoded as a start, but an earlier sequence may run through it.
const COVERED: u8 = 1;
/// Starts no listed sequence. Each later kind is an entry of `SEQUENCES`.
const PLAIN: u8 = 2;
/// No sequence has more cells than this, or grows a stack by more.
const SPAN: usize = 24;

type Sequence = &'static [&'static [Op]];

/// The depths that a sequence needs, and whether it deepens each stack.
struct Needs {
    depth: usize,
    nesting: usize,
    grows: (bool, bool),
}

const fn needs(sequence: Sequence) -> Needs {
    let mut needs = Needs { depth: 0, nesting: 0, grows: (false, false) };
    let (mut depth, mut nesting, mut count) = (0, 0, 0);
    while count < 4 * sequence.len() {
        if count % 4 < sequence[count / 4].len() {
            let op = sequence[count / 4][count % 4];
            let Effect(takes, gives, pops, pushes) = EFFECTS[op as usize];
            needs.depth += takes.saturating_sub(needs.depth.wrapping_add_signed(depth));
            if pops > 0 {
                // One more than is popped: emptying the address stack ends a token.
                needs.nesting += 2usize.saturating_sub(needs.nesting.wrapping_add_signed(nesting));
            }
            depth += gives as isize - takes as isize;
            needs.grows = (needs.grows.0 || depth > 0, needs.grows.1 || pushes > 0);
            if !matches!(op, Op::cc | Op::zr) {
                nesting += pushes as isize - pops as isize;
            }
        }
        count += 1;
    }
    needs
}

/// Builds `SEQUENCES` and `Cpu::run_fused` from the list in `sequences.in`.
macro_rules! fuse {
    ($([$($($op:ident)+),+])*) => {
        const SEQUENCES: &[Sequence] = &[$(&[$(&[$(Op::$op),+]),+]),*];

        impl Cpu<'_> {
            /// Runs until `ip` is at a bundle that needs the checking loop.
            #[inline(always)]
            pub(crate) fn run_fused(&mut self) -> Result<(), Trap> {
                let room = [self.limits.data, self.limits.address].map(|n| n.saturating_sub(SPAN));
                while let Some(&kind) = self.kinds.get(self.ip) {
                    // The compiler turns this chain of tests into one jump table.
                    let mut entry = PLAIN;
                    $(entry += 1;
                    if kind == entry {
                        const SEQUENCE: Sequence = &[$(&[$(Op::$op),+]),+];
                        if !self.can_run(const { needs(SEQUENCE) }, SEQUENCE.len(), room) {
                            break;
                        }
                        self.diverted = false;
                        $(self.fuel -= 1;
                        $(self.$op()?;)+
                        self.advance();
                        if self.diverted { continue })+
                        continue;
                    })*
                    if kind == PLAIN {
                        break;
                    }
                    decode(self.memory, self.kinds, self.ip, self.watch.address);
                }
                Ok(())
            }
        }
    };
}

include!("sequences.in");

impl Cpu<'_> {
    #[inline(always)]
    fn can_run(&self, needs: Needs, bundles: usize, room: [usize; 2]) -> bool {
        self.fuel >= bundles as u64
            && self.depth >= needs.depth
            && self.nesting >= needs.nesting
            && (!needs.grows.0 || self.depth < room[0])
            && (!needs.grows.1 || self.nesting < room[1])
    }
}

/// Each bundle of a sequence as a cell, with its address when the sequence starts at `start`.
fn placed(sequence: Sequence, start: usize) -> impl Iterator<Item = (usize, Cell)> {
    sequence.iter().scan(start, |next, ops| {
        let address = *next;
        *next += 1 + ops.iter().filter(|&&op| op == Op::li).count();
        Some((address, ops.iter().rfold(0, |cell, &op| cell << 8 | op as Cell)))
    })
}

#[cold]
#[inline(never)]
fn decode(memory: &[Cell], kinds: &mut [u8], ip: usize, watched: Option<usize>) {
    let holds = |(address, cell)| memory.get(address) == Some(&cell) && Some(address) != watched;
    let longest = (SEQUENCES.iter().zip(PLAIN + 1..=u8::MAX))
        .filter(|(ops, _)| ops[0][0] as u8 == memory[ip] as u8 && placed(ops, ip).all(holds))
        .max_by_key(|(sequence, _)| sequence.len());
    kinds[ip] = longest.map_or(PLAIN, |(_, kind)| kind);
    for (address, _) in longest.iter().flat_map(|(sequence, _)| placed(sequence, ip)) {
        kinds[address] = kinds[address].max(COVERED);
    }
}

/// Forgets every sequence that relies on the cell at `address`, and tells whether any could.
#[inline(always)]
pub(crate) fn forget(kinds: &mut [u8], address: usize) -> bool {
    #[cold]
    #[inline(never)]
    fn clear(kinds: &mut [u8], address: usize) {
        for kind in &mut kinds[address.saturating_sub(SPAN)..address] {
            *kind = COVERED.min(*kind);
        }
        kinds[address] = UNSEEN;
    }
    let known = kinds.get(address).is_some_and(|&kind| kind != UNSEEN);
    if known {
        clear(kinds, address);
    }
    known
}
