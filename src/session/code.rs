//! Which word an address belongs to.

use nga_engine::Machine;
use nga_host::Cell;
use nga_host::address::HEAP;
use retro_source::bundle::Bundle;
use retro_source::diagnostic::quote;
use retro_source::dialect;
use retro_source::headers::Header;

use super::words::Words;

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
const NAMELESS: &str = "a word without a name";

/// Where an address lies, as seen from the word before it.
#[derive(PartialEq)]
enum Position {
    Body,
    Quotation,
    After,
}

/// The code in a machine's memory.
pub struct Code<'a> {
    words: &'a Words,
    memory: &'a [Cell],
    /// The words that have code, by rising xt.
    headers: Vec<Header>,
    /// The end of the kernel, in which code lies apart from its header.
    kernel_end: usize,
}

impl<'a> Code<'a> {
    pub fn new(words: &'a Words, machine: &'a Machine) -> Self {
        let memory = machine.memory();
        let mut headers = dialect::headers(memory);
        let kernel_end = words.interpreter.map_or(0, |it| it.tib as usize);
        headers.retain(|word| {
            let lies_apart = words.reads_lines() || word.address < kernel_end;
            word.xt as usize == word.end || lies_apart && !word.is_data
        });
        headers.sort_by_key(|word| word.xt);
        Self { words, memory, headers, kernel_end }
    }

    /// Programs keep other values on the address stack too. A return address is the last cell of
    /// a bundle that calls.
    pub fn follows_call(&self, address: Cell) -> bool {
        (0..4).any(|literals| {
            let bundle = (address as usize).checked_sub(literals).and_then(|at| self.bundle(at));
            bundle.is_some_and(|it| it.literals() == literals && (it.has("ca") || it.has("cc")))
        })
    }

    pub fn is_in_library(&self, address: Cell) -> bool {
        (self.kernel_end as Cell..self.words.first_heap).contains(&address)
    }

    /// What a backtrace says of an address, if it is of any interest.
    pub fn describe(&self, address: usize, is_called_by_library: bool) -> Option<String> {
        let word = self.word_before(address).filter(|_| address < self.memory[HEAP] as usize)?;
        let is_users = address >= self.words.first_heap as usize;
        let part = match self.position(word, address) {
            Position::After if is_users && self.words.reads_lines() => {
                return Some(NAMELESS.into());
            }
            Position::After if is_users => return Some("a quotation".into()),
            _ if is_users && word.xt < self.words.first_heap => return Some(NAMELESS.into()),
            // A kernel has routines without headers.
            Position::After if address < self.kernel_end => return None,
            Position::Quotation if is_users => "a quotation in ",
            _ => "",
        };
        let is_among = |names: &[&str]| names.iter().any(|name| name.as_bytes() == word.name);
        let is_clutter = is_among(&SILENT) || is_called_by_library && is_among(&CONTROL);
        if !is_users && (word.hidden || is_clutter) {
            return None;
        }
        let place = self.words.origin(word.xt).map(|place| format!(", defined at {place}"));
        Some(format!("{part}{}{}", quote(&word.name), place.unwrap_or_default()))
    }

    /// The name of the word whose code is being laid down, unless that is a bare quotation.
    pub fn unfinished_word(&self) -> Option<&[u8]> {
        let here = self.memory[HEAP] as usize;
        let word = self.word_before(here)?;
        (self.position(word, here) != Position::After).then_some(&word.name)
    }

    fn bundle(&self, at: usize) -> Option<Bundle> {
        Bundle::decode(*self.memory.get(at)?)
    }

    fn word_before(&self, address: usize) -> Option<&Header> {
        self.headers[..self.headers.partition_point(|word| word.xt as usize <= address)].last()
    }

    /// Follows the word to its return, taking the jumps over its quotations and strings.
    fn position(&self, word: &Header, address: usize) -> Position {
        if self.words.reads_lines() {
            return self.position_in_forth(word, address);
        }
        let mut at = word.xt as usize;
        while at <= address {
            if at == address {
                return Position::Body;
            }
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

    /// A word of RetroForth 9.2 may leave in several places, by a return or by a jump back. It
    /// ends at the first of them that no `if` leads past.
    fn position_in_forth(&self, word: &Header, address: usize) -> Position {
        let (mut at, mut reach, mut guarded) = (word.xt as usize, 0, None);
        while at < address {
            let Some(bundle) = self.bundle(at) else { return Position::After };
            let next = at + 1 + bundle.literals();
            if address < next {
                return Position::Body;
            }
            let target = self.memory[next - 1].max(0) as usize;
            let is_vector = bundle.to_string().starts_with("..liju");
            at = next;
            if bundle.has("cc") {
                guarded = Some(target);
            } else if guarded == Some(next) {
                // The jump of an `if` leads back until `then` has been compiled.
                reach = reach.max(if target < next { usize::MAX } else { target });
            } else if bundle.is("liju") && !is_vector && target >= next {
                at = target;
            } else if (bundle.has("re") || bundle.has("ju") && !is_vector) && reach < next {
                return Position::After;
            }
        }
        if at == address { Position::Body } else { Position::Quotation }
    }
}
