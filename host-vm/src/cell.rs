//! The one type of value that the machine knows.

/// The unit of memory and of both stacks.
pub type Cell = i32;
