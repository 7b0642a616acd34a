//! Which word an address belongs to.

use nga_engine::Machine;
use nga_host::Cell;
use nga_host::address::HEAP;
use retro_source::bundle::Bundle;
use retro_source::diagnostic::escape;
use retro_source::dialect;
use retro_source::headers::{Header, Position};

use super::words::Words;
use crate::report::Frame;

/// Words that carry out or report something for another, and would only clutter a backtrace.
const SILENT: [&str; 8] = [
    "class:word",
    "class:macro",
    "interpret",
    "io:invoke",
    "err:fail",
    ".forth",
    ".macro",
    ".self",
];
/// Words that only steer another. They are of interest where the user's own code has called them.
const CONTROL: [&str; 12] =
    ["call", "choose", "if", "-if", "if;", "-if;", "case", "s:case", "dip", "sip", "bi", "tri"];

/// The words that own the code in a machine's memory.
pub struct Owners<'a> {
    words: &'a Words,
    memory: &'a [Cell],
    /// The words that have code, by rising xt.
    headers: Vec<Header>,
    /// The end of the kernel, in which code lies apart from its header.
    kernel_end: usize,
}

impl<'a> Owners<'a> {
    pub fn new(words: &'a Words, machine: &'a Machine) -> Self {
        let memory = machine.memory();
        let mut headers = dialect::headers(memory);
        let kernel_end = words.feeder.as_ref().map_or(0, |it| it.tib() as usize);
        headers.retain(|word| {
            let lies_apart = words.dialect.style.keeps_headers_apart() || word.address < kernel_end;
            word.xt as usize == word.end || lies_apart && !word.is_data
        });
        headers.sort_by_key(|word| word.xt as usize);
        Self { words, memory, headers, kernel_end }
    }

    /// Programs keep other values on the address stack too. A return address is the last cell of
    /// a bundle that calls.
    pub fn follows_call(&self, address: Cell) -> bool {
        (0..4).any(|literals| {
            let bundle =
                (address as usize).checked_sub(literals).and_then(|at| Bundle::at(self.memory, at));
            bundle.is_some_and(|it| it.literals() == literals && (it.has("ca") || it.has("cc")))
        })
    }

    pub fn is_in_library(&self, address: Cell) -> bool {
        (self.kernel_end as Cell..self.words.first_heap).contains(&address)
    }

    /// What a backtrace says of an address, if it is of any interest.
    pub fn frame(&self, address: usize, is_called_by_library: bool) -> Option<Frame> {
        let word = self.word_before(address).filter(|_| address < self.memory[HEAP] as usize)?;
        let is_users = address >= self.words.first_heap as usize;
        let nameless = |is_quotation| Some(Frame { word: None, is_quotation, defined_at: None });
        let is_quotation = match self.position(word, address) {
            Position::After if is_users => return nameless(self.words.dialect.has_quotations),
            _ if is_users && word.xt < self.words.first_heap => return nameless(false),
            // A kernel has routines without headers.
            Position::After if address < self.kernel_end => return None,
            position => is_users && position == Position::Quotation,
        };
        let is_among = |names: &[&str]| names.iter().any(|name| name.as_bytes() == word.name);
        let is_clutter = is_among(&SILENT) || is_called_by_library && is_among(&CONTROL);
        if !is_users && (word.hidden || is_clutter) {
            return None;
        }
        let defined_at = self.words.origin(word.xt).cloned();
        Some(Frame { word: Some(escape(&word.name)), is_quotation, defined_at })
    }

    /// The name of the word whose code is being laid down, unless that is a bare quotation.
    pub fn unfinished_word(&self) -> Option<&[u8]> {
        let here = self.memory[HEAP] as usize;
        let word = self.word_before(here)?;
        (self.position(word, here) != Position::After).then_some(&word.name)
    }

    /// The word whose code starts last before an address, or at it.
    pub fn word_before(&self, address: usize) -> Option<&Header> {
        self.headers[..self.headers.partition_point(|word| word.xt as usize <= address)].last()
    }

    fn position(&self, word: &Header, address: usize) -> Position {
        self.words.dialect.style.position(self.memory, word.xt as usize, address)
    }
}
