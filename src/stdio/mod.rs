//! Standard input and output, be they a terminal, pipes or files.

pub mod console;
mod editor;
pub mod keyboard;
pub mod modes;
