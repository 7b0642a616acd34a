//! The search for the sequence that starts at a cell.

use std::cell::Cell as Shared;

use nga_host::Cell;
use nga_host::internal::Opcode;

use super::sequences::SEQUENCES;
use crate::code_map::{self, FIRST_SEQUENCE, Kind, Pins, STOP, UNLISTED};

/// Gives the cell at `ip` its kind.
#[cold]
#[inline(never)]
pub fn decode(
    memory: &[Shared<Cell>],
    kinds: &mut [Kind],
    pins: &mut Pins,
    ip: usize,
    watch: Option<Cell>,
) {
    let holds = |(at, bundle): (usize, Cell)| {
        memory.get(at).map(Shared::get) == Some(bundle) && Some(at as Cell) != watch
    };
    let first = memory[ip].get();
    let start = SEQUENCES.partition_point(|sequence| sequence[0] < first);
    let end = start + SEQUENCES[start..].iter().take_while(|sequence| sequence[0] == first).count();
    let Some(index) = (start..end).rfind(|&index| place(SEQUENCES[index], ip).all(holds)) else {
        let may_run = holds((ip, first)) && Opcode::unpack(first).is_ok();
        code_map::cover(kinds, pins, ip);
        kinds[ip] = if may_run { UNLISTED } else { STOP };
        return;
    };
    for (address, _) in place(SEQUENCES[index], ip) {
        code_map::cover(kinds, pins, address);
    }
    kinds[ip] = (FIRST_SEQUENCE + index) as Kind;
}

/// Each bundle of a sequence, after the address that it has if the sequence starts at `ip`.
fn place(sequence: &[Cell], ip: usize) -> impl Iterator<Item = (usize, Cell)> {
    sequence.iter().scan(ip, |next, &bundle| {
        let address = *next;
        let opcodes = bundle.to_le_bytes().into_iter();
        *next += 1 + opcodes.filter(|&number| number == Opcode::Literal as u8).count();
        Some((address, bundle))
    })
}
