//! The loop that runs the listed sequences, and the search for the one that starts at a cell.

use std::cell::Cell as Shared;

use nga_host::internal::Opcode;
use nga_host::{Cell, Trap};

use super::cpu::{Cpu, DeviceSlots, Leave, WRAP};
use super::needs::{Needs, needs, pack};
use crate::code_map::{self, FIRST_SEQUENCE, Kind, MOST_CELLS, Pins, STOP, UNLISTED};
use crate::runner::Rest;
use crate::server::ShortcutServer;
use crate::shortcuts::Shortcuts;
use crate::state::EngineState;

/// No sequence has more bundles than this.
pub const MOST_BUNDLES: usize = 6;

/// Builds `SEQUENCES` and `dispatch` from the list in `sequences.in`.
macro_rules! fuse {
    ($($kind:literal => [$($($opcode:ident)+),+])*) => {
        /// The bundles of each sequence. The list is sorted, so a sequence follows its prefixes.
        const SEQUENCES: &[&[Cell]] = &[$(&[$(pack(&[$(stringify!($opcode)),+])),+]),*];

        /// Runs until `ip` is at a bundle that needs every check, or the fuel is below `floor`.
        #[inline(always)]
        fn dispatch(cpu: &mut Cpu, floor: u64, watch: &Option<Cell>) -> Result<(), Leave> {
            let Some(end) = cpu.memory.len().checked_sub(MOST_CELLS) else { return Ok(()) };
            loop {
                if cpu.ip >= end { return rarely(0u8) }
                if cpu.fuel < floor { return rarely(0u16) }
                match cpu.kinds[cpu.ip] {
                    $($kind => {
                        const NEEDS: Needs = needs(SEQUENCES[$kind - FIRST_SEQUENCE]);
                        // These change nothing, but let the compiler drop every later bounds check.
                        cpu.ahead = &cpu.memory[cpu.ip + 1..cpu.ip + NEEDS.cells];
                        cpu.depth %= WRAP;
                        cpu.nesting %= WRAP;
                        if is_shallow(cpu, NEEDS) { return rarely(()) }
                        (cpu.needs, cpu.is_diverted) = (NEEDS, false);
                        $(
                            cpu.fuel -= 1;
                            $(cpu.$opcode()?;)+
                            cpu.advance();
                            if cpu.is_diverted { continue }
                        )+
                    })*
                    UNLISTED => cpu.unlisted()?,
                    STOP => return Ok(()),
                    _ => decode(cpu.memory, cpu.kinds, cpu.pins, cpu.ip, watch),
                }
            }
        }
    };
}

include!("sequences.in");

/// How many cells each kind covers.
pub static SPANS: [u8; FIRST_SEQUENCE + SEQUENCES.len()] = {
    let (mut spans, mut index) = ([1; _], 0);
    while index < SEQUENCES.len() {
        spans[FIRST_SEQUENCE + index] = needs(SEQUENCES[index]).cells as u8;
        index += 1;
    }
    spans
};

/// The bundles of every fused sequence.
pub fn sequences() -> &'static [&'static [Cell]] {
    SEQUENCES
}

/// Runs as far as the listed sequences go, and for a few thousand bundles at most. If that ends within
/// a bundle, it gives the rest of it.
#[inline(never)]
pub fn run(
    state: &mut EngineState,
    slots: &[(Cell, Cell)],
    shortcuts: &Shortcuts,
) -> Result<Option<Rest>, Trap> {
    let EngineState { plain, code, floats, buffers, .. } = state;
    let (ip, fuel) = (plain.ip as usize, plain.fuel);
    let storage = plain.storage();
    let (data, address) = (&mut storage.data, &mut storage.address);
    if storage.arrived || address.depth == 0 {
        return Ok(None);
    }
    // No bundle deepens a stack by more than four, so fuel also bounds their growth.
    let room = (data.limit - data.depth).min(address.limit - address.depth);
    let floor = fuel.saturating_sub(room as u64 / 4);
    let memory = Shared::from_mut(&mut storage.memory[..]).as_slice_of_cells();
    let server = ShortcutServer { shortcuts, memory, floats, buffers };
    let mut cpu = Cpu {
        // Cut to the same length, so that one bounds check serves both.
        kinds: &mut code.kinds[..memory.len()],
        memory,
        pins: &mut code.pins,
        spans: &SPANS,
        ahead: &[],
        top: data.cells[data.depth],
        data: data.cells.first_chunk_mut().expect("the stacks are prepared"),
        depth: data.depth,
        addresses: address.cells.first_chunk_mut().expect("the stacks are prepared"),
        nesting: address.depth,
        ip,
        fuel,
        is_diverted: false,
        devices: &mut DeviceSlots { slots, server },
        needs: Needs::default(),
    };
    let result = dispatch(&mut cpu, floor.saturating_add(MOST_BUNDLES as u64), &storage.watch);
    cpu.data[cpu.depth] = cpu.top;
    let Cpu { ip, fuel, depth, nesting, .. } = cpu;
    (data.depth, address.depth) = (depth, nesting);
    (plain.ip, plain.fuel) = (ip as Cell, fuel);
    match result {
        Ok(()) => Ok(None),
        Err(Leave::Trap(trap)) => Err(trap),
        Err(Leave::Before(remainder)) => Opcode::unpack(remainder.0).map(Some),
    }
}

#[inline(always)]
fn is_shallow(cpu: &Cpu, needs: Needs) -> bool {
    cpu.depth < needs.depth || cpu.nesting < needs.nesting
}

/// Ways out that differ in `tag` stay separate branches, which is quicker than one combined test.
#[inline(always)]
fn rarely<T>(tag: T) -> Result<(), Leave> {
    std::hint::cold_path();
    std::hint::black_box(tag);
    Ok(())
}

/// Gives the cell at `ip` its kind.
#[cold]
#[inline(never)]
fn decode(
    memory: &[Shared<Cell>],
    kinds: &mut [Kind],
    pins: &mut Pins,
    ip: usize,
    watch: &Option<Cell>,
) {
    let holds =
        |(at, bundle): (usize, Cell)| memory[at].get() == bundle && Some(at as Cell) != *watch;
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
