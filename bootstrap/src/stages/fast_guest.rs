//! Lets the host extend an image on an engine. Stage0's own image is never built in this way.

use nga_engine::{Devices, Engine, Machine};
use nga_host::{Cell, Interpreter, Stop, Trap};
use retro_source::extend::{Runner, SLOTS};

/// Puts a plain machine on an engine.
pub fn on(engine: Engine) -> impl Fn(nga_host::Machine) -> Box<dyn Runner> {
    move |machine| Box::new(FastGuest(Machine::new(machine, engine)))
}

struct FastGuest(Machine);

impl Runner for FastGuest {
    fn machine(&self) -> &nga_host::Machine {
        &self.0
    }

    fn begin(&mut self, interpreter: &Interpreter, piece: &[Cell], fuel: u64) -> Result<(), Trap> {
        self.0.set_fuel(fuel);
        self.0.begin(interpreter, piece)
    }

    fn run(&mut self, printed: &mut Vec<Cell>) -> Result<Stop, Trap> {
        self.0.run(&mut Output(printed))
    }

    fn store(&mut self, address: Cell, n: Cell) -> Result<(), Trap> {
        self.0.store(address, n)
    }
}

struct Output<'a>(&'a mut Vec<Cell>);

impl Devices for Output<'_> {
    fn slots(&self) -> &[(Cell, Cell)] {
        SLOTS
    }

    fn invoke(&mut self, _kind: Cell, machine: &mut Machine) -> Result<(), Trap> {
        machine.pop().map(|c| self.0.push(c))
    }
}
