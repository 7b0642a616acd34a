//! Lets the engine use the in-memory devices of `nga-host`.

use nga_host::{Cell, MemoryDevices, Trap, device};

use crate::machine::{Devices, Machine};
use crate::shortcuts::{Printing, Shortcuts};

impl Devices for MemoryDevices {
    fn slots(&self) -> &[(Cell, Cell)] {
        nga_host::Devices::slots(self)
    }

    fn invoke(&mut self, kind: Cell, machine: &mut Machine) -> Result<(), Trap> {
        let plain = match kind {
            device::OUTPUT | device::FILES | device::UNIX => machine.lend(),
            _ => machine.lend_for_storing(),
        };
        nga_host::Devices::invoke(self, kind, plain)
    }

    fn shortcuts(&self) -> Shortcuts {
        Shortcuts { printing: Printing::Bytes, ..Shortcuts::default() }
    }

    fn print(&mut self, bytes: &[u8]) -> Result<(), Trap> {
        self.output.extend_from_slice(bytes);
        Ok(())
    }
}
