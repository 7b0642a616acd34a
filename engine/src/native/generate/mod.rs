//! From the intermediate form to machine code, in one pass and with no search for the best.
//!
//! `generator` decides where values live. All that depends on the processor is in one file for each,
//! which has a short sequence of instructions for each operation.

#[cfg(target_arch = "aarch64")]
mod aarch64;
mod allocation;
mod generator;
mod liveness;
mod rename;
#[cfg(not(target_arch = "aarch64"))]
mod x86_64;

#[cfg(target_arch = "aarch64")]
pub use aarch64::{ADDRESS, Assembler, GENERAL, TOP, is_supported};
pub use generator::{Generated, Generator, PlacedDoor};
#[cfg(not(target_arch = "aarch64"))]
pub use x86_64::{ADDRESS, Assembler, GENERAL, TOP, is_supported};
