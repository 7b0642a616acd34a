//! The bundles that native code can run, and the places in them at which it can stop.

use nga_host::internal::Opcode;
use nga_host::{Cell, Stop, Trap};

use crate::runner::{Progress, Rest};

/// Where the tier has left the machine.
pub enum Pause {
    /// Between two bundles.
    Between,
    Within(Rest),
    /// The run is over.
    Ended(Result<Stop, Trap>),
}

impl Pause {
    pub fn unless_running(progress: Progress) -> Result<(), Self> {
        progress.transpose().map_or(Ok(()), |result| Err(Self::Ended(result)))
    }
}

impl From<Trap> for Pause {
    fn from(trap: Trap) -> Self {
        Self::Ended(Err(trap))
    }
}

/// A bundle that does not halt, invokes at most one device, and has nothing after a jump.
#[derive(Clone, Copy)]
pub struct Bundle {
    pub opcodes: [Opcode; 4],
    /// Its last opcode, if that is a jump, a call or a return.
    pub transfer: Option<Opcode>,
    /// Whether that opcode takes its address from a literal just before it.
    pub is_direct: bool,
    pub invokes_device: bool,
}

impl Bundle {
    pub fn at(memory: &[Cell], ip: Cell) -> Option<Self> {
        use Opcode::*;
        let opcodes = Opcode::unpack(*memory.get(ip as usize)?).ok()?;
        let mut bundle = Self { opcodes, transfer: None, is_direct: false, invokes_device: false };
        let mut previous = Nop;
        for opcode in opcodes {
            match opcode {
                Nop => continue,
                Halt => return None,
                _ if bundle.transfer.is_some() => return None,
                InvokeDevice if bundle.invokes_device => return None,
                InvokeDevice => bundle.invokes_device = true,
                Jump | Call | CallIf | Return | ReturnIfZero => {
                    bundle.transfer = Some(opcode);
                    bundle.is_direct = previous == Literal;
                }
                _ => {}
            }
            previous = opcode;
        }
        Some(bundle)
    }

    /// Its own cell and those of its literals.
    pub fn cells(&self) -> Cell {
        1 + self.opcodes.iter().filter(|&&opcode| opcode == Opcode::Literal).count() as Cell
    }

    /// The opcodes from this index on.
    pub fn rest(&self, index: usize) -> Rest {
        std::array::from_fn(|at| self.opcodes.get(index + at).copied().unwrap_or(Opcode::Nop))
    }

    /// A *block* is a run of bundles up to one for which this holds.
    pub fn ends_block(&self) -> bool {
        self.transfer.is_some() || self.invokes_device
    }
}
