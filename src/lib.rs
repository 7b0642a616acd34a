//! RETRO 12, a Forth whose image is rebuilt by tools written in RETRO itself.
//!
//! This package is its commands. The library is only what they share, and not a stable interface.

#![doc(hidden)]

pub mod check;
pub mod choice;
pub mod commands;
mod debugger;
pub mod embedded;
pub mod glossary;
mod interrupt;
mod listener;
mod lsp;
pub mod memory;
pub mod options;
mod profile;
mod signals;
pub mod stack;
mod stdio;
pub mod system;
mod testing;
pub mod tools;
pub mod turnkey;
mod worlds;
