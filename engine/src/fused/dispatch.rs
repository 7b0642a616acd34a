//! The handlers, and the loop that starts each chain of them.

use std::cell::Cell as Shared;
use std::hint::cold_path;

use nga_host::internal::Opcode;
use nga_host::{Cell, Trap};

use super::cpu::{Cpu, Environment, Registers, Services, Stopped, Unusual};
use super::decode::decode;
use super::needs::Needs;
use super::sequences::{MOST_BUNDLES, NEEDS, SEQUENCES};
use crate::code_map::{FIRST_SEQUENCE, STOP, UNLISTED};
use crate::runner::Rest;
use crate::server::ShortcutServer;
use crate::shortcuts::Shortcuts;
use crate::state::EngineState;

/// The most bundles of one chain of handlers. Unoptimised, each handler takes some of the stack.
const LONGEST_CHAIN: u64 = if cfg!(debug_assertions) { 16 } else { 400 };
/// The most bundles of one call of [`run`].
const LONGEST_RUN: u64 = 4000;

/// Where the interpreter has left the machine.
pub enum Interpreted {
    /// Between two bundles, with more that it could do.
    Paused,
    /// Before a bundle that needs every check.
    Before,
    /// Before these opcodes of a bundle.
    Within(Rest),
    /// A bundle has emptied the address stack.
    Returned,
}

/// Runs for a few thousand bundles at most.
pub fn run(
    state: &mut EngineState,
    slots: &[(Cell, Cell)],
    shortcuts: &Shortcuts,
) -> Result<Interpreted, Trap> {
    let EngineState { plain, code, floats, buffers, .. } = state;
    let (ip, fuel) = (plain.ip as usize, plain.fuel);
    let storage = plain.storage();
    let (data, address) = (&mut storage.data, &mut storage.address);
    let (Some(data_cells), Some(addresses), false, 1..) = (
        data.cells.first_chunk_mut(),
        address.cells.first_chunk_mut(),
        storage.arrived,
        address.depth,
    ) else {
        return Ok(Interpreted::Before);
    };
    let (depth, nesting) = (data.depth, address.depth);
    let memory = Shared::from_mut(&mut storage.memory[..]).as_slice_of_cells();
    let server = ShortcutServer { shortcuts, memory, floats, buffers };
    let mut environment = Environment {
        registers: Registers { ip, top: data_cells[depth], depth, nesting, fuel: 0 },
        stopped: Stopped::Paused,
        memory,
        kinds: &mut code.kinds,
        data: data_cells,
        addresses,
        services: Services { pins: &mut code.pins, slots, server },
        watch: storage.watch,
    };
    let mut spent = 0;
    while environment.stopped == Stopped::Paused && spent < LONGEST_RUN {
        let Registers { depth, nesting, .. } = environment.registers;
        // No bundle deepens a stack by more than four, so fuel also bounds their growth.
        let room = (data.limit - depth).min(address.limit - nesting) as u64;
        let Some(chain) =
            LONGEST_CHAIN.min(fuel - spent).min(room / 4).checked_sub(MOST_BUNDLES as u64)
        else {
            environment.stopped = Stopped::Before;
            break;
        };
        let registers = Registers { fuel: chain as i64, ..environment.registers };
        go_on(&mut environment, registers);
        spent += (chain as i64 - environment.registers.fuel) as u64;
    }
    let Environment { registers, stopped, data: data_cells, .. } = environment;
    data_cells[registers.depth] = registers.top;
    (data.depth, address.depth) = (registers.depth, registers.nesting);
    (plain.ip, plain.fuel) = (registers.ip as Cell, fuel - spent);
    Ok(match stopped {
        Stopped::Paused => Interpreted::Paused,
        Stopped::Before => Interpreted::Before,
        Stopped::Within(rest) => Interpreted::Within(Opcode::unpack(rest)?),
        Stopped::Returned => Interpreted::Returned,
    })
}

/// The arguments after the first are the fields of [`Registers`], which as one would be put in memory.
type Handler = fn(&mut Environment, usize, Cell, usize, usize, i64);

/// Makes a handler of some code that has the environment and the registers.
macro_rules! handler {
    (|$environment:ident, $registers:ident| $body:expr) => {{
        #[inline(never)]
        fn handler(
            $environment: &mut Environment,
            ip: usize,
            top: Cell,
            depth: usize,
            nesting: usize,
            fuel: i64,
        ) {
            let $registers = Registers { ip, top, depth, nesting, fuel };
            $body
        }
        handler
    }};
}

