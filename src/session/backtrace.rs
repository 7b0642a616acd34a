//! The chain of words that led to a trap.

use std::collections::HashMap;

use nga_host::{Cell, Machine};
use retro_bootstrap::image::bundle::Bundle;
use retro_bootstrap::image::headers::{self, Header};
use retro_bootstrap::image::layout::{HEAP, TIB};
use retro_bootstrap::source::diagnostic::quote;

use super::host::Host;

/// The most frames that are looked at as one round of a recursion.
const LONGEST_CYCLE: usize = 12;
const MOST_LINES: usize = 24;
/// Words that carry out or report something for another, and would only clutter the chain.
const SILENT: [&str; 5] = ["class:word", "class:macro", "interpret", "io:invoke", "err:fail"];

/// A line for each word that is running, innermost first.
pub fn lines(host: &Host, machine: &Machine) -> Vec<String> {
    let code = Code::new(host, machine);
    let returns = machine.address_stack().iter().rev().filter(|&&at| code.follows_call(at));
    let addresses = [machine.ip].into_iter().chain(returns.copied());
    // A recursion has thousands of frames at the same few addresses.
    let mut known = HashMap::new();
    let describe = |at| known.entry(at).or_insert_with(|| code.describe(at as usize)).clone();
    let frames: Vec<String> = addresses.filter_map(describe).collect();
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

/// Where an address lies, as seen from the word before it.
enum Position {
    Body,
    Quotation,
    After,
}

struct Code<'a> {
    host: &'a Host,
    memory: &'a [Cell],
    /// The words that have code, by rising xt.
    words: Vec<Header>,
}

impl<'a> Code<'a> {
    fn new(host: &'a Host, machine: &'a Machine) -> Self {
        let (data, memory) = (host.find(machine, b"class:data"), machine.memory());
        let mut words =
            host.interpreter.map_or(Vec::new(), |it| headers::all(memory, it.dictionary));
        words.retain(|word| {
            word.xt as usize == word.end || word.address < TIB && Some(word.class) != data
        });
        words.sort_by_key(|word| word.xt);
        Self { host, memory, words }
    }

    fn bundle(&self, at: usize) -> Option<Bundle> {
        Bundle::decode(*self.memory.get(at)?)
    }

    /// Programs keep other values on the address stack too. A return address is the last cell of
    /// a bundle that calls.
    fn follows_call(&self, address: Cell) -> bool {
        (0..4).any(|literals| {
            let bundle = (address as usize).checked_sub(literals).and_then(|at| self.bundle(at));
            bundle.is_some_and(|it| it.literals() == literals && (it.has("ca") || it.has("cc")))
        })
    }

    fn describe(&self, address: usize) -> Option<String> {
        let after = self.words.partition_point(|word| word.xt as usize <= address);
        let word = self.words[..after].last().filter(|_| address < self.memory[HEAP] as usize)?;
        let is_ours = address >= self.host.first_heap as usize;
        let part = match self.position(word, address) {
            Position::After if is_ours => return Some("a quotation".into()),
            // A kernel has routines without headers.
            Position::After if address < TIB => return None,
            Position::Quotation if is_ours => "a quotation in ",
            _ => "",
        };
        if !is_ours && (word.hidden || SILENT.iter().any(|name| name.as_bytes() == word.name)) {
            return None;
        }
        let made = self.host.definitions.iter().rfind(|(header, _)| *header == word.address);
        let place = made.map(|(_, place)| format!(", defined at {}:{}", place.file, place.line));
        Some(format!("{part}{}{}", quote(&word.name), place.unwrap_or_default()))
    }

    /// Follows the word to its return, taking the jumps over its quotations and strings.
    fn position(&self, word: &Header, address: usize) -> Position {
        let mut at = word.xt as usize;
        while at <= address {
            let Some(bundle) = self.bundle(at) else { return Position::After };
            let next = at + 1 + bundle.literals();
            match self.memory.get(at + 1) {
                _ if address < next => return Position::Body,
                _ if bundle.has("re") => return Position::After,
                Some(&target) if bundle.is("liju") => at = next.max(target.max(0) as usize),
                _ => at = next,
            }
        }
        Position::Quotation
    }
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
