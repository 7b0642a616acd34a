//! Running one bundle with every check, for whatever the faster tiers leave.
//!
//! The plain machine does the work. The engine only has to see stores and serve devices.

use nga_host::internal::Opcode;
use nga_host::{Cell, Stop, Trap};

use crate::state::EngineState;

/// What came of some bundles: nothing yet, or the end of the run.
pub type Progress = Result<Option<Stop>, Trap>;

/// The opcodes of a bundle that have yet to run, padded with no-ops.
pub type Rest = [Opcode; 4];

/// A machine together with its devices.
pub trait Runner: Sized {
    fn state(&mut self) -> &mut EngineState;

    fn slots(&self) -> &[(Cell, Cell)];

    /// Runs the fused interpreter for a while, and then whatever it has stopped before.
    fn interpret(&mut self) -> Progress;

    /// Invokes the device of this type.
    fn serve(&mut self, kind: Cell) -> Result<(), Trap>;

    /// Does what one turn of the plain machine's loop does.
    fn step(&mut self) -> Progress {
        let plain = &mut self.state().plain;
        let (ip, fuel_left) = (plain.ip, plain.fuel.checked_sub(1).ok_or(Trap::OutOfFuel)?);
        let storage = plain.storage();
        storage.arrived = storage.watch == Some(ip) && !storage.arrived;
        if storage.arrived {
            return Ok(Some(Stop::Arrived));
        }
        plain.fuel = fuel_left;
        let &bundle = plain.memory().get(ip as usize).ok_or(Trap::BadAddress(ip))?;
        self.finish(&Opcode::unpack(bundle)?)
    }

    /// Runs the last opcodes of a bundle, and moves on to the next.
    fn finish(&mut self, opcodes: &[Opcode]) -> Progress {
        for &opcode in opcodes {
            match opcode {
                Opcode::Nop => {}
                Opcode::Halt => return Ok(Some(Stop::Halted)),
                _ => self.execute(opcode)?,
            }
        }
        let plain = &mut self.state().plain;
        plain.ip = plain.ip.wrapping_add(1);
        Ok((plain.storage().address.depth == 0).then_some(Stop::Returned))
    }

    fn execute(&mut self, opcode: Opcode) -> Result<(), Trap> {
        match opcode {
            Opcode::CountDevices | Opcode::QueryDevice => {
                let slots = &mut Slots(self.slots().to_vec());
                self.state().plain.execute(opcode, slots)
            }
            Opcode::InvokeDevice => {
                let &slot = self.state().plain.data_stack().last().ok_or(Trap::DataUnderflow)?;
                let device = self.slots().get(slot as usize);
                let &(_version, kind) = device.ok_or(Trap::UnknownDevice(slot))?;
                self.state().plain.pop()?;
                self.serve(kind)
            }
            _ => {
                let state = self.state();
                if let (Opcode::Store, &[.., n, address]) = (opcode, state.plain.data_stack()) {
                    state.prepare_store(address, n);
                }
                state.plain.execute(opcode, &mut Slots(Vec::new()))
            }
        }
    }
}

/// Devices that the plain machine may count and query, but never invokes.
struct Slots(Vec<(Cell, Cell)>);

impl nga_host::Devices for Slots {
    fn slots(&self) -> &[(Cell, Cell)] {
        &self.0
    }

    fn invoke(&mut self, _: Cell, _: &mut nga_host::Machine) -> Result<(), Trap> {
        Err(Trap::Device)
    }
}
