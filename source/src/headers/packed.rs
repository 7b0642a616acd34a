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

use nga_host::{Cell, Dictionary};

use super::header::Header;
use super::layout::{CELL_BYTES, HeaderLayout};
use super::style::{Position, Style};
use crate::bundle::Bundle;
use crate::dialect::habits::Encoding;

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
pub fn code_cell(xt: Cell) -> Cell {
    xt.saturating_add(CELL_BYTES as Cell - 1).div_euclid(CELL_BYTES as Cell)
}

/// The style of RetroForth 9.2.
#[derive(Debug)]
pub struct Packed;

impl Style for Packed {
    fn addresses_per_cell(&self) -> Cell {
        CELL_BYTES as Cell
    }

    fn keeps_headers_apart(&self) -> bool {
        true
    }

    /// A program may have built some at addresses of its own choice.
    fn headers(&self, cells: &[Cell], _: Dictionary, _: Encoding) -> Vec<Header> {
        let memory = Bytes(cells);
        memory.headers(memory.made().into_iter().chain(memory.visible()).collect())
    }

    fn newest(&self, cells: &[Cell]) -> usize {
        cells.get(NEWEST).map_or(0, |&it| it.max(0) as usize / CELL_BYTES)
    }

    fn find(
        &self,
        cells: &[Cell],
        dictionary: Dictionary,
        text: Encoding,
        name: &[u8],
    ) -> Option<Header> {
        self.headers(cells, dictionary, text).into_iter().rfind(|it| !it.hidden && it.name == name)
    }

    fn names(&self, cells: &[Cell], dictionary: Dictionary, text: Encoding) -> Vec<Vec<u8>> {
        let newest_first = self.headers(cells, dictionary, text).into_iter().rev();
        newest_first.filter(|it| !it.hidden).map(|it| it.name).collect()
    }

    /// A word may leave in several places, by a return or by a jump back. It ends at the first of
    /// them that no `if` leads past.
    fn position(&self, cells: &[Cell], xt: usize, address: usize) -> Position {
        let (mut at, mut reach, mut guarded) = (xt, 0, None);
        while at < address {
            let Some(bundle) = Bundle::at(cells, at) else { return Position::After };
            let next = at + 1 + bundle.literals();
            if address < next {
                return Position::Body;
            }
            let target = cells[next - 1].max(0) as usize;
            let is_vector = bundle.to_string().starts_with("..liju");
            at = next;
            if bundle.has("cc") {
                guarded = Some(target);
            } else if guarded == Some(next) {
                // The jump of an `if` leads back until `then` has been compiled.
                reach = reach.max(if target < next { usize::MAX } else { target });
            } else if bundle.is("liju") && !is_vector && target >= next {
                at = target;
            } else if (bundle.has("re") || bundle.has("ju") && !is_vector) && reach < next {
                return Position::After;
            }
        }
        if at == address { Position::Body } else { Position::Quotation }
    }
}

/// The headers that the system made, by rising address. Each starts at a whole cell.
pub fn made(cells: &[Cell]) -> Vec<Header> {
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
