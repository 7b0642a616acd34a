//! What `retro --sandbox` lets a program do. Whatever is not listed here is refused.

use nga_host::Machine;
use nga_host::device::scripting::{ARGUMENT, ARGUMENT_COUNT, SCRIPT_NAME};
use retro_source::dialect::devices::CURRENT_FILE;
use retro_source::dialect::devices::Device::{self, *};

use super::listener::{BEGIN_LINE, KEEP_ALIVE};
use super::scripting::LINE_TEXT;
use super::{terminal, unix};
use crate::fault::Fault;

/// Checks a device call before any of it happens. The operation is on top of the stack.
pub fn check(device: Device, machine: &Machine) -> Result<(), Fault> {
    let refused = match (device, machine.data_stack().last().copied()) {
        (Output | Keyboard { .. } | Floats { .. } | Random | Clock, _)
        | (ErrorHandlers | Notices | Cores | Unsigned, _)
        | (Scripting, Some(ARGUMENT_COUNT | ARGUMENT | SCRIPT_NAME | CURRENT_FILE..=LINE_TEXT))
        | (Unix { .. }, Some(unix::EXIT | unix::SLEEP))
        | (Unix { executes: false }, Some(unix::PRINT_NUMBER..=unix::CLOCK_LAST))
        | (Terminal, Some(terminal::SIZE))
        | (Listener, Some(KEEP_ALIVE | BEGIN_LINE)) => return Ok(()),
        (Files { .. } | Folders | Blocks | Image | Scripting, _)
        | (Unix { .. }, Some(unix::CLOSE_PIPE | unix::WRITE | unix::CHANGE_FOLDER)) => "files",
        (Gopher | Sockets, _) => "network",
        (Unix { .. }, Some(unix::GET_VARIABLE | unix::PUT_VARIABLE)) => "environment",
        (Terminal, _) => "control of the terminal",
        (Unix { .. } | Listener, _) => "processes or signals",
    };
    Err(Fault::Cause(format!("the sandbox allows no {refused}")))
}
