//! Headers whose addresses count bytes, and whose names are packed four bytes to a cell.
//!
//! ```text
//!   -4     0      4      8       12    16
//! +------+------+------+-------+-----+-------+------- - -
//! | made | link |  xt  | class | doc | count | name ...
//! +------+------+------+-------+-----+-------+------- - -
//! ```
//!
//! `made` leads to the header that was made before, so that chain has the hidden ones too.

use std::collections::{BTreeSet, HashSet};

use nga_host::Cell;

use super::header::Header;
use crate::source::dialect::headers::{CELL_BYTES, HeaderLayout};

const LAYOUT: HeaderLayout = HeaderLayout::OF_9_2;
/// Holds the cell address of the variable `last`, which leads to the newest visible header.
const LAST: usize = 9;
/// Holds the address of the header that was made last.
const NEWEST: usize = 10;
/// No code lies below this cell, so a smaller xt is a number that its class makes use of.
const FIRST_CODE: Cell = 12;
/// The class of variables and constants.
const DATA_CLASS: &[u8] = b".data";

/// The first whole cell from a byte address on, which is where the code of an xt starts.
pub(crate) fn code_cell(xt: Cell) -> Cell {
    xt.saturating_add(CELL_BYTES as Cell - 1).div_euclid(CELL_BYTES as Cell)
}

pub(super) fn newest(cells: &[Cell]) -> usize {
    cells.get(NEWEST).map_or(0, |&it| it.max(0) as usize / CELL_BYTES)
}

/// Every header, by rising address. A program may have built some at addresses of its own choice.
pub(super) fn all(cells: &[Cell]) -> Vec<Header> {
    let memory = Bytes(cells);
    memory.headers(memory.made().into_iter().chain(memory.visible()).collect())
}

/// The headers that the system made, by rising address. Each starts at a whole cell.
pub(crate) fn made(cells: &[Cell]) -> Vec<Header> {
    let memory = Bytes(cells);
    memory.headers(memory.made().into_iter().filter(|it| it % CELL_BYTES == 0).collect())
}

/// Memory, by the byte.
#[derive(Clone, Copy)]
struct Bytes<'a>(&'a [Cell]);

impl Bytes<'_> {
    fn byte(self, address: usize) -> Option<u8> {
        Some(self.0.get(address / CELL_BYTES)?.to_le_bytes()[address % CELL_BYTES])
    }

    /// The address of a header's field, by the field's offset in the layout.
    fn field(header: usize, offset: usize) -> usize {
        header + offset * CELL_BYTES - LAYOUT.link * CELL_BYTES
    }

    fn fetch(self, address: usize) -> Option<Cell> {
        let [a, b, c, d] = [0, 1, 2, 3].map(|offset| self.byte(address + offset));
        Some(Cell::from_le_bytes([a?, b?, c?, d?]))
    }

    fn made(self) -> HashSet<usize> {
        self.chain(self.0.get(NEWEST).copied(), 0)
    }

    fn visible(self) -> HashSet<usize> {
        let last = self.0.get(LAST).and_then(|&at| self.0.get(at as usize));
        self.chain(last.copied(), LAYOUT.link)
    }

    /// The headers that one of their fields chains up. The walk ends even where that is broken.
    fn chain(self, mut next: Option<Cell>, offset: usize) -> HashSet<usize> {
        let mut seen = HashSet::new();
        while let Some(header) =
            next.filter(|&it| code_cell(it) >= FIRST_CODE).map(|it| it as usize)
            && seen.insert(header)
        {
            next = self.fetch(Self::field(header, offset));
        }
        seen
    }

    fn headers(self, addresses: BTreeSet<usize>) -> Vec<Header> {
        let visible = self.visible();
        let read = |header: usize| self.read(header, !visible.contains(&header));
        let mut headers: Vec<_> = addresses.into_iter().filter_map(read).collect();
        let data_class = headers.iter().find(|it| it.name == DATA_CLASS).map(|it| code_cell(it.xt));
        for header in &mut headers {
            header.is_data = Some(header.class) == data_class || code_cell(header.xt) < FIRST_CODE;
            if !header.is_data {
                header.xt = code_cell(header.xt);
            }
        }
        headers
    }

    /// Reads a header, with its xt as it stands.
    fn read(self, header: usize, hidden: bool) -> Option<Header> {
        let count = Self::field(header, LAYOUT.name);
        let end = count + 1 + usize::from(self.byte(count)?);
        Some(Header {
            address: header / CELL_BYTES,
            end: end.div_ceil(CELL_BYTES),
            xt: self.fetch(Self::field(header, LAYOUT.xt()))?,
            class: code_cell(self.fetch(Self::field(header, LAYOUT.class()))?),
            name: (count + 1..end).map(|at| self.byte(at)).collect::<Option<_>>()?,
            hidden,
            is_data: false,
        })
    }
}
