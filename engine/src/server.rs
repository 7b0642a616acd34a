//! Carrying out the [`Shortcuts`] for the interpreters. Native code has its own copy of each.

use std::cell::Cell as Shared;

use nga_host::Cell;
use nga_host::device::{FILES, FLOATS, OUTPUT, file};

use crate::buffers::{Buffers, PRINTER, WRITER, reader_of};
use crate::floats::{self, FloatOperation, Floats};
use crate::shortcuts::Shortcuts;

/// All that a shortcut may use.
pub struct ShortcutServer<'a> {
    pub shortcuts: &'a Shortcuts,
    pub memory: &'a [Shared<Cell>],
    pub floats: &'a mut Floats,
    pub buffers: &'a mut Buffers,
}

/// What is left to do to the data stack, once a shortcut has served.
pub struct Served {
    pub takes: usize,
    pub gives: Option<Cell>,
}

impl ShortcutServer<'_> {
    /// Does what the device of this type would do for this data stack, or else changes nothing.
    pub fn serve(&mut self, kind: Cell, stack: &[Cell]) -> Option<Served> {
        let (takes, gives) = match (kind, stack) {
            (OUTPUT, &[.., c]) if self.shortcuts.printing.covers(c) => {
                *self.buffers.next(PRINTER, 0)? = c as u8;
                (1, None)
            }
            (FILES, &[.., handle, file::READ]) => {
                (2, Some(Cell::from(*self.buffers.next(reader_of(handle), handle)?)))
            }
            (FILES, &[.., handle, file::TELL]) => (2, Some(self.buffers.tell(handle)?)),
            (FILES, &[.., byte, handle, file::WRITE]) => {
                *self.buffers.next(WRITER, handle)? = byte as u8;
                (3, None)
            }
            (FLOATS, [below @ .., number]) => return self.float(*number, below.last().copied()),
            _ => return None,
        };
        Some(Served { takes, gives })
    }

    fn float(&mut self, number: Cell, operand: Option<Cell>) -> Option<Served> {
        let x = match (*self.shortcuts.floats.get(number as usize)?)? {
            FloatOperation::FromNumber => operand?.into(),
            FloatOperation::FromText => {
                floats::literal(operand?, |at| self.memory.get(at as usize).map(Shared::get))?
            }
            other => return Some(Served { takes: 1, gives: self.floats.calculate(other).ok()? }),
        };
        self.floats.main.push(x).ok()?;
        Some(Served { takes: 2, gives: None })
    }
}
