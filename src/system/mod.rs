//! The devices that act on the whole process: other processes, the network and the terminal's modes.

pub mod gopher;
mod processes;
mod services;
mod sockets;
mod terminal;
mod threads;
mod unix;

use std::net::Ipv4Addr;

use nga_host::Cell;
use retro_runtime::internal::{Call, Fault, OpenFiles, Request, System};

use crate::interrupt;
use sockets::Sockets;
use terminal::TerminalDevice;

pub struct RealSystem {
    sockets: Sockets,
    terminal: TerminalDevice,
}

impl RealSystem {
    pub fn new(bind: Option<Ipv4Addr>) -> Self {
        Self { sockets: Sockets::new(bind), terminal: TerminalDevice::default() }
    }
}

impl System for RealSystem {
    fn process(
        &mut self,
        operation: Cell,
        call: &mut Call,
        files: &mut OpenFiles,
    ) -> Result<Option<Request>, Fault> {
        unix::invoke(operation, call, files)
    }

    fn gopher(&mut self, call: &mut Call, files: &mut OpenFiles) -> Result<(), Fault> {
        gopher::invoke(call, files)
    }

    fn socket(&mut self, call: &mut Call, files: &mut OpenFiles) -> Result<(), Fault> {
        self.sockets.invoke(call, files)
    }

    fn terminal(&mut self, operation: Cell, call: &mut Call) -> Result<Option<Request>, Fault> {
        self.terminal.invoke(operation, call)
    }

    fn was_interrupted(&mut self) -> bool {
        interrupt::was_typed()
    }
}
