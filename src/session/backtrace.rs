//! The chain of words that led to a trap.

use std::collections::HashMap;

use nga_engine::Machine;
use nga_host::Cell;

use super::code::Code;
use super::words::Words;

/// A run inside another returns to this address, where nothing can run, and so comes back to us.
pub const HOME: Cell = Cell::MIN + 1;
/// The most frames that are looked at as one round of a recursion.
const LONGEST_CYCLE: usize = 12;
const MOST_LINES: usize = 24;

/// A line for each word that is running, innermost first. The lowest `skipped` entries of the
/// address stack are left out.
pub fn lines(words: &Words, machine: &Machine, skipped: usize) -> Vec<String> {
    let code = Code::new(words, machine);
    let stack = machine.address_stack().get(skipped..).unwrap_or_default();
    let returns = stack.iter().rev().filter(|&&at| at == HOME - 1 || code.follows_call(at));
    let addresses: Vec<_> = [machine.ip].into_iter().chain(returns.copied()).collect();
    let callers = addresses.iter().skip(1).map(|&at| code.is_in_library(at)).chain([false]);
    // A recursion has thousands of frames at the same few addresses.
    let mut known = HashMap::new();
    let describe = |frame @ (&at, from_library)| {
        let text = known.entry(frame).or_insert_with(|| code.describe(at as usize, from_library));
        text.clone().map(|text| (text, code.is_in_library(at)))
    };
    let mut frames: Vec<_> = addresses.iter().zip(callers).filter_map(describe).collect();
    // A word of the library has a frame for each of its own quotations, but was called only once.
    frames.dedup_by(|outer, inner| {
        let (_, is_in_library) = *outer;
        is_in_library && outer == inner
    });
    let frames: Vec<String> = frames.into_iter().map(|(text, _)| text).collect();
    let mut lines = fold(&frames);
    if lines.len() > MOST_LINES {
        let left_out = lines.len() - MOST_LINES;
        lines.splice(
            MOST_LINES / 2..lines.len() - MOST_LINES / 2,
            [format!("  ... {left_out} more")],
        );
    }
    lines
}

/// Shows one round of each run of frames that repeats, with its count.
fn fold(mut frames: &[String]) -> Vec<String> {
    let mut lines = Vec::new();
    while !frames.is_empty() {
        let rounds =
            |length| frames.chunks(length).take_while(|it| *it == &frames[..length]).count();
        let cycles = (1..=LONGEST_CYCLE.min(frames.len())).map(|length| (length, rounds(length)));
        let best = cycles.filter(|&(_, rounds)| rounds > 2).rev().max_by_key(|(a, b)| a * b);
        let (length, rounds) = best.unwrap_or((1, 1));
        lines.extend(frames[..length].iter().map(|frame| format!("  in {frame}")));
        match (length, rounds - 1) {
            (_, 0) => {}
            (1, more) => lines.push(format!("  ... repeated {more} more times")),
            (_, more) => lines.push(format!("  ... these {length} repeated {more} more times")),
        }
        frames = &frames[length * rounds..];
    }
    lines
}
