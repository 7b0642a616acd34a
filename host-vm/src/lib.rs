//! The Nga virtual machine: the trusted base of a self-hosting RETRO.
//!
//! A [`Machine`] runs an [`Image`], an [`Interpreter`] feeds it source tokens, and all that it can
//! reach is its [`Devices`]. Nothing here touches a real file, the clock or the environment.
//!
//! To audit it, read `opcode.rs` and `machine.rs` beside the instruction table.

#![forbid(unsafe_code)]

pub mod address;
mod cell;
pub mod device;
mod dictionary;
mod image;
mod interpreter;
mod machine;
mod memory_devices;
mod opcode;
mod storage;
mod trap;

pub use cell::Cell;
pub use dictionary::Dictionary;
pub use image::{Image, ImageError};
pub use interpreter::Interpreter;
pub use machine::{Devices, Machine, Stop};
pub use memory_devices::MemoryDevices;
#[doc(hidden)]
pub use memory_devices::MemoryDevices as Sandbox;
pub use opcode::OPCODES;
pub use storage::Limits;
pub use trap::Trap;

/// What the project's other crates need of the machine's insides. It may change in any release.
#[doc(hidden)]
pub mod internal {
    pub use crate::opcode::Opcode;
    pub use crate::storage::{Stack, Storage};
}
