//! Lets the engine use the in-memory devices of `nga-host`.

use nga_host::device::scripting::{ARGUMENT, SCRIPT_NAME};
use nga_host::device::{FILES, SCRIPTING, file};
use nga_host::{Cell, Image, Limits, MemoryDevices, Trap};

use crate::machine::{Devices, Machine};
use crate::shortcuts::{Printing, Shortcuts, Unread};

impl Devices for MemoryDevices {
    fn slots(&self) -> &[(Cell, Cell)] {
        nga_host::Devices::slots(self)
    }

    fn invoke(&mut self, kind: Cell, machine: &mut Machine) -> Result<(), Trap> {
        // These devices store nothing but an argument, into the buffer that they are given.
        let plain = match (kind, machine.data_stack()) {
            (SCRIPTING, &[.., buffer, _, ARGUMENT] | &[.., buffer, SCRIPT_NAME]) => {
                let longest = self.arguments.iter().map(Vec::len).max().unwrap_or(0);
                machine.lend(buffer, longest + 1)
            }
            _ => machine.lend(0, 0),
        };
        nga_host::Devices::invoke(self, kind, plain)
    }

    fn shortcuts(&self) -> Shortcuts {
        Shortcuts { printing: Printing::Bytes, files: true, ..Shortcuts::default() }
    }

    fn print(&mut self, bytes: &[u8]) -> Result<(), Trap> {
        self.output.extend_from_slice(bytes);
        Ok(())
    }

    fn unread(&mut self, handle: Cell) -> Unread<'_> {
        let Some((bytes, &mut position)) = self.reading(handle) else { return Unread::default() };
        Unread { bytes: &bytes[position..], position: position as u64 }
    }

    fn consume(&mut self, handle: Cell, count: usize) {
        if let Some((_, position)) = self.reading(handle) {
            *position += count;
        }
    }

    fn room(&mut self, handle: Cell) -> usize {
        let is_writable =
            self.reading(handle).is_none() && operate(self, [[handle, file::TELL]]).is_some();
        if is_writable { usize::MAX } else { 0 }
    }

    fn append(&mut self, handle: Cell, bytes: &[u8]) {
        operate(self, bytes.iter().map(|&byte| [byte.into(), handle, file::WRITE]));
    }
}

/// Carries out operations of the file device on a machine of their own, each given as its stack.
fn operate<const N: usize>(
    devices: &mut MemoryDevices,
    operations: impl IntoIterator<Item = [Cell; N]>,
) -> Option<()> {
    let limits = Limits { memory: 0, data: N, address: 0 };
    let mut machine = nga_host::Machine::new(&Image::new(Vec::new()), limits).ok()?;
    operations.into_iter().try_for_each(|stack| {
        stack.into_iter().try_for_each(|n| machine.push(n)).ok()?;
        nga_host::Devices::invoke(devices, FILES, &mut machine).ok()
    })
}
