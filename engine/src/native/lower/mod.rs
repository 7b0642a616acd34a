//! Turning a region's graph into Cranelift's instructions.
//!
//! This interprets the code once, on values that stand for what the stacks will hold. Shuffling
//! them emits nothing, and a jump to a constant needs no test. A pass assumes that each loop leaves
//! its constants alone. Where that proves false it notes a *hint*, and another pass follows.

mod arithmetic;
mod control;
mod devices;
mod emitter;
mod exits;
mod floats;
mod joins;
mod memory;
mod pass;
mod region;
mod state;
mod value;

pub use pass::{Lowered, World};
pub use region::lower;
