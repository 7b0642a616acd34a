//! The ways out of native code, and how each gives the machine its exact state back.
//!
//! An exit's own instructions store only what was in registers. All that was known while compiling
//! is kept here, which makes the code much smaller and quicker to compile.

use nga_host::Cell;

use super::bundle::Pause;
use super::stacks::{self, ADDRESS, DATA, Depths, FLOAT};
use crate::runner::Rest;
use crate::state::EngineState;

pub struct Exit {
    pub resume: Resume,
    /// How the stacks differ from those in the context.
    pub depths: Depths,
    pub constants: Vec<Constant>,
    /// The bundles that have run, but are not yet taken from the fuel.
    pub spent: u32,
    /// Present if the reason is only that the graph lacks the way that the code went.
    pub turn: Option<Turn>,
}

/// How a node ended, as a trace would have noted it.
#[derive(Clone, Copy)]
pub struct Turn {
    pub node: usize,
    pub least_nesting: i32,
    pub is_return: bool,
    /// The return address, if the node made a call.
    pub call_site: Option<Cell>,
    pub is_direct: bool,
    /// Whether it ended in `cc` or `zr`.
    pub is_conditional: bool,
}

#[derive(Clone, Copy)]
pub enum Resume {
    /// At the start of the bundle at this address.
    At(Cell),
    /// At the start of the bundle whose address is in the context.
    AtComputed,
    /// Within a bundle, whose last consumed cell is `ip`.
    Within { ip: Cell, rest: Rest },
    /// Within a bundle, after a device has had the machine and left its `ip` there.
    AfterDevice { rest: Rest },
    /// After the address on top of the address stack, which is to be popped.
    Returning,
}

/// A value that belongs in a slot. It is a float's bits, or a cell.
pub struct Constant {
    pub stack: usize,
    pub slot: i32,
    pub bits: u64,
}

impl Exit {
    pub fn plain(resume: Resume) -> Self {
        Self { resume, depths: Depths::default(), constants: Vec::new(), spent: 0, turn: None }
    }

    /// Completes a machine that holds the context's state.
    pub fn restore(&self, parts: &mut EngineState) -> Pause {
        let base = stacks::depths(parts);
        stacks::set_depths(parts, stacks::sum(base, self.depths));
        for &Constant { stack, slot, bits } in &self.constants {
            let (index, state) = ((base[stack] + slot) as usize, parts.plain.storage());
            match stack {
                DATA => state.data.cells[index + 1] = bits as Cell,
                ADDRESS => state.address.cells[index + 1] = bits as Cell,
                FLOAT => parts.floats.main.floats[index] = f64::from_bits(bits),
                _ => parts.floats.second.floats[index] = f64::from_bits(bits),
            }
        }
        parts.plain.fuel -= u64::from(self.spent);
        match self.resume {
            Resume::At(ip) => parts.plain.ip = ip,
            Resume::AtComputed => {}
            Resume::Within { ip, rest } => {
                parts.plain.ip = ip;
                return Pause::Within(rest);
            }
            Resume::AfterDevice { rest } => return Pause::Within(rest),
            Resume::Returning => {
                let address = &mut parts.plain.storage().address;
                address.depth -= 1;
                parts.plain.ip = address.cells[address.depth + 1].wrapping_add(1);
            }
        }
        Pause::Between
    }
}
