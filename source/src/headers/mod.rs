//! Every header in an image: those on the dictionary chain, and those that a scope has unlinked.
//!
//! A dialect keeps its dictionary in one [`Style`], and only that style knows how to read it.

pub mod chained;
mod header;
mod layout;
pub mod packed;
mod style;

pub use header::Header;
pub use layout::{CELL_BYTES, Field, HeaderLayout};
pub use style::{Position, Style};
