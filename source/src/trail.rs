//! What each line of source leaves in a machine: cells, headers and values.

use nga_host::Machine;
use nga_host::address::HEAP;

use crate::diagnostic::Diagnostic;
use crate::dialect::Dialect;
use crate::file::Source;

/// A piece of source that made the heap or the dictionary grow.
#[derive(Debug)]
pub struct Growth {
    /// The first cell that it laid down.
    pub from: usize,
    /// The index of the file among the sources.
    pub file: usize,
    /// The line in that file.
    pub line: usize,
}

/// What each line of source has left in the machine.
pub struct Trail {
    dialect: &'static Dialect,
    heap: usize,
    highest_header: usize,
    pub headers: Vec<Growth>,
    pub growth: Vec<Growth>,
    /// The file and line at which each value came onto the data stack, bottom first.
    values: Vec<(usize, usize)>,
}

impl Trail {
    pub fn new(machine: &Machine) -> Self {
        let dialect = Dialect::of(machine.memory());
        Self {
            dialect,
            heap: address_in(machine, HEAP),
            highest_header: dialect.style.newest(machine.memory()),
            headers: Vec::new(),
            growth: Vec::new(),
            values: Vec::new(),
        }
    }

    /// Notes what has changed since the last piece of source.
    pub fn follow(&mut self, machine: &Machine, file: usize, line: usize) {
        let (heap, header) =
            (address_in(machine, HEAP), self.dialect.style.newest(machine.memory()));
        if header > self.highest_header {
            self.highest_header = header;
            self.headers.push(Growth { from: header, file, line });
        }
        self.growth.truncate(self.growth.partition_point(|it| it.from < heap));
        if heap > self.heap {
            self.growth.push(Growth { from: self.heap, file, line });
        }
        self.heap = heap;
        self.values.resize(machine.data_stack().len(), (file, line));
    }

    /// The line that put a value on the stack, given its place from the bottom.
    pub fn line_of_value(&self, slot: usize) -> usize {
        self.values[slot].1
    }

    /// A warning for each line whose values are still on the stack.
    pub fn leftovers(&self, sources: &[Source]) -> impl Iterator<Item = Diagnostic> {
        self.values.chunk_by(PartialEq::eq).map(|values| {
            let (file, line) = values[0];
            let message = match values.len() {
                1 => "1 value is left on the stack".into(),
                count => format!("{count} values are left on the stack"),
            };
            Diagnostic::at(&sources[file].name, line, message).warning()
        })
    }
}

/// The address that a variable of the image holds.
fn address_in(machine: &Machine, variable: usize) -> usize {
    machine.memory()[variable].max(0) as usize
}
