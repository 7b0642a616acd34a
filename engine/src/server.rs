//! Carrying out the [`Shortcuts`] for the interpreters. Native code has its own copy of each.

use std::cell::Cell as Shared;

use nga_host::Cell;
use nga_host::device::{FILES, FLOATS, OUTPUT, file};

use crate::floats::{self, FloatOperation, Floats};
use crate::shortcuts::Shortcuts;
use crate::state::Buffer;

/// All that a shortcut may use.
pub struct ShortcutServer<'a> {
    pub shortcuts: &'a Shortcuts,
    pub memory: &'a [Shared<Cell>],
    pub floats: &'a mut Floats,
    pub output: &'a mut Buffer,
    pub input: &'a mut Buffer,
    pub written: &'a mut Buffer,
}

/// What is left to do to the data stack, once a shortcut has served.
pub struct Served {
    pub takes: usize,
    pub gives: Option<Cell>,
}

impl ShortcutServer<'_> {
    /// Does what the device of this type would do for this data stack, or else changes nothing.
    pub fn serve(&mut self, kind: Cell, stack: &[Cell]) -> Option<Served> {
        let Self { output, input, written, .. } = self;
        let (takes, gives) = match (kind, stack) {
            (OUTPUT, &[.., c]) if self.shortcuts.printing.covers(c) && !output.is_used_up() => {
                output.put(c as u8);
                (1, None)
            }
            (FILES, &[.., handle, file::READ]) if input.is_ready_for(handle) => {
                (2, Some(input.take().into()))
            }
            (FILES, &[.., handle, file::TELL]) if handle == input.handle => {
                (2, Some(input.origin? + input.position as Cell))
            }
            (FILES, &[.., byte, handle, file::WRITE]) if written.is_ready_for(handle) => {
                written.put(byte as u8);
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
