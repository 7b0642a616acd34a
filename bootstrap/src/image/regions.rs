//! The addresses at which the regions of every image start and end.

/// How many cells come before any word: a jump, its target, `Dictionary`, `Heap` and `Version`.
pub const IMAGE_HEADER: usize = 5;
/// The address of the variable `Dictionary`.
pub const DICTIONARY: usize = 2;
/// The address of the variable `Heap`.
pub const HEAP: usize = 3;
/// A kernel is expected to lie below this address, which leaves room for the token input buffer.
pub const KERNEL_END: usize = 1024;
