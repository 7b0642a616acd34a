//! What goes in: files, trees of them, plans, the code in literate text, and messages about a line.

pub mod diagnostic;
pub mod dialect;
pub mod file;
pub mod plan;
pub mod text;
pub mod tree;
pub mod unu;
