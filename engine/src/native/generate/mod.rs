//! From the intermediate form to machine code, in one pass and with no search for the best.
//!
//! `generator` decides where values live. All that depends on the processor is in one file for each,
//! which has a short sequence of instructions for each operation.

mod allocation;
mod generator;
mod liveness;
#[cfg_attr(target_arch = "aarch64", path = "aarch64.rs")]
#[cfg_attr(not(target_arch = "aarch64"), path = "x86_64.rs")]
mod processor;
mod rename;

pub use generator::{Generated, Generator, PlacedDoor};
pub use processor::{ADDRESS, Assembler, TOP, is_supported};
