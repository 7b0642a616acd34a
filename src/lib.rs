//! RETRO 12, a Forth whose image is rebuilt by tools written in RETRO itself.
//!
//! This package is its commands. The library is only what they share, and not a stable interface.

#![doc(hidden)]

pub mod console;
pub mod devices;
pub mod embedded;
pub mod fault;
pub mod glossary;
pub mod interrupt;
pub mod keyboard;
pub mod memory;
pub mod session;
pub mod suggest;
mod terminal;
pub mod tools;
pub mod turnkey;
