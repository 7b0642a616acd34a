//! Why a device could not do what a program asked.

use nga_host::Trap;

/// A trap, or a cause that the machine has no name for.
#[derive(Debug)]
pub enum Fault {
    Trap(Trap),
    /// Completes `file:line: token: `.
    Cause(String),
}

impl From<Trap> for Fault {
    fn from(trap: Trap) -> Self {
        Self::Trap(trap)
    }
}
