//! The addresses at which the regions of every image start and end.

use nga_host::address::{TIB, VERSION};

/// How many cells come before any word: a jump, its target, `Dictionary`, `Heap` and `Version`.
pub const IMAGE_HEADER: usize = VERSION + 1;
/// A kernel is expected to lie below this address, which leaves room for the token input buffer.
pub const KERNEL_END: usize = TIB - 1;
