//! What the host knows of the words in a running image.

use std::ops::RangeInclusive;
use std::sync::Arc;

use nga_engine::Machine;
use nga_host::Cell;
use nga_host::address::HEAP;
use retro_source::Dialect;
use retro_source::ImageFile;
use retro_source::dialect::devices::Device;
use retro_source::feeder::Feeder;
use retro_source::headers::Header;

use crate::report::Place;

/// An image whose `listen` uses the listener device holds that device's type in this cell.
const LISTENER_MARK: usize = 11;

#[derive(Clone)]
pub struct Words {
    pub dialect: &'static Dialect,
    /// Absent for an image that has no dictionary.
    pub feeder: Option<Feeder>,
    /// `Heap` when the image was loaded. What lies above it is the user's.
    pub first_heap: Cell,
    /// The image as it was loaded.
    pub shipped: Arc<ImageFile>,
    /// Whether the image's listener is ours, which can survive a trap.
    pub has_our_listener: bool,
    /// Whether it has the listener of another release, which never sees the end of its input.
    pub has_deaf_listener: bool,
    /// The stretches of the heap in which words were started, and the places that did so.
    definitions: Vec<(RangeInclusive<Cell>, Place)>,
}

/// How far the image had got at some moment.
#[derive(Clone, Copy, Debug, Default)]
pub struct Frontier {
    pub heap: Cell,
    /// The address of the header that was made last.
    pub newest: usize,
    pub is_compiling: bool,
    definitions: usize,
}

impl Words {
    pub fn new(dialect: &'static Dialect, feeder: Option<Feeder>, file: &Arc<ImageFile>) -> Self {
        let cells = file.image.cells();
        let has = |name: &[u8]| {
            feeder.as_ref().is_some_and(|it| it.dictionary().find(cells, name).is_some())
        };
        // The first release has no mark, but it alone has `err:fail`.
        let has_our_listener =
            cells.get(LISTENER_MARK) == Some(&Device::Listener.kind()) || has(b"err:fail");
        Self {
            dialect,
            first_heap: cells.get(HEAP).copied().unwrap_or(0),
            shipped: Arc::clone(file),
            has_our_listener,
            has_deaf_listener: !has_our_listener && has(b"listen"),
            definitions: Vec::new(),
            feeder,
        }
    }

    /// The newest visible word of this name.
    pub fn header(&self, machine: &Machine, name: &[u8]) -> Option<Header> {
        let Dialect { style, encoding, .. } = self.dialect;
        style.find(machine.memory(), self.feeder.as_ref()?.dictionary(), *encoding, name)
    }

    /// The xt of that word.
    pub fn find(&self, machine: &Machine, name: &[u8]) -> Option<Cell> {
        self.header(machine, name).map(|header| header.xt)
    }

    /// The visible names that can be shown, newest first.
    pub fn names(&self, machine: &Machine) -> Vec<String> {
        let Dialect { style, encoding, .. } = self.dialect;
        let names = self
            .feeder
            .iter()
            .flat_map(|it| style.names(machine.memory(), it.dictionary(), *encoding));
        let names = names.filter_map(|name| String::from_utf8(name).ok());
        names.filter(|name| !name.contains(char::is_control)).collect()
    }

    pub fn token_in_tib(&self, machine: &Machine) -> Vec<u8> {
        self.feeder.as_ref().map(|it| it.token(machine.memory())).unwrap_or_default()
    }

    pub fn is_compiling(&self, machine: &Machine) -> bool {
        self.feeder.as_ref().is_some_and(|it| it.is_compiling(machine.memory()))
    }

    pub fn stop_compiling(&self, machine: &mut Machine) {
        self.feeder.as_ref().and_then(|it| machine.store(it.compiler()?, 0).ok());
    }

    pub fn frontier(&self, machine: &Machine) -> Frontier {
        Frontier {
            heap: machine.memory().get(HEAP).copied().unwrap_or(0),
            newest: self.dialect.style.newest(machine.memory()),
            is_compiling: self.is_compiling(machine),
            definitions: self.definitions.len(),
        }
    }

    /// Notes that `place` made the words that have appeared since `before`, unless a file that it
    /// included did.
    pub fn credit(&mut self, place: &Place, before: Frontier, now: Frontier) {
        if now.newest > before.newest && now.definitions == before.definitions {
            self.definitions.push((before.heap..=now.heap, place.clone()));
        }
    }

    /// Where the word with this xt was defined.
    pub fn origin(&self, xt: Cell) -> Option<&Place> {
        self.definitions.iter().rfind(|(heap, _)| heap.contains(&xt)).map(|(_, place)| place)
    }
}
