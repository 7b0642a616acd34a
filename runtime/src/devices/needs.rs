//! What each device operation needs of the world. It is looked up before any of the call happens.

use nga_host::Cell;
use nga_host::device::scripting::{ARGUMENT, ARGUMENT_COUNT, SCRIPT_NAME};
use retro_source::dialect::devices::{CURRENT_FILE, Device};

use super::listener::{BEGIN_LINE, END_TOKEN, GUARD, KEEP_ALIVE};
use super::scripting::LINE_TEXT;
use super::simple::TERMINAL_SIZE;
use super::unix;
use crate::fault::Fault;

/// A part of a world.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Need {
    Files,
    Clock,
    Random,
    Environment,
    Processes,
    Network,
    TerminalModes,
}

impl Need {
    /// What a call needs beyond the standard streams and the arguments, which every world has.
    /// `operation` is the top of the stack. One that is not listed needs all that its device can.
    pub fn of(device: Device, operation: Option<Cell>) -> Option<Self> {
        use Device::*;
        Some(match (device, operation) {
            (Output | Keyboard { .. } | Floats { .. }, _)
            | (ErrorHandlers | Notices | Cores | Unsigned | Glossary, _)
            | (
                Scripting,
                Some(ARGUMENT_COUNT | ARGUMENT | SCRIPT_NAME | CURRENT_FILE..=LINE_TEXT),
            )
            | (Unix { .. }, Some(unix::EXIT))
            | (Unix { executes: false }, Some(unix::PRINT_NUMBER | unix::PRINT_TEXT))
            | (Terminal, Some(TERMINAL_SIZE))
            | (Listener, Some(KEEP_ALIVE | BEGIN_LINE | GUARD | END_TOKEN)) => return None,
            (Files { .. } | Folders | Blocks | Image | Scripting, _)
            | (Unix { .. }, Some(unix::CLOSE_PIPE | unix::WRITE | unix::CHANGE_FOLDER)) => {
                Self::Files
            }
            (Clock, _)
            | (Unix { .. }, Some(unix::SLEEP))
            | (Unix { executes: false }, Some(unix::CLOCK_FIRST..=unix::CLOCK_LAST)) => Self::Clock,
            (Random, _) => Self::Random,
            (Gopher | Sockets, _) => Self::Network,
            (Unix { .. }, Some(unix::GET_VARIABLE | unix::PUT_VARIABLE)) => Self::Environment,
            (Terminal, _) => Self::TerminalModes,
            (Unix { .. } | Listener, _) => Self::Processes,
        })
    }

    /// The fault of a program that has this need, in the world of this name, which cannot meet it.
    pub fn refusal(self, world: &str) -> Fault {
        let refused = match self {
            Self::Files => "files",
            Self::Clock => "clock",
            Self::Random => "random numbers",
            Self::Environment => "environment",
            Self::Processes => "processes or signals",
            Self::Network => "network",
            Self::TerminalModes => "control of the terminal",
        };
        Fault::Refused(format!("{world} allows no {refused}"))
    }
}
