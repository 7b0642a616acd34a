//! The ways in which a run is cut short.

use std::fmt::Display;

use nga_host::{Cell, Trap};

/// Why the machine or a device could not go on.
#[derive(Debug)]
pub enum Fault {
    Trap(Trap),
    /// A cause that the machine has no name for. It completes `file:line: token: `.
    Cause(String),
    /// There is nothing left to explain.
    Ended(Ended),
}

/// How a run ended early. Whatever the user needs to know has been said.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Ended {
    /// The program asked to end with this status.
    Exit(Cell),
    /// An error has been reported.
    Failed,
    /// The program asked to leave every file that is being read.
    Aborted,
    /// The program's own handler took a trap, and returned.
    Handled,
    /// Nobody reads standard output any more.
    ReaderGone,
}

impl Fault {
    #[cold]
    pub fn cannot(action: impl Display, cause: impl Display) -> Self {
        Self::Cause(format!("cannot {action}: {cause}"))
    }

    #[cold]
    pub fn unknown_operation(number: Cell) -> Self {
        Trap::UnknownOperation(number).into()
    }
}

impl From<Trap> for Fault {
    fn from(trap: Trap) -> Self {
        Self::Trap(trap)
    }
}

impl From<Ended> for Fault {
    fn from(ended: Ended) -> Self {
        Self::Ended(ended)
    }
}
