//! Which devices an image gets: those of its dialect, adjusted to the time that it comes from.
//!
//! Releases of RETRO 12 have changed what a type or an operation means without changing its
//! version. So the host goes by the words that the image holds.

use nga_host::{Cell, Dictionary, Machine};
use retro_source::Dialect;
use retro_source::dialect::devices::{ADDED_LATER, Device};

use super::clock::TIMESTAMP;
use super::floats::{FIRST_OF_COSINE_AND_TANGENT, SECOND_OF_COSINE_AND_TANGENT};

/// The cells of a word that pushes a number and calls another.
const SHORT_WORD: Cell = 5;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Table {
    slots: Vec<(Cell, Cell)>,
    devices: Vec<Device>,
    /// The xt of `clock:timestamp`, if the image has it.
    timestamp: Option<Cell>,
}

impl Table {
    pub fn of(dialect: &Dialect, cells: &[Cell], dictionary: Option<Dictionary>) -> Self {
        let find = |name: &str| dictionary?.find(cells, name.as_bytes());
        let adjust = |device| match device {
            Device::Gopher if find("gopher:get").is_none() => Device::Clock,
            Device::Unix { executes: false } if find("unix:execute").is_some() => {
                Device::Unix { executes: true }
            }
            // The word's first literal is the number of its operation.
            Device::Floats { .. } => match find("f:cos").and_then(|xt| first_literal(cells, xt)) {
                Some(FIRST_OF_COSINE_AND_TANGENT) => Device::Floats { tangent_first: false },
                Some(SECOND_OF_COSINE_AND_TANGENT) => Device::Floats { tangent_first: true },
                _ => device,
            },
            _ => device,
        };
        let mut table: Vec<_> =
            dialect.devices.iter().map(|&(version, device)| (version, adjust(device))).collect();
        for (word, device) in ADDED_LATER {
            if !table.contains(&(0, device)) && find(word).is_some() {
                table.push((0, device));
            }
        }
        let has_gopher = table.iter().any(|&(_, device)| device == Device::Gopher);
        let timestamp = has_gopher.then(|| find("clock:timestamp")).flatten();
        Self { timestamp, ..Self::listing(&table) }
    }

    /// Just these devices, each with its version. A dialect's own image needs no adjusting.
    pub fn listing(table: &[(Cell, Device)]) -> Self {
        Self {
            slots: table.iter().map(|&(version, device)| (version, device.kind())).collect(),
            devices: table.iter().map(|&(_, device)| device).collect(),
            timestamp: None,
        }
    }

    /// The devices of these types, in this order. The error is a type that the table lacks.
    pub fn only(&self, kinds: &[Cell]) -> Result<Self, Cell> {
        let entry = |&kind| {
            let slot = self.slots.iter().position(|slot| slot.1 == kind).ok_or(kind)?;
            Ok((self.slots[slot].0, self.devices[slot]))
        };
        let table = kinds.iter().map(entry).collect::<Result<Vec<_>, Cell>>()?;
        Ok(Self { timestamp: self.timestamp, ..Self::listing(&table) })
    }

    pub fn slots(&self) -> &[(Cell, Cell)] {
        &self.slots
    }

    pub fn device(&self, kind: Cell) -> Option<Device> {
        self.slots.iter().position(|slot| slot.1 == kind).map(|slot| self.devices[slot])
    }

    /// An image may have the words of both the gopher client and the clock, which share a type.
    /// They share only one operation, and there the word that is running tells which is meant.
    pub fn means_clock(&self, machine: &Machine) -> bool {
        self.timestamp.is_some_and(|xt| {
            let is_in_word = |address| (xt..xt.saturating_add(SHORT_WORD)).contains(address);
            machine.data_stack().last() != Some(&TIMESTAMP)
                || machine.address_stack().iter().any(is_in_word)
        })
    }
}

fn first_literal(cells: &[Cell], xt: Cell) -> Option<Cell> {
    cells.get(usize::try_from(xt).ok()? + 1).copied()
}
