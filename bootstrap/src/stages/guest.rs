//! The machine in which the host extends an image, and its one device.

use std::ops::Deref;

use nga_engine::Engine;
use nga_host::device::OUTPUT;
use nga_host::{Cell, Interpreter, Machine, Stop, Trap};

use crate::source::dialect::habits::Encoding;
use crate::source::text;

/// Stage0's own image is always built on the plain machine, with no code of the engine around it.
pub(super) enum Runner {
    Plain(Machine),
    Fast(Box<nga_engine::Machine>),
}

impl Runner {
    pub fn new(machine: Machine, engine: Engine) -> Self {
        match engine {
            Engine::Plain => Self::Plain(machine),
            _ => Self::Fast(Box::new(nga_engine::Machine::new(machine, engine))),
        }
    }

    /// Sets the machine up to interpret a piece of source, with so much fuel.
    pub fn begin(&mut self, image: &Interpreter, text: &[Cell], fuel: u64) -> Result<(), Trap> {
        match self {
            Self::Plain(machine) => {
                machine.fuel = fuel;
                image.begin_text(machine, text)
            }
            Self::Fast(machine) => {
                machine.set_fuel(fuel);
                machine.begin(image, text)
            }
        }
    }

    pub fn run(&mut self, printer: &mut Printer) -> Result<Stop, Trap> {
        match self {
            Self::Plain(machine) => machine.run(printer),
            Self::Fast(machine) => machine.run(printer),
        }
    }

    pub fn store(&mut self, address: Cell, n: Cell) -> Result<(), Trap> {
        match self {
            Self::Plain(machine) => machine.store(address, n),
            Self::Fast(machine) => machine.store(address, n),
        }
    }
}

impl Deref for Runner {
    type Target = Machine;

    fn deref(&self) -> &Machine {
        match self {
            Self::Plain(machine) => machine,
            Self::Fast(machine) => machine,
        }
    }
}

/// The guest's only device.
pub(super) struct Printer {
    /// What a cell of the guest's strings holds.
    pub encoding: Encoding,
    pub output: Vec<u8>,
}

impl Printer {
    const SLOTS: &[(Cell, Cell)] = &[(0, OUTPUT)];

    fn put(&mut self, c: Cell) {
        self.output.extend(text::encode(self.encoding, [c]));
    }
}

impl nga_host::Devices for Printer {
    fn slots(&self) -> &[(Cell, Cell)] {
        Self::SLOTS
    }

    fn invoke(&mut self, _kind: Cell, machine: &mut Machine) -> Result<(), Trap> {
        machine.pop().map(|c| self.put(c))
    }
}

impl nga_engine::Devices for Printer {
    fn slots(&self) -> &[(Cell, Cell)] {
        Self::SLOTS
    }

    fn invoke(&mut self, _kind: Cell, machine: &mut nga_engine::Machine) -> Result<(), Trap> {
        machine.pop().map(|c| self.put(c))
    }
}
