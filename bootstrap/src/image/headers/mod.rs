//! Every header in an image: those on the dictionary chain, and those that a scope has unlinked.

pub(crate) mod chained;
mod header;
pub(crate) mod packed;

use nga_host::{Cell, Dictionary};

use crate::source::dialect::Dialect;
pub use header::Header;

/// The headers in the memory of any dialect, by rising address. A broken dictionary has none.
pub fn of(cells: &[Cell]) -> Vec<Header> {
    Dictionary::of(cells).map_or(Vec::new(), |dictionary| all(cells, dictionary))
}

/// The same, for memory whose dictionary has been found.
pub fn all(cells: &[Cell], dictionary: Dictionary) -> Vec<Header> {
    match Dialect::of(cells).headers.is_packed {
        true => packed::all(cells),
        false => chained::Reader::new(cells, dictionary).all(),
    }
}

/// The address of the header that was made last, in the memory of a dialect.
pub fn newest(cells: &[Cell], dialect: &Dialect) -> usize {
    match dialect.headers.is_packed {
        true => packed::newest(cells),
        false => cells[nga_host::address::DICTIONARY].max(0) as usize,
    }
}
