//! The Nga virtual machine: the trusted base of a self-hosting RETRO 12.
//!
//! A [`Machine`] runs an [`Image`], an [`Interpreter`] feeds it source tokens, and all that it can
//! reach is its [`Devices`]. Nothing here touches a real file, the clock or the environment.

#![forbid(unsafe_code)]

mod cpu;
mod dictionary;
mod fused;
mod image;
mod interpreter;
mod machine;
mod opcodes;
mod sandbox;
mod trap;

pub use dictionary::Dictionary;
pub use image::{Image, ImageError};
pub use interpreter::Interpreter;
pub use machine::{Devices, Limits, Machine, Stop};
pub use opcodes::OPCODES;
pub use sandbox::Sandbox;
pub use trap::Trap;

/// The unit of memory and of both stacks.
pub type Cell = i32;
