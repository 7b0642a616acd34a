//! RETRO 12, a Forth whose image is rebuilt by tools written in RETRO itself.
//!
//! This package is its commands. The library is only what they share, and not a stable interface.

#![doc(hidden)]

pub mod console;
pub mod embedded;
pub mod fault;
pub mod interrupt;
pub mod script;
pub mod tools;
