//! What a walk may take from memory: code, literal strings, and the few variables that are settled.

use std::collections::HashMap;
use std::ops::Range;

use nga_host::Cell;
use nga_host::internal::Opcode;
use retro_source::dialect::devices::Device;
use retro_source::headers::Header;
use retro_source::{Dialect, strings};

/// The cells through which the kernel of RETRO 12 calls whichever routine is in force.
pub(super) const DIRECTORY: Range<Cell> = 5..26;
/// The variable that is on while compiling, as each dialect calls it.
const COMPILER: [&[u8]; 2] = [b"Compiler", b"state"];
/// The type in the library's record of a device lies this far behind the slot.
const TYPE_IN_RECORD: Cell = 2;
/// Other libraries store a slot within this many cells of searching for it.
const NEAR_SEARCH: usize = 80;

const LITERAL: Cell = Opcode::Literal as Cell;
const JUMP: Cell = LITERAL | (Opcode::Jump as Cell) << 8;
const CALL: Cell = LITERAL | (Opcode::Call as Cell) << 8;

pub(super) struct Memory<'a> {
    cells: &'a [Cell],
    dialect: &'static Dialect,
    /// The address of the variable that is on while compiling.
    pub compiler: Option<Cell>,
    /// Where the standard words end, and those of a program begin.
    pub standard_end: Cell,
    /// The variables that hold the slot of a device, each with its type.
    slots: HashMap<Cell, Cell>,
}

impl<'a> Memory<'a> {
    pub fn new(cells: &'a [Cell], dialect: &'static Dialect, standard: &[Header]) -> Self {
        let compiler = standard.iter().find(|it| COMPILER.contains(&&it.name[..]));
        let compiler = compiler.map(|it| it.xt / dialect.style.addresses_per_cell());
        let end = standard.iter().map(|it| it.end).max().unwrap_or(0).min(cells.len());
        let search = standard.iter().find(|it| it.name == b"io:scan-for");
        let slots = search.map(|it| slot_variables(&cells[..end], it.xt)).unwrap_or_default();
        Self { cells, dialect, compiler, standard_end: end as Cell, slots }
    }

    pub fn at(&self, address: Cell) -> Option<Cell> {
        self.cells.get(usize::try_from(address).ok()?).copied()
    }

    pub fn string(&self, address: Cell) -> Option<&'a [Cell]> {
        strings::at(self.cells, address)
    }

    /// Whether the cells before an address hold a jump, as those before a quotation do.
    pub fn follows_jump(&self, address: Cell) -> bool {
        self.at(address.wrapping_sub(2)) == Some(JUMP)
    }

    /// Whether a jump leads from before an address to just after a return.
    pub fn is_quotation(&self, address: Cell) -> bool {
        let last =
            self.at(address.wrapping_sub(1)).and_then(|after| self.at(after.wrapping_sub(1)));
        self.follows_jump(address) && last == Some(Opcode::Return as Cell)
    }

    /// If a string starts at `start`, and a literal of its address follows it: where that is.
    pub fn after_inline_string(&self, start: Cell) -> Option<Cell> {
        let after = start + self.string(start)?.len() as Cell + 1;
        (self.at(after)? == LITERAL && self.at(after + 1)? == start).then_some(after)
    }

    pub fn device_in_slot(&self, slot: Cell) -> Option<Device> {
        Some(self.dialect.devices.get(usize::try_from(slot).ok()?)?.1)
    }

    pub fn device_of_type(&self, kind: Cell) -> Option<Device> {
        self.dialect.devices.iter().map(|it| it.1).find(|it| it.kind() == kind)
    }

    /// The device whose slot a variable is for. The record of one that has not been used yet starts
    /// with its own address.
    pub fn device_of_variable(&self, address: Cell) -> Option<Device> {
        let kind = match self.at(address)? == address {
            true => self.at(address + TYPE_IN_RECORD)?,
            false => *self.slots.get(&address)?,
        };
        self.device_of_type(kind)
    }
}

/// Finds code like `#4 io:scan-for ... !Slot`, and gives each such variable with the type.
fn slot_variables(cells: &[Cell], search: Cell) -> HashMap<Cell, Cell> {
    let store = Opcode::Store as Cell;
    let variable = |code: &[Cell]| match *code {
        [LITERAL, address, next] if next == store => Some(address),
        [bundle, address, _] if bundle == LITERAL | store << 8 => Some(address),
        _ => None,
    };
    let found = |code: &[Cell]| match *code {
        [LITERAL, kind, CALL, callee, ref rest @ ..] if callee == search => {
            Some((rest.windows(3).find_map(variable)?, kind))
        }
        _ => None,
    };
    cells.windows(NEAR_SEARCH).filter_map(found).collect()
}
