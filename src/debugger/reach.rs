//! Which cells of memory a device call may read or write.
//!
//! This only saves copying: a call that is not listed here is taken to reach every cell.

use std::ops::Range;

use nga_host::Cell;
use retro_source::dialect::devices::Device;

const BLOCK: Cell = 1024;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Reach {
    Nothing,
    /// It reads the string whose address is its one operand.
    ReadsString,
    /// Any of so many operands may be the address of a string, which it reads or writes.
    Strings(usize),
    Cells {
        start: Cell,
        count: Cell,
    },
    Everything,
}

impl Reach {
    /// The reach of a call to a device, whose operation is on top of `stack`. The numbers are those
    /// of the tables in `docs/machine.md`.
    pub fn of(device: Device, stack: &[Cell]) -> Self {
        use Device::*;
        match (device, stack) {
            (Output | Keyboard { .. } | Clock | Random | Terminal, _)
            | (ErrorHandlers | Unsigned, _)
            | (Files { .. }, [.., 1..=6 | 8 | 11 | 12])
            | (Floats { .. }, [.., 0 | 2 | 4..])
            | (Listener, [.., 0 | 2 | 3]) => Self::Nothing,
            (Floats { .. }, [.., 1]) => Self::ReadsString,
            (Files { .. }, &[.., start, count, _, 9 | 10])
            | (Unix { .. }, &[.., start, count, _, 12]) => Self::Cells { start, count },
            (Sockets, &[.., start, most, _, 7]) => {
                Self::Cells { start, count: most.max(0).saturating_add(1) }
            }
            (Blocks, &[.., start, 0 | 1]) => Self::Cells { start, count: BLOCK },
            (Floats { .. } | Notices | Blocks, _) | (Folders, [.., 0 | 1 | 3]) => Self::Strings(1),
            (Files { .. } | Scripting | Sockets, _) => Self::Strings(2),
            (Unix { .. }, _) => Self::Strings(4),
            _ => Self::Everything,
        }
    }

    /// Whether the call is sure to leave memory as it is.
    pub fn is_read_only(self) -> bool {
        matches!(self, Self::Nothing | Self::ReadsString)
    }

    /// The cells that it comes to in a memory, given the stack as it was before the call.
    pub fn ranges(self, stack: &[Cell], memory: &[Cell]) -> Vec<Range<usize>> {
        let operands = stack.iter().rev().skip(1);
        let strings = |count| operands.take(count).map(|&at| string(at, memory)).collect();
        match self {
            Self::Nothing => Vec::new(),
            Self::ReadsString => strings(1),
            Self::Strings(count) => strings(count),
            Self::Cells { start, count } => vec![within(memory, start, count.max(0) as usize)],
            Self::Everything => vec![within(memory, 0, memory.len())],
        }
    }
}

/// The cells of a string, with its 0.
fn string(start: Cell, memory: &[Cell]) -> Range<usize> {
    let rest = &memory[within(memory, start, memory.len())];
    within(memory, start, rest.iter().take_while(|&&cell| cell != 0).count() + 1)
}

/// As many of `count` cells from `start` as lie in memory.
fn within(memory: &[Cell], start: Cell, count: usize) -> Range<usize> {
    let start = (start as usize).min(memory.len());
    start..(start + count).min(memory.len())
}
