//! The multicore device: eight cores that share memory, and take one bundle each in turn.
//!
//! There is one machine. The core whose turn it is has its stacks in it, and the others wait here.

use nga_engine::{Machine, Stacks};
use nga_host::Cell;

use super::call::Call;
use crate::fault::Fault;

/// `core -`. Clears and stops it.
const INIT: Cell = 0;
/// `xt core -`
const START: Cell = 1;
/// `core -`
const PAUSE: Cell = 2;
/// `-`
const PAUSE_CURRENT: Cell = 3;
/// `core -`
const RESUME: Cell = 4;
/// `register - n`
const READ_REGISTER: Cell = 5;
/// `n register -`
const WRITE_REGISTER: Cell = 6;

const CORES: usize = 8;
const REGISTERS: usize = 24;
/// The core that runs the program.
pub const MAIN: usize = 0;

pub struct Cores {
    cores: [Core; CORES],
    /// The core that is in the machine.
    pub current: usize,
}

#[derive(Default)]
struct Core {
    is_running: bool,
    work: Work,
    /// Its stacks, unless they are in the machine.
    stacks: Stacks,
    registers: [Cell; REGISTERS],
}

#[derive(Default)]
enum Work {
    #[default]
    None,
    InMachine,
    /// It is to run the word at this address, with empty stacks.
    Starting(Cell),
    /// It is to go on at this address.
    Waiting(Cell),
}

impl Default for Cores {
    fn default() -> Self {
        let mut cores: [Core; CORES] = Default::default();
        cores[MAIN] = Core { is_running: true, work: Work::InMachine, ..Core::default() };
        Self { cores, current: MAIN }
    }
}

impl Cores {
    pub fn invoke(&mut self, call: &mut Call) -> Result<(), Fault> {
        match call.pop()? {
            INIT => *self.core(call.pop()?)? = Core::default(),
            START => {
                let (core, ip) = (self.core(call.pop()?)?, call.pop()?);
                core.work = Work::Starting(ip);
                core.is_running = true;
            }
            PAUSE => self.core(call.pop()?)?.is_running = false,
            PAUSE_CURRENT => self.cores[self.current].is_running = false,
            RESUME => {
                let core = self.core(call.pop()?)?;
                core.is_running = !matches!(core.work, Work::None);
            }
            READ_REGISTER => {
                let register = call.pop()?;
                return call.push(*self.register(register)?);
            }
            WRITE_REGISTER => {
                let (register, n) = (call.pop()?, call.pop()?);
                *self.register(register)? = n;
                return Ok(());
            }
            other => return Err(Fault::unknown_operation(other)),
        }
        // The next bundle may be another core's.
        call.pause();
        Ok(())
    }

    /// Whether the current core would have every turn.
    pub fn is_alone(&self) -> bool {
        let current = &self.cores[self.current];
        let running = self.cores.iter().filter(|core| core.is_running).count();
        running == 1 && current.is_running && matches!(current.work, Work::InMachine)
    }

    /// Puts the next running core into the machine.
    pub fn take_turns(&mut self, machine: &mut Machine) -> Result<(), Fault> {
        let mut order = (1..=CORES).map(|step| (self.current + step) % CORES);
        let next = order.find(|&core| self.cores[core].is_running);
        let stuck = || Fault::Cause("every core is paused, so none can resume another".into());
        self.switch_to(next.ok_or_else(stuck)?, machine);
        Ok(())
    }

    /// Stops the current core, whose word has returned or failed.
    pub fn finish_current(&mut self) {
        let core = &mut self.cores[self.current];
        (core.is_running, core.work) = (false, Work::None);
    }

    /// Puts a core back into the machine when its run is over, whatever was done to it meanwhile.
    pub fn return_to(&mut self, core: usize, machine: &mut Machine) {
        if core != self.current {
            self.finish_current();
            self.switch_to(core, machine);
        }
        (self.cores[core].is_running, self.cores[core].work) = (true, Work::InMachine);
    }

    pub fn stop_others(&mut self) {
        for (index, core) in self.cores.iter_mut().enumerate() {
            core.is_running &= index == self.current;
        }
    }

    fn switch_to(&mut self, next: usize, machine: &mut Machine) {
        let current = &mut self.cores[self.current];
        if matches!(current.work, Work::InMachine) {
            current.work = Work::Waiting(machine.ip);
        }
        machine.swap_stacks(&mut current.stacks);
        machine.swap_stacks(&mut self.cores[next].stacks);
        self.current = next;
        let work = std::mem::replace(&mut self.cores[next].work, Work::InMachine);
        if let Work::Waiting(ip) = work {
            return machine.set_ip(ip);
        }
        while machine.pop().is_ok() {}
        if let Work::Starting(ip) = work {
            machine.set_ip(ip);
            // The word returns to the one address, and so stops its core.
            machine.set_address_stack(&[0]);
        }
    }

    fn core(&mut self, number: Cell) -> Result<&mut Core, Fault> {
        self.cores.get_mut(number as usize).ok_or_else(|| missing("core", number, CORES))
    }

    fn register(&mut self, number: Cell) -> Result<&mut Cell, Fault> {
        let registers = &mut self.cores[self.current].registers;
        registers.get_mut(number as usize).ok_or_else(|| missing("register", number, REGISTERS))
    }
}

fn missing(what: &str, number: Cell, count: usize) -> Fault {
    Fault::Cause(format!("there is no {what} {number}; they are numbered 0 to {}", count - 1))
}
