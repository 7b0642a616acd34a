//! What goes in: files on the disk, trees of them, and the names that a plan's sources go by.

pub mod disk;
pub mod portable;
pub mod tree;