#[inline(always)]
fn call(handler: Handler, environment: &mut Environment, registers: Registers) {
    let Registers { ip, top, depth, nesting, fuel } = registers;
    handler(environment, ip, top, depth, nesting, fuel);
}

/// Goes on with the handler of the bundle at `ip`, while the chain has fuel.
#[inline(always)]
fn go_on(environment: &mut Environment, registers: Registers) {
    match environment.kinds.get(registers.ip) {
        Some(&kind) if registers.fuel >= 0 => {
            call(HANDLERS[kind as usize % HANDLERS.len()], environment, registers);
        }
        _ => {
            cold_path();
            call(END_CHAIN, environment, registers);
        }
    }
}

const END_CHAIN: Handler = handler!(|environment, registers| {
    let stopped = if registers.fuel < 0 { Stopped::Paused } else { Stopped::Before };
    (environment.registers, environment.stopped) = (registers, stopped);
});

const DECODE: Handler = handler!(|environment, registers| {
    decode(
        environment.memory,
        environment.kinds,
        environment.services.pins,
        registers.ip,
        environment.watch,
    );
    go_on(environment, registers);
});

/// Runs the bundle at `ip`, which is valid, with a check before each opcode.
const CHECK_BUNDLE: Handler = handler!(|environment, registers| {
    environment.stopped = Stopped::Within(environment.memory[registers.ip].get());
    call(CHECK_REST, environment, Registers { fuel: registers.fuel - 1, ..registers });
});

/// Does the same for the opcodes that the environment is stopped within.
const CHECK_REST: Handler = handler!(|environment, registers| {
    let Stopped::Within(rest) = environment.stopped else { return };
    let mut cpu = Cpu::new(environment, registers, rest);
    let (result, Cpu { registers, rest, .. }) = (cpu.finish_bundle(), cpu);
    match result {
        Ok(()) if registers.nesting > 0 => return go_on(environment, registers),
        Ok(()) => environment.stopped = Stopped::Returned,
        Err(Unusual) => environment.stopped = Stopped::Within(rest),
    }
    environment.registers = registers;
});

/// Runs a sequence, whose bundles `body` has in line, unless a stack is too shallow for it.
#[inline(always)]
fn run_sequence(
    environment: &mut Environment,
    registers: Registers,
    needs: Needs,
    body: impl FnOnce(&mut Cpu) -> Result<(), Unusual>,
) {
    let Some(mut cpu) = Cpu::for_sequence(environment, registers, needs) else {
        cold_path();
        return call(CHECK_BUNDLE, environment, registers);
    };
    let (result, Cpu { registers, rest, .. }) = (body(&mut cpu), cpu);
    if result.is_ok() {
        return go_on(environment, registers);
    }
    cold_path();
    environment.stopped = Stopped::Within(rest);
    call(CHECK_REST, environment, registers);
}

macro_rules! fuse {
    ($($kind:literal => [$($($opcode:ident)+),+])*) => {
        const SEQUENCE_HANDLERS: &[Handler] = &[$(handler!(|environment, registers| {
            const BUNDLES: &[Cell] = SEQUENCES[$kind - FIRST_SEQUENCE];
            run_sequence(environment, registers, const { NEEDS[$kind - FIRST_SEQUENCE] }, #[inline(always)] |cpu| {
                $(
                    cpu.begin_bundle(BUNDLES);
                    $(cpu.$opcode()?; cpu.rest >>= 8;)+
                    if cpu.end_bundle() { return Ok(()) }
                )+
                Ok(())
            })
        })),*];
    };
}

include!("sequences.in");

/// By kind. Its length is a power of two, which spares a bounds check, and a variable gets the last.
static HANDLERS: [Handler; (FIRST_SEQUENCE + SEQUENCES.len() + 1).next_power_of_two()] = {
    let (mut handlers, mut index) = ([DECODE; _], 0);
    handlers[STOP as usize] = END_CHAIN;
    handlers[UNLISTED as usize] = CHECK_BUNDLE;
    while index < SEQUENCES.len() {
        handlers[FIRST_SEQUENCE + index] = SEQUENCE_HANDLERS[index];
        index += 1;
    }
    handlers
};
