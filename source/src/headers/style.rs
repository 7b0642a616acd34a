//! What every way of keeping a dictionary can tell.

use std::fmt::Debug;

use nga_host::{Cell, Dictionary};

use super::header::Header;
use crate::dialect::habits::Encoding;

/// Where an address lies, as seen from the word before it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Position {
    /// In the word's own code.
    Body,
    /// In a quotation that the word holds.
    Quotation,
    /// Past the word's end.
    After,
}

/// A way of laying words out in memory. `dictionary` is the chain that the host can walk.
pub trait Style: Debug + Sync {
    /// How many of the language's own addresses one cell takes.
    fn addresses_per_cell(&self) -> Cell;

    /// The cell at which the code of an xt starts, which is the first whole one from there on.
    fn cell_of(&self, xt: Cell) -> Cell {
        let unit = self.addresses_per_cell();
        xt.saturating_add(unit - 1).div_euclid(unit)
    }

    /// Whether every header lies apart from its code. If not, only those of the kernel do.
    fn keeps_headers_apart(&self) -> bool;

    /// Every header, by rising address.
    fn headers(&self, cells: &[Cell], dictionary: Dictionary, text: Encoding) -> Vec<Header>;

    /// The address of the header that was made last.
    fn newest(&self, cells: &[Cell]) -> usize;

    /// The newest visible word of this name.
    fn find(
        &self,
        cells: &[Cell],
        dictionary: Dictionary,
        text: Encoding,
        name: &[u8],
    ) -> Option<Header>;

    /// The visible names, newest first.
    fn names(&self, cells: &[Cell], dictionary: Dictionary, text: Encoding) -> Vec<Vec<u8>>;

    /// Follows the code that starts at `xt`, to find out whether it holds `address`.
    fn position(&self, cells: &[Cell], xt: usize, address: usize) -> Position;
}
