//! Devices for random programs, with or without shortcuts. One of them does all that a device may.

use nga_engine::FloatOperation::{self, *};
use nga_engine::{Devices, Machine, Printing, Shortcuts, Unread};
use nga_host::{Cell, Trap, device};

const ODDITIES: Cell = 77;
const SLOTS: [(Cell, Cell); 4] =
    [(0, device::OUTPUT), (1, device::FLOATS), (0, device::FILES), (0, ODDITIES)];

#[rustfmt::skip]
const FLOATS: [Option<FloatOperation>; 30] = [
    Some(FromNumber), Some(FromText), Some(ToNumber), None, Some(Add),
    Some(Subtract), Some(Multiply), Some(Divide), Some(Floor), Some(Ceiling),
    Some(SquareRoot), Some(Equal), Some(NotEqual), Some(Less), Some(Greater),
    Some(Depth), Some(Dup), Some(Drop), Some(Swap), Some(Logarithm),
    Some(Power), Some(Sine), Some(Cosine), Some(Tangent), Some(ArcSine),
    Some(ArcCosine), Some(ArcTangent), Some(Push), Some(Pop), Some(SecondDepth),
];
const WRITABLE: Cell = 3;
const FILE: &[u8] = b"a file that is short, so that reading reaches its end";

#[derive(Debug, Default, PartialEq)]
pub struct Seen {
    output: Vec<u8>,
    /// How far the files of the handles from 1 on have been read. The first and the last share a window.
    positions: [usize; 5],
    /// What has been written to the file [`WRITABLE`].
    written: Vec<u8>,
    oddities: Cell,
}

#[derive(Default)]
pub struct TestDevices {
    shortcuts: Shortcuts,
    is_calling_back: bool,
    pub seen: Seen,
}

impl TestDevices {
    pub fn with_shortcuts(printing: Printing) -> Self {
        let shortcuts = Shortcuts { printing, floats: &FLOATS, files: true };
        Self { shortcuts, ..Self::default() }
    }

    /// Keeps what has to be compared short.
    pub fn forget_output(&mut self) {
        self.seen.output.clear();
        self.seen.written.clear();
    }

    fn position(&mut self, handle: Cell) -> Option<&mut usize> {
        self.seen
            .positions
            .get_mut((handle as usize).wrapping_sub(1))
            .filter(|_| handle != WRITABLE)
    }

    /// Runs the program from its start for a while, within the present run.
    fn call_back(&mut self, machine: &mut Machine) -> Result<(), Trap> {
        let (ip, fuel, addresses) = (machine.ip, machine.fuel, machine.address_stack().to_vec());
        if std::mem::replace(&mut self.is_calling_back, true) {
            return Ok(());
        }
        machine.set_ip(0);
        machine.set_fuel(500);
        let result = machine.run(self);
        self.is_calling_back = false;
        machine.set_ip(ip);
        machine.set_fuel(fuel);
        machine.set_address_stack(&addresses);
        match result {
            Err(Trap::OutOfFuel) | Ok(_) => Ok(()),
            Err(trap) => Err(trap),
        }
    }

    /// Each operation is harmless most of the time, so that native code comes to count on that.
    fn oddity(&mut self, operation: Cell, machine: &mut Machine) -> Result<(), Trap> {
        self.seen.oddities += 1;
        let count = self.seen.oddities;
        let top = machine.pop()?;
        machine.push(
            top ^ (self.seen.output.len() + self.seen.positions[0] + self.seen.written.len())
                as Cell,
        )?;
        match operation {
            _ if count % 13 != 0 => {}
            0 => machine.push(count)?,
            1 => machine.store(count % 128, count % 11)?,
            2 => {
                let deeper = [machine.address_stack(), &[machine.ip]].concat();
                machine.set_address_stack(&deeper);
            }
            3 => machine.set_fuel(machine.fuel / 2),
            4 => machine.floats().main.push(0.5).map_err(|_| Trap::Device)?,
            5 => self.call_back(machine)?,
            6 => return Err(Trap::Device),
            _ => {}
        }
        Ok(())
    }
}

impl Devices for TestDevices {
    fn slots(&self) -> &[(Cell, Cell)] {
        &SLOTS
    }

    fn invoke(&mut self, kind: Cell, machine: &mut Machine) -> Result<(), Trap> {
        match (kind, machine.pop()?) {
            (device::OUTPUT, c) => self.print(&[c as u8]),
            (device::FLOATS, number @ 0..30) => {
                let operation = FLOATS[number as usize].ok_or(Trap::UnknownOperation(number))?;
                machine.float(operation).map_err(|_| Trap::Device)
            }
            (device::FILES, device::file::READ) => {
                let handle = machine.pop()?;
                let position = self.position(handle).ok_or(Trap::BadHandle(handle))?;
                let byte = FILE.get(*position).copied();
                *position = if byte.is_some() { *position + 1 } else { 0 };
                machine.push(byte.unwrap_or(0).into())
            }
            (device::FILES, device::file::TELL) => {
                let handle = machine.pop()?;
                machine.push(*self.position(handle).ok_or(Trap::BadHandle(handle))? as Cell)
            }
            (device::FILES, device::file::WRITE) => match machine.pop()? {
                WRITABLE => machine.pop().map(|byte| self.seen.written.push(byte as u8)),
                handle => Err(Trap::BadHandle(handle)),
            },
            (ODDITIES, operation) => self.oddity(operation, machine),
            (_, operation) => Err(Trap::UnknownOperation(operation)),
        }
    }

    fn shortcuts(&self) -> Shortcuts {
        self.shortcuts
    }

    fn print(&mut self, bytes: &[u8]) -> Result<(), Trap> {
        self.seen.output.extend_from_slice(bytes);
        Ok(())
    }

    fn unread(&mut self, handle: Cell) -> Unread<'_> {
        let unread = |&mut at: &mut usize| Unread { bytes: &FILE[at..], position: at as u64 };
        self.position(handle).map(unread).unwrap_or_default()
    }

    fn room(&mut self, handle: Cell) -> usize {
        if handle == WRITABLE { 20 - self.seen.written.len() % 20 } else { 0 }
    }

    fn append(&mut self, _: Cell, bytes: &[u8]) {
        self.seen.written.extend_from_slice(bytes);
    }

    fn consume(&mut self, handle: Cell, count: usize) {
        *self.position(handle).unwrap() += count;
    }
}
