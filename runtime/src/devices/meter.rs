//! The fuel of a session. The machine gets it a slice at a time, and the rest waits here.

use nga_engine::Machine;

pub struct Meter {
    /// How many bundles may run once the machine has spent what it holds.
    reserve: u64,
}

impl Meter {
    /// A meter with so much fuel, for a machine that is to hold none yet.
    pub fn new(fuel: u64, machine: &mut Machine) -> Self {
        machine.set_fuel(0);
        Self { reserve: fuel }
    }

    /// How many more bundles may run.
    pub fn left(&self, machine: &Machine) -> u64 {
        self.reserve.saturating_add(machine.fuel)
    }

    /// Lets the machine run at most so many bundles, and tells whether it may run any.
    pub fn grant(&mut self, bundles: u64, machine: &mut Machine) -> bool {
        let left = self.left(machine);
        machine.set_fuel(bundles.min(left));
        self.reserve = left - machine.fuel;
        machine.fuel > 0
    }

    /// Ends the slice after the present bundle, so that the host gets a look before the next.
    pub fn pause(&mut self, machine: &mut Machine) {
        self.grant(0, machine);
    }
}
