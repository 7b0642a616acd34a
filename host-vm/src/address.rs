//! The fixed places of a RETRO image, and the negative addresses that `fe` takes for queries.

use crate::cell::Cell;

/// Holds the address of the newest header.
pub const DICTIONARY: usize = 2;
/// Holds the next free address.
pub const HEAP: usize = 3;
/// Holds the level of the language.
pub const VERSION: usize = 4;
/// The first of four cells in which an image may name its own TIB. They hold the xts of `interpret`
/// and `err:notfound`, and the TIB's first and last address.
pub const TIB_DIRECTORY: usize = 5;
/// The first cell of the token input buffer, unless the image names another.
pub const TIB: usize = 1025;
/// The last cell of that buffer.
pub const TIB_END: usize = 1535;
/// Where the heap starts.
pub const HEAP_START: usize = 1536;

/// Asks for the depth of the data stack, without the query itself.
pub const DATA_DEPTH: Cell = -1;
/// Asks for the depth of the address stack.
pub const ADDRESS_DEPTH: Cell = -2;
/// Asks for the number of cells in memory.
pub const MEMORY_SIZE: Cell = -3;
/// Asks for the least number that a program should use.
pub const LEAST_NUMBER: Cell = -4;
/// Asks for the greatest number that a program should use.
pub const GREATEST_NUMBER: Cell = -5;
