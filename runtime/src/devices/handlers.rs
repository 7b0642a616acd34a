//! The error device: words that a program wants called in place of a trap.

use nga_host::{Cell, Trap};
use retro_source::explain::FAILURE_SLOT;

use super::call::Call;
use crate::fault::Fault;

/// `xt id -`, where an xt of 0 removes the handler.
const SET: Cell = 0;
/// Only the first six have a trap, but a program may name others.
const IDS: usize = 64;

pub struct Handlers {
    xts: [Cell; IDS],
    /// While a handler runs, a trap is just a trap.
    pub is_busy: bool,
}

impl Default for Handlers {
    fn default() -> Self {
        Self { xts: [0; IDS], is_busy: false }
    }
}

impl Handlers {
    pub fn invoke(&mut self, call: &mut Call) -> Result<(), Fault> {
        match call.pop()? {
            SET => {
                let (id, xt) = (call.pop()?, call.pop()?);
                let missing = || Fault::Cause(format!("there is no error {id} to handle"));
                *self.xts.get_mut(id as usize).ok_or_else(missing)? = xt;
                Ok(())
            }
            other => Err(Fault::unknown_operation(other)),
        }
    }

    /// The word to call in place of `trap`, if there is one.
    pub fn of(&self, trap: Trap) -> Option<Cell> {
        let id = match trap {
            Trap::DataUnderflow => 1,
            Trap::DataOverflow => 2,
            Trap::AddressUnderflow => 3,
            Trap::AddressOverflow => 4,
            Trap::UnknownDevice(FAILURE_SLOT) => return None,
            Trap::BadAddress(_) | Trap::UnknownDevice(_) => 5,
            Trap::DivisionByZero => 6,
            _ => return None,
        };
        Some(self.xts[id]).filter(|&xt| xt != 0 && !self.is_busy)
    }
}
