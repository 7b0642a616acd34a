//! Lays strings and arrays out in a machine's memory as its dialect has them, and reads them back.

use nga_engine::Machine;
use nga_host::Cell;
use retro_source::dialect::habits::Sequences;
use retro_source::headers::CELL_BYTES;
use retro_source::{Dialect, text};

use super::error::{Error, ErrorKind, Result};
use super::scratch::Scratch;

/// A machine, for as long as values are passed in or out.
pub struct Exchange<'a> {
    machine: &'a mut Machine,
    scratch: &'a mut Scratch,
    dialect: &'static Dialect,
    /// How many more cells may be read. Arrays can share their parts, and so spell a value that is
    /// far larger than memory.
    allowance: usize,
}

/// The cells that stand for a string or an array, on the stack or inside another array.
pub type Reference = Vec<Cell>;

impl<'a> Exchange<'a> {
    pub(super) fn new(
        machine: &'a mut Machine,
        scratch: &'a mut Scratch,
        dialect: &'static Dialect,
    ) -> Self {
        Self {
            allowance: machine.memory().len().saturating_mul(CELL_BYTES),
            machine,
            scratch,
            dialect,
        }
    }

    /// How many cells a [`Reference`] has.
    pub(super) fn reference_width(&self) -> usize {
        match self.dialect.sequences {
            Sequences::Addressed => 1,
            Sequences::Counted => 2,
        }
    }

    pub(super) fn push(&mut self, n: Cell) -> Result<()> {
        self.machine.push(n).map_err(unfit)
    }

    pub(super) fn pop(&mut self) -> Result<Cell> {
        self.machine.pop().map_err(unfit)
    }

    pub(super) fn pop_reference(&mut self) -> Result<Reference> {
        let mut cells =
            (0..self.reference_width()).map(|_| self.pop()).collect::<Result<Vec<_>>>()?;
        cells.reverse();
        Ok(cells)
    }

    pub(super) fn push_float(&mut self, x: f64) -> Result<()> {
        let has_floats =
            self.dialect.devices.iter().any(|(_, it)| it.kind() == nga_host::device::FLOATS);
        if !has_floats {
            return Err(unfit(format!("dialect {} has no floats", self.dialect)));
        }
        self.machine.floats().main.push(x).map_err(unfit)
    }

    pub(super) fn pop_float(&mut self) -> Result<f64> {
        self.machine.floats().main.pop().map_err(unfit)
    }

    pub(super) fn lay_text(&mut self, text: &str) -> Result<Reference> {
        match self.dialect.sequences {
            Sequences::Addressed if text.contains('\0') => {
                Err(unfit("a string cannot hold a NUL, which would end it"))
            }
            Sequences::Addressed => {
                Ok(vec![self.lay(&text::decode(self.dialect.encoding, text.as_bytes()))?])
            }
            Sequences::Counted => {
                let pack = |bytes: &[u8]| {
                    bytes.iter().rfold(0, |cell, &byte| cell << 8 | Cell::from(byte))
                };
                let cells: Vec<_> = text.as_bytes().chunks(CELL_BYTES).map(pack).collect();
                self.lay_counted(&cells, text.len())
            }
        }
    }

    /// `cells` stand for so many values.
    pub(super) fn lay_array(&mut self, cells: &[Cell], count: usize) -> Result<Reference> {
        match self.dialect.sequences {
            Sequences::Addressed => Ok(vec![self.lay(&[&[count as Cell], cells].concat())?]),
            Sequences::Counted => self.lay_counted(cells, count),
        }
    }

    fn lay_counted(&mut self, cells: &[Cell], count: usize) -> Result<Reference> {
        let address = self.lay(cells)?.checked_mul(CELL_BYTES as Cell);
        Ok(vec![
            address.ok_or_else(|| unfit("memory is too large to be addressed by the byte"))?,
            count as Cell,
        ])
    }

    /// Stores cells and a 0, and gives their address.
    fn lay(&mut self, cells: &[Cell]) -> Result<Cell> {
        let start = self.scratch.take(cells.len() + 1, self.machine.memory());
        let too_large =
            || unfit(format!("a value of {} cells does not fit in free memory", cells.len()));
        let start = start.ok_or_else(too_large)? as Cell;
        self.machine.store_text(start, cells).map_err(unfit).and(Ok(start))
    }

    pub(super) fn read_text(&mut self, reference: &[Cell]) -> Result<String> {
        let bytes = match *reference {
            [address, length] => self.read_bytes(address, length, 1)?,
            _ => {
                let bytes =
                    text::string_at(self.dialect.encoding, self.machine.memory(), reference[0]);
                let bytes = bytes.map_err(unfit)?;
                self.spend(bytes.len() + 1).and(Ok(bytes))?
            }
        };
        String::from_utf8(bytes).map_err(|_| unfit("the string is not valid Unicode"))
    }

    /// The cells of an array whose values are each of this `width`.
    pub(super) fn read_array(&mut self, reference: &[Cell], width: usize) -> Result<Vec<Cell>> {
        if let [address, count] = *reference {
            let bytes = self.read_bytes(address, count, width * CELL_BYTES)?;
            return Ok(bytes.as_chunks().0.iter().map(|&cell| Cell::from_le_bytes(cell)).collect());
        }
        let address = reference[0];
        let array = self.machine.memory().get(address as usize..).and_then(|cells| {
            let (&count, values) = cells.split_first()?;
            values.get(..usize::try_from(count).ok()?)
        });
        let cells =
            array.ok_or_else(|| unfit(format!("there is no array at address {address}")))?.to_vec();
        self.spend(cells.len() + 1).and(Ok(cells))
    }

    /// The bytes of `count` things of this `size`, from the address of a byte.
    fn read_bytes(&mut self, address: Cell, count: Cell, size: usize) -> Result<Vec<u8>> {
        let outside = || unfit(format!("address {address} and length {count} lie outside memory"));
        let [start, count] = [address, count].map(usize::try_from);
        let (start, count) = start.ok().zip(count.ok()).ok_or_else(outside)?;
        self.spend(count * size + 1)?;
        let memory = self.machine.memory();
        let byte = |at: usize| Some(memory.get(at / CELL_BYTES)?.to_le_bytes()[at % CELL_BYTES]);
        (start..start + count * size).map(byte).collect::<Option<_>>().ok_or_else(outside)
    }

    fn spend(&mut self, count: usize) -> Result<()> {
        let left = self.allowance.checked_sub(count);
        self.allowance = left.ok_or_else(|| unfit("the value is larger than memory"))?;
        Ok(())
    }
}

/// The error for a value that cannot be passed.
pub(super) fn unfit(cause: impl ToString) -> Error {
    Error::new(ErrorKind::Value, cause)
}
