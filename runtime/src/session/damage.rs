//! Looks for what lies behind a trap: code that has been overwritten, or a heap that has filled up.

use nga_engine::Machine;
use nga_host::Cell;
use nga_host::address::HEAP;
use retro_source::bundle::Bundle;
use retro_source::diagnostic::quote;
use retro_source::headers::{Header, Position};

use super::blueprint::headroom;
use super::owners::Owners;
use super::words::Words;

/// Only so many of the innermost calls are looked at.
const MOST_CALLS: usize = 32;
/// How the images say that they have no room.
const FULL: [&str; 2] = ["out of memory", "the heap is full"];
/// No word of ours is longer.
const LONGEST_WORD: usize = 4096;

/// The notes to add to the report of a trap that has this cause.
pub fn notes(cause: &str, words: &Words, machine: &Machine) -> Vec<String> {
    let (owners, memory) = (Owners::new(words, machine), machine.memory());
    let returns = machine.address_stack().iter().rev().filter(|&&at| owners.follows_call(at));
    let running: Vec<_> =
        [machine.ip].into_iter().chain(returns.copied()).take(MOST_CALLS).collect();
    let overwritten = running.iter().find_map(|&at| {
        let word = owners.word_before(at as usize).filter(|_| at < words.first_heap)?;
        overwritten(word, words, memory)
    });
    let full = is_full(cause, memory).then(|| full_heap(&running, &owners, words, memory));
    overwritten.into_iter().chain(full.into_iter().flatten()).collect()
}

/// Says so if a word's code is not what the image came with. To set its hook does not count.
fn overwritten(word: &Header, words: &Words, memory: &[Cell]) -> Option<String> {
    let (xt, shipped) = (word.xt as usize, words.shipped.image.cells());
    let hook = Bundle::at(shipped, xt).filter(|it| it.is("liju")).map(|_| xt + 1);
    let end = shipped.len().min(xt.saturating_add(LONGEST_WORD));
    let at = (xt..end).find(|&at| memory.get(at) != shipped.get(at) && Some(at) != hook)?;
    (words.dialect.style.position(shipped, xt, at) != Position::After).then(|| {
        format!(
            "  the code of {} has been overwritten: cell {at} holds {}, but the image had {} there",
            quote(&word.name),
            memory[at],
            shipped[at]
        )
    })
}

/// A heap that has run into the buffers above it may cause any trap. One large request that is
/// turned down leaves the heap as it was.
fn is_full(cause: &str, memory: &[Cell]) -> bool {
    let heap = memory.get(HEAP).map_or(0, |&it| it.max(0) as usize);
    heap > memory.len() / 2
        && (FULL.iter().any(|it| cause.ends_with(it))
            || heap.saturating_add(headroom(memory)) >= memory.len())
}

/// Names the built-in word that the program called last, and tells how to get room.
fn full_heap(running: &[Cell], owners: &Owners, words: &Words, memory: &[Cell]) -> [String; 2] {
    let own_call = running.iter().skip(1).find(|&&at| at >= words.first_heap);
    let callee =
        own_call.and_then(|&at| memory.get(at as usize)).filter(|&&it| it < words.first_heap);
    let word = callee
        .and_then(|&xt| owners.word_before(xt as usize).filter(|it| it.xt == xt && !it.hidden));
    let state = match word {
        Some(word) => {
            format!("  the heap is full, and {} was taking more of it", quote(&word.name))
        }
        None => "  the heap is full".into(),
    };
    [state, format!("  nothing frees it by itself; {}", words.dialect.heap_advice)]
}
