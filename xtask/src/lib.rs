//! What `cargo xtask` shares with the packages that it launches.

pub mod shell;
pub mod web;
