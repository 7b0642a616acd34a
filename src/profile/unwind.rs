//! Finds the return addresses on the address stack.
//!
//! Loops keep their counts there too, and a count passes through values that look like addresses.
//! So the code is asked: whatever it pops before it returns lies above its return address.

use std::collections::HashMap;

use nga_engine::Machine;
use nga_host::Cell;
use retro_source::bundle::Bundle;

/// The most bundles that are followed in search of a return.
const LONGEST_WAY: usize = 2000;

#[derive(Default)]
pub struct Unwinder {
    /// For the code at an address, how many values lie above its return address.
    pushed: HashMap<Cell, usize>,
    /// Whether an address is the last cell of a bundle that calls.
    follows_call: HashMap<Cell, bool>,
}

impl Unwinder {
    /// The return address of each call, outermost first, and then the next instruction.
    pub fn calls(&mut self, machine: &Machine) -> Vec<Cell> {
        let (memory, mut stack) = (machine.memory(), machine.address_stack());
        let (mut calls, mut next) = (vec![machine.ip], machine.ip);
        loop {
            let pushed =
                *self.pushed.entry(next).or_insert_with(|| pushed_at(memory, next).unwrap_or(0));
            // Where the code has misled, the nearest value that can be a return address is taken.
            let below = &stack[..stack.len().saturating_sub(pushed)];
            let Some(index) = below.iter().rposition(|&it| self.is_return(memory, it)) else {
                break;
            };
            calls.push(stack[index]);
            (next, stack) = (stack[index] + 1, &stack[..index]);
        }
        calls.reverse();
        calls
    }

    fn is_return(&mut self, memory: &[Cell], address: Cell) -> bool {
        let is_in_memory = (address as usize) < memory.len();
        is_in_memory
            && *self
                .follows_call
                .entry(address)
                .or_insert_with(|| call_before(memory, address).is_some())
    }
}

/// The bundle that calls, of which this address is the last cell.
pub fn call_before(memory: &[Cell], address: Cell) -> Option<Bundle> {
    (0..4).find_map(|literals| {
        let bundle = Bundle::at(memory, (address as usize).checked_sub(literals)?)?;
        (bundle.literals() == literals && (bundle.has("ca") || bundle.has("cc"))).then_some(bundle)
    })
}

/// How many more values the code from an address on pops than it pushes, before it can return.
fn pushed_at(memory: &[Cell], address: Cell) -> Option<usize> {
    let (mut at, mut pushed) = (address as usize, 0_isize);
    for _ in 0..LONGEST_WAY {
        let bundle = Bundle::at(memory, at)?;
        let (mut next, mut literal) = (at + 1, None);
        for opcode in bundle.opcodes() {
            match (opcode, literal.take()) {
                ("li", _) => (literal, next) = (Some(*memory.get(next)?), next + 1),
                ("pu", _) => pushed -= 1,
                ("po", _) => pushed += 1,
                ("ju", Some(target)) => next = target as usize,
                // A computed jump hands the return address on to the code that it leads to.
                ("re" | "zr" | "ju", _) => return pushed.try_into().ok(),
                _ => {}
            }
        }
        at = next;
    }
    None
}
