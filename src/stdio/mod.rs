//! The standard streams of the process, be they a terminal, pipes or files.

pub mod editor;
pub mod modes;
pub mod streams;
