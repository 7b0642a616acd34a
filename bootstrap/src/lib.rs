//! Builds a Forth image in three stages and checks that they agree.
//!
//! This crate does the work of the `retro-image` command, which the package `retro-selfhost`
//! installs. That command is the interface to rely on: any release may change any of the modules
//! here.
//!
//! Each folder depends only on those before it: `files`, `stages`, `records`, `cli`.

#![doc(hidden)]

pub mod cli;
pub mod files;
pub mod records;
pub mod stages;
