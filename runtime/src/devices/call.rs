//! One invocation of a device: its operands, its results, and what it asks of the session.

use std::ffi::OsString;
use std::os::unix::ffi::OsStringExt;

use nga_engine::Machine;
use nga_host::{Cell, Trap};
use retro_source::dialect::habits::Encoding;
use retro_source::text;

use super::console::Console;
use super::keyboard::Keyboard;
use super::meter::Meter;
use crate::fault::Fault;
use crate::program::Program;
use crate::world::environment::Environment;
use crate::world::stopper::Stopper;

/// What every device can reach.
pub struct Call<'a> {
    pub machine: &'a mut Machine,
    pub console: &'a mut Console,
    pub keyboard: &'a mut Keyboard,
    pub meter: &'a mut Meter,
    pub stopper: &'a Stopper,
    pub environment: Option<&'a mut Environment>,
    pub encoding: Encoding,
}

/// What a device cannot do itself, since it takes running the machine or knowing its place.
pub enum Request {
    /// Run a file, and then go on.
    Include(Box<Program>),
    /// Run a listener's loop, and again after each error.
    KeepAlive(Cell),
    /// The next line of input is a command.
    BeginLine,
    /// A listener has interpreted the token in the TIB.
    EndToken,
    /// Show this with the current place, and go on.
    Warn(String),
    /// The same, and let the exit status show it.
    Complain(String),
}

/// A part of the world that a call is known to have been given, since its needs were looked up.
pub fn given<T>(part: Option<T>) -> Result<T, Fault> {
    part.ok_or(Trap::Device.into())
}

impl Call<'_> {
    pub fn pop(&mut self) -> Result<Cell, Trap> {
        self.machine.pop()
    }

    pub fn push(&mut self, n: impl Into<Cell>) -> Result<(), Fault> {
        Ok(self.machine.push(n.into())?)
    }

    pub fn push_flag(&mut self, flag: bool) -> Result<(), Fault> {
        self.push(-Cell::from(flag))
    }

    /// Has the host look at the machine before the next bundle runs.
    pub fn pause(&mut self) {
        self.meter.pause(self.machine);
    }

    /// Pops a string, and gives its bytes.
    pub fn pop_text(&mut self) -> Result<Vec<u8>, Trap> {
        let address = self.pop()?;
        text::string_at(self.encoding, self.machine.memory(), address)
    }

    /// Pops a string for the operating system, which takes any bytes.
    pub fn pop_name(&mut self) -> Result<OsString, Trap> {
        self.pop_text().map(OsString::from_vec)
    }

    /// Stores a string and its 0.
    pub fn store_text(&mut self, buffer: Cell, bytes: &[u8]) -> Result<(), Fault> {
        Ok(self.machine.store_text(buffer, &text::decode(self.encoding, bytes))?)
    }

    /// A stretch of memory, all of which must exist.
    pub fn cells(&self, start: Cell, count: usize) -> Result<&[Cell], Trap> {
        let memory = self.machine.memory();
        let rest = memory.get(start as usize..).ok_or(Trap::BadAddress(start))?;
        rest.get(..count).ok_or(Trap::BadAddress(memory.len() as Cell))
    }
}
