//! The terminal device: its modes. Every change is undone when the process ends.

use std::io::{self, IsTerminal};

use nga_host::Cell;
use nix::sys::termios::Termios;
use retro_runtime::internal::{Call, Fault, Request};

use crate::stdio::modes;

/// Keys arrive at once, and are not echoed.
const BY_KEY: Cell = 1;
/// Input comes by lines, and is echoed.
const BY_LINE: Cell = 2;
const SAVE: Cell = 3;
const RESTORE: Cell = 4;

#[derive(Default)]
pub struct TerminalDevice {
    saved: Option<Termios>,
}

impl TerminalDevice {
    pub fn invoke(&mut self, operation: Cell, call: &mut Call) -> Result<Option<Request>, Fault> {
        match operation {
            BY_KEY..=RESTORE => {
                let changed = self.change(operation);
                call.console.flush()?;
                let warning = |error| format!("cannot control the terminal: {error}");
                Ok(changed.err().map(warning).map(Request::Warn))
            }
            other => Err(Fault::unknown_operation(other)),
        }
    }

    fn change(&mut self, operation: Cell) -> io::Result<()> {
        if !io::stdin().is_terminal() {
            return Err(io::Error::other("standard input is not one"));
        }
        match (operation, &self.saved) {
            (BY_KEY, _) => modes::set(&modes::by_key(modes::get()?))?,
            (BY_LINE, _) => modes::set(&modes::by_line(modes::get()?))?,
            (SAVE, _) => self.saved = Some(modes::get()?),
            (_, Some(saved)) => modes::set(saved)?,
            (_, None) => modes::restore(),
        }
        Ok(())
    }
}

impl Drop for TerminalDevice {
    fn drop(&mut self) {
        modes::restore();
    }
}
