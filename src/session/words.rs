//! What the host knows of the words in a running image.

use std::collections::HashSet;
use std::ops::RangeInclusive;

use nga_engine::Machine;
use nga_host::address::{DICTIONARY, HEAP, TIB_DIRECTORY};
use nga_host::{Cell, Dictionary, Interpreter};
use retro_source::Dialect;
use retro_source::dialect;
use retro_source::dialect::devices::Device;
use retro_source::dialect::habits::{Entry, Feeding};
use retro_source::text;

use crate::reading::Place;

/// An image whose `listen` uses the listener device holds that device's type in this cell.
const LISTENER_MARK: usize = 11;

pub struct Words {
    pub dialect: &'static Dialect,
    /// Absent for an image that has no dictionary.
    pub interpreter: Option<Interpreter>,
    /// `Heap` when the image was loaded. What lies above it is the user's.
    pub first_heap: Cell,
    /// Whether the image's listener is ours, which can survive a trap.
    pub has_our_listener: bool,
    /// The stretches of the heap in which words were started, and the places that did so.
    definitions: Vec<(RangeInclusive<Cell>, Place)>,
    entry: Entry,
    /// The address of the variable `Compiler`.
    compiler: Option<Cell>,
    /// The newest header when `interpret` was last looked up, and the header found then.
    searched: (Cell, usize),
}

/// How far the image had got at some moment.
#[derive(Clone, Copy, Debug, Default)]
pub struct Progress {
    pub heap: Cell,
    pub newest: Cell,
    pub is_compiling: bool,
    definitions: usize,
}

impl Words {
    /// `built_as` is the dialect whose mark the image bears, which settles how it is entered.
    pub fn new(
        dialect: &'static Dialect,
        built_as: &Dialect,
        mut interpreter: Option<Interpreter>,
        machine: &mut Machine,
    ) -> Self {
        // Newer words may have taken the names by which these were looked up.
        if let (Entry::Fixed, Some(interpreter), Some([_, not_found, tib])) =
            (built_as.entry, &mut interpreter, directory(machine))
        {
            interpreter.tib = tib;
            machine.set_watch(Some(not_found));
        }
        let cells = machine.memory();
        let find = |name: &[u8]| interpreter?.dictionary.find(cells, name);
        // The first release has no mark, but it alone has `err:fail`.
        let has_our_listener = cells.get(LISTENER_MARK) == Some(&Device::Listener.kind())
            || find(b"err:fail").is_some();
        Self {
            dialect,
            interpreter,
            first_heap: cells.get(HEAP).copied().unwrap_or(0),
            has_our_listener,
            definitions: Vec::new(),
            entry: built_as.entry,
            compiler: find(b"Compiler"),
            searched: (0, 0),
        }
    }

    /// Whether the image parses its own input, and so keeps a dictionary of its own kind.
    pub fn reads_lines(&self) -> bool {
        self.dialect.feeding == Feeding::Lines
    }

    /// The xt of the newest visible word of this name.
    pub fn find(&self, machine: &Machine, name: &[u8]) -> Option<Cell> {
        let memory = machine.memory();
        if self.reads_lines() {
            let mut all = dialect::headers(memory).into_iter();
            return all.rfind(|it| !it.hidden && it.name == name).map(|it| it.xt);
        }
        let (dictionary, name) = (self.interpreter?.dictionary, self.decode(name));
        let is_it = |&header: &usize| dictionary.name(memory, header).eq(name.iter().copied());
        Dictionary::headers(memory).find(is_it).map(|header| memory[header + 1])
    }

    /// The visible names that can be shown, newest first.
    pub fn names(&self, machine: &Machine) -> Vec<String> {
        let (memory, mut seen) = (machine.memory(), HashSet::new());
        let names: Vec<_> = match self.interpreter {
            None => Vec::new(),
            Some(_) if self.reads_lines() => dialect::headers(memory)
                .into_iter()
                .rev()
                .filter(|it| !it.hidden)
                .map(|it| it.name)
                .collect(),
            Some(Interpreter { dictionary, .. }) => Dictionary::headers(memory)
                .take_while(|&header| seen.insert(header))
                .map(|header| text::encode(self.dialect.encoding, dictionary.name(memory, header)))
                .collect(),
        };
        let names = names.into_iter().filter_map(|name| String::from_utf8(name).ok());
        names.filter(|name| !name.contains(char::is_control)).collect()
    }

    pub fn decode(&self, bytes: &[u8]) -> Vec<Cell> {
        text::decode(self.dialect.encoding, bytes)
    }

    pub fn token_in_tib(&self, machine: &Machine) -> Vec<u8> {
        let read = |tib| text::string_at(self.dialect.encoding, machine.memory(), tib).ok();
        self.interpreter.and_then(|it| read(it.tib)).unwrap_or_default()
    }

    pub fn is_compiling(&self, machine: &Machine) -> bool {
        self.compiler.and_then(|at| machine.memory().get(at as usize)).is_some_and(|&on| on != 0)
    }

    pub fn stop_compiling(&self, machine: &mut Machine) {
        self.compiler.and_then(|at| machine.store(at, 0).ok());
    }

    pub fn progress(&self, machine: &Machine) -> Progress {
        let cell = |address: usize| machine.memory().get(address).copied().unwrap_or(0);
        Progress {
            heap: cell(HEAP),
            newest: cell(DICTIONARY),
            is_compiling: self.is_compiling(machine),
            definitions: self.definitions.len(),
        }
    }

    /// Notes that `place` made the words that have appeared since `before`, unless a file that it
    /// included did.
    pub fn credit(&mut self, place: &Place, before: Progress, now: Progress) {
        let has_grown = match self.reads_lines() {
            true => now.heap > before.heap,
            false => now.newest > before.newest,
        };
        if has_grown && now.definitions == before.definitions {
            self.definitions.push((before.heap..=now.heap, place.clone()));
        }
    }

    /// Where the word with this xt was defined.
    pub fn origin(&self, xt: Cell) -> Option<&Place> {
        self.definitions.iter().rfind(|(heap, _)| heap.contains(&xt)).map(|(_, place)| place)
    }

    /// Finds the word that is to get the next token.
    pub fn follow_interpret(&mut self, machine: &Machine) {
        match (self.entry, &mut self.interpreter) {
            (Entry::Fixed, Some(interpreter)) => {
                if let Some([xt, _, tib]) = directory(machine) {
                    (interpreter.xt, interpreter.tib) = (xt, tib);
                }
            }
            _ => self.follow_newest_interpret(machine),
        }
    }

    /// A new `interpret` takes effect once it is complete. Only the headers added since the last
    /// search need looking at.
    fn follow_newest_interpret(&mut self, machine: &Machine) {
        let is_compiling = self.is_compiling(machine);
        let Some(interpreter) = self.interpreter.as_mut().filter(|_| !is_compiling) else { return };
        let (memory, (newest, found)) = (machine.memory(), self.searched);
        let name = b"interpret".map(Cell::from);
        let is_it = |header| interpreter.dictionary.name(memory, header).eq(name);
        let header = Dictionary::headers(memory).find_map(|header| match header {
            _ if is_it(header) => Some(header),
            _ => ((found..=newest as usize).contains(&header) && is_it(found)).then_some(found),
        });
        if let Some(header) = header {
            (self.searched, interpreter.xt) = ((memory[DICTIONARY], header), memory[header + 1]);
        }
    }
}

/// The xts of `interpret` and `err:notfound`, and the TIB, in an image that lists them.
fn directory(machine: &Machine) -> Option<[Cell; 3]> {
    machine.memory().get(TIB_DIRECTORY..)?.first_chunk().copied()
}
