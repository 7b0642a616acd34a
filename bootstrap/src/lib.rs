//! Builds a Forth image in three stages and checks that they agree.
//!
//! This crate does the work of the `retro-image` command, which the package `retro-selfhost`
//! installs. That command is the interface to rely on: any release may change any of the modules
//! here.
//!
//! Each folder depends only on those before it: `source`, `image`, `stages`, `records`, `cli`.

#![doc(hidden)]

pub mod cli;
pub mod image;
pub mod records;
pub mod source;
pub mod stages;
