//! Every header in an image: those on the dictionary chain, and those that a scope has unlinked.

pub(crate) mod chained;
mod header;
pub(crate) mod packed;

use nga_host::address::DICTIONARY;
use nga_host::{Cell, Dictionary};

use crate::source::dialect::Dialect;
pub use header::Header;

/// The headers in the memory of any dialect, by rising address. A broken dictionary has none.
pub fn of(cells: &[Cell]) -> Vec<Header> {
    match Dictionary::of(cells) {
        Err(_) => Vec::new(),
        Ok(_) if Dialect::of(cells).headers.is_packed => packed::all(cells),
        Ok(dictionary) => chained::Reader::new(cells, dictionary).all(),
    }
}

/// The address of the header that was made last, in the memory of a dialect.
pub fn newest(cells: &[Cell], dialect: &Dialect) -> usize {
    match dialect.headers.is_packed {
        true => packed::newest(cells),
        false => cells[DICTIONARY].max(0) as usize,
    }
}
