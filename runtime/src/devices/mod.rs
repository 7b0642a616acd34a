//! The devices of a session. None runs the machine, and none reaches past the session's world.

mod blocks;
pub mod call;
mod clock;
pub mod console;
pub mod cores;
mod file_operations;
pub mod files;
mod floats;
mod folders;
mod handlers;
pub mod keyboard;
mod listener;
pub mod meter;
mod needs;
pub mod peripherals;
mod scripting;
pub mod simple;
pub mod stream;
pub mod system;
pub mod table;
mod unix;
mod unsigned;
