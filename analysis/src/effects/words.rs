//! All that is known so far of the words in some memory.

use std::collections::{BTreeSet, HashMap};
use std::ops::Range;
use std::rc::Rc;

use nga_host::Cell;

use super::behaviour::Behaviour;
use super::effect::Effect;
use super::memory::Memory;
use super::roles::Role;

/// The behaviour of the words in some memory. Each is worked out when it is first asked for.
pub struct Effects<'a> {
    pub(super) memory: Memory<'a>,
    /// The xts of the words.
    pub(super) entries: BTreeSet<Cell>,
    pub(super) roles: HashMap<Cell, Role>,
    pub(super) promises: HashMap<Cell, Promise>,
    /// What callers go by, for each word that has been walked.
    pub(super) known: HashMap<Cell, Rc<Behaviour>>,
    /// The words that are being walked, outermost first, each with what its calls of itself go by.
    pub(super) open: Vec<(Cell, Option<Rc<Behaviour>>)>,
}

/// What a word's callers are to assume of it, on the word of a comment or of the glossary.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Promise {
    /// It has this effect, whatever its code does at present.
    Always(Effect),
    /// It has this effect, if a device keeps its code from telling.
    ForDevice(Effect),
    /// It has this effect, if anything but a quotation keeps its code from telling.
    Documented(Effect),
    /// Nothing can be assumed.
    Nothing,
}

impl Effects<'_> {
    /// Whether a word or a quotation starts at an address.
    pub(super) fn starts_code(&self, address: Cell) -> bool {
        self.entries.contains(&address) || self.memory.follows_jump(address)
    }

    /// The cells from an xt up to the next.
    pub(super) fn extent(&self, xt: Cell) -> Range<Cell> {
        xt..self.entries.range(xt.saturating_add(1)..).next().copied().unwrap_or(Cell::MAX)
    }

    pub(super) fn is_promised_outright(&self, xt: Cell) -> bool {
        matches!(self.promises.get(&xt), Some(Promise::Always(_)))
    }
}
