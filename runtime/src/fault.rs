//! The ways in which a run is cut short.

use std::fmt::{self, Display};
use std::io;

use nga_host::{Cell, Trap};

use crate::world::file_system::Refusal;

/// Why the machine or a device could not go on.
#[derive(Debug)]
pub enum Fault {
    Trap(Trap),
    /// A cause that the machine has no name for. It completes `file:line: token: `.
    Cause(String),
    /// The same, where the world does not allow what the program asked for.
    Refused(String),
    /// The world's stopper has been raised.
    Interrupted,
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

    /// As [`Self::cannot`], for an error of the world's files, which may be a refusal.
    #[cold]
    pub fn of_files(action: impl Display, error: io::Error) -> Self {
        let cause = format!("cannot {action}: {error}");
        if Refusal::is_in(&error) { Self::Refused(cause) } else { Self::Cause(cause) }
    }

    #[cold]
    pub fn unknown_operation(number: Cell) -> Self {
        Trap::UnknownOperation(number).into()
    }
}

impl Display for Fault {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Trap(trap) => trap.fmt(f),
            Self::Cause(cause) | Self::Refused(cause) => cause.fmt(f),
            Self::Interrupted => f.write_str("interrupted"),
            Self::Ended(Ended::ReaderGone) => f.write_str("nobody reads the output any more"),
            Self::Ended(_) => f.write_str("the run has ended"),
        }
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
