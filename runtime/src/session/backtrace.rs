//! The chain of words that led to a trap.

use std::collections::HashMap;

use nga_engine::Machine;
use nga_host::Cell;

use super::owners::Owners;
use super::words::Words;
use crate::report::Frame;

/// A run inside another returns to this address, where nothing can run, and so comes back to us.
pub const HOME: Cell = Cell::MIN + 1;

/// Each word that is running, innermost first. The lowest `skipped` entries of the address stack
/// are left out.
pub fn frames(words: &Words, machine: &Machine, skipped: usize) -> Vec<Frame> {
    let owners = Owners::new(words, machine);
    let stack = machine.address_stack().get(skipped..).unwrap_or_default();
    let returns = stack.iter().rev().filter(|&&at| at == HOME - 1 || owners.follows_call(at));
    let addresses: Vec<_> = [machine.ip].into_iter().chain(returns.copied()).collect();
    let callers = addresses.iter().skip(1).map(|&at| owners.is_in_library(at)).chain([false]);
    // A recursion has thousands of frames at the same few addresses.
    let mut known = HashMap::new();
    let describe = |call @ (&at, from_library)| {
        let frame = known.entry(call).or_insert_with(|| owners.frame(at as usize, from_library));
        frame.clone().map(|frame| (frame, owners.is_in_library(at)))
    };
    let mut frames: Vec<_> = addresses.iter().zip(callers).filter_map(describe).collect();
    // A word of the library has a frame for each of its own quotations, but was called only once.
    frames.dedup_by(|outer, inner| {
        let (_, is_in_library) = *outer;
        is_in_library && outer == inner
    });
    frames.into_iter().map(|(frame, _)| frame).collect()
}
