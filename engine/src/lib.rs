//! The Nga virtual machine, made fast.
//!
//! A [`Machine`] wraps the plain machine of `nga-host` and runs it on the [`Engine`] of your choice.
//! No program can tell the engines apart: memory, stacks, output, traps and fuel are the same.

// Some of what the tiers share has a use only in the native one.
#![cfg_attr(not(feature = "native"), allow(dead_code))]

mod arithmetic;
mod buffers;
mod choice;
mod code_map;
mod floats;
mod fused;
mod machine;
mod memory_devices;
#[cfg(feature = "native")]
mod native;
mod runner;
mod server;
mod shortcuts;
mod stacks;
mod state;
mod zeroed;

pub use choice::{Engine, UnknownEngine};
pub use floats::{FloatFault, FloatOperation, FloatStack, Floats};
pub use machine::{Devices, Machine};
pub use shortcuts::{Printing, Shortcuts, Unread};
pub use stacks::Stacks;

/// What the tests and the benchmark need of the engine's insides. It may change in any release.
#[doc(hidden)]
pub mod internal {
    pub use crate::code_map::{FIRST_SEQUENCE, MOST_CELLS};
    pub use crate::fused::{MOST_BUNDLES, sequences};
}
