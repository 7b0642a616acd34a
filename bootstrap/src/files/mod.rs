//! What goes in: files on the disk, trees of them, plans, and the names that sources go by.

mod array;
pub mod disk;
pub mod plans;
pub mod portable;
pub mod tree;
