//! The devices that only a whole process can offer. A world brings them along, or lacks them.

use nga_host::Cell;

use super::call::{Call, Request};
use super::files::OpenFiles;
use crate::fault::Fault;

/// Each method finds the operands on the stack.
pub trait System: Send {
    /// An operation of the Unix device that starts, signals or waits for a process.
    fn process(
        &mut self,
        operation: Cell,
        call: &mut Call,
        files: &mut OpenFiles,
    ) -> Result<Option<Request>, Fault>;

    /// The gopher device.
    fn gopher(&mut self, call: &mut Call, files: &mut OpenFiles) -> Result<(), Fault>;

    /// The socket device.
    fn socket(&mut self, call: &mut Call, files: &mut OpenFiles) -> Result<(), Fault>;

    /// An operation of the terminal device that changes its modes.
    fn terminal(&mut self, operation: Cell, call: &mut Call) -> Result<Option<Request>, Fault>;

    /// Whether Ctrl-C was typed since the last call. From the first call on, it does nothing else.
    fn was_interrupted(&mut self) -> bool;
}
