//! Arrays of zeros that cost nothing until they are used, which matters to a short script.

/// The C allocator takes a block of this size straight from the system, which maps its pages only
/// as they are touched. It may clear a smaller one byte by byte.
const MAPPED: usize = 256 << 10;
/// Once a mapped block has been freed, blocks up to its size are cleared too, but never one of this.
const ALWAYS_MAPPED: usize = 33 << 20;

/// So many zeros, at the start of a block that is large enough to be mapped.
pub fn zeroed<T: Clone + Default>(length: usize) -> Vec<T> {
    let block = if length * size_of::<T>() < MAPPED { MAPPED } else { ALWAYS_MAPPED };
    let mut zeros = vec![T::default(); length.max(block / size_of::<T>())];
    zeros.truncate(length);
    zeros
}
